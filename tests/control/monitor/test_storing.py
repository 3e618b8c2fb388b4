"""What is stored for the next run, when it is written, and what is restored."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change, StoredWrite
from custom_components.nec_display.protocol.command_settings import LOCK
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    VOLUME,
)
from tests.helpers.desk import COMMANDS, SAVE, put
from tests.helpers.records import DAY, miss, plant, unix_time
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def expires_in(desk, key):
    expires_at = desk.stored().promises[key].lapses_at
    return None if expires_at is None else round(expires_at - unix_time(desk))


@pytest.mark.parametrize(
    ("key", "left", "expected", "restored"),
    [
        ("backlight", None, None, None),
        ("screen_mute", None, [1], None),
        ("contrast", None, None, DAY),
        ("backlight", 300, None, 300),
        ("contrast", 5000, [50], 5000),
        ("contrast", 9 * DAY, [50], DAY),
    ],
)
def test_how_long_a_stored_record_lasts(sleeper, key, left, expected, restored):
    expires_at = left and unix_time(sleeper) + left
    plant(sleeper, **{key: StoredWrite(2, expires_at, expected=expected)})
    assert expires_in(sleeper, key) == restored
    assert sleeper.stored().promises[key].expected == expected


@pytest.mark.parametrize(("expected", "contrast"), [(None, 1), ([9, 50], 1), ([9], 50)])
def test_a_stored_record_is_written_only_over_what_it_expects(
    quiet, expected, contrast
):
    plant(quiet, contrast=StoredWrite(1, expected=expected))
    quiet.wait(30)
    assert quiet.panel.saved.values[CONTRAST.opcode] == contrast
    assert quiet.stored().promises == {}


def test_a_stored_value_out_of_range_is_not_sent(quiet):
    plant(quiet, volume=StoredWrite(60000))
    quiet.wait(30)
    assert (quiet.requests("E"), quiet.stored().promises) == ([], {})


@pytest.mark.parametrize(
    ("setting", "is_kept"),
    [
        (parameter_of(0x0FFF), True),
        (parameter_of(0x103E), False),
        (parameter_of(0x001E), False),
        (parameter_of(0x10D3), True),
        (LOCK, True),
    ],
)
def test_a_stored_op_code_that_would_need_consent_is_dropped(sleeper, setting, is_kept):
    plant(sleeper, **{setting.key: StoredWrite(1)})
    assert (setting.key in sleeper.stored().promises) == is_kept


@pytest.mark.parametrize("owes_save", [False, True])
def test_a_stored_record_tells_whether_its_write_owes_a_save(quiet, owes_save):
    plant(quiet, backlight=StoredWrite(70, None, owes_save, [50]))
    assert quiet.stored().promises["backlight"].owes_save == owes_save
    quiet.wait(30)
    assert (quiet.panel[BACKLIGHT.opcode], quiet.panel.saves) == (70, owes_save)


@pytest.mark.parametrize(
    ("save_owed", "expected", "owes_save", "is_kept"),
    [
        (True, [9], True, True),
        (False, [9], True, False),
        (True, None, True, False),
        (True, [9], False, False),
    ],
)
def test_a_stored_value_that_is_in_force_is_kept_only_while_it_awaits_its_save(
    quiet, save_owed, expected, owes_save, is_kept
):
    quiet.inject(faults.busy, on=SAVE, times=3)
    plant(
        quiet, contrast=StoredWrite(50, None, owes_save, expected), save_owed=save_owed
    )
    quiet.wait(60)
    kept = {key: each.expected for key, each in quiet.stored().promises.items()}
    assert (kept, quiet.requests("E")) == ({"contrast": [9]} if is_kept else {}, [])


def test_a_crash_and_a_mains_cut_cost_no_value_and_one_save(quiet):
    quiet.do(parts.value(CONTRAST, 33), parts.value(VOLUME, 1))
    quiet.panel.cut_mains()
    quiet.start(quiet.stored())
    quiet.wait(90)
    saved = quiet.panel.saved.values
    assert (saved[CONTRAST.opcode], saved[VOLUME.opcode]) == (33, 1)
    assert (quiet.panel.saves, quiet.stored().save_owed) == (1, False)


@pytest.mark.parametrize(
    ("left", "silent_for", "power"),
    [(100, 90, OFF), (100, 101, ON), (DAY, 590, OFF), (DAY, 601, ON), (None, 0, ON)],
)
def test_a_power_command_of_an_older_format_lasts_ten_minutes_at_most(
    quiet, left, silent_for, power
):
    quiet.set_link(is_down=True)
    plant(quiet, power=StoredWrite(OFF.value, left and unix_time(quiet) + left))
    quiet.wait(silent_for)
    quiet.mend()
    quiet.wait(30)
    assert (quiet.panel.power, quiet.stored().promises) == (power, {})


def test_a_missed_value_is_stored_in_good_time(sleeper):
    sleeper.take_changes()
    miss(sleeper, parts.value(CONTRAST, 33))
    assert sleeper.take_changes() == Change.SHOWN | Change.DEFERRED
    sleeper.stored()
    sleeper.refresh()
    sleeper.wait(5)
    assert sleeper.take_changes() == Change.NONE


@pytest.mark.parametrize(
    ("setting", "change"), [(VOLUME, Change.NONE), (CONTRAST, Change.DEFERRED)]
)
def test_a_saved_value_is_stored_only_if_it_seldom_changes(quiet, setting, change):
    quiet.take_changes()
    quiet.do(parts.value(setting, 33))
    quiet.wait(10)
    assert quiet.take_changes() == Change.SHOWN | change


@pytest.mark.parametrize(
    ("expected", "value", "is_urgent"),
    [([50, 44], 44, True), (None, 44, True), ([50], 44, False), (None, 33, False)],
)
def test_a_stored_record_that_would_undo_a_newer_value_is_replaced_at_once(
    sleeper, expected, value, is_urgent
):
    plant(sleeper, contrast=StoredWrite(33, expected=expected))
    sleeper.take_changes()
    miss(sleeper, parts.value(CONTRAST, value))
    assert (Change.STORE_NOW in sleeper.take_changes()) == is_urgent


def test_a_start_with_nothing_pending_is_no_change_to_store(sit):
    assert sit(wait=0).take_changes() == Change.SHOWN


def test_an_owed_save_waits_for_the_reads_of_stored_records(quiet):
    plant(quiet, contrast=StoredWrite(33, expected=[50]), save_owed=True)
    quiet.wait(30)
    assert quiet.requests(*COMMANDS) == [put(CONTRAST, 33), SAVE]
