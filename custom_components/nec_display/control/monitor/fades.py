"""Values that change over time: a fade, and the blinking that identifies a panel."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import override

from ...protocol.link import SLOT

_FLIPS_A_SECOND = 1
_SHORTEST_TICK = 0.1


@dataclass(eq=False)
class Fade:
    """A gradual change to a wish's value. Monitors that share one stay in step."""

    seconds: float
    # The first value. If None, the fade starts from the value that the monitor has.
    start: int | None = None
    # If True, it goes to `darkest` before a power-off, and the wish's value is the one
    # to put back at the next power-on.
    ends_off: bool = False
    began_at: float | None = None
    darkest: int = 0

    @property
    def ends_at(self) -> float:
        """When the end value is due: half a slot early, as each value lasts a slot."""
        if self.began_at is None:
            return inf
        return self.began_at + self.seconds - SLOT / 2

    @property
    def is_moving(self) -> bool:
        """Whether the fade has to go on even if the monitor has the wish's value."""
        return self.ends_off or self.began_at is not None

    @property
    def tick(self) -> float:
        """How many seconds to wait before checking whether the value has moved."""
        return max(_SHORTEST_TICK, self.seconds / 1000)

    @property
    def temporary_values(self) -> Sequence[int]:
        """The values that it may send and that have to be undone afterwards."""
        return range((self.start or 0) + 1) if self.ends_off else ()

    def begin(self, now: float, value: int) -> None:
        """Start from a value, unless another monitor has started this fade already."""
        self.began_at = now if self.began_at is None else self.began_at
        self.start = value if self.start is None else self.start

    def value_at(self, now: float, end: int) -> int:
        """Return the value for a moment, on the way to the value `end`."""
        assert self.start is not None
        left = max(self.ends_at - now, 0) / self.seconds
        end = min(self.darkest, self.start) if self.ends_off else end
        return round(end + (self.start - end) * left)


@dataclass(eq=False, kw_only=True)
class Blink(Fade):
    """Flips between two values, and ends at the wish's value."""

    values: tuple[int, int]

    @property
    @override
    def is_moving(self) -> bool:
        return True

    @property
    @override
    def tick(self) -> float:
        return _SHORTEST_TICK

    @property
    @override
    def temporary_values(self) -> Sequence[int]:
        return self.values

    @override
    def value_at(self, now: float, end: int) -> int:
        assert self.began_at is not None
        return self.values[int((now - self.began_at) * _FLIPS_A_SECOND) % 2]
