"""The options that the user has chosen for a link."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal


@dataclass
class Stagger:
    """Keeps the power-ons of a link or a wall apart, to limit the inrush current."""

    seconds: float
    # How many monitors share it. A wall's members can be on different links.
    members: int = 1
    next_on_at: float = -inf


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of one link. All its monitors share the same object."""

    automatic_save: bool = True
    pacing: Literal["auto", "slow", "fast"] = "auto"
    broadcast: bool = False
    stagger: Stagger = field(default_factory=lambda: Stagger(0))
    # False if the user has turned polling off for the entry.
    periodic: bool = True
    # The monitors are on a smart plug or a timer, so silence means off.
    switched_mains: bool = False
