"""Values that depend on the time: a fade, and the blinking that shows a panel."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import override

from ...protocol.link import SLOT

_BLINKS_A_SECOND = 1


@dataclass(eq=False)
class Fade:
    """The way to a wish's value. Members that share one keep in step."""

    seconds: float
    # Where it starts; by default, where the monitor is when it begins.
    start: int | None = None
    # It goes to black, and the wish's value is for the next power-on.
    ends_off: bool = False
    began_at: float = inf

    @property
    def ends_at(self) -> float:
        """Half a slot early, since a step stays on the screen for a whole one."""
        return self.began_at + self.seconds - SLOT / 2

    @property
    def is_moving(self) -> bool:
        """Whether finding the wish's value in force says nothing about its end."""
        return self.ends_off or self.began_at != inf

    @property
    def tick(self) -> float:
        """How often to look whether the value has moved."""
        return max(0.1, self.seconds / 1000)

    @property
    def takes_away(self) -> Sequence[int]:
        """The values that it may leave behind although nobody wants to keep them."""
        return range((self.start or 0) + 1) if self.ends_off else ()

    def begin(self, now: float, value: int) -> None:
        """Set out from a value, unless another member has done so."""
        self.began_at = min(self.began_at, now)
        self.start = value if self.start is None else self.start

    def value_at(self, now: float, end: int) -> int:
        """Return the value of the moment."""
        assert self.start is not None
        left = max(self.ends_at - now, 0) / self.seconds
        end = 0 if self.ends_off else end
        return round(end + (self.start - end) * left)


@dataclass(eq=False, kw_only=True)
class Blink(Fade):
    """Flips between two values."""

    values: tuple[int, int]

    @property
    @override
    def is_moving(self) -> bool:
        return True

    @property
    @override
    def takes_away(self) -> Sequence[int]:
        return self.values

    @override
    def value_at(self, now: float, end: int) -> int:
        return self.values[int((now - self.began_at) * _BLINKS_A_SECOND) % 2]
