"""get_schedule and set_schedule."""

import asyncio
from dataclasses import replace

from homeassistant.util.yaml import parse_yaml
import pytest

from .simulator import PROFILES, Monitor
from .site import fails_with

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
OFFICE = {"program": 1, "on_time": "08:30", "off_time": "18:00", "days": WEEKDAYS}


async def programs(site, **data):
    return (await site.act("get_schedule", **data))["programs"]


@pytest.mark.parametrize(
    ("model", "source", "frame"),
    [
        ("P461", "HDMI", "AC22200081E1200111F060000000000000000"),
        ("M40", None, "AC21400081E1200071F06"),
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
        "AC23E0001081E111F0600640D2000000000",
        "AC23E01021200001F0600640D2000000000",
    ]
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
        ("M40", {"source": "HDMI"}, "schedule_source"),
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
