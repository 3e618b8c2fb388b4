"""What becomes of wishes and jobs without a request: fades begin, and waits end."""

from copy import copy
from math import inf

from ..protocol.errors import (
    LinkDown,
    NecError,
    NotWoken,
    PoweredOff,
    Refused,
    WrongMonitor,
)
from ..protocol.messages import PowerMode
from . import phase as phases
from .dialogue import Dialogue, Outcome
from .jobs.job import Job
from .power import POWER
from .state import State
from .tries import Tries
from .wishes import TOGETHER, Stage, Wish, may_wipe, rank_of

# A mode may still come for a wish that is met, or a frame to all.
_KEPT_FOR = 5.0
_WAKES_WITHIN = {False: 30.0, True: 60.0}
_MOST_FAILURES = 20


def review(state: State, now: float) -> float:
    """Decide all that can be decided, and return when to look again."""
    if switch := state.wishes.unmet(POWER):
        _review_switch(state, switch, now)
    moments = [_review_wish(state, wish, now) for wish in state.wishes]
    while state.jobs and _review_job(state, state.jobs[0], now):
        pass
    moments += [job.now + TOGETHER for job in state.jobs]
    return min((moment for moment in moments if moment > now), default=inf)


def advance_job(state: State, outcome: Outcome | None, now: float) -> None:
    """Begin the first job, or hand it what came of its request."""
    job = state.jobs[0]
    job.now, job.tries = now, Tries()
    if job.dialogue and outcome:
        job.dialogue.take(outcome)
    job.dialogue = job.dialogue or Dialogue(job.talk)
    if not job.dialogue.request:
        state.jobs.popleft().waiter.end(job.dialogue.error)


def _review_job(state: State, job: Job, now: float) -> bool:
    """Tell whether the first job has moved on."""
    error = _obstacle_to_job(state, job, now)
    if error and not job.dialogue:
        state.jobs.popleft().waiter.end(error)
    elif error or (not job.dialogue and state.job_has_its_turn):
        advance_job(state, error, now)
    else:
        return False
    return True


def fail_everybody(state: State, error: NecError) -> None:
    """End every wait. Promises stay."""
    for wish in state.wishes:
        if wish.is_awaited:
            _fail(state, wish, copy(error))
    while state.jobs:
        state.jobs.popleft().waiter.end(copy(error))


def _fail(state: State, wish: Wish, error: NecError | None) -> None:
    if wish.is_owed_anyway:
        wish.stop_fading()
        wish.release(error)
        return
    state.wishes.withdraw(wish, error)
    if wish.writes and wish.setting is not POWER:
        # It may have arrived although its reply did not.
        state.facts.refresh(wish.setting)


def _review_switch(state: State, wish: Wish, now: float) -> None:
    power, tries = state.power, wish.tries
    if power.phase in phases.COMMANDED and power.mode == wish.value:
        # The remote may have stepped in, so the wish stays until a read has shown it.
        wish.release()
    elif wish.value == PowerMode.OFF:
        # Silence is all that deep standby has to say.
        is_dark = power.phase is phases.DARK and not power.is_in_doubt
        owed = state.wishes.promise_behind(wish)
        if is_dark and owed and owed.value == PowerMode.OFF:
            state.wishes.withdraw(wish, None)
        elif is_dark and (wish.is_awaited or not wish.writes):
            state.meet(wish)
    elif wish.is_awaited and tries.error and not power.is_in_doubt:
        is_switched = state.options.switched_mains
        is_final = isinstance(tries.error, Refused) or (
            isinstance(tries.error, LinkDown) and not is_switched
        )
        if is_final or now >= tries.first_at + _WAKES_WITHIN[is_switched]:
            stays_off = power.mode is not PowerMode.ON and power.error
            fail_everybody(state, NotWoken() if stays_off else tries.error)


def _review_wish(state: State, wish: Wish, now: float) -> float:
    if state.wishes.get(wish.setting) is not wish:
        return now + TOGETHER
    if wish.is_awaited:
        _end_wait(state, wish, now)
    else:
        ends_at = wish.asked_at + wish.lapses_after
        if wish.stage is Stage.MET and not _is_at_risk(state, wish):
            ends_at = min(ends_at, wish.asked_at + _KEPT_FOR)
        if now >= ends_at and not wish.fade and not state.awaits_save(wish):
            _lapse(state, wish)
        elif _is_hopeless(state, wish):
            state.give_up(wish)
            state.facts.refresh(wish.setting)
        elif not wish.fade:
            return ends_at
    if wish.fade and state.wishes.get(wish.setting) is wish:
        return _review_fade(state, wish, now)
    return wish.asked_at + TOGETHER


def _is_at_risk(state: State, wish: Wish) -> bool:
    """Tell whether a mode may yet be written, if only again after a mains cut."""
    return any(
        may_wipe(mode.setting, wish.setting)
        and (mode.stage is not Stage.MET or state.awaits_save(mode))
        for mode in state.wishes
    )


def _lapse(state: State, wish: Wish) -> None:
    state.wishes.drop(wish)
    if wish.was_taken and wish.value is not None and wish.stage is not Stage.MET:
        state.facts.take_echo(wish.setting, wish.value)


def _is_hopeless(state: State, wish: Wish) -> bool:
    power, tries = state.power, wish.tries
    return (
        power.phase in phases.SHOWING
        and not power.is_in_doubt
        and not power.error
        and (isinstance(tries.error, Refused) or tries.count >= _MOST_FAILURES)
    )


def _end_wait(state: State, wish: Wish, now: float) -> None:
    is_spent = wish.tries.are_spent(is_expected=state.expects(wish))
    if wish is state.wishes.heads_for(PowerMode.ON) and not state.identity.stranger:
        return
    error = _obstacle(state, wish.tries if is_spent else None, wish.asked_at, now)
    if isinstance(error, PoweredOff):
        _fail(state, wish, None if _has_it(state, wish) else error)
    elif error and state.power.error:
        fail_everybody(state, error)
    elif error:
        _fail(state, wish, error)


def _has_it(state: State, wish: Wish) -> bool:
    """Tell whether a monitor that is off has a value, as far as is known."""
    if before := state.wishes.promise_behind(wish):
        return before.value == wish.value
    level = state.facts.value(wish.setting)
    is_unsure = wish.setting in state.facts.due_at
    return level is not None and level.value == wish.value and not is_unsure


def _obstacle_to_job(state: State, job: Job, now: float) -> NecError | None:
    tries = job.tries
    if not job.needs_on and not tries.error and not state.identity.stranger:
        return None
    is_spent = job.is_once or tries.are_spent(is_expected=job.is_expected)
    if job.is_once and tries.error and state.power.phase in phases.SETTLING:
        return tries.error
    return _obstacle(state, tries if is_spent else None, job.now, now)


def _obstacle(
    state: State, spent: Tries | None, asked_at: float, now: float
) -> NecError | None:
    """Return why something that a caller waits for is not going to happen."""
    power = state.power
    if state.identity.stranger:
        return WrongMonitor()
    if not power.is_sure:
        return None
    if power.phase in phases.AWAKE:
        return spent.error if spent else None
    if (switch := state.wishes.heads_for(PowerMode.ON)) and (
        switch.is_awaited or not power.error
    ):
        return None
    if power.phase is phases.SILENT:
        return power.error
    return PoweredOff() if now >= asked_at + TOGETHER else None


def _review_fade(state: State, wish: Wish, now: float) -> float:
    fade, power, believed = wish.fade, state.power, state.believed(wish)
    assert fade
    is_showing = power.phase in phases.SHOWING
    is_coming = power.phase in (phases.STARTING, phases.SWITCHING) or wish.is_awaited
    is_woken = state.wishes.heads_for(PowerMode.ON)
    has_a_picture = is_showing or power.phase is phases.FALTERING
    if (
        now >= fade.ends_at
        or state.is_stopping
        or (power.phase is phases.POWER_SAVE and not is_woken)
        or (wish.is_lasting and wish.tries.count and fade.began_at == inf)
        or not (has_a_picture or (is_coming and not fade.ends_off))
    ):
        wish.stop_fading()
        return inf
    if not is_showing or believed is None or wish.value is None:
        return min(fade.ends_at, wish.asked_at + TOGETHER)
    if fade.began_at == inf:
        is_needless = believed == wish.value and wish.sent is None
        is_first = all(
            rank_of(each.setting) >= rank_of(wish.setting)
            for each in state.wishes.to_write()
        )
        if not is_first or (is_needless and not fade.is_moving):
            return inf
        fade.began_at = now
        fade.start = believed if fade.start is None else fade.start
    if fade.value_at(now, wish.value) == believed and wish.sent_at < wish.asked_at:
        # Nothing is to be sent yet, so there is nothing to wait for.
        fade_is_under_way(state, wish)
    return min(now + fade.tick, fade.ends_at)


def fade_is_under_way(state: State, wish: Wish) -> None:
    """Answer the callers of a fade, which goes on without them."""
    wish.release()
    if (
        off := wish.fade
        and wish.fade.ends_off
        and state.wishes.heads_for(PowerMode.OFF)
    ):
        off.release()
