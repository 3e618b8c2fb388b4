"""When a wish or a job is given up, with which error, and what it leaves behind."""

from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Stagger
from custom_components.nec_display.control.screen import Screen
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.identity import SERIAL
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode, get_parameter
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import get, put
from tests.helpers.records import miss, wake
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF
DEADLINE = 60 + 2 * SLOT


@pytest.fixture
def held(sit):
    """One M551 that is off, and whose stagger lets no power-on pass."""
    return sit(power=OFF, periodic=False, stagger=Stagger(0, next_on_at=inf))


def replan_at(desk, moment):
    """Have the monitor reviewed at this very moment, which `wait` would overshoot."""
    desk.now = moment
    desk.monitor.replan()
    desk.catch_up()


def unplug(desk):
    desk.panel.plugged_in = False
    desk.refresh()
    desk.wait(60, until=lambda: desk.monitor.is_unreachable)
    desk.log.clear()


async def read_sharpness(context):
    return await context.ask(get_parameter(SHARPNESS.opcode))


def test_a_value_waits_for_a_power_on_for_one_second_exactly(sleeper):
    asked = sleeper.ask(parts.value(VOLUME, 1))
    sleeper.wait(0.99)
    assert asked.is_waiting
    replan_at(sleeper, asked.at + 1)
    assert isinstance(asked.error, errors.PoweredOff)


def test_a_moment_that_has_come_is_not_waited_for_again(held):
    moment = held.ask(parts.power(ON)).at + 1
    held.wait(0.5)
    _, again_at = held.driver.next_steps(moment)
    assert again_at > moment


def test_a_call_ends_at_its_very_deadline(held):
    asked = held.call(Screen([held.monitor]).ask(parts.power(ON)))
    held.wait(DEADLINE - 0.01)
    assert asked.is_waiting
    replan_at(held, asked.at + DEADLINE)
    assert isinstance(asked.error, errors.TimedOut)


def test_a_value_ends_at_its_own_deadline_although_a_power_on_has_longer(held):
    on = held.call(held.screen().ask(parts.power(ON), rounds=2))
    assert isinstance(held.do(parts.value(VOLUME, 1)).error, errors.TimedOut)
    held.options.stagger.next_on_at = held.now
    held.monitor.replan()
    held.wait(40)
    assert (on.has_succeeded, held.requests("E")) == (True, [])


def test_a_deadline_reports_how_the_command_itself_has_failed(sit):
    desk = sit(power=OFF, periodic=False, switched_mains=True)
    desk.inject(faults.busy, on=sent.ON, times=99)
    assert isinstance(desk.do(parts.power(ON)).error, errors.NotReady)


def test_a_deadline_reports_how_the_power_reads_have_failed(held):
    held.call(held.screen().ask(parts.power(ON), rounds=2))
    asked = held.ask(parts.value(VOLUME, 1))
    held.wait(DEADLINE - 5)
    held.panel.plugged_in = False
    held.refresh()
    assert isinstance(held.end_of(asked).error, errors.NoReply)


def test_a_declined_power_on_is_given_up_thirty_seconds_after_its_first_failure(
    sleeper,
):
    sleeper.inject(faults.busy, on=sent.ON)
    asked = sleeper.ask(parts.power(ON))
    retries = sleeper.monitor.state.power_wish.retries
    sleeper.wait(1)
    replan_at(sleeper, retries.first_at + 30)
    assert isinstance(asked.error, errors.NotReady)


def test_a_monitor_that_was_on_is_not_said_to_have_stayed_off(quiet):
    unplug(quiet)
    assert type(quiet.do(parts.power(ON)).error) is errors.NoReply


@pytest.mark.parametrize("is_wall", [False, True])
def test_a_silent_monitor_is_spared_only_the_power_on_that_its_wall_has_left(
    quiet, is_wall
):
    unplug(quiet)
    if is_wall:
        quiet.ask(parts.power(ON), is_wall=True)
    else:
        quiet.abandon(parts.power(ON))
    quiet.wait(20)
    assert len(quiet.requests(sent.ON)) > 1


def test_a_cancelled_off_that_is_refused_is_not_repeated(quiet):
    quiet.panel.replies[sent.OFF] = "B01C203D60004"
    quiet.abandon(parts.power(OFF))
    quiet.wait(30)
    assert quiet.requests(sent.OFF) == [sent.OFF]


def test_a_cancelled_off_that_is_declined_is_tried_until_its_deadline(quiet):
    quiet.inject(faults.busy, on=sent.OFF, times=99)
    began_at = quiet.now
    quiet.abandon(parts.power(OFF))
    quiet.wait(200)
    assert 30 < quiet.times(sent.OFF)[-1] - began_at < DEADLINE
    assert quiet.monitor.power is ON


def test_a_request_that_may_be_unknown_outwaits_a_silence_of_the_whole_monitor(quiet):
    quiet.panel.deaf_until = quiet.now + 10
    assert quiet.end_of(quiet.run(read_sharpness)).has_succeeded


def test_callers_do_not_meet_a_silence_one_after_another(quiet):
    quiet.panel.plugged_in = False
    first, second = (quiet.ask(parts.value(each, 1)) for each in (VOLUME, CONTRAST))
    quiet.end_of(second)
    assert (type(second.error), second.ended_at) == (errors.NoReply, first.ended_at)
    assert quiet.monitor.available


def test_a_value_that_nobody_awaits_does_not_fail_a_caller_as_it_ends(quiet):
    quiet.panel.plugged_in = False
    quiet.abandon(parts.value(VOLUME, 1))
    (wish,) = quiet.monitor.state.wishes
    quiet.wait(30, until=lambda: wish.retries.are_exhausted(is_expected=True))
    asked = quiet.ask(parts.value(CONTRAST, 1))
    quiet.wait(0.5)
    quiet.panel.plugged_in = True
    assert quiet.end_of(asked).has_succeeded


def test_a_value_that_a_monitor_has_in_standby_leaves_no_deferred_write(sleeper):
    assert sleeper.do(parts.value(CONTRAST, 50)).has_succeeded
    sleeper.wait(2)
    assert sleeper.stored().promises == {}


def test_a_value_that_it_had_in_standby_outlasts_a_mode_that_it_has_missed(sleeper):
    miss(sleeper, parts.value(PICTURE_MODE, 3))
    assert sleeper.do(parts.value(CONTRAST, 50)).has_succeeded
    wake(sleeper, 60)
    assert sleeper.requests("E") == [put(PICTURE_MODE, 3), put(CONTRAST, 50)]


@pytest.mark.parametrize("is_noticed", [False, True])
def test_a_value_is_in_doubt_in_standby_after_a_set_without_a_reply(quiet, is_noticed):
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(1)
    quiet.inject(faults.lose_reply, on="E")
    quiet.ask(parts.value(VOLUME, 2))
    quiet.wait(0.5)
    quiet.panel.power = OFF
    if is_noticed:
        quiet.refresh()
    assert isinstance(quiet.do(parts.value(VOLUME, 1)).error, errors.PoweredOff)


def test_an_unsaved_value_is_in_doubt_in_standby_after_a_mode(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(1.5)
    quiet.do(parts.value(PICTURE_MODE, 3))
    quiet.panel.power = OFF
    quiet.refresh()
    assert isinstance(quiet.do(parts.value(CONTRAST, 33)).error, errors.PoweredOff)


def test_a_value_is_deferred_in_standby_after_its_own_set_was_lost(sleeper):
    miss(sleeper, parts.value(VOLUME, 1))
    sleeper.panel.power = ON
    sleeper.inject(faults.lose_request, on="E")
    sleeper.refresh()
    sleeper.wait(5, until=lambda: sleeper.requests("E"))
    asked = sleeper.ask(parts.value(VOLUME, 1))
    sleeper.panel.power = OFF
    assert sleeper.end_of(asked).has_succeeded
    wake(sleeper)
    assert sleeper.panel[VOLUME.opcode] == 1


def test_a_value_is_deferred_in_standby_over_an_earlier_set_with_no_reply(quiet):
    quiet.inject(faults.lose_reply, on="E")
    quiet.leave_behind(parts.value(VOLUME, 2))
    quiet.wait(0.5)
    quiet.panel.power = OFF
    quiet.wait(5)
    miss(quiet, parts.value(VOLUME, 1))
    assert quiet.do(parts.value(VOLUME, 1)).has_succeeded
    wake(quiet)
    assert quiet.panel[VOLUME.opcode] == 1


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_a_setting_is_polled_again_after_a_call_that_has_not_succeeded(
    sit, is_cancelled
):
    desk = sit(power=OFF)
    asked = desk.ask(parts.value(VOLUME, 1), is_wall=True)
    if is_cancelled:
        desk.cancel(asked)
    desk.wait(2)
    desk.panel[VOLUME.opcode] = 9
    wake(desk, 60)
    assert desk.monitor.value(VOLUME).value == 9


@pytest.mark.parametrize(
    ("part", "command"),
    [(parts.value(VOLUME, 1), put(VOLUME, 1)), (parts.power(OFF), sent.OFF)],
)
def test_what_a_wall_asks_of_a_foreign_monitor_waits_unseen_for_our_own(
    quiet, part, command
):
    ours = quiet.panel.serial
    quiet.foreign, quiet.panel.serial = ["OTHER"], "OTHER"
    quiet.end_of(quiet.refresh(SERIAL))
    miss(quiet, part)
    assert (quiet.monitor.power, quiet.stored().promises) == (ON, {})
    quiet.panel.serial = ours
    quiet.wait(30)
    assert quiet.requests("E", sent.OFF) == [command]


def test_a_missed_off_does_not_show_while_the_monitor_is_only_busy(quiet):
    unplug(quiet)
    miss(quiet, parts.power(OFF))
    quiet.panel.plugged_in = True
    quiet.inject(faults.busy, on=sent.READ_POWER, times=5)
    quiet.wait(20, until=lambda: quiet.monitor.available)
    assert quiet.monitor.power is ON


def test_a_missed_off_has_a_new_deadline_when_the_monitor_is_back(quiet):
    unplug(quiet)
    miss(quiet, parts.power(OFF))
    quiet.wait(2 * DEADLINE)
    quiet.inject(faults.lose_request, on=sent.OFF)
    quiet.panel.plugged_in = True
    quiet.wait(30)
    assert quiet.requests(sent.OFF) == [sent.OFF] * 2


def test_a_missed_off_is_void_after_ten_minutes_exactly(quiet):
    unplug(quiet)
    asked_at = quiet.now
    miss(quiet, parts.power(OFF))
    replan_at(quiet, asked_at + 600)
    assert not quiet.monitor.state.power_wish.is_undelivered


def test_a_power_on_that_a_lost_link_has_stopped_gets_new_attempts(sleeper):
    sleeper.leave_behind(parts.power(ON))
    sleeper.set_link(is_down=True)
    sleeper.wait(40)
    sleeper.mend()
    sleeper.inject(faults.lose_request, on=sent.ON)
    sleeper.wait(60)
    assert sleeper.requests(sent.ON) == [sent.ON] * 2


def test_a_missed_power_on_does_not_wait_for_a_switched_mains(sit):
    desk = sit(power=OFF, periodic=False, switched_mains=True)
    desk.set_link(is_down=True)
    miss(desk, parts.power(ON))
    desk.wait(DEADLINE)
    desk.mend()
    desk.wait(30)
    assert desk.requests(sent.ON) == []


def test_a_fade_to_off_is_a_plain_off_after_one_declined_read(quiet):
    quiet.inject(faults.busy, on=get(BACKLIGHT))
    quiet.do(*parts.fade_off([quiet.monitor], 10))
    assert quiet.requests("E", sent.OFF) == [sent.OFF]


def test_work_for_each_monitor_needs_it_on_unless_it_says_otherwise(sleeper):
    work = Screen([sleeper.monitor]).run_each({sleeper.monitor: read_sharpness})
    assert isinstance(sleeper.end_of(sleeper.call(work)).error, errors.PoweredOff)
    assert sleeper.requests(get(SHARPNESS)) == []
