"""Opening hours against a plain minute-by-minute reading of them."""

from datetime import time

from hypothesis import given, settings, strategies as st
import pytest

from custom_components.nec_display.protocol.errors import Invalid
from custom_components.nec_display.protocol.hours import (
    Period,
    check_periods,
    periods_of,
    programs_for,
)

WEEK = 7 * 24
HOURS = st.sampled_from([0, 2, 9, 12, 18])
PERIODS = st.builds(
    Period,
    days=st.frozensets(st.integers(0, 6), min_size=1, max_size=3),
    on_time=HOURS.map(time),
    off_time=HOURS.map(time),
    input=st.sampled_from([None, 17]),
).filter(lambda each: each.on_time != each.off_time or each.on_time == time(0))


def open_hours(periods):
    return [
        (day * 24 + each.on_time.hour + step) % WEEK
        for each in periods
        for day in each.days
        for step in range((each.off_time.hour - each.on_time.hour) % 24 or 24)
    ]


def lit_hours(programs):
    lit, is_on = set(), False
    for hour in range(2 * WEEK):
        today = [each for each in programs if hour // 24 % 7 in each.days]
        ons = any(each.on_time == time(hour % 24) for each in today)
        offs = any(each.off_time == time(hour % 24) for each in today)
        assert not (ons and offs)
        is_on = ons or (is_on and not offs)
        lit |= {hour % WEEK} if is_on and hour >= WEEK else set()
    return lit


@settings(max_examples=300)
@given(st.lists(PERIODS, max_size=4), st.booleans(), st.sampled_from([4, 30]))
def test_programs_keep_exactly_the_hours_or_these_are_refused(periods, both, count):
    hours = open_hours(periods)
    if len(hours) != len(set(hours)):
        with pytest.raises(Invalid, match="hours_overlap"):
            check_periods(periods)
        return
    check_periods(periods)
    try:
        programs = programs_for(periods, count, has_both_times=both)
    except Invalid:
        assert count < 2 * len(periods)
        return
    assert len(programs) <= count
    assert lit_hours(programs) == set(hours)
    assert sorted(open_hours(periods_of(programs))) == sorted(hours)
