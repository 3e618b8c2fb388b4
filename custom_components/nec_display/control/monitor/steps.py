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


class Do(Enum):
    """What a request is for."""

    PROBE = auto()  # Read the power state.
    VERIFY = auto()  # Read the serial number, to know who answers.
    POLL = auto()
    READ = auto()  # Read for a wish.
    CHECK = auto()  # Read for a deferred write.
    SWITCH = auto()  # Send a power command.
    WRITE = auto()
    GLIDE = auto()  # Write a fade's value of the moment.
    SAVE = auto()
    JOB = auto()


@dataclass(frozen=True, slots=True)
class Step:
    """Within a priority the lowest rank goes first, and then who has waited longest."""

    do: Do
    priority: Priority
    due: float = -inf
    rank: float = 0
    # Counts as having come this much later.
    lag: float = 0
    wish: Wish | None = None
    reading: Reading[Any] | None = None


@dataclass(frozen=True, slots=True)
class Sending:
    """A request that has its slot."""

    request: Request[Any]
    # Takes the outcome and the time. A broadcast may have no outcome, and a timeout
    # may be followed by a late reply.
    take: Callable[[Any, float], None]
    # How many times the line's patience to wait for a reply, up to NEC's limit.
    patience: float = inf
