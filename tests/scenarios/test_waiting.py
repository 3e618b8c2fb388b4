"""Monitors that are starting, switching inputs, asleep or silent."""

import asyncio

import pytest

from tests.helpers.site import (
    BACKLIGHT,
    INPUT,
    POWER_ON,
    READ_POWER,
    VOLUME,
    WALL,
    fails_with,
    m551s,
    within,
)
from tests.simulator import faults
from tests.simulator.monitor import OFF, ON, POWER_SAVE

either_way = pytest.mark.parametrize(
    "broadcast", [True, False], ids=["broadcast", "one by one"]
)


@pytest.fixture
async def site(install):
    return await install(*m551s())


@pytest.fixture
async def standby(site):
    site.monitor.switch(OFF)
    await asyncio.sleep(30)
    site.line.log.clear()
    return site


async def set_volume(site, volume, of=None):
    await site.call("media_player", "volume_set", of, volume_level=volume / 100)


async def test_a_source_waits_for_a_monitor_that_the_remote_just_woke(standby):
    standby.monitor.deaf_for = standby.monitor.ready_after = 20
    await standby.next_request(READ_POWER)
    standby.monitor.switch(ON)
    await asyncio.sleep(2)

    await standby.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(30)

    assert standby.saved(INPUT) == [18]
    assert standby.attributes("media_player")["source"] == "HDMI 2"


@pytest.mark.parametrize("data", [{}, {"brightness_pct": 40}], ids=["plain", "dimmed"])
async def test_a_power_on_whose_reply_is_lost_is_no_error(standby, data):
    standby.monitor.deaf_for = standby.monitor.ready_after = 20
    standby.line.inject(faults.lose_reply, on=POWER_ON)
    shown = standby.watch("light")

    await standby.call("light", "turn_on", **data)
    await asyncio.sleep(40)

    assert (standby.monitor.power, shown) == (ON, ["on"])
    assert standby.saved(BACKLIGHT) == [data.get("brightness_pct", 50)]


async def test_a_source_whose_reply_is_lost_is_no_error(site):
    site.line.inject(faults.lose_reply, on="E0060")
    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(30)
    assert site.saved(INPUT) == [18]


@pytest.mark.parametrize(("source", "seconds"), [("HDMI 2", 4), ("HDMI 1", 2)])
async def test_the_volume_follows_a_source_as_soon_as_it_can(site, source, seconds):
    with within(seconds):
        await site.call("media_player", "select_source", source=source)
        await set_volume(site, 60)
    assert site.monitor[VOLUME] == 60


async def test_the_volume_follows_power_on_as_soon_as_it_can(standby):
    with within(8):
        await standby.call("media_player", "turn_on")
        await set_volume(standby, 60)
    assert standby.monitor[VOLUME] == 60


@pytest.mark.parametrize("model", ["X841UHD", "UN552S", "V484", "M751"])
async def test_families_that_ask_for_quiet_get_it(install, model):
    site = await install(model)
    site.monitor.deaf_for = site.monitor.ready_after = 1

    await site.call("media_player", "turn_off")
    await site.call("media_player", "turn_on")
    await site.call("media_player", "select_source", source="15")
    await set_volume(site, 60)

    assert (site.monitor[INPUT], site.monitor[VOLUME]) == (15, 60)
    assert site.line.disturbances == []


async def test_an_input_that_is_reported_late_is_sent_once_and_shown_throughout(site):
    site.monitor.input_lag = 8
    shown = site.watch("media_player", attribute="source")

    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(60)

    assert (shown, site.line.requests("E0060")) == (["HDMI 2"], ["E00600012"])
    assert site.saved(INPUT) == [18]


async def test_a_power_read_that_is_always_declined_does_not_keep_the_state(site):
    site.line.inject(faults.busy, times=100_000)
    await asyncio.sleep(600)
    assert site.state("light") == "off"


@either_way
@pytest.mark.parametrize("declines", [False, True], ids=["answers", "declines"])
async def test_a_walls_brightness_lets_a_member_sleep(install, broadcast, declines):
    site = await install(*m551s(3), broadcast=broadcast, wait=40)
    site.line[2].declines_in_power_save = declines
    site.line[2].lose_signal()
    await asyncio.sleep(30)

    with within(3):
        await site.dim(80, of=WALL)
    await asyncio.sleep(20)

    assert site.line.requests(POWER_ON) == []
    assert site.powers() == [ON, POWER_SAVE, ON]
    assert site.saved(BACKLIGHT)[::2] == [80, 80]


async def test_a_monitors_own_light_wakes_it_from_power_save(site):
    site.monitor.power = POWER_SAVE
    await asyncio.sleep(30)
    await site.dim(80)
    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, 80)


@either_way
async def test_a_brightness_that_every_member_refuses_raises(install, broadcast):
    site = await install(*m551s(3), broadcast=broadcast, wait=40)
    for monitor in site.line.monitors:
        monitor.refused.add(BACKLIGHT)

    with fails_with("unsupported"):
        await site.dim(80, of=WALL)

    assert site.attributes("light", WALL)["brightness"] in (128, None)


@either_way
async def test_a_brightness_that_no_member_receives_raises(install, broadcast):
    site = await install(*m551s(3), broadcast=broadcast, wait=40)
    for monitor in site.line.monitors:
        monitor.plugged_in = False

    with fails_with("no_reply"):
        await site.dim(80, of=WALL)


async def test_the_problem_sensor_names_a_member_that_did_not_take_a_frame(install):
    site = await install(*m551s(3), broadcast=True, wait=40)
    site.line[2].refused.add(BACKLIGHT)

    await site.dim(80, of=WALL)
    await asyncio.sleep(20)
    assert site.state("binary_sensor.problem", WALL) == "on"
    assert site.attributes("binary_sensor.problem", WALL)["monitor_ids"] == [2]

    site.line[2].refused.clear()
    await site.dim(70, of=WALL)
    await asyncio.sleep(20)
    assert site.saved(BACKLIGHT) == [70] * 3
    assert site.state("binary_sensor.problem", WALL) == "off"


@pytest.mark.parametrize("goes", ["off", "unplugged"])
async def test_a_member_that_was_off_or_unreachable_never_gets_the_older_value(
    install, goes
):
    site = await install(*m551s(3), broadcast=True, wait=40)
    if goes == "off":
        site.line[2].switch(OFF)
    else:
        site.line[2].plugged_in = False
    await set_volume(site, 90, WALL)
    await asyncio.sleep(60)
    await set_volume(site, 10, WALL)
    await asyncio.sleep(30)
    site.line.log.clear()

    site.line[2].plugged_in = True
    await site.call("media_player", "turn_on", WALL)
    await asyncio.sleep(90)

    assert site.powers() == [ON] * 3
    assert "E0062005A" not in site.writes()
    assert site.in_force(VOLUME) in ([10, 10, 10], [10, 30, 10])


async def test_a_value_that_a_member_missed_expires(install):
    site = await install(*m551s(3), broadcast=True, wait=40)
    site.line[2].switch(OFF)
    await set_volume(site, 90, WALL)
    await asyncio.sleep(1800)

    site.line[2].switch(ON)
    await asyncio.sleep(60)

    assert site.in_force(VOLUME) == [90, 30, 90]


async def test_when_one_member_goes_off_unasked_the_others_are_asked(install):
    site = await install(*m551s(9), wait=30)
    for monitor in site.line.monitors:
        monitor.power = OFF
    lights = range(1, 10)
    while all(site.state("light", each) == "on" for each in lights):  # noqa: ASYNC110
        await asyncio.sleep(0.1)

    await asyncio.sleep(9 * 0.62 * 1.2)

    assert [site.state("light", each) for each in lights] == ["off"] * 9
