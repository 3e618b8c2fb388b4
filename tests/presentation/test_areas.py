"""Areas and light groups, which reach one monitor through several entities at once."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.helpers.site import (
    BACKLIGHT,
    INPUT,
    MUTE,
    POWER_OFF,
    POWER_ON,
    VOLUME,
    WALL,
    m551s,
)
from tests.simulator.monitor import OFF, ON


@pytest.fixture
async def room(install):
    site = await install(*m551s())
    await site.put_in_area()
    return site


@pytest.fixture(params=[True, False], ids=["broadcast", "one by one"])
async def hall(install, request):
    """An area that holds a wall and its three members."""
    site = await install(*m551s(3), broadcast=request.param, wait=40)
    await site.put_in_area()
    return site


def sets(site, start):
    return [(s.target, s.text) for s in site.line.log if s.text.startswith(start)]


def once_for_each(site, text):
    targets = ["*"] if site.entry.options["broadcast"] else [1, 2, 3]
    return [(target, text) for target in targets]


async def light_group(site, *members):
    """Return a function that calls an action of a group of these lights."""
    options = {
        "group_type": "light",
        "name": "Screens",
        "entities": [site.entity_id("light", each) for each in members],
        "hide_members": False,
    }
    entry = MockConfigEntry(domain="group", title="Screens", options=options)
    entry.add_to_hass(site.hass)
    assert await site.hass.config_entries.async_setup(entry.entry_id)
    await site.hass.async_block_till_done()

    async def call(action, **data):
        data["entity_id"] = "light.screens"
        await site.hass.services.async_call("light", action, data, True)

    return call


async def test_an_area_switches_the_power_and_nothing_else(room):
    await room.call_area("homeassistant.turn_on")
    await asyncio.sleep(10)
    assert room.writes() == []

    for _ in range(2):
        await room.call_area("homeassistant.turn_off")
        await asyncio.sleep(20)
        assert (room.monitor.power, room.state("light")) == (OFF, "off")

    await room.call_area("homeassistant.turn_on")
    await asyncio.sleep(30)
    assert room.monitor.power == ON
    assert set(room.writes()) == {POWER_OFF, POWER_ON}
    assert room.writes().count(POWER_ON) == 1
    assert room.state("switch.screen_mute") == "off"


@pytest.mark.parametrize("pause", [0, 30])
async def test_an_area_toggles_once_each_way(room, pause):
    seen = [room.watch(name) for name in ("light", "media_player", "remote")]
    for power in (OFF, ON, OFF, ON):
        await room.call_area("homeassistant.toggle")
        await asyncio.sleep(pause)
        assert room.monitor.power == power
    await asyncio.sleep(30)

    assert room.writes() == [POWER_OFF, POWER_ON] * 2
    assert seen == [["off", "on"] * 2] * 3


@pytest.mark.parametrize("action", ["homeassistant.toggle", "light.toggle"])
async def test_a_wall_and_its_members_toggle_once(hall, action):
    for power, frame in ((OFF, POWER_OFF), (ON, POWER_ON)):
        await hall.call_area(action)
        await asyncio.sleep(30)
        assert hall.powers() == [power] * 3
        assert sorted(sets(hall, frame)) == once_for_each(hall, frame)


async def test_a_members_own_toggle_wins_over_the_walls(hall):
    await hall.call("light", "turn_off", 2)
    await asyncio.sleep(20)

    await hall.call_area("homeassistant.toggle")
    await asyncio.sleep(30)

    assert hall.powers() == [OFF, ON, OFF]


async def test_a_volume_step_counts_once_in_each_call(hall):
    await hall.call_area("media_player.volume_up")
    await asyncio.sleep(10)
    assert hall.saved(VOLUME) == [31] * 3

    await asyncio.gather(
        *(hall.call_area("media_player.volume_down") for _ in range(3))
    )
    await asyncio.sleep(10)
    assert hall.saved(VOLUME) == [28] * 3


async def test_a_members_own_brightness_step_wins_over_the_walls(hall):
    await hall.dim(20, of=1)
    await hall.dim(80, of=3)

    await hall.call_area("light.turn_on", brightness_step_pct=10)
    await asyncio.sleep(15)

    assert hall.saved(BACKLIGHT) == [30, 60, 90]


@pytest.mark.parametrize(
    ("action", "data", "opcode", "value"),
    [
        ("light.turn_on", {"brightness_pct": 80}, BACKLIGHT, 80),
        ("media_player.volume_set", {"volume_level": 0.6}, VOLUME, 60),
        ("media_player.volume_mute", {"is_volume_muted": True}, MUTE, 1),
        ("media_player.select_source", {"source": "HDMI 2"}, INPUT, 18),
    ],
    ids=["brightness", "volume", "mute", "source"],
)
async def test_a_value_for_an_area_is_sent_once(hall, action, data, opcode, value):
    await hall.call_area(action, **data)
    await asyncio.sleep(30)

    frame = f"E{opcode:04X}{value:04X}"
    assert sorted(sets(hall, frame[:5])) == once_for_each(hall, frame)
    assert hall.saved(opcode) == [value] * 3
    assert [each.saves for each in hall.line.monitors] == [1] * 3


async def test_an_area_comes_on_at_a_brightness(hall):
    await hall.call_area("light.turn_off")
    await asyncio.sleep(20)

    await hall.call_area("light.turn_on", brightness_pct=80)
    await asyncio.sleep(20)

    assert sorted(sets(hall, POWER_ON)) == once_for_each(hall, POWER_ON)
    assert (hall.powers(), hall.saved(BACKLIGHT)) == ([ON] * 3, [80] * 3)


async def test_a_light_group_of_every_member_is_like_the_wall(hall):
    group = await light_group(hall, 1, 2, 3)

    await group("turn_on", brightness_pct=80)
    await asyncio.sleep(10)
    assert sorted(sets(hall, "E0010")) == once_for_each(hall, "E00100050")

    await group("toggle")
    await asyncio.sleep(20)
    assert (hall.powers(), hall.state("light", WALL)) == ([OFF] * 3, "off")

    await group("turn_on", brightness_pct=20)
    await asyncio.sleep(20)
    assert (hall.powers(), hall.saved(BACKLIGHT)) == ([ON] * 3, [20] * 3)


async def test_a_light_group_of_some_members_spares_the_rest(hall):
    group = await light_group(hall, 1, 3)

    await group("turn_on", brightness_pct=80)
    await group("turn_off")
    await asyncio.sleep(20)

    assert hall.writes("*") == []
    assert (hall.powers(), hall.saved(BACKLIGHT)) == ([OFF, ON, OFF], [80, 50, 80])
