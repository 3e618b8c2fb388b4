"""Saves, and what a mains cut takes before them, request by request."""

from copy import deepcopy
from dataclasses import replace
from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    JobContext,
    StoredWrite,
)
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_TEMPERATURE,
    CONTRAST,
    MUTE,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import COMMANDS, READ_POWER, SAVE, get, learned, put
from tests.helpers.records import DAY, plant, unix_time
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_the_saves_of_a_busy_setting_are_rate_limited_and_its_value_is_stored(desk):
    for value in range(25):
        desk.take_changes()
        desk.do(parts.value(BACKLIGHT, value))
        assert (Change.DEFERRED in desk.take_changes()) == (value >= 20)
        desk.wait(5)
    assert desk.panel.saves == 20
    desk.wait(1800)
    assert (desk.panel.saves, desk.panel.saved.values[BACKLIGHT.opcode]) == (21, 24)


def test_other_saves_do_not_count_against_the_rate_limit(desk):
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


def test_a_shutdown_delivers_an_unawaited_value_and_saves_at_once(desk):
    desk.leave_behind(parts.value(CONTRAST, 33))
    began_at = desk.now
    desk.finish()
    assert desk.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE]
    assert desk.now - began_at < 2


def test_the_remote_may_change_what_waits_for_its_save(desk):
    desk.do(parts.value(VOLUME, 1))
    desk.wait(1)
    desk.panel[VOLUME.opcode] = 9
    desk.end_of(desk.refresh(VOLUME))
    assert desk.stored().promises == {}


def test_a_save_waits_for_the_read_that_confirms(desk):
    desk.panel.input_lag = 8
    desk.do(parts.value(INPUT, 15))
    desk.wait(20)
    assert desk.requests(get(INPUT), SAVE)[:2] == [get(INPUT), SAVE]


@pytest.mark.parametrize(("timeouts", "volume"), [(1, 49), (2, 50)])
@pytest.mark.parametrize("noticed_by", ["a poll", "a power read", "a write"])
def test_two_timeouts_of_any_requests_may_be_a_mains_cut(
    desk, noticed_by, timeouts, volume
):
    for value in range(21):
        desk.do(parts.value(VOLUME, value + 30))
        desk.wait(5)
    desk.panel.current = deepcopy(desk.panel.saved)
    start = {"a poll": get(BACKLIGHT), "a power read": READ_POWER, "a write": "E"}
    desk.inject(faults.lose_request, on=start[noticed_by])
    if noticed_by == "a write":
        desk.ask(parts.value(BACKLIGHT, 1))
    elif noticed_by == "a poll":
        desk.refresh(BACKLIGHT)
    else:
        desk.refresh()
    desk.log.clear()
    desk.wait(5, until=lambda: desk.requests(start[noticed_by]))
    if timeouts > 1:
        desk.panel.deaf_until = desk.now + 9
    desk.wait(30)
    assert desk.panel[VOLUME.opcode] == volume


@pytest.mark.parametrize("trouble", ["a busy write", "a busy poll", "an input"])
def test_a_busy_moment_is_no_mains_cut(desk, trouble):
    desk.do(parts.value(VOLUME, 1))
    desk.wait(1)
    desk.panel[VOLUME.opcode] = 9
    desk.inject(faults.busy, on=put(CONTRAST))
    desk.inject(faults.busy, on=get(CONTRAST))
    if trouble == "a busy poll":
        desk.refresh(CONTRAST)
    else:
        desk.ask(
            parts.value(*((INPUT, 15) if trouble == "an input" else (CONTRAST, 1)))
        )
    desk.wait(40)
    assert desk.panel[VOLUME.opcode] == 9


def test_a_value_that_waits_for_its_save_is_stored_for_a_day(desk):
    desk.do(parts.value(VOLUME, 1))
    stored = desk.stored()
    record = StoredWrite(
        1, pytest.approx(unix_time(desk) + DAY, abs=0.01), expected=[20]
    )
    assert (stored.promises, stored.echoes) == ({"volume": record}, {"volume": 1})
    desk.wait(10)
    assert (desk.stored().promises, desk.stored().echoes) == ({}, {})


def test_an_owed_save_is_not_sent_once_saving_is_manual(sit):
    stored = replace(deepcopy(learned("M551")), save_owed=True)
    desk = sit("M551", stored, automatic_save=False)
    assert desk.panel.saves == 0


def test_a_save_before_power_off_does_not_count_against_the_rate_limit(desk):
    desk.panel.deaf_for = desk.panel.ready_after = 0
    for value in range(21):
        desk.do(parts.power(ON), parts.value(VOLUME, value + 30))
        desk.do(parts.power(OFF))
    desk.do(parts.power(ON), parts.value(VOLUME, 1))
    desk.wait(20)
    assert desk.panel.saved.values[VOLUME.opcode] == 1


def test_a_save_that_is_declined_is_no_mains_cut(desk):
    desk.do(parts.value(VOLUME, 1))
    desk.wait(2)
    desk.panel[VOLUME.opcode] = 20
    desk.inject(faults.busy, on=SAVE)
    desk.wait(20)
    assert desk.requests(*COMMANDS) == [put(VOLUME, 1), SAVE, SAVE]


def test_a_lost_power_command_owes_no_save(desk):
    desk.inject(faults.lose_request, on="AC203")
    desk.do(parts.power(OFF))
    assert (desk.requests(SAVE), desk.stored().save_owed) == ([], False)


def test_a_mains_cut_during_a_change_of_input_is_noticed(desk):
    desk.do(parts.value(INPUT, 15))
    desk.do(parts.value(VOLUME, 1))
    desk.do(parts.value(INPUT, 17))
    desk.wait(0.3)
    desk.panel.cut_mains()
    desk.wait(90)
    assert desk.panel.saved.values[VOLUME.opcode] == 1


def test_declined_power_reads_are_no_mains_cut(desk):
    desk.do(parts.value(VOLUME, 1))
    desk.wait(1)
    desk.panel[VOLUME.opcode] = 20
    desk.inject(faults.busy, on=READ_POWER, times=10)
    desk.refresh()
    desk.wait(60)
    assert desk.requests(*COMMANDS) == [put(VOLUME, 1), SAVE]


def reach_the_rate_limit(desk, setting=BACKLIGHT, values=(1, 2)):
    for number in range(20):
        desk.do(parts.value(setting, values[number % 2]))
        desk.wait(4)


@pytest.mark.parametrize("setting", [BACKLIGHT, COLOR_TEMPERATURE, VOLUME, MUTE])
def test_the_rate_limit_allows_one_more_save_every_half_hour(quiet, setting):
    reach_the_rate_limit(quiet, setting)
    for value in (1, 2):
        quiet.do(parts.value(setting, value))
        quiet.wait(1800)
    first, *others = quiet.times(SAVE)
    assert [round(at - first) for at in others[19:]] == [1800, 3600]


def test_a_save_that_another_setting_needs_is_not_rate_limited(quiet):
    reach_the_rate_limit(quiet)
    quiet.do(parts.value(BACKLIGHT, 9), parts.value(CONTRAST, 33))
    quiet.wait(4)
    assert quiet.panel.saved.values[BACKLIGHT.opcode] == 9
    quiet.do(parts.value(BACKLIGHT, 10))
    quiet.wait(1800)
    assert quiet.panel.saved.values[BACKLIGHT.opcode] == 10


def test_saves_that_fail_count_against_the_rate_limit(quiet):
    quiet.inject(faults.busy, on=SAVE, times=99)
    for value in range(10):
        quiet.do(parts.value(VOLUME, value))
        quiet.wait(60)
    assert len(quiet.requests(SAVE)) == 20


def test_a_save_that_a_job_asks_for_does_not_count_against_the_rate_limit(quiet):
    for value in range(21):
        quiet.do(parts.value(VOLUME, value + 30))
        quiet.end_of(quiet.run(JobContext.save))
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(4)
    assert quiet.panel.saves == 22


def test_a_save_that_fails_is_tried_three_times_and_stays_owed(quiet):
    quiet.inject(faults.busy, on=SAVE, times=99)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(3600)
    assert [round(b - a) for a, b in pairwise(quiet.times(SAVE))] == [5, 20]
    assert quiet.requests(SAVE, READ_POWER) == [SAVE, READ_POWER] * 3
    assert quiet.stored().save_owed


@pytest.mark.parametrize("trigger", ["a change", "power-off", "a start"])
def test_a_save_that_was_given_up_gets_new_attempts(quiet, trigger):
    quiet.inject(faults.busy, on=SAVE, times=3)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(60)
    if trigger == "a start":
        quiet.start(quiet.stored())
    else:
        quiet.do(parts.value(VOLUME, 1) if trigger == "a change" else parts.power(OFF))
    quiet.wait(5)
    assert quiet.panel.saved.values[CONTRAST.opcode] == 33
    assert (quiet.stored().save_owed, quiet.stored().promises) == (False, {})


@pytest.mark.parametrize("setting", [CONTRAST, VOLUME], ids=["plain", "rate-limited"])
def test_a_setting_that_keeps_moving_puts_off_anothers_save_by_ten_seconds(
    quiet, setting
):
    asked = quiet.do(parts.value(setting, 33))
    for value in range(8):
        quiet.do(parts.value(BACKLIGHT, value))
        quiet.wait(2)
    assert quiet.times(SAVE) == [pytest.approx(asked.ended_at + 10, abs=0.01)]


def test_a_save_without_a_reply_leaves_both_values_expected(quiet):
    quiet.inject(faults.lose_reply, on=SAVE)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(11)
    quiet.do(parts.value(CONTRAST, 44))
    assert quiet.stored().promises["contrast"].expected == [33, 50]


def test_a_save_that_is_acknowledged_sets_what_a_mains_cut_brings_back(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.panel[VOLUME.opcode] = 9
    quiet.end_of(quiet.refresh(VOLUME))
    quiet.wait(10)
    quiet.do(parts.value(CONTRAST, 44), parts.value(VOLUME, 1))
    expected = {key: each.expected for key, each in quiet.stored().promises.items()}
    assert expected == {"contrast": [33], "volume": [9]}


def test_a_change_during_a_save_keeps_its_record(quiet):
    quiet.inject(faults.late(3), on=SAVE)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(5, until=lambda: quiet.requests(SAVE))
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(2.5)
    assert (list(quiet.stored().promises), quiet.stored().save_owed) == (
        ["volume"],
        True,
    )


def test_a_save_leaves_what_is_still_to_be_written(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=8)
    plant(quiet, sharpness=StoredWrite(1), save_owed=True)
    quiet.wait(90)
    assert quiet.requests(SAVE, "E") == [SAVE, put(SHARPNESS, 1), SAVE]


@pytest.mark.parametrize(("how", "saves"), [({}, 1), ({"owes_save": False}, 0)])
def test_an_outright_change_is_saved_unless_there_is_nothing_to_store(
    quiet, how, saves
):
    quiet.do(parts.value(CONTRAST, 33, is_forced=True, **how))
    quiet.wait(10)
    assert quiet.panel.saves == saves


def test_a_write_that_is_declined_owes_no_save(quiet):
    quiet.panel.locked.add(CONTRAST.opcode)
    quiet.do(parts.value(CONTRAST, 33))
    assert not quiet.stored().save_owed


@pytest.mark.parametrize(
    ("part", "waits"), [(parts.value(INPUT, 15), True), (None, False)]
)
def test_a_shutdown_outwaits_a_settling_monitor_only_for_a_save(sit, part, waits):
    desk = sit(power=ON if part else OFF)
    desk.do(part or parts.power(ON))
    desk.ask(parts.value(VOLUME, 1))
    assert desk.driver.has_work_left == waits


def test_a_jobs_save_settles_a_value_that_was_asked_in_the_same_instant(quiet):
    quiet.ask(parts.value(VOLUME, 1))
    quiet.run(JobContext.save)
    quiet.wait(10)
    assert quiet.requests(*COMMANDS) == [put(VOLUME, 1), SAVE]
