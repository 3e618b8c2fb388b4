"""Reads opening hours: a list of periods, each with its days, times and source."""

from collections.abc import Mapping
from datetime import time
import re

from ..protocol.errors import Invalid
from ..protocol.hours import MIDNIGHT, Period, check_periods
from ..protocol.programs import EVERY_DAY
from .action_text import excerpt, tidy
from .schedules import read_days, read_time

END_OF_DAY = "24:00"

_FIELDS = ("days", "on_time", "off_time", "source")
_SPELLINGS_OF_END_OF_DAY = re.compile(r"24(?:[:.h]?00){0,2} ?(?:h|uhr)?")


def read_hours(given: object) -> list[tuple[Period, str | None]]:
    """Return each period without its input, and the name of its source."""
    entries = given if isinstance(given, list | tuple) else [given]
    hours = [_read_entry(entry, number) for number, entry in enumerate(entries, 1)]
    check_periods([period for period, _ in hours])
    return hours


def _read_entry(entry: object, number: int) -> tuple[Period, str | None]:
    if not isinstance(entry, Mapping):
        raise Invalid("hours_incomplete", entry=number)
    for key in entry:
        if key not in _FIELDS:
            raise Invalid("hours_unknown_field", entry=number, field=excerpt(key))
    on_time = read_time(entry.get("on_time"))
    off_time = _read_closing_time(entry.get("off_time"))
    days = EVERY_DAY if entry.get("days") is None else read_days(entry["days"])
    if not (days and on_time and off_time):
        raise Invalid("hours_incomplete", entry=number)
    if on_time == off_time != MIDNIGHT:
        raise Invalid("schedule_same_times")
    source = entry.get("source")
    period = Period(days=days, on_time=on_time, off_time=off_time)
    return period, None if source is None else str(source)


def _read_closing_time(given: object) -> time | None:
    if isinstance(given, str) and _SPELLINGS_OF_END_OF_DAY.fullmatch(tidy(given)):
        return MIDNIGHT
    return read_time(given)
