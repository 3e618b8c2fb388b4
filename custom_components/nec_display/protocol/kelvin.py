"""The colour temperature in kelvin."""

KELVIN_STEP = 100
_LOWEST = 2600


def to_kelvin(value: int) -> int:
    """Return what a raw value stands for."""
    return _LOWEST + KELVIN_STEP * value


def from_kelvin(kelvin: float) -> int:
    """Return the nearest raw value."""
    return round((kelvin - _LOWEST) / KELVIN_STEP)
