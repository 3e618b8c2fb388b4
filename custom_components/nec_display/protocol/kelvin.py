"""The colour temperature in kelvin."""

from .parameters import COLOR_PRESET, COLOR_TEMPERATURE, TEMPERATURE_PRESET
from .screen import Screen, in_order

KELVIN_STEP = 100
_LOWEST = 2600


def to_kelvin(value: int) -> int:
    """Return what a raw value stands for."""
    return _LOWEST + KELVIN_STEP * value


def from_kelvin(kelvin: float) -> int:
    """Return the nearest raw value."""
    return round((kelvin - _LOWEST) / KELVIN_STEP)


async def set_kelvin(screen: Screen, kelvin: float) -> None:
    """Set the nearest colour temperature, and the preset under which it shows."""
    other_preset = {
        monitor: TEMPERATURE_PRESET
        for monitor in screen.able(COLOR_TEMPERATURE)
        if (preset := monitor.state.value(COLOR_PRESET))
        and preset.value != TEMPERATURE_PRESET
        and TEMPERATURE_PRESET
        in COLOR_PRESET.choices(monitor.state.family, preset.maximum)
    }
    value = max(from_kelvin(kelvin), 0)
    await in_order(
        screen.set_each(COLOR_PRESET, other_preset),
        screen.set(COLOR_TEMPERATURE, lambda maximum: min(value, maximum)),
    )
