"""The main job: backlight and power through the light."""

import asyncio

import pytest

from .helpers.site import BACKLIGHT, POWER_OFF, POWER_ON, SAVE
from .simulator import Monitor, faults
from .simulator.monitor import OFF, ON

GET = bytes.fromhex("01 30 41 30 43 30 36 02 30 30 31 30 03 04 0D")
SET_80 = bytes.fromhex("01 30 41 30 45 30 41 02 30 30 31 30 30 30 35 30 03 70 0D")
STORE = bytes.fromhex("01 30 41 30 41 30 34 02 30 43 03 76 0D")


@pytest.mark.parametrize("over", ["pty", "tcp"])
@pytest.mark.parametrize("model", ["M40", "P461", "P462", "UN552S", "M551", "M751"])
async def test_a_change_is_get_set_get_save(install, model, over):
    site = await install(model, over=over, wait=0)
    await asyncio.sleep(2)

    await site.call("number.backlight", "set_value", value=80)
    assert site.state("number.backlight") == "80"
    await asyncio.sleep(5)

    frames = [seen.raw for seen in site.line.log if seen.text[1:5] in ("0010", "0C")]
    assert frames == [GET, SET_80, GET, STORE]
    site.monitor.cut_mains()
    assert site.monitor[BACKLIGHT] == 80


@pytest.mark.parametrize("over", ["pty", "tcp"])
async def test_each_monitor_of_a_chain_gets_only_its_own_change(install, over):
    site = await install(Monitor("P461", 13), Monitor("UN552S", 100), over=over)

    await site.dim(80, of=13)
    await site.dim(30, of=100)
    await asyncio.sleep(6)

    assert site.writes(13) == ["E00100050", SAVE]
    assert site.writes(100) == ["E0010001E", SAVE]


async def test_every_backlight_value_reads_back_as_itself(site):
    for value in range(101):
        await site.call("number.backlight", "set_value", value=value)
        brightness = site.attributes("light")["brightness"]
        assert site.state("light") == "on"
        await site.call("light", "turn_on", brightness=brightness)
        assert site.monitor[BACKLIGHT] == value


async def test_every_percentage_sends_itself(site):
    for percent in range(1, 101):
        await site.dim(percent)
        assert site.monitor[BACKLIGHT] == percent


async def test_the_scale_follows_the_monitors_maximum(install):
    site = await install("M40")
    await site.dim(80)
    assert site.monitor[BACKLIGHT] == 204
    assert site.attributes("number.backlight")["max"] == 255


@pytest.mark.parametrize("was_seen_on", [True, False])
async def test_turning_on_at_40_percent_outlasts_25_s_of_silence(install, was_seen_on):
    monitor = Monitor("M551", power=ON if was_seen_on else OFF)
    monitor.deaf_for = 25
    site = await install(monitor)
    monitor.switch(OFF)
    await asyncio.sleep(20)
    states = site.watch("light")

    await site.dim(40)
    await asyncio.sleep(90)

    assert states == ["on"]
    assert site.attributes("light")["brightness"] == 102
    assert monitor.saved.values[BACKLIGHT] == 40
    assert site.writes() == [POWER_ON, "E00100028", SAVE]
    assert site.line.disturbances == []


@pytest.mark.parametrize("model", ["M40", "P461", "P462"])
async def test_dimming_wakes_a_monitor_that_the_remote_just_switched_off(
    install, model
):
    site = await install(model)
    site.monitor.power = OFF

    await site.dim(40)

    assert site.monitor.power == ON
    assert site.attributes("light")["brightness"] == 102


async def test_turning_on_what_is_on_costs_no_settling(site):
    await site.call("light", "turn_on")
    await site.dim(10)
    assert site.writes() == ["E0010000A"]


async def test_turning_on_is_not_fooled_by_an_old_state(site):
    site.monitor.power = OFF
    await site.call("light", "turn_on")
    assert site.monitor.power == ON


async def test_off_then_on_ends_on(site):
    await asyncio.gather(site.call("light", "turn_off"), site.call("light", "turn_on"))
    await site.call("light", "turn_off")
    await site.dim(70)
    assert site.writes()[-3:] == [POWER_OFF, POWER_ON, "E00100046"]
    assert site.line.disturbances == []


async def test_a_slider_merges_and_the_last_value_wins(site):
    shown = site.watch("number.backlight")
    calls = []
    for percent in range(61, 81):
        calls.append(asyncio.create_task(site.dim(percent)))
        await asyncio.sleep(0.1)
    await asyncio.gather(*calls)
    await asyncio.sleep(5)

    *sets, save = site.writes()
    assert len(sets) <= 6
    assert (sets[-1], save) == ("E00100050", SAVE)
    assert shown == sorted(shown)


async def test_a_poll_under_way_never_puts_the_old_value_back(site):
    site.line.inject(faults.late(3), on="C0010")
    await site.next_request("C0010")
    shown = site.watch("number.backlight")

    await site.dim(80)
    await asyncio.sleep(40)

    assert shown == ["80"]


async def test_the_confirming_get_decides(site):
    site.monitor.replies["E00100050"] = "F0000100000640050"
    shown = site.watch("number.backlight")

    await site.dim(80)
    await asyncio.sleep(60)

    assert shown == ["80", "50"]
    assert site.line.requests("E0010") == ["E00100050"]


async def test_colour_temperature_is_in_kelvin(site):
    light = site.attributes("light")
    assert light["color_temp_kelvin"] == 6500
    assert (light["min_color_temp_kelvin"], light["max_color_temp_kelvin"]) == (
        2600,
        10000,
    )

    await site.call("light", "turn_on", color_temp_kelvin=4020, brightness_pct=30)
    assert site.writes() == ["E0010001E", "E0054000E"]
    assert site.state("number.color_temperature") == "4000"

    await site.call("light", "turn_on", color_temp_kelvin=1500)
    assert site.monitor[0x0054] == 0


async def test_colour_temperature_brings_back_the_preset_it_needs(site):
    await site.enable("number.red_gain")
    await site.call("number.red_gain", "set_value", value=200)
    await asyncio.sleep(3)

    await site.call("number.color_temperature", "set_value", value=5000)

    assert (site.monitor[0x0014], site.monitor[0x0054]) == (9, 24)


async def test_a_monitor_without_colour_temperature_is_a_plain_dimmer(install):
    monitor = Monitor("M551")
    monitor.refused.add(0x0054)
    site = await install(monitor)
    assert site.attributes("light")["supported_color_modes"] == ["brightness"]
    assert site.entity_id("number.color_temperature") is None
