"""What a lost or a late frame costs, and what a connection that is silent does."""

import asyncio
from functools import partial
from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import JobContext
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import (
    PowerMode,
    get_parameter,
)
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, SAVE, get, put
from tests.helpers.site import within
from tests.simulator import Monitor, faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def pauses(desk, *starts):
    return [round(b - a, 1) for a, b in pairwise(desk.times(*starts))]


@pytest.mark.parametrize(
    ("fault", "requests", "takes"),
    [
        (faults.lose_reply, [put(VOLUME, 1), get(VOLUME)], 1.15),
        (faults.lose_request, [put(VOLUME, 1), get(VOLUME), put(VOLUME, 1)], 1.3),
    ],
)
def test_after_a_second_a_read_shows_whether_a_set_has_arrived(
    quiet, fault, requests, takes
):
    quiet.inject(fault, on="E")
    asked = quiet.do(parts.value(VOLUME, 1))
    assert (asked.has_succeeded, quiet.requests()) == (True, requests)
    assert asked.took == pytest.approx(takes, abs=0.01)
    quiet.wait(5)
    assert quiet.panel.saved.values[VOLUME.opcode] == 1


def test_dimming_succeeds_although_every_third_reply_is_lost(desk):
    desk.inject(faults.every(3, faults.lose_reply), times=99)
    calls = [desk.do(parts.value(BACKLIGHT, value)) for value in range(12)]
    assert all(each.has_succeeded for each in calls)
    assert desk.requests("E") == [put(BACKLIGHT, value) for value in range(12)]


def test_the_short_timeout_doubles_with_each_timeout_up_to_four_times(quiet):
    quiet.inject(faults.lose_request, times=99)
    quiet.do(parts.value(VOLUME, 1))
    waits = [
        round(after.time - seen.time)
        for seen, after in pairwise(quiet.log)
        if seen.text != READ_POWER
    ]
    assert waits[:4] == [1, 1, 4, 4]
    assert quiet.requests()[:3] == [put(VOLUME, 1), get(VOLUME), READ_POWER]


def test_after_two_timeouts_a_request_gets_twice_the_short_timeout(quiet):
    quiet.inject(faults.lose_request, times=2)
    quiet.end_of(quiet.refresh())
    quiet.end_of(quiet.refresh())
    quiet.log.clear()
    quiet.inject(faults.lose_request, on="E")
    quiet.do(parts.value(VOLUME, 1))
    assert pauses(quiet)[0] == 2


@pytest.mark.parametrize(
    ("part", "start"), [(parts.value(INPUT, 15), "E"), (parts.power(OFF), sent.OFF)]
)
def test_an_input_and_a_power_command_get_the_full_seven_seconds(quiet, part, start):
    quiet.inject(faults.late(6.5), on=start)
    assert quiet.do(part).has_succeeded
    assert len(quiet.requests()) == 1


@pytest.mark.parametrize(
    ("work", "takes"),
    [
        (JobContext.save, 7),
        (lambda context: context.ask_once(get_parameter(SHARPNESS.opcode)), 7),
        (lambda context: context.read(SHARPNESS), 1),
    ],
)
def test_only_a_jobs_request_that_can_be_repeated_is_given_up_early(quiet, work, takes):
    quiet.inject(faults.lose_request)
    quiet.end_of(quiet.run(work))
    assert pauses(quiet)[0] == takes


def test_a_late_reply_to_a_set_is_still_its_acknowledgement(quiet):
    quiet.inject(faults.late(1.5), on="E")
    quiet.inject(faults.lose_request, on="C")
    asked = quiet.do(parts.value(VOLUME, 1))
    assert asked.took == pytest.approx(1.65, abs=0.01)


def test_a_late_reply_to_an_older_set_does_not_stand_for_a_newer_one(quiet):
    quiet.inject(faults.late(1.5), on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.inject(faults.lose_request, on="E")
    quiet.do(parts.value(VOLUME, 2))
    quiet.wait(10)
    assert quiet.panel[VOLUME.opcode] == quiet.monitor.value(VOLUME).value == 2


def test_a_late_reply_does_not_answer_a_jobs_next_request(quiet):
    async def work(context):
        return [
            (await context.read(each)).value for each in (SHARPNESS, VOLUME, CONTRAST)
        ]

    quiet.inject(faults.late(1.2), on=get(SHARPNESS))
    quiet.inject(faults.late(0.5), on=get(VOLUME))
    assert quiet.end_of(quiet.run(work)).result == [5, 20, 50]


def test_a_late_reply_to_a_job_that_has_ended_harms_no_other(quiet):
    quiet.inject(faults.late(1.2), on=get(SHARPNESS))
    quiet.inject(faults.late(0.5), on=get(VOLUME))
    jobs = [
        quiet.run(partial(JobContext.read, reading=each))
        for each in (SHARPNESS, VOLUME)
    ]
    assert [quiet.end_of(each).result.value for each in jobs] == [5, 20]


@pytest.mark.parametrize(("chosen", "volume"), [(9, 9), (20, 1)])
def test_a_change_between_two_reads_ends_a_wish_whose_sets_are_lost(
    quiet, chosen, volume
):
    quiet.inject(faults.lose_request, on="E", times=2)
    asked = quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(5, until=lambda: len(quiet.requests("E")) == 2)
    quiet.panel[VOLUME.opcode] = chosen
    assert quiet.end_of(asked).has_succeeded
    assert quiet.panel[VOLUME.opcode] == quiet.monitor.value(VOLUME).value == volume


def test_a_change_from_before_the_call_does_not_end_it(quiet):
    quiet.panel[VOLUME.opcode] = 9
    quiet.inject(faults.lose_request, on="E")
    quiet.do(parts.value(VOLUME, 1))
    assert quiet.panel[VOLUME.opcode] == 1


def test_the_saved_value_between_two_reads_is_taken_for_a_mains_cut(quiet):
    quiet.do(parts.value(VOLUME, 9))
    quiet.inject(faults.lose_request, on="E", times=2)
    asked = quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(5, until=lambda: len(quiet.requests("E")) == 3)
    quiet.panel.deaf_for = quiet.panel.ready_after = 0
    quiet.panel.cut_mains()
    quiet.end_of(asked)
    assert quiet.panel[VOLUME.opcode] == 1


def test_a_value_whose_set_may_have_arrived_is_written_back(quiet):
    quiet.inject(faults.lose_reply, on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.do(parts.value(VOLUME, 20))
    assert quiet.requests() == [put(VOLUME, 1), put(VOLUME, 20)]


def test_a_value_whose_set_was_declined_is_not_written_back(quiet):
    quiet.inject(faults.busy, on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.do(parts.value(VOLUME, 20))
    assert quiet.requests("E") == [put(VOLUME, 1)]


def test_a_lost_input_is_read_back_only_after_ten_seconds(quiet):
    quiet.inject(faults.lose_request, on="E")
    assert quiet.do(parts.value(INPUT, 15)).has_succeeded
    assert pauses(quiet, put(INPUT), get(INPUT))[0] == 10


def test_a_busy_monitor_is_given_twelve_seconds_at_one_attempt_a_second(quiet):
    quiet.inject(faults.busy, on="E", times=99)
    quiet.do(parts.value(VOLUME, 1))
    first, *_, last = quiet.times("E")
    assert 12 <= last - first < 13
    assert set(pauses(quiet, "E")) <= {1.1, 1.2}


async def test_a_slow_monitor_is_not_flooded(mount):
    rack = await mount("M551", periodic=False)
    rack.line.reply_time = 2.5
    await rack.wall.refresh([])
    await rack.settle()
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.line.requests() == [put(VOLUME, 1)]


async def test_a_late_reply_on_a_line_is_still_an_acknowledgement(mount):
    rack = await mount("M551", periodic=False)
    rack.line.inject(faults.late(1.5), on="E")
    rack.line.inject(faults.lose_request, on="C")
    with within(1.8):
        await rack.wall.ask(parts.value(VOLUME, 1))


async def test_a_call_that_meets_seven_seconds_of_silence_opens_a_new_connection(mount):
    rack = await mount("M551", periodic=False)
    rack.port.go_half_open()
    with within(12):
        await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.port.connections == 2


async def test_silence_that_no_caller_meets_keeps_the_connection_longer(mount):
    rack = await mount("M551", periodic=False)
    rack.port.go_half_open()
    await rack.wall.refresh([])
    await asyncio.sleep(3)
    assert rack.port.connections == 1


@pytest.mark.parametrize(("pause", "connections"), [(52.3, 1), (53.3, 2)])
async def test_a_power_command_explains_a_silence_for_a_minute(
    mount, pause, connections
):
    rack = await mount("M551", Monitor("M551", 2, power=OFF), periodic=False)
    await rack.member(2).ask(parts.power(ON))
    await asyncio.sleep(pause)
    rack.line.inject(faults.lose_request, times=4)
    await rack.member(1).ask(parts.value(VOLUME, 1))
    assert rack.port.connections == connections


@pytest.mark.parametrize(("is_lost", "volume"), [(False, 20), (True, 1)])
async def test_a_connection_that_we_open_anew_is_no_mains_cut(mount, is_lost, volume):
    rack = await mount("M551", "M551", periodic=False)
    rack.line.inject(faults.busy, on=SAVE, times=3)
    await rack.member(2).ask(parts.value(VOLUME, 1))
    await asyncio.sleep(60)
    rack.panels[1][VOLUME.opcode] = 20
    if is_lost:
        await rack.port.unplug()
        await rack.port.plug()
    else:
        rack.port.go_half_open()
    await rack.member(1).ask(parts.value(CONTRAST, 1))
    await asyncio.sleep(30)
    assert (rack.port.connections, rack.values(VOLUME)[1]) == (2, volume)


async def test_what_a_broken_connection_has_swallowed_is_no_verdict(mount):
    rack = await mount("M551", is_new=True, wait=0)
    for _ in range(2):
        rack.line.inject(faults.lose_request, on=get(SHARPNESS))
        await rack.arrival_of(get(SHARPNESS))
        await rack.port.unplug()
        await rack.port.plug()
    await asyncio.sleep(120)
    assert rack.monitors[0].facts.supports(SHARPNESS)


@pytest.mark.parametrize("late_by", [1.2, 2])
def test_a_late_read_from_before_a_mode_is_not_believed(desk, late_by):
    desk.inject(faults.late(late_by), on="C0012")
    desk.ask(parts.value(CONTRAST, 50))
    desk.wait(0.7)
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(20)
    assert desk.panel[CONTRAST.opcode] == desk.monitor.value(CONTRAST).value == 50
