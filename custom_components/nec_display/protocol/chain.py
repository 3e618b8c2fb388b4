"""A link with the monitors on it, from start to stop."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from .errors import NecError
from .frame import Frame, monitor_id_of
from .link import Link
from .memory import Memory
from .messages import READ_SERIAL, SAVE, PowerMode
from .monitor import Monitor
from .slots import Priority
from .switching import Stagger
from .tasks import Signal, Tasks, together

# Home Assistant gives its shutdown jobs 20 s in all.
_FINISH_WITHIN = 15.0


@dataclass(frozen=True, kw_only=True)
class ChainOptions:
    """What the user has chosen for a link."""

    automatic_save: bool = True
    pacing: Literal["auto", "slow", "fast"] = "auto"
    broadcast: bool = False
    stagger: float = 0
    periodic: bool = True


class Chain:
    """One or many monitors behind one port."""

    def __init__(
        self, url: str, memories: Mapping[int, Memory], options: ChainOptions
    ) -> None:
        """Prepare a monitor for each Monitor ID. Nothing is opened before `start`."""
        self.options = options
        self.tasks = Tasks()
        self.link = Link(
            url,
            reply_paced=self._is_reply_paced,
            on_change=self._link_changed,
            on_stray=self._note_stray,
        )
        stagger = Stagger(options.stagger)
        self.monitors = {
            monitor_id: Monitor(
                self.link,
                monitor_id,
                memory,
                stagger,
                automatic_save=options.automatic_save,
                periodic=options.periodic,
            )
            for monitor_id, memory in memories.items()
        }
        self.states = [monitor.state for monitor in self.monitors.values()]
        self.fades: set[asyncio.Task[None]] = set()
        self.is_stopping = False
        self.stopping = Signal()

    def start(self) -> None:
        """Begin to connect and poll, without waiting for either."""
        self.link.start()
        for monitor in self.monitors.values():
            monitor.start()

    async def finish(self) -> None:
        """Land fades and save what is owed, as far as there is time."""
        self.is_stopping = True
        self.stopping.fire()
        with suppress(TimeoutError):
            async with asyncio.timeout(_FINISH_WITHIN):
                await self._finish()

    async def stop(self) -> None:
        """Finish, and release the port."""
        try:
            await self.finish()
        finally:
            await together(*(monitor.close() for monitor in self.monitors.values()))
            await self.tasks.close()
            await self.link.close()

    async def _finish(self) -> None:
        if self.fades:
            await asyncio.wait(self.fades)
        if self.options.broadcast and sum(s.memory.save_owed for s in self.states) > 1:
            # There may be no time to reach each by its own ID.
            with suppress(NecError):
                await self.link.broadcast(lambda: SAVE, Priority.ACTION)
        await together(*(monitor.finish() for monitor in self.monitors.values()))

    def _is_reply_paced(self) -> bool:
        if self.options.pacing != "auto":
            return self.options.pacing == "fast"
        # The stored model counts only until the panel can be asked: it may be another.
        return all(
            state.family.reply_paced
            and (state.model_checked or state.absent or state.power is PowerMode.OFF)
            for state in self.states
        )

    def _link_changed(self) -> None:
        for monitor in self.monitors.values():
            monitor.power.link_changed()

    def _note_stray(self, frame: Frame) -> None:
        monitor = self.monitors.get(monitor_id_of(frame.source) or 0)
        if monitor and READ_SERIAL.is_answered_by(frame):
            monitor.state.second_serial = READ_SERIAL.decode(frame)
            monitor.state.changed()
