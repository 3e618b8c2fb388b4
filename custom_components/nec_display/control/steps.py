"""A request that a plan names."""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

from ..protocol.link import Priority
from ..protocol.readings import Reading
from .wishes import Wish


class Do(Enum):
    """What a request is for."""

    PROBE = auto()  # Read the power state.
    VERIFY = auto()  # Read the serial number, to know who answers.
    POLL = auto()
    READ = auto()  # Read for a wish.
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
