"""A monitor's timer and the clock that it goes by."""

from collections.abc import Callable
from datetime import datetime

from ...protocol import schedules
from ...protocol.clock import CLOCK, write_clock
from ...protocol.programs import Program
from .turn import Turn


async def read_timer(number: int | None, turn: Turn) -> list[Program]:
    """Return one program, or all of them."""
    return await schedules.read_schedule(turn.ask, turn.facts.family, number)


async def write_timer(program: Program, turn: Turn) -> None:
    """Write a program, and have it saved."""
    await schedules.write_schedule(turn.ask, turn.store, turn.facts.family, program)


async def set_clock(local_time: Callable[[], datetime], turn: Turn) -> None:
    """Set the clock to the time at which the request goes out."""
    await write_clock(turn.ask, local_time)
    turn.facts.refresh(CLOCK)
