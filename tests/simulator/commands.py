"""How a simulated monitor answers commands. Each handler gets what follows the code."""

from .wire import NULL, pairs

_EMPTY_PROGRAMS = {
    "13": "183C183C070000",
    "21": "183C183C000000" + "00" * 8,
    "3D": "01183C00000000640D2000000000",
}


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
    monitor.clock = record
    return f"C31200{record}"


def _press(monitor, rest):
    key = int(rest[2:4], 16)
    monitor.keys.append(key)
    if key in (0x16, 0x17):
        monitor[0x0062] += 1 if key == 0x17 else -1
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
    return "CB3300"


def _program_reader(code):
    def read(monitor, index):
        if int(index, 16) >= monitor.profile.programs:
            return NULL[1:]
        empty = index + _EMPTY_PROGRAMS[code]
        return f"C3{code}{monitor.current.programs.get(int(index, 16), empty)}"

    return read


def _program_writer(code, read_code):
    def write(monitor, record):
        index = int(record[:2], 16)
        size = 2 + len(_EMPTY_PROGRAMS[read_code])
        if index >= monitor.profile.programs or len(record) != size:
            return f"C3{code}01{record}"
        monitor.current.programs[index] = record
        return f"C3{code}00{record}"

    return write


_EVERY_MODEL = {
    "01D6": _read_power,
    "C203D6": _set_power,
    "0C": _save,
    "C217": lambda monitor, _: "C317" + pairs(monitor.profile.model),
    "C216": lambda monitor, _: "C316" + pairs(monitor.serial),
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
    "C213": _program_reader("13"),
    "C214": _program_writer("14", "13"),
    "C221": _program_reader("21"),
    "C222": _program_writer("22", "21"),
    "C23D": _program_reader("3D"),
    "C23E": _program_writer("3E", "3D"),
}


def answer(monitor, body):
    known = _SOME_MODELS if body.startswith(monitor.profile.commands) else _EVERY_MODEL
    for code, handler in known.items():
        if body.startswith(code):
            return "B" + handler(monitor, body[len(code) :])
    return NULL
