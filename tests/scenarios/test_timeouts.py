"""How long a call waits: for a reply, for a connection, and in all."""

import asyncio
from dataclasses import replace
from math import inf

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import BACKLIGHT, CONTRAST, INPUT, VOLUME, m551s, within
from tests.simulator import Monitor, faults
from tests.simulator.monitor import OFF, ON
from tests.simulator.profiles import M551

SET_TO_80, HDMI_2, UP = "E00100050", 18, 0x15
# A minute and two slots, and a moment for the timer.
DEADLINE = 62


@pytest.mark.parametrize(
    ("fault", "sets"), [(faults.lose_request, 2), (faults.lose_reply, 1)]
)
async def test_a_read_shows_soon_whether_a_set_has_arrived(site, fault, sets):
    site.line.inject(fault, on=SET_TO_80)

    with within(4):
        await site.dim(80)
    await asyncio.sleep(30)

    assert site.line.requests("E0010") == [SET_TO_80] * sets
    assert site.saved(BACKLIGHT) == [80]


@pytest.mark.parametrize("late_by", [1.5, 3, 6])
async def test_a_late_reply_costs_no_second_set(site, late_by):
    site.line.inject(faults.late(late_by), on=SET_TO_80)

    await site.dim(80)
    await asyncio.sleep(30)

    assert site.line.requests("E0010") == [SET_TO_80]
    assert site.saved(BACKLIGHT) == [80]


async def test_a_slow_monitor_is_not_flooded(install):
    site = await install("M551", reply_time=4, wait=900)

    await site.dim(80)
    await asyncio.sleep(60)

    assert site.line.requests("E0010") == [SET_TO_80]
    assert len(site.line.log) <= 20


async def test_a_source_is_given_the_whole_time_to_reply(site):
    site.line.inject(faults.late(5), on="E0060")

    await site.call("media_player", "select_source", source="HDMI 2")

    assert site.line.requests("E0060", "C0060")[-1] == "E00600012"
    assert (site.writes(), site.monitor[INPUT]) == (["E00600012"], HDMI_2)


async def test_a_key_is_given_the_whole_time_to_reply(site):
    site.line.inject(faults.late(5), on="AC210")
    await site.call("remote", "send_command", command="up")
    assert site.monitor.keys == [UP]


async def test_7_s_of_silence_open_the_connection_anew(site):
    await site.next_request("A01D6")
    await asyncio.sleep(1)
    shown = site.watch("light")
    site.port.go_half_open()

    with within(12):
        await site.dim(80)

    assert (site.monitor[BACKLIGHT], site.port.connections, shown) == (80, 2, ["on"])


async def test_the_silence_of_a_start_keeps_the_connection(site):
    site.monitor.switch(OFF)
    await asyncio.sleep(60)

    await site.dim(40)

    assert (site.monitor[BACKLIGHT], site.port.connections) == (40, 1)


async def test_the_silence_of_a_change_of_source_keeps_the_connection(site):
    await site.call("media_player", "select_source", source="HDMI 2")
    site.monitor.deaf_until = site.hass.loop.time() + 9

    await site.dim(40)

    assert (site.monitor[BACKLIGHT], site.port.connections) == (40, 1)


@pytest.mark.parametrize("fault", [faults.busy, faults.lose_request])
@pytest.mark.parametrize("on", ["E0012", ""], ids=["the set", "all"])
async def test_a_call_fails_by_its_deadline_and_is_over(site, fault, on):
    site.line.inject(fault, on=on, times=inf)
    with within(DEADLINE), pytest.raises(HomeAssistantError):
        await site.call("number.contrast", "set_value", value=33)

    site.line.mend()
    await asyncio.sleep(120)

    assert (site.monitor[CONTRAST], site.state("number.contrast")) == (50, "50")


async def test_a_cancelled_call_ends_at_its_deadline_too(site):
    site.monitor.switch(OFF)
    await asyncio.sleep(60)
    site.monitor.ready_after = 90
    turning_on = asyncio.create_task(site.dim(40))
    await asyncio.sleep(10)

    turning_on.cancel()
    await asyncio.sleep(240)

    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, 50)


async def test_each_key_has_a_deadline_of_its_own(site):
    await site.call("remote", "send_command", command=["up"] * 20, delay_secs=5)
    assert site.monitor.keys == [UP] * 20


@pytest.mark.parametrize("fault", [faults.busy, faults.lose_request])
async def test_update_entity_gives_up_on_a_monitor_that_does_not_answer(site, fault):
    assert await async_setup_component(site.hass, "homeassistant", {})
    data = {"entity_id": site.entity_id("media_player")}
    site.line.inject(fault, on="C", times=inf)

    with within(13):
        await site.hass.services.async_call(
            "homeassistant", "update_entity", data, True
        )


async def test_a_slow_fade_sends_its_first_set_at_once(site):
    with within(2):
        await site.dim(60, transition=1800)
    assert site.writes() == ["E00100032"]


async def test_a_volume_that_was_refused_is_asked_for_after_a_change_of_mode(install):
    (monitor,) = m551s()
    monitor.refused.add(VOLUME)
    site = await install(monitor, wait=300)

    monitor.refused.clear()
    await site.call("select.picture_mode", "select_option", option="high_bright")
    await asyncio.sleep(60)

    assert site.attributes("media_player").get("volume_level") == 0.3


def silent_to_the_unknown(model, kinds="ACE"):
    monitor = Monitor(model)
    monitor.ignores_unknown = kinds
    return monitor


@pytest.mark.parametrize(("model", "kinds"), [("UN552S", "ACE"), ("M751", "A")])
async def test_silence_to_unknown_requests_costs_no_entity(install, model, kinds):
    def found(site):
        keys = {each.unique_id.split("_", 1)[1] for each in site.entities().values()}
        device = site.device()
        return keys, site.sources(), device.sw_version, len(device.connections)

    usual = await install(model)
    expected = found(usual)
    # The next monitor must not be taught by this one.
    await usual.hass.config_entries.async_remove(usual.entry.entry_id)
    site = await install(silent_to_the_unknown(model, kinds), wait=0)
    states = site.watch("media_player")
    await asyncio.sleep(240)

    assert found(site) == expected
    assert site.state("sensor.detection") == "known_model"
    assert "unavailable" not in states


async def test_a_lost_frame_does_not_bring_the_coarser_hour_counter(install):
    monitor = Monitor(
        replace(M551, parameters=M551.parameters | {0x00FF: (0xFFFF, 2468)})
    )
    site = await install(monitor)
    hours = site.watch("sensor.power_on_hours")
    site.line.inject(faults.lose_request, on="C11FE")
    await asyncio.sleep(40 * 60)
    assert len(site.line.requests("C11FE")) >= 2
    assert (site.line.requests("C00FF"), hours) == ([], [])


async def test_a_late_reply_is_not_taken_for_the_next_form_of_a_reading(install):
    site = await install("M551", wait=0)
    site.line.inject(faults.late(1.1), on="C11FE")
    site.line.inject(faults.lose_request, on="C00FF", times=2)
    await asyncio.sleep(120)
    assert site.state("sensor.power_on_hours") == "1234.5"
