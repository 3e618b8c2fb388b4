"""The backlight that a fade to off or a blink has taken away, and how it comes back."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    JobContext,
    StoredWrite,
)
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import BACKLIGHT
from tests.helpers.desk import SAVE, put
from tests.helpers.records import DAY, miss, wake
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def fade_off(desk, seconds):
    return desk.ask(*parts.fade_off([desk.monitor], seconds))


def record(desk):
    return desk.stored().promises.get("backlight")


@pytest.fixture
def faded_out(quiet):
    """A monitor that had 70, has saved 50, and has been faded to off."""
    quiet.panel[BACKLIGHT.opcode] = 70
    quiet.end_of(quiet.refresh(BACKLIGHT))
    fade_off(quiet, 4)
    quiet.wait(30)
    quiet.log.clear()
    return quiet


def test_the_record_is_stored_at_once_when_it_is_made_narrowed_and_dropped(quiet):
    quiet.take_changes()
    quiet.end_of(fade_off(quiet, 10))
    assert Change.STORE_NOW in quiet.take_changes()
    assert record(quiet) == StoredWrite(50, None, True, list(range(51)))
    quiet.wait(8)
    assert Change.STORE_NOW not in quiet.take_changes()
    quiet.wait(30)
    assert Change.STORE_NOW in quiet.take_changes()
    assert record(quiet).expected == [quiet.panel[BACKLIGHT.opcode], 50]
    wake(quiet)
    assert (Change.STORE_NOW in quiet.take_changes(), record(quiet)) == (True, None)


@pytest.mark.parametrize(
    ("since", "backlight"), [("nothing", 70), ("a mains cut", 70), ("a person", 30)]
)
def test_after_the_fade_only_its_last_step_and_the_saved_value_are_expected(
    faded_out, since, backlight
):
    if since == "a mains cut":
        faded_out.panel.cut_mains()
    elif since == "a person":
        faded_out.panel[BACKLIGHT.opcode] = 30
    wake(faded_out)
    assert faded_out.panel[BACKLIGHT.opcode] == backlight


def test_a_last_step_without_a_reply_keeps_the_whole_way_expected(quiet):
    fade_off(quiet, 10)
    quiet.wait(9)
    quiet.inject(faults.lose_reply, on="E", times=9)
    quiet.wait(30)
    assert (quiet.panel.power, record(quiet).expected) == (OFF, list(range(51)))


@pytest.mark.parametrize(("found", "backlight"), [(None, 50), (80, 80)])
def test_a_crash_in_mid_fade_is_undone_unless_a_person_has_chosen(
    quiet, found, backlight
):
    quiet.end_of(fade_off(quiet, 20))
    stored = quiet.stored()
    quiet.wait(10)
    quiet.start(stored)
    if found:
        quiet.panel[BACKLIGHT.opcode] = found
    quiet.wait(30)
    assert (quiet.panel.power, quiet.panel[BACKLIGHT.opcode]) == (ON, backlight)


def test_a_value_that_it_misses_while_it_is_faded_out_never_expires(faded_out):
    miss(faded_out, parts.value(BACKLIGHT, 80))
    faded_out.wait(DAY + 60)
    faded_out.take_changes()
    wake(faded_out)
    assert faded_out.requests("E") == [put(BACKLIGHT, 80)]
    assert Change.STORE_NOW in faded_out.take_changes()


def test_a_faded_out_backlight_is_never_given_up(faded_out):
    faded_out.inject(faults.busy, on=put(BACKLIGHT), times=60)
    wake(faded_out, 900)
    assert faded_out.panel[BACKLIGHT.opcode] == 70


def test_a_call_for_the_last_steps_value_is_written_and_saved(faded_out):
    level = faded_out.panel[BACKLIGHT.opcode]
    faded_out.do(parts.power(ON), parts.value(BACKLIGHT, level))
    faded_out.wait(30)
    assert faded_out.requests("E", SAVE) == [put(BACKLIGHT, level), SAVE]
    assert record(faded_out) is None


def test_a_second_fade_to_off_keeps_the_first_ones_backlight(quiet):
    fade_off(quiet, 20)
    quiet.wait(10)
    quiet.do(parts.power(ON))
    fade_off(quiet, 2)
    quiet.wait(30)
    wake(quiet)
    assert quiet.panel[BACKLIGHT.opcode] == 50


def test_a_plain_off_ends_a_fade_to_off_where_it_is(quiet):
    fade_off(quiet, 100)
    quiet.wait(10)
    assert quiet.do(parts.power(OFF)).took < 2
    assert (quiet.panel[BACKLIGHT.opcode], record(quiet).value) == (45, 50)


def test_a_save_during_a_blink_is_stored_over(quiet):
    quiet.do(parts.blink)
    quiet.end_of(quiet.run(JobContext.save))
    assert quiet.panel.saved.values[BACKLIGHT.opcode] != 50
    quiet.wait(30)
    assert quiet.panel.saved.values[BACKLIGHT.opcode] == 50


def test_a_blink_flips_once_a_second_for_six_seconds(quiet):
    quiet.do(parts.blink)
    quiet.wait(30)
    times = quiet.times("E")
    assert [round(at - times[0]) for at in times] == list(range(7))
    assert times[-1] - times[0] == pytest.approx(6 - SLOT / 2, abs=0.05)
    assert quiet.requests("E")[:2] == [put(BACKLIGHT, 0), put(BACKLIGHT, 100)]


def test_turning_on_leaves_a_blink_alone(quiet):
    quiet.do(parts.blink)
    quiet.do(parts.power(ON))
    quiet.wait(30)
    assert len(quiet.requests("E")) == 7


def test_a_second_fade_to_off_is_stored_at_once(quiet):
    fade_off(quiet, 100)
    quiet.wait(5)
    quiet.do(parts.power(ON), parts.fade_to([quiet.monitor], 90, 100))
    fade_off(quiet, 100)
    quiet.wait(2)
    quiet.crash()
    quiet.wait(30)
    assert quiet.panel[BACKLIGHT.opcode] == 90


def test_a_faded_out_backlight_whose_read_is_refused_is_kept(faded_out):
    faded_out.panel.refused.add(BACKLIGHT.opcode)
    wake(faded_out, 60)
    faded_out.panel.refused.clear()
    faded_out.wait(120)
    assert faded_out.panel[BACKLIGHT.opcode] == 70


def test_a_blink_in_mid_fade_goes_back_to_the_fades_end_and_saves_it(quiet):
    quiet.do(parts.fade_to([quiet.monitor], 90, 100))
    quiet.do(parts.blink)
    quiet.wait(30)
    assert quiet.panel.saved.values[BACKLIGHT.opcode] == 90


def test_a_blink_just_after_a_saved_value_owes_no_save(quiet):
    quiet.do(parts.value(BACKLIGHT, 90))
    quiet.end_of(quiet.run(JobContext.save))
    quiet.do(parts.blink)
    quiet.wait(30)
    assert quiet.panel.saves == 1
