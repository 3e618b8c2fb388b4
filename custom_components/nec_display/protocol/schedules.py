"""The monitor's own on/off timer, in each of its layouts."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import time
from itertools import count

from .errors import Invalid, NotReady, Refused
from .families import Family
from .messages import STATUS, Ask, command, hex_of, query

_NO_TIME = (0x18, 0x3C)
_NO_DATE = (0x64, 0x0D, 0x20)
_DAILY, _WEEKLY, _ENABLED, _WEEKDAYS, _WEEKENDS = (1 << bit for bit in range(5))
_EVENT_ON, _EVENT_OFF = 1, 2
_MOST_PROGRAMS = 30
# The short layout numbers inputs in its own way.
_SHORT_INPUTS = {0: 3, 1: 1, 2: 2, 3: 12, 4: 5, 5: 7, 7: None}


@dataclass(frozen=True, kw_only=True)
class Program:
    """One line of the timer. Numbers count from 1, days from Monday as 0."""

    number: int
    on_time: time | None
    off_time: time | None
    days: frozenset[int]
    # None keeps the last input.
    input: int | None
    enabled: bool


def _time(hour: int, minute: int) -> time | None:
    return time(hour, minute) if hour < _NO_TIME[0] and minute < _NO_TIME[1] else None


def _time_bytes(moment: time | None) -> tuple[int, int]:
    return (moment.hour, moment.minute) if moment else _NO_TIME


def _days(mask: int, flags: int) -> frozenset[int]:
    for flag, days in ((_DAILY, 0x7F), (_WEEKDAYS, 0x1F), (_WEEKENDS, 0x60)):
        if flags & flag:
            mask = days
            break
    return frozenset(day for day in range(7) if mask & 1 << day)


def _repeat_bytes(program: Program) -> tuple[int, int]:
    return sum(1 << day for day in program.days), _WEEKLY | _ENABLED * program.enabled


def _decode_on_off(record: bytes) -> Program:
    return Program(
        number=record[0] + 1,
        on_time=_time(*record[1:3]),
        off_time=_time(*record[3:5]),
        input=record[5] or None,
        days=_days(*record[6:8]),
        enabled=bool(record[7] & _ENABLED),
    )


def _encode_short(program: Program, input_code: int) -> str:
    times = *_time_bytes(program.on_time), *_time_bytes(program.off_time)
    return hex_of(program.number - 1, *times, input_code, *_repeat_bytes(program))


def _short_input(program: Program) -> int:
    for short, code in _SHORT_INPUTS.items():
        if code == program.input:
            return short
    raise Invalid("schedule_source")


def _decode_event(record: bytes) -> Program:
    moment = _time(*record[2:4])
    return Program(
        number=record[0] + 1,
        on_time=moment if record[1] == _EVENT_ON else None,
        off_time=moment if record[1] == _EVENT_OFF else None,
        input=record[4] or None,
        days=_days(*record[5:7]),
        enabled=bool(record[6] & _ENABLED),
    )


def _encode_event(program: Program) -> str:
    event = _EVENT_OFF if program.off_time else _EVENT_ON
    moment = _time_bytes(program.off_time or program.on_time)
    start = hex_of(program.number - 1, event, *moment, program.input or 0)
    return start + hex_of(*_repeat_bytes(program), 0, *_NO_DATE, 0, 0, 0, 0)


@dataclass(frozen=True, kw_only=True)
class _Layout:
    read: str
    write: str
    decode: Callable[[bytes], Program]
    encode: Callable[[Program], str]


_EVENTS = _Layout(read="3D", write="3E", decode=_decode_event, encode=_encode_event)
_ON_OFF = _Layout(
    read="21",
    write="22",
    decode=_decode_on_off,
    encode=lambda program: _encode_short(program, program.input or 0) + "00" * 8,
)
_SHORT = _Layout(
    read="13",
    write="14",
    decode=lambda raw: replace(_decode_on_off(raw), input=_SHORT_INPUTS.get(raw[5])),
    encode=lambda program: _encode_short(program, _short_input(program)),
)
LAYOUTS = (_ON_OFF, _EVENTS, _SHORT)


async def read_schedule(ask: Ask, family: Family, number: int | None) -> list[Program]:
    """Return one program, or all of them."""
    _check_number(family, number or 1)
    layout, first = await _find_layout(ask, family, number or 1)
    programs = [first]
    known = family.programs
    for following in count(2):
        if number or following > (known or _MOST_PROGRAMS):
            break
        try:
            programs.append(await _read(ask, layout, following))
        except NotReady, Refused:
            if known:
                raise
            break
    return programs


async def write_schedule(
    ask: Ask, store: Ask, family: Family, program: Program
) -> None:
    """Write a program, and read it back. One with no times only disables.

    `store` sends the requests that change something, after which a Save is owed.
    """
    _check_number(family, program.number)
    if program.on_time and program.on_time == program.off_time:
        raise Invalid("schedule_same_times")
    if program.enabled and not (program.on_time or program.off_time):
        raise Invalid("schedule_no_time")
    layout, present = await _find_layout(ask, family, program.number)
    if not (program.on_time or program.off_time):
        program = replace(present, enabled=False)
    parts = [program]
    if layout is _EVENTS and program.on_time and program.off_time:
        parts = await _as_two_events(ask, family, program, present)
    records = [layout.encode(part) for part in parts]
    for record in records:
        reply = f"C3{layout.write}{STATUS}.*"
        await store(command(f"C2{layout.write}{record}", reply))
    if parts != [await _read(ask, layout, part.number) for part in parts]:
        raise Refused


async def _as_two_events(
    ask: Ask, family: Family, program: Program, present: Program
) -> list[Program]:
    """Give the off time the next program, unless that would destroy another pair."""
    _check_number(family, program.number + 1)
    following = await _read(ask, _EVENTS, program.number + 1)
    if (present.enabled and present.off_time) or (
        following.enabled and following.on_time
    ):
        raise Invalid("schedule_in_use", first=present.number, second=following.number)
    return [
        replace(program, off_time=None),
        replace(program, number=following.number, on_time=None, input=None),
    ]


def _check_number(family: Family, number: int) -> None:
    if number > (programs := family.programs or _MOST_PROGRAMS):
        raise Invalid("schedule_number", program=number, programs=programs)


async def _find_layout(
    ask: Ask, family: Family, number: int
) -> tuple[_Layout, Program]:
    *likelier, last = LAYOUTS
    if family.timer_has_events:
        likelier.reverse()
    for layout in likelier:
        with suppress(NotReady, Refused):
            return layout, await _read(ask, layout, number)
    return last, await _read(ask, last, number)


async def _read(ask: Ask, layout: _Layout, number: int) -> Program:
    index = hex_of(number - 1)
    request = query(f"C2{layout.read}{index}", f"C3{layout.read}(?={index})", size=8)
    return layout.decode(await ask(request))
