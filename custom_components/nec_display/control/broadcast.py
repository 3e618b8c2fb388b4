"""When one frame to ALL can stand in for the same request to several monitors."""

from collections.abc import Mapping
from dataclasses import replace

from ..protocol.link import Priority
from ..protocol.messages import PowerMode
from .monitor import phase as phases
from .monitor.calls import TOGETHER
from .monitor.monitor import Monitor
from .monitor.power_wish import Switch
from .monitor.reads import send
from .monitor.state import State
from .monitor.steps import Do, Sending, Step
from .monitor.wishes import OPEN, Stage, Wish
from .monitor.writes import request_to_write

type Due = Mapping[Monitor, Mapping[Priority, Step]]


def sharers(first: Monitor, step: Step, due: Due, now: float) -> dict[Monitor, Step]:
    """Return whom a frame to all would serve, or nobody if it would harm any."""
    if not all(_may_hear(monitor, now) for monitor in due):
        return {}
    if step.do is Do.SAVE:
        return _saving(step, due)
    if step.do is Do.SWITCH:
        return _switching(first.state, step, due)
    assert step.wish
    return _setting(first.state, step.wish, step, due, now)


def send_shared(state: State, step: Step, now: float) -> Sending:
    """Take a step as sent to all. Callers then need only one member's word for it."""
    if asked := state.switch if step.do is Do.SWITCH else step.wish:
        asked.was_broadcast |= step.do is not Do.GLIDE
        for receipt in asked.receipts:
            receipt.is_required = False
    return send(state, step, now)


def _may_hear(monitor: Monitor, now: float) -> bool:
    state = monitor.state
    is_quiet = state.power.quiet_until > now
    return not (is_quiet or state.identity.tries or monitor.is_disabled)


def _is_named(steps: Mapping[Priority, Step], step: Step) -> bool:
    """Tell whether a monitor's own plan has this step due."""
    return any(each.do is step.do and each.wish is step.wish for each in steps.values())


def _setting(
    first: State, wish: Wish, step: Step, due: Due, now: float
) -> dict[Monitor, Step]:
    body = request_to_write(first, wish, now).body
    served, needing = {}, 0
    for monitor, steps in due.items():
        state = monitor.state
        mine = replace(step, wish=state.wishes.get(wish.setting))
        if _is_indifferent(state, wish, mine):
            continue
        is_named = _is_named(steps, mine)
        if not _agrees(state, mine, body, now, is_named=is_named):
            return {}
        needing += is_named
        if state.power.phase in phases.AWAKE:
            served[monitor] = mine
    return served if needing > 1 and not wish.was_broadcast else {}


def _is_indifferent(state: State, wish: Wish, own: Step) -> bool:
    """Tell whether a Set would do nothing to a monitor, or what it is owed anyway."""
    record, phase = state.deferred.get(wish.setting), state.power.phase
    if own.wish:
        return own.do is Do.GLIDE and phase not in phases.AWAKE
    is_owed = record is not None and record.value == wish.value
    is_harmless = phase in phases.ASLEEP and (own.do is Do.GLIDE or is_owed)
    return is_harmless or state.facts.lacks(wish.setting)


def _agrees(state: State, step: Step, body: str, now: float, *, is_named: bool) -> bool:
    """Tell whether a monitor wants this very request, now or when it can take it."""
    wish = step.wish
    if not wish or wish.value is None or (wish.setting.in_record and not is_named):
        return False
    is_plain = not wish.fade and wish.stage in OPEN
    is_ready = wish.stage is Stage.FADING if step.do is Do.GLIDE else is_plain
    if wish.stage is Stage.PARKED:
        return state.forms(wish.setting, wish.value)[0].body == body
    return is_ready and request_to_write(state, wish, now).body == body


def _switching(first: State, step: Step, due: Due) -> dict[Monitor, Step]:
    switch = first.switch
    assert switch
    if switch.was_broadcast or (switch.mode is PowerMode.ON and _is_staggered(due)):
        return {}
    named = {monitor for monitor, steps in due.items() if _is_named(steps, step)}
    others = due.keys() - named
    if len(named) <= 1 or not all(_goes_along(m.state, switch) for m in others):
        return {}
    served = named | _awake(due)
    return {monitor: step for monitor in due if monitor in served}


def _is_staggered(due: Due) -> bool:
    return any(gate.seconds for monitor in due for gate in monitor.state.gates())


def _goes_along(state: State, switch: Switch) -> bool:
    """Tell whether a monitor that needs no power command now may hear this one."""
    own = state.switch
    if not own or own.mode is not switch.mode:
        return False
    is_away = state.power.phase in (*phases.ASLEEP, phases.SILENT, phases.STOPPING)
    is_beside = abs(own.origin.asked_at - switch.origin.asked_at) <= TOGETHER
    # Before an off, a monitor that is awake may have something to write or to save.
    return (is_away and is_beside) or (own.is_open and own.mode is PowerMode.ON)


def _saving(step: Step, due: Due) -> dict[Monitor, Step]:
    """Share a Save only on the way out, when there may be no time for one each."""
    leaving = {monitor for monitor in due if monitor.state.is_leaving}
    awake = _awake(due)
    is_urgent = step.priority is Priority.ACTION and len(leaving) > 1
    if not is_urgent or awake - leaving or any(m.state.is_blinking for m in due):
        return {}
    return {m: step for m in due if m in awake and m.state.saving.is_worth_a_delay}


def _awake(due: Due) -> set[Monitor]:
    return {monitor for monitor in due if monitor.state.power.phase in phases.AWAKE}
