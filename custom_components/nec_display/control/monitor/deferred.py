"""A deferred write: a value that may be written long after its call has ended.

The rules:

1. A setting has one record at most, with a value, the values that the monitor is
   expected to have meanwhile, and an expiry.
2. When the monitor can be asked, the setting is read once. If it has an expected value,
   the record's value is written by an ordinary wish.
3. Any other value is a person's later choice, so the record is dropped.
4. A newer call replaces a record when the call succeeds, or when the monitor takes its
   value. A call that fails leaves the record as it is.
5. An UNSAVED record is not due. It becomes MISSED after what may have been a mains cut.

`deferred_events.py` makes MISSED and TAKEN_AWAY records. `value_events.py` makes
UNSAVED ones, and applies the read to all of them.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf

from ...protocol.errors import Refused
from ...protocol.readings import HOUR, MINUTE
from .calls import Call
from .retries import Retries
from .wishes import Wanted

# How long a record of each reason lasts.
MISSED_FOR = 10 * MINUTE
UNSAVED_FOR = 24 * HOUR
_MOST_FAILURES = 3


class Reason(Enum):
    """Why a value may have to be written later."""

    # The monitor has the value, but a mains cut before the Save would undo it.
    UNSAVED = auto()
    # The monitor may lack the value, although the call has succeeded.
    MISSED = auto()
    # A fade to off or a blink has replaced the value for a while. This never expires.
    TAKEN_AWAY = auto()


@dataclass(eq=False)
class Deferred:
    """A value that is to be written, unless somebody has chosen another since."""

    reason: Reason
    value: Wanted
    # The values over which it may be written. None if any value is allowed.
    expected: set[int] | None
    call: Call
    expires_at: float = inf
    owes_save: bool = True
    # All values that a running fade may send. They are stored as expected in advance,
    # because the store is not written at each of the fade's Sets.
    fade_values: Iterable[int] = ()
    retries: Retries = field(default_factory=Retries)

    @property
    def is_due(self) -> bool:
        """Whether the setting is to be read as soon as the monitor can be asked."""
        return self.reason is not Reason.UNSAVED

    @property
    def is_given_up(self) -> bool:
        """Whether it has failed too often. A black screen is never given up."""
        return (
            self.reason is not Reason.TAKEN_AWAY and self.retries.count > _MOST_FAILURES
        )

    def has_ended(self, now: float) -> bool:
        """Tell whether it has expired, or the monitor keeps refusing the read."""
        is_refused = self.is_given_up and isinstance(self.retries.error, Refused)
        return is_refused or now >= self.expires_at

    def applies_to(self, value: int) -> bool:
        """Tell whether the record is to be written to a monitor that has this value."""
        return self.is_due and (self.expected is None or value in self.expected)

    def expect(self, values: Iterable[int] | None) -> None:
        """Add to the expected values. None allows any value from now on."""
        if values is None or self.expected is None:
            self.expected = None
        else:
            self.expected = {*self.expected, *values}

    def inherit_from(self, old: Deferred) -> None:
        """Take over the conditions of the record that this one replaces."""
        self.expect(old.expected)
        self.expires_at = max(self.expires_at, old.expires_at)
        self.owes_save |= old.owes_save
        self.retries = old.retries
        if old.reason is Reason.TAKEN_AWAY:
            self.reason = old.reason
