"""What becomes of a wish for a value, request by request."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.facts import News
from custom_components.nec_display.control.memory import Memory
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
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
from tests.simulator import faults

from .desk import COMMANDS, READ_POWER, SAVE, get, put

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


def test_an_outright_value_is_written_once_whatever_is_in_force(desk):
    desk.do(parts.value(CONTRAST, 50, is_outright=True))
    desk.wait(6)
    assert desk.requests() == [put(CONTRAST, 50), get(CONTRAST), SAVE]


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
    calls = [desk.ask(parts.step(VOLUME, 1)) for _ in range(3)]
    desk.end_of(calls[-1])
    desk.do(parts.step(VOLUME, 1))
    assert desk.requests() == [get(VOLUME), put(VOLUME, 13), put(VOLUME, 14)]


def test_a_value_is_not_moved_by_the_step_before_it(desk):
    desk.ask(parts.step(VOLUME, 1))
    desk.do(parts.value(VOLUME, 70))
    assert desk.requests() == [put(VOLUME, 70)]


def test_a_step_starts_from_the_remotes_value_once_ours_is_confirmed(desk):
    desk.do(parts.value(VOLUME, 80))
    desk.wait(1.5)
    desk.panel[VOLUME.opcode] = 10
    desk.do(parts.step(VOLUME, -1))
    assert desk.panel[VOLUME.opcode] == 9


@pytest.mark.parametrize(
    ("second", "volume"),
    [
        ({"occasion": "area", "target": "wall"}, 21),
        ({"occasion": "area", "target": "member"}, 22),
        ({"occasion": "other", "target": "wall"}, 22),
    ],
)
def test_a_step_counts_once_only_if_one_call_came_by_two_ways(desk, second, volume):
    first = desk.ask(parts.step(VOLUME, 1), occasion="area", target="member")
    assert desk.do(parts.step(VOLUME, 1), **second).has_succeeded
    assert (first.has_succeeded, desk.panel[VOLUME.opcode]) == (True, volume)


def test_steps_of_no_occasion_or_one_after_the_other_all_count(desk):
    desk.ask(parts.step(VOLUME, 1), target="member")
    desk.do(parts.step(VOLUME, 1), target="wall")
    desk.do(parts.step(VOLUME, 1), occasion="script", target="member")
    desk.do(parts.step(VOLUME, 1), occasion="script", target="wall")
    assert desk.panel[VOLUME.opcode] == 24


@pytest.mark.parametrize(
    ("walls", "volume"),
    [((False, True), 1), ((True, False), 2), ((True, True), 2), ((False, False), 2)],
)
def test_a_members_value_beats_its_walls_and_else_the_last_wins(desk, walls, volume):
    for value, is_for_wall in enumerate(walls, 1):
        about = {"occasion": "scene", "target": value, "is_for_wall": is_for_wall}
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


@pytest.mark.parametrize(("pause", "contrast"), [(0.9, 33), (2, 43)])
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


def test_a_value_that_is_acknowledged_and_not_taken_falls_back(desk):
    desk.do(parts.value(CONTRAST, 33), is_for_wall=True)
    desk.panel[CONTRAST.opcode] = 50
    desk.wait(10)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert desk.monitor.value(CONTRAST).value == 50
    assert list(desk.monitor.missed) == [CONTRAST]


@pytest.mark.parametrize("by", ["a new wish", "the remote"])
def test_what_a_member_has_missed_is_forgotten(desk, by):
    desk.do(parts.value(CONTRAST, 33), is_for_wall=True)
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
    desk.inject(faults.lose_reply, on="E", times=3)
    asked = desk.do(parts.value(CONTRAST, 33, is_optional=True))
    assert isinstance(asked.error, errors.NoReply)
    desk.wait(5)
    assert desk.requests("E") == [put(CONTRAST, 33)] * 3
    assert desk.monitor.value(CONTRAST).value == 33


def test_a_slider_does_not_buy_a_deaf_setting_more_tries(desk):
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
    desk = sit("M551", Memory(), wait=0)
    asked = desk.do(parts.value(SHARPNESS, 999))
    assert (type(asked.error), desk.requests("E")) == (errors.Invalid, [])


def test_a_failed_wish_goes_back_to_the_promise_before_it(desk):
    desk.set_link(is_down=True)
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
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
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
    desk.restart(after=away) if restarts else desk.wait(away)
    assert desk.monitor.value(CONTRAST).value == contrast
    desk.panel.switch(ON)
    desk.wait(60)
    assert desk.panel[CONTRAST.opcode] == contrast


def test_a_promise_that_is_refused_is_given_up(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False), is_for_wall=True)
    desk.wait(5)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert list(desk.monitor.missed) == [CONTRAST]


def test_a_promise_is_tried_ever_more_rarely(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
    desk.wait(590)
    assert 10 < len(desk.requests(put(CONTRAST), get(CONTRAST))) < 20


def test_a_call_that_is_cut_off_by_a_restart_is_not_owed(desk):
    desk.set_link(is_down=True)
    desk.ask(parts.value(CONTRAST, 33))
    assert desk.stored().promises == {}
    desk.ask(parts.value(VOLUME, 1, is_waited_for=False))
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


def test_a_read_from_before_a_write_does_not_undo_it(desk):
    desk.inject(faults.late(3), on=get(CONTRAST))
    desk.refresh(CONTRAST)
    desk.wait(5, until=lambda: desk.requests(get(CONTRAST)))
    desk.inject(faults.lose_request, on=get(CONTRAST))
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(4)
    assert desk.monitor.value(CONTRAST).value == 33


def test_a_wish_is_news_and_so_is_its_end(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.news = News.NONE
    asked = desk.ask(parts.value(CONTRAST, 33))
    assert desk.take_news() == News.SHOWN
    desk.end_of(asked)
    assert desk.take_news() == News.SHOWN


def test_the_saves_of_a_busy_setting_are_rationed_and_its_value_is_stored(desk):
    for value in range(25):
        desk.take_news()
        desk.do(parts.value(BACKLIGHT, value))
        assert (News.LEARNED in desk.take_news()) == (value >= 20)
        desk.wait(5)
    assert desk.panel.saves == 20
    desk.wait(1800)
    assert (desk.panel.saves, desk.panel.saved.values[BACKLIGHT.opcode]) == (21, 24)


def test_other_saves_take_nothing_from_the_ration(desk):
    for value in range(25):
        desk.do(parts.value(CONTRAST, value))
        desk.wait(5)
    for value in range(25):
        desk.do(parts.value(BACKLIGHT, value))
        desk.wait(5)
    assert desk.panel.saves == 45


def test_a_change_during_a_save_gets_another(desk):
    desk.inject(faults.late(3), on=SAVE)
    desk.do(parts.value(CONTRAST, 33))
    desk.wait(5, until=lambda: desk.requests(SAVE))
    desk.do(parts.value(VOLUME, 1))
    desk.wait(20)
    assert desk.panel.saved.values[VOLUME.opcode] == 1


def test_nothing_is_saved_unless_that_is_automatic(sit):
    desk = sit(automatic_save=False)
    desk.do(parts.value(CONTRAST, 33))
    desk.do(parts.power(OFF))
    assert (desk.requests(SAVE), desk.stored().save_owed) == ([], False)


def test_a_shutdown_delivers_promises_and_saves_at_once(desk):
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
    began_at = desk.now
    desk.finish()
    assert desk.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE]
    assert desk.now - began_at < 2


@pytest.mark.parametrize("trouble", ["off", "silent", "busy"])
def test_a_shutdown_does_not_wait_for_what_cannot_be_done(desk, trouble):
    if trouble == "busy":
        desk.inject(faults.busy, on=put(CONTRAST), times=99)
        desk.inject(faults.busy, on=get(CONTRAST), times=99)
    desk.panel.power = OFF if trouble == "off" else ON
    desk.panel.plugged_in = trouble != "silent"
    desk.ask(parts.value(CONTRAST, 33, is_waited_for=False))
    desk.wait(16)
    assert not desk.monitor.has_work_left


def test_a_closed_monitor_takes_no_more(desk):
    before, refresh = desk.ask(parts.value(CONTRAST, 33)), desk.refresh(VOLUME)
    desk.monitor.close()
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
