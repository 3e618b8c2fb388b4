"""Writes that come after their call has ended, request by request."""

import asyncio
from dataclasses import replace
from itertools import groupby, pairwise
from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    StoredMonitor,
    StoredWrite,
)
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import COMMANDS, READ_POWER, SAVE, get, put
from tests.helpers.records import DAY, miss, plant, unix_time, wake
from tests.simulator import Monitor, faults

ON, OFF = PowerMode.ON, PowerMode.OFF


@pytest.mark.parametrize(("after", "contrast"), [(500, 33), (610, 50)])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_missed_value_expires_after_ten_minutes(sit, after, contrast, restarts):
    desk = sit(power=OFF)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.restart(after=after) if restarts else desk.wait(after)
    assert desk.monitor.value(CONTRAST).value == contrast
    desk.panel.switch(ON)
    desk.wait(60)
    assert desk.panel[CONTRAST.opcode] == contrast


def test_a_missed_value_that_is_refused_is_given_up(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(5)
    assert desk.requests("E") == [put(CONTRAST, 33)]
    assert list(desk.monitor.missed) == [CONTRAST]


def test_the_read_for_a_deferred_write_is_tried_ever_more_rarely(sit):
    desk = sit(shown=(), periodic=False)
    desk.inject(faults.busy, on=get(CONTRAST), times=99)
    plant(desk, contrast=StoredWrite(1))
    desk.wait(600)
    pauses = [round(b - a) for a, b in pairwise(desk.times(get(CONTRAST)))]
    assert max(pauses[:5]) <= 2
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
    assert not desk.driver.has_work_left


def test_a_deferred_write_that_keeps_failing_is_given_up_after_four_rounds(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=99)
    plant(desk, contrast=StoredWrite(1))
    desk.wait(600)
    rounds = groupby(desk.requests(get(CONTRAST), put(CONTRAST)), lambda r: r[0])
    assert [kind for kind, _ in rounds].count("E") == 4
    assert (desk.stored().promises, list(desk.monitor.state.wishes)) == ({}, [])
    assert desk.monitor.value(CONTRAST).value == 50


@pytest.mark.parametrize("power", [OFF, PowerMode(2)])
def test_a_missed_value_that_is_refused_without_a_picture_is_kept(sit, power):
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


def test_a_new_call_does_not_inherit_the_failures_of_an_unawaited_wish(desk):
    desk.inject(faults.lose_request, on="E", times=4)
    desk.leave_behind(parts.value(CONTRAST, 33))
    desk.wait(25)
    assert desk.do(parts.value(CONTRAST, 44)).has_succeeded


def test_a_record_that_has_expired_is_not_taken_up(desk):
    plant(desk, contrast=StoredWrite(1, lapses_at=0))
    assert desk.monitor.value(CONTRAST).value == 50
    desk.wait(30)
    assert (desk.requests("E"), desk.stored().promises) == ([], {})


def test_a_stored_record_that_is_refused_is_missed_by_nobody(desk):
    desk.panel.locked.add(CONTRAST.opcode)
    plant(desk, contrast=StoredWrite(1))
    desk.wait(20)
    assert desk.requests("E") == [put(CONTRAST, 1)]
    assert (desk.stored().promises, desk.monitor.missed) == ({}, [])


def test_a_deferred_write_whose_read_is_refused_is_given_up(desk):
    desk.panel.refused.add(CONTRAST.opcode)
    plant(desk, contrast=StoredWrite(1))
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


def test_a_power_on_that_a_member_has_missed_keeps_no_caller_waiting_on_silence(desk):
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.leave_behind(parts.power(ON))
    assert desk.do(parts.value(VOLUME, 1)).took < 3


def about(desk, setting):
    return desk.requests(get(setting), put(setting), SAVE)


@pytest.mark.parametrize(
    ("found", "requests"),
    [
        (50, [get(CONTRAST), put(CONTRAST, 33), get(CONTRAST), SAVE]),
        (33, [get(CONTRAST)]),
        (10, [get(CONTRAST)]),
    ],
)
def test_one_read_decides_a_deferred_write(sleeper, found, requests):
    miss(sleeper, parts.value(CONTRAST, 33))
    assert sleeper.monitor.value(CONTRAST).value == 33
    sleeper.panel[CONTRAST.opcode] = found
    wake(sleeper)
    assert about(sleeper, CONTRAST) == requests
    assert sleeper.monitor.value(CONTRAST).value == sleeper.panel[CONTRAST.opcode]
    assert sleeper.stored().promises == {}


@pytest.mark.parametrize(("found", "contrast"), [(50, 44), (33, 44), (10, 10)])
def test_a_value_that_we_have_sent_without_a_reply_is_expected(quiet, found, contrast):
    quiet.ask(parts.value(CONTRAST, 33))
    quiet.inject(faults.lose_reply, on="E")
    quiet.wait(0.1)
    quiet.panel.plugged_in = False
    quiet.wait(90)
    quiet.panel[CONTRAST.opcode] = found
    miss(quiet, parts.value(CONTRAST, 44))
    wake(quiet)
    assert quiet.panel[CONTRAST.opcode] == contrast


def test_a_newer_record_unites_the_sets_and_keeps_the_later_expiry(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(1)
    expires_at = quiet.stored().promises["contrast"].lapses_at
    quiet.panel.power = OFF
    quiet.end_of(quiet.refresh())
    miss(quiet, parts.value(CONTRAST, 44))
    record = StoredWrite(44, pytest.approx(expires_at, abs=0.01), expected=[33, 50])
    assert quiet.stored().promises == {"contrast": record}


def test_a_newer_record_counts_its_ten_minutes_anew(sleeper):
    miss(sleeper, parts.value(CONTRAST, 33))
    sleeper.wait(300)
    expires_at = pytest.approx(unix_time(sleeper) + 600, abs=0.01)
    miss(sleeper, parts.value(CONTRAST, 44))
    assert sleeper.stored().promises == {
        "contrast": StoredWrite(44, expires_at, True, [50])
    }
    sleeper.wait(590)
    wake(sleeper)
    assert sleeper.requests("E") == [put(CONTRAST, 44)]


def test_a_record_that_expects_any_value_stays_so_when_it_is_replaced(sleeper):
    plant(sleeper, contrast=StoredWrite(1))
    miss(sleeper, parts.value(CONTRAST, 44))
    record = sleeper.stored().promises["contrast"]
    assert (record.value, record.expected) == (44, None)


def test_a_setting_that_was_never_read_may_have_any_value(sit):
    desk = sit("M551", StoredMonitor(), power=OFF)
    miss(desk, parts.value(CONTRAST, 33))
    assert desk.stored().promises["contrast"].expected is None
    wake(desk)
    assert desk.panel[CONTRAST.opcode] == 33


def test_steps_that_a_member_has_missed_add_up(sleeper):
    for _ in range(2):
        miss(sleeper, parts.delta(VOLUME, 1))
    wake(sleeper)
    assert sleeper.requests("E") == [put(VOLUME, 22)]


def test_a_missed_step_from_an_unknown_value_is_dropped(sit):
    desk = sit("M551", StoredMonitor(), power=OFF)
    miss(desk, parts.delta(VOLUME, 1))
    wake(desk)
    assert desk.requests(put(VOLUME)) == []


@pytest.mark.parametrize(("found", "volume"), [(20, 71), (10, 11)])
def test_a_step_starts_from_a_deferred_write_unless_a_person_has_chosen(
    sleeper, found, volume
):
    miss(sleeper, parts.value(VOLUME, 70))
    sleeper.panel.power, sleeper.panel[VOLUME.opcode] = ON, found
    sleeper.do(parts.delta(VOLUME, 1))
    sleeper.wait(10)
    assert sleeper.requests("E") == [put(VOLUME, volume)]


def test_an_expired_value_stops_showing_by_itself(sleeper):
    miss(sleeper, parts.value(CONTRAST, 33))
    sleeper.wait(597.9)
    sleeper.take_changes()
    sleeper.wait(0.2)
    assert sleeper.take_changes() == Change.SHOWN | Change.DEFERRED
    assert sleeper.monitor.value(CONTRAST).value == 50


@pytest.mark.parametrize(("after", "contrast"), [(590, 33), (600, 50)])
def test_what_an_unreachable_member_has_missed_is_neither_shown_nor_stored(
    quiet, after, contrast
):
    quiet.set_link(is_down=True)
    quiet.wait(1)
    miss(quiet, parts.value(CONTRAST, 33))
    assert (quiet.monitor.value(CONTRAST).value, quiet.stored().promises) == (50, {})
    quiet.wait(after)
    quiet.mend()
    quiet.wait(10)
    assert quiet.panel[CONTRAST.opcode] == contrast


def test_what_an_unreachable_member_misses_replaces_its_record_at_once(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.set_link(is_down=True)
    quiet.wait(1)
    miss(quiet, parts.value(CONTRAST, 44))
    assert quiet.stored().promises["contrast"].value == 44


def test_a_call_that_has_failed_leaves_nothing_to_write(quiet):
    quiet.set_link(is_down=True)
    assert isinstance(quiet.do(parts.value(CONTRAST, 33)).error, errors.LinkDown)
    quiet.mend()
    quiet.wait(60)
    assert (quiet.requests(*COMMANDS), list(quiet.monitor.state.wishes)) == ([], [])


def test_a_call_that_is_refused_leaves_an_earlier_record(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.panel.locked.add(CONTRAST.opcode)
    assert quiet.do(parts.value(CONTRAST, 44)).error
    assert quiet.stored().promises["contrast"].value == 33


@pytest.mark.parametrize("obstacle", ["power save", "an off"])
def test_a_deferred_write_waits_for_a_picture_that_stays(sleeper, obstacle):
    miss(sleeper, parts.value(CONTRAST, 33))
    sleeper.panel.power = 2 if obstacle == "power save" else ON
    sleeper.refresh() if obstacle == "power save" else sleeper.do(parts.power(OFF))
    sleeper.wait(30)
    assert about(sleeper, CONTRAST) == []
    assert sleeper.stored().promises["contrast"].value == 33


def test_a_deferred_mode_waits_for_the_reads_that_it_would_spoil(sleeper):
    miss(sleeper, parts.value(PICTURE_MODE, 3), parts.value(CONTRAST, 33))
    wake(sleeper)
    assert sleeper.requests("C0012", "C021A", "E")[:4] == [
        get(PICTURE_MODE),
        get(CONTRAST),
        put(PICTURE_MODE, 3),
        put(CONTRAST, 33),
    ]


def test_a_callers_mode_does_not_wait_for_deferred_writes(sleeper):
    miss(sleeper, parts.value(VOLUME, 1))
    sleeper.panel.power = ON
    sleeper.do(parts.value(PICTURE_MODE, 3))
    assert sleeper.requests() == [READ_POWER, put(PICTURE_MODE, 3)]


def test_a_plain_deferred_value_does_not_wait_for_the_next_ones_read(sleeper):
    miss(sleeper, parts.value(VOLUME, 1), parts.value(CONTRAST, 33))
    wake(sleeper)
    assert sleeper.requests("C0062", "C0012", "E")[:2] == [get(VOLUME), put(VOLUME, 1)]


def test_a_read_that_keeps_failing_holds_up_no_save(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=99)
    plant(quiet, sharpness=StoredWrite(1), save_owed=True)
    quiet.wait(10)
    assert about(quiet, SHARPNESS)[:2] == [get(SHARPNESS), SAVE]


def test_a_record_whose_value_is_in_force_stays_until_the_save(quiet):
    quiet.inject(faults.busy, on=SAVE, times=3)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(60)
    before = quiet.stored().promises["contrast"]
    quiet.set_link(is_down=True)
    quiet.wait(1)
    quiet.mend()
    quiet.wait(60)
    expires_at = pytest.approx(before.lapses_at, abs=0.01)
    assert quiet.stored().promises == {
        "contrast": StoredWrite(33, expires_at, True, [50])
    }
    assert quiet.requests("E") == [put(CONTRAST, 33)]


@pytest.mark.parametrize(("after", "contrast"), [(DAY - 300, 33), (DAY, 50)])
def test_a_value_that_is_never_saved_is_put_back_for_a_day(quiet, after, contrast):
    quiet.inject(faults.busy, on=SAVE, times=3)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(after)
    quiet.panel.cut_mains()
    quiet.refresh()
    quiet.wait(60)
    assert quiet.panel[CONTRAST.opcode] == contrast


@pytest.mark.parametrize(("found", "contrast"), [(50, 33), (10, 10)])
def test_a_lost_connection_has_what_is_not_saved_checked(quiet, found, contrast):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(1)
    quiet.set_link(is_down=True)
    quiet.panel[CONTRAST.opcode] = found
    quiet.wait(1)
    quiet.mend()
    quiet.wait(30)
    assert quiet.panel.saved.values[CONTRAST.opcode] == contrast


def test_standby_is_no_mains_cut(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(1)
    quiet.panel.power = OFF
    quiet.end_of(quiet.refresh())
    quiet.panel[CONTRAST.opcode] = 50
    wake(quiet)
    assert quiet.requests("E") == [put(CONTRAST, 33)]


def test_an_input_is_never_put_back(quiet):
    quiet.do(parts.value(INPUT, 15))
    assert (quiet.stored().promises, quiet.stored().save_owed) == ({}, True)


def test_a_value_that_goes_back_to_the_saved_one_needs_no_record(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.do(parts.value(CONTRAST, 50))
    assert quiet.stored().promises == {}


def test_a_value_that_was_found_in_force_needs_no_record(quiet):
    quiet.panel[CONTRAST.opcode] = 33
    quiet.end_of(quiet.refresh(CONTRAST))
    quiet.do(parts.value(CONTRAST, 33))
    assert quiet.stored().promises == {}


async def test_a_share_of_an_unknown_maximum_is_kept_but_not_stored(mount):
    panels = Monitor("M551"), Monitor("M551", 2, power=OFF)
    rack = await mount(*panels, is_new=True, periodic=False)
    await rack.wall.ask(parts.value(VOLUME, lambda maximum: maximum // 2))
    await asyncio.sleep(2)
    assert rack.chain.stored_monitors()[2].promises == {}
    await rack.member(2).ask(parts.power(ON))
    await asyncio.sleep(30)
    assert rack.values(VOLUME) == [50, 50]


def test_what_was_last_read_and_an_echo_since_are_both_expected(sit):
    desk = sit(automatic_save=False, periodic=False)
    desk.do(parts.value(CONTRAST, 33))
    desk.panel.power = OFF
    desk.wait(30)
    miss(desk, parts.value(CONTRAST, 44))
    assert desk.stored().promises["contrast"].expected == [33, 50]


def test_a_deferred_write_whose_read_is_declined_for_a_while_is_kept(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=8)
    plant(quiet, sharpness=StoredWrite(1))
    quiet.wait(60)
    assert quiet.panel[SHARPNESS.opcode] == 1


def test_a_deferred_write_gets_new_attempts_when_the_monitor_is_switched_on(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=12)
    plant(quiet, sharpness=StoredWrite(1))
    quiet.wait(300, until=lambda: len(quiet.requests(get(SHARPNESS))) == 12)
    quiet.wait(1)
    quiet.panel.power = OFF
    quiet.end_of(quiet.refresh())
    wake(quiet, 3)
    assert quiet.panel[SHARPNESS.opcode] == 1


def test_a_missed_value_keeps_the_save_that_its_predecessor_owes(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.panel.power = OFF
    quiet.wait(30)
    miss(quiet, parts.value(CONTRAST, 44, owes_save=False))
    assert quiet.stored().promises["contrast"].owes_save


def test_a_shutdown_does_not_wait_for_a_save_in_standby(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.panel.power = OFF
    quiet.wait(30)
    assert (quiet.stored().save_owed, quiet.driver.has_work_left) == (True, False)


def test_a_late_reply_to_an_older_value_leaves_a_newer_record(quiet):
    quiet.inject(faults.late(5), on="E")
    quiet.abandon(parts.value(CONTRAST, 33))
    quiet.wait(0.5)
    quiet.panel.power, quiet.panel.busy_until = OFF, -inf
    quiet.end_of(quiet.refresh())
    miss(quiet, parts.value(CONTRAST, 44))
    quiet.wait(10)
    wake(quiet)
    assert quiet.panel[CONTRAST.opcode] == 44


def test_a_fade_that_has_begun_replaces_an_unsaved_value(desk):
    desk.do(parts.value(BACKLIGHT, 20))
    desk.do(parts.fade_to([desk.monitor], 80, 12))
    desk.set_link(is_down=True)
    desk.panel.cut_mains()
    assert desk.do(parts.value(BACKLIGHT, 10)).error

    desk.set_link(is_down=False)
    desk.wait(90)

    assert desk.panel[BACKLIGHT.opcode] == 80


def test_a_walls_value_replaces_a_record_although_an_earlier_caller_waits(sleeper):
    sleeper.leave_behind(parts.value(VOLUME, 80))
    sleeper.ask(parts.value(VOLUME, 70))
    sleeper.leave_behind(parts.value(VOLUME, 60))
    assert sleeper.do(parts.value(VOLUME, 10)).error

    sleeper.panel.switch(PowerMode.ON)
    sleeper.refresh()
    sleeper.wait(90)

    assert sleeper.requests("E") == [put(VOLUME, 60)]


def test_a_value_that_a_mode_has_wiped_is_put_right_before_an_off(desk):
    desk.do(parts.value(CONTRAST, 50))
    desk.inject(faults.busy, on="E021A")
    desk.ask(parts.value(PICTURE_MODE, 3))
    desk.do(parts.power(PowerMode.OFF))
    assert (desk.panel[PICTURE_MODE.opcode], desk.panel[CONTRAST.opcode]) == (3, 50)
