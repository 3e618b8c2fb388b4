"""Reads op codes, values and Monitor IDs from the fields of actions.

Callers check each field with `limits.check_size` first.
"""

import re

from ..const import CONF_MONITOR_IDS
from ..protocol.errors import Invalid
from ..protocol.opcodes import parse_opcode
from .action_text import excerpt, joined, tidy
from .monitor_ids import InvalidMonitorIds, read_monitor_ids

_PAGES = (0x00, 0x02, 0x10, 0x11)
_HIGHEST_WORD = 0xFFFF
_PAGE_SEPARATOR = re.compile(r"[,/_]")
# Hex as the manuals write it. Four digits are required, since 12h may mean 12 hours.
_MANUALS_HEX = re.compile(r"([0-9a-f]{4}) ?h")
# 1.000 is one thousand in some countries, and one in others.
_THOUSANDS_OR_FRACTION = re.compile(r"[1-9]\d?[.,]\d{3}")
# A fraction of zero, and a space or apostrophe between thousands.
_IGNORED_IN_A_VALUE = re.compile(r"[.,]00?$|(?<=\d)[ '\u2019](?=\d{3}$)")


def read_opcode(given: object) -> int:
    """Read an op code, even if YAML has turned it into a number."""
    if not isinstance(given, int) or isinstance(given, bool) or given < 0:
        return parse_opcode(_PAGE_SEPARATOR.sub("-", tidy(given)))
    # Unquoted, 0x0010 arrives as 16, 0010 as 8 and 1106 as 1106.
    spellings = {f"{given:04x}", f"0{given:03o}", f"{given:04d}"}
    opcodes = {int(each, 16) for each in spellings}
    plausible = [each for each in opcodes if each >> 8 in _PAGES]
    if len(plausible) != 1:
        raise Invalid("unquoted_opcode", opcode=excerpt(given))
    return plausible[0]


def read_value(given: object) -> int:
    """Read a whole number in decimal, or in hex as `0x32` or `0032h`."""
    text = tidy(given)
    if _THOUSANDS_OR_FRACTION.fullmatch(text):
        raise Invalid("ambiguous_value", value=text)
    if match := _MANUALS_HEX.fullmatch(text):
        text = f"0x{match[1]}"
    text = _IGNORED_IN_A_VALUE.sub("", text)
    try:
        value = int(text, 16 if text.startswith("0x") else 10)
    except ValueError:
        raise Invalid("invalid_value", value=excerpt(given)) from None
    if not 0 <= value <= _HIGHEST_WORD:
        raise Invalid("invalid_value", value=excerpt(given))
    return value


def read_order(given: object) -> list[int]:
    """Read Monitor IDs from text, or from a list or a list of rows."""
    try:
        return read_monitor_ids(joined(CONF_MONITOR_IDS, given))
    except InvalidMonitorIds as error:
        raise Invalid("invalid_monitor_ids", bad_id=error.item) from None
