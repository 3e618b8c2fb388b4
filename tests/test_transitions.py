"""Fades."""

import asyncio

import pytest

from .helpers.site import BACKLIGHT, POWER_OFF, SAVE, VOLUME, WALL, fails_with, now
from .simulator import Monitor, faults
from .simulator.monitor import OFF, ON


def steps(site):
    return [int(each[5:], 16) for each in site.line.requests("E0010")]


@pytest.mark.parametrize(("model", "fewest"), [("M551", 12), ("UN552S", 35)])
async def test_a_fade_moves_at_the_links_pace_and_lands_exactly(install, model, fewest):
    site = await install(model)
    started = now()

    await site.dim(90, transition=10)
    assert now() - started < 1
    await asyncio.sleep(20)

    assert steps(site) == sorted(steps(site))
    assert len(steps(site)) >= fewest
    landed = max(seen.time for seen in site.line.log if seen.text.startswith("E0010"))
    assert landed - started == pytest.approx(10, abs=1)
    assert (site.monitor.saved.values[BACKLIGHT], site.monitor.saves) == (90, 1)


async def test_a_slow_fade_sends_each_value_once(site):
    await site.dim(55, transition=600)
    await asyncio.sleep(610)
    assert steps(site) == [50, 51, 52, 53, 54, 55, 55]


@pytest.mark.parametrize("transition", [0, 2])
async def test_a_fade_yields_to_a_newer_brightness(site, transition):
    await site.dim(100, transition=30)
    await asyncio.sleep(5)
    await site.dim(10, transition=transition)
    await asyncio.sleep(40)
    assert max(steps(site)) < 62
    assert (site.monitor.saved.values[BACKLIGHT], site.monitor.saves) == (10, 1)


async def test_another_setting_passes_a_fade_without_ending_it(site):
    await site.dim(100, transition=30)
    await asyncio.sleep(5)
    started = now()
    await site.call("media_player", "volume_set", volume_level=0.7)
    assert now() - started < 0.9
    await asyncio.sleep(40)
    assert (site.monitor[VOLUME], site.monitor[BACKLIGHT]) == (70, 100)


async def test_fading_off_brings_the_old_backlight_back_at_power_on(site):
    await site.call("light", "turn_off", transition=5)
    await asyncio.sleep(30)
    assert steps(site)[-1] < 6
    assert (site.writes()[-1], site.state("light")) == (POWER_OFF, "off")
    await site.reload()
    await asyncio.sleep(5)

    site.monitor.switch(ON)
    await asyncio.sleep(60)

    assert site.monitor.saved.values[BACKLIGHT] == 50
    assert site.writes()[-2:] == ["E00100032", SAVE]


async def test_turning_on_ends_a_fade_to_off(site):
    await site.call("light", "turn_off", transition=10)
    await asyncio.sleep(5)
    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, 50)


async def test_a_fade_from_standby_waits_for_the_monitor(install):
    site = await install(Monitor("M551", power=OFF))
    await site.call("light", "turn_off", transition=5)
    await site.dim(80, transition=5)
    await asyncio.sleep(15)
    assert len(steps(site)) > 5
    assert site.monitor.saved.values[BACKLIGHT] == 80
    assert site.line.disturbances == []


async def test_a_fade_whose_landing_fails_is_saved_all_the_same(site):
    await site.dim(51, transition=4)
    await asyncio.sleep(3)
    site.line.inject(faults.lose_request, on="E0010", times=3)
    await asyncio.sleep(120)
    assert site.monitor.saved.values[BACKLIGHT] == 51


async def test_unloading_lands_a_fade(site):
    await site.dim(100, transition=600)
    await site.unload()
    assert site.monitor.saved.values[BACKLIGHT] == 100


async def test_a_fade_lands_although_the_line_fails_on_the_way(site):
    await site.dim(100, transition=10)
    site.line.inject(faults.lose_request, on="E0010", times=8)
    await asyncio.sleep(120)
    assert site.monitor.saved.values[BACKLIGHT] == 100


async def test_a_fade_that_fails_leaves_an_earlier_deferred_write_standing(install):
    site = await install(Monitor("M551", 1), Monitor("M551", 2), broadcast=True)
    site.monitor.plugged_in = False
    await site.dim(80, of=WALL)
    with fails_with("no_reply"):
        await site.dim(10, transition=4)
    site.monitor.plugged_in = True
    await asyncio.sleep(120)
    assert site.monitor.saved.values[BACKLIGHT] == 80


async def test_a_fade_that_cannot_begin_raises_and_is_forgotten(site):
    site.monitor.refused.add(BACKLIGHT)
    with fails_with("unsupported"):
        await site.dim(100, transition=10)
    site.monitor.refused.clear()
    await asyncio.sleep(120)
    assert site.monitor[BACKLIGHT] == 50
