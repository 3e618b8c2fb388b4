"""Reading and changing the monitor's own timer, without harm to what it holds."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

from .errors import Invalid, NotReady, Refused
from .families import Family
from .messages import STATUS, Ask, Request, command, get_parameter, hex_of, query
from .programs import EVENTS, ON_OFF, SHORT, Layout, Program

LAYOUTS: tuple[Layout, ...] = (ON_OFF, EVENTS, SHORT)
MOST_PROGRAMS = 30

_READ_INPUT = get_parameter(0x0060)


async def read_schedule(ask: Ask, family: Family, number: int | None) -> list[Program]:
    """Return one program, or all of them."""
    layout, first = await _find_layout(ask, family, number or 1)
    records = [first]
    known = family.programs
    for following in count(2):
        if number or following > (known or MOST_PROGRAMS):
            break
        try:
            records.append(await _read(ask, layout, following))
        except NotReady, Refused:
            if known:
                raise
            break
    return [layout.decode(record, family) for record in records]


async def write_schedule(
    ask: Ask, store: Ask, family: Family, program: Program
) -> None:
    """Write a program, and read it back. One with no times only pauses or resumes.

    `store` sends the requests that change something, after which a Save is owed.
    """
    if program.on_time and program.on_time == program.off_time:
        raise Invalid("schedule_same_times")
    layout, present = await _find_layout(ask, family, program.number)
    if program.on_time or program.off_time:
        records = await _records_for(ask, family, layout, program, present)
        for record in records:
            await store(_write(layout, record))
    else:
        records = [await _set_enabled(store, layout, present, program.enabled)]
    for record in records:
        wanted = layout.decode(record, family)
        if wanted != layout.decode(await _read(ask, layout, wanted.number), family):
            raise Refused


async def _records_for(
    ask: Ask, family: Family, layout: Layout, program: Program, present: bytes
) -> list[bytes]:
    if program.input is None and not layout.can_keep_input(family):
        program = replace(program, input=(await ask(_READ_INPUT)).value)
        if program.input not in family.timer_inputs.values():
            raise Invalid("schedule_needs_source")
    parts = [program]
    if layout is EVENTS and program.on_time and program.off_time:
        parts = await _as_two_events(ask, family, program, present)
    first, *others = (layout.encode(part, family) for part in parts)
    return [layout.with_picture_mode_of(first, present), *others]


async def _as_two_events(
    ask: Ask, family: Family, program: Program, present: bytes
) -> list[Program]:
    """Give the off time the next program, unless that would destroy another."""
    second = program.number + 1
    _check_number(family, second)
    following = await _read(ask, EVENTS, second)
    replaced = EVENTS.decode(present)
    if (replaced.enabled and replaced.off_time) or not (
        EVENTS.is_free(following) or EVENTS.are_a_pair(present, following)
    ):
        raise Invalid("schedule_in_use", first=program.number, second=second)
    return [
        replace(program, off_time=None),
        replace(program, number=second, on_time=None, input=None),
    ]


async def _set_enabled(
    store: Ask, layout: Layout, present: bytes, enabled: bool
) -> bytes:
    """Change the enabled bit alone, and return the record as it should then be."""
    if enabled and layout.is_free(present):
        raise Invalid("schedule_no_time")
    record = layout.with_enabled(present, enabled)
    if record == present:
        return record
    if code := layout.enable:
        # The oldest models are not known to have this command.
        with suppress(NotReady, Refused):
            await store(_change(code, hex_of(record[0], enabled)))
            return record
    await store(_write(layout, record))
    return record


def _check_number(family: Family, number: int) -> None:
    if number > (programs := family.programs or MOST_PROGRAMS):
        raise Invalid("schedule_number", program=number, programs=programs)


async def _find_layout(ask: Ask, family: Family, number: int) -> tuple[Layout, bytes]:
    _check_number(family, number)
    *likelier, last = LAYOUTS
    if family.timer_has_events:
        likelier.reverse()
    for layout in likelier:
        with suppress(NotReady, Refused):
            return layout, await _read(ask, layout, number)
    return last, await _read(ask, last, number)


async def _read(ask: Ask, layout: Layout, number: int) -> bytes:
    index = hex_of(number - 1)
    return await ask(
        query(f"C2{layout.read}{index}", f"C3{layout.read}(?={index})", size=8)
    )


def _write(layout: Layout, record: bytes) -> Request[None]:
    return _change(layout.write, hex_of(*record))


def _change(code: str, data: str) -> Request[None]:
    return command(f"C2{code}{data}", f"C3{code}{STATUS}.*")
