"""Sorts what a link has received while monitors were looked for. It does no I/O."""

from collections import Counter
import re

from .frame import CONTROLLER, Frame, FrameDecoder, monitor_id_of
from .messages import READ_POWER, is_null

_COMMAND_REPLY = "B"
_SAMPLE_SIZE = 2048
# A serial line needs over four minutes for this many bytes.
_FLOOD_SIZE = 256_000
_REPLY_HEADER = re.compile(rb"\x0100(.)[BDF][0-9A-Fa-f]{2}\x02", re.DOTALL)
_REPLY_HEADER_SIZE = 8
_UNFINISHED_FRAME = re.compile(rb"\x01(?:0[^\r]*)?\Z")
# A bridge in Telnet mode sends these by itself, even if no monitor is plugged in.
_TELNET_OPTION = re.compile(rb"\xff(?:[\xfb-\xfe].|\xfa.{1,32}?\xff\xf0)", re.DOTALL)


class Reception:
    """Which monitors have answered, and what else came."""

    def __init__(self) -> None:
        """Start with nothing received."""
        # The IDs that have reported their power state, or have declined to.
        self.answered: set[int] = set()
        # By ID, an intact reply of the right type that is no answer to a power read.
        self.odd_replies: dict[int, Frame] = {}
        # Whether a request has come back.
        self.has_echo = False
        self._replies_begun: Counter[int] = Counter()
        self._replies_intact: Counter[int] = Counter()
        self._decoder = FrameDecoder()
        self._sample = b""
        self._tail = b""
        self._size = 0

    @property
    def senders(self) -> set[int]:
        """The IDs from which at least the start of a reply came."""
        return set(self._replies_begun)

    @property
    def damaged(self) -> set[int]:
        """The IDs from which a reply came cut short, or with a wrong check code."""
        return set(self._replies_begun - self._replies_intact)

    @property
    def is_flooded(self) -> bool:
        """Whether more has come than any chain of monitors could send."""
        return self._size > _FLOOD_SIZE

    @property
    def foreign_bytes(self) -> bytes:
        """The first bytes that came, without frames and without Telnet's options."""
        pieces: list[bytes] = []
        decoder = FrameDecoder(lambda raw, frame: pieces.append(b"" if frame else raw))
        decoder.feed(self._sample)
        decoder.reset()
        # The sample may end in the middle of an echo.
        rest = _UNFINISHED_FRAME.sub(b"", b"".join(pieces))
        return _TELNET_OPTION.sub(b"", rest)

    def feed(self, data: bytes) -> None:
        """Take the next bytes."""
        if self.is_flooded:
            return
        self._size += len(data)
        self._sample += data[: _SAMPLE_SIZE - len(self._sample)]
        stream = self._tail + data
        # One byte short of a header, so that no header is counted twice.
        self._tail = stream[1 - _REPLY_HEADER_SIZE :]
        for source in _REPLY_HEADER.findall(stream):
            if monitor_id := monitor_id_of(source[0]):
                self._replies_begun[monitor_id] += 1
        for frame in self._decoder.feed(data):
            if frame.destination != CONTROLLER:
                self.has_echo = True
            elif monitor_id := monitor_id_of(frame.source):
                self._note_reply(monitor_id, frame)

    def _note_reply(self, monitor_id: int, frame: Frame) -> None:
        self._replies_intact[monitor_id] += 1
        if is_null(frame) or READ_POWER.is_answered_by(frame):
            self.answered.add(monitor_id)
        elif frame.kind == _COMMAND_REPLY:
            self.odd_replies[monitor_id] = frame
