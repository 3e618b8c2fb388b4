"""What a call can want of a setting, beyond a plain value."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto


class Want(Enum):
    ANY = auto()
    KEEP = auto()
    FADE_OUT = auto()
    BLINK = auto()


ANY, KEEP, FADE_OUT, BLINK = Want


@dataclass(frozen=True)
class Step:
    by: int


@dataclass(frozen=True)
class Raw:
    value: object


@dataclass(frozen=True)
class Presses:
    # A key whose code the caller cannot name is ANY.
    codes: Sequence[object]


@dataclass(frozen=True)
class Maybe:
    want: object


@dataclass(frozen=True)
class WhileItDims:
    """For the backlight or the luminance: `spectraview.py` works out which it is."""

    want: object
