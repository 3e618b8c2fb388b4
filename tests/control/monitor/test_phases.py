"""What a monitor is taken to be doing, request by request."""

from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change
from custom_components.nec_display.control.monitor.phase import Phase
from custom_components.nec_display.control.monitor.power import Power
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import Priority
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import COMMANDS, READ_POWER, put
from tests.simulator import faults
from tests.simulator.wire import NULL

ON, OFF = PowerMode.ON, PowerMode.OFF


def gaps(desk, start=READ_POWER):
    return {round(b - a) for a, b in pairwise(desk.times(start))}


@pytest.mark.parametrize(
    ("power", "part", "quiet"),
    [
        (OFF, parts.power(ON), 15),
        (ON, parts.power(OFF), 15),
        (ON, parts.value(INPUT, 15), 10),
    ],
)
@pytest.mark.parametrize("fault", [faults.lose_reply, faults.late(0.5)])
def test_a_family_that_needs_quiet_gets_it(sit, power, part, quiet, fault):
    desk = sit("UN552S", power=power)
    desk.inject(fault, on="E" if quiet == 10 else "AC203")
    assert desk.do(part).has_succeeded
    desk.wait(20)
    command = desk.times(*COMMANDS)[0]
    after = min(time for time in desk.times() if time > command) - command
    assert quiet <= after < quiet + 1


def test_a_command_that_is_declined_needs_no_quiet(sit):
    desk = sit("UN552S")
    desk.inject(faults.busy, on="E")
    assert desk.do(parts.value(INPUT, 15)).took < 3


def test_a_read_from_before_a_power_command_does_not_count(sit):
    desk = sit(power=OFF)
    desk.inject(faults.late(3), on=READ_POWER)
    desk.wait(11, until=lambda: desk.requests(READ_POWER))
    desk.inject(faults.lose_reply, on=sent.ON)
    desk.do(parts.power(ON))
    assert desk.requests(*COMMANDS) == [sent.ON]


def test_deep_standby_shows_as_off_and_is_counted(desk):
    counts = []
    for is_deep in (True, True, False):
        desk.panel.eco_standby = is_deep
        assert desk.do(parts.power(OFF)).has_succeeded
        desk.take_changes()
        desk.wait(100)
        assert Change.LEARNED in desk.take_changes()
        assert (desk.monitor.power, desk.monitor.is_unreachable) == (OFF, False)
        assert desk.do(parts.power(OFF)).has_succeeded
        counts.append(desk.stored().dark_standbys)
        desk.panel.switch(ON)
        desk.wait(100)
    assert counts == [1, 2, 0]


def test_a_switched_mains_is_no_deep_standby(sit):
    desk = sit(switched_mains=True)
    desk.do(parts.power(OFF))
    desk.panel.lose_mains()
    desk.wait(100)
    assert desk.stored().dark_standbys == 0


def test_power_is_read_by_how_the_monitor_is(desk):
    desk.wait(60)
    assert gaps(desk) == {10}
    desk.inject(faults.busy, on=READ_POWER, times=3)
    desk.wait(11, until=lambda: desk.monitor.state.power.last_read_error)
    assert not desk.monitor.is_answering
    desk.log.clear()
    desk.wait(6.5)
    assert gaps(desk) == {2}
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.log.clear()
    desk.wait(20)
    assert (gaps(desk), desk.requests("C")) == ({2}, [])


@pytest.mark.parametrize(("is_awaited", "gap"), [(False, 2), (True, 1)])
def test_a_start_is_watched_closely_if_somebody_waits(sit, is_awaited, gap):
    desk = sit(power=OFF)
    desk.panel.deaf_for, desk.panel.ready_after = 0, 20
    desk.do(parts.power(ON))
    (desk.ask if is_awaited else desk.abandon)(parts.value(VOLUME, 1))
    desk.log.clear()
    desk.wait(15)
    assert (gaps(desk), set(desk.requests())) == ({gap}, {READ_POWER})


def test_only_a_change_that_we_did_not_ask_for_is_a_surprise(desk):
    desk.do(parts.power(OFF))
    desk.wait(30)
    assert Change.EXTERNAL_POWER not in desk.take_changes()
    desk.panel.switch(ON)
    desk.wait(30)
    assert Change.EXTERNAL_POWER in desk.take_changes()


@pytest.mark.parametrize("by", ["us", "the remote", "a lost read"])
def test_values_are_read_again_after_it_may_have_been_off(desk, by):
    if by == "a lost read":
        desk.inject(faults.lose_request, on=READ_POWER)
    elif by == "us":
        desk.do(parts.power(OFF))
        desk.do(parts.power(ON))
    else:
        desk.panel.switch(OFF)
        desk.wait(11)
        desk.panel.switch(ON)
    desk.panel[CONTRAST.opcode] = 10
    desk.wait(40)
    assert desk.monitor.value(CONTRAST).value == 10


def test_a_monitor_that_knows_no_power_read_is_judged_by_its_backlight(sit):
    desk = sit(wait=0)
    desk.panel.replies[READ_POWER] = NULL
    desk.wait(60)
    assert desk.monitor.power is ON
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    desk.log.clear()
    desk.wait(30)
    assert desk.requests(READ_POWER) == []


def test_a_monitor_that_answers_all_with_null_shows_as_off(desk):
    desk.inject(faults.busy, times=40)
    desk.wait(60)
    assert (desk.monitor.power, desk.monitor.available) == (OFF, True)
    desk.mend()
    desk.wait(20)
    desk.log.clear()
    desk.wait(30)
    assert (desk.monitor.power, gaps(desk)) == (ON, {10})


def test_failures_mean_nothing_just_after_a_start(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    desk.inject(faults.busy, on="E", times=18)
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded


def test_only_a_standby_that_goes_on_answering_clears_the_count_of_deep_ones(desk):
    desk.monitor.facts.stored.dark_standbys = 1
    desk.panel.power = OFF
    desk.end_of(desk.refresh())
    assert desk.stored().dark_standbys == 1
    desk.panel.power = ON
    desk.do(parts.value(VOLUME, 1), parts.power(ON))
    desk.do(parts.power(OFF))
    desk.wait(12)
    assert desk.stored().dark_standbys == 1


def test_a_change_that_a_refresh_finds_is_not_external(desk):
    desk.panel.power = OFF
    desk.end_of(desk.refresh())
    assert Change.EXTERNAL_POWER not in desk.take_changes()


@pytest.mark.parametrize("power", [ON, OFF])
def test_a_slow_reply_to_a_power_command_starts_the_quiet_anew(sit, power):
    desk = sit("UN552S", power=OFF if power is ON else ON)
    desk.inject(faults.late(3), on="AC203")
    asked = desk.do(parts.power(power))
    desk.log.clear()
    desk.wait(20)
    assert desk.times()[0] >= asked.ended_at + 15


def test_a_change_of_input_is_waited_out_with_power_reads(desk):
    desk.do(parts.value(INPUT, 15))
    desk.log.clear()
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests("E") == [put(VOLUME, 1)]
    assert desk.requests()[0] == READ_POWER


def test_a_slow_monitor_is_given_time_for_its_first_and_its_regular_reads(sit):
    desk = sit(wait=0)
    desk.inject(faults.late(3), on=READ_POWER, times=3)
    desk.wait(30, until=lambda: desk.monitor.state.power.last_read_error)
    assert len(desk.requests(READ_POWER)) >= 3
    assert desk.monitor.is_answering


def test_a_null_after_a_long_silence_begins_the_wait_anew():
    power = Power()
    power.take_read(OFF, 0, has_switched_mains=False)
    for at, error in (
        (10, errors.NoReply),
        (50, errors.NotReady),
        (51, errors.NoReply),
    ):
        power.take_read(error(), at, has_switched_mains=False)
    assert power.phase is Phase.MAYBE_STARTING


def turn_off_without_power_reads(sit, model, declined_reads):
    """Return a desk whose monitor declines power reads, and was just switched off."""
    desk = sit(model, wait=0)
    desk.inject(faults.busy, on=READ_POWER, times=declined_reads)
    desk.wait(60)
    desk.do(parts.power(OFF))
    return desk


@pytest.mark.parametrize(("model", "declined_reads"), [("M40", 99), ("P462", 999)])
def test_without_a_power_read_the_backlight_shows_standby(sit, model, declined_reads):
    desk = turn_off_without_power_reads(sit, model, declined_reads)
    desk.wait(120)
    assert (desk.monitor.power, desk.monitor.is_answering) == (OFF, True)


def test_a_monitor_that_reports_its_power_again_is_asked_for_it_again(desk):
    desk.inject(faults.busy, on=READ_POWER, times=20)
    desk.wait(120)
    desk.log.clear()
    desk.wait(30)
    assert gaps(desk) == {10}


def test_values_are_read_again_after_a_start_that_was_left_alone(sit):
    desk = sit("UN552S", periodic=False)
    desk.panel.deaf_for = desk.panel.ready_after = 0
    desk.do(parts.power(OFF))
    desk.panel[CONTRAST.opcode] = 10
    desk.do(parts.power(ON))
    desk.wait(40)
    assert desk.monitor.value(CONTRAST).value == 10


def test_values_are_read_again_after_the_remote_has_ended_power_save(sit):
    desk = sit(periodic=False)
    for power in (2, ON):
        desk.panel.power, desk.panel[CONTRAST.opcode] = power, 10
        desk.end_of(desk.refresh())
    desk.wait(10)
    assert desk.monitor.value(CONTRAST).value == 10


@pytest.mark.parametrize("part", [parts.power(OFF), parts.value(INPUT, 15)])
def test_a_read_that_was_on_its_way_does_not_end_the_wait_after_a_command(desk, part):
    desk.inject(faults.late(3), on=READ_POWER)
    desk.inject(faults.lose_request, on=READ_POWER, times=9)
    desk.wait(11, until=lambda: desk.requests(READ_POWER))
    desk.do(part)
    desk.wait(3)
    assert not desk.monitor.is_settled


def test_a_slow_reply_to_a_change_of_input_starts_the_quiet_anew(sit):
    desk = sit("UN552S")
    desk.inject(faults.late(3), on="E")
    asked = desk.do(parts.value(INPUT, 15))
    desk.log.clear()
    desk.wait(20)
    assert desk.times()[0] >= asked.ended_at + 10


def test_a_first_read_for_a_caller_waits_for_a_slow_reply(sit):
    desk = sit(wait=0)
    desk.inject(faults.late(3), on=READ_POWER, times=2)
    desk.monitor.check_power(desk.now)
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert desk.requests(READ_POWER) == [READ_POWER]


def test_a_silent_backlight_is_no_sign_of_standby(sit):
    desk = turn_off_without_power_reads(sit, "M40", 99)
    desk.wait(60)
    desk.mend()
    desk.panel.plugged_in = False
    desk.wait(90)
    assert desk.monitor.is_unreachable


def after_command(mode):
    power = Power()
    power.commanded(mode, 0, 0)
    return power


def after_reads(*outcomes):
    power = Power()
    for each in outcomes:
        power.take_read(each, 0, has_switched_mains=False)
    return power


def after_input():
    power = after_reads(ON)
    power.input_changed(0)
    return power


@pytest.mark.parametrize(
    ("begin", "seconds", "then"),
    [
        (lambda: after_reads(ON, errors.NoReply()), 20, Phase.UNREACHABLE),
        (lambda: after_reads(OFF, errors.NoReply()), 35, Phase.UNREACHABLE),
        (lambda: after_command(ON), 60, Phase.UNREACHABLE),
        (after_input, 60, Phase.UNREACHABLE),
        (lambda: after_command(OFF), 60, Phase.ASSUMED_OFF),
    ],
)
def test_how_long_silence_has_to_last_to_count(begin, seconds, then):
    power = begin()
    power.take_read(errors.NoReply(), seconds - 0.1, has_switched_mains=False)
    assert power.phase is not then
    power.take_read(errors.NoReply(), seconds, has_switched_mains=False)
    assert power.phase is then


@pytest.mark.parametrize(
    ("at", "phase"), [(11.9, Phase.ASSUMED_OFF), (12, Phase.MAYBE_STARTING)]
)
def test_silence_is_deep_standby_only_for_twelve_seconds_after_it_said_off(at, phase):
    power = after_command(OFF)
    power.take_read(OFF, 0, has_switched_mains=False)
    power.take_read(errors.NoReply(), at, has_switched_mains=False)
    assert power.phase is phase


def test_failures_are_excused_for_thirty_seconds_after_a_start():
    power = after_reads(OFF, ON)
    assert (power.is_warming(29.9), power.is_warming(30)) == (True, False)


def test_an_input_that_is_sent_in_standby_begins_no_change_of_input():
    power = after_reads(OFF)
    power.input_changed(0)
    assert power.phase is Phase.OFF


@pytest.mark.parametrize("power", [PowerMode(2), PowerMode(3)])
def test_both_kinds_of_power_save_are_ended_on_request(quiet, power):
    quiet.panel.power = power
    quiet.end_of(quiet.refresh())
    quiet.do(parts.end_power_save)
    assert quiet.requests(*COMMANDS) == [sent.ON]


def test_a_monitor_that_is_back_from_power_save_gets_new_attempts(quiet):
    quiet.panel.power, quiet.panel.declines_in_power_save = 2, True
    quiet.end_of(quiet.refresh())
    quiet.inject(faults.busy, on="E", times=99)
    asked = quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(11)
    quiet.panel.power = ON
    quiet.wait(10)
    quiet.mend()
    assert quiet.end_of(asked).has_succeeded


@pytest.mark.parametrize(("silent_for", "pause"), [(0, 10), (600, 60)])
def test_an_unreachable_monitor_claims_a_slot_ever_more_rarely(
    quiet, silent_for, pause
):
    quiet.panel.plugged_in = False
    quiet.refresh()
    quiet.wait(60, until=lambda: quiet.monitor.is_unreachable)
    quiet.wait(silent_for)
    asked_at = quiet.monitor.state.power.last_read_at
    early, _ = quiet.driver.next_steps(asked_at + pause - 0.1)
    late, _ = quiet.driver.next_steps(asked_at + pause)
    assert set(early) == {Priority.SPARE}
    assert set(late) == {Priority.SPARE, Priority.POWER}


def test_the_first_state_that_a_monitor_reports_is_no_external_change(sit):
    assert Change.EXTERNAL_POWER not in sit(wait=15).take_changes()


def test_a_monitor_that_is_back_as_it_was_is_no_surprise(desk):
    desk.inject(faults.lose_request, on=READ_POWER)
    desk.wait(30)
    assert Change.EXTERNAL_POWER not in desk.take_changes()
