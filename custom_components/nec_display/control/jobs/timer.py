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
from ...protocol.hours import Period
from ...protocol.programs import Layout, Program
from ...protocol.schedule_edits import LeftOut
from ...protocol.schedules import Timer
from ..monitor import JobContext, Monitor
from ..screen import Screen
from .clock import LocalTime, check_year, set_clock, unless_it_has_none
from .members import Round

type _Records = tuple[Layout, list[bytes]]


async def read_timer(number: int | None, context: JobContext) -> list[Program]:
    """Return one program, or all of them."""
    return await schedules.read_schedule(context.ask, context.facts.family, number)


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


async def _find(context: JobContext, number: int = 1) -> Timer:
    return await Timer.find(context.ask, context.facts.family, number)


async def _update(records: _Records, context: JobContext) -> None:
    layout, wanted = records
    await Timer(context.ask, context.facts.family, layout).update(context.store, wanted)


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
