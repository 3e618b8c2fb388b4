"""With debug logging on, the log has the whole conversation, from the form on."""

import asyncio
import logging
import re

from hypothesis import given, strategies as st
import pytest

from custom_components.nec_display.protocol.frame import Frame, FrameDecoder
from custom_components.nec_display.protocol.link import Link

from .helpers.site import DOMAIN, LEARNING
from .simulator import faults

LOGGER = "custom_components.nec_display"


@pytest.fixture
def log(home, caplog):
    """Turn debug logging on, and return a function that gives the link's lines."""
    caplog.set_level(logging.DEBUG, LOGGER)
    return lambda: [
        each.getMessage() for each in caplog.records if each.name.endswith(".link")
    ]


def bytes_in(lines, word):
    found = (re.search(r"\[([0-9A-F ]+)\]$", each) for each in lines if word in each)
    return [bytes.fromhex(each[1]) for each in found]


async def test_a_frame_has_its_direction_its_meaning_and_its_bytes(site, log):
    await site.dim(80)
    assert log()[-2:] == [
        f"{site.port.url}: sent to ID 1: set 00-10 (backlight) to 80 'E00100050' "
        "[01 30 41 30 45 30 41 02 30 30 31 30 30 30 35 30 03 70 0D]",
        f"{site.port.url}: received from ID 1: 00-10 (backlight) is 80, maximum 100 "
        "'F0000100000640050' [01 30 30 41 46 31 32 02 30 30 30 30 31 30 30 30 30 30 "
        "36 34 30 30 35 30 03 03 0D]",
    ]


@pytest.mark.parametrize("model", ["P461", "M751"])
async def test_every_frame_is_logged_and_has_a_meaning(install, log, model):
    site = await install(model, wait=0)
    await asyncio.sleep(LEARNING)
    await site.act("get_schedule")
    await site.dim(80)
    await site.call("light", "turn_off")

    assert bytes_in(log(), ": sent to") == [each.raw for each in site.line.log]
    assert len(bytes_in(log(), ": received from")) == len(site.line.log)
    assert [each for each in log() if "not known" in each] == []
    for words in (f"model is {model}", "power state is ON", "is refused", "power off"):
        assert any(words in each for each in log())


async def test_the_form_is_logged_too(home, plug, log):
    port = await plug("M551")
    flows = home.config_entries.flow
    flow = await flows.async_init(DOMAIN, context={"source": "user"})
    await flows.async_configure(flow["flow_id"], {"next_step_id": "network"})
    typed = {"host": port.host, "port": port.port, "monitor_ids": "2"}
    await flows.async_configure(flow["flow_id"], typed)
    await asyncio.sleep(30)

    lines = [each.removeprefix(f"{port.url}: ") for each in log()]
    assert (lines[0], lines[-1]) == ("connected", "closed")
    assert "ID 2, power state: no reply" in lines


def noise(request, deliver):
    return [(-0.1, b"Login:\r\n\x1b\xff"), *deliver()]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (noise, r"10 bytes, no frame: 'Login:\r\n\x1b\xff' [4C 6F 67 69 6E 3A 0D 0A"),
        (faults.damage, "threw away 27 bytes, a damaged frame"),
        (faults.echo, "threw away an echo: set 00-10 (backlight) to 80"),
        (faults.cut, "threw away 13 bytes, no frame"),
        (faults.late(3), "ID 1, 00-10 (backlight) is 80, maximum 100: came late"),
        (faults.preceded_by(1, "BC399"), "ID 1, not known: fits no request"),
    ],
)
async def test_what_is_thrown_away_is_logged(site, log, fault, words):
    site.line.inject(fault, on="E0010")
    await site.dim(80)
    await asyncio.sleep(5)
    assert any(words in each for each in log())


async def test_a_key_in_the_address_is_not_logged(plug, log):
    port = await plug("M551")
    await port.unplug()
    link = Link(f"socket://me:secret@{port.host}:{port.port}?key=secret")
    link.start()
    await asyncio.sleep(10)
    await link.close()
    (line,) = log()
    assert line.startswith(f"{port.url}: cannot be opened")


async def test_nothing_is_logged_while_it_is_off(site, caplog):
    caplog.handler.setLevel(logging.DEBUG)
    await site.dim(80)
    assert [each for each in caplog.records if each.name.startswith(LOGGER)] == []


FRAME = Frame(0x30, 0x41, "B", b"000C").encode()


@given(st.lists(st.binary(max_size=9) | st.sampled_from([FRAME, FRAME[:9], FRAME[9:]])))
def test_the_decoder_reports_every_byte_once_and_in_order(chunks):
    pieces = []
    decoder = FrameDecoder(lambda raw, _: pieces.append(raw))
    for chunk in chunks:
        decoder.feed(chunk)
    decoder.reset()
    assert b"".join(pieces) == b"".join(chunks)
