"""Under SpectraView the light and the backlight number drive the luminance."""

import asyncio
from dataclasses import replace

from homeassistant.setup import async_setup_component
import pytest

from custom_components.nec_display.coordinator import HUB
from tests.helpers.site import BACKLIGHT, PICTURE_MODE, SAVE, WALL, fails_with, within
from tests.helpers.walls import Wall, apart
from tests.simulator import PROFILES, Monitor
from tests.simulator.monitor import OFF, ON

ENGINE, LUMINANCE = 0x1147, 0x02B3
SPECTRAVIEW_1 = 13
# No manual says whether the backlight is refused under the engine, or has no effect.
refusing_or_not = pytest.mark.parametrize("refuses", [True, False])


def m751(monitor_id=1, *, engine=2, refuses=True):
    profile = PROFILES["M751"]
    monitor = Monitor(
        profile if refuses else replace(profile, engine_locks=()), monitor_id
    )
    monitor[ENGINE] = monitor.saved.values[ENGINE] = engine
    return monitor


def percent(site, of=None):
    """Return the brightness, on which the light and the number have to agree."""
    shown = round(site.attributes("light", of)["brightness"] / 2.55)
    assert of == WALL or site.state("number.backlight", of) == str(shown)
    return shown


def written(site, opcode):
    return [int(each[5:], 16) for each in site.line.requests(f"E{opcode:04X}")]


@refusing_or_not
async def test_it_dims_shows_the_value_and_survives_a_mains_cut(install, refuses):
    site = await install(m751(refuses=refuses))
    assert percent(site) == 39

    for asked, luminance in ((20, 216), (90, 904)):
        await site.dim(asked)
        await asyncio.sleep(10)
        site.monitor.cut_mains()
        await asyncio.sleep(60)
        assert (site.monitor[LUMINANCE], percent(site)) == (luminance, asked)

    for asked, luminance in ((0, 20), (100, 1000)):
        await site.call("number.backlight", "set_value", value=asked)
        assert (site.monitor[LUMINANCE], percent(site)) == (luminance, asked)
    assert {each[:5] for each in site.writes()} == {"E02B3", SAVE}
    assert "backlight" not in site.attributes("sensor.detection")["missing"]


@refusing_or_not
async def test_a_dim_just_after_the_set_up_reaches_the_luminance(install, refuses):
    site = await install(m751(refuses=refuses), wait=0)
    await asyncio.sleep(0.3)
    await site.dim(20)
    await asyncio.sleep(10)
    assert (site.monitor[LUMINANCE], percent(site)) == (216, 20)


@refusing_or_not
@pytest.mark.parametrize("first", [1, 2])
async def test_it_follows_the_remote_and_never_switches_the_engine(
    install, refuses, first
):
    site = await install(m751(engine=first, refuses=refuses))
    shown = site.watch("number.backlight")
    for engine in (3 - first, first):
        site.monitor[ENGINE] = engine
        await asyncio.sleep(65)
        assert percent(site) == (39 if engine == 2 else 50)
    site.monitor[LUMINANCE if first == 2 else BACKLIGHT] = 1000 if first == 2 else 100
    await asyncio.sleep(35)
    assert percent(site) == 100
    assert "unavailable" not in shown
    assert site.entity_id("number.contrast")
    assert site.writes() == []


@refusing_or_not
@pytest.mark.parametrize(
    ("engine", "opcode", "value"), [(2, LUMINANCE, 216), (1, BACKLIGHT, 20)]
)
@pytest.mark.parametrize("transition", [0, 4])
async def test_a_dim_just_after_a_switch_is_not_lost(
    install, refuses, engine, opcode, value, transition
):
    site = await install(m751(engine=3 - engine, refuses=refuses))
    await site.next_request("C1147")
    site.monitor[ENGINE] = engine
    await site.dim(20, transition=transition)
    await asyncio.sleep(15)
    assert (site.saved(opcode), percent(site)) == ([value], 20)


async def test_update_entity_follows_a_switch(install):
    site = await install(m751(engine=1, refuses=False))
    assert await async_setup_component(site.hass, "homeassistant", {})
    await site.next_request("C1147")
    await asyncio.sleep(1)
    site.monitor[ENGINE] = 2
    light = {"entity_id": site.entity_id("light")}
    await site.hass.services.async_call("homeassistant", "update_entity", light, True)
    assert percent(site) == 39


async def test_a_refusal_that_the_engine_does_not_explain_still_fails(install):
    site = await install(m751(engine=1))
    site.monitor.locked.add(BACKLIGHT)
    with within(3), fails_with("unsupported"):
        await site.dim(20)
    assert site.writes() == ["E00100014"]


async def test_a_model_without_a_luminance_keeps_its_backlight(install):
    monitor = m751(refuses=False)
    parameters = dict(monitor.profile.parameters)
    del parameters[LUMINANCE]
    monitor.profile = replace(monitor.profile, parameters=parameters)
    site = await install(monitor)
    await site.dim(20)
    assert (monitor[BACKLIGHT], percent(site)) == (20, 20)


async def test_fades_and_a_blink_stay_in_range_and_put_the_luminance_back(install):
    site = await install(m751())
    await site.dim(90, transition=3)
    await asyncio.sleep(10)
    way = written(site, LUMINANCE)
    assert (way, way[-1], len(way) > 5) == (sorted(way), 904, True)

    await site.call("button.identify", "press")
    await asyncio.sleep(10)
    await site.call("light", "turn_off", transition=3)
    await asyncio.sleep(30)
    assert site.monitor.power == OFF
    assert min(written(site, LUMINANCE)) == 20 <= site.monitor[LUMINANCE] < 100

    await site.reload()
    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert (site.saved(LUMINANCE), percent(site)) == ([904], 90)


@pytest.mark.parametrize("has_own_number", [False, True])
async def test_a_scene_from_standby_brings_back_the_brightness(install, has_own_number):
    site = await install(m751())
    names = ["light", "number.backlight"]
    if has_own_number:
        names.append("number.spectraview_luminance")
        await site.enable(names[-1])
    await site.snapshot(*map(site.entity_id, names))
    await site.dim(90)
    await site.call("light", "turn_off")
    await asyncio.sleep(30)

    await site.restore()
    await asyncio.sleep(10)
    assert (site.monitor.power, percent(site)) == (ON, 39)
    assert site.monitor[LUMINANCE] == pytest.approx(400, abs=0 if has_own_number else 2)


async def test_the_brightness_that_is_shown_keeps_a_calibrated_luminance(install):
    site = await install(m751())
    await site.call("number.backlight", "set_value", value=39)
    await site.call("light", "turn_on", brightness=99)
    assert (site.monitor[LUMINANCE], site.writes()) == (400, [])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("apart", [0, 0.5])
async def test_a_scene_may_bring_the_picture_mode_that_is_the_engine(
    install, order, apart
):
    site = await install("X841UHD")
    for mode, opcode, value in (
        ("spectraview_1", LUMINANCE, 152),
        ("standard", BACKLIGHT, 80),
    ):
        brightness = 51 if opcode == LUMINANCE else 204
        states = [
            site.wanted("select.picture_mode", mode),
            site.wanted("light", "on", brightness=brightness),
        ]
        await site.restore_in_order(states[::order], apart)
        await asyncio.sleep(15)
        assert site.saved(opcode) == [value]
        assert site.attributes("light")["brightness"] == brightness


async def test_a_scene_keeps_its_brightness_when_only_the_mode_differs(install):
    site = await install("X841UHD")
    site.monitor[LUMINANCE] = 600
    assert await async_setup_component(site.hass, "scene", {})
    entities = {
        site.entity_id("select.picture_mode"): "spectraview_1",
        site.entity_id("light"): {"state": "on", "brightness": 128},
    }
    await site.hass.async_block_till_done()
    await site.hass.services.async_call("scene", "apply", {"entities": entities}, True)
    await asyncio.sleep(15)
    assert (site.monitor[LUMINANCE], percent(site)) == (320, 50)


async def test_a_picture_mode_from_the_remote_is_followed(install):
    site = await install("X841UHD")
    site.monitor[LUMINANCE], site.monitor[PICTURE_MODE] = 600, SPECTRAVIEW_1
    await asyncio.sleep(65)
    assert percent(site) == 100


@pytest.mark.parametrize("engines", [(2, 1, 2), (1, 2, 2), (2, 2, 2)])
async def test_a_wall_gives_each_member_its_own_setting(install, engines):
    monitors = [m751(each + 1, engine=engine) for each, engine in enumerate(engines)]
    site = await install(*monitors, wait=20, broadcast=True)
    await site.dim(90, WALL, transition=3)
    await asyncio.sleep(10)
    site.line.log.clear()
    await site.dim(20, WALL)
    await asyncio.sleep(15)

    assert site.saved(LUMINANCE) == [216 if each == 2 else 400 for each in engines]
    assert site.saved(BACKLIGHT) == [50 if each == 2 else 20 for each in engines]
    assert percent(site, WALL) == 20
    assert site.state("binary_sensor.problem", WALL) == "off"
    assert len(site.line.requests("E02B3", "E0010")) == (3 if 1 in engines else 1)


@pytest.mark.parametrize("since_the_start", [False, True])
async def test_a_member_that_was_not_loaded_gets_the_luminance(
    home, install, since_the_start
):
    wall = await Wall.of(await apart(install, m751(), m751()))
    absent = wall.members[1]
    await absent.unload()
    if since_the_start:
        # Nothing is known of it then, not even that its engine is on.
        home.data[HUB].inactive.clear()
    await wall.dim(20)
    assert await home.config_entries.async_setup(absent.entry.entry_id)
    await asyncio.sleep(15)
    assert wall.values(LUMINANCE) == [216, 216]


async def test_a_copy_has_the_luminance_only_under_the_engine(install):
    site = await install(m751())
    copy = await site.act("get_settings")
    await site.dim(90)
    await site.act("apply_settings", settings=copy)
    assert site.monitor[LUMINANCE] == copy["spectraview_luminance"] == 400

    site.monitor[ENGINE] = 1
    await asyncio.sleep(65)
    assert "spectraview_luminance" not in await site.act("get_settings")
