"""Reading the fields of actions as people, and YAML, write them."""

from collections.abc import Mapping
from datetime import time

from .monitor_ids import InvalidMonitorIds, read_monitor_ids
from .protocol.errors import Invalid
from .protocol.opcodes import parse_opcode

_PAGES = (0x00, 0x02, 0x10, 0x11)
_HIGHEST_WORD = 0xFFFF
_MINUTES_A_DAY = 24 * 60


def read_opcode(given: object) -> int:
    """Read an op code, even if YAML has turned it into a number."""
    if not isinstance(given, int) or isinstance(given, bool):
        return parse_opcode(str(given))
    # Unquoted, 0x0010 arrives as 16, 0010 as 8 and 1106 as 1106.
    spellings = {f"{given:04x}", f"0{given:03o}", f"{given:04d}"}
    opcodes = {int(each, 16) for each in spellings}
    plausible = [each for each in opcodes if each >> 8 in _PAGES]
    if len(plausible) != 1:
        raise Invalid("unquoted_opcode", opcode=given)
    return plausible[0]


def read_value(given: object) -> int:
    """Read a whole number in decimal, or in hex after `0x`."""
    text = str(given).strip().lower().removesuffix(".0")
    try:
        value = int(text, 16 if text.startswith("0x") else 10)
    except ValueError:
        value = -1
    if not 0 <= value <= _HIGHEST_WORD:
        raise Invalid("invalid_value", value=given)
    return value


def read_time(given: object) -> time | None:
    """Read a time of day. The monitor keeps no seconds."""
    if given is None:
        return None
    # Unquoted, YAML reads 18:00 as minutes and 18:00:00 as seconds.
    if isinstance(given, int) and not isinstance(given, bool):
        minutes = given if given < _MINUTES_A_DAY else given // 60
        # A bare hour is more likely than a time just after midnight.
        given = f"{minutes // 60}:{minutes % 60}" if minutes >= 60 else given
    try:
        hour, minute, *_ = map(int, str(given).split(":"))
        return time(hour, minute)
    except ValueError:
        raise Invalid("invalid_time", time=given) from None


def read_order(given: object) -> list[int]:
    """Read Monitor IDs from text, or from a list or a list of rows."""
    if isinstance(given, list):
        return [monitor_id for each in given for monitor_id in read_order(each)]
    try:
        return read_monitor_ids(str(given))
    except InvalidMonitorIds as error:
        raise Invalid("invalid_monitor_ids", bad_id=error.item) from None


def read_settings(given: Mapping[str, object]) -> Mapping[str, object]:
    """Take a copy of settings by itself, or as the response that holds it."""
    wrapped = [each for each in given.values() if isinstance(each, Mapping)]
    if not wrapped:
        return given
    if len(given) > 1:
        raise Invalid("several_copies")
    return wrapped[0]
