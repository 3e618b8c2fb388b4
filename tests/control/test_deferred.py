"""Writes that come after their call has ended, request by request."""

from dataclasses import replace
from itertools import groupby, pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.memory import Promise
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    VOLUME,
)
from tests.simulator import faults

from .desk import get, put
from .records import plant

ON, OFF = PowerMode.ON, PowerMode.OFF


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


def test_the_read_for_a_deferred_write_is_tried_ever_more_rarely(sit):
    desk = sit(shown=(), periodic=False)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    plant(desk, contrast=Promise(1))
    desk.wait(600)
    pauses = [round(b - a) for a, b in pairwise(desk.times(get(CONTRAST)))]
    assert pauses[:5] == [1] * 5
    assert pauses[6:] == [4, 8, 16, 32, 64, 120, 120, 120]


def test_no_wish_is_stored(desk):
    desk.ask(parts.value(CONTRAST, 33), parts.power(OFF))
    desk.leave_behind(parts.value(VOLUME, 1))
    assert desk.stored().promises == {}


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


def test_a_deferred_write_that_keeps_failing_is_given_up_after_four_rounds(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    plant(desk, contrast=Promise(1))
    desk.wait(600)
    rounds = groupby(desk.requests(get(CONTRAST), put(CONTRAST)), lambda r: r[0])
    assert [kind for kind, _ in rounds].count("E") == 4
    assert (desk.stored().promises, list(desk.monitor.state.wishes)) == ({}, [])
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


def test_a_record_that_has_expired_is_not_taken_up(desk):
    plant(desk, contrast=Promise(1, lapses_at=0))
    assert desk.monitor.value(CONTRAST).value == 50
    desk.wait(30)
    assert (desk.requests("E"), desk.stored().promises) == ([], {})


def test_a_stored_record_that_is_refused_is_missed_by_nobody(desk):
    desk.panel.locked.add(CONTRAST.opcode)
    plant(desk, contrast=Promise(1))
    desk.wait(20)
    assert desk.requests("E") == [put(CONTRAST, 1)]
    assert (desk.stored().promises, desk.monitor.missed) == ({}, [])


def test_a_deferred_write_whose_read_is_refused_is_given_up(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    plant(desk, contrast=Promise(1))
    desk.wait(600)
    assert (desk.stored().promises, desk.monitor.value(CONTRAST).value) == ({}, 50)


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
