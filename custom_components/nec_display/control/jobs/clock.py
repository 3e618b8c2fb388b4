"""Reads a monitor's clock, sets it, and corrects it if it is wrong."""

from collections.abc import Callable
from datetime import datetime, timedelta

from ...protocol.clock import CLOCK, write_clock
from ...protocol.errors import Invalid, NotReady, Refused
from ...protocol.hours import last_switch_between
from ...protocol.messages import PowerMode
from ...protocol.schedules import read_schedule
from ..monitor import JobContext, Work

type LocalTime = Callable[[], datetime]

# The clock has no seconds, so even one that has just been set may be a minute slow.
TOLERANCE = timedelta(minutes=2)

_MINUTE = timedelta(minutes=1)
# A monitor's clock has two digits for the year.
_YEARS = range(2000, 2100)


def check_year(time: datetime) -> None:
    """Refuse a time that a monitor's clock cannot hold."""
    if time.year not in _YEARS:
        raise Invalid("host_clock", year=time.year)


async def unless_it_has_none[T](work: Work[T], context: JobContext) -> T | None:
    """Do some work on the clock. Some old models have a timer but no clock command."""
    if context.facts.lacks(CLOCK):
        return None
    try:
        return await work(context)
    except NotReady, Refused:
        if context.facts.supports(CLOCK):
            raise
        return None


async def read_clock(context: JobContext) -> datetime | None:
    """Return the time on the monitor's clock, or None if it has none."""
    return await unless_it_has_none(lambda each: each.read(CLOCK), context)


async def set_clock(local_time: LocalTime, context: JobContext) -> None:
    """Set the clock to the time at which the request goes out."""
    check_year(local_time())
    await write_clock(context.ask, local_time)
    context.facts.clock_was_set()


async def correct_clock(
    local_time: LocalTime, switched_at: datetime, context: JobContext
) -> bool:
    """Set the clock if it is wrong, and return whether it is right now.

    Times have no zone. `switched_at` is when the monitor last went on or off.
    """
    shown, time = await context.read(CLOCK), local_time()
    if shown and abs(shown - time.replace(second=0, microsecond=0)) < TOLERANCE:
        return True
    # When summer time begins, the clock may jump over a closing time of 02:00, and the
    # display would stay on. So the timer first gets a minute in which to catch up.
    if shown and shown < time:
        skipped = await _skipped_switch(context, max(shown, switched_at), local_time)
        if skipped:
            await set_clock(lambda: skipped - _MINUTE, context)
            return False
    await set_clock(local_time, context)
    return True


async def _skipped_switch(
    context: JobContext, start: datetime, local_time: LocalTime
) -> datetime | None:
    """Return when the timer should have switched the monitor since `start`, if ever."""
    try:
        programs = await read_schedule(context.ask, context.facts.family, None)
    except NotReady, Refused:
        return None
    if not (last := last_switch_between(programs, start, local_time())):
        return None
    moment, is_on = last
    return moment if is_on == (context.power is PowerMode.OFF) else None
