"""Writes that may come long after their call, and therefore depend on a read.

The value is written only if the monitor has one of the expected values. Any other
value is somebody's later choice, and ends the deferred write.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf

from ...protocol.catalogue import READING_BY_KEY
from ...protocol.errors import Refused
from ...protocol.guards import traits_of
from ...protocol.opcodes import setting_of
from ...protocol.parameters import BACKLIGHT, SCREEN_MUTE
from ...protocol.readings import HOUR, MINUTE, Parameter, Setting
from .calls import Call
from .retries import Retries
from .stored import StoredWrite
from .wishes import Wanted

MISSED_FOR = 10 * MINUTE
UNSAVED_FOR = 24 * HOUR
_MOST_FAILURES = 3


class Reason(Enum):
    """Why a value may have to be written later."""

    # The monitor has the value, and a mains cut before the Save would take it back.
    UNSAVED = auto()
    # The monitor may lack the value, although its call has succeeded.
    MISSED = auto()
    # A fade to off or a blink has taken the value away. This never expires.
    TAKEN_AWAY = auto()


@dataclass(eq=False)
class Deferred:
    """A value that a monitor is owed, unless somebody has chosen another since."""

    reason: Reason
    value: Wanted
    # None stands for any value.
    expected: set[int] | None
    call: Call
    expires_at: float = inf
    owes_save: bool = True
    # The values that a running fade may yet send, since a crash can come at any step.
    ahead: Iterable[int] = ()
    retries: Retries = field(default_factory=Retries)

    @property
    def is_due(self) -> bool:
        """Whether the setting is to be read as soon as the monitor can be asked."""
        return self.reason is not Reason.UNSAVED

    @property
    def is_given_up(self) -> bool:
        """Whether it has failed too often. A dark backlight is never given up."""
        return (
            self.reason is not Reason.TAKEN_AWAY and self.retries.count > _MOST_FAILURES
        )

    def has_ended(self, now: float) -> bool:
        """Tell whether it has expired, or the monitor keeps refusing its read."""
        is_refused = self.is_given_up and isinstance(self.retries.error, Refused)
        return is_refused or now >= self.expires_at

    def applies_to(self, value: int) -> bool:
        """Tell whether a monitor that has this value is to be given the record's."""
        return self.is_due and (self.expected is None or value in self.expected)

    def expect(self, values: Iterable[int] | None) -> None:
        """Add to the values that the monitor may have meanwhile."""
        if values is None or self.expected is None:
            self.expected = None
        else:
            self.expected = {*self.expected, *values}

    def inherit_from(self, old: Deferred) -> None:
        """Take over from the record that this one replaces."""
        self.expect(old.expected)
        self.expires_at = max(self.expires_at, old.expires_at)
        self.owes_save |= old.owes_save
        self.retries = old.retries
        if old.reason is Reason.TAKEN_AWAY:
            self.reason = old.reason

    def to_stored(self, to_unix: float) -> StoredWrite:
        """Return it as it is stored. `to_unix` turns our time into Unix time."""
        assert isinstance(self.value, int)
        lapses_at = self.expires_at + to_unix if self.expires_at < inf else None
        expected = None if self.expected is None else {*self.expected, *self.ahead}
        listed = None if expected is None else sorted(expected)
        return StoredWrite(self.value, lapses_at, self.owes_save, listed)


def writable(key: str) -> Setting | None:
    """Return the setting behind a stored key, unless writing it would need consent."""
    setting = setting_of(key)
    if isinstance(setting, Parameter) and key not in READING_BY_KEY:
        traits = traits_of(setting.opcode)
        return None if traits.harm or traits.momentary else setting
    return setting


def recalled(
    setting: Setting, write: StoredWrite, now: float, unix_now: float
) -> Deferred:
    """Return a stored record. It is due, as the mains may have failed meanwhile."""
    expected = None if write.expected is None else set(write.expected)
    record = Deferred(Reason.MISSED, write.value, expected, Call(now))
    record.owes_save = write.owes_save
    if write.lapses_at is not None:
        # The clock may have been set back since.
        left = min(write.lapses_at - unix_now, UNSAVED_FOR)
        record.expires_at = now + left
        # The order of the calls decides which values a mode may wipe.
        record.call.asked_at += left - (
            UNSAVED_FOR if left > MISSED_FOR else MISSED_FOR
        )
    elif setting in (BACKLIGHT, SCREEN_MUTE):
        record.reason, record.call = Reason.TAKEN_AWAY, Call()
    else:
        record.expires_at = now + UNSAVED_FOR
    return record
