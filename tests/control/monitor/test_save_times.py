"""When a Save is due, to the second."""

import pytest

from custom_components.nec_display.control.monitor import StoredMonitor
from custom_components.nec_display.control.monitor.saving import Saving
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_TEMPERATURE,
    CONTRAST,
    MUTE,
    VOLUME,
)

HALF_AN_HOUR = 1800


@pytest.fixture
def saving():
    return Saving(StoredMonitor(), is_automatic=True)


def save(saving, *settings, times=1, is_routine=True):
    """Change and save these settings, all at the time 0."""
    for _ in range(times):
        for setting in settings:
            saving.owe(setting, 0)
        saving.sent({}, 0, is_routine=is_routine)
        saving.acknowledged({}, 0)


@pytest.mark.parametrize("first", [CONTRAST, VOLUME])
@pytest.mark.parametrize(("last_at", "due_at"), [(0, 3), (2, 5), (9, 10)])
def test_a_save_waits_for_three_seconds_of_rest_but_ten_at_most(
    saving, first, last_at, due_at
):
    saving.owe(first, 0)
    saving.owe(BACKLIGHT, last_at)
    assert (saving.due_at, saving.is_postponed) == (due_at, False)


@pytest.mark.parametrize(
    ("settings", "times", "is_routine", "due_at"),
    [
        ([VOLUME], 19, True, 3),
        ([VOLUME], 20, True, HALF_AN_HOUR),
        ([BACKLIGHT, COLOR_TEMPERATURE, VOLUME, MUTE], 20, True, HALF_AN_HOUR),
        ([VOLUME, CONTRAST], 20, True, 3),
        ([VOLUME], 20, False, 3),
    ],
)
def test_only_routine_saves_of_busy_settings_count_against_the_rate_limit(
    saving, settings, times, is_routine, due_at
):
    save(saving, *settings, times=times, is_routine=is_routine)
    saving.owe(VOLUME, 0)
    assert (saving.due_at, saving.is_postponed) == (due_at, due_at > 3)


def test_a_change_just_after_a_failed_save_does_not_wait_out_its_pause(saving):
    saving.owe(CONTRAST, 0)
    saving.failed(20)
    assert saving.due_at == 25
    saving.owe(VOLUME, 20)
    assert saving.due_at == 20


def test_going_down_waits_for_two_attempts_at_a_save(saving):
    saving.owe(CONTRAST, 0)
    waits = []
    for at in (1, 2, 3):
        waits.append(saving.is_worth_a_delay)
        saving.failed(at)
    assert waits == [True, True, False]


def test_a_change_during_a_save_has_all_attempts_for_the_next(saving):
    saving.owe(CONTRAST, 0)
    saving.owe(VOLUME, 4)
    saving.acknowledged({}, 3)
    saving.failed(8)
    assert (saving.due_at, saving.is_worth_a_delay) == (13, True)
