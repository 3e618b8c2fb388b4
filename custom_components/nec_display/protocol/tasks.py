"""The event loop's time, a way to wait for news, and ownership of background tasks."""

import asyncio
from collections.abc import Callable, Coroutine
import logging
from math import inf
from typing import Any

from .errors import NecError

_LOGGER = logging.getLogger(__name__)


def now() -> float:
    """Return the event loop's time, which is the only clock that waits use."""
    return asyncio.get_running_loop().time()


async def together[T](*works: Coroutine[Any, Any, T]) -> list[T | NecError]:
    """Begin each piece of work at once and in order; return its result or error."""

    async def outcome(work: Coroutine[Any, Any, T]) -> T | NecError:
        try:
            return await work
        except NecError as error:
            return error

    return await asyncio.gather(
        *(asyncio.create_task(outcome(work), eager_start=True) for work in works)
    )


class Signal:
    """Wakes whoever waits, so that they look again at what they wait for."""

    def __init__(self) -> None:
        """Start with nobody waiting."""
        self._event = asyncio.Event()

    def fire(self) -> None:
        """Wake everybody who is waiting now."""
        self._event.set()
        self._event.clear()

    async def wait(self, deadline: float = inf) -> None:
        """Return at the next news, or at the deadline."""
        try:
            async with asyncio.timeout_at(None if deadline == inf else deadline):
                await self._event.wait()
        except TimeoutError:
            return

    async def wait_for(self, condition: Callable[[], object]) -> None:
        """Return once the condition holds."""
        while not condition():
            await self.wait()


class Tasks:
    """Background tasks that end together."""

    def __init__(self) -> None:
        """Start with none."""
        self._running: set[asyncio.Task[None]] = set()

    def start(
        self, work: Coroutine[Any, Any, None], *, eager: bool = False
    ) -> asyncio.Task[None]:
        """Run work in the background; if `eager`, its first step runs right now."""
        task = asyncio.create_task(work, eager_start=eager)
        self._running.add(task)
        task.add_done_callback(self._ended)
        return task

    async def close(self) -> None:
        """Cancel them all, and wait until they have ended."""
        while self._running:
            for task in self._running:
                task.cancel()
            await asyncio.wait(self._running)

    def _ended(self, task: asyncio.Task[None]) -> None:
        self._running.discard(task)
        if not task.cancelled() and (error := task.exception()):
            _LOGGER.error("Unexpected error in a background task", exc_info=error)
