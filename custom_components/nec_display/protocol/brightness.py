"""Brightness is the backlight, or the luminance while the SpectraView engine is on."""

from functools import cache
from typing import NamedTuple

from .families import Family
from .messages import Level
from .parameters import (
    BACKLIGHT,
    PICTURE_MODE,
    SPECTRAVIEW_LUMINANCE,
    SPECTRAVIEW_MODES,
)
from .readings import Setting

# The settings that can dim a monitor. Only one of them has an effect at a time.
DIMMERS = (BACKLIGHT, SPECTRAVIEW_LUMINANCE)
ENGINE_ON = 2
# The top of the backlight's range on all but the oldest models.
USUAL_MAXIMUM = 100


class Brightness(NamedTuple):
    """A value on a scale from 0 to `full`, which fits either dimmer."""

    value: int
    full: int

    def out_of(self, full: int) -> int:
        """Return the nearest value on another scale."""
        return round(full * self.value / self.full)


def brightness_of(dimmer: Setting, family: Family, level: Level) -> Brightness:
    """Return a dimmer's value as a brightness, in the dimmer's own steps."""
    minimum = dimmer.minimum(family)
    return Brightness(max(level.value - minimum, 0), max(level.maximum - minimum, 1))


@cache
def has_engine_modes(family: Family, highest_mode: int) -> bool:
    """Tell whether some of a monitor's picture modes turn the engine on."""
    return any(
        m in SPECTRAVIEW_MODES for m in PICTURE_MODE.choices(family, highest_mode)
    )
