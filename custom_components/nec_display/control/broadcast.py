"""When one frame to ALL can stand in for the same request to several monitors."""

from collections.abc import Mapping
from dataclasses import replace

from ..protocol.link import Priority
from ..protocol.messages import PowerMode
from .monitor import phase as phases
from .monitor.calls import TOGETHER
from .monitor.monitor import Monitor
from .monitor.power_wish import PowerWish
from .monitor.reads import send
from .monitor.state import State
from .monitor.steps import Purpose, SentRequest, Step
from .monitor.wishes import PENDING, Stage, Wish
from .monitor.writes import request_to_write

type Due = Mapping[Monitor, Mapping[Priority, Step]]


def sharers(first: Monitor, step: Step, due: Due, now: float) -> dict[Monitor, Step]:
    """Return whom a frame to all would serve, or nobody if it would harm any."""
    if not all(_may_hear(monitor, now) for monitor in due):
        return {}
    if step.purpose is Purpose.SAVE:
        return _saving(step, due)
    if step.purpose is Purpose.SET_POWER:
        return _switching(first.state, step, due)
    assert step.wish
    return _setting(first.state, step.wish, step, due, now)


def send_shared(state: State, step: Step, now: float) -> SentRequest:
    """Take a step as sent to all. Callers then need only one member's word for it."""
    if asked := state.power_wish if step.purpose is Purpose.SET_POWER else step.wish:
        asked.was_broadcast |= step.purpose is not Purpose.FADE
        for future in asked.futures:
            future.is_required = False
    return send(state, step, now)


def _may_hear(monitor: Monitor, now: float) -> bool:
    state = monitor.state
    is_quiet = state.power.quiet_until > now
    return not (is_quiet or state.identity.retries or monitor.is_disabled)


def _is_named(steps: Mapping[Priority, Step], step: Step) -> bool:
    """Tell whether a monitor's own plan has this step due."""
    return any(
        each.purpose is step.purpose and each.wish is step.wish
        for each in steps.values()
    )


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
        return own.purpose is Purpose.FADE and phase not in phases.AWAKE
    is_owed = record is not None and record.value == wish.value
    is_harmless = phase in phases.ASLEEP and (own.purpose is Purpose.FADE or is_owed)
    return is_harmless or state.facts.lacks(wish.setting)


def _agrees(state: State, step: Step, body: str, now: float, *, is_named: bool) -> bool:
    """Tell whether a monitor wants this very request, now or when it can take it."""
    wish = step.wish
    if not wish or wish.value is None or (wish.setting.in_record and not is_named):
        return False
    is_plain = not wish.fade and wish.stage in PENDING
    is_ready = wish.stage is Stage.FADING if step.purpose is Purpose.FADE else is_plain
    if wish.stage is Stage.UNDELIVERED:
        return state.set_requests(wish.setting, wish.value)[0].body == body
    return is_ready and request_to_write(state, wish, now).body == body


def _switching(first: State, step: Step, due: Due) -> dict[Monitor, Step]:
    power_wish = first.power_wish
    assert power_wish
    if power_wish.was_broadcast or (
        power_wish.mode is PowerMode.ON and _is_staggered(due)
    ):
        return {}
    named = {monitor for monitor, steps in due.items() if _is_named(steps, step)}
    others = due.keys() - named
    if len(named) <= 1 or not all(_goes_along(m.state, power_wish) for m in others):
        return {}
    served = named | _awake(due)
    return {monitor: step for monitor in due if monitor in served}


def _is_staggered(due: Due) -> bool:
    return any(
        stagger.seconds for monitor in due for stagger in monitor.state.staggers()
    )


def _goes_along(state: State, power_wish: PowerWish) -> bool:
    """Tell whether a monitor that needs no power command now may hear this one."""
    own = state.power_wish
    if not own or own.mode is not power_wish.mode:
        return False
    is_away = state.power.phase in (*phases.ASLEEP, phases.UNREACHABLE, phases.STOPPING)
    is_beside = abs(own.call.asked_at - power_wish.call.asked_at) <= TOGETHER
    # Before an off, a monitor that is awake may have something to write or to save.
    return (is_away and is_beside) or (own.is_pending and own.mode is PowerMode.ON)


def _saving(step: Step, due: Due) -> dict[Monitor, Step]:
    """Share a Save only on the way out, when there may be no time for one each."""
    leaving = {monitor for monitor in due if monitor.state.is_going_down}
    awake = _awake(due)
    is_urgent = step.priority is Priority.ACTION and len(leaving) > 1
    if not is_urgent or awake - leaving or any(m.state.is_blinking for m in due):
        return {}
    return {m: step for m in due if m in awake and m.state.saving.is_worth_a_delay}


def _awake(due: Due) -> set[Monitor]:
    return {monitor for monitor in due if monitor.state.power.phase in phases.AWAKE}
