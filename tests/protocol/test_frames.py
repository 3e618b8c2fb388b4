"""Frames and replies, against the manuals' bytes, captures and arbitrary input."""

import csv

from hypothesis import given, strategies as st
import pytest

from custom_components.nec_display.protocol import messages
from custom_components.nec_display.protocol.errors import NotReady, Refused
from custom_components.nec_display.protocol.families import family_of
from custom_components.nec_display.protocol.frame import (
    Frame,
    FrameDecoder,
    address_of,
    monitor_id_of,
)
from custom_components.nec_display.protocol.messages import Level, PowerMode
from tests.helpers.reference import SHARED
from tests.simulator import wire

from .fuzz import check_bytes

frames = st.builds(
    Frame,
    destination=st.integers(0x2A, 0xA4),
    source=st.integers(0x30, 0xA4),
    kind=st.sampled_from("ABCDEF"),
    body=st.binary(max_size=253),
)


def decode(stream, size):
    decoder = FrameDecoder()
    pieces = (stream[start : start + size] for start in range(0, len(stream), size))
    return [frame for piece in pieces for frame in decoder.feed(piece)]


def reply(text):
    (frame,) = FrameDecoder().feed(wire.reply_from(1, text))
    return frame


@pytest.mark.parametrize("name", ["vectors.tsv", "captured-frames.tsv"])
def test_every_reference_frame_decodes_however_it_is_cut(name):
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is kept outside the repository")
    with (SHARED / name).open() as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        expected = [bytes.fromhex(row["hex"]) for row in rows]
    assert len(expected) > 40
    for size in (*range(1, 64), 100_000):
        assert [each.encode() for each in decode(b"".join(expected), size)] == expected
    for raw in expected:
        for cut in range(len(raw)):
            decoder = FrameDecoder()
            (frame,) = decoder.feed(raw[:cut]) + decoder.feed(raw[cut:])
            assert frame.encode() == raw


@given(st.lists(frames, max_size=4), st.integers(1, 40))
def test_frames_survive_the_round_trip(sent, size):
    assert decode(b"".join(each.encode() for each in sent), size) == sent


@given(frames)
def test_our_frames_are_the_simulators(frame):
    assert frame.encode() == wire.pack(frame.destination, frame.source, frame.text)


@given(
    st.lists(
        st.sampled_from([b"\x01", b"\x010", b"\x0100ADFF\x02", b"\r"]) | st.binary()
    ),
    st.integers(1, 40),
)
def test_a_frame_is_found_after_any_noise(noise, size):
    frame = reply("D0000100000640032")
    assert decode(b"".join(noise) + frame.encode(), size)[-1] == frame


@given(
    st.binary(max_size=300) | st.text("0123456789ABCDEF", max_size=40).map(str.encode)
)
def test_arbitrary_bytes_raise_only_our_errors(data):
    check_bytes(data)


@pytest.mark.parametrize("position", range(27))
def test_one_wrong_bit_spoils_a_frame(position):
    raw = bytearray(wire.reply_from(1, "D0000100000640032"))
    raw[position] ^= 0x10
    assert FrameDecoder().feed(bytes(raw)) == []


def test_monitor_ids_are_one_raw_byte():
    assert [address_of(each) for each in (1, 26, 100)] == [0x41, 0x5A, 0xA4]
    assert [monitor_id_of(each) for each in (0x41, 0xA4, 0x2A, 0x31)] == [
        1,
        100,
        None,
        None,
    ]
    with pytest.raises(ValueError, match="101"):
        address_of(101)


@pytest.mark.parametrize(
    ("request_", "text", "value"),
    [
        (messages.get_parameter(0x008D), "D00008d0000020001", Level(1, 2)),
        (messages.READ_POWER, "B0200D60000040002", PowerMode.STANDBY),
        (messages.READ_MODEL, "BC3175034363100000000", "P461"),
        (messages.READ_MODEL, "BC3175", ""),
        (
            messages.READ_MODEL,
            "BC317" + wire.pairs("<b>[x](y) {{" + "z" * 50),
            "bx(y) " + "z" * 26,
        ),
        (messages.READ_FIRMWARE, "BCB020000R3.400\0\0", "R3.400"),
        (messages.READ_REVISION, "BC13F52312E3030304142", "R1.000AB"),
        (messages.READ_REVISION, "BC13FR1.000AB", "R1.000AB"),
    ],
)
def test_replies_are_decoded(request_, text, value):
    assert request_.decode(reply(text)) == value


@pytest.mark.parametrize(
    ("request_", "text", "error"),
    [
        (messages.get_parameter(0x10B6), "D0110B60000000000", Refused),
        (messages.get_parameter(0x10B6), "BBE", NotReady),
        (messages.READ_POWER, "B0200D60000040009", Refused),
        (messages.query("C22A45", "C32A45"), "BC32A45", Refused),
    ],
)
def test_replies_that_decline_raise(request_, text, error):
    with pytest.raises(error):
        request_.decode(reply(text))


@pytest.mark.parametrize(
    ("model", "tag"),
    {
        "MULTEOS M40": "L40",
        "M46-2": "L40",
        "M461": "PSX",
        "M551": "MME",
        "M751": "M751",
        "X551UN": "PV72",
        "p403": "G2",
        "X841UHD-2": "G3",
        "UN552VS": "G4",
        "V864Q": "VQ",
        "C431": "G5",
        "E657Q": "E7",
        "E328": "E8",
        "PN-ME432": "PN",
        "Z9": "unknown",
        "": "unknown",
    }.items(),
)
def test_a_model_name_gives_its_family(model, tag):
    assert family_of(model).tag == tag
