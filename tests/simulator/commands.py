"""How a simulated monitor answers commands. Each handler gets what follows the code."""

from . import timer
from .wire import NULL, pairs


def _read_power(monitor, _):
    return f"0200D6000004{monitor.power:04X}"


def _set_power(monitor, mode):
    if mode not in ("0001", "0004"):
        return f"01C203D6{mode}"
    monitor.switch(int(mode))
    monitor.leave_alone_for(15)
    return f"00C203D6{mode}"


def _save(monitor, _):
    monitor.save()
    return "000C"


def _diagnose(monitor, _):
    codes = [*monitor.faults, *([] if monitor.has_signal else [0xB0])]
    return "A1" + bytes(codes or [0]).hex().upper()


def _write_clock(monitor, record):
    monitor.set_clock(record)
    return f"C31200{record}"


def _press(monitor, rest):
    key = int(rest[2:4], 16)
    monitor.keys.append(key)
    if key in (0x16, 0x17):
        monitor.step_volume(1 if key == 0x17 else -1)
    elif key in (0x03, 0x4E, 0x52):
        wakes = key == 0x52 or (key == 0x03 and monitor.power == 4)
        _set_power(monitor, "0001" if wakes else "0004")
    elif key in (0x64, 0x58):
        monitor.change_input(17 if key == 0x64 else 18)
    return f"C310{rest[:4]}"


def _name_input(monitor, code):
    if (name := monitor.input_names.get(int(code, 16))) is None:
        return f"CB040301{code}"
    return f"CB040300{code}{pairs(name.ljust(8))}"


def _list_inputs(monitor, _):
    codes = sorted(monitor.input_names)
    return "CB0F0000" + bytes([len(codes), *codes]).hex().upper()


def _write_power_save(monitor, mode):
    monitor.current.power_save_mode = int(mode, 16)
    return "CB0B0100"


def _write_lock(monitor, record):
    monitor.current.lock = record
    return monitor.profile.lock_reply + "00"


def _spell(monitor, text):
    return text if monitor.profile.has_plain_identity else pairs(text)


_EVERY_MODEL = {
    "01D6": _read_power,
    "C203D6": _set_power,
    "0C": _save,
    "C217": lambda monitor, _: "C317" + _spell(monitor, monitor.profile.model),
    "C216": lambda monitor, _: "C316" + _spell(monitor, monitor.serial),
}
_SOME_MODELS = {
    "07": lambda monitor, _: "4E031A5E1770" if monitor.has_signal else "4E8000000000",
    "B1": _diagnose,
    "CA0200": lambda monitor, _: "CB020000" + monitor.firmware,
    "C03F": lambda monitor, _: "C13F" + pairs(monitor.firmware),
    "C22A02": lambda monitor, _: "C32A000204" + monitor.mac,
    "C22A45": lambda *_: "C32A004504C000020A",
    "C22000": lambda monitor, _: "C32000" + monitor.mac,
    "C211": lambda monitor, _: "C311" + monitor.clock,
    "C212": _write_clock,
    "C210": _press,
    "CA0403": _name_input,
    "CA0F00": _list_inputs,
    "CA0B00": lambda monitor, _: f"CB0B00{monitor.current.power_save_mode:02X}",
    "CA0B01": _write_power_save,
    "CA32": lambda monitor, _: "CB32" + monitor.current.lock,
    "CA33": _write_lock,
    **timer.HANDLERS,
}


def answer(monitor, body):
    starts = (*monitor.profile.commands, *timer.implied_commands(monitor.profile))
    known = _SOME_MODELS if body.startswith(starts) else _EVERY_MODEL
    for code, handler in known.items():
        if body.startswith(code):
            return "B" + handler(monitor, body[len(code) :])
    return NULL
