"""Sharing the link among many. Times are the controlled clock's, and count slots."""

import asyncio
from collections import defaultdict
from itertools import pairwise

import pytest

from tests.helpers.diagnostics import download
from tests.helpers.site import (
    BACKLIGHT,
    LEARNING,
    READ_POWER,
    SAVE,
    WALL,
    Site,
    fails_with,
    now,
)
from tests.simulator import Monitor

SLOT = 0.65
DAY = 24 * 3600


def chain(size):
    return [Monitor("M551", monitor_id) for monitor_id in range(1, size + 1)]


async def test_a_scene_of_nine_takes_nine_slots_with_follow_ups_after(install):
    site = await install(*chain(9))
    lights = [site.entity_id("light", each) for each in range(1, 10)]
    call = {"entity_id": lights, "brightness_pct": 80}

    await site.hass.services.async_call("light", "turn_on", call, True)
    assert site.line.requests() == ["E00100050"] * 9
    await asyncio.sleep(20)

    assert site.line.requests(SAVE) == [SAVE] * 9
    assert {each.saved.values[BACKLIGHT] for each in site.line.monitors} == {80}


async def test_default_entities_are_learned_before_the_long_tail(install):
    site = await install("M551", wait=25)
    early = dict(site.entities())
    await asyncio.sleep(LEARNING)

    late = [each for name, each in site.entities().items() if name not in early]
    assert late
    assert [each.entity_id for each in late if not each.disabled_by] == []


async def test_a_third_unplugged_does_not_hold_up_the_rest(install):
    site = await install(*chain(9))
    for monitor_id in (2, 5, 8):
        site.line[monitor_id].plugged_in = False

    for percent in range(1, 60):
        await asyncio.sleep(2.3)
        asked = now()
        await site.dim(percent, of=3)
        assert now() - asked < 1.2

    assert (site.state("light", 2), site.state("light", 3)) == ("unavailable", "on")
    site.line.log.clear()
    await asyncio.sleep(600)
    assert 8 <= len(site.line.requests(target=2)) <= 11


async def test_a_flood_of_actions_starves_no_poll_and_is_bounded(site):
    presses = [site.call("remote", "send_command", command="up") for _ in range(80)]
    results = await asyncio.gather(*presses, return_exceptions=True)

    refused = [each for each in results if each]
    assert len(site.monitor.keys) + len(refused) == 80
    assert site.line.requests(READ_POWER)
    with fails_with("overloaded"):
        raise refused[0]


@pytest.mark.timeout(600)
async def test_a_hundred_monitors_for_a_day(home, plug, monkeypatch):
    # Writing Home Assistant's registry after each new entity would slow the run a lot.
    monkeypatch.setattr("homeassistant.helpers.registry.SAVE_DELAY", DAY / 24)
    site = Site(home, await plug(*chain(100)))
    started = now()
    await site.set_up(options={"broadcast": True})
    assert now() - started < SLOT
    await asyncio.sleep(2)
    await site.dim(30, of=100)
    assert now() - started < 5

    waiting = []
    for _ in range(24):
        await asyncio.sleep(DAY / 24)
        waiting.append((await download(site))["link"]["waiting"])

    assert max(waiting) <= 300
    last_half = defaultdict(list)
    for seen in site.line.log:
        if seen.time > started + DAY / 2:
            last_half[seen.target, seen.text].append(seen.time)
    for monitor_id in range(1, 101):
        polls = last_half[monitor_id, READ_POWER]
        assert max(b - a for a, b in pairwise(polls)) <= 2.5 * SLOT * 100
        for text in (
            "C0010",
            "C0060",
            "C0062",
            "A07",
            "AB1",
            "C0279",
            "C0012",
            "C11FF",
        ):
            assert last_half[monitor_id, text], (monitor_id, text)

    site.line.log.clear()
    await site.dim(80, of=WALL)
    assert site.writes() == ["E00100050"]
    await asyncio.sleep(200)
    assert {each.saved.values[BACKLIGHT] for each in site.line.monitors} == {80}

    for monitor in site.line.monitors[:12]:
        monitor.refused.add(0x0062)
    with fails_with("unsupported", "Lobby display 10, +2"):
        await site.call("media_player", "volume_up", WALL)
