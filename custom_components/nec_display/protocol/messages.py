"""Typed requests, each of which recognises and decodes its own reply."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
import re
from typing import Protocol

from .errors import NotReady, Refused
from .frame import CONTROLLER, Frame

BYTE = "[0-9A-F]{2}"
WORD = "[0-9A-F]{4}"
STATUS = f"(?P<status>{BYTE})"

_REPLY_KINDS = {"A": "B", "C": "D", "E": "F"}
_TEXT_LIMIT = 32
# Leaves out whatever HTML, Markdown or a template would act on.
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9 \-_.,/+()#&']")
# Hex pairs of printable characters, and then padding or half a pair.
_HEX_OF_TEXT = re.compile(
    r"([2-7][0-9A-F])*(FF)*(00.*|[2-7])?", re.IGNORECASE | re.DOTALL
)
# Hex pairs that give this many characters are text, even with a stray byte among them.
_SURELY_HEX = 5


@dataclass(frozen=True, slots=True)
class Request[T]:
    """What to send, the pattern of the reply's body, and how to read that."""

    kind: str
    body: str
    reply: str
    parse: Callable[[re.Match[str]], T]

    def frame(self, address: int) -> Frame:
        """Return the request as a frame for one address."""
        return Frame(address, CONTROLLER, self.kind, self.body.encode("ascii"))

    def is_answered_by(self, frame: Frame) -> bool:
        """Tell whether type and code fit. NULL names no request, so it fits none."""
        return self._match(frame) is not None

    def decode(self, frame: Frame) -> T:
        """Return what the reply says, or raise if it declines."""
        if (match := self._match(frame)) is None:
            raise NotReady
        if match.groupdict().get("status") not in (None, "00"):
            raise Refused
        return self.parse(match)

    def _match(self, frame: Frame) -> re.Match[str] | None:
        if frame.kind != _REPLY_KINDS[self.kind]:
            return None
        return re.fullmatch(self.reply, frame.text[1:], re.IGNORECASE | re.DOTALL)


class Ask(Protocol):
    """Sends a request to one monitor and returns what it answers."""

    async def __call__[T](self, request: Request[T], /) -> T:
        """Send the request."""


@dataclass(frozen=True, slots=True)
class Level:
    """A setting's value, and the highest that the monitor takes."""

    value: int
    maximum: int
    # For a setting that is one part of a record: the whole record.
    record: bytes = b""


class PowerMode(IntEnum):
    """Standby and suspend are power save, which only the monitor may enter."""

    ON = 1
    STANDBY = 2
    SUSPEND = 3
    OFF = 4


POWER_SAVE = (PowerMode.STANDBY, PowerMode.SUSPEND)


def is_null(frame: Frame) -> bool:
    """Tell whether this is the NULL message."""
    return frame.text.upper() == "BBE"


def hex_of(*values: int) -> str:
    """Spell bytes in upper case, the only spelling that every monitor takes."""
    return bytes(values).hex().upper()


def plain_text(raw: str) -> str:
    """Return a monitor's text without padding, short, and safe to show anywhere."""
    return _NOT_PLAIN.sub("", raw.partition("\0")[0]).strip()[:_TEXT_LIMIT].strip()


def hex_text(pairs: str) -> str:
    """Return text that was sent as hex pairs, or nothing if it is malformed."""
    try:
        return plain_text(bytes.fromhex(pairs.partition("\0")[0]).decode("latin-1"))
    except ValueError:
        return ""


def _identity_text(sent: str) -> str:
    """Return a model or serial number, which an old model may send as it is.

    A plain E656 is valid hex too, but not for a text: as hex it would be a lone V.
    """
    text, unpadded = hex_text(sent), sent.partition("\0")[0].strip()
    is_hex = len(text) >= _SURELY_HEX or _HEX_OF_TEXT.fullmatch(unpadded)
    is_plain = not is_hex and plain_text(unpadded) == unpadded
    return unpadded if is_plain else text


def command(body: str, reply: str) -> Request[None]:
    """Return a command whose reply only acknowledges it."""
    return Request("A", body, reply, lambda _: None)


def query(body: str, before: str, size: int | None = None) -> Request[bytes]:
    """Return a command whose reply ends in bytes, at least `size` or one of them."""
    # A reply that reports an error may stop right after its status.
    data = f"(?P<data>(?:{BYTE}){{{size or 1},}})?"

    def parse(match: re.Match[str]) -> bytes:
        if match["data"] is None:
            raise Refused
        return bytes.fromhex(match["data"])

    return Request("A", body, before + data, parse)


def get_parameter(opcode: int) -> Request[Level]:
    """Return the Get request of an op code."""
    return _parameter_request("C", opcode, "")


def set_parameter(opcode: int, value: int) -> Request[Level]:
    """Return the Set request of an op code. Its reply only echoes the value."""
    return _parameter_request("E", opcode, hex_of(*value.to_bytes(2)))


def _parameter_request(kind: str, opcode: int, value: str) -> Request[Level]:
    code = hex_of(*opcode.to_bytes(2))
    reply = f"{STATUS}{code}{BYTE}(?P<maximum>{WORD})(?P<value>{WORD})"
    return Request(kind, code + value, reply, _parse_level)


def _parse_level(match: re.Match[str]) -> Level:
    return Level(int(match["value"], 16), int(match["maximum"], 16))


def set_power(mode: PowerMode) -> Request[None]:
    """Return the request that turns a monitor on or off."""
    body = f"C203D6{mode:04X}"
    return command(body, STATUS + body)


def _parse_power(match: re.Match[str]) -> PowerMode:
    if (mode := int(match["mode"], 16)) not in PowerMode:
        raise Refused
    return PowerMode(mode)


READ_POWER = Request(
    "A", "01D6", f"02{STATUS}D6{BYTE}{WORD}(?P<mode>{WORD})", _parse_power
)
SAVE = command("0C", f"{STATUS}0C")
READ_MODEL = Request("A", "C217", "C317(.*)", lambda match: _identity_text(match[1]))
READ_SERIAL = Request("A", "C216", "C316(.*)", lambda match: _identity_text(match[1]))
# Unlike model and serial number, this text comes as plain characters.
READ_FIRMWARE = Request(
    "A", "CA0200", f"CB02{STATUS}(?:00)?(.*)", lambda match: plain_text(match[2])
)
READ_REVISION = Request(
    "A", "C03F", "C13F(.*)", lambda match: hex_text(match[1]) or plain_text(match[1])
)
