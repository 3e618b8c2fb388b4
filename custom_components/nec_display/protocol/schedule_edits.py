"""Changes one program of the timer, without harm to the others.

An on time and an off time may take two programs, which are then a pair. The number of
the first stands for both. The rules:

1. Two times replace the program, or the pair.
2. One time changes only that time, and keeps whatever the caller has left out.
3. No time pauses or resumes the program, or the pair.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
import datetime as dt
from enum import Enum, auto

from .errors import Invalid, NotReady, Refused
from .messages import Ask, hex_of
from .programs import EVERY_DAY, Program, following_days
from .schedules import Timer, change


class LeftOut(Enum):
    """A part of a program that the caller has not given, not even as empty."""

    OTHER_TIME = auto()
    DAYS = auto()
    INPUT = auto()


async def records_to_enable(timer: Timer, number: int, enabled: bool) -> list[bytes]:
    """Return the records that differ once a program or a pair is paused or resumed."""
    layout, first = timer.layout, await timer.record(number)
    if enabled and layout.is_free(first):
        raise Invalid("schedule_no_time")
    records = [first, *filter(None, [await timer.off_half(number)])]
    # If the second write fails, the off must not be the one that runs alone.
    return [
        record
        for present in (records if enabled else reversed(records))
        if (record := layout.with_enabled(present, enabled)) != present
    ]


async def set_enabled(timer: Timer, store: Ask, number: int, enabled: bool) -> None:
    """Pause or resume a program or a pair, and change nothing else in it."""
    for record in await records_to_enable(timer, number, enabled):
        await _write_enabled(timer, store, record, enabled)


async def _write_enabled(
    timer: Timer, store: Ask, record: bytes, enabled: bool
) -> None:
    was_taken = False
    if code := timer.layout.enable:
        # The oldest models are not known to have this command.
        with suppress(NotReady, Refused):
            await store(change(code, hex_of(record[0], enabled)))
            was_taken = True
    await (timer.confirm(record) if was_taken else timer.write(store, [record]))


async def records_for_program(
    timer: Timer,
    program: Program,
    left_out: Collection[LeftOut],
    local_time: dt.datetime | None,
) -> list[bytes]:
    """Return the records to write for a program that has one time or two.

    Given the `local_time`, refuse a program whose date has passed.
    """
    layout, present = timer.layout, await timer.record(program.number)
    if LeftOut.OTHER_TIME in left_out and any(_times_of(timer.decode(present))):
        program, parts = await _with_new_time(timer, program, left_out)
    else:
        parts = await _as_parts(timer, program)
    if program.on_time == program.off_time:
        raise Invalid("schedule_same_times")
    if not layout.can_keep_input(timer.family):
        # Even a program that only turns the monitor off has to name an input.
        source = program.input or await timer.default_input()
        parts = [replace(part, input=source) for part in parts]
    first, *others = (layout.encode(part, timer.family) for part in parts)
    if all(_times_of(parts[0])) and await timer.off_half(program.number):
        others = [layout.blank(program.number + 1)]
    if local_time and program.enabled and _is_over(program, local_time):
        raise Invalid("schedule_date_past", date=program.date)
    return [layout.with_picture_mode_of(first, present), *others]


def _times_of(program: Program) -> tuple[dt.time | None, dt.time | None]:
    return program.on_time, program.off_time


def _is_over(program: Program, local_time: dt.datetime) -> bool:
    last = max(filter(None, _times_of(program)))
    now = local_time.date(), local_time.time()
    return program.date is not None and (program.date, last) < now


def _is_overnight(program: Program) -> bool:
    on, off = _times_of(program)
    return on is not None and off is not None and off < on


async def _with_new_time(
    timer: Timer, given: Program, left_out: Collection[LeftOut]
) -> tuple[Program, list[Program]]:
    """Return the whole program after a change of one time, and its parts to write."""
    old = timer.decode(await timer.record(given.number))
    off_half = await timer.off_half(given.number)
    old_off = timer.decode(off_half) if off_half else old
    old = replace(old, off_time=old_off.off_time)
    new = replace(
        given,
        on_time=given.on_time or old.on_time,
        off_time=given.off_time or old.off_time,
        input=old.input if LeftOut.INPUT in left_out else given.input,
    )
    if LeftOut.DAYS in left_out:
        if not (old.is_weekly or old.date):
            raise Invalid("schedule_needs_days", program=given.number)
        new = replace(new, days=old.days, date=old.date)
    # New days with a pair's on time move the pair. With any other single time, the
    # caller may as well mean to replace the program.
    has_new_days = (new.days, new.date) != (old.days, old.date)
    if has_new_days and all(_times_of(new)) and not (off_half and given.on_time):
        raise Invalid("schedule_other_time", program=given.number)
    if _is_overnight(new) != _is_overnight(old) and new.days != EVERY_DAY:
        raise Invalid("schedule_midnight", program=given.number)
    if not off_half:
        return new, await _as_parts(timer, new)
    off_days = new.days if old_off.days == old.days else following_days(new.days)
    on, off = _halves_of(new)
    return new, [on, replace(off, days=off_days)]


async def _as_parts(timer: Timer, program: Program) -> list[Program]:
    """Give the off time the next program if need be, unless that destroys another."""
    if timer.layout.has_both_times or not all(_times_of(program)):
        return [program]
    first, second = program.number, program.number + 1
    is_free = timer.layout.is_free(await timer.record(second))
    replaced = timer.decode(await timer.record(first))
    if (replaced.enabled and replaced.off_time) or not (
        is_free or await timer.off_half(first)
    ):
        raise Invalid("schedule_in_use", first=first, second=second)
    return _halves_of(program)


def _halves_of(program: Program) -> list[Program]:
    return [
        replace(program, off_time=None),
        replace(program, number=program.number + 1, on_time=None, input=None),
    ]
