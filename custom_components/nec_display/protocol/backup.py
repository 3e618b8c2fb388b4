"""The picture and sound settings by name: taking a copy, and putting it back."""

from collections.abc import Mapping
from contextlib import suppress

from . import parameters
from .errors import Invalid, NotReady, Refused
from .kelvin import from_kelvin, to_kelvin
from .messages import Level
from .monitor import Monitor
from .parameters import COLOR_TEMPERATURE
from .readings import Setting

# In the order of writing: a mode comes before the values that it would change.
_SETTINGS: tuple[Setting, ...] = (
    parameters.PICTURE_MODE,
    parameters.AMBIENT_LIGHT_SENSING,
    parameters.AUTO_BRIGHTNESS,
    parameters.COLOR_PRESET,
    parameters.GAMMA,
    parameters.ASPECT,
    COLOR_TEMPERATURE,
    parameters.RED_GAIN,
    parameters.GREEN_GAIN,
    parameters.BLUE_GAIN,
    parameters.BACKLIGHT,
    parameters.CONTRAST,
    parameters.BLACK_LEVEL,
    parameters.SHARPNESS,
    parameters.COLOR,
    parameters.SATURATION,
    parameters.TINT,
    parameters.AUDIO_INPUT,
    parameters.LINE_OUT,
    parameters.SURROUND,
    parameters.TREBLE,
    parameters.BASS,
    parameters.BALANCE,
    parameters.VOLUME,
)


async def copy_settings(monitor: Monitor) -> dict[str, int | str]:
    """Read every picture and sound setting that the monitor has."""
    await monitor.in_turn(monitor.writer.require_awake)
    copy: dict[str, int | str] = {}
    for setting in _SETTINGS:
        if not monitor.state.lacks(setting):
            with suppress(NotReady, Refused):
                value = (await monitor.read(setting)).value
                copy[setting.key] = _spell(monitor, setting, value)
    return copy


async def apply_settings(
    monitor: Monitor, copy: Mapping[str, object]
) -> dict[str, str]:
    """Write what differs, with one Save; return why the rest could not be applied."""
    await monitor.in_turn(monitor.writer.require_awake)
    keys = {setting.key for setting in _SETTINGS}
    problems = {key: "unknown_setting" for key in copy if key not in keys}
    written: dict[Setting, int] = {}
    with monitor.changes.held():
        for setting in (each for each in _SETTINGS if each.key in copy):
            try:
                if monitor.state.lacks(setting):
                    raise Refused
                level = await monitor.read(setting)
                value = _value_of(monitor, setting, copy[setting.key], level)
                if value != level.value:
                    await monitor.set(setting, value)
                    written[setting] = value
            except NotReady, Refused:
                problems[setting.key] = "unsupported"
            except Invalid as error:
                problems[setting.key] = error.reason
        for setting, value in written.items():
            if (await monitor.read(setting)).value != value:
                problems[setting.key] = "not_taken"
    return problems


def _spell(monitor: Monitor, setting: Setting, value: int) -> int | str:
    if setting is COLOR_TEMPERATURE:
        return to_kelvin(value)
    name = setting.name_of(value, monitor.state.family)
    return value if name.isdecimal() else name


def _value_of(monitor: Monitor, setting: Setting, given: object, level: Level) -> int:
    family = monitor.state.family
    # YAML reads a bare on or off as a boolean.
    text = (
        ("off", "on")[given] if isinstance(given, bool) else str(given).strip().lower()
    )
    if text == setting.name_of(level.value, family) and not text.isdecimal():
        return level.value
    for value, name in setting.choices(family, level.maximum).items():
        if name == text:
            return value
    try:
        number = int(text.removesuffix(".0"))
    except ValueError:
        raise Invalid("invalid_value") from None
    return from_kelvin(number) if setting is COLOR_TEMPERATURE else number
