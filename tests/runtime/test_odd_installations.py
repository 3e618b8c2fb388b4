"""Monitors with unusual settings and neighbours.

The numbers are those of our protocol reference, as in
tests/scenarios/test_field_behaviour.py.
"""

import asyncio
from dataclasses import replace

from homeassistant.components.light import ColorMode, LightEntity, LightEntityFeature
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    MockPlatform,
    mock_platform,
)

from tests.helpers.site import BACKLIGHT, POWER_OFF, POWER_ON, SAVE, VOLUME, WALL, m551s
from tests.simulator import PROFILES, Monitor
from tests.simulator.monitor import OFF, ON

POWER_ON_DELAY, WATCHDOG = 0x02D8, 0x119E


class Strip(LightEntity):
    """A light of another brand."""

    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_features = LightEntityFeature.EFFECT
    _attr_effect_list = ("Solid", "Rainbow")
    _attr_effect, _attr_is_on, _attr_brightness = "Solid", True, 128
    _attr_should_poll = False

    def __init__(self, name):
        self._attr_name = name
        self._attr_supported_color_modes = {ColorMode.BRIGHTNESS}

    async def async_turn_on(self, **_):
        self._attr_is_on = True
        self.async_write_ha_state()

    async def async_turn_off(self, **_):
        self._attr_is_on = False
        self.async_write_ha_state()


async def test_f29_a_watchdog_is_fed_every_time_and_never_saved(install):
    v484 = PROFILES["V484"]
    parameters = v484.parameters | {WATCHDOG: (2, 1)}
    site = await install(Monitor(replace(v484, parameters=parameters)))

    for _ in range(6):
        await site.act("set_parameter", opcode="11-9E", value=1)
        await asyncio.sleep(15)

    assert site.writes() == ["E119E0001"] * 6


@pytest.mark.parametrize("opcode", ["00-12", "11-9D"], ids=["known", "unknown"])
async def test_f29_a_raw_value_that_is_repeated_is_saved_once(install, opcode):
    v484 = PROFILES["V484"]
    parameters = v484.parameters | {0x119D: (30, 3)}
    site = await install(Monitor(replace(v484, parameters=parameters)))

    for _ in range(240):
        await site.act("set_parameter", opcode=opcode, value=20)
        await asyncio.sleep(15)

    assert len(site.line.requests(f"E{opcode.replace('-', '')}0014")) == 240
    assert site.line.requests(SAVE) == [SAVE]


async def test_f30_turning_on_waits_for_the_power_on_delay(install):
    monitor = Monitor("M551")
    monitor[POWER_ON_DELAY] = monitor.saved.values[POWER_ON_DELAY] = 50
    site = await install(monitor)
    await site.call("light", "turn_off")
    await asyncio.sleep(90)
    shown = site.watch("light")

    await site.dim(40)
    await asyncio.sleep(120)

    assert (monitor.power, site.saved(BACKLIGHT), shown) == (ON, [40], ["on"])
    assert site.line.requests(POWER_ON) == [POWER_ON]


async def test_f31_a_volume_that_was_locked_at_first_is_found_later(install):
    (monitor,) = m551s()
    monitor.refused.add(VOLUME)
    site = await install(monitor, wait=300)

    monitor.refused.clear()
    for action in ("turn_off", "turn_on"):
        await site.call("media_player", action)
        await asyncio.sleep(60)
    await site.call("media_player", "volume_set", volume_level=0.6)

    assert monitor[VOLUME] == 60


async def test_f33_another_lights_effect_does_not_spoil_a_groups_scene(home, install):
    async def add_strips(hass, config, add_entities, discovery_info=None):
        add_entities([Strip("Left"), Strip("Right")])

    mock_platform(home, "strips.light", MockPlatform(async_setup_platform=add_strips))
    assert await async_setup_component(home, "light", {"light": {"platform": "strips"}})
    site = await install(*m551s())
    lights = ["light.left", "light.right", site.entity_id("light")]
    options = {"group_type": "light", "name": "Room", "hide_members": False}
    group = MockConfigEntry(
        domain="group", title="Room", options=options | {"entities": lights}
    )
    group.add_to_hass(home)
    assert await home.config_entries.async_setup(group.entry_id)
    await site.snapshot("light.room")
    assert home.states.get("light.room").attributes["effect"] == "Solid"
    room = {"entity_id": "light.room"}
    await home.services.async_call("light", "turn_off", room, True)
    await asyncio.sleep(60)

    await site.restore()
    await asyncio.sleep(30)

    assert [home.states.get(each).state for each in lights] == ["on"] * 3
    assert site.monitor.power == ON


async def test_f36_a_disabled_device_is_left_alone_and_is_no_problem(install):
    site = await install(*m551s(3))
    site.line[3].plugged_in = False
    await site.disable_device(3)
    site.line.log.clear()

    await site.dim(80, WALL)
    await asyncio.sleep(600)

    assert site.line.requests(target=3) == []
    assert site.in_force(BACKLIGHT) == [80, 80, 50]
    assert site.state("binary_sensor.problem", WALL) == "off"


@pytest.mark.parametrize("by", ["an action", "the remote"])
@pytest.mark.parametrize("after", [60, 600])
async def test_f38_a_monitor_that_declines_all_in_standby_shows_as_off(
    install, after, by
):
    profile = replace(PROFILES["M551"], in_standby="null", standby_requests=())
    site = await install(Monitor(profile))
    site.monitor.reports_standby = False
    if by == "an action":
        await site.call("media_player", "turn_off")
    else:
        site.monitor.switch(OFF)
    await asyncio.sleep(after)
    assert site.state("media_player") == "off"

    await site.call("media_player", "toggle")
    await asyncio.sleep(60)

    assert (site.monitor.power, site.state("media_player")) == (ON, "on")


async def test_f39_the_first_panel_of_a_chain_goes_off_last_and_on_first(install):
    site = await install(*m551s(9), wait=30)
    site.line[1].cuts_chain_after = 2

    def order_of(command):
        return [seen.target for seen in site.line.log if seen.text == command]

    await site.call("light", "turn_off", WALL)
    await asyncio.sleep(120)
    assert site.powers() == [OFF] * 9
    assert order_of(POWER_OFF) == [9, 8, 7, 6, 5, 4, 3, 2, 1]

    await site.call("light", "turn_on", WALL)
    await asyncio.sleep(120)
    assert site.powers() == [ON] * 9
    assert order_of(POWER_ON)[0] == 1
