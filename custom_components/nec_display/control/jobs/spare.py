"""Gives a spare what was known of the panel that it has replaced."""

from collections.abc import Coroutine, Mapping
from functools import partial
from typing import Any

from ...protocol.errors import Invalid, MonitorsFailed, NotReady, Refused
from ...protocol.families import family_of
from ...protocol.messages import Level
from ...protocol.opcodes import setting_of
from ...protocol.readings import Setting
from ..monitor import FormerPanel, JobContext
from ..screen import Screen
from . import backup, tiles, timer
from .clock import LocalTime, set_clock, unless_it_has_none


async def take_over(
    screen: Screen,
    former: FormerPanel | None,
    tiling: Mapping[Setting, int],
    local_time: LocalTime,
) -> list[str]:
    """Write and save all that the spare can have, and return what it has declined.

    `tiling` has the tile settings of its place in a wall, which beat the old panel's.
    """
    (monitor,) = screen.monitors
    levels = {
        setting: Level(*level)
        for key, level in (former.values if former else {}).items()
        if (setting := setting_of(key))
    }
    family = family_of(former.model if former else "")
    values = {setting: level.value for setting, level in levels.items()}
    declined = await _if_declined("tiles", tiles.restore(screen, {**values, **tiling}))
    problems = await backup.apply_settings(screen, backup.copy_of(levels, family))
    declined += [
        key
        for key, why in problems.items()
        if why in (backup.UNSUPPORTED, backup.NOT_TAKEN)
        and not backup.is_missing_on(monitor, key, why)
    ]
    if former and former.clock_was_set:
        clock = partial(unless_it_has_none, partial(set_clock, local_time))
        declined += await _if_declined("clock", screen.run(clock))
    if former and former.timer:
        programs = partial(timer.restore_timer, former.timer, family)
        declined += await _if_declined("timer", screen.run(programs))
    await screen.run(JobContext.save_changes)
    return declined


async def _if_declined(name: str, work: Coroutine[Any, Any, object]) -> list[str]:
    """Return the name of some work that the monitor has declined, and go on."""
    try:
        await work
    except MonitorsFailed as failure:
        (error,) = failure.errors.values()
        if not isinstance(error, Invalid | NotReady | Refused):
            raise
        return [name]
    return []
