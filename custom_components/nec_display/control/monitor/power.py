"""A monitor's phase over time, and the reads of its power state that drive it."""

from dataclasses import dataclass
from math import inf

from ...protocol.errors import LinkDown, NecError, NoReply
from ...protocol.messages import PowerMode
from . import phase as phases
from .phase import Phase, ReadResult

QUIET_AFTER_POWER = 15.0
QUIET_AFTER_INPUT = 10.0
# A monitor that starts may decline power reads for this long.
_MAY_DECLINE_FOR = 30.0
# For this long after a command, a monitor may go on reporting its old state.
_MAY_LAG_FOR = {phases.STARTING: 20.0, phases.STOPPING: 10.0}
_HEARD: dict[object, ReadResult] = {
    PowerMode.ON: ReadResult.ON,
    PowerMode.OFF: ReadResult.OFF,
    PowerMode.STANDBY: ReadResult.POWER_SAVE,
    PowerMode.SUSPEND: ReadResult.POWER_SAVE,
}


@dataclass
class Power:
    """Whether a monitor is there, and whether it is on."""

    phase: Phase = phases.UNKNOWN
    since: float = -inf
    # What it last said or acknowledged.
    mode: PowerMode | None = None
    # When the last read that has ended went out, and how it failed if it did.
    last_read_at: float = -inf
    last_read_error: NecError | None = None
    # Something has happened that only a newer read can explain.
    read_needed_at: float = -inf
    # When the last power or input command went out: an earlier read is out of date.
    command_sent_at: float = -inf
    acknowledged_at: float = -inf
    quiet_until: float = -inf
    # Since when it declines every read: the oldest models may know none.
    declined_since: float = inf
    has_reported: bool = False

    @property
    def needs_read(self) -> bool:
        """Whether a read has to come before anything else."""
        return self.read_needed_at > self.last_read_at

    @property
    def is_stable(self) -> bool:
        """Whether the phase can be acted on."""
        return not self.needs_read and self.phase not in phases.SETTLING

    @property
    def has_timed_out(self) -> bool:
        """Whether the last read has timed out."""
        return isinstance(self.last_read_error, NoReply)

    @property
    def keeps_declining(self) -> bool:
        """Whether reads have been declined for too long to mean that it is busy."""
        return self.last_read_at - self.declined_since >= _MAY_DECLINE_FOR

    @property
    def trusts_replies_at(self) -> float:
        """From when a reply that contradicts the last command is believed."""
        return self.since + _MAY_LAG_FOR.get(self.phase, -inf)

    def is_warming(self, now: float) -> bool:
        """Tell whether a failure may be down to a start or a change of input."""
        return phases.at_age(self.phase, now - self.since) is phases.WARMING

    def contradicts_command(self, said: object, now: float) -> bool:
        """Tell whether a reply still shows the state from before the last command."""
        if not isinstance(said, PowerMode) or now >= self.trusts_replies_at:
            return False
        return (said is PowerMode.OFF) != (self.mode is PowerMode.OFF)

    def has_just_acknowledged(self, mode: PowerMode, since: float) -> bool:
        """Tell whether it has taken this command since then, and kept to it."""
        return self.mode is mode and self.acknowledged_at >= since

    def enter(self, phase: Phase, now: float) -> None:
        """Begin a phase."""
        self.phase, self.since = phase, now

    def forget(self, now: float) -> None:
        """Let go of a state that the monitor will not confirm."""
        self.mode = None
        self.enter(phases.UNKNOWN, now)

    def commanded(self, mode: PowerMode, now: float, delay: float) -> None:
        """Take a power command as carried out, after the monitor's own delay."""
        self.mode, self.last_read_error, self.acknowledged_at = mode, None, now
        is_on = mode is PowerMode.ON
        self.enter(phases.STARTING if is_on else phases.STOPPING, now + delay)

    def declined(self, sent_at: float) -> None:
        """End the quiet, if the request that was not carried out had begun it."""
        if self.command_sent_at == sent_at:
            self.quiet_until = -inf

    def input_changed(self, now: float) -> None:
        """Take an input command as carried out."""
        if self.phase in phases.AWAKE:
            self.enter(phases.SWITCHING, now)

    def take_read(
        self, said: PowerMode | NecError, now: float, *, is_dark: bool
    ) -> None:
        """Move along the table. If `is_dark`, silence has a known reason."""
        if isinstance(said, PowerMode):
            heard, self.mode, self.last_read_error = _HEARD[said], said, None
        else:
            heard, self.last_read_error = _failure(said), said
        aged = phases.at_age(self.phase, now - self.since)
        phase = phases.after(aged, heard)
        if phase is phases.UNREACHABLE and is_dark:
            phase = phases.ASSUMED_OFF
        if phase is not self.phase or aged is not self.phase:
            self.enter(phase, now)
        if phase is phases.ASSUMED_OFF:
            self.mode = PowerMode.OFF


def _failure(error: NecError) -> ReadResult:
    if isinstance(error, LinkDown):
        return ReadResult.LINK_DOWN
    return ReadResult.SILENCE if isinstance(error, NoReply) else ReadResult.NULL
