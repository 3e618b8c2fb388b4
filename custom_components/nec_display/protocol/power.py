"""Whether a monitor is there, and whether it is on."""

from collections.abc import Callable
from contextlib import suppress
from math import inf
import time

from .channel import Channel
from .errors import LinkDown, NoReply, NotReady, PoweredOff, Refused
from .identity import MODEL
from .messages import READ_POWER, PowerMode, Request
from .readings import MINUTE
from .settling import START_UP, Settling, probe
from .slots import Priority
from .state import MonitorState
from .tasks import Tasks, now

_PERIOD = 10.0
_LONGEST_PERIOD = 60.0
# One that was off gets longer, because the remote may have just switched it on.
_ABSENT_AFTER = {True: 20.0, False: START_UP + 5}
_BUSY_READS_BEFORE_ASSUMING_ON = 3
# After this long, switching a monitor that missed its command would be a surprise.
_MEND_WITHIN = 10 * MINUTE


class Power:
    """Polls the power state, and judges from that whether the monitor is absent."""

    def __init__(
        self,
        state: MonitorState,
        channel: Channel,
        tasks: Tasks,
        *,
        periodic: bool,
        on_wake: Callable[[], None],
        on_missed: Callable[[PowerMode], None],
    ) -> None:
        """`on_wake` hears that it is on again, `on_missed` that a command was lost."""
        self._state = state
        self._channel = channel
        self._periodic = periodic
        self._on_wake = on_wake
        self._on_missed = on_missed
        self.settling = Settling(state, channel.link, tasks, self._settled)
        self._asked_at = -inf
        self._period = _PERIOD
        self._silent_since = inf
        self._busy_reads = 0
        self._link_was_down = False
        self._switched_off = False
        self._doubted_until = -inf
        if intended := state.memory.intended_power:
            self._doubted_until = now() + min(intended[1] - time.time(), _MEND_WITHIN)

    async def run(self) -> None:
        """Read the power state, less and less often while nothing answers."""
        state = self._state
        while True:
            await state.until_settled()
            due_at = self._asked_at + self._period
            if state.answering and not self._periodic and self._asked_at != -inf:
                due_at = inf
            state.power_due_at = due_at
            if due_at > now():
                await state.news.wait(due_at)
                continue
            self._asked_at = now()
            try:
                await self.read(Priority.POWER)
            except NoReply, LinkDown:
                self._note_silence()
            except NotReady, Refused:
                self._note_busy()

    async def read(self, priority: Priority) -> PowerMode:
        """Read the power state once, and take it in."""

        def build() -> Request[PowerMode]:
            self._asked_at = now()
            return READ_POWER

        mode = (await self._channel.ask(build, priority)).value
        if self._state.settled:
            self._observe(mode)
        return mode

    async def require_awake(self) -> None:
        """Ask again, and raise if the monitor is off as far as we can tell."""
        state = self._state
        await state.until_settled()
        with suppress(NoReply, NotReady, Refused):
            if not state.dark:
                link = self._channel.link
                self._observe(await probe(link, state.monitor_id, Priority.ACTION))
        if state.power is PowerMode.OFF:
            raise PoweredOff

    def poll_now(self) -> None:
        """Bring the next power read forward."""
        self._asked_at, self._period = -inf, _PERIOD
        self._state.news.fire()

    def link_changed(self) -> None:
        """Follow the link down at once, and look for the monitor when it is back."""
        link, state = self._channel.link, self._state
        if link.error and state.settled:
            self._lose()
        elif link.is_open and self._link_was_down:
            self.poll_now()
        self._link_was_down = link.error is not None
        state.changed()

    def doubt(self, mode: PowerMode) -> None:
        """Have the next power read check that a command arrived."""
        self._state.memory.intended_power = mode.value, time.time() + _MEND_WITHIN
        self._doubted_until = now() + _MEND_WITHIN
        self.poll_now()

    def commanded(self, mode: PowerMode) -> None:
        """Show a power command as carried out, and leave the monitor to settle."""
        state = self._state
        state.memory.intended_power = None
        self._switched_off = mode is PowerMode.OFF
        if mode is PowerMode.ON:
            self._on_wake()
        state.power, state.absent, state.dark = mode, False, False
        self.settling.after_power(mode)

    def _settled(self, mode: PowerMode | None, began_at: float) -> None:
        if mode:
            self._asked_at = now()
            self._observe(mode)
        else:
            self._silent_since = began_at
            self.poll_now()

    def _observe(self, mode: PowerMode) -> None:
        state = self._state
        mode = self._missed_command(mode) or mode
        if self._switched_off and mode is PowerMode.OFF and state.memory.dark_standbys:
            state.memory.dark_standbys = 0
            state.on_learn()
        if not state.model_checked and state.supports(MODEL):
            state.refresh(MODEL)
        if mode is PowerMode.ON:
            # Silence may have been a mains cut, which takes unsaved values back.
            if not state.is_on or not state.answering:
                self._on_wake()
            if state.power is PowerMode.OFF:
                state.starting_until = now() + START_UP
            state.seen_on_at = now()
        is_new = (state.power, state.answering) != (mode, True)
        state.power, state.answering = mode, True
        state.absent = state.dark = self._switched_off = False
        self._period, self._silent_since, self._busy_reads = _PERIOD, inf, 0
        if is_new:
            state.changed()

    def _missed_command(self, reported: PowerMode) -> PowerMode | None:
        """Have a doubted command sent again if it did not arrive, and return it."""
        memory = self._state.memory
        if memory.intended_power and now() < self._doubted_until:
            intended = PowerMode(memory.intended_power[0])
            if (intended is PowerMode.OFF) != (reported is PowerMode.OFF):
                self._on_missed(intended)
                return intended
        memory.intended_power = None
        return None

    def _note_busy(self) -> None:
        """NULL shows that it is there. The oldest models may know no power read."""
        state = self._state
        self._busy_reads += 1
        self._silent_since = inf
        if self._busy_reads >= _BUSY_READS_BEFORE_ASSUMING_ON:
            self._observe(state.power or PowerMode.ON)

    def _note_silence(self) -> None:
        state = self._state
        if not state.settled:
            return
        state.answering = state.model_checked = False
        self._silent_since = min(self._silent_since, self._asked_at)
        if state.absent or state.dark:
            self._period = min(2 * self._period, _LONGEST_PERIOD)
        elif (
            state.power is None
            or self._channel.link.error
            or (
                self._silent_since < self._asked_at
                and now() - self._silent_since >= _ABSENT_AFTER[state.is_on]
            )
        ):
            self._lose()
            state.changed()

    def _lose(self) -> None:
        state = self._state
        if self._switched_off and not state.dark:
            state.memory.dark_standbys += 1
            state.on_learn()
        state.dark = self._switched_off
        state.absent = not state.dark
        state.answering = state.model_checked = False
