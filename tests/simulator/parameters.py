"""How a simulated monitor answers Get and Set."""

_REPLY_TYPE = {"C": "D", "E": "F"}
_INPUT, _SECOND_INPUT = 0x0060, 0x1106
_PICTURE_MODE, _COLOR_PRESET = 0x021A, 0x0014
_COLOR_TEMPERATURE, _10000_K = 0x0054, 74
_NATIVE, _TEMPERATURE_PRESET, _CUSTOM = 2, 9, 11
_COLUMNS, _ROWS, _POSITION = 0x02D0, 0x02D1, 0x02D2
_SENSOR, _FAN_CONTROL = 0x0278, 0x027D
_GAINS = (0x0016, 0x0018, 0x001A)
_ENGINE, _LUMINANCE, _VOLUME_STEP = 0x1147, 0x02B3, 0x10AD
_RESET, _AUTO_SETUP, _PIP_INPUT = 0x02CB, 0x001E, 0x0273
_READ_ONLY = (0x0279, 0x027B, 0x02B4, 0x02B5, 0x114C, 0x00FA, 0x00FF)


def refusal(text):
    return f"{_REPLY_TYPE[text[0]]}01{text[1:5]}0000000000"


def is_engine_on(values):
    """Tell whether SpectraView is on, by its own switch or else by the picture mode."""
    if _ENGINE in values:
        return values[_ENGINE] == 2
    return _LUMINANCE in values and values.get(_PICTURE_MODE) in range(13, 18)


def answer(monitor, text):
    opcode = int(text[1:5], 16)
    engine_on = is_engine_on(monitor.current.values)
    if (
        opcode not in monitor.profile.parameters
        or opcode in monitor.refused
        or (engine_on and opcode in monitor.profile.engine_locks)
        or (text[0] == "C" and opcode in monitor.profile.set_only)
    ):
        return refusal(text)
    maximum = _maximum(monitor, opcode)
    if text[0] == "C":
        value = _get(monitor, opcode)
    elif not _set(monitor, opcode, value := int(text[5:9], 16), maximum):
        return refusal(text)
    return f"{_REPLY_TYPE[text[0]]}00{opcode:04X}00{maximum:04X}{value:04X}"


def _maximum(monitor, opcode):
    if opcode == _POSITION and monitor.profile.position_ends_at_last_tile:
        return monitor[_COLUMNS] * monitor[_ROWS]
    return monitor.profile.parameters[opcode][0]


def _is_of_another_sensor(monitor, opcode):
    has_offsets = opcode == _FAN_CONTROL and monitor.profile.has_fan_offsets
    return has_offsets and monitor[_SENSOR] != 1


def _get(monitor, opcode):
    if _is_of_another_sensor(monitor, opcode):
        return monitor.current.fan_offsets[monitor[_SENSOR]]
    if opcode in (_INPUT, _SECOND_INPUT):
        return monitor.reported_input()
    if opcode == 0x023E:
        return monitor.monitor_id
    if opcode == 0x0279:
        return round(2 * monitor.temperatures[monitor[_SENSOR] - 1]) & 0xFFFF
    if opcode == 0x027B:
        return monitor.fans[monitor[0x027A] - 1]
    return monitor[opcode]


def _set(monitor, opcode, value, maximum):
    """Tell whether it is acknowledged, which it can be without taking effect."""
    if _is_refused(monitor, opcode, value):
        return False
    if opcode in (_INPUT, _SECOND_INPUT):
        return _select_input(monitor, opcode, value)
    if value > maximum:
        return True
    if opcode in (_RESET, _AUTO_SETUP, _PIP_INPUT):
        monitor.leave_alone_for(10)
    if opcode == _RESET:
        monitor.current.values = monitor.factory_values()
        return True
    _change_other_settings(monitor, opcode, value)
    if opcode == _VOLUME_STEP:
        monitor.step_volume(1 if value == 1 else -1)
    elif _is_of_another_sensor(monitor, opcode):
        monitor.current.fan_offsets[monitor[_SENSOR]] = value
    elif opcode == _PIP_INPUT:
        monitor[opcode] = monitor.profile.input_for(value) or monitor[opcode]
    else:
        monitor[opcode] = 1 if (opcode, value) == (0x02D3, 3) else value
    return True


def _is_refused(monitor, opcode, value):
    modes = monitor.profile.native_white_in
    if (opcode, value) == (_COLOR_PRESET, _NATIVE) and modes is not None:
        return monitor[_PICTURE_MODE] not in modes
    return opcode in _READ_ONLY or opcode in monitor.locked


def _change_other_settings(monitor, opcode, value):
    profile = monitor.profile
    if opcode == _PICTURE_MODE and value != monitor[opcode]:
        # Each mode brings its own picture.
        monitor[0x0010], monitor[0x0012] = 60 + value, 40 + value
    if opcode in _GAINS and _COLOR_PRESET in monitor.current.values:
        monitor[_COLOR_PRESET] = _CUSTOM
    if opcode == _COLOR_TEMPERATURE and profile.temperature_selects_preset:
        monitor[_COLOR_PRESET] = _TEMPERATURE_PRESET
    is_temperature_preset = (opcode, value) == (_COLOR_PRESET, _TEMPERATURE_PRESET)
    if is_temperature_preset and profile.preset_sets_10000_k:
        monitor[_COLOR_TEMPERATURE] = _10000_K


def _select_input(monitor, opcode, value):
    profile = monitor.profile
    if opcode == _INPUT and value > 127 and profile.needs_second_input_opcode:
        return False
    if (code := profile.input_for(value)) in profile.inputs:
        monitor.change_input(code)
    return True
