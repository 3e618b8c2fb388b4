"""Scenes: what is asked together ends in force together, in whatever order it came."""

import asyncio
from copy import deepcopy
from itertools import permutations

import pytest

from tests.helpers.site import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    CONTRAST,
    INPUT,
    MUTE,
    PICTURE_MODE,
    POWER_OFF,
    SAVE,
    VOLUME,
    WALL,
    fails_with,
    m551s,
    within,
)
from tests.simulator import Monitor
from tests.simulator.monitor import OFF, ON

RETAIL = 28
NATIVE, TEMPERATURE, CUSTOM = 2, 9, 11
# The entities whose states a scene can put back.
RESTORABLE = ("light", "media_player", "remote", "number", "select", "switch")


@pytest.fixture
async def site(install):
    return await install(*m551s())


def saved(site, *opcodes):
    values = [site.monitor[opcode] for opcode in opcodes]
    assert [site.monitor.saved.values[opcode] for opcode in opcodes] == values
    return values


async def start_from(site, power):
    """Bring back the factory's values as the menu would, and let that be noticed."""
    monitor = site.monitor
    monitor.switch(ON)
    monitor.current.values = monitor.factory_values()
    monitor.save()
    await asyncio.sleep(30)
    await site.reload()
    await asyncio.sleep(40)
    assert site.state("number.contrast") == "50"
    if power == OFF:
        monitor.switch(OFF)
        await asyncio.sleep(15)
    site.line.log.clear()


async def snapshot_device(site):
    await site.snapshot(
        *(
            entity_id
            for entity_id, entity in site.entities().items()
            if entity.domain in RESTORABLE and not entity.disabled
        )
    )


@pytest.mark.parametrize("apart", [0, 0.4])
@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_mode_does_not_wipe_out_the_values_beside_it(site, power, apart):
    scene = [
        site.wanted("light", "on", brightness=77),
        site.wanted("number.contrast", 33),
        site.wanted("select.picture_mode", "retail"),
    ]
    for order in permutations(scene):
        await start_from(site, power)

        await site.restore_in_order(order, apart)
        await asyncio.sleep(20)

        about = [each.domain for each in order]
        assert site.monitor.power == ON, about
        assert saved(site, BACKLIGHT, CONTRAST, PICTURE_MODE) == [30, 33, RETAIL], about
        assert [
            site.state(each) for each in ("number.backlight", "number.contrast")
        ] == [
            "30",
            "33",
        ], about


@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
@pytest.mark.parametrize("model", ["M551", "UN552S"])
async def test_a_scene_with_a_source_comes_out_in_every_order(install, model, power):
    site = await install(model)
    player = {"source": "HDMI 2", "volume_level": 0.6, "is_volume_muted": True}
    scene = [
        site.wanted("media_player", "on", **player),
        site.wanted("number.backlight", 30),
        site.wanted("select.picture_mode", "high_bright"),
    ]
    for order in permutations(scene):
        await start_from(site, power)

        await site.restore_in_order(order, apart=0.2)
        await asyncio.sleep(30)

        values = saved(site, INPUT, VOLUME, MUTE, BACKLIGHT, PICTURE_MODE)
        assert values == [18, 60, 1, 30, 3], [each.domain for each in order]
    assert site.line.disturbances == []


@pytest.mark.parametrize("apart", [0, 0.2])
async def test_power_off_waits_for_the_settings_beside_it(site, apart):
    scene = [
        site.wanted("light", "off"),
        site.wanted("number.contrast", 33),
        site.wanted("select.picture_mode", "retail"),
    ]
    for order in permutations(scene):
        await start_from(site, ON)

        await site.restore_in_order(order, apart)
        await asyncio.sleep(20)

        about = [each.domain for each in order]
        assert site.monitor.power == OFF, about
        assert saved(site, CONTRAST, PICTURE_MODE) == [33, RETAIL], about
        assert site.writes()[-2:] == [SAVE, POWER_OFF], about


async def test_a_mode_that_comes_later_brings_its_own_values(site):
    await site.call("number.contrast", "set_value", value=33)
    await asyncio.sleep(2.5)

    await site.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(30)

    assert saved(site, BACKLIGHT, CONTRAST) == [88, 68]
    assert site.state("number.contrast") == "68"


async def test_a_value_that_is_in_force_still_outlasts_the_mode_beside_it(site):
    await asyncio.gather(
        site.call("number.contrast", "set_value", value=50),
        site.call("select.picture_mode", "select_option", option="retail"),
    )
    await asyncio.sleep(20)
    assert saved(site, CONTRAST, PICTURE_MODE) == [50, RETAIL]


async def test_a_mode_does_not_wipe_out_what_the_scene_passes_over(site):
    await snapshot_device(site)
    await site.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(5)
    await site.call("number.contrast", "set_value", value=50)
    await site.dim(50)
    await asyncio.sleep(10)

    await site.restore()
    await asyncio.sleep(20)

    assert saved(site, BACKLIGHT, CONTRAST, PICTURE_MODE) == [50, 50, 31]


async def test_a_modes_own_values_show_while_other_monitors_are_learning(install):
    monitors = [Monitor("M551", 1), Monitor("P461", 2), Monitor("UN552S", 3)]
    site = await install(*monitors, wait=30)
    assert site.state("number.contrast") == "50"

    await site.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(90)

    assert site.state("number.backlight") == "88"
    assert site.state("number.contrast") == "68"


async def test_a_value_set_just_before_a_restart_shows_after_it(site):
    await site.call("number.contrast", "set_value", value=33)
    await site.reload()
    shown = [site.state("number.contrast")]
    await asyncio.sleep(2)
    assert "50" not in (*shown, site.state("number.contrast"))


async def test_a_setting_alone_does_not_wake_a_monitor(site):
    await site.call("light", "turn_off")
    await asyncio.sleep(30)

    await site.call("number.contrast", "set_value", value=50)
    with within(3), fails_with("powered_off"):
        await site.call("number.contrast", "set_value", value=33)
    assert site.state("number.contrast") == "50"

    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert site.line.requests("E0012") == []


@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_snapshot_of_the_whole_device_comes_back(site, power):
    await site.enable()
    before = deepcopy(site.monitor.current)
    await snapshot_device(site)
    await site.call("select.picture_mode", "select_option", option="retail")
    await site.call("media_player", "select_source", source="HDMI 2")
    await site.call("media_player", "volume_set", volume_level=0.7)
    await site.call("light", "turn_on", color_temp_kelvin=4000)
    await site.call("switch.screen_mute", "turn_on")
    await asyncio.sleep(60)
    if power == OFF:
        await site.call("light", "turn_off")
        await asyncio.sleep(30)

    await site.restore()
    await asyncio.sleep(60)

    for settings in (before, site.monitor.saved):
        # Reading the sensors and fans moves these.
        settings.values |= {0x0278: 1, 0x027A: 1}
    assert (site.monitor.power, site.monitor.saved) == (ON, before)


async def test_a_snapshot_of_a_device_that_is_off_comes_back(site):
    await site.call("light", "turn_off")
    await asyncio.sleep(30)
    await snapshot_device(site)
    await site.restore()
    await site.dim(80)
    await site.call("number.contrast", "set_value", value=33)
    await asyncio.sleep(30)

    await site.restore()
    await asyncio.sleep(30)

    assert site.monitor.power == OFF
    assert saved(site, BACKLIGHT, CONTRAST) == [50, 50]


async def test_a_scene_that_is_in_force_costs_no_save_and_no_settling(install):
    site = await install("UN552S")
    await snapshot_device(site)

    with within(3):
        await site.restore()
        await site.call("light", "turn_on", brightness_pct=50, color_temp_kelvin=6500)
    await asyncio.sleep(30)

    assert site.monitor.saves == 0
    assert site.line.requests("E0060", "E1106", "E0014", "AC203") == []


async def test_a_value_that_only_seems_in_force_is_sent(site):
    site.monitor[CONTRAST], site.monitor[INPUT] = 70, 18

    await site.call("number.contrast", "set_value", value=50)
    await site.call("media_player", "select_source", source="HDMI 1")
    await asyncio.sleep(20)

    assert saved(site, CONTRAST, INPUT) == [50, 17]


@pytest.mark.parametrize("preset", [CUSTOM, NATIVE])
async def test_a_snapshot_keeps_a_calibrated_white(install, preset):
    (monitor,) = m551s()
    monitor[COLOR_PRESET] = preset
    site = await install(monitor)
    await site.snapshot(site.entity_id("light"))
    await site.dim(10)
    await asyncio.sleep(10)

    await site.restore()
    await asyncio.sleep(10)

    assert site.writes() == ["E0010000A", SAVE, "E00100032", SAVE]
    assert saved(site, BACKLIGHT, COLOR_PRESET) == [50, preset]


@pytest.mark.parametrize("preset", [CUSTOM, NATIVE])
@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_snapshot_brings_back_a_colour_preset(install, preset, power):
    (monitor,) = m551s()
    monitor[COLOR_PRESET] = preset
    site = await install(monitor)
    light = site.attributes("light")
    assert light["effect"] in light["effect_list"]
    assert light["color_temp_kelvin"] is None
    await site.snapshot(site.entity_id("light"))

    await site.call("light", "turn_on", color_temp_kelvin=4000)
    assert site.attributes("light")["color_temp_kelvin"] == 4000
    await asyncio.sleep(10)
    assert monitor[COLOR_PRESET] == TEMPERATURE
    monitor.switch(power)
    await asyncio.sleep(15)
    await site.restore()
    await asyncio.sleep(20)

    assert saved(site, COLOR_PRESET) == [preset]
    assert site.attributes("light") == light


async def test_a_snapshot_brings_back_a_colour_temperature(site):
    await site.enable("select.color_preset")
    await site.snapshot(site.entity_id("light"))
    await site.call("select.color_preset", "select_option", option="custom")
    await asyncio.sleep(10)

    await site.restore()
    await asyncio.sleep(10)

    assert saved(site, COLOR_PRESET, COLOR_TEMPERATURE) == [TEMPERATURE, 39]


async def test_a_snapshot_brings_back_a_mode_that_has_no_name(install):
    (monitor,) = m551s()
    monitor[PICTURE_MODE] = 19
    site = await install(monitor)
    await site.snapshot(site.entity_id("select.picture_mode"))
    await site.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(10)

    await site.restore()

    assert monitor[PICTURE_MODE] == 19


async def test_a_snapshot_brings_back_a_source_that_is_not_listed(install):
    (monitor,) = m551s()
    monitor.input_names.pop(15)
    site = await install(monitor)
    monitor[INPUT] = 15
    await asyncio.sleep(40)
    await site.snapshot(site.entity_id("media_player"))
    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(20)

    await site.restore()

    assert monitor[INPUT] == 15


async def test_a_snapshot_brings_back_a_backlight_of_0(site):
    await site.call("number.backlight", "set_value", value=0)
    await site.snapshot(site.entity_id("light"))
    await site.dim(80)

    await site.restore()

    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, 0)


async def test_a_scene_of_every_member_is_one_frame(install):
    site = await install(*m551s(9), broadcast=True, wait=15)
    await site.snapshot(*(site.entity_id("light", each + 1) for each in range(9)))
    await site.dim(80, of=WALL)
    await asyncio.sleep(30)
    site.line.log.clear()

    await site.restore()
    await asyncio.sleep(40)

    assert site.line.requests("E0010") == site.line.requests("E0010", target="*")
    assert site.line.requests("E0010") == ["E00100032"]
    assert site.saved(BACKLIGHT) == [50] * 9


@pytest.mark.parametrize("wall_first", [True, False])
async def test_a_members_own_state_wins_over_the_walls(install, wall_first):
    site = await install(*m551s(3), broadcast=True, wait=40)
    for member, percent in enumerate((20, 50, 90), 1):
        await site.dim(percent, of=member)
    lights = [site.entity_id("light", each) for each in (1, 2, 3)]
    lights.insert(0 if wall_first else 3, site.entity_id("light", WALL))
    await site.snapshot(*lights)
    await site.dim(10, of=WALL)
    await asyncio.sleep(10)

    await site.restore()
    await asyncio.sleep(20)

    assert site.saved(BACKLIGHT) == [20, 50, 90]


@pytest.mark.parametrize("refused", [COLOR_TEMPERATURE, COLOR_PRESET])
@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_colour_that_is_refused_does_not_cost_the_rest(install, refused, power):
    (monitor,) = m551s()
    monitor[COLOR_PRESET] = CUSTOM
    site = await install(monitor)
    monitor.refused.add(refused)
    monitor.switch(power)
    await asyncio.sleep(15)

    await site.dim(80, color_temp_kelvin=4000)
    await asyncio.sleep(20)

    assert (monitor.power, site.saved(BACKLIGHT)) == (ON, [80])


async def test_a_member_without_colour_temperature_takes_the_brightness(install):
    monitors = [Monitor("M551", 1), Monitor("M551", 2)]
    monitors[1].refused.add(COLOR_TEMPERATURE)
    site = await install(*monitors)

    await site.dim(80, of=WALL, color_temp_kelvin=4000)
    await asyncio.sleep(20)

    assert site.saved(BACKLIGHT) == [80, 80]
    assert site.saved(COLOR_TEMPERATURE) == [14, 39]


async def test_a_fade_that_is_refused_does_not_cost_the_power_off(site):
    site.monitor.refused.add(BACKLIGHT)

    await site.call("light", "turn_off", transition=5)
    await asyncio.sleep(15)

    assert (site.monitor.power, site.state("light")) == (OFF, "off")
