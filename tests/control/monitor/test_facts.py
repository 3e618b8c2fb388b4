"""What a monitor is known to have, and which of its reports are changes."""

import pytest

from custom_components.nec_display.control.monitor import (
    Change,
    ModelSupport,
    StoredMonitor,
)
from custom_components.nec_display.control.monitor.facts import Facts
from custom_components.nec_display.protocol.health import ILLUMINANCE
from custom_components.nec_display.protocol.identity import SERIAL
from custom_components.nec_display.protocol.inputs import INPUT_LIST
from custom_components.nec_display.protocol.messages import Level
from custom_components.nec_display.protocol.parameters import CONTRAST, VOLUME


def facts_after(reading, value):
    facts = Facts(StoredMonitor())
    facts.record(reading, value, [], 0)
    facts.changes = Change.NONE
    return facts


@pytest.mark.parametrize("reading", [CONTRAST, VOLUME])
@pytest.mark.parametrize(
    ("own", "model_has_it", "is_supported"),
    [
        ("worked", False, True),
        ("failed", False, False),
        ("failed", True, False),
        ("untried", True, True),
    ],
)
def test_a_panels_own_experience_goes_before_that_of_its_model(
    reading, own, model_has_it, is_supported
):
    facts = (
        facts_after(reading, Level(1, 100))
        if own == "worked"
        else Facts(StoredMonitor())
    )
    if own == "failed":
        facts.stored.unsupported[reading.key] = "null"
    facts.model_support = ModelSupport({reading.key} if model_has_it else set())
    assert facts.knows(reading)
    assert facts.supports(reading) == facts.expects(reading) == is_supported


@pytest.mark.parametrize(
    ("reading", "is_expected"), [(CONTRAST, False), (VOLUME, True)]
)
def test_of_untried_readings_only_the_everyday_ones_are_expected(reading, is_expected):
    facts = Facts(StoredMonitor())
    assert (facts.knows(reading), facts.expects(reading)) == (False, is_expected)


@pytest.mark.parametrize("maximum", [0, 1, 2, 100])
def test_a_setting_that_works_at_last_is_learned_whatever_its_range(maximum):
    facts = Facts(StoredMonitor(unsupported={CONTRAST.key: "refused"}))
    facts.record(CONTRAST, Level(0, maximum), [], 0)
    assert Change.LEARNED in facts.changes
    assert not facts.lacks(CONTRAST)


def test_a_value_is_a_change_if_it_differs_or_its_reading_had_failed():
    facts = facts_after(CONTRAST, Level(1, 100))

    def changes_after(value):
        facts.changes = Change.NONE
        facts.record(CONTRAST, Level(value, 100), [], 1)
        return facts.changes

    new_value = Change.SHOWN | Change.DEFERRED
    assert [changes_after(1), changes_after(2)] == [Change.NONE, new_value]
    facts.failing.add(CONTRAST)
    assert [changes_after(2), changes_after(2)] == [Change.SHOWN, Change.NONE]


def test_a_renamed_input_is_kept_for_the_store():
    facts = facts_after(INPUT_LIST, {17: "HDMI"})
    facts.record(INPUT_LIST, {17: "Player"}, [], 1)
    assert (facts.stored.inputs, Change.LEARNED in facts.changes) == (
        {17: "Player"},
        True,
    )


def test_an_echo_shows_until_the_next_read():
    facts = facts_after(CONTRAST, Level(1, 100))
    facts.stored.echoes[CONTRAST.key] = 2
    assert facts.value(CONTRAST) == Level(2, 100)
    facts.record(CONTRAST, Level(3, 100), [], 1)
    assert facts.value(CONTRAST) == Level(3, 100)


def test_a_stored_echo_without_a_transcript_shows_nothing():
    assert Facts(StoredMonitor(echoes={CONTRAST.key: 2})).value(CONTRAST) is None


def test_a_start_recalls_a_setting_but_no_measurement(quiet):
    quiet.end_of(quiet.refresh(CONTRAST, ILLUMINANCE))
    assert quiet.monitor.value(ILLUMINANCE)
    facts = Facts(quiet.stored())
    assert (facts.value(CONTRAST), facts.value(ILLUMINANCE)) == (Level(50, 100), None)


def test_a_forgotten_measurement_is_a_change_and_is_due_again():
    facts = facts_after(ILLUMINANCE, Level(320, 0xFFFF))
    facts.forget_live_values()
    assert (facts.changes, facts.read_at) == (Change.SHOWN, {})


@pytest.mark.parametrize(("way", "is_due"), [("refused", True), ("null", False)])
def test_waking_makes_a_basic_setting_due_only_if_it_was_refused(way, is_due):
    facts = Facts(StoredMonitor(unsupported={VOLUME.key: way, CONTRAST.key: way}))
    facts.powered_on()
    assert list(facts.pending_reads) == [VOLUME] * is_due


@pytest.mark.parametrize(
    ("known", "second_serial", "is_shared"),
    [("A", "B", True), ("A", "A", False), ("A", None, False), (None, "B", False)],
)
def test_it_takes_two_serial_numbers_to_show_a_shared_id(
    known, second_serial, is_shared
):
    facts = facts_after(SERIAL, known) if known else Facts(StoredMonitor())
    facts.second_serial = second_serial
    assert facts.shares_its_id == is_shared
