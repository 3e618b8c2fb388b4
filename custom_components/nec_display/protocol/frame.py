"""Bytes to frames and back, with no I/O and no clock."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import xor
import re

MONITOR_IDS = range(1, 101)
CONTROLLER = 0x30
ALL = 0x2A

_ID_BASE = 0x40
_SOH, _STX, _ETX, _CR = b"\x01", b"\x02", b"\x03", b"\r"
_HEADER = re.compile(rb"\x010..[A-F]([0-9A-Fa-f]{2})\x02", re.DOTALL)
_START_OF_HEADER = re.compile(rb"\x01(0.{0,5})?\Z", re.DOTALL)
_HEADER_SIZE = 7
_TRAILER_SIZE = 2


def address_of(monitor_id: int) -> int:
    """Return the address byte of a Monitor ID."""
    if monitor_id not in MONITOR_IDS:
        raise ValueError(f"No such Monitor ID: {monitor_id}")
    return _ID_BASE + monitor_id


def monitor_id_of(address: int) -> int | None:
    """Return the Monitor ID of an address byte, unless it is no single monitor's."""
    monitor_id = address - _ID_BASE
    return monitor_id if monitor_id in MONITOR_IDS else None


@dataclass(frozen=True, slots=True)
class Frame:
    """One packet, in either direction."""

    destination: int
    source: int
    kind: str
    body: bytes

    @property
    def text(self) -> str:
        """The type letter and the body, as in `C0010`."""
        return self.kind + self.body.decode("latin-1")

    @property
    def monitor_address(self) -> int:
        """The address of the monitor that it is for, or that it comes from."""
        return self.source if self.destination == CONTROLLER else self.destination

    def encode(self) -> bytes:
        """Return the frame as it goes on the wire."""
        message = _STX + self.body + _ETX
        checked = b"0%c%c%c%02X%b" % (
            self.destination,
            self.source,
            ord(self.kind),
            len(message),
            message,
        )
        return b"%b%b%c%b" % (_SOH, checked, reduce(xor, checked), _CR)


class FrameDecoder:
    """Finds frames in a stream that may be cut anywhere and hold any noise.

    The check code can be any byte, so frames are read by length and never split
    on a delimiter. No more than one frame's worth of bytes is ever held.
    """

    def __init__(
        self, on_piece: Callable[[bytes, Frame | None], None] = lambda *_: None
    ) -> None:
        """Start with nothing held.

        `on_piece` gets every byte once and in order: with its frame, or with None if it
        is thrown away.
        """
        self._on_piece = on_piece
        self._held = b""

    def feed(self, data: bytes) -> list[Frame]:
        """Take the next bytes, and return the frames that they complete."""
        stream = self._held + data
        frames: list[Frame] = []
        position = used = 0
        unfinished: int | None = None
        while header := _HEADER.search(stream, position):
            start = header.start()
            end = _end_of(header)
            position = start + 1
            if end > len(stream):
                # Noise can look like the start of a long frame, so look beyond it.
                unfinished = start if unfinished is None else unfinished
            elif frame := _checked(stream[start:end]):
                self._discard(stream[used:start])
                self._on_piece(stream[start:end], frame)
                frames.append(frame)
                position, used, unfinished = end, end, None
        if unfinished is None:
            tail = _START_OF_HEADER.search(stream, position)
            unfinished = tail.start() if tail else len(stream)
        self._discard(stream[used:unfinished])
        self._held = stream[unfinished:]
        return frames

    def reset(self) -> None:
        """Throw away the start of a frame whose end can no longer come."""
        held, self._held = self._held, b""
        self._discard(held)

    def _discard(self, raw: bytes) -> None:
        if raw:
            self._on_piece(raw, None)


def damaged_frame(discarded: bytes) -> Frame | None:
    """Return the frame in bytes that were thrown away, if it has its full length."""
    header = _HEADER.search(discarded)
    if not header or _end_of(header) > len(discarded):
        return None
    return _unchecked(discarded[header.start() : _end_of(header)])


def _end_of(header: re.Match[bytes]) -> int:
    return header.start() + _HEADER_SIZE + int(header[1], 16) + _TRAILER_SIZE


def _checked(raw: bytes) -> Frame | None:
    if raw[-3:-2] != _ETX or raw[-1:] != _CR or reduce(xor, raw[1:-1]) != 0:
        return None
    return _unchecked(raw)


def _unchecked(raw: bytes) -> Frame:
    return Frame(raw[2], raw[3], chr(raw[4]), raw[_HEADER_SIZE + 1 : -3])
