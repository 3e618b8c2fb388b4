"""All that has happened to one monitor, for the oracles. No test can clear it.

A key says what a request or a change is about: an op code, or one of the names below.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count

from .wire import NULL

POWER, SAVE, KEY, TIMER, CLOCK = "power", "save", "key", "timer", "clock"
LOCK, POWER_SAVE_MODE = "lock", "power_save_mode"
INPUT, _SECOND_INPUT = 0x0060, 0x1106

# The start of each command that writes: its key, and the digits that are its value.
_WRITES = {
    "AC203D6": (POWER, slice(7, 11)),
    "A0C": (SAVE, None),
    "AC210": (KEY, slice(7, 9)),
    "AC212": (CLOCK, None),
    "ACA0B01": (POWER_SAVE_MODE, slice(7, 9)),
    "ACA33": (LOCK, slice(5, 9)),
    **dict.fromkeys(("AC214", "AC215", "AC222", "AC23E"), (TIMER, None)),
}
# The same for reads, with the digits of the reply.
_READS = {
    "A01D6": (POWER, slice(13, 17)),
    "ACA0B00": (POWER_SAVE_MODE, slice(7, 9)),
    "ACA32": (LOCK, slice(5, 9)),
}

# On a controlled clock many things happen at one time, so each also takes a number.
next_in_order = count().__next__


class Fate(Enum):
    """What became of a request."""

    ANSWERED = auto()
    REFUSED = auto()
    BUSY = auto()
    # The line lost it, or the monitor was deaf, unplugged or said nothing.
    SILENCE = auto()


class Cause(Enum):
    """Why a value changed."""

    WRITE = auto()
    # A write of something else, as a picture mode brings its own backlight.
    MODE = auto()
    # A test's own doing, or a key of the remote, whoever pressed it.
    PERSON = auto()
    MAINS = auto()
    # The monitor went to sleep, or woke up, with its signal.
    SIGNAL = auto()


@dataclass(slots=True, eq=False)
class Request:
    time: float
    text: str
    key: int | str | None
    is_write: bool
    is_broadcast: bool
    # What was written, or what the reply to a read said.
    value: int | None
    before: int | None
    was_on: bool
    fate: Fate = Fate.SILENCE
    is_reply_lost: bool = False
    after: int | None = None
    order: int = field(default_factory=next_in_order)

    def __str__(self):
        fate = "reply lost" if self.is_reply_lost else self.fate.name.lower()
        return f"{'*' * self.is_broadcast}{self.text}: {fate}" + (
            "" if self.value is None else f", {self.value}"
        )

    @property
    def is_acknowledged(self):
        """Whether the controller has had a good reply."""
        return self.fate is Fate.ANSWERED and not self.is_reply_lost

    @property
    def has_timed_out(self):
        return self.fate is Fate.SILENCE or self.is_reply_lost


@dataclass(slots=True, eq=False)
class Change:
    time: float
    key: int | str
    before: int | None
    after: int | None
    cause: Cause
    order: int = field(default_factory=next_in_order)

    def __str__(self):
        name = self.key if isinstance(self.key, str) else f"{self.key:04X}"
        return f"{name} goes from {self.before} to {self.after}: {self.cause.name}"


@dataclass(slots=True, eq=False)
class Outage:
    """The monitor lost its mains, or the controller its connection."""

    time: float
    is_of_mains: bool
    order: int = field(default_factory=next_in_order)


class Record:
    def __init__(self, values):
        self.first_values = dict(values)
        self.values = dict(values)
        self.requests = []
        self.changes = []
        self.outages = []

    def note_values(self, time, values, cause, written=None):
        """Note what differs from the last values. `written` is the key of a write."""
        if values == self.values:
            return
        for key, value in values.items():
            if value != (before := self.values.get(key)):
                why = Cause.WRITE if key == written else cause
                self.changes.append(Change(time, key, before, value, why))
        self.values = values

    def note_request(self, time, text, *, is_broadcast=False):
        key, is_write, value = _meaning_of(text.upper())
        before, was_on = self.values.get(key), self.values[POWER] == 1
        request = Request(
            time, text, key, is_write, is_broadcast, value, before, was_on, after=before
        )
        self.requests.append(request)
        return request

    def note_reply(self, request, reply):
        request.after = self.values.get(request.key)
        if reply is None:
            return
        if reply == NULL:
            request.fate = Fate.BUSY
        elif reply.startswith(("D01", "F01", "B01C2")):
            request.fate = Fate.REFUSED
        else:
            request.fate = Fate.ANSWERED
            if request.key is not None and not request.is_write:
                digits = _READS.get(request.text, (None, slice(13, 17)))[1]
                request.value = _number(reply, digits)

    def lose_reply(self):
        """Note that the last reply did not arrive, or not whole, or not in time."""
        if self.requests:
            self.requests[-1].is_reply_lost = True


def _meaning_of(text):
    if text[0] in "CE":
        opcode = _number(text, slice(1, 5))
        key = INPUT if opcode == _SECOND_INPUT else opcode
        return key, text[0] == "E", _number(text, slice(5, 9))
    if text in _READS:
        return _READS[text][0], False, None
    for start, (key, digits) in _WRITES.items():
        if text.startswith(start):
            return key, True, digits and _number(text, digits)
    return None, False, None


def _number(text, digits):
    try:
        return int(text[digits], 16)
    except ValueError:
        return None
