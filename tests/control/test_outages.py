"""One line in the log for each going and coming."""

import asyncio
import logging

import pytest

from custom_components.nec_display.control.outages import OutageLog


@pytest.fixture
async def watched(mount, caplog):
    """Two monitors, and a function that returns the lines of the next two minutes."""
    caplog.set_level(logging.INFO)
    rack = await mount("M551", "M551", foreign=["OTHER"])
    log = OutageLog(rack.chain.line, "the link")
    rack.on_changes = lambda monitor, _: log.note(monitor)

    async def lines():
        caplog.clear()
        await asyncio.sleep(120)
        return [
            r.getMessage().split(" (")[0] for r in caplog.records if "nec" in r.name
        ]

    assert await lines() == []
    return rack, lines


async def test_one_monitor_is_named(watched):
    rack, lines = watched
    for _ in range(2):
        rack.panels[1].plugged_in = False
        assert await lines() == ["Monitor 2 on the link does not answer"]
        rack.panels[1].plugged_in = True
        assert await lines() == ["Monitor 2 on the link is back"]


async def test_silence_of_all_is_blamed_on_the_link(watched):
    rack, lines = watched
    for panel in rack.panels:
        panel.plugged_in = False
    assert await lines() == ["Nothing answers on the link; trying on"]
    for panel in rack.panels:
        panel.plugged_in = True
    assert await lines() == ["the link answers again"]


async def test_a_link_that_cannot_be_opened_is_named(watched):
    rack, lines = watched
    await rack.port.unplug()
    assert await lines() == ["Cannot open the link"]
    await rack.port.plug()
    assert await lines() == ["the link answers again"]


async def test_a_foreign_monitor_is_no_outage(watched):
    rack, lines = watched
    rack.panels[0].serial = rack.panels[1].serial = "OTHER"
    await rack.port.unplug()
    await rack.port.plug()
    assert await lines() == []
    assert rack.monitors[0].foreign_serial


@pytest.mark.parametrize(
    ("silence", "line"),
    [(14.9, "Monitor 1"), (15.1, "Nothing")],
)
async def test_the_link_is_blamed_after_fifteen_seconds_without_a_reply(
    mount, caplog, silence, line
):
    caplog.set_level(logging.INFO)
    rack = await mount("M551", "M551", periodic=False)
    rack.panels[0].plugged_in = False
    await rack.member(1).refresh([])
    await asyncio.sleep(40)
    await rack.member(2).refresh([])
    await asyncio.sleep(silence)
    OutageLog(rack.chain.line, "the link").note(rack.monitors[0])
    assert caplog.records[-1].getMessage().startswith(line)
