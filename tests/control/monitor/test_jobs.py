"""Jobs, request by request."""

from contextlib import suppress
from functools import partial

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import JobContext
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.health import TEMPERATURES
from custom_components.nec_display.protocol.inputs import INPUT, INPUT_LIST
from custom_components.nec_display.protocol.messages import (
    PowerMode,
    get_parameter,
    set_parameter,
    set_power,
)
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests import oracles
from tests.helpers import desk as sent
from tests.helpers.desk import REPLY_TIME, SAVE, SHOWN, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


async def read(reading, context):
    return await context.read(reading)


async def ask_once(context):
    return await context.ask_once(get_parameter(SHARPNESS.opcode))


def test_a_job_waits_for_what_was_asked_before_and_power_off_for_the_job(desk):
    desk.inject(faults.busy, on="E", times=2)
    desk.ask(parts.value(VOLUME, 1))
    job = desk.run(ask_once)
    desk.do(parts.power(OFF))
    assert job.has_succeeded
    assert desk.requests("E", get(SHARPNESS), sent.OFF)[2:] == [
        put(VOLUME, 1),
        get(SHARPNESS),
        sent.OFF,
    ]


def test_a_job_does_not_wait_for_a_fade_or_an_unawaited_value(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=9)
    desk.leave_behind(parts.value(CONTRAST, 1))
    desk.ask(parts.fade_to([desk.monitor], 90, 30))
    assert desk.end_of(desk.run(ask_once)).took < 2


def test_what_a_job_reads_shows(desk):
    desk.panel[SHARPNESS.opcode] = 3
    job = desk.end_of(desk.run(partial(read, SHARPNESS)))
    assert job.result.value == desk.monitor.value(SHARPNESS).value == 3


def test_a_jobs_read_does_not_take_back_an_input(desk):
    desk.panel.input_lag = 8
    desk.do(parts.value(INPUT, 15))
    desk.end_of(desk.run(partial(read, INPUT)))
    assert desk.monitor.value(INPUT).value == 15


@pytest.mark.parametrize(
    ("work", "fault", "attempts", "succeeds"),
    [
        (ask_once, faults.lose_reply, 1, False),
        (partial(read, SHARPNESS), faults.lose_reply, 6, True),
        (
            lambda context: context.ask(get_parameter(SHARPNESS.opcode)),
            faults.lose_reply,
            3,
            False,
        ),
        (partial(read, SHARPNESS), faults.busy, 6, True),
        (
            lambda context: context.ask(get_parameter(SHARPNESS.opcode)),
            faults.busy,
            3,
            False,
        ),
    ],
)
def test_how_many_attempts_a_job_makes(desk, work, fault, attempts, succeeds):
    desk.inject(fault, on=get(SHARPNESS), times=5)
    assert desk.end_of(desk.run(work)).has_succeeded == succeeds
    assert len(desk.requests(get(SHARPNESS))) == attempts


@pytest.mark.parametrize(
    ("needs_on", "error"), [(True, errors.PoweredOff), (False, type(None))]
)
def test_a_job_on_a_monitor_that_is_off(sit, needs_on, error):
    async def work(context):
        return context.power

    desk = sit(power=OFF)
    assert type(desk.end_of(desk.run(work, needs_on=needs_on)).error) is error


def test_a_job_that_saves_settles_the_save_that_was_owed(desk):
    desk.inject(faults.busy, on=SAVE, times=5)
    desk.do(parts.value(VOLUME, 1))
    assert desk.end_of(desk.run(JobContext.save)).has_succeeded
    desk.wait(30)
    assert desk.panel.saves == 1


def test_too_many_jobs_are_refused(desk):
    jobs = [desk.run(ask_once) for _ in range(65)]
    assert isinstance(jobs.pop().error, errors.Overloaded)
    assert desk.end_of(jobs[-1]).has_succeeded


def test_no_job_comes_between_selecting_a_sensor_and_reading_it(sit):
    desk = sit(shown=(*SHOWN, TEMPERATURES[0]))
    desk.wait(400, until=lambda: desk.requests("E0278"))
    desk.log.clear()
    desk.end_of(desk.run(ask_once))
    assert desk.requests() == ["C0279", get(SHARPNESS)]


def test_each_request_of_a_job_has_its_own_retries(desk):
    async def work(context):
        await context.read(VOLUME)
        await ask_once(context)
        await context.ask(get_parameter(BACKLIGHT.opcode))
        await context.ask(get_parameter(CONTRAST.opcode))

    desk.inject(faults.lose_reply, on=get(VOLUME), times=2)
    desk.inject(faults.lose_reply, on=get(BACKLIGHT), times=2)
    desk.inject(faults.busy, on=get(CONTRAST), times=3)
    desk.shown = ()
    assert isinstance(desk.end_of(desk.run(work)).error, errors.NotReady)
    assert len(desk.requests(get(CONTRAST))) == 3


def test_a_job_can_catch_its_failure_and_go_on(desk):
    async def work(context):
        with suppress(errors.Refused):
            await context.read(SHARPNESS)
        return await context.read(VOLUME)

    desk.panel.refused.add(SHARPNESS.opcode)
    assert desk.end_of(desk.run(work)).result.value == 20


def test_a_job_finds_a_monitor_that_the_remote_has_just_woken(sit):
    desk = sit(power=OFF, periodic=False)
    desk.panel.power = ON
    assert desk.end_of(desk.run(ask_once)).has_succeeded


def test_a_job_on_a_monitor_that_is_off_fails_after_a_second(sit):
    desk = sit(power=OFF, periodic=False)
    assert desk.end_of(desk.run(ask_once)).took == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("fault", "error"), [(None, type(None)), (faults.lose_request, errors.NoReply)]
)
def test_a_job_can_send_in_standby(sit, fault, error):
    async def work(context):
        await context.ask_once(set_power(ON))
        context.commanded(ON)

    desk = sit(power=OFF)
    if fault:
        desk.inject(fault, on=sent.ON)
    asked = desk.run(work, needs_on=False, wants={oracles.POWER: ON.value})
    desk.wait(5, until=lambda: desk.requests(sent.ON))
    desk.panel.plugged_in = not fault
    desk.end_of(asked)
    assert (type(asked.error), asked.took < 12) == (error, True)
    assert desk.monitor.is_on == (not fault)


def test_a_request_that_goes_once_fails_for_the_reason_that_a_read_shows(sit):
    desk = sit(periodic=False)
    desk.panel.power = OFF
    assert isinstance(desk.end_of(desk.run(ask_once)).error, errors.PoweredOff)


def test_a_request_that_goes_once_is_not_excused_by_a_start(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    desk.inject(faults.lose_reply, on=get(SHARPNESS))
    assert isinstance(desk.end_of(desk.run(ask_once)).error, errors.NoReply)
    assert len(desk.requests(get(SHARPNESS))) == 1


def test_a_job_that_needs_no_picture_waits_for_a_start_too(sit):
    async def work(context):
        return context.power

    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    assert desk.end_of(desk.run(work, needs_on=False)).took > 20


def test_what_a_job_reads_in_power_save_does_not_show(desk):
    desk.panel.power, desk.panel[VOLUME.opcode] = 2, 0
    desk.end_of(desk.refresh())
    desk.end_of(desk.run(partial(read, VOLUME)))
    assert desk.monitor.value(VOLUME).value == 20


def test_what_a_job_stores_is_saved_and_what_it_changes_is_read(sit):
    async def work(context):
        await context.store(set_parameter(PICTURE_MODE.opcode, 3))
        context.changed(PICTURE_MODE)

    desk = sit(periodic=False)
    desk.end_of(desk.run(work, wants={PICTURE_MODE.opcode: 3}))
    desk.wait(10)
    assert (desk.panel.saves, desk.monitor.value(CONTRAST).value) == (1, 43)


def test_power_off_waits_for_a_job_that_pauses(desk):
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on=get(SHARPNESS), times=3)
    job = desk.run(partial(read, SHARPNESS))
    desk.do(parts.power(OFF))
    assert job.has_succeeded


def test_closing_ends_a_job(desk):
    job = desk.run(ask_once)
    desk.close()
    assert isinstance(job.error, errors.Stopped)


def test_a_job_passes_a_poll_of_several_requests_but_for_a_sensors(sit):
    desk = sit()
    desk.refresh(INPUT_LIST)
    desk.wait(5, until=lambda: desk.requests("ACA0F"))
    assert desk.end_of(desk.run(ask_once)).took < 1


def test_an_off_waits_for_a_job_that_came_with_it_but_not_for_a_later_one(quiet):
    quiet.inject(faults.busy, on="E", times=2)
    off = quiet.ask(parts.value(VOLUME, 1), parts.power(OFF))
    quiet.wait(0.9)
    beside = quiet.run(partial(read, SHARPNESS))
    quiet.wait(0.2)
    quiet.inject(faults.busy, on=get(CONTRAST), times=99)
    later = quiet.run(partial(read, CONTRAST))
    quiet.end_of(off)
    assert (beside.has_succeeded, later.has_succeeded) == (True, False)


def test_a_value_does_not_wait_for_a_job_that_pauses(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=5)
    job = quiet.run(partial(read, SHARPNESS))
    quiet.wait(0.5)
    quiet.do(parts.value(VOLUME, 1))
    assert job.is_waiting


def test_a_request_after_one_that_goes_once_is_tried_again(quiet):
    async def work(context):
        await ask_once(context)
        await context.ask(get_parameter(CONTRAST.opcode))

    quiet.inject(faults.lose_request, on=get(CONTRAST))
    assert quiet.end_of(quiet.run(work)).has_succeeded


def test_what_a_job_reads_is_stored_with_its_own_reply_alone(quiet):
    async def work(context):
        await context.read(VOLUME)
        await context.read(SHARPNESS)

    quiet.end_of(quiet.run(work))
    assert list(dict(quiet.stored().transcripts["sharpness"])) == [get(SHARPNESS)]
