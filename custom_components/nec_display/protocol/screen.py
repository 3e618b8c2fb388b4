"""Commands for one monitor, or for a wall of them as if it were one."""

import asyncio
from collections.abc import Callable, Collection, Coroutine, Mapping, Sequence
from typing import Any

from .broadcast import Broadcast
from .chain import Chain
from .errors import Invalid, MonitorsFailed, NecError, PoweredOff
from .messages import PowerMode
from .monitor import Monitor
from .readings import Reading, Setting
from .tasks import together
from .writing import Wanted, resolve

type Command = Coroutine[Any, Any, None]


async def for_each(
    monitors: Collection[Monitor],
    work: Callable[[Monitor], Coroutine[Any, Any, object]],
) -> None:
    """Do work for all monitors at once, and raise for those on which it failed."""
    outcomes = await together(*map(work, monitors))
    errors = {
        monitor.state.monitor_id: outcome
        for monitor, outcome in zip(monitors, outcomes, strict=True)
        if isinstance(outcome, NecError)
    }
    if errors:
        raise MonitorsFailed(errors)


async def in_order(*commands: Command) -> None:
    """Queue commands in one go, so no later one gets between; raise the first error."""
    for outcome in await together(*commands):
        if isinstance(outcome, NecError):
            raise outcome


class Screen:
    """Like a group in Home Assistant, it passes over members that are unavailable."""

    def __init__(self, chain: Chain, monitors: Sequence[Monitor]) -> None:
        """Take some or all of a chain's monitors."""
        self.chain = chain
        self.monitors = monitors

    @property
    def present(self) -> list[Monitor]:
        """The members that are available."""
        return [monitor for monitor in self.monitors if monitor.available]

    def able(self, setting: Setting) -> list[Monitor]:
        """Return the members on which a setting can be changed.

        If there is none, all are returned, so that each says why not.
        """
        awake = [each for each in self.present if each.heading is not PowerMode.OFF]
        able = [each for each in awake if not each.state.lacks(setting)]
        return able or awake or self.present

    def stands_for_all(self, monitors: Collection[Monitor]) -> bool:
        """Tell whether a frame to ALL would act on these and no other."""
        return (
            self.chain.options.broadcast
            and len(monitors) > 1
            and all(
                each in monitors or each.heading is PowerMode.OFF or not each.available
                for each in self.chain.monitors.values()
            )
        )

    async def switch(self, mode: PowerMode) -> None:
        """Turn the members on or off."""
        monitors = self.present
        broadcast = None
        if (
            sum(each.heading is not mode for each in monitors) > 1
            and len(self.monitors) == len(self.chain.monitors)
            and self.chain.options.broadcast
            and not (mode is PowerMode.ON and self.chain.options.stagger)
        ):
            broadcast = self._broadcast(monitors, save_first=mode is PowerMode.OFF)
        check = len(monitors) == 1
        await for_each(
            monitors, lambda each: each.switch(mode, check=check, broadcast=broadcast)
        )

    async def turn_on_and(self, commands: Callable[[], Sequence[Command]]) -> None:
        """Carry out commands, and first turn on whatever is off."""
        if any(each.heading is not PowerMode.ON for each in self.present):
            await in_order(self.switch(PowerMode.ON), *commands())
            return
        attempt = asyncio.create_task(in_order(*commands()), eager_start=True)
        ours = [each.light_commands for each in self.monitors]
        try:
            await attempt
        except MonitorsFailed as failure:
            # A second try would undo whatever has been asked for since.
            if ours != [each.light_commands for each in self.monitors]:
                raise
            # The remote may have switched one off since the last poll.
            if not any(
                isinstance(each, PoweredOff) for each in failure.errors.values()
            ):
                raise
            await in_order(self.switch(PowerMode.ON), *commands())

    async def set(self, setting: Setting, wanted: Wanted) -> None:
        """Change a setting on every member that can."""
        await self.set_each(setting, dict.fromkeys(self.able(setting), wanted))

    async def set_each(
        self, setting: Setting, wanted: Mapping[Monitor, Wanted]
    ) -> None:
        """Change a setting, with one frame if that means the same to everybody."""
        broadcast = None
        if self.stands_for_all(wanted) and _is_one_value(setting, wanted):
            broadcast = self._broadcast(wanted)
        await for_each(wanted, lambda each: each.set(setting, wanted[each], broadcast))

    async def refresh(self, readings: Collection[Reading[Any]]) -> None:
        """Read power and these readings now, as far as each member answers."""
        await together(*(monitor.refresh(readings) for monitor in self.monitors))

    def _broadcast(
        self, monitors: Collection[Monitor], *, save_first: bool = False
    ) -> Broadcast:
        chain = self.chain
        return Broadcast(
            chain.link,
            chain.tasks,
            chain.states,
            size=len(monitors),
            save_first=save_first,
        )


def _is_one_value(setting: Setting, wanted: Mapping[Monitor, Wanted]) -> bool:
    values = set()
    for monitor, value in wanted.items():
        if (maximum := monitor.state.maximum(setting)) is None:
            return False
        try:
            values.add(resolve(setting, value, maximum))
        except Invalid:
            return False
    return len(values) == 1
