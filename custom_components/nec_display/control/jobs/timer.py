"""Reads and changes the timers of monitors."""

from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from datetime import datetime
from functools import partial

from ...protocol import schedule_edits, schedules
from ...protocol.errors import Invalid, MonitorsFailed, NecError, Stopped
from ...protocol.hours import Period
from ...protocol.programs import Layout, Program
from ...protocol.schedule_edits import LeftOut
from ...protocol.schedules import Timer
from ..monitor import JobContext, Monitor, Work
from ..screen import Screen
from .clock import LocalTime, check_year, set_clock, unless_it_has_none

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
) -> None:
    """Write a program, and have it saved. One with no times only pauses or resumes."""
    timer = await Timer.find(context.ask, context.facts.family, program.number)
    if program.on_time or program.off_time:
        records = await schedule_edits.records_for_program(
            timer, program, left_out, local_time
        )
        await timer.write(context.store, records)
    else:
        await schedule_edits.set_enabled(
            timer, context.store, program.number, program.enabled
        )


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


async def _update(records: _Records, context: JobContext) -> None:
    layout, wanted = records
    await Timer(context.ask, context.facts.family, layout).update(context.store, wanted)


async def _check_then_write(
    screen: Screen,
    records_for: Callable[[Monitor, Timer], Awaitable[list[bytes]]],
    write: Callable[[_Records, JobContext], Awaitable[None]],
) -> None:
    """Write nothing if the request is impossible on any member.

    A member that is off or unreachable does not hold up the others. The error names it.
    """
    checked: dict[Monitor, _Records] = {}

    async def check(monitor: Monitor, context: JobContext) -> None:
        timer = await Timer.find(context.ask, context.facts.family)
        checked[monitor] = timer.layout, await records_for(monitor, timer)

    async def write_own(monitor: Monitor, context: JobContext) -> None:
        await write(checked[monitor], context)

    errors = await _errors_of(screen, {m: partial(check, m) for m in screen.monitors})
    if impossible := {m: e for m, e in errors.items() if isinstance(e, Invalid)}:
        raise MonitorsFailed(impossible)
    errors |= await _errors_of(screen, {m: partial(write_own, m) for m in checked})
    errors |= {each: Stopped() for each in screen.inactive if not each.is_disabled}
    if errors:
        raise MonitorsFailed(errors)


async def _errors_of(
    screen: Screen, works: Mapping[Monitor, Work[None]]
) -> dict[Monitor, NecError]:
    try:
        await screen.run_each(works)
    except MonitorsFailed as failure:
        return dict(failure.errors)
    return {}
