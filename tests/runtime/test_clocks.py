"""The option keep_clock."""

import asyncio
from dataclasses import replace

import pytest

from tests.helpers.alerts import restart
from tests.helpers.site import POWER_ON, WALL, m551s, within
from tests.simulator import PROFILES, Monitor
from tests.simulator.monitor import OFF, ON

SET_CLOCK = "AC212"
LOST = "00010106000000"
AWAKE_IN_STANDBY = replace(PROFILES["M551"], standby_requests=("AC21", "AC23D"))


@pytest.fixture
def kept(calendar, install):
    """Return a function that sets up a monitor, and sets its clock."""

    async def kept(profile="M551", **options):
        site = await install(Monitor(profile), **options)
        await site.call("button.set_clock", "press")
        await asyncio.sleep(30)
        site.line.log.clear()
        return site

    return kept


async def test_a_clock_that_is_right_is_not_written(kept):
    site = await kept()
    await asyncio.sleep(3600)
    assert len(site.line.requests("AC211")) == 4
    assert site.line.requests(SET_CLOCK, "A0C") == []


@pytest.mark.parametrize("rate", [0.96, 1.04])
async def test_drift_is_corrected_also_after_a_restart(calendar, kept, rate):
    site = await kept()
    await restart(site)
    site.monitor.timepiece.rate = rate
    for _ in range(10):
        await asyncio.sleep(600)
        assert abs(calendar.minutes_slow(site.monitor)) <= 2
    assert site.line.requests(SET_CLOCK)


@pytest.mark.parametrize("record", [LOST, "00" * 7])
async def test_a_clock_that_a_mains_cut_has_taken_is_set(calendar, kept, record):
    site = await kept()
    site.monitor.clock = record
    site.monitor.cut_mains()
    await asyncio.sleep(90)
    assert calendar.minutes_slow(site.monitor) in (0, 1)


@pytest.mark.parametrize("night", ["2027-03-28", "2027-10-31"])
@pytest.mark.parametrize(("profile", "power"), [("M551", ON), (AWAKE_IN_STANDBY, OFF)])
async def test_f42_a_change_of_season(calendar, kept, night, profile, power):
    calendar.jump_to(f"{night} 00:50")
    site = await kept(profile)
    site.monitor.switch(power)
    await asyncio.sleep(3600 if "-10-" in night else 0)
    await asyncio.sleep(570)
    assert calendar.minutes_slow(site.monitor) in (0, 1)
    assert len(site.line.requests(SET_CLOCK)) == 1


async def test_a_monitor_that_is_deaf_in_standby_is_not_woken_for_it(calendar, kept):
    calendar.jump_to("2027-03-28 00:50")
    site = await kept()
    site.monitor.switch(OFF)
    await calendar.sleep_until("2027-03-28 04:00")
    assert calendar.minutes_slow(site.monitor) in (60, 61)
    assert site.state("light") == "off"
    assert len(site.line.requests("AC211")) <= 5
    assert site.line.requests(POWER_ON) == []

    site.monitor.switch(ON)
    await asyncio.sleep(90)
    assert calendar.minutes_slow(site.monitor) in (0, 1)


async def test_summer_time_does_not_jump_over_the_closing_time(calendar, kept):
    calendar.jump_to("2027-03-28 00:50")
    site = await kept()
    hours = {"days": "sat", "on_time": "18:00", "off_time": "02:00"}
    await site.act("set_opening_hours", hours=hours)
    await calendar.sleep_until("2027-03-28 02:02")
    assert site.monitor.power == OFF
    # It was given a minute in which to go off, and cannot be set in standby.
    assert calendar.minutes_slow(site.monitor) in (1, 2)


async def test_a_correction_in_standby_does_not_jump_over_the_opening(calendar, kept):
    calendar.jump_to("2027-03-28 00:50")
    site = await kept(AWAKE_IN_STANDBY)
    hours = {"days": "sun", "on_time": "01:30", "off_time": "09:00"}
    await site.act("set_opening_hours", hours=hours)
    site.monitor.switch(OFF)
    await calendar.sleep_until("2027-03-28 02:05")
    assert site.monitor.power == ON
    assert calendar.minutes_slow(site.monitor) in (0, 1)


async def test_a_person_who_turns_it_on_after_hours_is_not_overruled(calendar, kept):
    site = await kept()
    await site.act("set_opening_hours", hours={"on_time": "06:00", "off_time": "08:10"})
    await calendar.sleep_until("2027-03-01 08:15")
    site.monitor.clock = LOST
    site.monitor.switch(ON)
    await asyncio.sleep(600)
    assert (site.monitor.power, calendar.minutes_slow(site.monitor)) in (
        (ON, 0),
        (ON, 1),
    )


@pytest.mark.parametrize("why", ["the option", "never set", "another panel"])
async def test_a_clock_that_is_not_ours_is_left_alone(calendar, kept, install, why):
    if why == "never set":
        site = await install("M551")
    else:
        site = await kept(keep_clock=why != "the option")
    if why == "another panel":
        site.monitor.serial = "SPARE"
        await site.reload()
    site.monitor.clock = LOST
    await asyncio.sleep(2000)
    assert site.line.requests(SET_CLOCK) == []


async def test_a_host_whose_own_clock_is_wrong_sets_none(calendar, kept):
    site = await kept()
    calendar.jump_to("1970-01-02 00:00")
    await asyncio.sleep(1000)
    assert site.line.requests(SET_CLOCK) == []


async def test_correcting_a_chain_does_not_hold_up_an_action(calendar, install):
    site = await install(*m551s(4), wait=60)
    await site.act(
        "set_opening_hours", WALL, hours={"on_time": "6h", "off_time": "23h"}
    )
    await asyncio.sleep(60)
    calendar.jump_to("2027-03-01 12:00")
    await site.next_request("AC23D")
    for percent in (10, 20, 30):
        with within(1):
            await site.dim(percent, 4)
    await asyncio.sleep(120)
    assert {calendar.minutes_slow(each) for each in site.line.monitors} <= {0, 1}
