"""A monitor's current phase, and the power reads and commands that have led to it.

The phases and their rules are in `phase.py`.
"""

from dataclasses import dataclass
from math import inf

from ...protocol.errors import LinkDown, NecError, OddReply, is_timeout
from ...protocol.messages import PowerMode
from . import phase as phases
from .phase import Phase, ReadResult

# The manuals of some families ask for this long without any request after a command.
QUIET_AFTER_POWER = 15.0
QUIET_AFTER_INPUT = 10.0
# A monitor that starts may be silent, or answer NULL, for this long.
STARTS_WITHIN = 30.0
# For this long after a command, a monitor may go on reporting its old state.
_MAY_LAG_FOR = {phases.STARTING: 20.0, phases.STOPPING: 10.0}
_RESULTS: dict[object, ReadResult] = {
    PowerMode.ON: ReadResult.ON,
    PowerMode.OFF: ReadResult.OFF,
    PowerMode.STANDBY: ReadResult.POWER_SAVE,
    PowerMode.SUSPEND: ReadResult.POWER_SAVE,
}


@dataclass
class Power:
    """Whether a monitor answers, and whether it is on."""

    phase: Phase = phases.UNKNOWN
    since: float = -inf
    # The power state that the monitor has last reported or acknowledged.
    mode: PowerMode | None = None

    # Whether a power read has ended yet, when the last one was sent, and its error.
    has_been_read: bool = False
    last_read_at: float = -inf
    last_read_error: NecError | None = None
    # Whether a power read has ever had a real answer. Old models may decline all.
    has_reported: bool = False
    # Since when the monitor has declined every power read.
    declined_since: float | None = None
    # When something last happened that only a newer read can explain, such as a NULL.
    read_needed_at: float = -inf

    # When the last power or input command went out. An earlier read is out of date.
    command_sent_at: float = -inf
    acknowledged_at: float = -inf
    # Nothing is sent to the monitor before this time.
    quiet_until: float = -inf

    @property
    def needs_read(self) -> bool:
        """Whether values, jobs and polls have to wait for a power read."""
        return self.read_needed_at > self.last_read_at

    @property
    def is_stable(self) -> bool:
        """Whether no read is needed, and the monitor has settled in its phase."""
        return not self.needs_read and self.phase not in phases.SETTLING

    @property
    def has_timed_out(self) -> bool:
        """Whether the last power read got no reply."""
        return is_timeout(self.last_read_error)

    @property
    def keeps_declining(self) -> bool:
        """Whether power reads have been declined for longer than a start takes."""
        since = self.declined_since
        return since is not None and self.last_read_at - since >= STARTS_WITHIN

    @property
    def trusts_replies_at(self) -> float:
        """From when a reply is believed even if it contradicts the last command."""
        return self.since + _MAY_LAG_FOR.get(self.phase, -inf)

    def is_warming(self, now: float) -> bool:
        """Tell whether a recent start or change of input may explain a failure."""
        return phases.at_age(self.phase, now - self.since) is phases.WARMING

    def contradicts_command(self, result: object, now: float) -> bool:
        """Tell whether a reply still shows the state from before the last command."""
        if not isinstance(result, PowerMode) or now >= self.trusts_replies_at:
            return False
        return (result is PowerMode.OFF) != (self.mode is PowerMode.OFF)

    def has_just_acknowledged(self, mode: PowerMode, since: float) -> bool:
        """Tell whether the monitor has acknowledged this mode lately, and is in it."""
        return self.mode is mode and self.acknowledged_at >= since

    def enter(self, phase: Phase, now: float) -> None:
        """Begin a phase."""
        self.phase, self.since = phase, now

    def forget(self, now: float) -> None:
        """Make the power state unknown, because the monitor refuses every read."""
        self.mode = None
        self.enter(phases.UNKNOWN, now)

    def commanded(self, mode: PowerMode, now: float, delay: float) -> None:
        """Record a power command that the monitor carries out after its own delay."""
        self.mode, self.last_read_error, self.acknowledged_at = mode, None, now
        is_on = mode is PowerMode.ON
        self.enter(phases.STARTING if is_on else phases.STOPPING, now + delay)

    def declined(self, sent_at: float) -> None:
        """End the quiet time if it was begun by the request that was declined."""
        if self.command_sent_at == sent_at:
            self.quiet_until = -inf

    def input_changed(self, now: float) -> None:
        """Record a command that changes the input."""
        if self.phase in phases.AWAKE:
            self.enter(phases.SWITCHING, now)

    def take_read(
        self, result: PowerMode | NecError, now: float, *, has_switched_mains: bool
    ) -> None:
        """Move to the phase that follows a power read."""
        if isinstance(result, PowerMode):
            kind, self.mode, self.last_read_error = _RESULTS[result], result, None
        else:
            kind, self.last_read_error = _kind_of_failure(result), result
        aged = phases.at_age(self.phase, now - self.since)
        phase = phases.after(aged, kind)
        if phase is phases.UNREACHABLE and has_switched_mains:
            phase = phases.ASSUMED_OFF
        if phase is not self.phase or aged is not self.phase:
            self.enter(phase, now)
        if phase is phases.ASSUMED_OFF:
            self.mode = PowerMode.OFF


def _kind_of_failure(error: NecError) -> ReadResult:
    if isinstance(error, LinkDown):
        return ReadResult.LINK_DOWN
    if isinstance(error, OddReply):
        return ReadResult.ODD
    return ReadResult.SILENCE if is_timeout(error) else ReadResult.NULL
