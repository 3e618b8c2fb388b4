"""What the reply to a Set or a power command settles, and what a missing one leaves."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import StoredWrite
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    MUTE,
    PICTURE_MODE,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, SAVE, get, put
from tests.helpers.records import miss, plant
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def pause_after(desk, start):
    """Return how long the monitor was left alone after the first such request."""
    began = desk.times(start)[0]
    return next(at for at in desk.times() if at > began) - began


@pytest.mark.parametrize(
    ("part", "start", "quiet_for"),
    [(parts.value(INPUT, 15), "E", 10), (parts.power(OFF), sent.OFF, 15)],
)
@pytest.mark.parametrize(
    ("fault", "later"), [(faults.lose_reply, 0), (faults.late(3), 3.15)]
)
def test_quiet_counts_from_the_reply_or_else_from_the_command(
    sit, part, start, quiet_for, fault, later
):
    desk = sit("UN552S", periodic=False)
    desk.inject(fault, on=start)
    desk.do(part)
    desk.wait(30)
    assert pause_after(desk, start) == pytest.approx(quiet_for + later, abs=0.01)


@pytest.mark.parametrize(
    ("part", "start"), [(parts.value(INPUT, 15), "E"), (parts.power(OFF), sent.OFF)]
)
def test_a_command_that_is_declined_needs_no_quiet(sit, part, start):
    desk = sit("UN552S", periodic=False)
    desk.inject(faults.busy, on=start)
    assert desk.do(part).has_succeeded
    assert pause_after(desk, start) < 1


def test_a_mute_that_reads_as_zero_is_off_already(quiet):
    quiet.panel.replies[get(MUTE)] = f"D00{MUTE.opcode:04X}0000020000"
    quiet.end_of(quiet.refresh(MUTE))
    assert quiet.monitor.value(MUTE).value == 2


@pytest.mark.parametrize("fault", [faults.lose_reply, faults.late(1.5)])
def test_a_mode_without_a_timely_reply_renews_the_value_beside_it(quiet, fault):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.inject(fault, on=put(PICTURE_MODE))
    quiet.do(parts.value(PICTURE_MODE, 3))
    quiet.wait(10)
    assert quiet.requests(put(CONTRAST)) == [put(CONTRAST, 33)] * 2


def test_a_plain_value_renews_no_other(sit):
    desk = sit("UN552S", periodic=False)
    desk.do(parts.value(CONTRAST, 50))
    desk.do(parts.value(VOLUME, 1))
    desk.wait(10)
    assert desk.requests(get(CONTRAST)) == [get(CONTRAST)]


def test_a_late_reply_to_an_older_set_does_not_change_what_is_remembered(quiet):
    quiet.inject(faults.late(1.5), on="E")
    quiet.inject(faults.busy, on=get(VOLUME), times=3)
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.do(parts.value(VOLUME, 2))
    quiet.wait(1)
    assert quiet.stored().echoes == {"volume": 2}


def test_a_late_null_to_an_older_set_does_not_take_back_a_newer_one(quiet):
    def late_null(request, deliver):
        return [(1.2, data) for _, data in faults.busy(request, deliver)]

    quiet.inject(late_null, on="E")
    quiet.inject(faults.lose_reply, on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.ask(parts.value(VOLUME, 2))
    quiet.wait(1)
    quiet.do(parts.value(VOLUME, 1))
    assert quiet.requests("C", "E") == [put(VOLUME, each) for each in (1, 2, 1)]


def test_a_late_reply_after_a_read_has_shown_the_value_changes_nothing(quiet):
    quiet.inject(faults.late(5), on="E")
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(20)
    assert quiet.requests() == [put(VOLUME, 1), get(VOLUME), SAVE]


def test_a_fades_steps_owe_no_save(quiet):
    quiet.do(parts.fade_to([quiet.monitor], 90, 20))
    quiet.wait(10)
    assert (quiet.stored().save_owed, quiet.stored().promises) == (False, {})


def test_a_set_in_power_save_does_not_answer_a_power_on(sit):
    desk = sit(power=PowerMode.STANDBY, periodic=False)
    desk.ask(parts.value(VOLUME, 1))
    desk.wait(0.1)
    desk.do(parts.power(ON))
    assert desk.requests(sent.ON) == [sent.ON]


def test_a_set_from_before_a_doubt_does_not_answer_a_power_on(quiet):
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.1)
    quiet.panel.power = OFF
    quiet.refresh()
    quiet.do(parts.power(ON))
    assert quiet.panel.power == ON


def test_a_value_that_was_declined_is_not_expected_later(quiet):
    quiet.panel.locked.add(CONTRAST.opcode)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.panel.locked.clear()
    quiet.panel.power = OFF
    quiet.end_of(quiet.refresh())
    miss(quiet, parts.value(CONTRAST, 44))
    assert quiet.stored().promises["contrast"].expected == [50]


def test_every_value_that_went_out_without_a_reply_is_expected(quiet):
    quiet.panel.plugged_in = False
    for value in (1, 2, 1):
        quiet.ask(parts.value(CONTRAST, value))
        quiet.wait(0.9)
    quiet.wait(90)
    quiet.panel.plugged_in, quiet.panel.power = True, OFF
    quiet.end_of(quiet.refresh())
    miss(quiet, parts.value(CONTRAST, 44))
    sent_values = {int(each[-4:], 16) for each in quiet.requests("E")}
    assert quiet.stored().promises["contrast"].expected == [*sorted(sent_values), 50]
    assert len(sent_values) == 2


def test_a_power_command_that_fails_is_followed_by_a_read(sleeper):
    sleeper.inject(faults.busy, on=sent.ON)
    sleeper.do(parts.power(ON))
    assert sleeper.requests()[-3:] == [sent.ON, READ_POWER, sent.ON]


def test_a_late_reply_to_an_older_set_leaves_no_record_of_its_value(quiet):
    quiet.inject(faults.late(1.2), on="E")
    quiet.inject(faults.lose_reply, on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.ask(parts.value(VOLUME, 2))
    quiet.wait(1)
    assert quiet.stored().promises == {}


def test_a_step_that_is_acknowledged_after_its_fade_answers_but_does_not_end_it(quiet):
    quiet.inject(faults.late(0.7), on="E")
    asked = quiet.do(parts.fade_to([quiet.monitor], 90, 1))
    quiet.wait(5)
    assert asked.took == pytest.approx(0.85, abs=0.01)
    assert quiet.requests("E")[1:] == [put(BACKLIGHT, 90)]


def test_a_value_from_the_store_is_taken_for_the_saved_one(sit):
    desk = sit(shown=(), periodic=False)
    desk.do(parts.value(CONTRAST, 33))
    assert desk.stored().promises["contrast"].expected == [50]


@pytest.mark.parametrize(
    ("contrast", "how", "saves"),
    [
        (33, {"is_forced": True}, 1),
        (50, {"is_forced": True}, 0),
        (33, {"owes_save": False}, 0),
    ],
)
def test_a_set_owes_a_save_only_for_a_change_that_is_to_last(
    quiet, contrast, how, saves
):
    quiet.do(parts.value(CONTRAST, contrast, **how))
    quiet.wait(5)
    assert quiet.requests("E", SAVE) == [put(CONTRAST, contrast)] + [SAVE] * saves


@pytest.mark.parametrize("owes_save", [False, True])
def test_a_deferred_write_is_saved_only_if_its_record_says_so(quiet, owes_save):
    plant(quiet, contrast=StoredWrite(33, owes_save=owes_save))
    quiet.wait(10)
    assert quiet.requests("E", SAVE) == [put(CONTRAST, 33)] + [SAVE] * owes_save


def test_a_fade_to_off_that_is_refused_just_after_a_start_goes_off_at_once(sit):
    desk = sit(power=OFF)
    desk.panel.deaf_for = desk.panel.ready_after = 0
    desk.do(parts.power(ON))
    desk.wait(5)
    desk.panel.locked.add(BACKLIGHT.opcode)
    assert desk.do(*parts.fade_off([desk.monitor], 20)).took < 4
    assert desk.panel.power == OFF


def test_an_off_is_answered_by_its_own_reply_although_an_on_has_replaced_it(quiet):
    off = quiet.ask(parts.power(OFF))
    quiet.wait(5, until=lambda: quiet.requests(sent.OFF))
    on = quiet.ask(parts.power(ON))
    quiet.wait(0.2)
    assert (off.has_succeeded, on.is_waiting) == (True, True)


def test_silence_after_an_off_that_was_declined_is_no_eco_standby(quiet):
    quiet.inject(faults.busy, on=sent.OFF)
    quiet.inject(faults.lose_request, on=READ_POWER, times=2)
    quiet.do(parts.power(OFF))
    assert quiet.panel.power == OFF


def test_a_plain_off_leaves_what_an_unsaved_backlight_expects(quiet):
    quiet.inject(faults.busy, on=SAVE, times=2)
    quiet.do(parts.value(BACKLIGHT, 70))
    quiet.do(parts.power(OFF))
    assert quiet.stored().promises["backlight"].expected == [50]


def test_each_acknowledged_step_of_a_fade_makes_up_for_the_failures_before(quiet):
    quiet.do(parts.fade_to([quiet.monitor], 100, 50))
    quiet.inject(faults.every(3, faults.busy), on="E", times=99)
    quiet.wait(40)
    assert 87 <= quiet.panel[BACKLIGHT.opcode] <= 91
