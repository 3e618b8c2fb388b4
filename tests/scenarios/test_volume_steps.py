"""Volume up and down on a model that has no volume value."""

import asyncio
from dataclasses import replace

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
import pytest

from tests.helpers.site import VOLUME, WALL, fails_with
from tests.simulator import PROFILES, Monitor, faults
from tests.simulator.monitor import OFF

STEP = 0x10AD


def without_volume(monitor_id=1, lacks=()):
    profile = PROFILES["V484"]
    parameters = {
        opcode: limits
        for opcode, limits in profile.parameters.items()
        if opcode not in (VOLUME, *lacks)
    }
    return Monitor(replace(profile, parameters=parameters), monitor_id)


async def step(site, direction, of=None):
    await site.call("media_player", f"volume_{direction}", of)


async def test_each_step_is_one_set_with_no_get_and_no_save(install):
    site = await install(without_volume())
    features = site.attributes("media_player")["supported_features"]
    assert features & (Feature.VOLUME_STEP | Feature.VOLUME_SET) == Feature.VOLUME_STEP

    await asyncio.gather(*(step(site, each) for each in ("up", "up", "down")))
    await asyncio.sleep(60)

    assert site.monitor.volume_steps == [1, 1, -1]
    assert site.writes() == ["E10AD0001", "E10AD0001", "E10AD0002"]
    assert not site.line.requests("C10AD")


async def test_a_step_whose_reply_is_lost_is_not_repeated(install):
    site = await install(without_volume())
    site.line.inject(faults.lose_reply, on="E10AD")
    with fails_with("no_reply"):
        await step(site, "up")
    await asyncio.sleep(60)
    assert site.monitor.volume_steps == [1]


async def test_the_keys_stand_in_for_an_op_code_that_is_refused(install):
    site = await install(without_volume(lacks=[STEP]))
    await step(site, "down")
    await step(site, "up")
    assert site.monitor.volume_steps == [-1, 1]


async def test_a_monitor_that_is_off_or_takes_neither_gives_an_error(install):
    site = await install("M40")
    with fails_with("not_ready"):
        await step(site, "up")
    await site.call("media_player", "turn_off")
    await asyncio.sleep(30)
    site.line.log.clear()
    with fails_with("powered_off"):
        await step(site, "up")
    assert site.writes() == []


async def test_an_area_with_a_mixed_wall_moves_each_member_once(install):
    monitors = without_volume(1), Monitor("V484", 2), without_volume(3, [STEP])
    site = await install(*monitors)
    await site.put_in_area()
    await site.call_area("media_player.volume_up")
    await step(site, "up", WALL)
    assert [each.volume_steps for each in monitors] == [[1, 1], [], [1, 1]]
    assert monitors[1][VOLUME] == 22


@pytest.mark.parametrize("is_off", [False, True])
async def test_a_wall_passes_over_a_member_that_cannot_step(install, is_off):
    other = without_volume(2) if is_off else Monitor("M40", 2)
    site = await install(without_volume(1), other)
    if is_off:
        other.switch(OFF)
        await asyncio.sleep(30)
    await step(site, "up", WALL)
    assert (site.monitor.volume_steps, other.volume_steps) == ([1], [])
