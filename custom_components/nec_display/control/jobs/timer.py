"""Reads and writes a monitor's timer programs, and sets its clock."""

from collections.abc import Callable
from datetime import datetime

from ...protocol import schedules
from ...protocol.clock import CLOCK, write_clock
from ...protocol.errors import Invalid
from ...protocol.programs import Program
from ..monitor import JobContext

# A monitor's clock has two digits for the year.
_YEARS = range(2000, 2100)


async def read_timer(number: int | None, context: JobContext) -> list[Program]:
    """Return one program, or all of them."""
    return await schedules.read_schedule(context.ask, context.facts.family, number)


async def write_timer(program: Program, context: JobContext) -> None:
    """Write a program, and have it saved."""
    await schedules.write_schedule(
        context.ask, context.store, context.facts.family, program
    )


async def set_clock(local_time: Callable[[], datetime], context: JobContext) -> None:
    """Set the clock to the time at which the request goes out."""
    if (year := local_time().year) not in _YEARS:
        raise Invalid("host_clock", year=year)
    await write_clock(context.ask, local_time)
    context.facts.refresh(CLOCK)
