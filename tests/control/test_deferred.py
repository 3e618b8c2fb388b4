"""Wishes that nobody waits for any more, request by request."""

from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.memory import Memory, Promise
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    VOLUME,
)
from tests.simulator import faults

from .desk import COMMANDS, SAVE, get, put

ON, OFF = PowerMode.ON, PowerMode.OFF
HOUR = 3600


def test_a_failed_wish_goes_back_to_the_promise_before_it(desk):
    desk.set_link(is_down=True)
    desk.leave_behind(parts.value(CONTRAST, 33))
    assert desk.do(parts.value(CONTRAST, 44)).error
    assert desk.monitor.value(CONTRAST).value == 33
    desk.mend()
    desk.wait(70)
    assert desk.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE]


def test_a_promise_comes_back_over_a_failed_write_that_has_arrived(desk):
    desk.do(parts.value(CONTRAST, 33))
    desk.inject(faults.lose_reply, on="E", times=3)
    assert desk.do(parts.value(CONTRAST, 44)).error
    desk.wait(30)
    assert desk.panel.saved.values[CONTRAST.opcode] == 33


@pytest.mark.parametrize(("away", "contrast"), [(500, 33), (610, 50)])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_promise_lapses_after_ten_minutes(sit, away, contrast, restarts):
    desk = sit(power=OFF)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.restart(after=away) if restarts else desk.wait(away)
    assert desk.monitor.value(CONTRAST).value == contrast
    desk.panel.switch(ON)
    desk.wait(60)
    assert desk.panel[CONTRAST.opcode] == contrast


def test_a_promise_that_is_refused_is_given_up(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(5)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert list(desk.monitor.missed) == [CONTRAST]


def test_a_promise_is_tried_ever_more_rarely(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(590)
    assert 10 < len(desk.requests(put(CONTRAST), get(CONTRAST))) < 20


def test_a_call_that_is_cut_off_by_a_restart_is_not_owed(desk):
    desk.set_link(is_down=True)
    desk.ask(parts.value(CONTRAST, 33))
    assert desk.stored().promises == {}
    desk.leave_behind(parts.value(VOLUME, 1))
    desk.ask(parts.value(VOLUME, 2))
    assert {key: each.value for key, each in desk.stored().promises.items()} == {
        "volume": 1
    }


def test_an_echo_stands_for_a_read_that_could_not_follow(sit):
    desk = sit(automatic_save=False)
    desk.do(parts.value(CONTRAST, 33))
    desk.panel.power = OFF
    desk.wait(700)
    assert desk.monitor.value(CONTRAST).value == 33
    desk.restart()
    assert desk.monitor.value(CONTRAST).value == 33
    desk.panel.switch(ON)
    desk.panel[CONTRAST.opcode] = 10
    desk.wait(60)
    desk.restart()
    assert desk.monitor.value(CONTRAST).value == 10


@pytest.mark.parametrize("trouble", ["off", "silent", "busy"])
def test_a_shutdown_does_not_wait_for_what_cannot_be_done(desk, trouble):
    if trouble == "busy":
        desk.inject(faults.busy, on=put(CONTRAST), times=99)
        desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.panel.power = OFF if trouble == "off" else ON
    desk.panel.plugged_in = trouble != "silent"
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(16)
    assert not desk.monitor.has_work_left


def test_a_promise_that_keeps_failing_is_given_up_and_read(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.start(replace(desk.stored(), promises={"contrast": Promise(1)}))
    desk.wait(HOUR)
    assert 20 <= len(desk.requests(put(CONTRAST))) <= 21
    assert desk.monitor.value(CONTRAST).value == 50


@pytest.mark.parametrize("power", [OFF, PowerMode(2)])
def test_a_promise_that_is_refused_without_a_picture_is_kept(sit, power):
    desk = sit(periodic=False)
    desk.panel.refused.add(CONTRAST.opcode)
    desk.panel.power, desk.panel.declines_in_power_save = power, True
    desk.panel.profile = replace(desk.panel.profile, in_standby="refusal")
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(20)
    desk.panel.refused.clear()
    desk.panel.power = ON
    desk.refresh()
    desk.wait(60)
    assert desk.panel[CONTRAST.opcode] == 33


def test_a_new_call_does_not_inherit_a_promises_failures(desk):
    desk.inject(faults.lose_request, on="E", times=4)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(25)
    assert desk.do(parts.value(CONTRAST, 44)).has_succeeded


def test_a_promise_that_has_lapsed_is_not_taken_up(desk):
    promises = {"contrast": Promise(1, lapses_at=0)}
    assert list(recall(Memory(promises=promises), 1)) == []
    desk.start(replace(desk.stored(), promises=promises))
    assert desk.monitor.value(CONTRAST).value == 50


def test_a_promise_without_a_call_that_is_refused_is_read_and_missed_by_nobody(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.shown = ()
    desk.start(replace(desk.stored(), promises={"contrast": Promise(1)}))
    desk.wait(20)
    assert (desk.requests(get(CONTRAST)) != [], desk.monitor.missed) == (True, {})


def test_a_promise_that_is_always_declined_is_given_up(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.start(replace(desk.stored(), promises={"contrast": Promise(1)}))
    desk.wait(HOUR)
    assert list(desk.monitor.state.wishes) == []


def test_a_value_that_was_taken_comes_back_over_one_that_only_may_have_been(sit):
    desk = sit(periodic=False)
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(1)
    desk.inject(faults.busy, on="E", times=99)
    asked = desk.ask(parts.value(CONTRAST, 44))
    desk.wait(1)
    desk.panel[CONTRAST.opcode] = 44
    desk.wait(30, until=lambda: asked.error)
    desk.mend()
    desk.wait(30)
    assert desk.panel[CONTRAST.opcode] == 33


def test_a_failure_does_not_go_back_to_a_value_that_has_failed_with_it(desk):
    desk.inject(faults.busy, on="E", times=99)
    desk.ask(parts.value(CONTRAST, 33))
    desk.wait(1)
    asked = desk.ask(parts.value(CONTRAST, 44))
    assert desk.stored().promises == {}
    assert desk.end_of(asked).error
    assert desk.monitor.value(CONTRAST).value == 50


def test_a_power_on_that_is_only_promised_keeps_no_caller_waiting_on_silence(desk):
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.leave_behind(parts.power(ON))
    assert desk.do(parts.value(VOLUME, 1)).took < 3
