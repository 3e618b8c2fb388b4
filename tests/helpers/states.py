"""Builders for a monitor's `State`, with its wishes and jobs, at the fixed time `NOW`.

They are for tests that call one rule directly, such as `plan`, with no simulated panel.
"""

import asyncio
from types import SimpleNamespace

from custom_components.nec_display.control.monitor import (
    Call,
    CallFuture,
    Options,
    PowerWish,
    StoredMonitor,
    Wish,
    phase as phases,
)
from custom_components.nec_display.control.monitor.job import Job
from custom_components.nec_display.control.monitor.state import State
from custom_components.nec_display.control.monitor.wishes import Stage
from custom_components.nec_display.protocol.catalogue import READINGS
from custom_components.nec_display.protocol.messages import Level, PowerMode
from custom_components.nec_display.protocol.parameters import BACKLIGHT, VOLUME

NOW = 1000
_MODES = {
    phases.UNKNOWN: None,
    phases.POWER_SAVE: PowerMode.STANDBY,
    **dict.fromkeys(
        (*phases.ASLEEP, phases.STOPPING, phases.MAYBE_STARTING), PowerMode.OFF
    ),
}
# A future that nothing awaits never uses its loop.
_LOOP = asyncio.BaseEventLoop()
_LOOP.close()


def state_in(phase=phases.ON, *, error=None, monitor_id=1, **options):
    """Return a monitor that has everything, and that was read a second ago."""
    stored = StoredMonitor(supported={each.key: 100 for each in READINGS})
    environment = SimpleNamespace(
        wanted=lambda: [VOLUME], foreign_serials=list, staggers=list
    )
    state = State(monitor_id, stored, Options(**options), environment)
    state.facts.read_at = dict.fromkeys(READINGS, NOW - 1)
    state.facts.values[BACKLIGHT] = Level(50, 100)
    power = state.power
    power.enter(phase, NOW - 1)
    power.mode, power.last_read_error = _MODES.get(phase, PowerMode.ON), error
    power.has_been_read, power.last_read_at = True, NOW - 1
    return state


def _call(at, *, is_awaited):
    futures = [CallFuture(loop=_LOOP)] if is_awaited else []
    return {"call": Call(at), "futures": futures}


def want(state, setting, *, at=NOW, is_awaited=True, **about):
    """Give the state a wish, by default with a Set to send."""
    about = {"value": 1, "stage": Stage.READY} | about
    wish = Wish(setting, queued_at=at, **_call(at, is_awaited=is_awaited), **about)
    state.wishes.put(wish)
    return wish


def power_wish_for(mode, *, at=NOW, is_awaited=True, **about):
    """Return a wish for power. Unlike `want`, this does not add it to a state."""
    return PowerWish(mode, **_call(at, is_awaited=is_awaited), **about)


def queue_job(state, *, at=NOW, **about):
    job = Job(
        CallFuture(loop=_LOOP), needs_on=True, requester=None, queued_at=at, **about
    )
    state.jobs.append(job)
    return job
