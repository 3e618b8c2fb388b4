"""What a late, lost or declined reply does to the request that it belongs to."""

from contextlib import suppress

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode, get_parameter
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    VOLUME,
)
from tests.helpers.desk import READ_POWER, get
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF
READ_SERIAL = "AC216"
READ_VOLUME = get_parameter(VOLUME.opcode)


def test_a_late_reply_does_not_answer_the_same_request_asked_anew(quiet):
    async def work(context):
        await context.ask(READ_VOLUME)
        quiet.panel[VOLUME.opcode] = 9
        return (await context.ask(READ_VOLUME)).value

    for delay in (1.4, 0, 0.7):
        quiet.inject(faults.late(delay), on=get(VOLUME))
    assert quiet.end_of(quiet.run(work)).result == 9


def test_a_late_reply_to_a_request_that_has_failed_does_not_answer_the_next(quiet):
    async def work(context):
        with suppress(errors.NoReply):
            await context.ask(READ_VOLUME)
        return (await context.ask(get_parameter(CONTRAST.opcode))).value

    for fault in (faults.late(5), faults.lose_request, faults.lose_request):
        quiet.inject(fault, on=get(VOLUME))
    quiet.inject(faults.late(3), on=get(CONTRAST), times=2)
    assert quiet.end_of(quiet.run(work)).result == 50


def test_the_reply_to_a_job_that_was_rejected_is_passed_over(quiet):
    async def work(context):
        return (await context.ask(READ_VOLUME)).value

    quiet.inject(faults.late(0.5), on=get(VOLUME))
    first = quiet.run(work)
    quiet.wait(0.1)
    for is_disabled in (True, False):
        quiet.monitor.is_disabled = is_disabled
        quiet.monitor.replan()
    quiet.panel[VOLUME.opcode] = 9
    second = quiet.end_of(quiet.run(work))
    assert (type(first.error), second.result) == (errors.Stopped, 9)


def test_a_foreign_monitor_that_is_busy_for_some_seconds_is_still_found_out(quiet):
    quiet.foreign, quiet.panel.serial = ["OTHER"], "OTHER"
    quiet.inject(faults.busy, on=READ_SERIAL, times=5)
    quiet.restart()
    assert isinstance(quiet.do(parts.value(VOLUME, 1)).error, errors.WrongMonitor)


def test_a_silent_backlight_has_the_power_read_tried_again(sit):
    desk = sit(wait=0)
    desk.inject(faults.busy, on=READ_POWER, times=99)
    desk.wait(60)
    desk.panel.plugged_in = False
    desk.log.clear()
    desk.wait(30)
    assert desk.requests(get(BACKLIGHT), READ_POWER)[-1] == READ_POWER


@pytest.mark.parametrize("power", [ON, OFF])
def test_an_unreachable_monitor_is_waited_for_only_briefly(sit, power):
    desk = sit(power=power)
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.log.clear()
    desk.wait(10)
    assert len(desk.requests(READ_POWER)) >= 4


def test_a_caller_waits_a_second_for_the_read_that_may_explain_a_failure(quiet):
    quiet.inject(faults.busy, on="E")
    quiet.inject(faults.lose_request, on=READ_POWER)
    assert quiet.do(parts.value(VOLUME, 1)).took < 2


@pytest.mark.parametrize(("timeouts", "volume"), [(1, 20), (2, 1)])
def test_an_unsaved_value_is_checked_after_two_timeouts_in_a_row(
    quiet, timeouts, volume
):
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(0.2)
    quiet.panel[VOLUME.opcode] = 20
    quiet.inject(faults.lose_request, times=timeouts)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(10)
    assert quiet.panel[VOLUME.opcode] == volume


def test_a_foreign_monitor_is_not_trusted_while_it_declines_power_reads_too(quiet):
    quiet.foreign, quiet.panel.serial = ["OTHER"], "OTHER"
    quiet.restart()
    quiet.wait(1, until=lambda: quiet.requests(READ_POWER))
    quiet.panel.busy_until = quiet.now + 25
    quiet.wait(26)
    assert isinstance(quiet.do(parts.value(VOLUME, 1)).error, errors.WrongMonitor)


def test_a_slow_first_power_read_does_not_fail_the_caller_who_waits_for_it(quiet):
    quiet.restart()
    quiet.inject(faults.late(3), on=READ_POWER)
    quiet.refresh()
    assert quiet.do(parts.value(VOLUME, 1)).has_succeeded


def test_a_reading_that_is_known_to_work_may_take_its_time(quiet):
    quiet.panel[VOLUME.opcode] = 9
    quiet.inject(faults.late(3), on=get(VOLUME))
    quiet.end_of(quiet.refresh(VOLUME))
    assert quiet.monitor.value(VOLUME).value == 9
