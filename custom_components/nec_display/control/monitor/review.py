"""What becomes of wishes and jobs without a request: fades begin, and waits end."""

from collections.abc import Iterator
from copy import copy
from math import inf

from ...protocol.errors import (
    LinkDown,
    NecError,
    NoReply,
    NotReady,
    NotWoken,
    PoweredOff,
    Refused,
    TimedOut,
    WrongMonitor,
)
from ...protocol.messages import PowerMode
from . import phase as phases, power_wish as switching, value_events
from .calls import TOGETHER, Asked
from .deferred import MISSED_FOR, Reason
from .job import Job
from .power_events import stop_fading
from .power_wish import Switch
from .retries import Tries
from .sequence import Dialogue, Outcome
from .state import State
from .wishes import OPEN, Event, Stage, Wish, rank_of

_WAKES_WITHIN = 30.0


def review(state: State, now: float) -> float:
    """Decide all that can be decided, and return when to look again."""
    if state.switch and state.switch.is_open:
        _review_switch(state, state.switch, now)
    for wish in state.wishes.at(*OPEN, Stage.CONFIRMING):
        _review_wish(state, wish, now)
    review_parked(state, now)
    moments = [_review_fade(state, w, now) for w in state.wishes.at(*OPEN) if w.fade]
    _review_jobs(state, now)
    for setting, record in list(state.deferred.items()):
        if record.has_ended(now):
            del state.deferred[setting]
    moments += _time_limits(state)
    return min((moment for moment in moments if moment > now), default=inf)


def _time_limits(state: State) -> Iterator[float]:
    for record in state.deferred.values():
        yield record.expires_at
    for each in state.asked:
        yield from (each.origin.asked_at + TOGETHER, each.origin.deadline)
    for job in state.jobs:
        yield from (job.queued_at + TOGETHER, job.queued_at + state.time_allowed)


def fail_everybody(state: State, error: NecError, now: float) -> None:
    """End every wish and job."""
    if state.switch and state.switch.is_open:
        _fail_switch(state, state.switch, copy(error))
    for wish in state.wishes.at(*OPEN, Stage.CONFIRMING):
        value_events.fail(state, wish, copy(error), now)
    while state.jobs:
        state.jobs.popleft().receipt.end(copy(error))


def _obstacle(
    state: State, tries: Tries, asked_at: float, now: float, *, is_expected: bool
) -> NecError | None:
    """Return why something is not going to happen, however long it waits."""
    power = state.power
    if state.identity.stranger:
        return WrongMonitor()
    if not power.is_sure:
        return None
    if power.phase in phases.AWAKE:
        # If power reads time out too, the monitor may be starting.
        is_spent = tries.are_spent(is_expected=is_expected or power.is_silent)
        return tries.error if is_spent else None
    if state.heads_for(PowerMode.ON):
        return None
    if power.phase is phases.SILENT:
        return power.error
    return PoweredOff() if now >= asked_at + TOGETHER else None


def _too_late(
    state: State, tries: Tries, deadline: float, now: float
) -> NecError | None:
    return (tries.error or state.power.error or TimedOut()) if now >= deadline else None


def _review_switch(state: State, switch: Switch, now: float) -> None:
    error = _too_late(state, switch.tries, switch.origin.deadline, now)
    # If nobody would hear of a failure, an off is tried until its deadline.
    may_give_up = switch.is_awaited or isinstance(switch.tries.error, Refused)
    tries = switch.tries if may_give_up else Tries()
    if state.identity.stranger:
        _fail_switch(state, switch, WrongMonitor())
    elif switch.mode is PowerMode.ON:
        _review_on(state, switch, error or _why_it_stays_off(state, switch, now), now)
    elif state.power.phase is phases.DARK:
        # It was pending when the monitor went dark, and waits for it to come back.
        if error:
            switch.move(switching.Event.MATCHES)
    elif error := error or _obstacle(state, tries, inf, now, is_expected=True):
        _fail_switch(state, switch, error)


def _review_on(state: State, on: Switch, error: NecError | None, now: float) -> None:
    if not error:
        return
    if state.power.error and state.power.mode is not PowerMode.ON:
        error = NotWoken()
    if on.is_awaited:
        fail_everybody(state, error, now)
    else:
        _fail_switch(state, on, error)


def _why_it_stays_off(state: State, switch: Switch, now: float) -> NecError | None:
    power, tries = state.power, switch.tries
    if power.is_in_doubt:
        return None
    if power.phase is phases.SILENT and switch.origin.is_wall and not switch.is_awaited:
        # The member is unreachable, so its wall has not waited for it.
        return power.error
    # With a switched mains, the plug may have been turned on in the same instant.
    is_overdue = (
        isinstance(tries.error, LinkDown) or now >= tries.first_at + _WAKES_WITHIN
    )
    is_final = is_overdue and not state.options.switched_mains
    return tries.error if is_final or isinstance(tries.error, Refused) else None


def _fail_switch(state: State, switch: Switch, error: NecError) -> None:
    switch.answer(error)
    switch.move(switching.Event.FAILED)
    # A monitor that had this state and returns in the other was switched by somebody.
    was_declined = isinstance(switch.tries.error, Refused | NotReady)
    if was_declined or state.power.mode is switch.mode:
        switch.move(switching.Event.MATCHES)


def _review_wish(state: State, wish: Wish, now: float) -> None:
    origin, tries = wish.origin, wish.tries
    is_expected = state.facts.expects(wish.setting)
    error = _obstacle(state, tries, origin.asked_at, now, is_expected=is_expected)
    if isinstance(error, PoweredOff) and wish.is_awaited and _has_it(state, wish):
        state.wishes.move(wish, Event.DROPPED)
        state.fulfilled[wish.setting] = wish
        wish.answer()
    elif error and wish.is_awaited and state.power.phase is phases.FALTERING:
        # The others would only meet the same silence, one after another.
        fail_everybody(state, error, now)
    elif error := error or _too_late(state, tries, origin.deadline, now):
        value_events.fail(state, wish, error, now)


def _has_it(state: State, wish: Wish) -> bool:
    """Tell whether a monitor that is off has a value, or is owed it."""
    setting = wish.setting
    record, level = state.deferred.get(setting), state.facts.value(setting)
    sent = state.unanswered.get(setting, ())
    if record and record.is_due:
        # A Set without a reply may have left a value that would drop the record.
        will_hold = all(v == record.value or record.applies_to(v) for v in sent)
        return record.value == wish.value and will_hold
    is_in_doubt = setting in state.facts.due_at or sent
    return level is not None and level.value == wish.value and not is_in_doubt


def review_parked(state: State, now: float) -> None:
    """Keep or drop what was not delivered, once its call has ended."""
    for wish in state.wishes.at(Stage.PARKED):
        is_due = _is_back(state) or wish.setting in state.deferred
        if wish.origin.has_succeeded and is_due:
            _defer(state, wish)
        elif _is_void(wish, now):
            state.wishes.move(wish, Event.DROPPED)
    if state.switch and state.switch.is_parked:
        _review_parked_switch(state, state.switch, now)


def _review_parked_switch(state: State, switch: Switch, now: float) -> None:
    if _is_void(switch, now) or state.power.phase is phases.DARK:
        switch.move(switching.Event.FAILED)
    elif switch.origin.has_succeeded and _is_back(state) and not state.power.error:
        switch.origin = switch.origin.again(now + state.time_allowed)
        switch.tries.forget()
        switch.move(switching.Event.RESUMED)


def _is_back(state: State) -> bool:
    is_away = state.power.phase in (phases.SILENT, phases.UNKNOWN)
    return not (is_away or state.identity.stranger)


def _is_void(asked: Asked, now: float) -> bool:
    origin = asked.origin
    return origin.has_succeeded is False or now >= origin.asked_at + MISSED_FOR


def _defer(state: State, wish: Wish) -> None:
    state.wishes.move(wish, Event.DROPPED)
    if wish.by is not None and (level := state.shown(wish.setting)):
        wish.value = wish.aim(level)
    if wish.by is None or wish.value is not None:
        value_events.defer(state, wish, Reason.MISSED)


def _review_fade(state: State, wish: Wish, now: float) -> float:
    fade = wish.fade
    assert fade
    if now >= fade.ends_at or state.is_stopping or _cannot_fade(state, wish):
        stop_fading(state, wish)
        return inf
    is_first = rank_of(state.wishes.at(*OPEN)[0].setting) == rank_of(wish.setting)
    if wish.stage is Stage.READY and state.power.phase in phases.SHOWING and is_first:
        fade.begin(now, state.believed(wish.setting) or 0)
        state.wishes.move(wish, Event.FADE_BEGINS)
    return min(now + fade.tick if wish.stage is Stage.FADING else inf, fade.ends_at)


def _cannot_fade(state: State, wish: Wish) -> bool:
    phase = state.power.phase
    if not wish.is_to_off:
        return phase is phases.POWER_SAVE and not state.heads_for(PowerMode.ON)
    # The off does not wait for a fade that has no picture, or that cannot begin.
    is_stuck = wish.stage is Stage.UNREAD and wish.tries.count > 0
    is_declined = is_stuck and not isinstance(wish.tries.error, NoReply)
    return is_declined or phase not in (*phases.SHOWING, phases.FALTERING)


def _review_jobs(state: State, now: float) -> None:
    for job in list(state.jobs):
        error = _too_late(state, job.tries, job.queued_at + state.time_allowed, now)
        if error or (job.receipt.cancelled() and not job.has_begun):
            state.jobs.remove(job)
            job.receipt.end(error)
    while state.jobs and _review_first_job(state, state.jobs[0], now):
        pass


def _review_first_job(state: State, job: Job, now: float) -> bool:
    """Tell whether the first job has moved on."""
    error = _obstacle_to_job(state, job, now)
    if error and not job.dialogue:
        state.jobs.popleft().receipt.end(error)
    elif error or (not job.dialogue and state.job_has_its_turn):
        advance_job(state, error, now)
    else:
        return False
    return True


def _obstacle_to_job(state: State, job: Job, now: float) -> NecError | None:
    tries = job.tries
    if not (job.needs_on or tries.error or state.identity.stranger):
        return None
    if not (job.is_once and tries.error):
        return _obstacle(state, tries, job.queued_at, now, is_expected=job.is_expected)
    # The request is never sent again, but a read may tell why it has failed.
    if state.power.is_in_doubt:
        return None
    return _obstacle(state, tries, -inf, now, is_expected=False) or tries.error


def advance_job(state: State, outcome: Outcome | None, now: float) -> None:
    """Begin the first job, or hand it what came of its request."""
    job = state.jobs[0]
    if job.dialogue and outcome:
        job.queued_at, job.tries = now, Tries()
        job.dialogue.take(outcome)
    job.dialogue = job.dialogue or Dialogue(job.talk)
    if not job.dialogue.request:
        state.log_once(job.dialogue.error)
        state.jobs.popleft().receipt.end(job.dialogue.error)
