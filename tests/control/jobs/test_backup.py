"""Taking a copy of a monitor's settings, and putting it back."""

import pytest

from custom_components.nec_display.control.jobs import backup
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    COLOR_TEMPERATURE,
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from tests.helpers.desk import get, put

ON, OFF = PowerMode.ON, PowerMode.OFF


@pytest.fixture
def apply(sit):
    """Return a function that applies a copy to its `desk`, and returns the problems."""

    def apply(copy):
        return desk.end_of(desk.call(backup.apply_settings(desk.screen(), copy))).result

    desk = apply.desk = sit(periodic=False)
    return apply


def test_a_copy_spells_choices_by_name_and_a_temperature_in_kelvin(quiet):
    quiet.panel[PICTURE_MODE.opcode] = 2
    copy = quiet.end_of(quiet.run(backup.copy_settings)).result
    assert (copy["contrast"], copy["maxima"]["contrast"]) == (50, 100)
    assert (copy["color_temperature"], copy["picture_mode"]) == (6500, 2)
    assert copy["aspect"] == "full"


def test_a_copy_does_not_ask_for_what_the_monitor_lacks(sit):
    desk = sit("M40", periodic=False)
    assert "volume" not in desk.end_of(desk.run(backup.copy_settings)).result
    assert desk.requests(get(VOLUME)) == []


def test_a_monitors_own_copy_changes_nothing(apply):
    copy = apply.desk.end_of(apply.desk.run(backup.copy_settings)).result
    assert (apply(copy), apply.desk.requests("E")) == ({}, [])


def test_only_what_differs_is_written_and_read_back(apply):
    assert apply({"contrast": 33, "volume": 20}) == {}
    assert apply.desk.requests(get(VOLUME), "E") == [get(VOLUME), put(CONTRAST, 33)]


def test_a_mode_does_not_cost_a_copy_the_contrast_that_was_right(apply):
    assert apply({"picture_mode": 3, "contrast": 50}) == {}
    assert apply.desk.panel[CONTRAST.opcode] == 50


@pytest.mark.parametrize(
    ("copy", "opcode", "value"),
    [
        ({"contrast": "33.0"}, CONTRAST.opcode, 33),
        ({"contrast": 10, "maxima": {"contrast": 10}}, CONTRAST.opcode, 100),
        ({"contrast": 1, "maxima": {"contrast": 1}}, CONTRAST.opcode, 100),
        ({"contrast": 10, "maxima": {"volume": 10}}, CONTRAST.opcode, 10),
        ({"contrast": 65535, "maxima": {"contrast": 65535}}, CONTRAST.opcode, 100),
        ({"color_temperature": 5000}, COLOR_TEMPERATURE.opcode, 24),
        ({"aspect": " Normal "}, 0x0270, 1),
        ({"auto_brightness": True}, 0x022D, 1),
        ({"auto_brightness": False}, 0x022D, 0),
    ],
)
def test_the_ways_to_spell_a_value(apply, copy, opcode, value):
    assert (apply(copy), apply.desk.panel[opcode]) == ({}, value)


@pytest.mark.parametrize(
    ("copy", "reason"),
    [
        ({"sheen": 1}, "unknown_setting"),
        ({"tint": 1}, "unsupported"),
        ({"contrast": "high"}, "invalid_value"),
        ({"contrast": 1, "maxima": 5}, "invalid_value"),
        ({"contrast": 101}, "out_of_range"),
        ({"contrast": 11, "maxima": {"contrast": 10}}, "out_of_range"),
        ({"contrast": -1, "maxima": {"contrast": 1000}}, "out_of_range"),
        ({"contrast": 1, "maxima": {"contrast": 65536}}, "out_of_range"),
    ],
)
def test_a_value_that_cannot_be_applied_is_named_with_its_reason(apply, copy, reason):
    assert (apply(copy), apply.desk.requests("E")) == ({next(iter(copy)): reason}, [])


def test_a_value_that_is_acknowledged_and_not_taken_is_named(apply):
    apply.desk.panel.replies[put(CONTRAST, 1)] = "F0000120000640001"
    assert apply({"contrast": 1, "volume": 1}) == {"contrast": "not_taken"}
