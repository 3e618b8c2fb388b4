"""When a deferred write ends, what it expects, and how old a stored one is."""

from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Call, StoredWrite
from custom_components.nec_display.control.monitor.deferred import Deferred, Reason
from custom_components.nec_display.control.monitor.storing import from_stored
from custom_components.nec_display.protocol.errors import NotReady, Refused
from custom_components.nec_display.protocol.parameters import BACKLIGHT, CONTRAST
from tests.helpers.desk import put
from tests.helpers.records import DAY, plant
from tests.simulator import faults


@pytest.mark.parametrize(
    ("reason", "error", "failures", "is_given_up", "has_ended"),
    [
        (Reason.MISSED, Refused, 3, False, False),
        (Reason.MISSED, Refused, 4, True, True),
        (Reason.MISSED, NotReady, 4, True, False),
        (Reason.TAKEN_AWAY, Refused, 9, False, False),
    ],
)
def test_a_fourth_refusal_ends_a_record_unless_its_value_was_taken_away(
    reason, error, failures, is_given_up, has_ended
):
    record = Deferred(reason, 33, None, Call())
    for at in range(failures):
        record.retries.fail(error(), at)
    assert (record.is_given_up, record.has_ended(10)) == (is_given_up, has_ended)


def test_a_record_has_ended_at_the_very_time_of_its_expiry():
    record = Deferred(Reason.MISSED, 33, None, Call(), expires_at=600)
    assert [record.has_ended(at) for at in (599.9, 600)] == [False, True]


@pytest.mark.parametrize(
    ("older", "newer", "overwritten"),
    [({1}, {2}, [1, 2]), (None, {2}, [1, 2, 3]), ({1}, None, [1, 2, 3])],
)
def test_a_record_expects_all_that_the_one_before_it_did(older, newer, overwritten):
    record = Deferred(Reason.MISSED, 33, newer, Call())
    record.inherit_from(Deferred(Reason.MISSED, 44, older, Call()))
    assert [each for each in (1, 2, 3) if record.applies_to(each)] == overwritten


@pytest.mark.parametrize(
    ("left", "age"), [(100, 500), (600, 0), (601, DAY - 601), (DAY - 5, 5)]
)
def test_the_time_that_a_stored_record_has_left_tells_when_it_was_asked(left, age):
    record = from_stored(CONTRAST, StoredWrite(33, 5000 + left), now=70, unix_now=5000)
    assert 70 - record.call.asked_at == age


def test_a_stored_backlight_outlasts_any_number_of_refusals():
    record = from_stored(BACKLIGHT, StoredWrite(80), now=0, unix_now=5000)
    for at in range(9):
        record.retries.fail(Refused(), at)
    assert (record.has_ended(2 * DAY), record.expires_at) == (False, inf)


def test_a_new_call_replaces_a_stored_backlight(quiet):
    plant(quiet, backlight=StoredWrite(80))
    quiet.do(parts.value(BACKLIGHT, 30))
    quiet.wait(30)
    assert (quiet.requests("E"), quiet.stored().promises) == ([put(BACKLIGHT, 30)], {})


def test_a_person_who_goes_back_to_the_saved_value_ends_the_unsaved_one(quiet):
    quiet.inject(faults.busy, on="A0C", times=99)
    quiet.do(parts.value(CONTRAST, 33))
    quiet.wait(30)
    assert list(quiet.stored().promises) == ["contrast"]
    quiet.panel[CONTRAST.opcode] = 50
    quiet.end_of(quiet.refresh(CONTRAST))
    assert quiet.stored().promises == {}
