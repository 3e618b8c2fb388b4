"""When one frame to ALL can stand in for the same request to several monitors."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf

from ..protocol.link import Priority
from ..protocol.messages import PowerMode
from . import phase as phases
from .monitor import Monitor
from .power import POWER
from .sending import Sending, request_to_write, send
from .state import State
from .steps import Do, Step
from .wishes import Stage

type Due = Mapping[Monitor, Mapping[Priority, Step]]


def sharers(first: Monitor, step: Step, due: Due, now: float) -> dict[Monitor, Step]:
    """Return whom a frame to all would serve, or nobody if it would harm any."""
    if any(m.state.power.quiet_until > now or m.state.identity.tries for m in due):
        return {}
    if step.do is Do.SAVE:
        return _saving(step, due)
    wish = step.wish
    if not wish or wish.was_shared:
        return {}
    is_on = wish.setting is POWER and wish.value == PowerMode.ON
    if is_on and any(gate.seconds for m in due for gate in m.state.gates()):
        return {}
    body = request_to_write(first.state, step, now).body
    served: dict[Monitor, Step] = {}
    needing = 0
    for monitor, steps in due.items():
        state = monitor.state
        if not (own := state.wishes.get(wish.setting)):
            sleeps = step.do is Do.GLIDE and state.power.phase in phases.ASLEEP
            if sleeps or monitor.facts.lacks(wish.setting):
                continue
            return {}
        mine = replace(step, wish=own)
        is_named = any(s.wish is own and s.do is step.do for s in steps.values())
        if not _agrees(state, mine, body, now, is_named=is_named):
            return {}
        needing += is_named
        disturbs = wish.setting is POWER or wish.setting.is_mode
        is_awake = state.power.phase in phases.AWAKE
        if is_named or (is_awake and (disturbs or own.stage is Stage.OPEN)):
            served[monitor] = mine
    return served if needing > 1 else {}


def send_shared(state: State, step: Step, now: float) -> Sending:
    """Take a step as sent to all. Callers then need only one member's word for it."""
    if wish := step.wish:
        wish.was_shared |= step.do is Do.WRITE
        for waiter in wish.waiters:
            waiter.is_required &= waiter.has_ended
    return send(state, step, now)


def _agrees(state: State, step: Step, body: str, now: float, *, is_named: bool) -> bool:
    """Tell whether a monitor wants this very request, now or when it can take it."""
    wish = step.wish
    assert wish
    is_awake = state.power.phase in phases.AWAKE
    if step.do is Do.GLIDE and not is_awake:
        return True
    is_ready = wish.fade.began_at != inf if wish.fade else step.do is Do.WRITE
    if wish.value is None or not is_ready or (wish.fade and step.do is Do.WRITE):
        return False
    if wish.setting is POWER and wish.value == PowerMode.OFF and not is_named:
        # Any other may still have something to write or to save.
        is_away = state.power.phase in (*phases.ASLEEP, phases.SILENT, phases.STOPPING)
        return is_away and request_to_write(state, step, now).body == body
    if wish.setting.in_record and not is_named:
        return False
    return request_to_write(state, step, now).body == body


def _saving(step: Step, due: Due) -> dict[Monitor, Step]:
    """Share a Save only on the way out, when there may be no time for one each."""
    leaving = [m for m in due if _is_leaving(m.state)]
    awake = [m for m in due if m.state.power.phase in phases.AWAKE]
    owing = {m: step for m in awake if m.state.saving.is_worth_a_delay}
    is_harmless = all(m in leaving for m in awake)
    is_blinking = any(not w.owes_save for m in due for w in m.state.wishes.to_write())
    is_urgent = step.priority is Priority.ACTION and len(leaving) > 1
    return owing if is_urgent and is_harmless and not is_blinking else {}


def _is_leaving(state: State) -> bool:
    return state.is_stopping or state.wishes.heads_for(PowerMode.OFF) is not None
