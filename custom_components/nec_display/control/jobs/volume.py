"""One step of the volume, also on a model that has no volume value."""

from collections.abc import Coroutine
from functools import partial
from typing import Any

from ...protocol.errors import MonitorsFailed, NecError, NotReady, Refused
from ...protocol.keys import key_press
from ...protocol.messages import set_parameter
from ...protocol.parameters import VOLUME
from ...protocol.tasks import together
from .. import parts
from ..monitor import JobContext, Monitor
from ..screen import Screen

_STEP_OPCODE, _UP, _DOWN = 0x10AD, 1, 2


async def step_volume(screen: Screen, by: int) -> None:
    """Move each member's volume up by 1, or down by -1."""
    awake = screen.able(lambda _: True)
    without_value = [each for each in awake if each.facts.lacks(VOLUME)]
    if not without_value:
        await screen.ask(parts.delta(VOLUME, by))
        return
    works = dict.fromkeys(without_value, partial(_step, by))
    calls: list[Coroutine[Any, Any, object]] = [
        screen.run_each(works, is_once_per_action=True)
    ]
    if len(without_value) < len(awake):
        calls.append(screen.ask(parts.delta(VOLUME, by)))
    errors: dict[Monitor, NecError] = {}
    for outcome in await together(*calls):
        if isinstance(outcome, MonitorsFailed):
            errors |= outcome.errors
    # As with any setting, a wall passes over the members that have no volume at all.
    unable = {m for m in without_value if isinstance(errors.get(m), NotReady | Refused)}
    if len(unable) < len(awake):
        errors = {m: error for m, error in errors.items() if m not in unable}
    if errors:
        raise MonitorsFailed(errors)


async def _step(by: int, context: JobContext) -> None:
    """Send one step. The key follows only if the monitor has declined the op code."""
    try:
        await context.ask_once(set_parameter(_STEP_OPCODE, _UP if by > 0 else _DOWN))
    except NotReady, Refused:
        await context.ask_once(key_press("volume_up" if by > 0 else "volume_down"))
