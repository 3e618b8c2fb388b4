"""Reading and writing the timer of a monitor."""

from . import schedules
from .messages import Ask, Request
from .monitor import Monitor
from .programs import Program


def _asker(monitor: Monitor) -> Ask:
    async def ask[T](request: Request[T], /) -> T:
        return await monitor.in_turn(lambda: monitor.ask(request))

    return ask


async def read_timer(monitor: Monitor, number: int | None) -> list[Program]:
    """Return one program, or all of them."""
    return await schedules.read_schedule(_asker(monitor), monitor.state.family, number)


async def write_timer(monitor: Monitor, program: Program) -> None:
    """Write a program, and have it saved."""
    ask = _asker(monitor)

    async def store[T](request: Request[T], /) -> T:
        reply = await ask(request)
        monitor.saver.owe()
        return reply

    await monitor.in_turn(monitor.writer.require_awake)
    await schedules.write_schedule(ask, store, monitor.state.family, program)
