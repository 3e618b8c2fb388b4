"""What else is read, renewed or expected because a setting has been read or written."""

from copy import deepcopy

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import StoredWrite
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    CONTRAST,
    PICTURE_MODE,
    RED_GAIN,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import REPLY_TIME, get, learned, put
from tests.helpers.records import DAY, miss, plant, unix_time, wake
from tests.simulator import faults


def choose(desk, setting, value):
    """Change a setting as the remote would, and have that read."""
    desk.panel[setting.opcode] = value
    desk.end_of(desk.refresh(setting))


def test_a_value_that_awaits_its_save_is_not_written_again(quiet):
    for _ in range(2):
        quiet.do(parts.value(CONTRAST, 33))
    assert quiet.requests("E") == [put(CONTRAST, 33)]


def test_a_set_without_a_reply_is_forgotten_once_the_value_has_been_read(quiet):
    quiet.inject(faults.lose_reply, on="E")
    quiet.do(parts.value(VOLUME, 1))
    choose(quiet, VOLUME, 9)
    quiet.do(parts.value(VOLUME, 9))
    assert quiet.requests("E") == [put(VOLUME, 1)]


def test_the_first_value_that_was_read_is_taken_for_the_saved_one(quiet):
    choose(quiet, CONTRAST, 10)
    quiet.do(parts.value(CONTRAST, 33))
    assert quiet.stored().promises["contrast"].expected == [50]


def test_a_fade_to_off_expects_the_saved_backlight_from_its_start(quiet):
    choose(quiet, BACKLIGHT, 3)
    quiet.do(*parts.fade_off([quiet.monitor], 10))
    assert quiet.stored().promises["backlight"].expected == [0, 1, 2, 3, 50]


@pytest.mark.parametrize("shown", [(), (VOLUME,)])
def test_a_value_from_before_the_call_is_written_over_however_often_it_is_read(
    sit, shown
):
    desk = sit(periodic=False, shown=shown)
    desk.panel[VOLUME.opcode] = 9
    desk.inject(faults.lose_request, on="E", times=2)
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert desk.panel[VOLUME.opcode] == 1


def test_a_change_since_a_read_in_the_instant_of_the_call_is_a_persons(quiet):
    choose(quiet, VOLUME, 20)
    quiet.inject(faults.lose_request, on="E")
    asked = quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    quiet.panel[VOLUME.opcode] = 9
    quiet.end_of(asked)
    assert quiet.panel[VOLUME.opcode] == 9


@pytest.mark.parametrize(
    ("code", "requests"),
    [(0x0F, ["E0060000F"]), (0x88, ["E00600088", "E11060088"])],
)
def test_each_request_for_an_input_that_is_ignored_is_sent_once(sit, code, requests):
    desk = sit("UN552S", periodic=False)
    desk.panel.replies |= {each: f"F00{each[1:5]}000088{each[5:]}" for each in requests}
    desk.do(parts.value(INPUT, code), is_wall=True)
    desk.wait(60)
    assert (desk.requests("E"), desk.monitor.missed) == (requests, [INPUT])


def test_a_stored_value_beyond_the_maximum_is_dropped(quiet):
    plant(quiet, contrast=StoredWrite(101))
    quiet.wait(10)
    assert (quiet.requests("E"), quiet.stored().promises) == ([], {})


def test_a_newer_value_that_is_not_saved_is_kept_for_a_day_of_its_own(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(2)
    quiet.do(parts.value(CONTRAST, 44))
    expires_at = quiet.stored().promises["contrast"].lapses_at
    assert expires_at == pytest.approx(unix_time(quiet) + DAY, abs=0.01)


@pytest.mark.parametrize(("setting", "is_settled"), [(INPUT, False), (VOLUME, True)])
def test_only_an_input_has_to_settle(quiet, setting, is_settled):
    quiet.do(parts.value(setting, 15))
    assert quiet.monitor.is_settled == is_settled


@pytest.mark.parametrize(
    ("written", "refused", "is_read"),
    [
        (PICTURE_MODE, VOLUME, True),
        (CONTRAST, VOLUME, False),
        (PICTURE_MODE, SHARPNESS, False),
        (RED_GAIN, COLOR_PRESET, False),
    ],
)
def test_of_what_was_refused_only_a_basic_setting_is_asked_again_and_after_a_mode(
    sit, written, refused, is_read
):
    stored = deepcopy(learned("UN552S"))
    del stored.supported[refused.key]
    stored.unsupported[refused.key] = "refused"
    desk = sit("UN552S", stored, periodic=False, shown=(refused,), wait=0)
    desk.panel.refused.add(refused.opcode)
    desk.wait(60)
    desk.log.clear()
    desk.do(parts.value(written, 3))
    desk.wait(10)
    assert bool(desk.requests(get(refused))) == is_read


def test_a_mode_renews_a_value_from_just_one_second_before(quiet):
    quiet.now = 50.0
    quiet.do(parts.value(CONTRAST, 33))
    quiet.now = 51.0
    quiet.do(parts.value(PICTURE_MODE, 3))
    quiet.wait(5)
    assert quiet.panel[CONTRAST.opcode] == 33


@pytest.mark.parametrize(("pause", "contrast"), [(0, 33), (2, 43)])
def test_a_missed_mode_that_goes_first_spares_only_the_missed_value_beside_it(
    sleeper, pause, contrast
):
    sleeper.slot = REPLY_TIME
    sleeper.leave_behind(parts.value(CONTRAST, 33))
    sleeper.wait(pause)
    miss(sleeper, parts.value(PICTURE_MODE, 3))
    sleeper.inject(faults.busy, on=get(CONTRAST), times=6)
    wake(sleeper)
    requests = sleeper.requests()
    assert requests[: requests.index(put(PICTURE_MODE, 3))].count(get(CONTRAST)) <= 6
    assert sleeper.panel[CONTRAST.opcode] == contrast


def test_after_a_mode_an_unsaved_value_still_expects_only_the_saved_one(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.do(parts.value(PICTURE_MODE, 3))
    assert quiet.stored().promises["contrast"].expected == [50]
