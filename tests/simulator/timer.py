"""A simulated monitor's timer. It keeps its programs as written, and runs them."""

from .wire import NULL

_EMPTY_PROGRAMS = {
    "13": "183C183C000000",
    "21": "183C183C000000" + "00" * 8,
    "3D": "01183C00000000640D2000000000",
}
_DAILY, _WEEKLY, _ENABLED, _WEEKDAYS, _WEEKENDS, _HOLIDAYS, _DATE = (
    1 << bit for bit in range(7)
)
_EVENT_SIZE, _SHORT_SIZE = 15, 8
_HIGHEST_ORDER = 0x1E

# What the input byte of the short record means: L40 p. 25, and else PV72 p. 60.
_SHORT_INPUTS_BY_MODEL = {
    "M40": {
        0: "DVI",
        1: "VGA",
        2: "RGB/HV",
        3: "HDMI",
        4: "Component",
        5: "Video",
        6: "S-Video",
        7: "Analogue TV",
        8: "Digital TV",
        9: "Option",
    }
}
_USUAL_SHORT_INPUTS = {
    0: "DVI",
    1: "VGA",
    2: "RGB/HV",
    3: "Component",
    4: "Video",
    5: "S-Video",
    7: "The last",
}
_INPUT_CODES = {
    "VGA": 1,
    "RGB/HV": 2,
    "DVI": 3,
    "Video": 5,
    "S-Video": 7,
    "Analogue TV": 9,
    "Digital TV": 10,
    "Component": 12,
    "Option": 13,
    "HDMI": 17,
    "The last": 0,
}


def short_input(monitor, index):
    """Return the input to which a short program would switch."""
    inputs = _SHORT_INPUTS_BY_MODEL.get(monitor.profile.model, _USUAL_SHORT_INPUTS)
    return inputs[bytes.fromhex(monitor.current.programs[index])[5]]


def event_will_run(monitor, index):
    """MME p. 41: an event with order 00 is not scheduled, even if it is enabled."""
    record = bytes.fromhex(monitor.current.programs[index])
    return bool(record[6] & _ENABLED) and 1 <= record[11] <= _HIGHEST_ORDER


def run(monitor, minute):
    """Yield whether to go on, and an input or 0, for each program of this minute.

    No manual says on which day an off before its on falls. Here both times keep to the
    program's own days.
    """
    time = bytes((minute.hour, minute.minute))
    for index, text in sorted(monitor.current.programs.items()):
        record = bytes.fromhex(text)
        if len(record) == _EVENT_SIZE:
            is_due = record[2:4] == time and event_will_run(monitor, index)
            if (
                is_due
                and record[1] in (1, 2)
                and _has_day(*record[5:7], record, minute)
            ):
                yield record[1] == 1, record[4] * (record[1] == 1)
        elif record[7] & _ENABLED and _has_day(*record[6:8], record, minute):
            if record[1:3] == time:
                is_short = len(record) == _SHORT_SIZE
                yield (
                    True,
                    _INPUT_CODES[short_input(monitor, index)]
                    if is_short
                    else record[5],
                )
            if record[3:5] == time:
                yield False, 0


def _has_day(days, flags, record, minute):
    """Programs for once and for holidays are kept, but never run."""
    if flags & _DATE:
        return record[8:11] == bytes((minute.year - 2000, minute.month, minute.day))
    masks = {_DAILY: 0x7F, _WEEKLY: days, _WEEKDAYS: 0x1F, _WEEKENDS: 0x60}
    return any(
        flags & flag and mask >> minute.weekday() & 1 for flag, mask in masks.items()
    )


def _reader(code):
    def read(monitor, index):
        if int(index, 16) >= monitor.profile.programs:
            return NULL[1:]
        empty = index + _EMPTY_PROGRAMS[code]
        return f"C3{code}{monitor.current.programs.get(int(index, 16), empty)}"

    return read


def _writer(code, read_code):
    def write(monitor, record):
        index = int(record[:2], 16)
        size = 2 + len(_EMPTY_PROGRAMS[read_code])
        if index >= monitor.profile.programs or len(record) != size:
            return f"C3{code}01{record}"
        stored = _as_stored(monitor, index, record) if code == "22" else record
        monitor.current.programs[index] = stored
        return f"C3{code}00{record}"

    return write


def _as_stored(monitor, index, record):
    """An on/off program takes an input's code as the input itself does."""
    before = monitor.current.programs.get(index, "00" + _EMPTY_PROGRAMS["21"])
    source = monitor.profile.input_for(int(record[10:12], 16))
    digits = before[10:12] if source is None else f"{source:02X}"
    return record[:10] + digits + record[12:]


def _enable(monitor, rest):
    index, enabled = bytes.fromhex(rest)
    if index >= monitor.profile.programs or enabled > 1:
        return f"C31501{rest}"
    programs = monitor.current.programs
    record = bytearray.fromhex(programs.get(index, rest[:2] + _EMPTY_PROGRAMS["21"]))
    record[7] = record[7] & ~_ENABLED | _ENABLED * enabled
    programs[index] = record.hex().upper()
    return f"C31500{rest}"


def implied_commands(profile):
    """The manuals that have C222 have C215 too (PSX p. 31, G3 p. 67)."""
    return ("C215",) if "C222" in profile.commands else ()


HANDLERS = {
    "C213": _reader("13"),
    "C214": _writer("14", "13"),
    "C215": _enable,
    "C221": _reader("21"),
    "C222": _writer("22", "21"),
    "C23D": _reader("3D"),
    "C23E": _writer("3E", "3D"),
}
