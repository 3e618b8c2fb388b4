"""Reads times, days and dates, as people type them and as YAML delivers them."""

from contextlib import suppress
from datetime import date, time
import re

from ..protocol.errors import Invalid
from ..protocol.programs import EVERY_DAY, YEARS
from .action_text import excerpt, joined, tidy

_MINUTES_A_DAY = 24 * 60
_NAMED_TIMES = {"noon": time(12), "midday": time(12), "midnight": time(0)}
_SUFFIX = re.compile(r" ?(?:(?P<half>[ap])\.? ?m?|h|hrs?|hours|uhr|o.?clock)\.?$")
_CLOCKS = (
    re.compile(r"(\d+) ?: ?(\d+)(?: ?: ?\d+)*(?:(?<=:\d\d:\d\d)[.,]\d+)?"),
    re.compile(r"(\d\d?)[., ](\d\d)(?:\.\d\d)?"),
    re.compile(r"(\d\d?) ?h ?(\d\d)(?: ?m(?:in)?)?"),
    re.compile(r"(\d\d?)(\d\d)"),
)
_DECIMAL_HOUR = re.compile(r"\d\d?[.,]\d")

_DAY_NAMES = (
    "mondays",
    "tuesdays",
    "wednesdays",
    "thursdays",
    "fridays",
    "saturdays",
    "sundays",
)
_NAMED_DAYS = {
    **dict.fromkeys(("daily", "everyday", "all"), EVERY_DAY),
    **dict.fromkeys(("weekday", "weekdays", "workday", "workdays"), range(5)),
    **dict.fromkeys(("weekend", "weekends"), range(5, 7)),
}
_TWO_WORDS = re.compile(r"\b(every|week|work)(?:ing)?[ _-](days?|ends?)\b")
_RANGE = re.compile(r" ?(?:-+|~|\.{2,}|\b(?:to|through|thru|till|until)\b) ?")
_BETWEEN_DAYS = re.compile(r"[ ,;/&+\u3001]|\b(?:and|every|from|on)\b")

_DATE = re.compile(r"(\d{4})([-/. ]?)(\d\d?)\2(\d\d?)")


def read_time(given: object) -> time | None:
    """Read a time of day. The monitor keeps no seconds."""
    if given is None:
        return None
    text = tidy(_as_typed(given))
    if text in _NAMED_TIMES:
        return _NAMED_TIMES[text]
    if suffix := _SUFFIX.search(text):
        text = text[: suffix.start()]
        if text.isdecimal() and len(text) <= 2:
            text += ":00"
    if _DECIMAL_HOUR.fullmatch(text):
        raise Invalid("decimal_time", time=excerpt(given))
    if clock := next(filter(None, (each.fullmatch(text) for each in _CLOCKS)), None):
        with suppress(ValueError, OverflowError):
            hour = _hour_of_day(int(clock[1]), suffix["half"] if suffix else None)
            return time(hour, int(clock[2]))
    raise Invalid("invalid_time", time=excerpt(given))


def _as_typed(given: object) -> object:
    """Undo what YAML makes of a time without quotes."""
    # 8.30 arrives as 8.3. But 8.5 is left alone, since it may mean 8:30 or 8:50.
    if isinstance(given, float) and round(given, 2) == given and given % 1 != 0.5:
        return f"{given:.2f}"
    # A number below 60 is more likely an hour than minutes after midnight.
    if not isinstance(given, int) or given < 60:
        return given
    # 18:00 arrives as minutes, and 18:00:00 as seconds.
    minutes = given if given < _MINUTES_A_DAY else given // 60
    if minutes < 60:
        # 1830 is refused, not read as 18:30. Otherwise people would also type 1230,
        # which cannot be told from what YAML makes of 20:30.
        raise Invalid("unquoted_time", time=given)
    return f"{minutes // 60}:{minutes % 60}"


def _hour_of_day(hour: int, half: str | None) -> int:
    if half is None or (half == "p" and hour > 12):
        return hour
    if hour > 12 or (half == "p" and hour == 0):
        raise ValueError
    return hour % 12 + 12 * (half == "p")


def read_days(given: object) -> frozenset[int]:
    """Read names, ranges and groups of days. Monday is 0, and None means no days."""
    if given is None or given in ([], ()):
        return frozenset()
    text = _TWO_WORDS.sub(r"\1\2", tidy(joined("days", given)))
    days: set[int] = set()
    for item in filter(None, _BETWEEN_DAYS.split(_RANGE.sub("-", text))):
        days.update(_NAMED_DAYS.get(item.rstrip(".")) or _days_in(item))
    if not days:
        raise Invalid("invalid_day", day=excerpt(text))
    return frozenset(days)


def _days_in(item: str) -> list[int]:
    first, *others = (_day(name, item) for name in item.split("-"))
    if not others:
        return [first]
    if len(others) > 1 or others == [first]:
        raise Invalid("ambiguous_day_range", days=excerpt(item))
    # A range may run over the end of the week.
    return [(first + step) % 7 for step in range((others[0] - first) % 7 + 1)]


def _day(name: str, item: str) -> int:
    start = name.rstrip(".").replace("weds", "wed")
    days = [day for day, full in enumerate(_DAY_NAMES) if full.startswith(start)]
    if start.isdecimal():
        raise Invalid("numbered_day", day=excerpt(name))
    if not start or not days:
        raise Invalid("invalid_day", day=excerpt(item))
    if len(days) > 1:
        raise Invalid("ambiguous_day", day=name[0])
    return days[0]


def read_date(given: object) -> date | None:
    """Read a date with its year first, the one order that is the same everywhere."""
    if given is None:
        return None
    match = _DATE.fullmatch(tidy(given))
    # Without separators, 2026112 could be in January or in November.
    if match and (match[2] or len(match[0]) == 8) and int(match[1]) in YEARS:
        with suppress(ValueError):
            return date(int(match[1]), int(match[3]), int(match[4]))
    raise Invalid("invalid_date", date=excerpt(given))
