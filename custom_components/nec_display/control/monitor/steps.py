"""A step is a request that a plan names. It becomes a `SentRequest` in its slot."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

from ...protocol.link import Priority
from ...protocol.messages import Request
from ...protocol.readings import Reading
from .wishes import Wish

# A rank that goes ahead of the default, which is 0.
AHEAD = -1


class Purpose(Enum):
    """What a request is for."""

    READ_POWER = auto()
    READ_SERIAL = auto()  # To check that the right monitor answers.
    POLL = auto()  # Also the first read of a reading, which learns if it is supported.
    READ_FOR_WISH = auto()
    READ_FOR_DEFERRED = auto()
    SET_POWER = auto()
    WRITE = auto()
    FADE = auto()  # Write the value that a fade has reached.
    SAVE = auto()
    JOB = auto()


@dataclass(frozen=True, slots=True)
class Step:
    """A request that a monitor wants to send. It is built only when its slot comes.

    Among the monitors' steps of one priority, the lowest rank goes first. If the ranks
    are equal, the step that has waited longest goes first.
    """

    purpose: Purpose
    priority: Priority
    # The earliest time at which it may be sent.
    due: float = -inf
    rank: float = 0
    # These seconds are taken off its waiting time, so that other monitors go first.
    lag: float = 0
    wish: Wish | None = None
    reading: Reading[Any] | None = None

    @property
    def subject(self) -> Reading[Any] | None:
        """The setting or reading that the request is about."""
        return self.wish.setting if self.wish else self.reading


def rank_by_id(monitor_id: int) -> float:
    """Return a fraction to add to a rank, so that the lowest Monitor ID goes first."""
    return monitor_id / 1000


class Timeout(Enum):
    """How long to wait for a reply before the request counts as lost."""

    # About twice what replies have lately taken on the link, and at least a second.
    SHORT = auto()
    # Like SHORT, but up to four times as long after several timeouts in a row, so that
    # a slow monitor is not flooded.
    BACKING_OFF = auto()
    # The 7 s that NEC allows.
    FULL = auto()


@dataclass(frozen=True, slots=True)
class SentRequest:
    """A request that has its slot, and the function that takes in its outcome."""

    request: Request[Any]
    # Called with the outcome and the time. The outcome is None if this monitor did not
    # reply to a broadcast. After a timeout it may be called again with a late reply.
    on_outcome: Callable[[Any, float], None]
    timeout: Timeout = Timeout.FULL
