"""An outage is logged once, and is over only when a monitor has answered."""

import asyncio
import logging

import pytest

from custom_components.nec_display.control.outages import OutageLog


@pytest.fixture
async def pair(mount):
    return await mount("M551", "M551", periodic=False)


@pytest.fixture
def lines(pair, caplog):
    """Return a function that shows monitors to a new log, and returns its lines."""
    caplog.set_level(logging.INFO)
    log = OutageLog(pair.chain.line, "the link")

    def lines(*monitor_ids):
        caplog.clear()
        for each in monitor_ids:
            log.note(pair.chain.monitors[each])
        return [record.getMessage().split(" (")[0] for record in caplog.records]

    return lines


async def lose_first(rack):
    rack.panels[0].plugged_in = False
    await rack.member(1).refresh([])
    await asyncio.sleep(40)


async def test_a_monitor_that_only_declines_is_not_back(pair, lines):
    await lose_first(pair)
    await pair.member(2).refresh([])
    assert lines(1, 1) == ["Monitor 1 on the link does not answer"]
    pair.panels[0].plugged_in, pair.panels[0].replies["A01D6"] = True, "BBE"
    await asyncio.sleep(10)
    assert (pair.monitors[0].is_unreachable, lines(1)) == (False, [])


async def test_a_monitor_not_yet_unreachable_does_not_end_a_silence(pair, lines):
    pair.panels[1].plugged_in = False
    await lose_first(pair)
    await pair.member(2).refresh([])
    assert not pair.monitors[1].is_unreachable
    assert lines(1, 2) == ["Nothing answers on the link; trying on"]


async def test_a_disabled_monitor_does_not_vouch_for_a_link_that_is_down(pair, lines):
    pair.monitors[1].is_disabled = True
    await pair.port.unplug()
    await asyncio.sleep(20)
    assert lines(1, 2) == ["Cannot open the link"]
