"""Feeds arbitrary bytes to the frame decoder and to every reply decoder.

script/fuzz drives this under a coverage-guided fuzzer; a property test runs it briefly.
"""

from contextlib import suppress
import sys

from custom_components.nec_display.protocol import messages, schedules
from custom_components.nec_display.protocol.catalogue import READINGS
from custom_components.nec_display.protocol.errors import NecError
from custom_components.nec_display.protocol.families import UNKNOWN
from custom_components.nec_display.protocol.frame import Frame, FrameDecoder
from custom_components.nec_display.protocol.readings import Parameter

# All plain parameters share one decoder.
_READINGS = [
    READINGS[0],
    *(each for each in READINGS if not isinstance(each, Parameter)),
]
_REQUESTS = (messages.READ_POWER, messages.SAVE, messages.set_parameter(0x0010, 80))


def check_bytes(data):
    _check_stream(data)
    # Chance alone would seldom give a right check code, or a body of hex digits.
    framed = Frame(0x30, 0x41, "D", data[:253]).encode()
    _check_stream(data[:9] + framed[: len(data) % 64] + framed + data[9:])
    _check_body(data[:253])
    _check_body(data[:120].hex().encode())


def _check_body(body):
    for request in _REQUESTS:
        with suppress(NecError):
            _answer(request, body)
    for reading in _READINGS:
        _check_reading(reading, body)
    if len(body) >= 8:
        for layout in schedules.LAYOUTS:
            assert layout.decode(body).days <= set(range(7))


def _check_stream(data):
    whole = FrameDecoder().feed(data)
    assert all(frame.encode()[7:-2] in data for frame in whole)
    decoder = FrameDecoder()
    for start in range(0, len(data), 7):
        decoder.feed(data[start : start + 7])
    # Whatever went before, the next good frame gets through.
    good = Frame(0x30, 0x41, "B", b"000C")
    assert decoder.feed(good.encode() * 2)[-1] == good


def _answer(request, body):
    """Decode the body as it is, or else behind what the reply has to start with."""
    kind = chr(ord(request.kind) + 1)
    code = request.body.encode()
    echoed = (
        b"00" + code[:4],
        b"C3" + code[2:4],
        b"CB" + code[2:6],
        b"C32A00" + code[4:],
    )
    starts = (b"", *echoed, b"4E", b"A1")
    frames = [Frame(0x30, 0x41, kind, start + body) for start in starts]
    return request.decode(next(filter(request.is_answered_by, frames), frames[0]))


def _check_reading(reading, body):
    async def ask(request):
        return _answer(request, body)

    try:
        reading.read(ask, UNKNOWN).send(None)
    except NecError:
        return
    except StopIteration as done:
        value = done.value
    for text in value.values() if isinstance(value, dict) else [value]:
        if isinstance(text, str):
            assert len(text) <= 39
            assert text.isprintable()
            assert not set(text) & set("<>[]{}*`")


if __name__ == "__main__":
    import atheris

    for name, module in list(sys.modules.items()):
        if ".nec_display.protocol." in name or name == "__main__":
            for item in list(vars(module).values()):
                members = vars(item).values() if isinstance(item, type) else [item]
                for member in members:
                    if getattr(member, "__module__", None) == name and hasattr(
                        member, "__code__"
                    ):
                        atheris.instrument_func(member)
    atheris.Setup(sys.argv, check_bytes)
    atheris.Fuzz()
