"""Decides who gets the link next."""

from collections import deque
from collections.abc import Callable
from enum import IntEnum, auto


class Priority(IntEnum):
    """From most urgent to least."""

    ACTION = auto()
    FADE = auto()
    FOLLOW_UP = auto()
    POWER = auto()
    STATE = auto()
    BACKGROUND = auto()


# How many slots in a row a priority may take while a lower one waits. On a busy
# link this gives power reads half of the slots, other state a third, and the
# background a sixth, so nothing starves.
_LONGEST_RUN = {
    Priority.ACTION: 20,
    Priority.FADE: 8,
    Priority.FOLLOW_UP: 8,
    Priority.POWER: 1,
    Priority.STATE: 2,
}


class SlotQueue[T]:
    """Waiters in order of priority, then of arrival."""

    def __init__(self) -> None:
        """Start empty."""
        self._waiting: dict[Priority, deque[T]] = {each: deque() for each in Priority}
        self._runs = dict.fromkeys(Priority, 0)

    def __len__(self) -> int:
        """Return how many are waiting."""
        return sum(map(len, self._waiting.values()))

    def add(self, waiter: T, priority: Priority) -> None:
        """Put a waiter behind the others of its priority."""
        self._waiting[priority].append(waiter)

    def take(self, may_go: Callable[[T], bool]) -> T | None:
        """Remove and return whoever is next among those that may go now."""
        heads = [
            (head, priority)
            for priority, waiters in self._waiting.items()
            if (head := next(filter(may_go, waiters), None)) is not None
        ]
        if not heads:
            return None
        waiter, priority = next(
            (head for head in heads[:-1] if self._may_run_on(head[1])), heads[-1]
        )
        self._waiting[priority].remove(waiter)
        return waiter

    def spent(self, priority: Priority) -> None:
        """Count a slot that was really used, and not withdrawn."""
        others_wait = any(self._waiting[each] for each in Priority if each > priority)
        self._runs[priority] = self._runs[priority] + 1 if others_wait else 0
        self._runs.update((each, 0) for each in Priority if each < priority)

    def take_all(self) -> list[T]:
        """Remove and return everybody."""
        everybody = [each for waiters in self._waiting.values() for each in waiters]
        for waiters in self._waiting.values():
            waiters.clear()
        return everybody

    def _may_run_on(self, priority: Priority) -> bool:
        return self._runs[priority] < _LONGEST_RUN[priority]
