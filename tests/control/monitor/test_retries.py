"""How soon a request that has failed is sent again, and when it is given up."""

import pytest

from custom_components.nec_display.control.monitor.retries import Retries
from custom_components.nec_display.protocol.errors import (
    NoReply,
    NotReady,
    Refused,
    Unexpected,
)


def failed_at(*times, error=None):
    retries = Retries()
    for time in times:
        retries.fail(error or NotReady(), time)
    return retries


@pytest.mark.parametrize(
    ("failures", "pause"),
    [(1, 1), (5, 1), (6, 2), (7, 4), (8, 8), (11, 64), (12, 120), (2000, 120)],
)
def test_the_pause_grows_to_two_minutes_if_nobody_waits(failures, pause):
    assert failed_at(*[50] * failures).due_at(is_awaited=False) == 50 + pause


@pytest.mark.parametrize(("error", "pause"), [(NoReply(), 0), (NotReady(), 1)])
def test_a_caller_waits_a_second_for_a_retry_but_not_after_a_timeout(error, pause):
    assert failed_at(*[50] * 9, error=error).due_at(is_awaited=True) == 50 + pause


@pytest.mark.parametrize(
    ("times", "is_expected", "are_exhausted"),
    [
        ([50, 90], False, False),
        ([50, 90], True, False),
        ([50, 51, 52], False, True),
        ([50, 51, 61.9], True, False),
        ([50, 51, 62], True, True),
    ],
)
@pytest.mark.parametrize("earlier", [[], [0, 1, 2]])
def test_a_request_gets_three_attempts_and_twelve_seconds_if_it_should_work(
    earlier, times, is_expected, are_exhausted
):
    retries = failed_at(*earlier)
    if earlier:
        retries.reset()
    assert retries.due_at(is_awaited=False) < 0
    for time in times:
        retries.fail(NotReady(), time)
    assert retries.are_exhausted(is_expected=is_expected) == are_exhausted


@pytest.mark.parametrize("error", [Refused(), Unexpected(ZeroDivisionError())])
def test_a_refusal_or_an_exception_is_final(error):
    assert failed_at(50, error=error).are_exhausted(is_expected=True)


def test_an_excused_failure_only_brings_a_pause():
    retries = Retries()
    for time in (50, 60, 70):
        retries.fail(Refused(), time, is_excused=True)
    assert not retries.are_exhausted(is_expected=False)
    assert retries.due_at(is_awaited=True) == 71
