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
from . import phase as phases, power_wish as power_stages, value_events
from .calls import TOGETHER, BaseWish
from .deferred import MISSED_FOR, Reason
from .job import Job
from .power_events import stop_fading
from .power_wish import PowerWish
from .retries import Retries
from .sequence import Outcome, RequestSequence
from .state import State
from .wishes import PENDING, Event, Stage, Wish, rank_of

_WAKES_WITHIN = 30.0


def review(state: State, now: float) -> float:
    """Decide all that can be decided, and return when to look again."""
    if state.power_wish and state.power_wish.is_pending:
        _review_switch(state, state.power_wish, now)
    for wish in state.wishes.at(*PENDING, Stage.CONFIRMING):
        _review_wish(state, wish, now)
    review_undelivered(state, now)
    moments = [_review_fade(state, w, now) for w in state.wishes.at(*PENDING) if w.fade]
    _review_jobs(state, now)
    for setting, record in list(state.deferred.items()):
        if record.has_ended(now):
            del state.deferred[setting]
    moments += _time_limits(state)
    return min((moment for moment in moments if moment > now), default=inf)


def _time_limits(state: State) -> Iterator[float]:
    for record in state.deferred.values():
        yield record.expires_at
    for each in state.all_wishes:
        yield from (each.call.asked_at + TOGETHER, each.call.deadline)
    for job in state.jobs:
        yield from (job.queued_at + TOGETHER, job.queued_at + state.time_allowed)


def fail_everybody(state: State, error: NecError, now: float) -> None:
    """End every wish and job."""
    if state.power_wish and state.power_wish.is_pending:
        _fail_switch(state, state.power_wish, copy(error))
    for wish in state.wishes.at(*PENDING, Stage.CONFIRMING):
        value_events.fail(state, wish, copy(error), now)
    while state.jobs:
        state.jobs.popleft().future.end(copy(error))


def _obstacle(
    state: State, retries: Retries, asked_at: float, now: float, *, is_expected: bool
) -> NecError | None:
    """Return why something is not going to happen, however long it waits."""
    power = state.power
    if state.identity.foreign_serial:
        return WrongMonitor()
    if not power.is_stable:
        return None
    if power.phase in phases.AWAKE:
        # If power reads time out too, the monitor may be starting.
        is_spent = retries.are_exhausted(is_expected=is_expected or power.has_timed_out)
        return retries.error if is_spent else None
    if state.pending_power(PowerMode.ON):
        return None
    if power.phase is phases.UNREACHABLE:
        return power.last_read_error
    return PoweredOff() if now >= asked_at + TOGETHER else None


def _too_late(
    state: State, retries: Retries, deadline: float, now: float
) -> NecError | None:
    return (
        (retries.error or state.power.last_read_error or TimedOut())
        if now >= deadline
        else None
    )


def _review_switch(state: State, power_wish: PowerWish, now: float) -> None:
    error = _too_late(state, power_wish.retries, power_wish.call.deadline, now)
    # If nobody would hear of a failure, an off is tried until its deadline.
    may_give_up = power_wish.is_awaited or isinstance(power_wish.retries.error, Refused)
    retries = power_wish.retries if may_give_up else Retries()
    if state.identity.foreign_serial:
        _fail_switch(state, power_wish, WrongMonitor())
    elif power_wish.mode is PowerMode.ON:
        _review_on(
            state, power_wish, error or _why_it_stays_off(state, power_wish, now), now
        )
    elif state.power.phase is phases.ASSUMED_OFF:
        # It was pending when the monitor went dark, and waits for it to come back.
        if error:
            power_wish.move(power_stages.Event.MATCHES)
    elif error := error or _obstacle(state, retries, inf, now, is_expected=True):
        _fail_switch(state, power_wish, error)


def _review_on(state: State, on: PowerWish, error: NecError | None, now: float) -> None:
    if not error:
        return
    if state.power.last_read_error and state.power.mode is not PowerMode.ON:
        error = NotWoken()
    if on.is_awaited:
        fail_everybody(state, error, now)
    else:
        _fail_switch(state, on, error)


def _why_it_stays_off(
    state: State, power_wish: PowerWish, now: float
) -> NecError | None:
    power, retries = state.power, power_wish.retries
    if power.needs_read:
        return None
    if (
        power.phase is phases.UNREACHABLE
        and power_wish.call.is_wall
        and not power_wish.is_awaited
    ):
        # The member is unreachable, so its wall has not waited for it.
        return power.last_read_error
    # With a switched mains, the plug may have been turned on in the same instant.
    is_overdue = (
        isinstance(retries.error, LinkDown) or now >= retries.first_at + _WAKES_WITHIN
    )
    is_final = is_overdue and not state.options.switched_mains
    return retries.error if is_final or isinstance(retries.error, Refused) else None


def _fail_switch(state: State, power_wish: PowerWish, error: NecError) -> None:
    power_wish.tell_callers(error)
    power_wish.move(power_stages.Event.FAILED)
    # A monitor that had this state and returns in the other was switched by somebody.
    was_declined = isinstance(power_wish.retries.error, Refused | NotReady)
    if was_declined or state.power.mode is power_wish.mode:
        power_wish.move(power_stages.Event.MATCHES)


def _review_wish(state: State, wish: Wish, now: float) -> None:
    call, retries = wish.call, wish.retries
    is_expected = state.facts.expects(wish.setting)
    error = _obstacle(state, retries, call.asked_at, now, is_expected=is_expected)
    if isinstance(error, PoweredOff) and wish.is_awaited and _has_it(state, wish):
        state.wishes.move(wish, Event.DROPPED)
        state.fulfilled[wish.setting] = wish
        wish.tell_callers()
    elif error and wish.is_awaited and state.power.phase is phases.FALTERING:
        # The others would only meet the same silence, one after another.
        fail_everybody(state, error, now)
    elif error := error or _too_late(state, retries, call.deadline, now):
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


def review_undelivered(state: State, now: float) -> None:
    """Keep or drop what was not delivered, once its call has ended."""
    for wish in state.wishes.at(Stage.UNDELIVERED):
        is_due = _is_back(state) or wish.setting in state.deferred
        if wish.call.has_succeeded and is_due:
            _defer(state, wish)
        elif _is_void(wish, now):
            state.wishes.move(wish, Event.DROPPED)
    if state.power_wish and state.power_wish.is_undelivered:
        _review_parked_switch(state, state.power_wish, now)


def _review_parked_switch(state: State, power_wish: PowerWish, now: float) -> None:
    if _is_void(power_wish, now) or state.power.phase is phases.ASSUMED_OFF:
        power_wish.move(power_stages.Event.FAILED)
    elif (
        power_wish.call.has_succeeded
        and _is_back(state)
        and not state.power.last_read_error
    ):
        power_wish.call = power_wish.call.again(now + state.time_allowed)
        power_wish.retries.reset()
        power_wish.move(power_stages.Event.RESUMED)


def _is_back(state: State) -> bool:
    is_away = state.power.phase in (phases.UNREACHABLE, phases.UNKNOWN)
    return not (is_away or state.identity.foreign_serial)


def _is_void(asked: BaseWish, now: float) -> bool:
    call = asked.call
    return call.has_succeeded is False or now >= call.asked_at + MISSED_FOR


def _defer(state: State, wish: Wish) -> None:
    state.wishes.move(wish, Event.DROPPED)
    if wish.delta is not None and (level := state.shown(wish.setting)):
        wish.value = wish.target_value(level)
    if wish.delta is None or wish.value is not None:
        value_events.defer(state, wish, Reason.MISSED)


def _review_fade(state: State, wish: Wish, now: float) -> float:
    fade = wish.fade
    assert fade
    if now >= fade.ends_at or state.is_stopping or _cannot_fade(state, wish):
        stop_fading(state, wish)
        return inf
    is_first = rank_of(state.wishes.at(*PENDING)[0].setting) == rank_of(wish.setting)
    if wish.stage is Stage.READY and state.power.phase in phases.SHOWING and is_first:
        fade.begin(now, state.likely_value(wish.setting) or 0)
        state.wishes.move(wish, Event.FADE_BEGINS)
    return min(now + fade.tick if wish.stage is Stage.FADING else inf, fade.ends_at)


def _cannot_fade(state: State, wish: Wish) -> bool:
    phase = state.power.phase
    if not wish.is_fade_to_off:
        return phase is phases.POWER_SAVE and not state.pending_power(PowerMode.ON)
    # The off does not wait for a fade that has no picture, or that cannot begin.
    is_stuck = wish.stage is Stage.UNREAD and wish.retries.count > 0
    is_declined = is_stuck and not isinstance(wish.retries.error, NoReply)
    return is_declined or phase not in (*phases.SHOWING, phases.FALTERING)


def _review_jobs(state: State, now: float) -> None:
    for job in list(state.jobs):
        error = _too_late(state, job.retries, job.queued_at + state.time_allowed, now)
        if error or (job.future.cancelled() and not job.has_begun):
            state.jobs.remove(job)
            job.future.end(error)
    while state.jobs and _review_first_job(state, state.jobs[0], now):
        pass


def _review_first_job(state: State, job: Job, now: float) -> bool:
    """Tell whether the first job has moved on."""
    error = _obstacle_to_job(state, job, now)
    if error and not job.sequence:
        state.jobs.popleft().future.end(error)
    elif error or (not job.sequence and state.job_may_run):
        advance_job(state, error, now)
    else:
        return False
    return True


def _obstacle_to_job(state: State, job: Job, now: float) -> NecError | None:
    retries = job.retries
    if not (job.needs_on or retries.error or state.identity.foreign_serial):
        return None
    if not (job.is_once and retries.error):
        return _obstacle(
            state, retries, job.queued_at, now, is_expected=job.is_expected
        )
    # The request is never sent again, but a read may tell why it has failed.
    if state.power.needs_read:
        return None
    return _obstacle(state, retries, -inf, now, is_expected=False) or retries.error


def advance_job(state: State, outcome: Outcome | None, now: float) -> None:
    """Begin the first job, or hand it what came of its request."""
    job = state.jobs[0]
    if job.sequence and outcome:
        job.queued_at, job.retries = now, Retries()
        job.sequence.take(outcome)
    job.sequence = job.sequence or RequestSequence(job.talk)
    if not job.sequence.request:
        state.log_once(job.sequence.error)
        state.jobs.popleft().future.end(job.sequence.error)
