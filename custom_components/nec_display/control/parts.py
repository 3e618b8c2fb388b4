"""The parts of a call, such as "on" and "backlight 80".

A part is a function that makes the wish for one monitor, or None if that monitor needs
none. So one part serves a whole wall, even if its members differ.
"""

from collections.abc import Callable, Collection, Sequence
from math import isfinite
from statistics import fmean
from typing import Any, NamedTuple

from ..protocol.brightness import USUAL_MAXIMUM, Brightness
from ..protocol.errors import Invalid
from ..protocol.kelvin import from_kelvin
from ..protocol.messages import POWER_SAVE, PowerMode
from ..protocol.parameters import (
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    NATIVE_PRESET,
    NATIVE_PRESET_MODES,
    PICTURE_MODE,
    SCREEN_MUTE,
    TEMPERATURE_PRESET,
)
from ..protocol.readings import Setting
from .monitor import Blink, Fade, Monitor, PowerWish, Wanted, Wish

_BLINKS_FOR = 6.0

type Part = Callable[[Monitor], Wish | PowerWish | None]


def power(mode: PowerMode) -> Part:
    """Ask for a power state."""
    return lambda _: PowerWish(mode)


def wake(monitors: Sequence[Monitor]) -> Part:
    """Ask for power-on, in a call that also sets a value.

    A member in power save has no signal. It is left asleep if others show a picture.
    """
    has_a_picture = any(monitor.available and monitor.is_on for monitor in monitors)
    on = power(PowerMode.ON)
    return lambda m: None if has_a_picture and m.power in POWER_SAVE else on(m)


def implied_on(monitors: Collection[Monitor]) -> Part:
    """Ask for power-on of some members, unless they are being turned off."""
    return lambda m: PowerWish(PowerMode.ON, is_implied=True) if m in monitors else None


def end_power_save(monitor: Monitor) -> PowerWish | None:
    """Wake a monitor from power save. It goes back if there is still no signal."""
    return PowerWish(PowerMode.ON) if monitor.power in POWER_SAVE else None


def value(setting: Setting, wanted: Wanted, **how: Any) -> Part:
    """Ask for a value. `how` holds further fields of the `Wish`."""
    return lambda _: Wish(setting, wanted, **how)


def each(
    setting: Setting, wanted: Callable[[Monitor], Wanted | None], **how: Any
) -> Part:
    """Ask each monitor for a value of its own, and skip it if that is None."""
    return lambda m: None if (own := wanted(m)) is None else Wish(setting, own, **how)


def delta(setting: Setting, by: int) -> Part:
    """Add to a setting's value, as "volume up" does, but stay within its range."""
    return lambda _: Wish(setting, delta=by)


def brightness(wanted: int, full: int = USUAL_MAXIMUM) -> Part:
    """Ask for a brightness on a scale from 0 to `full`."""
    return lambda monitor: monitor.brightness_wish(Brightness(wanted, full))


def fade_to(
    monitors: Sequence[Monitor], wanted: int, seconds: float, full: int = USUAL_MAXIMUM
) -> Part:
    """Fade to a brightness on a scale from 0 to `full`."""
    fade = _fades(monitors, seconds, ends_off=False)

    def fading(monitor: Monitor) -> Wish:
        wish = monitor.brightness_wish(Brightness(wanted, full))
        wish.fade = fade(monitor)
        return wish

    return fading


def fade_off(monitors: Sequence[Monitor], seconds: float) -> tuple[Part, Part]:
    """Fade to black and turn off. The brightness comes back at the next power-on."""
    fade = _fades(monitors, seconds, ends_off=True)

    def darken(monitor: Monitor) -> Wish | None:
        dimmer = monitor.facts.dimmer
        if not (monitor.is_on and monitor.available) or monitor.facts.lacks(dimmer):
            return None
        wish = Wish(dimmer, fade=fade(monitor))
        # The wish's value is the one to put back. A single monitor reads it first, but
        # that would take too long for a wall, which uses the last known value.
        if len(monitors) > 1 and (level := monitor.value(dimmer)):
            wish.wanted = level.value
        else:
            wish.delta = 0
        return wish

    return power(PowerMode.OFF), darken


def kelvin(degrees: float, *, is_optional: bool = False) -> tuple[Part, Part]:
    """Ask for the nearest colour temperature, and for the preset that it needs."""

    def wanted(monitor: Monitor) -> Callable[[int], int]:
        lowest = COLOR_TEMPERATURE.minimum(monitor.facts.family)
        return lambda maximum: min(max(from_kelvin(degrees), lowest), maximum)

    def preset(monitor: Monitor) -> Wish | None:
        level, current = monitor.value(COLOR_TEMPERATURE), monitor.value(COLOR_PRESET)
        stays = level and level.value == wanted(monitor)(level.maximum)
        if stays or not current or current.value == TEMPERATURE_PRESET:
            return None
        if not has_temperature_preset(monitor):
            return None
        return Wish(COLOR_PRESET, TEMPERATURE_PRESET, is_implied=True, is_optional=True)

    return preset, lambda m: Wish(COLOR_TEMPERATURE, wanted(m), is_optional=is_optional)


def kelvin_under_present_preset(degrees: float) -> tuple[Part, Part]:
    """Ask for the nearest colour temperature, and keep a custom or native white."""

    def present(monitor: Monitor) -> int | None:
        level = monitor.value(COLOR_PRESET)
        return level.value if level and level.value != TEMPERATURE_PRESET else None

    _, temperature = kelvin(degrees)
    return each(COLOR_PRESET, present, is_implied=True, is_optional=True), temperature


def offered_presets(monitor: Monitor) -> dict[int, str]:
    """Return the colour presets of the present picture mode, and the one in force."""
    presets, mode = monitor.choices(COLOR_PRESET), monitor.value(PICTURE_MODE)
    modes = monitor.facts.family.row_in(NATIVE_PRESET_MODES)
    level = monitor.value(COLOR_PRESET)
    is_native = level and level.value == NATIVE_PRESET
    if modes and mode and mode.value not in modes and not is_native:
        presets.pop(NATIVE_PRESET, None)
    return presets


def has_temperature_preset(monitor: Monitor) -> bool:
    """Tell whether the colour temperature has an effect only under one preset."""
    facts = monitor.facts
    presets = COLOR_PRESET.choices(facts.family, facts.maximum(COLOR_PRESET) or 0)
    return TEMPERATURE_PRESET in presets


def blink(monitor: Monitor, seconds: float = _BLINKS_FOR) -> Wish:
    """Blink the brightness, or else the screen mute, and then put its value back."""
    facts, setting = monitor.facts, monitor.facts.dimmer
    values = setting.minimum(facts.family), facts.maximum(setting) or USUAL_MAXIMUM
    is_fixed = facts.lacks(setting) or setting in facts.failing
    if is_fixed and facts.supports(SCREEN_MUTE):
        setting, (muted, shown) = SCREEN_MUTE, SCREEN_MUTE.names
        values = muted, shown
    fade = Blink(seconds, values=values)
    return Wish(setting, delta=0, fade=fade, owes_save=False)


class _Range(NamedTuple):
    dimmer: Setting
    darkest: int
    brightest: int | None


def _range_of(monitor: Monitor) -> _Range:
    facts, dimmer = monitor.facts, monitor.facts.dimmer
    return _Range(dimmer, dimmer.minimum(facts.family), facts.maximum(dimmer))


def _fades(
    monitors: Sequence[Monitor], seconds: float, *, ends_off: bool
) -> Callable[[Monitor], Fade]:
    """Return a maker of fades. Members share one if a broadcast can serve them all."""
    if not isfinite(seconds):
        raise Invalid("invalid_transition")
    lit = [m for m in monitors if m.is_on and m.facts.dimmer in m.facts.values]
    common = _common_range(monitors, lit)
    shared = None
    if common:
        start = round(fmean(m.likely_value(common.dimmer) or 0 for m in lit))
        shared = Fade(seconds, start, ends_off, darkest=common.darkest)

    def fade_of(monitor: Monitor) -> Fade:
        own = _range_of(monitor)
        if shared and own == common:
            return shared
        return Fade(seconds, ends_off=ends_off, darkest=own.darkest)

    return fade_of


def _common_range(monitors: Sequence[Monitor], lit: list[Monitor]) -> _Range | None:
    """Return the range of the lit members, if they share it and a broadcast link."""
    options = monitors[0].options
    is_one_link = options.broadcast and all(m.options is options for m in monitors)
    ranges = set(map(_range_of, lit))
    return ranges.pop() if is_one_link and len(lit) > 1 and len(ranges) == 1 else None
