"""Fades and blinks, request by request."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    StoredMonitor,
    StoredWrite,
)
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SCREEN_MUTE,
)
from tests.helpers import desk as sent
from tests.helpers.desk import COMMANDS, REPLY_TIME, SAVE, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def fade(desk, level, seconds):
    monitors = [desk.monitor]
    return desk.ask(parts.wake(monitors), parts.fade_to(monitors, level, seconds))


def fade_off(desk, seconds):
    return desk.ask(*parts.fade_off([desk.monitor], seconds))


def levels(desk):
    return [int(each[5:], 16) for each in desk.requests(put(BACKLIGHT))]


def test_a_fade_glides_to_its_end_and_is_saved_once(desk):
    asked = desk.end_of(fade(desk, 90, 6))
    assert (asked.took < 1.5, desk.monitor.value(BACKLIGHT).value) == (True, 90)
    desk.wait(15)
    *steps, landing = levels(desk)
    assert steps == sorted(set(steps))
    assert (len(steps) > 6, steps[0] < 60, landing) == (True, True, 90)
    assert 5 < desk.times("E")[-1] - asked.at < 7
    assert desk.requests(SAVE) == [SAVE]


def test_a_slow_fade_sends_each_value_once_and_holds_nothing_up(desk):
    assert desk.end_of(fade(desk, 53, 60)).took < 1
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(5)
    assert desk.panel.saved.values[CONTRAST.opcode] == 33
    desk.wait(70)
    assert levels(desk) == [50, 51, 52, 53, 53]


def test_a_fade_to_where_it_is_sends_nothing(desk):
    assert desk.end_of(fade(desk, 50, 6)).has_succeeded
    desk.wait(15)
    assert desk.requests(*COMMANDS) == []


def test_a_fade_turns_round_where_it_is(desk):
    fade(desk, 100, 10)
    desk.wait(5)
    at = desk.panel[BACKLIGHT.opcode]
    desk.log.clear()
    fade(desk, 0, 10)
    desk.wait(15)
    assert (at - 10 < levels(desk)[0] <= at, levels(desk)[-1]) == (True, 0)


def test_a_fade_from_standby_begins_once_it_is_on(sit):
    desk = sit(power=OFF)
    fade(desk, 90, 6)
    desk.wait(40)
    assert (len(levels(desk)) > 4, levels(desk)[-1]) == (True, 90)


def test_a_fade_begins_after_the_input_and_the_mode_beside_it(desk):
    desk.ask(parts.value(INPUT, 15), parts.value(PICTURE_MODE, 3))
    fade(desk, 90, 6)
    desk.wait(30)
    assert desk.requests("E")[:2] == [put(INPUT, 15), put(PICTURE_MODE, 3)]
    assert (len(levels(desk)) > 6, levels(desk)[-1]) == (True, 90)


def test_a_fade_outlives_a_change_of_input(desk):
    fade(desk, 90, 20)
    desk.wait(2)
    desk.do(parts.value(INPUT, 15))
    desk.wait(8)
    assert 60 < desk.panel[BACKLIGHT.opcode] < 75


def test_a_fade_outlives_a_lost_reply(desk):
    fade(desk, 90, 60)
    desk.wait(2)
    desk.inject(faults.lose_request, on="E")
    desk.inject(faults.lose_request, on=sent.READ_POWER)
    desk.wait(28)
    assert 65 < desk.panel[BACKLIGHT.opcode] < 75


@pytest.mark.parametrize("ending", ["shutdown", "power save", "power-off"])
def test_a_fade_that_cannot_go_on_lands(desk, ending):
    fade(desk, 90, 100)
    desk.wait(5)
    if ending == "shutdown":
        desk.finish()
    elif ending == "power save":
        desk.panel.lose_signal()
    else:
        assert desk.do(parts.power(OFF)).took < 4
        desk.do(parts.power(ON))
    desk.wait(0 if ending == "shutdown" else 40)
    assert desk.panel.saved.values[BACKLIGHT.opcode] == 90


def test_a_fade_to_off_dims_the_picture_and_its_backlight_comes_back(desk):
    desk.panel[BACKLIGHT.opcode] = 70
    asked = desk.end_of(fade_off(desk, 6))
    assert (asked.took < 2, desk.monitor.power) == (True, OFF)
    assert Change.STORE_NOW in desk.take_changes()
    desk.wait(3000)
    assert levels(desk) == sorted(levels(desk), reverse=True)
    assert (levels(desk)[-1] < 10, desk.requests(*COMMANDS)[-1]) == (True, sent.OFF)
    assert desk.requests(SAVE) == []
    desk.restart(after=3000)
    desk.panel.switch(ON)
    desk.wait(40)
    assert desk.panel.saved.values[BACKLIGHT.opcode] == 70


def test_turning_on_takes_a_fade_to_off_back_at_once(desk):
    fade_off(desk, 20)
    desk.wait(5)
    desk.do(parts.power(ON))
    desk.wait(2)
    assert (desk.panel[BACKLIGHT.opcode], desk.requests(sent.OFF)) == (50, [])


def test_turning_on_leaves_a_fade_alone(desk):
    fade(desk, 90, 20)
    desk.wait(5)
    desk.do(parts.power(ON))
    desk.wait(2)
    assert desk.panel[BACKLIGHT.opcode] < 70


def test_a_fade_to_off_that_cannot_fade_is_plain_off(desk):
    desk.panel.refused.add(BACKLIGHT.opcode)
    assert desk.end_of(fade_off(desk, 60)).took < 4
    assert desk.panel.power == OFF


def test_a_fade_to_off_of_what_is_off_owes_nothing(sit):
    desk = sit(power=OFF)
    assert desk.end_of(fade_off(desk, 6)).has_succeeded
    desk.panel.switch(ON)
    desk.wait(30)
    assert desk.requests(*COMMANDS) == []


def test_a_blink_flips_and_leaves_nothing_behind(desk):
    desk.do(parts.blink)
    desk.wait(30)
    assert desk.requests()[0] == get(BACKLIGHT)
    assert (set(levels(desk)[:-1]), levels(desk)[-1]) == ({0, 100}, 50)
    assert desk.requests(SAVE) == []


@pytest.mark.parametrize("ending", ["a Save", "power-off", "a crash"])
def test_a_blink_is_undone_before_anything_could_keep_it(desk, ending):
    desk.do(parts.blink)
    desk.wait(1)
    if ending == "a Save":
        desk.do(parts.value(CONTRAST, 33))
    elif ending == "power-off":
        desk.do(parts.power(OFF))
    else:
        desk.start(desk.stored())
    desk.wait(30)
    assert (
        desk.panel[BACKLIGHT.opcode] == desk.panel.saved.values[BACKLIGHT.opcode] == 50
    )
    assert desk.panel.saves == (ending == "a Save")


def test_a_blink_does_not_cost_a_value_its_save(desk):
    desk.ask(parts.value(BACKLIGHT, 80))
    desk.do(parts.blink)
    desk.wait(30)
    assert desk.panel.saved.values[BACKLIGHT.opcode] == 80


def test_a_fade_to_off_is_not_cut_short_by_a_step_that_fails(desk):
    desk.slot = REPLY_TIME
    fade_off(desk, 20)
    desk.wait(3)
    desk.inject(faults.busy, on="E", times=3)
    desk.wait(10)
    assert desk.panel.power == ON
    assert 10 < desk.panel[BACKLIGHT.opcode] < 25


def test_a_fade_to_off_that_cannot_begin_goes_off_at_once(desk):
    desk.inject(faults.busy, on=get(BACKLIGHT), times=9)
    assert desk.end_of(fade_off(desk, 20)).took < 4
    assert desk.panel.power == OFF


@pytest.mark.parametrize("trouble", ["an input", "standby"])
def test_a_fade_to_off_ends_with_the_picture(desk, trouble):
    fade_off(desk, 100)
    desk.wait(5)
    if trouble == "an input":
        desk.do(parts.value(INPUT, 15))
    else:
        desk.panel.switch(OFF)
    desk.wait(20)
    assert desk.panel.power == OFF
    desk.panel.switch(ON)
    desk.wait(60)
    assert (desk.panel.power, desk.panel[BACKLIGHT.opcode]) == (ON, 50)


def test_a_fade_that_wakes_power_save_still_glides(desk):
    desk.panel.power = 2
    desk.end_of(desk.refresh())
    fade(desk, 90, 6)
    desk.wait(20)
    assert len(levels(desk)) > 4


def test_a_fade_fails_if_its_first_step_does(desk):
    desk.panel.refused.add(BACKLIGHT.opcode)
    assert isinstance(desk.end_of(fade(desk, 90, 2)).error, errors.Refused)


def test_single_failures_of_a_long_fade_do_not_add_up(desk):
    fade(desk, 100, 200)
    for _ in range(24):
        desk.inject(faults.busy, on="E")
        desk.wait(8)
    assert desk.panel[BACKLIGHT.opcode] > 95


def test_a_fade_to_the_last_steps_value_is_written_and_saved(desk):
    fade(desk, 90, 60)
    desk.wait(10)
    fade(desk, level := desk.panel[BACKLIGHT.opcode], 2)
    desk.wait(20)
    assert desk.panel.saved.values[BACKLIGHT.opcode] == level


def test_a_fade_that_power_off_ends_is_deferred_for_as_long_as_it_takes(desk):
    fade(desk, 90, 100)
    desk.wait(5)
    desk.do(parts.power(OFF))
    desk.restart(after=3000)
    desk.panel.switch(ON)
    desk.wait(40)
    assert desk.panel[BACKLIGHT.opcode] == 90


def test_a_plain_fade_is_not_stored(desk):
    fade(desk, 90, 100)
    desk.do(parts.power(ON))
    desk.wait(10)
    assert desk.stored().promises == {}


def test_a_blink_that_fails_halfway_is_still_undone(desk):
    desk.inject(faults.lose_reply, on="E", times=99)
    desk.inject(faults.lose_reply, on="A", times=99)
    asked = desk.ask(parts.blink)
    desk.wait(2)
    assert desk.stored().promises["backlight"] == StoredWrite(
        50, None, False, [0, 50, 100]
    )
    desk.inject(faults.lose_reply, on="C", times=99)
    assert isinstance(desk.end_of(asked).error, errors.NoReply)
    desk.mend()
    desk.wait(30)
    assert (desk.panel[BACKLIGHT.opcode], desk.panel.saves) == (50, 0)


def test_a_blink_that_cannot_begin_leaves_no_deferred_write(sit):
    desk = sit(power=OFF)
    asked = desk.ask(parts.blink)
    assert desk.stored().promises == {}
    assert isinstance(desk.end_of(asked).error, errors.PoweredOff)
    desk.panel.power = ON
    desk.wait(30)
    assert desk.requests(*COMMANDS) == []


def test_a_job_does_not_wait_for_a_fade_to_begin(desk):
    async def work(context):
        return context.power

    fade(desk, 90, 2)
    assert desk.run(work).has_succeeded


def test_power_off_does_not_flash_the_end_of_a_fade(desk):
    fade(desk, 90, 100)
    desk.wait(5)
    desk.do(parts.power(OFF))
    assert max(levels(desk)) < 60


def test_a_fade_to_off_ends_when_the_signal_does(desk):
    fade_off(desk, 100)
    desk.panel.lose_signal()
    desk.wait(25)
    assert desk.panel.power == OFF


def test_a_fade_that_wakes_it_outlives_a_failed_first_read(sit):
    desk = sit("M551", StoredMonitor(), power=OFF)
    desk.inject(faults.busy, on=get(BACKLIGHT), times=12)
    fade(desk, 90, 6)
    desk.wait(90)
    assert len(levels(desk)) > 4


def test_a_fade_to_what_only_seems_in_force_glides_from_what_is(desk):
    desk.panel[BACKLIGHT.opcode] = 10
    fade(desk, 50, 6)
    desk.wait(15)
    assert (levels(desk)[0] < 30, levels(desk)[-1]) == (True, 50)


def test_a_fade_does_not_answer_for_the_power_off_before_it(desk):
    off = desk.ask(parts.power(OFF))
    desk.do(parts.fade_to([desk.monitor], 90, 4))
    assert off.is_waiting


def test_a_blink_that_power_off_ends_leaves_no_deferred_write(desk):
    desk.do(parts.blink)
    desk.do(parts.power(OFF))
    desk.wait(1)
    assert desk.stored().promises == {}


def test_a_blink_that_is_refused_stops_blinking(desk):
    desk.panel.locked.add(BACKLIGHT.opcode)
    assert isinstance(desk.do(parts.blink).error, errors.Refused)
    desk.wait(30)
    assert (levels(desk), desk.stored().promises) == ([0], {})


def test_a_blink_before_anything_is_known_flips_to_the_usual_maximum(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.do(parts.blink)
    desk.wait(10)
    assert set(levels(desk)) == {0, 100, 50}


def test_a_fade_returns_on_the_acknowledgement_of_the_value_in_force(quiet):
    asked = quiet.do(parts.fade_to([quiet.monitor], 90, 600))
    assert quiet.requests() == [put(BACKLIGHT, 50)]
    assert asked.took == pytest.approx(REPLY_TIME, abs=0.01)


def test_a_fade_lands_half_a_slot_before_its_end(quiet):
    asked = quiet.do(parts.fade_to([quiet.monitor], 52, 10))
    quiet.wait(20)
    assert quiet.times("E")[-1] - asked.at == pytest.approx(10 - SLOT / 2, abs=0.01)


@pytest.mark.parametrize(("seconds", "late"), [(10, 0.1), (1000, 1)])
def test_a_fades_step_comes_within_a_thousandth_of_its_time(quiet, seconds, late):
    asked = quiet.do(parts.fade_to([quiet.monitor], 52, seconds))
    quiet.wait(seconds / 2)
    due = asked.at + seconds / 4 - SLOT / 2
    assert due <= quiet.times(put(BACKLIGHT, 51))[0] <= due + late


def test_a_fade_from_black_starts_at_zero(quiet):
    quiet.do(parts.value(BACKLIGHT, 0))
    quiet.do(parts.fade_to([quiet.monitor], 10, 600))
    assert levels(quiet) == [0, 0]


def test_a_fade_to_off_from_black_expects_nothing_but_black_and_the_saved(quiet):
    quiet.do(parts.value(BACKLIGHT, 0))
    quiet.end_of(fade_off(quiet, 10))
    assert quiet.stored().promises["backlight"].expected == [0, 50]


@pytest.mark.parametrize(("trouble", "takes"), [("refused", 1), ("busy", 12)])
def test_a_fade_to_off_whose_first_step_fails_goes_off(quiet, trouble, takes):
    if trouble == "busy":
        quiet.inject(faults.busy, on="E", times=99)
    else:
        quiet.panel.locked.add(BACKLIGHT.opcode)
    assert takes <= quiet.end_of(fade_off(quiet, 60)).took < takes + 1
    assert quiet.panel.power == OFF


def test_a_fade_to_off_outlives_a_lost_first_read(quiet):
    quiet.inject(faults.lose_request, on=get(BACKLIGHT))
    fade_off(quiet, 20)
    quiet.wait(11)
    assert (quiet.panel.power, 20 < quiet.panel[BACKLIGHT.opcode] < 30) == (ON, True)


def test_a_fade_to_off_on_a_monitor_without_a_backlight_is_a_plain_off(sit):
    desk = sit("M551", StoredMonitor(), wait=0, periodic=False)
    desk.panel.refused.add(BACKLIGHT.opcode)
    desk.wait(200)
    desk.log.clear()
    desk.end_of(fade_off(desk, 20))
    assert desk.requests() == [sent.OFF]


def test_the_picture_blinks_where_the_backlight_has_begun_to_fail(desk):
    desk.panel.refused.add(BACKLIGHT.opcode)
    desk.wait(90)
    desk.do(parts.blink)
    desk.wait(10)
    assert set(desk.requests("E")) == {put(SCREEN_MUTE, 1), put(SCREEN_MUTE, 2)}


def test_a_blink_is_not_saved_with_a_change_from_before_it(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.do(parts.blink)
    quiet.wait(20)
    assert quiet.requests(*COMMANDS)[-2:] == [put(BACKLIGHT, 50), SAVE]


def test_the_reply_to_a_replaced_fades_step_does_not_answer_a_later_off(quiet):
    fade_off(quiet, 100)
    quiet.wait(10, until=lambda: len(levels(quiet)) == 3)
    quiet.ask(parts.value(BACKLIGHT, 90))
    quiet.do(parts.power(OFF))
    assert quiet.panel.power == OFF
