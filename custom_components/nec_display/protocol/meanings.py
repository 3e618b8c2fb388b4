"""What a frame means, in a few words, for the debug log."""

import re

from .errors import NecError
from .frame import ALL, Frame, monitor_id_of
from .guards import traits_of
from .messages import READ_FIRMWARE, READ_MODEL, READ_POWER, READ_SERIAL, is_null
from .opcodes import format_opcode, parameter_of

_GET_OR_SET = re.compile(r"[CE]([0-9A-F]{4})([0-9A-F]{4})?")
_VALUE = re.compile(r"[DF]([0-9A-F]{2})([0-9A-F]{4})..([0-9A-F]{4})([0-9A-F]{4})")
# What a command is about, by the start of its request or of its reply.
_SUBJECTS = {
    "A01D6": "power state",
    "(A|B..)C203D60001": "power on",
    "(A|B..)C203D60004": "power off",
    "(A|B..)0C$": "save settings",
    "A07|B4E": "signal timing",
    "AB1|BA1": "self-diagnosis",
    "AC03F|BC13F|.C[AB]02": "firmware",
    "(.|B..)C[23]10": "remote key",
    ".C[23]1[12]": "clock",
    ".C[23](1[345]|2[12]|3[DEF])": "timer",
    ".C[23]16": "serial number",
    ".C[23]17": "model",
    ".C[23]2[0A]": "network address",
    ".C[AB]04": "input name",
    ".C[AB]0B": "power save mode",
    ".C[AB]0F": "list of inputs",
    ".C[AB]3[23]": "lock",
}
_DECODED = {
    "power state": READ_POWER,
    "model": READ_MODEL,
    "serial number": READ_SERIAL,
    "firmware": READ_FIRMWARE,
}


def monitor_of(frame: Frame) -> str:
    """Name the monitor that a frame is for, or that it comes from."""
    address = frame.monitor_address
    if monitor_id := monitor_id_of(address):
        return f"ID {monitor_id}"
    return "all" if address == ALL else f"address {address:02X}"


def meaning_of(frame: Frame) -> str:
    """Describe a request or a reply."""
    text = frame.text.upper()
    if is_null(frame):
        return "NULL: busy, or unknown command"
    if request := _GET_OR_SET.fullmatch(text):
        name = _name_of(request[1])
        return f"set {name} to {int(request[2], 16)}" if request[2] else f"get {name}"
    if reply := _VALUE.fullmatch(text):
        status, opcode, maximum, value = reply.groups()
        level = f"is {int(value, 16)}, maximum {int(maximum, 16)}"
        return f"{_name_of(opcode)} {level if status == '00' else 'is refused'}"
    subjects = (name for start, name in _SUBJECTS.items() if re.match(start, text))
    return _decoded(frame) or next(subjects, "not known")


def _name_of(code: str) -> str:
    opcode = int(code, 16)
    number = format_opcode(opcode)
    name = traits_of(opcode).name or parameter_of(opcode).key.replace("_", " ")
    return number if name == number else f"{number} ({name})"


def _decoded(reply: Frame) -> str | None:
    for subject, request in _DECODED.items():
        if request.is_answered_by(reply):
            try:
                value = request.decode(reply)
            except NecError:
                return f"{subject} is refused"
            return f"{subject} is {getattr(value, 'name', value)}"
    return None
