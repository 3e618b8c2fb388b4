"""Decides who gets the link next."""

from collections import deque
from collections.abc import Callable, Sequence
from enum import IntEnum, auto


class Priority(IntEnum):
    """From most urgent to least."""

    ACTION = auto()
    FADE = auto()
    FOLLOW_UP = auto()
    LEARN = auto()
    POWER = auto()
    STATE = auto()
    BACKGROUND = auto()
    # Gets only the slots that nobody else wants.
    SPARE = auto()


# How many slots in a row a priority may take while a lower one waits. On a busy
# link this gives power reads half of the slots, other state a third, and the
# background a sixth, so nothing starves.
_LONGEST_RUN = {
    Priority.ACTION: 20,
    Priority.FADE: 8,
    Priority.FOLLOW_UP: 8,
    Priority.LEARN: 6,
    Priority.POWER: 1,
    Priority.STATE: 2,
}


class Shares:
    """Shares the slots out among the priorities."""

    def __init__(self) -> None:
        """Start with no slot used."""
        self._runs = dict.fromkeys(Priority, 0)

    def choose(self, waiting: Sequence[Priority]) -> Priority:
        """Return whose turn it is among these, which are in order of urgency."""
        *higher, lowest = [p for p in waiting if p is not Priority.SPARE] or waiting
        return next((p for p in higher if self._runs[p] < _LONGEST_RUN[p]), lowest)

    def spent(self, priority: Priority, waiting: Sequence[Priority]) -> None:
        """Count a slot that was really used, while these were waiting."""
        others_wait = any(priority < each < Priority.SPARE for each in waiting)
        self._runs[priority] = self._runs[priority] + 1 if others_wait else 0
        self._runs.update((each, 0) for each in Priority if each < priority)


class SlotQueue[T]:
    """Waiters in order of priority, then of arrival."""

    def __init__(self) -> None:
        """Start empty."""
        self._waiting: dict[Priority, deque[T]] = {each: deque() for each in Priority}
        self._shares = Shares()

    def __len__(self) -> int:
        """Return how many are waiting."""
        return sum(map(len, self._waiting.values()))

    def add(self, waiter: T, priority: Priority) -> None:
        """Put a waiter behind the others of its priority."""
        self._waiting[priority].append(waiter)

    def take(self, may_go: Callable[[T], bool]) -> T | None:
        """Remove and return whoever is next among those that may go now."""
        heads = {
            priority: head
            for priority, waiters in self._waiting.items()
            if (head := next(filter(may_go, waiters), None)) is not None
        }
        if not heads:
            return None
        priority = self._shares.choose(list(heads))
        self._waiting[priority].remove(heads[priority])
        return heads[priority]

    def spent(self, priority: Priority) -> None:
        """Count a slot that was really used, and not withdrawn."""
        self._shares.spent(priority, [each for each in Priority if self._waiting[each]])

    def take_all(self) -> list[T]:
        """Remove and return everybody."""
        everybody = [each for waiters in self._waiting.values() for each in waiters]
        for waiters in self._waiting.values():
            waiters.clear()
        return everybody
