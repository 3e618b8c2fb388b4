"""Phases, and the wish for power, request by request."""

from dataclasses import replace
from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.facts import News
from custom_components.nec_display.control.jobs.turn import Turn
from custom_components.nec_display.control.options import Gate
from custom_components.nec_display.control.power import POWER
from custom_components.nec_display.control.wishes import Wish
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    VOLUME,
)
from tests.simulator import faults
from tests.simulator.wire import NULL

from . import desk as sent
from .desk import COMMANDS, READ_POWER, SAVE, get, put

ON, OFF = PowerMode.ON, PowerMode.OFF


def gaps(desk, start=READ_POWER):
    return {round(b - a) for a, b in pairwise(desk.times(start))}


def test_on_is_checked_by_one_read(desk):
    assert desk.do(parts.power(ON)).has_succeeded
    assert desk.requests() == [READ_POWER]


def test_a_set_shows_that_it_is_on(desk):
    assert desk.do(parts.power(ON), parts.value(VOLUME, 1)).has_succeeded
    assert desk.requests() == [put(VOLUME, 1)]


def test_a_promise_does_not_stand_in_for_that_read(desk):
    desk.inject(faults.busy, on="E", times=9)
    desk.ask(parts.value(VOLUME, 1, is_waited_for=False))
    desk.do(parts.power(ON))
    assert desk.requests() == [READ_POWER]


def test_off_waits_a_second_and_saves_first(desk):
    asked = desk.ask(parts.power(OFF))
    desk.wait(0.9)
    assert desk.monitor.power is OFF
    desk.do(parts.value(CONTRAST, 33))
    desk.end_of(asked)
    assert desk.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE, sent.OFF]


def test_off_gives_a_failing_save_two_tries(desk):
    desk.inject(faults.busy, on=SAVE, times=9)
    desk.do(parts.value(CONTRAST, 33), parts.power(OFF))
    assert desk.requests(SAVE, sent.OFF) == [SAVE, SAVE, sent.OFF]


def test_off_is_not_held_up_by_a_promise_that_fails(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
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
def test_what_it_was_promised_counts_as_what_it_has(sit, value, succeeds):
    desk = sit(power=OFF)
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
    assert desk.do(parts.value(CONTRAST, value)).has_succeeded == succeeds


def test_a_value_waits_for_the_power_on_beside_it(sit):
    desk = sit(power=OFF)
    asked = desk.ask(parts.value(CONTRAST, 33))
    desk.wait(0.9)
    desk.do(parts.power(ON))
    assert desk.end_of(asked).has_succeeded
    assert asked.took < desk.panel.ready_after + 4
    assert desk.requests(*COMMANDS) == [sent.ON, put(CONTRAST, 33)]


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


def test_a_read_from_before_a_power_command_does_not_count(sit):
    desk = sit(power=OFF)
    desk.inject(faults.late(3), on=READ_POWER)
    desk.wait(11, until=lambda: desk.requests(READ_POWER))
    desk.inject(faults.lose_reply, on=sent.ON)
    desk.do(parts.power(ON))
    assert desk.requests(*COMMANDS) == [sent.ON]


@pytest.mark.parametrize(("switched", "seconds"), [(False, 30), (True, 60)])
def test_a_monitor_that_does_not_wake_is_tried_for_a_while(sit, switched, seconds):
    desk = sit(power=OFF, switched_mains=switched)
    desk.panel.plugged_in = False
    desk.wait(120)
    assert desk.monitor.absent != switched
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
def test_a_promise_of_power_waits_until_it_answers(sit, power):
    desk = sit(power=OFF if power is ON else ON)
    desk.panel.plugged_in = False
    desk.wait(100)
    desk.ask(lambda _: Wish(POWER, value=power, is_waited_for=False))
    desk.wait(30)
    assert desk.requests(*COMMANDS) == []
    desk.panel.plugged_in = True
    desk.restart()
    desk.wait(30)
    assert desk.panel.power == power


def test_a_power_on_waits_for_its_gate_and_closes_it(sit):
    desk = sit(power=OFF, stagger=(gate := Gate(5)))
    gate.opens_at = desk.now + 3
    desk.do(parts.power(ON))
    assert desk.times(sent.ON) == pytest.approx([gate.opens_at - 5])
    assert gate.opens_at == pytest.approx(42 + 3 + 5, abs=0.01)
    desk.do(parts.power(OFF))
    desk.do(parts.value(VOLUME, 20))
    assert gate.opens_at == pytest.approx(50, abs=0.01)


def test_deep_standby_shows_as_off_and_is_counted(desk):
    counts = []
    for is_deep in (True, True, False):
        desk.panel.eco_standby = is_deep
        assert desk.do(parts.power(OFF)).has_succeeded
        desk.take_news()
        desk.wait(100)
        assert News.LEARNED in desk.take_news()
        assert (desk.monitor.power, desk.monitor.absent) == (OFF, False)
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


def test_turning_off_a_silent_monitor_fails(desk):
    desk.panel.plugged_in = False
    assert isinstance(desk.do(parts.power(OFF)).error, errors.NoReply)
    desk.wait(60)
    assert desk.monitor.absent
    asked = desk.do(parts.value(VOLUME, 1))
    assert (type(asked.error), asked.took < 3) == (errors.NoReply, True)


def test_power_is_read_by_how_the_monitor_is(desk):
    desk.wait(60)
    assert gaps(desk) == {10}
    desk.inject(faults.busy, on=READ_POWER, times=3)
    desk.wait(11, until=lambda: desk.monitor.state.power.error)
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
    desk.ask(parts.value(VOLUME, 1, is_waited_for=is_awaited))
    desk.log.clear()
    desk.wait(15)
    assert (gaps(desk), set(desk.requests())) == ({gap}, {READ_POWER})


def test_only_a_change_that_we_did_not_ask_for_is_a_surprise(desk):
    desk.do(parts.power(OFF))
    desk.wait(30)
    assert News.SURPRISE not in desk.take_news()
    desk.panel.switch(ON)
    desk.wait(30)
    assert News.SURPRISE in desk.take_news()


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


def test_a_state_that_is_no_longer_confirmed_is_let_go(desk):
    desk.inject(faults.busy, times=40)
    desk.wait(60)
    assert (desk.monitor.power, desk.monitor.available) == (None, True)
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


@pytest.mark.parametrize("power", [ON, OFF])
def test_a_stranger_is_sent_no_command(sit, power):
    desk = sit("UN552S", power=power)
    desk.panel.replies["AC216"] = "BC316" + b"OTHER".hex().upper()
    desk.panel.profile = replace(desk.panel.profile, standby_requests=("AC216",))
    desk.strangers = ["OTHER"]
    desk.restart()
    calls = [
        desk.ask(parts.power(ON), parts.value(VOLUME, 1)),
        desk.run(Turn.save, needs_on=False),
    ]
    desk.wait(30)
    assert {type(each.error) for each in calls} == {errors.WrongMonitor}
    assert (desk.requests(*COMMANDS), desk.monitor.stranger) == ([], "OTHER")
    assert desk.monitor.absent
    assert not desk.monitor.is_answering
    assert desk.end_of(desk.refresh(VOLUME)).took == 0

    del desk.panel.replies["AC216"]
    desk.wait(200)
    assert (desk.monitor.stranger, desk.monitor.is_answering) == (None, True)


@pytest.mark.parametrize("fault", [faults.busy, faults.lose_request])
def test_a_replacement_that_tells_no_serial_number_takes_over(desk, fault):
    desk.strangers = ["OTHER"]
    desk.inject(fault, on="AC216", times=99)
    desk.restart()
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert len(desk.requests("AC216")) >= 3


@pytest.mark.parametrize("is_awaited", [False, True])
def test_in_standby_it_is_asked_once_who_it_is_and_again_once_awake(sit, is_awaited):
    desk = sit(power=OFF)
    desk.strangers = ["OTHER"]
    desk.restart()
    desk.wait(30)
    assert desk.requests("AC216") == []
    desk.ask(lambda _: Wish(POWER, value=ON, is_waited_for=is_awaited))
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests("AC216", *COMMANDS) == [
        "AC216",
        sent.ON,
        "AC216",
        put(VOLUME, 1),
    ]


@pytest.mark.parametrize(("strangers", "asks"), [([], False), (["OTHER"], True)])
def test_after_silence_it_is_asked_who_it_is_if_it_could_be_another(
    desk, strangers, asks
):
    desk.strangers = strangers
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.panel.plugged_in = True
    desk.do(parts.value(VOLUME, 1))
    assert bool(desk.requests("AC216")) == asks


def test_what_an_earlier_run_owed_is_not_sent_to_a_stranger(desk):
    desk.do(parts.value(VOLUME, 1))
    desk.panel.replies["AC216"] = "BC316" + b"OTHER".hex().upper()
    desk.strangers = ["OTHER"]
    desk.log.clear()
    desk.start(desk.stored())
    desk.wait(30)
    assert desk.requests()[:2] == [READ_POWER, "AC216"]
    assert desk.requests(*COMMANDS) == []
