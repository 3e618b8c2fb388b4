"""get_schedule and set_schedule."""

import asyncio
from dataclasses import replace

from homeassistant.util.yaml import parse_yaml
import pytest

from .helpers.site import INPUT, fails_with
from .simulator import PROFILES, Monitor, timer
from .simulator.monitor import OFF

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
OFFICE = {"program": 1, "on_time": "08:30", "off_time": "18:00", "days": WEEKDAYS}
# An event without its program number: off at noon on 24 December 2026.
CHRISTMAS_EVE = "020C00000044001A0C1801000000"


async def programs(site, **data):
    return (await site.act("get_schedule", **data))["programs"]


@pytest.mark.parametrize(
    ("model", "source", "frame"),
    [
        ("P461", "HDMI", "AC22200081E1200041F060000000000000000"),
        ("M40", "HDMI", "AC21400081E1200031F06"),
        ("M40", "VGA", "AC21400081E1200011F06"),
    ],
)
async def test_a_program_with_both_times(install, model, source, frame):
    site = await install(model)

    await site.act("set_schedule", **OFFICE, source=source)
    await asyncio.sleep(5)

    assert site.line.requests("AC222", "AC214") == [frame]
    site.monitor.cut_mains()
    first, *others = await programs(site)
    assert first == OFFICE | {"source": source, "enabled": True}
    assert [(each["on_time"], each["enabled"]) for each in others] == [
        (None, False)
    ] * 6


async def test_newer_models_take_one_program_for_each_time(site):
    await site.act("set_schedule", **OFFICE, source="HDMI 1")

    assert site.line.requests("AC23E") == [
        "AC23E0001081E111F0600640D2001000000",
        "AC23E01021200001F0600640D2002000000",
    ]
    assert all(timer.event_will_run(site.monitor, index) for index in (0, 1))
    on, off, *others = await programs(site)
    assert (on["on_time"], on["off_time"], on["source"]) == ("08:30", None, "HDMI 1")
    assert (off["program"], off["off_time"], len(others)) == (2, "18:00", 8)


async def test_a_pair_does_not_overwrite_half_of_another(site):
    await site.act("set_schedule", **OFFICE)
    await site.act("set_schedule", **OFFICE | {"on_time": "07:00"})
    with fails_with("schedule_in_use"):
        await site.act("set_schedule", **OFFICE | {"program": 2})
    assert len(site.line.requests("AC23E")) == 4


@pytest.mark.parametrize("model", ["P461", "M551"])
async def test_a_program_can_be_paused_and_put_back(install, model):
    site = await install(model)
    await site.act("set_schedule", program=3, on_time="06:15:00", days="Sat, sun")
    (before,) = await programs(site, program=3)

    await site.act("set_schedule", program=3, enabled=False)
    assert await programs(site, program=3) == [before | {"enabled": False}]

    await site.act("set_schedule", **before)
    assert await programs(site, program=3) == [before]
    assert before["days"] == ["sat", "sun"]


async def test_an_empty_program_can_be_put_back(site):
    (empty,) = await programs(site, program=2)
    await site.act("set_schedule", **empty)
    assert await programs(site, program=2) == [empty]


@pytest.mark.parametrize("yaml", ["18:05", "18:05:00", "'18:05'"])
async def test_times_that_yaml_made_numbers(site, yaml):
    await site.act("set_schedule", program=1, **parse_yaml(f"off_time: {yaml}"))
    (program,) = await programs(site, program=1)
    assert (program["off_time"], len(program["days"])) == ("18:05", 7)


@pytest.mark.parametrize(("flags", "days"), [("05", 7), ("0C", 5), ("14", 2)])
async def test_days_that_the_monitors_menu_keeps_as_flags(site, flags, days):
    site.monitor.current.programs[0] = f"0001081E0000{flags}00640D2000000000"
    (program,) = await programs(site, program=1)
    assert len(program["days"]) == days


@pytest.mark.parametrize(
    ("model", "data", "error"),
    [
        ("P461", {"program": 8}, "schedule_number"),
        ("M551", {"program": 10}, "schedule_number"),
        ("P461", {"off_time": "08:30"}, "schedule_same_times"),
        ("P461", {"on_time": None, "off_time": None}, "schedule_no_time"),
        ("P461", {"on_time": "25:00"}, "invalid_time"),
        ("P461", {"on_time": 8}, "invalid_time"),
        ("P461", {"source": "Tape"}, "unknown_source"),
        ("M40", {"source": "Video 2"}, "schedule_source"),
        ("M551", {"date": "2026-12-24"}, "schedule_date_and_days"),
        ("P461", {"date": "2026-12-24", "days": []}, "schedule_no_dates"),
    ],
)
async def test_a_bad_program_writes_nothing(install, model, data, error):
    site = await install(model)
    with fails_with(error):
        await site.act("set_schedule", **OFFICE | data)
    assert site.monitor.current.programs == {}


async def test_a_program_that_does_not_take_is_reported(site):
    site.line.inject(
        lambda _, deliver: [deliver(), site.monitor.current.programs.clear()][0],
        on="AC23E",
    )
    with fails_with("unsupported"):
        await site.act("set_schedule", program=1, on_time="08:00")


async def test_a_monitor_without_a_timer_says_so(install):
    site = await install(Monitor(replace(PROFILES["P461"], commands=())))
    with fails_with("not_ready"):
        await programs(site)


async def test_an_m40_numbers_its_inputs_in_its_own_way(install):
    site = await install("M40")
    for source in ("DVI", "VGA", "HDMI", "Component", "Video", "S-Video", "Option"):
        await site.act("set_schedule", **OFFICE, source=source)
        assert timer.short_input(site.monitor, 0) == source
        assert (await programs(site, program=1))[0]["source"] == source
    assert (await programs(site, program=2))[0]["source"] is None


async def test_an_m40s_two_tuners_are_told_apart(install):
    site = await install("M40")
    for source, code in (("TV", "08"), ("TV (9)", "07")):
        await site.act("set_schedule", **OFFICE, source=source)
        assert site.line.requests("AC214")[-1][15:17] == code
        assert (await programs(site, program=1))[0]["source"] == source


async def test_an_m40_without_a_source_gets_the_input_that_is_selected_now(install):
    site = await install("M40")
    site.monitor[INPUT] = 17
    await site.act("set_schedule", **OFFICE)
    assert timer.short_input(site.monitor, 0) == "HDMI"

    site.monitor[INPUT] = 6
    with fails_with("schedule_needs_source"):
        await site.act("set_schedule", **OFFICE | {"program": 2})
    assert list(site.monitor.current.programs) == [0]


async def test_other_short_timers_keep_the_last_input(install):
    site = await install(Monitor(replace(PROFILES["P462"], commands=("C213", "C214"))))
    for source, meaning in ((None, "The last"), ("Component", "Component")):
        await site.act("set_schedule", **OFFICE, source=source)
        assert timer.short_input(site.monitor, 0) == meaning


@pytest.mark.parametrize(
    ("model", "running", "paused"),
    [
        ("M551", CHRISTMAS_EVE, "020C00000040001A0C1801000000"),
        # On holidays, and an event other than on and off.
        ("M551", "01081E11002400640D2007000000", "01081E11002000640D2007000000"),
        ("M551", "040300007F0600640D2001000000", "040300007F0200640D2001000000"),
        # Once, with a picture mode.
        ("P461", "081E12001101040500000000000000", "081E12001101000500000000000000"),
        ("M40", "081E1200070005", "081E1200070001"),
    ],
)
async def test_pausing_and_resuming_change_one_bit(install, model, running, paused):
    site = await install(model)
    site.monitor.current.programs[1] = "01" + running

    for enabled, record in ((False, paused), (True, running)):
        await site.act("set_schedule", program=2, enabled=enabled)
        await asyncio.sleep(5)
        assert site.monitor.saved.programs == {1: "01" + record}


async def test_a_timer_with_a_command_for_pausing_is_not_rewritten(install):
    site = await install("P461")
    await site.act("set_schedule", **OFFICE)
    await site.act("set_schedule", program=1, enabled=False)
    assert site.line.requests("AC215", "AC222")[1:] == ["AC2150000"]


async def test_a_pause_that_does_not_take_is_reported(site):
    site.monitor.current.programs[0] = "00" + CHRISTMAS_EVE
    record = "00020C00000040001A0C1801000000"
    site.monitor.replies[f"AC23E{record}"] = f"BC33E00{record}"
    with fails_with("unsupported"):
        await site.act("set_schedule", program=1, enabled=False)


async def test_resuming_needs_a_program_and_takes_no_changes(site):
    await site.act("set_schedule", program=1, on_time="08:00", enabled=False)
    for data in (
        {"program": 2},
        {"program": 1, "days": "sat"},
        {"program": 1, "source": "HDMI 2"},
        {"program": 1, "date": "2026-12-24"},
    ):
        with fails_with("schedule_no_time"):
            await site.act("set_schedule", **data, enabled=True)
    assert len(site.line.requests("AC23E")) == 1


async def test_a_pair_overwrites_no_program_of_its_own_standing(site):
    weekdays_on = "0001081E001F0600640D2001000000"
    for first, second in (
        ({}, CHRISTMAS_EVE),
        ({0: weekdays_on}, CHRISTMAS_EVE),
        # Paused; off at weekends; off on holidays; on; neither on nor off.
        ({0: weekdays_on}, "020C00000040001A0C1801000000"),
        ({0: weekdays_on}, "02120000600600640D2002000000"),
        ({0: weekdays_on}, "021200001F2400640D2002000000"),
        ({0: weekdays_on}, "011200001F0200640D2002000000"),
        ({0: weekdays_on}, "041200001F0600640D2002000000"),
        # An off time to which no on time belongs.
        ({}, "021200001F0600640D2002000000"),
    ):
        site.monitor.current.programs = first | {1: "01" + second}
        with fails_with("schedule_in_use"):
            await site.act("set_schedule", **OFFICE)
    assert site.line.requests("AC23E") == []


async def test_a_pair_overwrites_its_own_other_half_even_if_paused(site):
    await site.act("set_schedule", **OFFICE)
    await site.act("set_schedule", program=2, enabled=False)

    await site.act("set_schedule", **OFFICE | {"off_time": "14:00", "days": "sat"})

    (off,) = await programs(site, program=2)
    assert (off["off_time"], off["days"], off["enabled"]) == ("14:00", ["sat"], True)


async def test_a_program_for_one_date_is_reported_and_can_be_put_back(site):
    site.monitor.current.programs[0] = "00" + CHRISTMAS_EVE
    (program,) = await programs(site, program=1)
    assert program == {
        "program": 1,
        "on_time": None,
        "off_time": "12:00",
        "days": [],
        "date": "2026-12-24",
        "source": None,
        "enabled": True,
    }

    site.monitor.current.programs.clear()
    await site.act("set_schedule", **program)
    assert site.monitor.current.programs == {0: "00" + CHRISTMAS_EVE}


async def test_a_date_that_is_not_set_is_not_reported(site):
    site.monitor.current.programs[0] = "00020C00007F4400640D2001000000"
    (program,) = await programs(site, program=1)
    assert (program["days"], "date" in program) == ([], False)


def running(programs):
    """Return the times, days and source of each program that is enabled."""
    return [
        (each["on_time"], each["off_time"], each["days"], each["source"])
        for each in programs
        if each["enabled"]
    ]


async def hours(site):
    return (await site.act("get_schedule"))["hours"]


@pytest.mark.parametrize("model", ["M551", "P461", "M40"])
@pytest.mark.parametrize("off_time", ["18:00", "02:00"])
async def test_pausing_stops_the_off_with_its_on(install, model, off_time):
    site = await install(model)
    period = {"days": WEEKDAYS, "on_time": "08:30", "off_time": off_time}
    await site.act("set_opening_hours", hours=[period])
    before = await programs(site)

    await site.act("set_schedule", program=1, enabled=False)
    assert running(await programs(site)) == []

    await site.act("set_schedule", program=1, enabled=True)
    assert await programs(site) == before


async def test_pausing_leaves_an_unrelated_next_program_running(site):
    await site.act("set_schedule", program=1, on_time="08:00", days="mon")
    await site.act("set_schedule", program=2, off_time="22:00")
    await site.act("set_schedule", program=1, enabled=False)
    assert [each[:2] for each in running(await programs(site))] == [(None, "22:00")]


@pytest.mark.parametrize("model", ["M551", "P461", "M40"])
@pytest.mark.parametrize(
    ("off_time", "change"),
    [
        ("18:00", {"off_time": "20:00"}),
        ("18:00", {"on_time": "07:00"}),
        ("18:00", {"off_time": "20:00", "days": WEEKDAYS}),
        ("02:00", {"off_time": "03:00"}),
        ("02:00", {"on_time": "19:00", "days": ["fri"]}),
    ],
)
async def test_one_new_time_keeps_the_rest(install, model, off_time, change):
    site = await install(model)
    await site.act(
        "set_opening_hours",
        hours={
            "days": WEEKDAYS,
            "on_time": "08:30",
            "off_time": off_time,
            "source": "17",
        },
    )
    (before,) = await hours(site)

    await site.act("set_schedule", program=1, **change)

    assert await hours(site) == [before | change]


@pytest.mark.parametrize("model", ["M551", "P461"])
async def test_an_off_time_is_added_to_an_on_time_and_null_removes_it(install, model):
    site = await install(model)
    await site.act("set_schedule", program=1, on_time="08:00", days="sat")
    await site.act("set_schedule", program=1, off_time="14:00")
    assert await hours(site) == [
        {"days": ["sat"], "on_time": "08:00", "off_time": "14:00", "source": None}
    ]

    await site.act("set_schedule", program=1, on_time=None, off_time="14:00")
    assert (await programs(site))[0]["on_time"] is None


@pytest.mark.parametrize("model", ["M551", "P461"])
@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"off_time": "14:00", "days": "sat"}, "schedule_other_time"),
        ({"off_time": "01:00"}, "schedule_midnight"),
        ({"off_time": "08:30"}, "schedule_same_times"),
    ],
)
async def test_one_new_time_that_is_unclear_writes_nothing(
    install, model, change, error
):
    site = await install(model)
    await site.act("set_schedule", **OFFICE)
    before = dict(site.monitor.current.programs)
    with fails_with(error):
        await site.act("set_schedule", program=1, **change)
    assert site.monitor.current.programs == before


async def test_a_new_time_does_not_make_a_holiday_program_weekly(site):
    site.monitor.current.programs[0] = "0001081E11002400640D2007000000"
    with fails_with("schedule_needs_days"):
        await site.act("set_schedule", program=1, on_time="09:00")


async def test_two_times_replace_both_programs_of_a_night(install):
    site = await install("P461")
    night = {"days": "fri", "on_time": "18:00", "off_time": "02:00"}
    await site.act("set_opening_hours", hours=night)
    await site.act("set_schedule", **OFFICE)
    assert running(await programs(site)) == [("08:30", "18:00", WEEKDAYS, None)]


async def test_a_date_has_to_be_still_to_come(calendar, site):
    for date, time in (("2027-02-28", "23:00"), ("2027-03-01", "07:59")):
        with fails_with("schedule_date_past", date):
            await site.act("set_schedule", program=1, on_time=time, date=date)
    assert site.monitor.current.programs == {}

    await site.call("button.set_clock", "press")
    await site.act("set_schedule", program=1, off_time="08:10", date="2027-03-01")
    await calendar.sleep_until("2027-03-01 08:12")
    assert site.monitor.power == OFF
