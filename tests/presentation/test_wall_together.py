"""A wall and its members in one area, scene or group, from on and from standby."""

import asyncio

from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.helpers.site import BACKLIGHT, INPUT, POWER_OFF, POWER_ON, SAVE, VOLUME
from tests.helpers.walls import TILES, Wall, apart, put_in_an_area, settle
from tests.simulator.monitor import OFF, ON

from_on_and_standby = pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])


@pytest.fixture
async def wall(home, install):
    for domain in ("homeassistant", "scene"):
        assert await async_setup_component(home, domain, {})
    return await Wall.of(await apart(install, "M551", "M551"))


async def switch_to(wall, power):
    for monitor in wall.monitors:
        monitor.switch(power)
    await settle(*wall.members, wait=20)


async def call(wall, action, **data):
    await wall.hass.services.async_call(*action.split("."), data, True)
    await asyncio.sleep(60)


def all_of(wall, platform):
    return [each.entity_id(platform) for each in (wall, *wall.members)]


@from_on_and_standby
async def test_an_area_sends_each_member_its_brightness_once(wall, power):
    area = put_in_an_area(wall, *wall.members)
    await switch_to(wall, power)

    await call(wall, "light.turn_on", area_id=area, brightness_pct=80)

    assert wall.writes() == [[*[POWER_ON] * (power == OFF), "E00100050", SAVE]] * 2


async def test_a_step_through_the_wall_and_its_members_counts_once(wall):
    area = put_in_an_area(wall, *wall.members)
    await call(wall, "media_player.volume_up", area_id=area)
    await call(wall, "light.turn_on", area_id=area, brightness_step_pct=10)
    assert (wall.values(VOLUME), wall.values(BACKLIGHT)) == ([21, 21], [60, 60])


@from_on_and_standby
@pytest.mark.parametrize("domain", ["light", "homeassistant"])
async def test_a_toggle_through_the_wall_and_its_members_counts_once(
    wall, domain, power
):
    area = put_in_an_area(wall, *wall.members)
    await switch_to(wall, power)

    await call(wall, f"{domain}.toggle", area_id=area)

    assert wall.writes() == [[POWER_OFF if power == ON else POWER_ON]] * 2


@from_on_and_standby
@pytest.mark.parametrize("order", [1, -1], ids=["wall first", "member first"])
async def test_in_a_scene_a_members_own_value_wins(wall, order, power):
    await switch_to(wall, power)
    entities = [
        (wall.entity_id("light"), {"state": "on", "brightness": 204}),
        (wall.members[1].entity_id("light"), {"state": "on", "brightness": 51}),
    ]

    await call(wall, "scene.apply", entities=dict(entities[::order]))

    assert (wall.powers(), wall.saved(BACKLIGHT)) == ([ON, ON], [80, 20])


@from_on_and_standby
async def test_a_snapshot_of_the_wall_and_its_members_is_restored(wall, power):
    await wall.members[0].dim(20)
    await wall.members[1].call("media_player", "volume_set", volume_level=0.4)
    await wall.call("switch.tiles", "turn_on")
    entities = [
        *all_of(wall, "light"),
        *all_of(wall, "media_player"),
        wall.entity_id("switch.tiles"),
    ]
    await call(wall, "scene.create", scene_id="before", snapshot_entities=entities)
    await wall.dim(90)
    await wall.call("media_player", "volume_set", volume_level=0.9)
    await wall.call("switch.tiles", "turn_off")
    await wall.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(20)
    await switch_to(wall, power)

    await call(wall, "scene.turn_on", entity_id="scene.before")

    assert wall.powers() == [ON, ON]
    assert [wall.values(each) for each in (BACKLIGHT, VOLUME, INPUT, TILES)] == [
        [20, 50],
        [20, 40],
        [17, 17],
        [2, 2],
    ]


async def test_a_snapshot_keeps_the_member_that_was_off_off(wall):
    await wall.members[1].call("light", "turn_off")
    entities = all_of(wall, "light")
    await call(wall, "scene.create", scene_id="before", snapshot_entities=entities)
    await wall.dim(90)
    await asyncio.sleep(30)

    await call(wall, "scene.turn_on", entity_id="scene.before")

    assert (wall.powers(), wall.monitors[0][BACKLIGHT]) == ([ON, OFF], 50)


@from_on_and_standby
async def test_a_light_group_of_the_wall_and_a_member_sends_once(home, wall, power):
    options = {
        "group_type": "light",
        "name": "All",
        "entities": all_of(wall, "light")[:2],
        "hide_members": False,
    }
    group = MockConfigEntry(domain="group", title="All", options=options)
    group.add_to_hass(home)
    assert await home.config_entries.async_setup(group.entry_id)
    await switch_to(wall, power)

    await call(wall, "light.turn_on", entity_id="light.all", brightness_pct=80)
    assert home.states.get("light.all").attributes["brightness"] == 204
    await call(wall, "light.turn_off", entity_id="light.all")

    woken = [POWER_ON] * (power == OFF)
    assert wall.writes() == [[*woken, "E00100050", SAVE, POWER_OFF]] * 2
    assert home.states.get("light.all").state == "off"


async def test_an_area_keeps_the_stagger_of_the_wall_in_it(install):
    wall = await Wall.of(await apart(install, "M551", "M551"), stagger=5)
    area = put_in_an_area(wall, *wall.members)
    await switch_to(wall, OFF)

    await call(wall, "light.turn_on", area_id=area)

    first, second = (
        next(seen.time for seen in member.line.log if seen.text == POWER_ON)
        for member in wall.members
    )
    assert abs(second - first) > 4.3
