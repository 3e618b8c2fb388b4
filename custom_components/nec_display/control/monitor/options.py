"""What the user has chosen for a link."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal


@dataclass
class Stagger:
    """Keeps power-on commands apart, for circuits that mind the inrush."""

    seconds: float
    # How many monitors of other links it may hold back.
    members: int = 1
    next_on_at: float = -inf


@dataclass(frozen=True, kw_only=True)
class Options:
    """The monitors of a link share one."""

    automatic_save: bool = True
    pacing: Literal["auto", "slow", "fast"] = "auto"
    broadcast: bool = False
    stagger: Stagger = field(default_factory=lambda: Stagger(0))
    periodic: bool = True
    switched_mains: bool = False
