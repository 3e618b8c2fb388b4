"""Sensors, and the buttons that go with them."""

import asyncio
from datetime import timedelta

from homeassistant.util import dt as dt_util
import pytest

from .simulator import Monitor, faults
from .simulator.monitor import OFF


async def test_temperatures_are_signed_half_degrees(install):
    monitor = Monitor("P461")
    monitor.temperatures = [-2.5, 0, 41.5]
    site = await install(monitor)
    await site.enable("sensor.temperature_2", "sensor.temperature_3")
    assert [site.state(f"sensor.temperature_{n}") for n in (1, 2, 3)] == [
        "-2.5",
        "0.0",
        "41.5",
    ]
    assert site.attributes("sensor.temperature_1")["unit_of_measurement"] == "°C"


async def test_there_are_as_many_sensors_and_fans_as_the_monitor_has(install):
    two, three = await install("M551"), await install("M751")
    await three.enable("sensor.fan_1", "sensor.fan_3")
    assert (
        two.entity_id("sensor.temperature_3") is two.entity_id("sensor.fan_3") is None
    )
    assert (three.state("sensor.fan_1"), three.state("sensor.fan_3")) == (
        "running",
        "stopped",
    )
    assert not three.line.requests("E027A0004", "E027A0005")


async def test_nothing_comes_between_selecting_and_reading_a_sensor(site):
    shown = site.watch("sensor.temperature_1")
    await site.next_request("E0278")
    await site.act("set_parameter", opcode="02-78", value=2)
    await asyncio.sleep(10)

    assert site.line.requests("E0278", "C0279")[-3:] == [
        "E02780001",
        "C0279",
        "E02780002",
    ]
    assert (shown, site.monitor.saves) == ([], 0)


async def test_a_stale_echo_does_not_pass_for_a_selection(site):
    site.monitor[0x0278] = 2
    site.monitor.replies["E02780001"] = "F0002780000020002"
    shown = site.watch("sensor.temperature_1")
    await asyncio.sleep(600)
    assert shown == ["unavailable"]


@pytest.mark.parametrize("model", ["M551", "UN552S"])
async def test_hours_in_either_form(install, model):
    site = await install(model)
    await site.enable("sensor.total_hours")
    assert site.state("sensor.power_on_hours") == "1234.5"
    assert site.state("sensor.total_hours") == "2500.0"


async def test_hours_do_not_fall_when_the_low_word_rolls_over(site):
    def roll_over(request, deliver):
        site.monitor[0x11FE], site.monitor[0x11FF] = 2, 0
        return deliver()

    site.line.inject(roll_over, on="C11FF")
    shown = site.watch("sensor.power_on_hours")
    await asyncio.sleep(3600)
    assert shown == ["2184.53"]


@pytest.mark.parametrize(
    ("codes", "words", "problem"),
    [
        ([], "OK", "off"),
        ([0xB0, 0xD0], "No signal (B0), Log memory low (D0)", "off"),
        ([0x80, 0xA1], "Fan 1 (80), Overheated and dimmed (A1)", "on"),
        ([0x11], "Unknown fault (11)", "on"),
    ],
)
async def test_self_diagnosis_in_words(site, codes, words, problem):
    site.monitor.faults = codes
    await asyncio.sleep(125)
    assert (site.state("sensor.diagnosis"), site.state("binary_sensor.problem")) == (
        words,
        problem,
    )
    assert bool(site.attributes("binary_sensor.problem")["faults"]) is (problem == "on")


async def test_a_flood_of_codes_still_fits_a_state(site):
    site.monitor.faults = list(range(1, 100))
    await asyncio.sleep(125)
    assert len(site.state("sensor.diagnosis")) == 255


async def test_the_signal_and_its_frequencies(site):
    await site.enable("sensor.horizontal_frequency", "sensor.vertical_frequency")
    signal = site.attributes("binary_sensor.signal")
    assert (signal["horizontal_khz"], signal["vertical_hz"]) == (67.5, 60)
    assert site.state("sensor.horizontal_frequency") == "67.5"

    site.monitor.has_signal = False
    await asyncio.sleep(125)

    assert (
        site.state("binary_sensor.signal"),
        site.state("binary_sensor.problem"),
    ) == ("off", "off")
    assert site.state("sensor.vertical_frequency") == "0"


async def test_a_frequency_that_wavers_changes_no_state(site):
    await site.enable("sensor.vertical_frequency")
    vertical = site.watch("sensor.vertical_frequency")
    signal = site.watch("binary_sensor.signal", attribute="horizontal_khz")

    for kilohertz, hertz in ((6751, 6001), (6749, 5999), (6750, 5994), (6743, 5994)):
        site.monitor.replies["A07"] = f"B4E03{kilohertz:04X}{hertz:04X}"
        await asyncio.sleep(65)

    assert (vertical, signal) == (["59.94"], [67.5, 67.43])


async def test_the_long_tail(install):
    site = await install("UN552S")
    site.monitor[0x114C] = 2
    await site.enable()
    await asyncio.sleep(60)
    expected = {
        "sensor.illuminance": "320",
        "sensor.carbon_savings": "12.25",
        "sensor.carbon_usage": "80.5",
        "sensor.ip_address": "192.0.2.10",
        "sensor.power_mode": "on",
        "binary_sensor.presence": "on",
    }
    assert {name: site.state(name) for name in expected} == expected

    site.monitor.switch(OFF)
    await asyncio.sleep(30)
    expected |= {
        "sensor.illuminance": "unknown",
        "sensor.temperature_1": "unknown",
        "sensor.power_mode": "off",
        "binary_sensor.presence": "unknown",
        "binary_sensor.signal": "off",
    }
    assert {name: site.state(name) for name in expected} == expected


async def test_the_clock_is_set_in_home_assistants_time_zone(site):
    await site.hass.config.async_set_time_zone("Asia/Kathmandu")
    await site.enable("sensor.clock")
    assert site.state("sensor.clock") == "2025-12-31T18:14:00+00:00"

    await site.call("button.set_clock", "press")
    await asyncio.sleep(3)

    shown = dt_util.parse_datetime(site.state("sensor.clock"))
    assert timedelta(0) <= dt_util.now() - shown < timedelta(minutes=2)
    assert int(site.monitor.clock[6:8]) == dt_util.as_local(shown).isoweekday() % 7
    assert site.monitor.clock.endswith("01")


async def test_a_clock_that_was_never_set_is_unknown(site):
    site.monitor.clock = "00" * 7
    await site.enable("sensor.clock")
    assert site.state("sensor.clock") == "unknown"


async def test_one_failing_reading_affects_only_its_own_entities(site):
    site.line.inject(faults.lose_request, on="A07", times=99)
    await asyncio.sleep(120)
    unavailable = {
        s.entity_id for s in site.hass.states.async_all() if s.state == "unavailable"
    }
    assert unavailable == {site.entity_id("binary_sensor.signal")}

    site.line.mend()
    await asyncio.sleep(70)
    assert site.state("binary_sensor.signal") == "on"
