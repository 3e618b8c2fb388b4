"""A request that a plan names, and the same request once it has its slot."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

from ...protocol.link import Priority
from ...protocol.messages import Request
from ...protocol.readings import Reading
from .wishes import Wish


class Purpose(Enum):
    """What a request is for."""

    READ_POWER = auto()  # Read the power state.
    READ_SERIAL = auto()  # Read the serial number, to know who answers.
    POLL = auto()
    READ_FOR_WISH = auto()  # Read for a wish.
    READ_FOR_DEFERRED = auto()  # Read for a deferred write.
    SET_POWER = auto()  # Send a power command.
    WRITE = auto()
    FADE = auto()  # Write a fade's value of the moment.
    SAVE = auto()
    JOB = auto()


@dataclass(frozen=True, slots=True)
class Step:
    """Within a priority the lowest rank goes first, and then who has waited longest."""

    purpose: Purpose
    priority: Priority
    due: float = -inf
    rank: float = 0
    # Counts as having come this much later.
    lag: float = 0
    wish: Wish | None = None
    reading: Reading[Any] | None = None


@dataclass(frozen=True, slots=True)
class SentRequest:
    """A request that has its slot."""

    request: Request[Any]
    # Takes the outcome and the time. A broadcast may have no outcome, and a timeout
    # may be followed by a late reply.
    take: Callable[[Any, float], None]
    # How many times the line's patience to wait for a reply, up to NEC's limit.
    patience: float = inf
