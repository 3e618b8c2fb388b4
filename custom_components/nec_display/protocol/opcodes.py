"""Op codes by number, whether the catalogue has a name for them or not."""

from functools import cache
import re
import unicodedata

from .catalogue import READING_BY_KEY, READINGS
from .errors import Invalid
from .guards import traits_of
from .inputs import InputChoice
from .parameters import FAN_CONTROL
from .readings import Parameter, Setting

# A raw input code is sent as it is, and not in the family's spelling. Raw fan
# control goes to whichever sensor the caller has selected.
_NAMED = {
    each.opcode: each
    for each in READINGS
    if isinstance(each, Parameter)
    and not isinstance(each, InputChoice)
    and each is not FAN_CONTROL
}
_OPCODE = re.compile(
    r"(?:0x)?([0-9a-f]{2})h?[\s:\u2010-\u2015-]*(?:0x)?([0-9a-f]{2})h?"
)


def parse_opcode(text: str) -> int:
    """Read an op code as the manuals, or programmers, write it."""
    match = _OPCODE.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if not match:
        raise Invalid("invalid_opcode", opcode=text[:20])
    return int(match[1] + match[2], 16)


def format_opcode(opcode: int) -> str:
    """Write an op code as page and code."""
    return opcode.to_bytes(2).hex("-").upper()


@cache
def parameter_of(opcode: int) -> Parameter:
    """Return the catalogue's parameter, or one that is assumed to affect any other."""
    return _NAMED.get(opcode) or Parameter(
        key=format_opcode(opcode),
        opcode=opcode,
        is_mode=True,
        settles=traits_of(opcode).settles,
    )


def setting_of(key: str) -> Setting | None:
    """Return the setting that a stored key stands for, if there is one."""
    if isinstance(named := READING_BY_KEY.get(key), Setting):
        return named
    return parameter_of(parse_opcode(key)) if _OPCODE.fullmatch(key.lower()) else None
