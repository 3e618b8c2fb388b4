"""Reads and changes the timers of monitors."""

from collections.abc import (
    Awaitable,
    Callable,
    Collection,
    Coroutine,
    Mapping,
    Sequence,
)
from datetime import datetime
from functools import partial
from typing import Any

from ...protocol import schedule_edits, schedules
from ...protocol.errors import Refused
from ...protocol.families import Family
from ...protocol.hours import Period, periods_of
from ...protocol.messages import Ask, Request
from ...protocol.programs import Layout, Program
from ...protocol.schedule_edits import LeftOut
from ...protocol.schedules import Timer
from ..monitor import JobContext, Monitor
from ..screen import Screen
from .clock import LocalTime, check_year, set_clock, unless_it_has_none
from .members import Round

type _Records = tuple[Layout, list[bytes]]

_LAYOUT_BY_READ = {f"C2{each.read}": each for each in schedules.LAYOUTS}


async def read_timer(number: int | None, context: JobContext) -> list[Program]:
    """Return one program, or all of them."""
    return await schedules.read_schedule(_noting(context), context.facts.family, number)


async def write_timer(
    program: Program,
    context: JobContext,
    *,
    left_out: Collection[LeftOut] = (),
    local_time: datetime | None = None,
    only_checks: bool = False,
) -> None:
    """Write a program, and have it saved. One with no times only pauses or resumes."""
    timer = await _find(context, program.number)
    if program.on_time or program.off_time:
        records = await schedule_edits.records_for_program(
            timer, program, left_out, local_time
        )
        await timer.write(context.store, [] if only_checks else records)
    elif only_checks:
        await schedule_edits.records_to_enable(timer, program.number, program.enabled)
    else:
        await schedule_edits.set_enabled(
            timer, context.store, program.number, program.enabled
        )


async def set_program(
    screen: Screen,
    programs: Mapping[Monitor, Program],
    left_out: Collection[LeftOut],
    local_time: datetime | None,
) -> None:
    """Write one program to each member. A wall checks it on all of them first."""
    write = partial(write_timer, left_out=left_out, local_time=local_time)
    members = Round(screen)
    if screen.is_wall:
        await members.run(lambda m: partial(write, programs[m], only_checks=True))
        members.refuse_the_impossible()
    await members.run(lambda m: partial(write, programs[m]))
    members.end()


async def set_hours(
    screen: Screen, hours: Mapping[Monitor, Sequence[Period]], local_time: LocalTime
) -> None:
    """Set each member's clock, and replace its timer with its opening hours."""
    check_year(local_time())

    async def write(records: _Records, context: JobContext) -> None:
        # The clock goes first, or a new program might run at the wrong time.
        await unless_it_has_none(partial(set_clock, local_time), context)
        await _update(records, context)

    await _check_then_write(
        screen, lambda m, timer: schedules.records_for_hours(timer, hours[m]), write
    )


async def delete_programs(screen: Screen, number: int | None) -> None:
    """Delete one program of each member's timer, or all of them."""
    await _check_then_write(
        screen, lambda _, timer: schedules.blanks_to_delete(timer, number), _update
    )


async def restore_timer(
    texts: Sequence[str], family: Family, context: JobContext
) -> None:
    """Write the programs that were noted on another panel, which is of this family."""
    theirs = _LAYOUT_BY_READ[f"C2{texts[0][:2]}"]
    records = [bytes.fromhex(each[2:]) for each in texts]
    programs = [
        theirs.decode(each, family) for each in records if not theirs.is_free(each)
    ]
    timer = await _find(context)
    if timer.layout is theirs:
        count = len(await timer.numbers())
        records = [
            theirs.blank(each[0] + 1) if theirs.is_free(each) else each
            for each in records
            if each[0] < count or not theirs.is_free(each)
        ]
    elif periods := periods_of(programs):
        # Another kind of timer divides the same hours into other programs.
        records = await schedules.records_for_hours(timer, periods)
    elif programs:
        raise Refused
    else:
        records = []
    await timer.update(context.store, records)


def _noting(context: JobContext) -> Ask:
    """Return a way to ask that notes each program that is read, for a later spare."""

    async def ask[T](request: Request[T], /) -> T:
        reply = await context.ask(request)
        if request.body[:4] in _LAYOUT_BY_READ and isinstance(reply, bytes):
            context.note_program(request.body[2:4] + reply.hex().upper())
        return reply

    return ask


async def _find(context: JobContext, number: int = 1) -> Timer:
    return await Timer.find(_noting(context), context.facts.family, number)


async def _update(records: _Records, context: JobContext) -> None:
    layout, wanted = records
    timer = Timer(_noting(context), context.facts.family, layout)
    await timer.update(context.store, wanted)


async def _check_then_write(
    screen: Screen,
    records_for: Callable[[Monitor, Timer], Awaitable[list[bytes]]],
    write: Callable[[_Records, JobContext], Coroutine[Any, Any, None]],
) -> None:
    """Write nothing if the request is impossible on any member."""

    async def check(monitor: Monitor, context: JobContext) -> _Records:
        timer = await _find(context)
        return timer.layout, await records_for(monitor, timer)

    members = Round(screen)
    checked = await members.run(lambda m: partial(check, m))
    members.refuse_the_impossible()
    await members.run(lambda m: partial(write, checked[m]))
    members.end()
