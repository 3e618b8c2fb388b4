"""What each action of Home Assistant wants of a monitor, as the manual describes it."""

from contextlib import suppress
from dataclasses import dataclass, field
import re
from unicodedata import normalize

from ..simulator.record import CLOCK, KEY, LOCK, POWER, POWER_SAVE_MODE, SAVE, TIMER
from . import opcodes as op
from .history import OFF, ON
from .wants import ANY, BLINK, FADE_OUT, Maybe, Presses, Raw, Step, WhileItDims

KEYS_BY_NAME = op.BY_NAME | {"lock": LOCK, "power_save_mode": POWER_SAVE_MODE}
# Names that every model spells alike. Any other stands for any value.
_CHOICES = {
    "picture_mode": {
        "srgb": 1,
        "high_bright": 3,
        "standard": 4,
        "cinema": 5,
        "custom": 8,
        "retail": 28,
        "conferencing": 29,
        "transportation": 30,
        "native": 31,
    },
    "color_preset": {"native": 2, "temperature": 9, "off": 9, "custom": 11},
    "aspect": {"normal": 1, "full": 2, "wide": 3, "zoom": 4},
    "gamma": {"native": 1, "gamma_2_2": 4, "dicom": 5, "s_curve": 7, "gamma_2_4": 8},
    "power_save_mode": {"power_save": 0, "standby": 1, "off": 2},
    "bezel_compensation": {"on": 2, "off": 1},
    "screen_mute": {"on": 1, "off": 2},
    "power_light": {"on": 1, "off": 2},
    "power_save": {"on": 1, "off": 0},
    "audio_delay": {"on": 2, "off": 1},
    "cec_power_link": {"on": 2, "off": 1},
    "cec_audio_receiver": {"on": 2, "off": 1},
}
_SOURCES = {
    "vga": 1,
    "dvi": 3,
    "option": 13,
    "displayport": 15,
    "displayport1": 15,
    "displayport2": 16,
    "hdmi": 17,
    "hdmi1": 17,
    "hdmi2": 18,
    "computemodule": 136,
}
_KEY_CODES = {
    "power": 0x03,
    "standby": 0x4E,
    "power_on": 0x52,
    "menu": 0x20,
    "exit": 0x1F,
    "set": 0x23,
    "up": 0x15,
    "down": 0x14,
    "volume_up": 0x17,
    "volume_down": 0x16,
}
# No fewer than the requests that each job can take.
_REQUESTS = {"copy": 100, "timer": 70, "hours": 130, "tiles": 10}


@dataclass
class Action:
    """The arguments of `Ledger.begin`."""

    wants: dict = field(default_factory=dict)
    transition: float = 0
    requests: int = 1
    pauses: float = 0


def action_of(entity, key, name, data):
    """Take an entity, the end of its unique ID, and the action's name and data."""
    platform = entity.entity_id.partition(".")[0]
    if name in _OWN_ACTIONS:
        return _OWN_ACTIONS[name](data)
    if name == "toggle":
        is_on = entity.state == "on" if platform == "media_player" else entity.is_on
        name = "turn_off" if is_on else "turn_on"
    if platform == "light":
        return _light(entity, name, data["params"])
    if platform in ("media_player", "remote"):
        return _player_or_remote(name, data)
    if key == "source":
        return Action({op.INPUT: _source(data.get("option", ""))})
    if platform == "button":
        return Action(_BUTTONS.get(key) or _slot_button(key))
    if name == "set_value" and entity.unique_id.endswith(f"_wall_{key}"):
        return Action(_wall_number(entity, key, data))
    return Action(_setting(key, name, data))


def _share_of(opcode, share):
    return lambda m: round(share * m.profile.parameters.get(opcode, (0,))[0])


def dimming(want_for):
    """Return the wants of a call that dims, given a function of the dimmer."""

    def own(dimmer):
        def of(monitor):
            want = want_for(dimmer)
            want = want(monitor) if callable(want) else want
            has_engine = op.LUMINANCE in monitor.profile.parameters
            if not has_engine:
                return want if dimmer == op.BACKLIGHT else None
            return WhileItDims(want)

        return of

    return {dimmer: own(dimmer) for dimmer in op.DIMMERS}


def _dim_to(value, full=None):
    """Take a brightness out of `full`, or out of the backlight's maximum."""

    def scale_of(monitor):
        return full or monitor.profile.parameters.get(op.BACKLIGHT, (100,))[0]

    def backlight(monitor):
        return _share_of(op.BACKLIGHT, value / scale_of(monitor))(monitor)

    def luminance(monitor):
        """Return each value that shows as this brightness."""
        darkest, scale = monitor.profile.darkest_luminance, scale_of(monitor)
        steps = monitor.profile.parameters.get(op.LUMINANCE, (0,))[0] - darkest
        shown = (
            s for s in range(steps + 1) if round(scale * s / (steps or 1)) == value
        )
        return frozenset(darkest + each for each in shown)

    return dimming({op.BACKLIGHT: backlight, op.LUMINANCE: luminance}.get)


def _light(entity, name, data):
    transition = data.get("transition") or 0
    brightness = _brightness(entity, data)
    if name == "turn_off" or brightness == 0:
        fade = dimming(lambda _: FADE_OUT) if transition else {}
        return Action({POWER: OFF, **fade}, transition)
    wants = {}
    if brightness:
        wants |= _dim_to(brightness, 255)
    # A colour that the monitor refuses is passed over, unless it is all that is asked.
    extra = Maybe if brightness or not entity.is_on else lambda want: want
    if kelvin := data.get("color_temp_kelvin"):
        wants |= _kelvin(kelvin, extra)
    elif any(each.endswith("_color") for each in data):
        wants |= {
            op.COLOR_TEMPERATURE: ANY,
            op.COLOR_PRESET: Maybe(op.TEMPERATURE_PRESET),
        }
    if (effect := data.get("effect")) not in (None, "individual"):
        wants[op.COLOR_PRESET] = extra(_CHOICES["color_preset"].get(effect, ANY))
    # Among members that show a picture, a value lets one in power save sleep on.
    may_sleep = bool(wants)
    wants[POWER] = lambda m: Maybe(ON) if may_sleep and m.power not in (ON, OFF) else ON
    return Action(wants, transition if brightness else 0)


def _brightness(entity, data):
    shown = (entity.brightness or 0) if entity.is_on else 0
    if "brightness_step" in data:
        return max(0, min(shown + data["brightness_step"], 255))
    if "brightness_step_pct" in data:
        percent = round(shown / 255 * 100) + data["brightness_step_pct"]
        return max(0, min(round(percent / 100 * 255), 255))
    return data.get("brightness")


def _kelvin(kelvin, extra=lambda want: want):
    def nearest(monitor):
        highest = monitor.profile.parameters.get(op.COLOR_TEMPERATURE, (0,))[0]
        return extra(min(max(round((kelvin - 2600) / 100), 0), highest))

    return {
        op.COLOR_TEMPERATURE: nearest,
        op.COLOR_PRESET: Maybe(op.TEMPERATURE_PRESET),
    }


def _player_or_remote(name, data):
    match name:
        case "turn_on" | "turn_off":
            return Action({POWER: ON if name == "turn_on" else OFF})
        case "set_volume_level":
            return Action({op.VOLUME: _share_of(op.VOLUME, data["volume"])})
        case "volume_up" | "volume_down":
            return Action(_volume_step(is_up=name == "volume_up"))
        case "mute_volume":
            return Action({op.MUTE: 1 if data["mute"] else 2})
        case "select_source":
            return Action({op.INPUT: _source(data["source"])})
        case "send_command":
            return _presses(data)
    return Action()


def _volume_step(*, is_up):
    def has_value(monitor):
        return op.VOLUME in monitor.profile.parameters.keys() - monitor.refused

    def without_a_value(want):
        return lambda monitor: None if has_value(monitor) else Maybe(want)

    step = Step(1 if is_up else -1)
    return {
        op.VOLUME: lambda monitor: step if has_value(monitor) else Maybe(step),
        op.VOLUME_STEP: without_a_value(Raw(1 if is_up else 2)),
        KEY: without_a_value(Presses([0x17 if is_up else 0x16])),
    }


def _source(text):
    if re.fullmatch("[0-9]{1,3}", text):
        return int(text)
    return _SOURCES.get(re.sub(r"[\W_]", "", text.lower()), ANY)


def _presses(data):
    texts = (each.strip().rstrip(",;") for each in data["command"])
    names = [name for text in texts for name in re.split("[,;]", text)]
    # No call may ask for more than this, so a longer one is only refused.
    repeats = min(data.get("num_repeats", 1), 1000)
    codes = [_KEY_CODES.get(each, ANY) for each in names[:1000]] * repeats
    pauses = len(codes) * data.get("delay_secs", 0.4)
    return Action({KEY: Presses(codes)}, requests=len(codes) or 1, pauses=pauses)


def _setting(key, name, data):
    if key == "tiles":
        return dict.fromkeys(op.TILES, ANY)
    if key == "color_temperature":
        return _kelvin(data["value"])
    if key == "backlight" and (value := _number(data["value"])) is not ANY:
        return _dim_to(value)
    if name == "set_value":
        return {KEYS_BY_NAME[key]: _number(data["value"])}
    choice = data.get("option", name.removeprefix("turn_"))
    return {KEYS_BY_NAME[key]: _CHOICES.get(key, {}).get(choice, ANY)}


def _wall_number(entity, key, data):
    """A wall scales a value without a unit to each member's range."""
    value, full = _number(data["value"]), entity.max_value
    if value is ANY or entity.unit_of_measurement or key == "spectraview_luminance":
        return _setting(key, "set_value", data)
    if key == "backlight":
        return _dim_to(value, full)
    return {KEYS_BY_NAME[key]: _share_of(KEYS_BY_NAME[key], value / full)}


def _number(given):
    with suppress(ValueError, OverflowError):
        return round(given)
    return ANY


def _slot_button(key):
    return {op.BY_NAME[key]: Raw(1)} if key in op.BY_NAME else {}


_BUTTONS = {
    "save": {SAVE: ANY},
    "set_clock": {CLOCK: ANY},
    "identify": {
        POWER: lambda monitor: None if monitor.power == OFF else Maybe(ON),
        **dimming(lambda _: BLINK),
        op.SCREEN_MUTE: BLINK,
    },
}


def _set_parameter(data):
    value = data["value"]
    want = Raw(value if type(value) is int else ANY)
    opcodes = _spellings_of(data["opcode"])
    want = want if len(opcodes) == 1 else Maybe(want)
    return Action({op.INPUT if each == 0x1106 else each: want for each in opcodes})


def _spellings_of(given):
    """Return the op codes that a text, or a number out of YAML, may stand for."""
    if isinstance(given, int):
        if not 0 <= given <= 0xFFFF:
            return set()
        return {int(each, 16) for each in (f"{given:x}", f"{given:o}", str(given))}
    if not isinstance(given, str):
        return set()
    text = normalize("NFKC", given).lower().replace("0x", "")
    digits = re.sub("[^0-9a-f]", "", text)
    return {int(digits, 16)} if len(digits) == 4 else set()


def _apply_settings(data):
    copy = data["settings"]
    for key, inner in copy.items():
        copy = inner if isinstance(inner, dict) and key != "maxima" else copy
    keys = copy
    with suppress(KeyError, TypeError):
        keys = {key for each in copy["panels"] for key in each["settings"]}
    # Its response says what was not applied, so no value is required.
    wants = {KEYS_BY_NAME[key]: Maybe(ANY) for key in keys if key in KEYS_BY_NAME}
    return Action(wants, requests=_REQUESTS["copy"])


def _if_it_has_a_clock(monitor):
    return ANY if "C212" in monitor.profile.commands else Maybe(ANY)


_OWN_ACTIONS = {
    "get_parameter": lambda _: Action(),
    "set_parameter": _set_parameter,
    "get_settings": lambda _: Action(requests=_REQUESTS["copy"]),
    "apply_settings": _apply_settings,
    "get_schedule": lambda _: Action(requests=_REQUESTS["timer"]),
    "set_schedule": lambda _: Action({TIMER: ANY}, requests=_REQUESTS["timer"]),
    "set_opening_hours": lambda _: Action(
        {TIMER: ANY, CLOCK: _if_it_has_a_clock}, requests=_REQUESTS["hours"]
    ),
    "delete_schedule": lambda _: Action({TIMER: ANY}, requests=_REQUESTS["hours"]),
    "set_tile_layout": lambda _: Action(
        dict.fromkeys(op.TILES, ANY), requests=_REQUESTS["tiles"]
    ),
}
