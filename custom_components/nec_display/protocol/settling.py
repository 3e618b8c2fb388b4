"""Leaving a monitor alone after a change of power or input, until it answers again."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from .errors import NecError
from .link import Link
from .messages import READ_POWER, PowerMode
from .slots import Priority
from .state import MonitorState
from .tasks import Tasks, now

# How long a monitor may take to start.
START_UP = 30.0

_QUIET_AFTER_POWER = 15.0
_QUIET_AFTER_INPUT = 10.0
_LIMIT = 60.0
_PROBE_TIMEOUT = 2.0


async def probe(link: Link, monitor_id: int, priority: Priority) -> PowerMode:
    """Read the power state, with a short wait since silence is likely."""
    timeout = max(_PROBE_TIMEOUT, link.patience)
    return (await link.ask(monitor_id, lambda: READ_POWER, priority, timeout)).value


class Settling:
    """While it lasts, all other requests are held and the commanded state stands."""

    def __init__(
        self,
        state: MonitorState,
        link: Link,
        tasks: Tasks,
        on_end: Callable[[PowerMode | None, float], None],
    ) -> None:
        """`on_end` gets the monitor's answer if there was one, and when it began."""
        self._state = state
        self._link = link
        self._tasks = tasks
        self._on_end = on_end
        self._task: asyncio.Task[None] | None = None

    def after_power(self, mode: PowerMode) -> None:
        """Begin to wait for this power state."""
        if mode is PowerMode.ON:
            self._state.starting_until = now() + _LIMIT
        self._begin(_QUIET_AFTER_POWER, mode)

    def after_input(self) -> None:
        """Begin to wait for any answer."""
        self._state.starting_until = now() + START_UP
        self._begin(_QUIET_AFTER_INPUT, None)

    def _begin(self, quiet: float, expected: PowerMode | None) -> None:
        self._state.settled = False
        self._state.quiet_until = now() + quiet
        if self._task:
            self._task.cancel()
        self._task = self._tasks.start(self._run(quiet, expected))
        self._state.changed()

    async def _run(self, quiet: float, expected: PowerMode | None) -> None:
        began_at, mode = now(), None
        with suppress(TimeoutError):
            async with asyncio.timeout(_LIMIT):
                await asyncio.sleep(quiet)
                mode = await self._probe_until(expected, began_at + START_UP)
        self._state.settled = True
        self._on_end(mode, began_at)
        self._state.changed()

    async def _probe_until(
        self, expected: PowerMode | None, started_by: float
    ) -> PowerMode:
        state = self._state
        while True:
            asked_at = now()
            with suppress(NecError):
                mode = await probe(self._link, state.monitor_id, Priority.FOLLOW_UP)
                # With no signal, a monitor that has started goes into power save.
                dozes = expected is PowerMode.ON and mode is not PowerMode.OFF
                if (
                    expected in (None, mode)
                    or (dozes and now() >= started_by)
                    # It may never have got the command, so waiting would not help.
                    or state.memory.intended_power
                ):
                    return mode
            await asyncio.sleep(asked_at + _PROBE_TIMEOUT - now())
