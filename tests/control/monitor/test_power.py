"""The wish for power, request by request."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Stagger
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import COMMANDS, READ_POWER, REPLY_TIME, SAVE, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_on_is_checked_by_one_read(desk):
    assert desk.do(parts.power(ON)).has_succeeded
    assert desk.requests() == [READ_POWER]


def test_a_set_shows_that_it_is_on(desk):
    assert desk.do(parts.power(ON), parts.value(VOLUME, 1)).has_succeeded
    assert desk.requests() == [put(VOLUME, 1)]


def test_a_value_that_nobody_awaits_does_not_stand_in_for_that_read(desk):
    desk.inject(faults.busy, on="E", times=9)
    desk.leave_behind(parts.value(VOLUME, 1))
    desk.do(parts.power(ON))
    assert desk.requests() == [READ_POWER]


def test_off_waits_a_second_and_saves_first(desk):
    asked = desk.ask(parts.power(OFF))
    desk.wait(0.9)
    assert desk.monitor.power is OFF
    desk.do(parts.value(CONTRAST, 33))
    desk.end_of(asked)
    assert desk.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE, sent.OFF]


def test_off_gives_a_failing_save_two_attempts(desk):
    desk.inject(faults.busy, on=SAVE, times=9)
    desk.do(parts.value(CONTRAST, 33), parts.power(OFF))
    assert desk.requests(SAVE, sent.OFF) == [SAVE, SAVE, sent.OFF]


def test_off_is_not_held_up_by_an_unawaited_value_that_fails(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.leave_behind(parts.value(CONTRAST, 33))
    assert desk.do(parts.power(OFF)).took < 4


def test_off_waits_for_a_value_that_is_being_retried(desk):
    desk.inject(faults.busy, on="E", times=4)
    assert desk.do(parts.value(CONTRAST, 33), parts.power(OFF)).has_succeeded
    assert desk.panel.saved.values[CONTRAST.opcode] == 33


@pytest.mark.parametrize(
    ("value", "error"), [(50, type(None)), (33, errors.PoweredOff)]
)
def test_a_monitor_that_is_off_takes_only_the_value_that_it_has(sit, value, error):
    desk = sit(power=OFF)
    asked = desk.do(parts.value(CONTRAST, value))
    assert (type(asked.error), desk.requests()) == (error, [READ_POWER])
    assert asked.took == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("value", "succeeds"), [(33, True), (50, False)])
def test_a_deferred_write_counts_as_what_the_monitor_has(sit, value, succeeds):
    desk = sit(power=OFF)
    desk.leave_behind(parts.value(CONTRAST, 33))
    assert desk.do(parts.value(CONTRAST, value)).has_succeeded == succeeds


def test_a_value_waits_for_the_power_on_beside_it(sit):
    desk = sit(power=OFF)
    asked = desk.ask(parts.value(CONTRAST, 33))
    desk.wait(0.9)
    desk.do(parts.power(ON))
    assert desk.end_of(asked).has_succeeded
    assert asked.took < desk.panel.ready_after + 4
    assert desk.requests(*COMMANDS) == [sent.ON, put(CONTRAST, 33)]


def test_turning_on_twice_sends_one_command_and_does_not_wait(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    assert not desk.monitor.is_settled
    assert desk.do(parts.power(ON)).took == 0
    desk.wait(30)
    assert desk.requests(*COMMANDS) == [sent.ON]


def test_turning_off_while_it_starts_waits_for_the_start(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    desk.do(parts.power(OFF))
    assert desk.panel.power == OFF


@pytest.mark.parametrize(("switched", "seconds"), [(False, 30), (True, 60)])
def test_a_monitor_that_does_not_wake_is_tried_for_a_while(sit, switched, seconds):
    desk = sit(power=OFF, switched_mains=switched)
    desk.panel.plugged_in = False
    desk.wait(120)
    assert desk.monitor.is_unreachable != switched
    asked = desk.do(parts.power(ON), parts.value(VOLUME, 1))
    assert isinstance(asked.error, errors.NotWoken)
    assert seconds < asked.took < seconds + 20
    assert desk.monitor.power is OFF


@pytest.mark.parametrize(("switched", "succeeds"), [(False, False), (True, True)])
def test_a_link_that_is_down_is_waited_for_if_the_mains_is_switched(
    sit, switched, succeeds
):
    desk = sit(power=OFF, switched_mains=switched)
    desk.set_link(is_down=True)
    asked = desk.ask(parts.power(ON))
    desk.wait(8)
    desk.mend()
    assert desk.end_of(asked).has_succeeded == succeeds


def test_a_refused_power_on_is_not_repeated(sit):
    desk = sit(power=OFF)
    desk.panel.replies[sent.ON] = "B01C203D60001"
    asked = desk.do(parts.power(ON))
    assert (type(asked.error), desk.requests(sent.ON)) == (errors.Refused, [sent.ON])


def test_a_lost_power_on_is_sent_again_after_a_read(sit):
    desk = sit(power=OFF)
    desk.inject(faults.lose_request, on=sent.ON)
    assert desk.do(parts.power(ON)).has_succeeded
    assert desk.requests()[-3:] == [sent.ON, READ_POWER, sent.ON]


@pytest.mark.parametrize("power", [ON, OFF])
def test_power_that_a_member_has_missed_waits_until_it_answers(sit, power):
    desk = sit(power=OFF if power is ON else ON)
    desk.panel.plugged_in = False
    desk.wait(100)
    desk.leave_behind(parts.power(power))
    desk.wait(30)
    assert desk.requests(*COMMANDS) == []
    desk.panel.plugged_in = True
    desk.wait(30)
    assert desk.panel.power == power


def test_a_power_on_waits_for_its_stagger_and_restarts_it(sit):
    desk = sit(power=OFF, stagger=(stagger := Stagger(5)))
    stagger.next_on_at = desk.now + 3
    desk.do(parts.power(ON))
    assert desk.times(sent.ON) == pytest.approx([stagger.next_on_at - 5])
    assert stagger.next_on_at == pytest.approx(42 + 3 + 5, abs=0.01)
    desk.do(parts.power(OFF))
    desk.do(parts.value(VOLUME, 20))
    assert stagger.next_on_at == pytest.approx(50, abs=0.01)


def test_a_monitor_that_is_known_to_be_silent_fails_calls_at_once(desk):
    desk.panel.plugged_in = False
    desk.wait(60)
    assert desk.monitor.is_unreachable
    for part in (parts.power(OFF), parts.value(VOLUME, 1)):
        asked = desk.do(part)
        assert (type(asked.error), asked.took < 3) == (errors.NoReply, True)
    assert desk.requests(*COMMANDS) == []


def test_power_save_takes_a_value_and_only_power_on_wakes_it(desk):
    desk.panel.lose_signal()
    desk.wait(20)
    desk.do(parts.value(BACKLIGHT, 1))
    assert not desk.monitor.is_on
    desk.do(parts.power(ON), parts.value(BACKLIGHT, 2))
    assert desk.requests("E", sent.ON) == [
        put(BACKLIGHT, 1),
        sent.ON,
        put(BACKLIGHT, 2),
    ]


def test_we_do_not_fight_the_remote(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    desk.panel.switch(OFF)
    desk.wait(19.9)
    assert desk.monitor.power is ON
    desk.wait(1)
    assert desk.monitor.power is OFF
    desk.wait(200)
    assert (desk.requests(sent.ON), desk.monitor.power) == ([sent.ON], OFF)


def test_unawaited_power_does_not_show_before_the_monitor_has_answered(sit):
    desk = sit(wait=0)
    desk.leave_behind(parts.power(OFF))
    assert (desk.monitor.power, desk.monitor.is_answering) == (None, False)
    desk.ask(parts.power(ON))
    assert (desk.monitor.power, desk.monitor.available) == (ON, True)


def test_a_missed_value_has_no_sleeping_monitor_asked(sit):
    desk = sit(power=OFF, periodic=False)
    desk.leave_behind(parts.value(VOLUME, 1))
    desk.wait(60)
    assert desk.requests() == []


@pytest.mark.parametrize("part", [parts.value(VOLUME, 1), parts.power(OFF)])
@pytest.mark.parametrize("is_awaited", [False, True])
def test_a_monitor_that_declines_its_power_read_is_sent_only_what_is_wished(
    desk, part, is_awaited
):
    desk.inject(faults.busy, on=READ_POWER, times=10)
    desk.wait(11, until=lambda: desk.monitor.state.power.last_read_error)
    (desk.ask if is_awaited else desk.abandon)(part)
    desk.wait(10)
    assert (len(desk.requests(*COMMANDS)), desk.requests("C")) == (1, [])
    assert (desk.requests(SAVE), desk.driver.has_work_left) == ([], False)


def test_on_is_sent_to_a_monitor_that_will_not_say_whether_it_is(desk):
    desk.inject(faults.lose_request, on=READ_POWER, times=3)
    assert desk.do(parts.power(ON)).has_succeeded
    assert desk.requests() == [READ_POWER, sent.ON]


def test_only_the_first_set_of_a_fade_stands_in_for_the_read_that_shows_it_on(desk):
    asked = desk.do(parts.power(ON), parts.fade_to([desk.monitor], 60, 600))
    assert (asked.took < 1, desk.requests()) == (True, [put(BACKLIGHT, 50)])
    assert desk.do(parts.power(ON)).took < 1
    assert desk.requests()[1:] == [READ_POWER]


def test_a_value_that_is_only_read_does_not_show_that_it_is_on(desk):
    desk.panel.power = 2
    desk.do(parts.power(ON), parts.value(VOLUME, 20))
    assert desk.panel.power == ON


def test_a_power_on_that_failed_waits_for_the_read_that_explains_it(sit):
    desk = sit(power=OFF)
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on=sent.ON)
    desk.ask(parts.power(ON))
    desk.wait(5, until=lambda: desk.requests(sent.ON))
    desk.inject(faults.late(0.8), on=READ_POWER)
    desk.panel.power = ON
    desk.wait(5)
    assert desk.requests(sent.ON) == [sent.ON]


def test_off_waits_for_a_value_that_pauses_between_its_attempts(desk):
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on="E", times=4)
    assert desk.do(parts.value(CONTRAST, 33), parts.power(OFF)).has_succeeded
    assert desk.panel.saved.values[CONTRAST.opcode] == 33


def test_silence_with_a_switched_mains_shows_as_off_and_meets_a_power_off(sit):
    desk = sit(switched_mains=True)
    desk.wait(20)
    assert desk.monitor.power is ON
    desk.panel.lose_mains()
    desk.wait(60)
    assert desk.monitor.power is OFF
    desk.leave_behind(parts.power(OFF))
    desk.panel.regain_mains()
    desk.wait(60)
    assert desk.requests(sent.OFF) == []


def test_a_power_off_finds_that_a_monitor_assumed_off_has_just_come_back(sit):
    desk = sit(switched_mains=True)
    desk.panel.lose_mains()
    desk.wait(60)
    desk.panel.regain_mains(silent_for=0)
    desk.do(parts.power(OFF))
    assert desk.panel.power == OFF


def test_an_off_that_meets_silence_shows_as_off_and_is_not_kept_for_later(desk):
    desk.leave_behind(parts.power(OFF))
    desk.panel.plugged_in = False
    desk.wait(100)
    assert (desk.monitor.power, desk.monitor.is_unreachable) == (OFF, False)
    desk.panel.plugged_in = True
    desk.wait(30)
    assert desk.panel.power == desk.monitor.power == ON
    assert desk.requests(sent.OFF) == [sent.OFF]


def test_two_timeouts_after_an_off_are_taken_for_eco_standby(desk):
    desk.inject(faults.lose_request, on=sent.OFF)
    asked = desk.ask(parts.power(OFF))
    desk.wait(5, until=lambda: desk.requests(sent.OFF))
    desk.panel.plugged_in = False
    assert desk.end_of(asked).has_succeeded
    assert desk.requests() == [sent.OFF, READ_POWER, READ_POWER]
    assert desk.monitor.power is OFF


def test_a_value_of_one_does_not_restart_the_stagger(sit):
    desk = sit(stagger=(stagger := Stagger(5)))
    desk.do(parts.value(VOLUME, 1))
    assert stagger.next_on_at < desk.now


def test_a_value_that_power_save_takes_does_not_pass_for_a_picture(sit):
    desk = sit(stagger=(stagger := Stagger(5)))
    desk.panel.power, stagger.next_on_at = 2, desk.now + 9
    desk.end_of(desk.refresh())
    desk.do(parts.power(ON), parts.value(VOLUME, 1))
    assert desk.requests(*COMMANDS)[0] == put(VOLUME, 1)
    assert desk.requests(sent.ON) == [sent.ON]


def test_a_power_on_that_failed_succeeds_if_the_read_after_it_shows_on(sit):
    desk = sit(power=OFF)
    desk.panel.replies[sent.ON] = "B01C203D60001"
    asked = desk.ask(parts.power(ON))
    desk.wait(5, until=lambda: desk.requests(sent.ON))
    desk.panel.power = ON
    assert desk.end_of(asked).has_succeeded


def test_a_power_on_that_a_wall_has_left_behind_is_not_repeated_if_refused(sit):
    desk = sit(power=OFF)
    desk.panel.replies[sent.ON] = "B01C203D60001"
    desk.leave_behind(parts.power(ON))
    assert isinstance(desk.do(parts.value(VOLUME, 1)).error, errors.PoweredOff)
    desk.wait(30)
    assert desk.requests(sent.ON) == [sent.ON]


def test_a_power_on_that_nobody_awaits_is_sent_to_a_monitor_that_missed_a_read(desk):
    desk.inject(faults.lose_request, on=READ_POWER, times=3)
    desk.wait(20, until=lambda: desk.monitor.state.power.last_read_error)
    desk.leave_behind(parts.power(ON))
    desk.wait(60)
    assert desk.requests(sent.ON) == [sent.ON]
