"""A scene gives the same result however it is started, and ends with its own calls."""

import asyncio
import gc

from homeassistant.core import Context, State
from homeassistant.helpers import entity, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import (
    BACKLIGHT,
    COLOR_TEMPERATURE,
    CONTRAST,
    INPUT,
    PICTURE_MODE,
    VOLUME,
    WALL,
    m551s,
)
from tests.simulator.monitor import OFF, ON

RETAIL = 28
STARTS = [
    "call",
    "apply",
    "generic",
    "text",
    "all",
    "script",
    "trigger",
    "trigger apply",
]


@pytest.fixture
async def site(install):
    site = await install(*m551s(2))
    for domain in ("homeassistant", "scene"):
        assert await async_setup_component(site.hass, domain, {})
    await site.hass.async_block_till_done()
    return site


async def call(site, action, context=None, **data):
    await site.hass.services.async_call(*action.split("."), data, True, context)


async def start(site, how, entities, *later_steps):
    """Start a scene, followed by more steps if it is a script or an automation."""
    hass = site.hass
    first, *rest = entities.items()
    for name, part in (("all", entities), ("a", dict([first])), ("b", dict(rest))):
        await call(site, "scene.create", scene_id=name, entities=dict(part))
    await hass.async_block_till_done()
    action, data = "scene.turn_on", {"entity_id": "scene.all"}
    if how.endswith("apply"):
        action, data = "scene.apply", {"entities": entities}
    elif how == "generic":
        action = "homeassistant.turn_on"
    elif how == "all":
        data = {"entity_id": "all"}
    elif how == "text":
        data = {"entity_id": "scene.a, scene.b"}
    steps = [{"action": action, "data": data}, *later_steps]

    if how == "script":
        config = {"script": {"show": {"sequence": steps}}}
        assert await async_setup_component(hass, "script", config)
        await call(site, "script.show")
    elif how.startswith("trigger"):
        trigger = {"trigger": "state", "entity_id": "sensor.door"}
        config = {"automation": {"triggers": trigger, "actions": steps}}
        assert await async_setup_component(hass, "automation", config)
        hass.states.async_set("sensor.door", "open")
    else:
        await call(site, action, **data)
    await asyncio.sleep(60)


def lit(brightness):
    return {"state": "on", "brightness": brightness}


def wall_and_member(site):
    """The first member is right already, so core makes no call for it."""
    return {
        site.entity_id("light", WALL): lit(204),
        site.entity_id("light", 1): {"state": "on", **site.attributes("light", 1)},
    }


def mode_and_contrast(site):
    return {
        site.entity_id("select.picture_mode"): "retail",
        site.entity_id("number.contrast"): "50",
    }


@pytest.mark.parametrize("how", STARTS)
async def test_a_value_that_is_right_already_outlasts_the_mode(site, how):
    await start(site, how, mode_and_contrast(site))
    assert (site.monitor[PICTURE_MODE], site.monitor[CONTRAST]) == (RETAIL, 50)


@pytest.mark.parametrize("how", STARTS)
async def test_a_member_that_is_right_already_outlasts_its_wall(site, how):
    await start(site, how, wall_and_member(site))
    assert site.in_force(BACKLIGHT) == [50, 80]


@pytest.mark.parametrize("how", ["call", "trigger"])
async def test_a_walls_volume_and_its_members_sources_are_all_in_force(site, how):
    scene = {
        site.entity_id("media_player", WALL): {"state": "on", "volume_level": 0.6},
        site.entity_id("media_player", 1): {"state": "on", "source": "HDMI 2"},
        site.entity_id("media_player", 2): {"state": "on", "source": "HDMI 1"},
    }
    await start(site, how, scene)
    assert (site.in_force(VOLUME), site.in_force(INPUT)) == ([60, 60], [18, 17])


@pytest.mark.parametrize("wall_is_first", [True, False])
async def test_so_they_are_from_standby(site, wall_is_first):
    await site.call("media_player", "turn_off", of=WALL)
    await asyncio.sleep(60)
    scene = [
        (site.entity_id("media_player", WALL), {"state": "on", "volume_level": 0.6}),
        (site.entity_id("media_player", 1), {"state": "on", "source": "HDMI 2"}),
        (site.entity_id("media_player", 2), {"state": "on", "source": "HDMI 1"}),
    ]
    await start(site, "call", dict(scene if wall_is_first else scene[::-1]))
    assert (site.in_force(VOLUME), site.in_force(INPUT)) == ([60, 60], [18, 17])


@pytest.mark.parametrize("power", ["turn_on", "turn_off"])
async def test_a_member_that_is_to_be_off_is_off_on_a_lit_wall(site, power):
    await site.call("light", power, of=WALL)
    await asyncio.sleep(60)
    scene = {site.entity_id("light", WALL): lit(204), site.entity_id("light", 1): "off"}
    await start(site, "call", scene)
    assert (site.powers(), site.in_force(BACKLIGHT)[1]) == ([OFF, ON], 80)


async def test_a_walls_colour_and_a_members_brightness_are_both_in_force(site):
    scene = {
        site.entity_id("light", WALL): lit(204) | {"color_temp_kelvin": 4000},
        site.entity_id("light", 1): lit(51),
    }
    await start(site, "call", scene)
    assert site.in_force(BACKLIGHT) == [20, 80]
    assert site.in_force(COLOR_TEMPERATURE) == [14, 14]


async def test_a_light_with_no_brightness_leaves_the_backlight_to_the_mode(site):
    scene = {site.entity_id("select.picture_mode"): "retail"}
    await start(site, "call", scene | {site.entity_id("light"): "on"})
    assert site.monitor[BACKLIGHT] == 88


async def test_a_member_with_no_state_in_the_scene_follows_its_wall(site):
    scene = {
        site.entity_id("media_player", WALL): "off",
        site.entity_id("media_player", 1): "unavailable",
    }
    await start(site, "call", scene)
    assert site.powers() == [OFF, OFF]


@pytest.mark.parametrize("how", ["script", "trigger"])
@pytest.mark.parametrize("where", ["target", "data"])
@pytest.mark.parametrize("brightness", [204, 255])
async def test_a_later_step_is_not_part_of_the_scene(site, how, where, brightness):
    step = {"action": "light.turn_on", "data": {"brightness": brightness}}
    step.setdefault(where, {})["entity_id"] = site.entity_id("light", WALL)
    await start(site, how, wall_and_member(site), step)
    assert site.in_force(BACKLIGHT) == [round(brightness / 2.55)] * 2


@pytest.mark.parametrize("how", ["script", "trigger"])
async def test_nor_is_one_after_a_scene_that_had_nothing_to_do(site, how):
    mode = site.entity_id("select.picture_mode")
    scene = mode_and_contrast(site) | {mode: site.state("select.picture_mode")}
    data = {"entity_id": mode, "option": "retail"}
    await start(site, how, scene, {"action": "select.select_option", "data": data})
    assert site.monitor[CONTRAST] == 68


async def test_nor_are_the_next_calls_of_the_same_caller(site):
    wall, context = site.entity_id("light", WALL), Context()
    await call(site, "scene.apply", context, entities=wall_and_member(site))
    await call(site, "light.turn_on", context, entity_id=site.entity_id("light", 1))
    await call(site, "light.turn_on", context, entity_id=wall, brightness=204)
    assert site.in_force(BACKLIGHT) == [80, 80]


async def test_a_wall_in_a_group_is_part_of_the_scene(site):
    wall = site.entity_id("light", WALL)
    assert await async_setup_component(site.hass, "group", {"group": {"all": [wall]}})
    await start(site, "call", {"group.all": "off", site.entity_id("light", 1): "on"})
    assert site.powers() == [ON, OFF]


async def test_an_entity_that_is_renamed_stays_in_its_scene(site, monkeypatch):
    # Core renames every entity in place from 2027.11. Before 2026.11 it never does.
    monkeypatch.setattr(
        entity, "_entity_class_requires_readd", lambda _: False, raising=False
    )
    er.async_get(site.hass).async_update_entity(
        site.entity_id("number.contrast"), new_entity_id="number.renamed"
    )
    await site.hass.async_block_till_done()

    await start(site, "call", mode_and_contrast(site))

    assert site.monitor[CONTRAST] == 50


async def test_old_scenes_are_forgotten(site):
    for number in range(100):
        entities = {site.entity_id("number.contrast"): {"state": "50", "run": number}}
        await call(site, "scene.apply", entities=entities)
        await asyncio.sleep(10)
    gc.collect()
    kept = [s for s in gc.get_objects() if type(s) is State and "run" in s.attributes]
    assert len(kept) < 10


async def test_a_member_that_is_to_stay_on_does_not_fade_with_its_wall(site):
    scene = {
        site.entity_id("light", WALL): "off",
        site.entity_id("media_player", 1): "on",
    }
    assert await async_setup_component(site.hass, "scene", {})
    await site.hass.async_block_till_done()
    data = {"entities": scene, "transition": 5}

    await site.hass.services.async_call("scene", "apply", data, True)
    await asyncio.sleep(30)

    assert site.powers() == [ON, OFF]
    assert site.writes(1) == []
