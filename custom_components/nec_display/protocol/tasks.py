"""The event loop's time, work side by side, and ownership of background tasks."""

import asyncio
from collections.abc import Coroutine
import logging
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


class Tasks:
    """Background tasks that end together."""

    def __init__(self) -> None:
        """Start with none."""
        self._running: set[asyncio.Task[None]] = set()

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        """Run work in the background."""
        task = asyncio.create_task(work)
        self._running.add(task)
        task.add_done_callback(self._ended)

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
