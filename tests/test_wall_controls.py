"""A wall has the settings that its members share, and keeps their calibration."""

import asyncio

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import async_update_entity
import pytest

from .helpers.alerts import restart
from .helpers.site import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    CONTRAST,
    PICTURE_MODE,
    WALL,
    fails_with,
)
from .helpers.walls import Wall, apart, chain, panel, remove, settle
from .simulator.monitor import OFF, ON

SCREEN_MUTE, BEZEL, SHARPNESS = 0x10B6, 0x02D5, 0x008C
NATIVE, TEMPERATURE, CUSTOM = 2, 9, 11
K4600, K6500 = 20, 39


def white(preset=TEMPERATURE, temperature=K6500, model="M551"):
    monitor = panel(model)
    monitor[COLOR_TEMPERATURE] = temperature
    if COLOR_PRESET in monitor.current.values:
        monitor[COLOR_PRESET] = preset
    monitor.save()
    return monitor


def settings_of(site, of):
    entities = er.async_entries_for_device(
        er.async_get(site.hass), site.device(of).id, True
    )
    return {
        (each.domain, each.translation_key, each.entity_category, each.disabled_by)
        for each in entities
        if each.domain in ("number", "select", "switch")
    }


async def test_a_chains_wall_has_a_monitors_settings_and_uses_one_frame(install):
    site = await install(*chain(3), broadcast=True)
    (extra,) = settings_of(site, WALL) ^ settings_of(site, 1)
    assert extra[:2] == ("switch", "bezel_compensation")

    for name, action, opcode, value, state in (
        ("select.picture_mode", "select_option", PICTURE_MODE, 28, "retail"),
        ("number.contrast", "set_value", CONTRAST, 70, "70"),
        ("switch.screen_mute", "turn_on", SCREEN_MUTE, 1, "on"),
        ("switch.bezel_compensation", "toggle", BEZEL, 2, "on"),
    ):
        data = {"select_option": {"option": state}, "set_value": {"value": value}}
        await site.call(name, action, WALL, **data.get(action, {}))
        assert site.state(name, WALL) == state
        await asyncio.sleep(60)
        sets = [s.target for s in site.line.log if s.text.startswith(f"E{opcode:04X}")]
        assert (sets, site.saved(opcode)) == (["*"], [value] * 3)


async def test_unlike_models_share_only_some_and_each_gets_its_own_steps(install):
    wall = await Wall.of(await apart(install, "M551", "P461"))
    own = [{each[:2] for each in settings_of(m, None)} for m in wall.members]
    extra = {("switch", "tiles"), ("switch", "bezel_compensation")}
    assert {each[:2] for each in settings_of(wall, WALL)} == own[0] & own[1] | extra

    assert wall.attributes("number.sharpness")["max"] == 10
    await wall.call("number.sharpness", "set_value", value=8)
    assert (wall.values(SHARPNESS), wall.state("number.sharpness")) == ([8, 66], "8")

    assert wall.attributes("select.picture_mode")["options"] == ["high_bright"]
    with pytest.raises(ServiceValidationError, match="high_bright"):
        await wall.call("select.picture_mode", "select_option", option="retail")
    assert [each.line.requests("E021A") for each in wall.members] == [[], []]


async def test_members_that_differ_show_no_value(pair):
    pair.monitors[0].current.values |= {CONTRAST: 20, PICTURE_MODE: 28, SCREEN_MUTE: 1}
    names = ("number.contrast", "select.picture_mode", "switch.screen_mute")
    for name in names:
        await async_update_entity(pair.hass, pair.entity_id(name))
    assert [pair.state(each) for each in names] == ["unknown"] * 3

    await pair.call("number.contrast", "set_value", value=50)
    assert (pair.state("number.contrast"), pair.values(CONTRAST)) == ("50", [50, 50])


@pytest.mark.parametrize("trouble", ["off", "unplugged", "unloaded"])
async def test_a_member_that_is_away_catches_up(pair, trouble):
    member = pair.members[1]
    member.monitor.power = OFF if trouble == "off" else ON
    member.monitor.plugged_in = trouble != "unplugged"
    if trouble == "unloaded":
        await member.unload()
    await asyncio.sleep(60)

    await pair.call("select.aspect", "select_option", option="zoom")
    await pair.call("number.contrast", "set_value", value=70)
    await asyncio.sleep(5)
    assert (pair.state("number.contrast"), pair.values(CONTRAST)) == ("70", [70, 50])

    member.monitor.power, member.monitor.plugged_in = ON, True
    await member.reload()
    await asyncio.sleep(60)
    assert (pair.saved(CONTRAST), pair.saved(0x0270)) == ([70, 70], [4, 4])


async def test_a_member_that_refuses_is_named(pair):
    pair.monitors[1].locked.add(CONTRAST)
    with fails_with("unsupported", "Lobby display B refused", "rest of the wall"):
        await pair.call("number.contrast", "set_value", value=70)
    assert pair.values(CONTRAST) == [70, 50]


async def test_its_settings_come_back_after_a_restart_without_one_member(pair):
    await pair.members[1].disable()
    await restart(pair, pair.members[0])
    await pair.call("number.contrast", "set_value", value=70)
    await pair.call("select.aspect", "select_option", option="zoom")
    assert (pair.values(CONTRAST), pair.state("select.aspect")) == ([70, 50], "zoom")


async def test_a_scene_keeps_the_walls_values_over_its_picture_mode(pair):
    names = ("light", "number.contrast", "select.picture_mode")
    await pair.snapshot(*map(pair.entity_id, names))
    await pair.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(30)
    await pair.dim(50)
    await pair.call("number.contrast", "set_value", value=50)
    await asyncio.sleep(10)

    await pair.restore()
    await asyncio.sleep(30)
    assert [pair.saved(each) for each in (PICTURE_MODE, BACKLIGHT, CONTRAST)] == [
        [31, 31],
        [50, 50],
        [50, 50],
    ]


async def test_the_light_lists_its_panels(install):
    first, second = await apart(install, "M551", "M551")
    wall = await Wall.of([second, first], wait=5)
    lights = [each.entity_id("light") for each in wall.members]
    assert wall.attributes("light")["group_entities"] == lights

    await remove(second)
    assert wall.attributes("light")["group_entities"] == lights[1:]


@pytest.mark.parametrize("from_standby", [False, True])
@pytest.mark.parametrize(
    "odd_one",
    [{"temperature": K4600}, {"preset": NATIVE}, {"preset": CUSTOM}],
    ids=["4600 K", "native", "custom"],
)
async def test_a_scene_restores_the_brightness_and_no_white(
    install, odd_one, from_standby
):
    wall = await Wall.of(await apart(install, white(), white(**odd_one)), wait=60)
    whites = wall.values(COLOR_PRESET), wall.values(COLOR_TEMPERATURE)
    shown = wall.attributes("light")
    assert (shown["brightness"], shown["color_temp_kelvin"]) == (128, None)

    await wall.snapshot(wall.entity_id("light"))
    await wall.dim(90)
    if from_standby:
        await wall.call("light", "turn_off")
    await asyncio.sleep(30)
    await wall.restore()
    await asyncio.sleep(30)

    assert wall.saved(BACKLIGHT) == [50, 50]
    assert (wall.values(COLOR_PRESET), wall.values(COLOR_TEMPERATURE)) == whites


async def test_a_scene_leaves_each_panel_the_white_that_its_mode_brings(install):
    wall = await Wall.of(await apart(install, white(), white(NATIVE)), wait=60)
    names = ("light", "select.picture_mode", "number.color_temperature")
    await wall.snapshot(*map(wall.entity_id, names))
    await wall.call("select.picture_mode", "select_option", option="retail")
    wall.monitors[1][COLOR_TEMPERATURE] = K4600
    await settle(*wall.members, wait=30)

    restoring = asyncio.create_task(wall.restore())
    await wall.members[0].next_request("E021A")
    wall.monitors[0][COLOR_PRESET] = CUSTOM
    await restoring
    await asyncio.sleep(30)
    assert wall.values(COLOR_PRESET) == [CUSTOM, NATIVE]


async def test_the_white_of_a_panel_that_is_off_counts_too(install):
    monitors = white(model="P462"), white(temperature=K4600, model="P462")
    wall = await Wall.of(await apart(install, *monitors), wait=60)
    monitors[1].switch(OFF)
    await settle(wait=15)
    await wall.snapshot(wall.entity_id("light"))
    await wall.dim(90)

    await wall.restore()
    await asyncio.sleep(30)
    assert (wall.values(BACKLIGHT), wall.values(COLOR_TEMPERATURE)) == (
        [50, 50],
        [K6500, K4600],
    )


async def test_asking_for_a_white_still_gives_it_to_all(install):
    wall = await Wall.of(await apart(install, white(CUSTOM), white()), wait=60)
    assert wall.attributes("light")["effect"] == "individual"
    await wall.call("light", "turn_on", effect="individual")
    assert wall.writes() == [[], []]

    await wall.call("light", "turn_on", color_temp_kelvin=4600)
    shown = wall.attributes("light")
    assert (shown["color_temp_kelvin"], shown["effect"]) == (4600, "off")
    assert wall.values(COLOR_PRESET) == [TEMPERATURE] * 2
