"""The monitor's own clock, which its schedules go by."""

from collections.abc import Callable
from datetime import datetime

from .messages import STATUS, Ask, command, hex_of, query
from .readings import Report

_READ = query("C211", "C311", size=7)
_CENTURY = 2000


async def _read_clock(ask: Ask) -> datetime | None:
    year, month, day, _, hour, minute, *_ = await ask(_READ)
    try:
        return datetime(_CENTURY + year, month, day, hour, minute)  # noqa: DTZ001 - it knows no zone
    except ValueError:
        return None


async def write_clock(ask: Ask, local_time: Callable[[], datetime]) -> None:
    """Set the clock, and leave the daylight-saving flag as it is."""
    daylight_saving = (await ask(_READ))[6]
    time = local_time()
    date = hex_of(time.year - _CENTURY, time.month, time.day, time.isoweekday() % 7)
    body = f"C212{date}{hex_of(time.hour, time.minute, daylight_saving)}"
    await ask(command(body, f"C312{STATUS}.*"))


CLOCK = Report(key="clock", forms=(_read_clock,))
