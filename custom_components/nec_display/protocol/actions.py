"""What people ask of one monitor, done in order, with waiting writes merged."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any

from .errors import Overloaded, Stopped
from .tasks import Signal

_MOST_WAITING = 64


@dataclass(eq=False)
class Action[V]:
    """A value on its way to a monitor. A newer one may replace it until it is sent."""

    # What is written. Actions on nothing in particular never merge.
    subject: object
    value: V
    # Nothing merges across a barrier, because it changes what others mean.
    is_barrier: bool = False
    is_sent: bool = False
    task: asyncio.Task[Any] = field(init=False)

    def send(self) -> V:
        """Return the value that goes out, which is then final."""
        self.is_sent = True
        return self.value


class ActionQueue:
    """An action runs to its end even if its caller stops waiting."""

    def __init__(self) -> None:
        """Start empty."""
        self._actions: list[Action[Any]] = []
        self._turn = asyncio.Lock()
        self._ended = Signal()
        self._closed = False

    def latest(self, subject: object) -> Any:
        """Return the last value that is waiting to be written to a subject, if any."""
        waiting = (each for each in reversed(self._actions) if each.subject is subject)
        return next((each.value for each in waiting), None)

    async def run[V, R](
        self,
        action: Action[V],
        perform: Callable[[Action[V]], Awaitable[R]],
        *,
        merge: bool = True,
    ) -> R:
        """Queue an action, or merge it into one that waits, and return its result."""
        if self._closed:
            raise Stopped
        if merge and (host := self._host_for(action)):
            host.value = action.value
            task = host.task
        elif len(self._actions) >= _MOST_WAITING:
            raise Overloaded
        else:
            self._actions.append(action)
            task = action.task = asyncio.create_task(self._perform(action, perform))
            # The caller may be gone by the time that there is an error to report.
            task.add_done_callback(lambda _: task.cancelled() or task.exception())
        await asyncio.wait([task])
        if task.cancelled():
            raise Stopped
        result: R = task.result()
        return result

    async def drained(self) -> None:
        """Return once nothing waits or runs."""
        await self._ended.wait_for(lambda: not self._actions)

    async def close(self) -> None:
        """Fail what is left, and take nothing more."""
        self._closed = True
        if tasks := [action.task for action in self._actions]:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)

    def _host_for(self, action: Action[Any]) -> Action[Any] | None:
        if action.subject is None:
            return None
        for waiting in reversed(self._actions):
            if waiting.subject is action.subject:
                return None if waiting.is_sent else waiting
            if waiting.is_barrier or action.is_barrier:
                break
        return None

    async def _perform[V, R](
        self, action: Action[V], perform: Callable[[Action[V]], Awaitable[R]]
    ) -> R:
        try:
            async with self._turn:
                return await perform(action)
        finally:
            self._actions.remove(action)
            self._ended.fire()
