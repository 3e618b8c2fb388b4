"""Mishaps that the state machine has found, each at its shortest."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_a_mains_cut_that_the_save_is_the_first_to_run_into(desk):
    desk.do(parts.value(VOLUME, 80))
    desk.wait(1.5)
    desk.panel.cut_mains()
    desk.wait(60)
    assert desk.panel.saved.values[VOLUME.opcode] == 80


def test_a_write_whose_reply_was_lost_is_saved_when_it_is_asked_again(desk):
    desk.inject(faults.lose_reply, on="E")
    desk.ask(parts.value(VOLUME, 80))
    desk.wait(1)
    assert desk.do(parts.value(VOLUME, 80)).has_succeeded
    desk.wait(60)
    assert desk.panel.saved.values[VOLUME.opcode] == 80


def test_a_fade_to_off_keeps_the_backlight_that_a_mains_cut_took(desk):
    desk.do(parts.value(BACKLIGHT, 80))
    desk.wait(2)
    desk.panel.cut_mains()
    desk.do(*parts.fade_off([desk.monitor], 4))
    desk.wait(60)
    desk.do(parts.power(ON))
    desk.wait(60)
    assert desk.panel[BACKLIGHT.opcode] == 80


def test_a_mode_that_is_written_again_spares_what_was_asked_since(desk):
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.panel.cut_mains()
    desk.wait(1.5)
    assert desk.do(parts.value(CONTRAST, 50)).has_succeeded
    desk.wait(60)
    assert (desk.panel[PICTURE_MODE.opcode], desk.panel[CONTRAST.opcode]) == (3, 50)


@pytest.mark.parametrize(
    ("model", "before", "wanted", "after"),
    [("UN552S", ON, OFF, 4), ("P461", OFF, ON, 1)],
)
def test_a_call_works_again_after_the_remote_has_undone_it(
    sit, model, before, wanted, after
):
    desk = sit(model, power=before)
    desk.do(parts.power(wanted))
    desk.wait(after)
    desk.panel.switch(before)
    desk.wait(25)
    assert desk.do(parts.power(wanted)).has_succeeded
    desk.wait(60)
    assert desk.panel.power == wanted


def test_turning_on_during_a_change_of_input_is_not_taken_on_trust(desk):
    desk.do(parts.value(INPUT, 15))
    desk.panel.switch(OFF)
    desk.wait(1)
    assert desk.do(parts.power(ON)).has_succeeded
    desk.wait(60)
    assert desk.panel.power == ON


def test_a_value_that_a_mode_has_replaced_does_not_count_as_in_force(desk):
    desk.ask(parts.value(PICTURE_MODE, 8))
    desk.do(parts.power(OFF))
    desk.wait(30)
    asked = desk.do(parts.value(CONTRAST, 50))
    desk.do(parts.power(ON))
    desk.wait(60)
    assert asked.error or desk.panel[CONTRAST.opcode] == 50


def test_a_shutdown_waits_for_the_reply_to_power_on(sit):
    desk = sit(power=OFF)
    asked = desk.ask(parts.power(ON))
    desk.restart()
    assert asked.has_succeeded


def test_a_mains_cut_that_only_another_settings_read_runs_into(sit):
    desk = sit("P461")
    desk.do(parts.value(BACKLIGHT, 80))
    desk.wait(1.5)
    desk.panel.cut_mains()
    desk.do(parts.delta(VOLUME, 1))
    desk.wait(60)
    assert desk.panel.saved.values[BACKLIGHT.opcode] == 80


def test_a_lost_reply_does_not_put_an_earlier_value_before_a_modes_own(desk):
    desk.do(parts.value(BACKLIGHT, 20))
    desk.inject(faults.lose_reply, on="C0010")
    desk.wait(2)
    assert desk.do(parts.value(PICTURE_MODE, 8)).has_succeeded
    desk.wait(60)
    saved = desk.panel.saved.values
    assert (saved[BACKLIGHT.opcode], saved[CONTRAST.opcode]) == (68, 48)


def test_a_mode_asked_during_a_mains_cut_does_not_cost_the_volume(sit):
    desk = sit("P461")
    desk.do(parts.value(VOLUME, 80))
    desk.wait(1.5)
    desk.panel.cut_mains()
    desk.wait(3)
    assert desk.do(parts.value(PICTURE_MODE, 8)).has_succeeded
    desk.wait(60)
    saved = desk.panel.saved.values
    assert (saved[VOLUME.opcode], saved[PICTURE_MODE.opcode]) == (80, 8)


def test_a_value_that_is_asked_twice_still_outlasts_a_mains_cut(desk):
    desk.do(parts.value(VOLUME, 80))
    desk.do(parts.value(VOLUME, 80))
    desk.panel.cut_mains()
    desk.wait(60)
    assert desk.panel.saved.values[VOLUME.opcode] == 80


def test_a_second_off_takes_the_silence_of_a_start_for_eco_standby(desk):
    desk.do(*parts.fade_off([desk.monitor], 1))
    desk.panel.lose_mains()
    desk.wait(40)
    desk.panel.regain_mains()
    assert desk.do(parts.power(OFF)).has_succeeded
    desk.wait(90)
    assert desk.panel.power == desk.monitor.power == ON


def test_a_refusal_in_standby_does_not_rule_out_an_inputs_code(sit):
    desk = sit("P462", wait=202)
    desk.panel.switch(OFF)
    desk.wait(3)
    asked = desk.ask(parts.value(INPUT, 17))
    desk.wait(0.01)
    desk.do(parts.power(ON))
    desk.wait(60)
    assert (asked.has_succeeded, desk.panel[INPUT.opcode]) == (True, 17)
