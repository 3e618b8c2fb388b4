"""One monitor: its parts put together, and what can be asked of it."""

from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress
from functools import partial
from typing import Any

from .actions import Action, ActionQueue
from .broadcast import Broadcast
from .changes import Change, Changes
from .channel import Channel
from .errors import NecError
from .link import Link
from .memory import Memory
from .messages import PowerMode, Request
from .parameters import BACKLIGHT
from .polling import Poller
from .power import Power
from .readings import Reading, Setting
from .saving import Saver
from .slots import Priority
from .state import MonitorState
from .switching import Stagger, Switcher
from .tasks import Tasks
from .writing import Wanted, Writer, resolve


class Monitor:
    """Actions take their place in line when they are called, and run in order."""

    def __init__(
        self,
        link: Link,
        monitor_id: int,
        memory: Memory,
        stagger: Stagger,
        *,
        automatic_save: bool,
        periodic: bool,
    ) -> None:
        """Prepare a monitor. Nothing is sent before `start`."""
        self._tasks = Tasks()
        self._actions = ActionQueue()
        self.state = state = MonitorState(monitor_id, memory)
        self.channel = channel = Channel(link, state)
        self.saver = Saver(state, channel, automatic=automatic_save)
        self.changes = Changes(state, channel, self.saver, self._mend_change)
        self.poller = Poller(
            state, channel, periodic=periodic, is_changing=self.changes.is_changing
        )
        self.power = Power(
            state,
            channel,
            self._tasks,
            periodic=periodic,
            on_wake=self._resume,
            on_missed=self._mend_power,
        )
        self.writer = Writer(state, channel, self.power, self.changes, self.saver)
        self._switcher = Switcher(state, channel, self.power, self.changes, stagger)
        # Counts commands for power or backlight; a fade ends when there is a newer one.
        self.light_commands = 0

    @property
    def available(self) -> bool:
        """One that has not had its turn yet counts as there, if the link works."""
        return not self.state.absent and self.channel.link.has_answered

    @property
    def heading(self) -> PowerMode | None:
        """The power state in which an action that is queued now will find it."""
        waiting: PowerMode | None = self._actions.latest(PowerMode)
        return waiting or self.state.power

    def start(self) -> None:
        """Begin polling, learning and following up."""
        self._tasks.start(self.power.run())
        self._tasks.start(self.poller.run_everyday())
        self._tasks.start(self.poller.run_background())
        self._tasks.start(self.changes.run())

    async def finish(self) -> None:
        """Carry out what is queued, and save. Only a Save is worth a settling wait."""
        if self.state.settled or self.saver.is_owed:
            await self._actions.drained()
        await self.changes.flush()

    async def close(self) -> None:
        """End everything that is under way."""
        await self._actions.close()
        await self._tasks.close()

    async def set(
        self, setting: Setting, wanted: Wanted, broadcast: Broadcast | None = None
    ) -> None:
        """Change a setting, and return once the monitor has accepted it."""
        # A bad value must not take the place of a good one that is waiting.
        if (maximum := self.state.maximum(setting)) is not None:
            wanted = resolve(setting, wanted, maximum)
        self.light_commands += setting is BACKLIGHT
        await self._actions.run(
            Action(setting, wanted, is_barrier=setting.is_mode),
            partial(self.writer.write, setting, broadcast),
            merge=maximum is not None,
        )

    async def step(self, setting: Setting, by: int) -> None:
        """Move a setting from where it is heading, and stop at its ends."""
        level = self.state.value(setting) or await self.read(setting)
        waiting = self._actions.latest(setting)
        start = waiting if isinstance(waiting, int) else level.value
        await self.set(setting, min(max(start + by, 0), level.maximum))

    async def switch(
        self, mode: PowerMode, *, check: bool = True, broadcast: Broadcast | None = None
    ) -> None:
        """Turn it on or off, and return once it has acknowledged that."""
        self.light_commands += 1
        await self._actions.run(
            Action(PowerMode, mode, is_barrier=True),
            partial(self._switcher.switch, check=check, broadcast=broadcast),
        )

    async def read[T](self, reading: Reading[T]) -> T:
        """Fetch a reading now."""
        return await self.in_turn(lambda: self.writer.read(reading))

    async def refresh(self, readings: Collection[Reading[Any]]) -> None:
        """Poll ahead of time, without getting in the way of actions."""
        if not self.state.settled:
            return
        await self.power.read(Priority.POWER)
        for reading in readings:
            if self.state.supports(reading):
                await self.poller.poll(reading, Priority.STATE)

    async def save(self) -> None:
        """Have it store its settings now."""

        async def work() -> None:
            await self.writer.require_awake()
            await self.saver.save_now()

        await self.in_turn(work)

    async def in_turn[T](self, work: Callable[[], Awaitable[T]]) -> T:
        """Do work in its turn among the actions, with nothing merging across it."""
        return await self._actions.run(
            Action(None, None, is_barrier=True), lambda _: work()
        )

    async def ask[T](self, request: Request[T], /) -> T:
        """Send one request from work that has its turn."""
        value: T = (await self.writer.send(request)).value
        return value

    def _resume(self) -> None:
        self.poller.resume()
        self.changes.resume()

    async def _mend_change(self, change: Change) -> None:
        await self.in_turn(lambda: self.writer.mend(change))

    def _mend_power(self, mode: PowerMode) -> None:
        async def command(action: Action[Any]) -> None:
            await self._switcher.command(action.send())

        async def mend() -> None:
            with suppress(NecError):
                action = Action(PowerMode, mode, is_barrier=True)
                await self._actions.run(action, command)

        if self._actions.latest(PowerMode) is None:
            self._tasks.start(mend(), eager=True)
