"""A monitor's phase over time, and the reads of its power state that drive it."""

from dataclasses import dataclass
from math import inf
from typing import override

from ..protocol.errors import LinkDown, NecError, NoReply
from ..protocol.families import Family
from ..protocol.messages import Level, PowerMode, Request, set_power
from ..protocol.readings import Setting
from .phase import DARK, SETTLING, SILENT, UNKNOWN, WARMING, Heard, Phase, after, at_age

QUIET_AFTER_POWER = 15.0
QUIET_AFTER_INPUT = 10.0
# A monitor that starts may decline power reads for this long.
_MAY_DECLINE_FOR = 30.0
# The commanded state stands, whatever the monitor says.
_SWITCHED = (Phase.STARTING, Phase.STOPPING)
_HEARD: dict[object, Heard] = {
    PowerMode.ON: Heard.ON,
    PowerMode.OFF: Heard.OFF,
    PowerMode.STANDBY: Heard.POWER_SAVE,
    PowerMode.SUSPEND: Heard.POWER_SAVE,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class _Switch(Setting):
    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        return (set_power(PowerMode(value)),)


# Lets power be wished like any setting.
POWER = _Switch(key="power")


@dataclass
class Power:
    """Whether a monitor is there, and whether it is on."""

    phase: Phase = UNKNOWN
    since: float = -inf
    # What it last said or acknowledged.
    mode: PowerMode | None = None
    # When the last read that has ended went out, and how it failed if it did.
    asked_at: float = -inf
    error: NecError | None = None
    # Something has happened that only a newer read can explain.
    doubted_at: float = -inf
    quiet_until: float = -inf
    # Since when it declines every read: the oldest models may know none.
    declined_since: float = inf
    has_told: bool = False

    @property
    def is_in_doubt(self) -> bool:
        """Whether a read has to come before anything else."""
        return self.doubted_at > self.asked_at

    @property
    def is_sure(self) -> bool:
        """Whether the phase can be acted on."""
        return not self.is_in_doubt and self.phase not in SETTLING

    @property
    def is_declining(self) -> bool:
        """Whether reads have been declined for too long to mean that it is busy."""
        return self.asked_at - self.declined_since >= _MAY_DECLINE_FOR

    def is_warming(self, now: float) -> bool:
        """Tell whether a failure may be down to a start or a change of input."""
        return at_age(self.phase, now - self.since) is WARMING

    def enter(self, phase: Phase, now: float) -> None:
        """Begin a phase."""
        self.phase, self.since = phase, now

    def forget(self, now: float) -> None:
        """Let go of a state that the monitor will not confirm."""
        self.mode = None
        self.enter(UNKNOWN, now)

    def hear(self, said: PowerMode | NecError, now: float, *, is_dark: bool) -> None:
        """Move along the table. If `is_dark`, silence has a known reason."""
        if isinstance(said, PowerMode):
            heard, self.error = _HEARD[said], None
        else:
            silent = Heard.SILENCE if isinstance(said, NoReply) else Heard.NULL
            heard = Heard.LINK_DOWN if isinstance(said, LinkDown) else silent
            self.error = said
        aged = at_age(self.phase, now - self.since)
        phase = after(aged, heard)
        if phase is SILENT and is_dark:
            phase = DARK
        if phase is not self.phase or aged is not self.phase:
            self.enter(phase, now)
        if phase is DARK:
            self.mode = PowerMode.OFF
        elif isinstance(said, PowerMode) and phase not in _SWITCHED:
            self.mode = said
