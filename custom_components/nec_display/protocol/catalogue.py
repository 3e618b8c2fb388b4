"""Everything that is learned about a monitor, with the commonest first."""

from typing import Any

from . import health, parameters
from .clock import CLOCK
from .command_settings import LOCK, POWER_SAVE_MODE
from .identity import FIRMWARE, IP_ADDRESS, MAC, MODEL, SERIAL
from .inputs import INPUT, INPUT_LIST
from .readings import Reading
from .standby import UNREACHABLE_IN_STANDBY

# What default entities show. Every panel is asked for these before any other.
COMMONEST: tuple[Reading[Any], ...] = (
    parameters.BACKLIGHT,
    MODEL,
    INPUT,
    parameters.VOLUME,
    parameters.MUTE,
    SERIAL,
    FIRMWARE,
    parameters.COLOR_TEMPERATURE,
    parameters.COLOR_PRESET,
    parameters.CONTRAST,
    parameters.BLACK_LEVEL,
    parameters.SHARPNESS,
    parameters.PICTURE_MODE,
    parameters.ASPECT,
    parameters.SCREEN_MUTE,
    INPUT_LIST,
    health.TIMING,
    health.DIAGNOSIS,
    *health.SELECTORS,
    *health.TEMPERATURES,
    health.POWER_ON_HOURS,
    CLOCK,
)
_LAST: tuple[Reading[Any], ...] = (
    POWER_SAVE_MODE,
    LOCK,
    *health.FANS,
    health.TOTAL_HOURS,
    health.CARBON_SAVINGS,
    health.CARBON_USAGE,
    health.ILLUMINANCE,
    health.LIGHT_LEVEL,
    health.PRESENCE,
    MAC,
    IP_ADDRESS,
)
_PARAMETERS = [each for each in vars(parameters).values() if isinstance(each, Reading)]

# A new owner soon tries power-off, and the repair for deep standby has to come first.
_NEXT = (*UNREACHABLE_IN_STANDBY, parameters.SPECTRAVIEW_ENGINE)

READINGS = tuple(dict.fromkeys((*COMMONEST, *_NEXT, *_PARAMETERS, *_LAST)))
READING_BY_KEY = {reading.key: reading for reading in READINGS}
