"""What becomes of a wish for a value, request by request."""

from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    StoredMonitor,
    StoredWrite,
)
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.command_settings import (
    LOCK,
    POWER_SAVE_MODE,
)
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    CONTRAST,
    PICTURE_MODE,
    RED_GAIN,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import COMMANDS, READ_POWER, REPLY_TIME, SAVE, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_a_value_is_set_confirmed_and_saved(desk):
    asked = desk.do(parts.value(CONTRAST, 33))
    desk.wait(5)
    assert asked.took < 0.2
    assert desk.requests() == [put(CONTRAST, 33), get(CONTRAST), SAVE]
    assert desk.times(SAVE)[0] == pytest.approx(asked.ended_at + 3, abs=0.01)
    desk.wait(1)
    assert list(desk.monitor.state.wishes) == []


def test_a_value_in_force_is_only_read(desk):
    assert desk.do(parts.value(CONTRAST, 50)).has_succeeded
    desk.wait(6)
    assert desk.requests() == [get(CONTRAST)]


def test_a_value_that_only_seems_in_force_is_written(desk):
    desk.panel[CONTRAST.opcode] = 10
    desk.do(parts.value(CONTRAST, 50))
    assert desk.requests() == [get(CONTRAST), put(CONTRAST, 50)]


def test_an_outright_value_that_is_in_force_is_written_once_and_not_saved(desk):
    desk.do(parts.value(CONTRAST, 50, is_forced=True))
    desk.wait(6)
    assert desk.requests() == [put(CONTRAST, 50), get(CONTRAST)]


def test_a_value_that_goes_there_and_back_is_written_back(desk):
    desk.do(parts.value(CONTRAST, 33))
    desk.do(parts.value(CONTRAST, 50))
    assert desk.requests() == [put(CONTRAST, 33), put(CONTRAST, 50)]


def test_the_newest_wish_answers_every_caller(desk):
    calls = [desk.ask(parts.value(CONTRAST, value)) for value in (10, 20, 30)]
    desk.wait(1)
    assert desk.requests("E") == [put(CONTRAST, 30)]
    assert all(each.has_succeeded for each in calls)


def test_steps_add_up_from_one_fresh_read(desk):
    desk.panel[VOLUME.opcode] = 10
    calls = [desk.ask(parts.delta(VOLUME, 1)) for _ in range(3)]
    desk.end_of(calls[-1])
    desk.do(parts.delta(VOLUME, 1))
    assert desk.requests() == [get(VOLUME), put(VOLUME, 13), put(VOLUME, 14)]


def test_a_value_is_not_moved_by_the_step_before_it(desk):
    desk.ask(parts.delta(VOLUME, 1))
    desk.do(parts.value(VOLUME, 70))
    assert desk.requests() == [put(VOLUME, 70)]


def test_a_step_starts_from_the_remotes_value_once_ours_is_confirmed(desk):
    desk.do(parts.value(VOLUME, 80))
    desk.wait(1.5)
    desk.panel[VOLUME.opcode] = 10
    desk.do(parts.delta(VOLUME, -1))
    assert desk.panel[VOLUME.opcode] == 9


@pytest.mark.parametrize(
    ("second", "volume"),
    [
        ({"context_id": "area", "target": "wall"}, 21),
        ({"context_id": "area", "target": "member"}, 22),
        ({"context_id": "other", "target": "wall"}, 22),
    ],
)
def test_a_step_counts_once_only_if_one_call_came_by_two_ways(desk, second, volume):
    first = desk.ask(parts.delta(VOLUME, 1), context_id="area", target="member")
    assert desk.do(parts.delta(VOLUME, 1), **second).has_succeeded
    assert (first.has_succeeded, desk.panel[VOLUME.opcode]) == (True, volume)


def test_steps_without_a_context_id_or_one_after_the_other_all_count(desk):
    desk.ask(parts.delta(VOLUME, 1), target="member")
    desk.do(parts.delta(VOLUME, 1), target="wall")
    desk.do(parts.delta(VOLUME, 1), context_id="script", target="member")
    desk.do(parts.delta(VOLUME, 1), context_id="script", target="wall")
    assert desk.panel[VOLUME.opcode] == 24


@pytest.mark.parametrize(
    ("walls", "volume"),
    [((False, True), 1), ((True, False), 2), ((True, True), 2), ((False, False), 2)],
)
def test_a_members_value_beats_its_walls_and_else_the_last_wins(desk, walls, volume):
    for value, is_wall in enumerate(walls, 1):
        about = {"context_id": "scene", "target": value, "is_wall": is_wall}
        desk.ask(parts.value(VOLUME, value), **about)
    desk.wait(2)
    assert desk.requests("E") == [put(VOLUME, volume)]


def test_an_implied_wish_yields_only_to_one_that_is_asked_and_waited_for(desk):
    desk.ask(parts.value(CONTRAST, 1, is_implied=True))
    desk.ask(parts.value(CONTRAST, 2, is_implied=True))
    desk.ask(parts.value(VOLUME, 1))
    desk.do(parts.value(VOLUME, 2, is_implied=True))
    desk.do(parts.value(VOLUME, 3, is_implied=True))
    assert desk.requests("E") == [put(CONTRAST, 2), put(VOLUME, 1), put(VOLUME, 3)]


def test_each_is_written_before_what_it_may_change(sit):
    desk = sit("UN552S")
    order = {INPUT: 15, PICTURE_MODE: 3, RED_GAIN: 9, COLOR_PRESET: 1, CONTRAST: 9}
    desk.do(*(parts.value(*each) for each in reversed(order.items())))
    assert desk.requests("E") == [put(*each) for each in order.items()]


def test_a_gain_has_the_preset_read_again(sit):
    desk = sit("UN552S")
    desk.do(parts.value(RED_GAIN, 9))
    desk.wait(3)
    assert desk.monitor.value(COLOR_PRESET).value == 11


@pytest.mark.parametrize(("pause", "contrast"), [(0.9, 33), (1.1, 43), (2, 43)])
def test_a_mode_spares_only_what_came_with_it(desk, pause, contrast):
    desk.ask(parts.value(CONTRAST, 33))
    desk.wait(pause)
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(0.01)
    desk.wait(8)
    assert desk.panel[CONTRAST.opcode] == desk.monitor.value(CONTRAST).value == contrast
    assert desk.monitor.value(BACKLIGHT).value == 63


def test_a_mode_that_the_remote_chose_brings_its_values(desk):
    desk.panel[PICTURE_MODE.opcode], desk.panel[CONTRAST.opcode] = 3, 43
    desk.end_of(desk.refresh(PICTURE_MODE))
    desk.wait(6)
    assert desk.monitor.value(CONTRAST).value == 43


def test_a_plain_value_has_no_other_read_again(desk):
    desk.panel[CONTRAST.opcode] = 43
    desk.end_of(desk.refresh(CONTRAST, PICTURE_MODE))
    desk.wait(5)
    assert sorted(desk.requests("C")) == [get(CONTRAST), get(PICTURE_MODE)]


def test_an_input_is_confirmed_after_ten_seconds(desk):
    desk.panel.input_lag = 8
    asked = desk.do(parts.value(INPUT, 15))
    desk.wait(5)
    assert desk.monitor.value(INPUT).value == 15
    desk.wait(20)
    assert desk.times(get(INPUT))[0] >= asked.at + 10
    assert desk.requests(*COMMANDS) == [put(INPUT, 15), SAVE]


def test_a_value_that_is_acknowledged_and_not_taken_is_not_written_again(desk):
    desk.do(parts.value(CONTRAST, 33), is_wall=True)
    desk.panel[CONTRAST.opcode] = 50
    desk.wait(10)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert desk.monitor.value(CONTRAST).value == 50
    assert list(desk.monitor.missed) == [CONTRAST]


@pytest.mark.parametrize("by", ["a new wish", "the remote"])
def test_what_a_member_has_missed_is_forgotten(desk, by):
    desk.do(parts.value(CONTRAST, 33), is_wall=True)
    desk.panel[CONTRAST.opcode] = 50
    desk.wait(10)
    if by == "the remote":
        desk.panel[CONTRAST.opcode] = 33
        desk.end_of(desk.refresh(CONTRAST))
    else:
        desk.ask(parts.value(CONTRAST, 10))
    assert not desk.monitor.missed


def test_a_monitor_on_its_own_misses_nothing(desk):
    desk.do(parts.value(CONTRAST, 33))
    desk.panel[CONTRAST.opcode] = 50
    desk.wait(10)
    assert not desk.monitor.missed


@pytest.mark.parametrize("is_optional", [False, True])
def test_a_refusal_ends_a_wish_at_once(desk, is_optional):
    desk.panel.refused.add(CONTRAST.opcode)
    asked = desk.do(parts.value(CONTRAST, 33, is_optional=is_optional))
    assert type(asked.error) is (type(None) if is_optional else errors.Refused)
    assert desk.requests() == [put(CONTRAST, 33), READ_POWER]
    assert desk.monitor.value(CONTRAST).value == 50


def test_silence_fails_even_an_optional_wish_and_has_the_value_read(desk):
    desk.inject(faults.lose_reply, on="E")
    desk.inject(faults.lose_reply, on=get(CONTRAST), times=99)
    asked = desk.do(parts.value(CONTRAST, 33, is_optional=True))
    assert isinstance(asked.error, errors.NoReply)
    desk.mend()
    desk.wait(5)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert desk.monitor.value(CONTRAST).value == 33


def test_a_slider_does_not_buy_a_deaf_setting_more_attempts(desk):
    desk.inject(faults.lose_request, on="E", times=9)
    first = desk.ask(parts.value(CONTRAST, 1))
    for value in range(2, 6):
        desk.wait(8, until=lambda: not first.is_waiting)
        desk.ask(parts.value(CONTRAST, value))
    assert isinstance(first.error, errors.NoReply)


@pytest.mark.parametrize(("times", "succeeds"), [(8, True), (30, False)])
def test_a_busy_monitor_is_given_twelve_seconds(desk, times, succeeds):
    desk.inject(faults.busy, on="E", times=times)
    asked = desk.do(parts.value(CONTRAST, 33))
    assert asked.has_succeeded == succeeds
    assert asked.took < 15


def test_null_for_what_it_is_known_to_lack_is_not_waited_out(sit):
    desk = sit("M40")
    desk.inject(faults.busy, on=get(VOLUME), times=30)
    asked = desk.do(parts.value(VOLUME, 33))
    assert (type(asked.error), len(desk.requests(get(VOLUME)))) == (errors.NotReady, 3)


def test_a_value_out_of_a_range_that_is_not_known_yet_fails(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    asked = desk.do(parts.value(SHARPNESS, 999))
    assert (type(asked.error), desk.requests("E")) == (errors.Invalid, [])


def test_a_read_from_before_a_write_does_not_undo_it(desk):
    desk.inject(faults.late(3), on=get(CONTRAST))
    desk.refresh(CONTRAST)
    desk.wait(5, until=lambda: desk.requests(get(CONTRAST)))
    desk.inject(faults.lose_request, on=get(CONTRAST))
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(4)
    assert desk.monitor.value(CONTRAST).value == 33


def test_a_wish_is_a_change_and_so_is_its_end(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.changes = Change.NONE
    asked = desk.ask(parts.value(CONTRAST, 33))
    assert desk.take_changes() == Change.SHOWN
    desk.end_of(asked)
    assert desk.take_changes() == Change.SHOWN


def test_a_closed_monitor_takes_no_more(desk):
    before, refresh = desk.ask(parts.value(CONTRAST, 33)), desk.refresh(VOLUME)
    desk.close()
    after = desk.ask(parts.value(VOLUME, 33))
    assert type(before.error) is type(after.error) is errors.Stopped
    assert refresh.has_succeeded


@pytest.mark.parametrize(
    ("preset", "degrees", "written"),
    [
        (11, 5000, (COLOR_PRESET, COLOR_TEMPERATURE)),
        (9, 5000, (COLOR_TEMPERATURE,)),
        (11, 6500, ()),
    ],
)
def test_a_temperature_brings_its_preset_only_if_it_has_to(
    sit, preset, degrees, written
):
    desk = sit("UN552S")
    desk.panel[COLOR_PRESET.opcode] = preset
    desk.end_of(desk.refresh(COLOR_PRESET))
    desk.do(*parts.kelvin(degrees))
    assert [each[:5] for each in desk.requests("E")] == [put(each) for each in written]


@pytest.mark.parametrize(("setting", "succeeds"), [(VOLUME, True), (SHARPNESS, False)])
def test_before_learning_null_means_busy_only_for_what_all_have(sit, setting, succeeds):
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.inject(faults.busy, on=get(setting), times=5)
    asked = desk.ask(parts.value(setting, 1))
    assert desk.monitor.value(setting) is None
    assert desk.end_of(asked).has_succeeded == succeeds


def test_a_value_that_is_not_in_the_store_is_read_before_it_is_written(sit):
    desk = sit(
        "M551",
        StoredMonitor(promises={"volume": StoredWrite(1), "gone": StoredWrite(1)}),
        wait=0,
    )
    assert desk.monitor.value(VOLUME) is None
    desk.wait(10)
    assert desk.requests(get(VOLUME), put(VOLUME))[:2] == [get(VOLUME), put(VOLUME, 1)]


def test_a_step_shows_the_old_value_until_it_has_been_read(desk):
    desk.ask(parts.delta(VOLUME, 1))
    assert desk.monitor.value(VOLUME).value == 20


def test_a_refusal_just_after_a_start_counts_only_for_what_it_may_lack(sit):
    desk = sit(power=OFF)
    desk.do(parts.power(ON))
    desk.wait(26)
    desk.panel.refused.add(VOLUME.opcode)
    expected = desk.ask(parts.value(VOLUME, 1))
    assert desk.do(parts.value(parameter_of(0x0FFF), 1)).took < 4
    desk.wait(5)
    desk.panel.refused.clear()
    assert desk.end_of(expected).has_succeeded


def test_a_failure_is_its_callers_alone(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.inject(faults.busy, on=put(VOLUME), times=3)
    calls = desk.ask(parts.value(CONTRAST, 1)), desk.ask(parts.value(VOLUME, 1))
    assert [desk.end_of(each).has_succeeded for each in calls] == [False, True]


def test_silence_fails_every_caller_at_once(desk):
    desk.inject(faults.lose_request, times=99)
    calls = desk.ask(parts.value(CONTRAST, 1)), desk.ask(parts.value(VOLUME, 1))
    assert desk.end_of(calls[0]).ended_at == calls[1].ended_at


def test_an_echo_of_another_value_is_checked_before_the_caller_is_told(desk):
    desk.panel.replies[put(VOLUME, 1)] = f"F00{VOLUME.opcode:04X}0000640005"
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests() == [put(VOLUME, 1), get(VOLUME), put(VOLUME, 1)]


def test_a_setting_without_an_echo_is_taken_at_its_word(desk):
    desk.do(parts.value(POWER_SAVE_MODE, 2))
    assert len(desk.requests()) == 1


@pytest.mark.parametrize(
    ("first", "written"),
    [("refused", 2), ("busy", 1), ("ignored", 2), ("overruled", 1)],
)
def test_an_inputs_second_op_code_is_tried_only_if_the_first_is_no_good(
    sit, first, written
):
    desk = sit("UN552S")
    desk.ask(parts.value(INPUT, 0x88))
    if first == "busy":
        desk.inject(faults.busy, on="E")
    elif first == "refused":
        desk.panel.refused.add(INPUT.opcode)
    elif first == "ignored":
        desk.panel.replies[put(INPUT, 0x88)] = "F0000600000880088"
    else:
        desk.wait(1)
        desk.panel[INPUT.opcode] = 15
    desk.wait(40)
    assert len({each[:5] for each in desk.requests("E")}) == written


def test_steps_start_from_a_value_that_is_on_its_way(desk):
    desk.ask(parts.value(VOLUME, 1))
    desk.ask(parts.delta(VOLUME, 1))
    desk.do(parts.delta(VOLUME, 1))
    assert desk.requests() == [put(VOLUME, 3)]


def test_a_mode_that_is_slow_to_be_taken_spares_a_value_that_was_in_force(desk):
    desk.inject(faults.busy, on=put(PICTURE_MODE), times=8)
    desk.do(parts.value(PICTURE_MODE, 3), parts.value(CONTRAST, 50))
    desk.wait(10)
    assert desk.panel[CONTRAST.opcode] == 50


def test_only_a_mode_keeps_a_met_wish_alive(desk):
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on=put(VOLUME), times=99)
    desk.ask(parts.value(VOLUME, 1))
    desk.ask(parts.value(CONTRAST, 50))
    desk.wait(8)
    assert [each.setting for each in desk.monitor.state.wishes] == [VOLUME]


def test_a_mode_has_what_is_not_shown_read_before_it_is_relied_on(sit):
    desk = sit(periodic=False)
    desk.end_of(desk.refresh(SHARPNESS))
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(20)
    desk.shown = (*desk.shown, SHARPNESS)
    desk.log.clear()
    desk.monitor.replan()
    desk.wait(5)
    assert desk.requests() == [get(SHARPNESS)]


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_walls_value_that_a_later_mode_takes_back_is_not_missed(desk, is_confirmed):
    desk.inject(faults.busy, on=get(CONTRAST), times=not is_confirmed)
    desk.do(parts.value(CONTRAST, 33), is_wall=True)
    desk.wait(1.2)
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(30)
    assert (desk.monitor.value(CONTRAST).value, desk.monitor.missed) == (43, [])


def test_values_are_written_in_the_order_of_their_last_asking(desk):
    for setting, value in ((CONTRAST, 1), (VOLUME, 1), (CONTRAST, 2)):
        desk.ask(parts.value(setting, value))
    desk.wait(2)
    assert desk.requests("E") == [put(VOLUME, 1), put(CONTRAST, 2)]


def test_a_value_stands_although_a_step_is_still_to_be_read_before_it(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.ask(parts.delta(SHARPNESS, 1))
    desk.do(parts.value(SHARPNESS, 3))
    assert desk.requests("E") == [put(SHARPNESS, 3)]


def test_a_call_of_the_same_action_after_the_write_is_answered_at_once(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=3)
    both = parts.delta(VOLUME, 1), parts.value(CONTRAST, 1)
    desk.ask(*both, context_id="area", target="member")
    desk.wait(9, until=lambda: desk.panel[VOLUME.opcode] == 21)
    desk.wait(0.2)
    second = desk.ask(parts.delta(VOLUME, 1), context_id="area", target="wall")
    assert second.has_succeeded


def test_an_outright_value_is_written_although_a_read_shows_it(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    value = desk.panel[SHARPNESS.opcode]
    desk.do(parts.value(SHARPNESS, value, is_forced=True))
    assert desk.requests("E") == [put(SHARPNESS, value)]


def test_a_lost_request_after_a_busy_spell_does_not_fail_the_call(desk):
    desk.inject(faults.busy, on="E", times=2)
    desk.ask(parts.value(CONTRAST, 1))
    desk.wait(2)
    desk.inject(faults.lose_request, on="E")
    assert desk.do(parts.value(CONTRAST, 1)).has_succeeded


def test_a_write_keeps_the_rest_of_its_record(desk):
    desk.panel.current.lock = "020000010A3201"
    desk.do(parts.value(LOCK, 1))
    assert desk.panel.current.lock.endswith("010A3201")


def test_a_mode_does_not_switch_it_again(sit):
    desk = sit(power=OFF)
    desk.panel.deaf_for = desk.panel.ready_after = 0
    desk.do(parts.power(ON), parts.value(PICTURE_MODE, 3))
    desk.panel.power = OFF
    desk.wait(60)
    assert desk.panel.power == OFF


def test_a_mode_that_waits_for_its_turn_spares_a_value_that_was_in_force(desk):
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on=put(PICTURE_MODE), times=8)
    desk.do(parts.value(PICTURE_MODE, 3), parts.value(CONTRAST, 50))
    desk.wait(10)
    assert desk.panel[CONTRAST.opcode] == 50


def test_a_met_wish_is_let_go_once_the_mode_beside_it_is_saved(desk):
    desk.do(parts.value(PICTURE_MODE, 3), parts.value(VOLUME, 20))
    desk.wait(20)
    assert list(desk.monitor.state.wishes) == []


def test_a_value_that_was_never_written_is_not_read_after_its_failure(sit):
    desk = sit(power=OFF)
    assert desk.do(parts.value(CONTRAST, 1)).error
    assert desk.do(parts.value(CONTRAST, 50)).has_succeeded


def test_a_monitor_that_is_off_does_not_have_a_value_that_it_never_reported(sit):
    desk = sit("M551", StoredMonitor(), power=OFF)
    assert isinstance(desk.do(parts.value(CONTRAST, 50)).error, errors.PoweredOff)


@pytest.mark.parametrize(("start", "by", "volume"), [(1, -5, 0), (99, 5, 100)])
def test_a_step_stops_at_the_ends_of_the_range(quiet, start, by, volume):
    quiet.panel[VOLUME.opcode] = start
    quiet.do(parts.delta(VOLUME, by))
    assert quiet.requests("E") == [put(VOLUME, volume)]


def test_a_value_out_of_range_names_itself_and_the_maximum(quiet):
    error = quiet.do(parts.value(VOLUME, 101)).error
    details = {"value": "101", "maximum": "100"}
    assert (error.reason, error.details) == ("out_of_range", details)


def test_a_mode_does_not_renew_a_value_that_a_person_has_changed(quiet):
    quiet.do(parts.value(VOLUME, 1))
    quiet.panel[VOLUME.opcode] = 9
    quiet.wait(0.5)
    quiet.do(parts.value(PICTURE_MODE, 3))
    quiet.wait(10)
    assert quiet.requests("E") == [put(VOLUME, 1), put(PICTURE_MODE, 3)]


def test_a_mode_does_not_renew_a_value_over_a_newer_one(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.do(parts.value(PICTURE_MODE, 3), parts.value(CONTRAST, 44))
    quiet.wait(10)
    assert quiet.requests(put(CONTRAST)) == [put(CONTRAST, 33), put(CONTRAST, 44)]


def test_a_preset_does_not_renew_the_mode_before_it(quiet):
    quiet.do(parts.value(PICTURE_MODE, 3))
    quiet.wait(0.7)
    quiet.log.clear()
    quiet.do(parts.value(COLOR_PRESET, 1))
    quiet.wait(10)
    assert quiet.requests(get(PICTURE_MODE), put(PICTURE_MODE)) == []


def test_a_mode_has_a_value_read_that_awaits_its_save_and_is_not_shown(sit):
    desk = sit(shown=(), periodic=False)
    desk.inject(faults.busy, on=SAVE, times=9)
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(2)
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(10)
    assert list(desk.stored().promises) == ["picture_mode"]


def test_a_stream_of_calls_for_one_setting_lets_a_job_run(desk):
    desk.ask(parts.value(VOLUME, 0))
    job = desk.run(lambda context: context.read(SHARPNESS))
    for value in range(1, 40):
        desk.ask(parts.value(VOLUME, value))
        desk.wait(0.1)
    assert job.has_succeeded


def test_a_newer_value_keeps_the_place_of_one_that_has_not_had_its_turn(desk):
    desk.ask(parts.value(VOLUME, 1))
    desk.wait(0.01)
    desk.ask(parts.value(CONTRAST, 1))
    desk.wait(0.01)
    desk.run(lambda context: context.read(SHARPNESS))
    desk.wait(0.01)
    desk.do(parts.value(CONTRAST, 2))
    assert desk.requests() == [put(VOLUME, 1), put(CONTRAST, 2)]


@pytest.mark.parametrize(
    ("pause", "part", "volume"),
    [
        (0.9, parts.value(VOLUME, 1), 1),
        (1.1, parts.value(VOLUME, 1), 20),
        (0.9, parts.value(VOLUME, 2), 20),
        (0.9, parts.value(VOLUME, 1, is_forced=True), 20),
    ],
)
def test_a_members_call_for_its_walls_value_does_not_cost_it_that_value(
    quiet, pause, part, volume
):
    quiet.panel.plugged_in = False
    quiet.leave_behind(parts.value(VOLUME, 1))
    quiet.wait(pause)
    assert quiet.do(part).error
    quiet.panel.plugged_in = True
    quiet.wait(30)
    assert quiet.panel[VOLUME.opcode] == volume


@pytest.mark.parametrize("trouble", ["lacks it", "is off", "is out of range"])
def test_an_optional_value_that_cannot_be_had_fails_only_in_standby(sit, trouble):
    desk = sit(
        "M551", StoredMonitor(), wait=0, power=OFF if trouble == "is off" else ON
    )
    desk.inject(faults.busy, on=get(SHARPNESS), times=9 * (trouble == "lacks it"))
    asked = desk.do(parts.value(SHARPNESS, 99, is_optional=True))
    assert asked.has_succeeded == (trouble != "is off")


def test_a_temperature_is_no_lower_than_its_family_goes(sit):
    desk = sit("UN552S")
    desk.do(*parts.kelvin(0))
    lowest = COLOR_TEMPERATURE.minimum(desk.monitor.facts.family)
    assert desk.requests("E") == [put(COLOR_TEMPERATURE, lowest)]


@pytest.mark.parametrize(
    ("refused", "how", "succeeds"),
    [
        (COLOR_PRESET, {}, True),
        (COLOR_TEMPERATURE, {}, False),
        (COLOR_TEMPERATURE, {"is_optional": True}, True),
    ],
)
def test_a_temperature_needs_itself_but_not_its_preset(quiet, refused, how, succeeds):
    quiet.panel[COLOR_PRESET.opcode] = 11
    quiet.end_of(quiet.refresh(COLOR_PRESET))
    quiet.panel.locked.add(refused.opcode)
    assert quiet.do(*parts.kelvin(5000, **how)).has_succeeded == succeeds


def test_a_temperatures_preset_yields_to_one_that_was_asked_for(quiet):
    quiet.do(parts.value(COLOR_PRESET, 11))
    quiet.ask(parts.value(COLOR_PRESET, 1))
    quiet.do(*parts.kelvin(5000))
    assert quiet.panel[COLOR_PRESET.opcode] == 1


@pytest.mark.parametrize(("model", "written"), [("M551", 1), ("UN552S", 2)])
def test_an_old_input_means_a_persons_choice_where_a_manual_names_the_request(
    sit, model, written
):
    desk = sit(model, periodic=False)
    desk.panel.replies[put(INPUT, 0x88)] = "F0000600000880088"
    desk.do(parts.value(INPUT, 0x88))
    desk.wait(40)
    assert len(desk.requests("E")) == written


def test_a_temperature_brings_no_preset_that_the_monitor_does_not_list(sit):
    desk = sit(periodic=False)
    profile = desk.panel.profile
    parameters = profile.parameters | {COLOR_PRESET.opcode: (8, 1)}
    desk.panel.profile = replace(profile, parameters=parameters)
    desk.panel[COLOR_PRESET.opcode] = 1
    desk.end_of(desk.refresh(COLOR_PRESET))
    desk.do(*parts.kelvin(5000))
    assert desk.requests("E") == [put(COLOR_TEMPERATURE, 24)]
