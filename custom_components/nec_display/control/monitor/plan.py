"""Names a monitor's next requests. It sends nothing, and changes nothing."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from ...protocol.link import YIELD_AFTER, Priority
from ...protocol.messages import PowerMode
from . import phase as phases, power_wish as switching
from .calls import TOGETHER, Asked
from .power import QUIET_AFTER_INPUT
from .state import State
from .steps import Do, Step
from .wishes import OPEN, Stage, Wish

POWER_PERIOD = 10.0
_ABSENT_PERIOD = 60.0
_PROBE_PERIOD = 2.0
_AWAITED_PROBE_PERIOD = 0.5
# Lets the other monitors of a wall catch up, so that one frame can serve them all.
_CHECK_LAG, _OFF_LAG = 0.1, 5.0


def plan(state: State, now: float) -> Iterator[Step]:
    """Yield steps in their order. Of each priority, the first that is due counts."""
    power = state.power
    yield from _switch_on(state)
    if _must_verify(state):
        yield from _verify(state)
    elif power.is_sure and power.phase in phases.AWAKE:
        yield from _leave(state)
        yield from _job(state)
        yield from _values(state, now)
        yield from _follow_up(state)
    else:
        yield from _job(state)
    yield from (probes := list(_probes(state)))
    if power.is_sure and not state.identity.tries:
        yield from _polls(state, probes, now)


def _for(asked: Asked, do: Do, after: float) -> Step:
    """Return a step for a wish. What nobody waits for lets actions pass."""
    is_awaited = asked.is_awaited
    unawaited = Priority.FOLLOW_UP if do in (Do.READ, Do.PROBE) else Priority.FADE
    due = max(after, asked.tries.due_at(is_awaited=is_awaited))
    wish = asked if isinstance(asked, Wish) else None
    return Step(do, Priority.ACTION if is_awaited else unawaited, due, wish=wish)


def _must_verify(state: State) -> bool:
    """In standby it may not tell who it is, so it gets one try for each power-on."""
    power, stranger = state.power, state.identity.stranger
    if not state.identity.tries or power.is_in_doubt:
        return bool(stranger)
    if stranger or power.phase in phases.AWAKE:
        return True
    is_needed = state.is_awaited or state.heads_for(PowerMode.ON) is not None
    return is_needed and power.phase not in phases.COMMANDED and not _has_tried(state)


def _has_tried(state: State) -> bool:
    """Tell whether the serial number was asked for since the last power-on."""
    tries, on = state.identity.tries, state.heads_for(PowerMode.ON)
    return not tries or tries.last_at > (on.tries.last_at if on else -inf)


def _verify(state: State) -> Iterator[Step]:
    """Unless somebody waits, the first power read comes first."""
    tries, awaited = state.identity.tries, state.is_awaited
    assert tries
    if awaited or state.power.asked_at != -inf:
        priority = Priority.ACTION if awaited else Priority.LEARN
        yield Step(Do.VERIFY, priority, tries.due_at(is_awaited=awaited))


def _switch_on(state: State) -> Iterator[Step]:
    power, on = state.power, state.heads_for(PowerMode.ON)
    if not on or not on.is_to_be_sent or not _has_tried(state):
        return
    seems_on = power.phase in (*phases.SHOWING, phases.FALTERING, phases.UNKNOWN)
    if seems_on and (power.is_in_doubt or _is_shown_by_a_set(state)):
        return
    if power.phase is phases.WARMING or (power.phase is phases.ON and not power.error):
        yield replace(_for(on, Do.PROBE, on.origin.asked_at), lag=_CHECK_LAG)
    elif _may_send_on(state, on):
        opens_at = max(gate.opens_at for gate in state.gates())
        after = max(on.origin.asked_at, opens_at, power.believed_at)
        # The lowest ID first, since a panel in standby may pass nothing on.
        yield replace(_for(on, Do.SWITCH, after), rank=state.monitor_id / 1000 - 1)


def _is_shown_by_a_set(state: State) -> bool:
    """Tell whether a Set is about to show that it is on, which saves asking."""
    is_declining = state.power.error is not None and not state.power.is_silent
    has_set = state.awaited_values() or any(
        wish.is_awaited for wish in state.wishes.at(Stage.FADING)
    )
    return bool(has_set) and not (is_declining or state.identity.tries)


def _may_send_on(state: State, on: switching.Switch) -> bool:
    phase = state.power.phase
    # Silence after a command may mean that it is starting.
    may_be_starting = phase is phases.UNSURE and on.stage is switching.Stage.RETRY
    is_explained = state.power.asked_at >= on.tries.last_at
    is_busy = may_be_starting or phase in (phases.STARTING, phases.SWITCHING)
    return is_explained and not is_busy


def _values(state: State, now: float) -> Iterator[Step]:
    """Input, modes and values; last, a look at those that seem to be in force."""
    looks = []
    for wish in state.wishes.at(*OPEN):
        if wish.stage is Stage.UNREAD and wish.value is not None:
            looks.append(replace(_for(wish, Do.READ, wish.queued_at), lag=_CHECK_LAG))
        elif wish.stage in (Stage.UNREAD, Stage.UNANSWERED):
            yield _read(state, wish)
        elif _is_ready(state, wish, now):
            yield _for(wish, Do.GLIDE if wish.fade else Do.WRITE, wish.queued_at)
    yield from looks


def _is_ready(state: State, wish: Wish, now: float) -> bool:
    """Tell whether a wish has a Set to send now."""
    if not wish.fade:
        # A mode would change the values by which other deferred writes are decided.
        is_early = wish.setting.is_mode and not wish.is_awaited and _has_checks(state)
        return not is_early
    if wish.stage is not Stage.FADING:
        return False
    has_moved = wish.fade.value_at(now, wish.value or 0) != state.believed(wish.setting)
    return has_moved or any(each.is_awaited for each in state.callers_of(wish))


def _read(state: State, wish: Wish) -> Step:
    after = wish.queued_at
    if wish.setting.settles and wish.stage is not Stage.UNREAD:
        # Some monitors go on reporting the old input for a while.
        after = state.written_at[wish.setting] + QUIET_AFTER_INPUT
    return _for(wish, Do.READ, after)


def _job(state: State) -> Iterator[Step]:
    if not state.job_has_its_turn:
        return
    job = state.jobs[0]
    if selected := state.polling.selected:
        yield replace(selected, priority=Priority.FOLLOW_UP)
    else:
        due = max(job.queued_at, job.tries.due_at(is_awaited=True))
        yield Step(Do.JOB, Priority.ACTION, due)


def _checks(state: State) -> Iterator[Step]:
    """Name the reads that decide deferred writes."""
    if state.power.phase not in phases.SHOWING or state.heads_for(PowerMode.OFF):
        return
    for setting, record in state.deferred.items():
        if record.is_due and not state.wishes.get(setting):
            due = record.tries.due_at(is_awaited=False)
            yield Step(Do.CHECK, Priority.FOLLOW_UP, due, reading=setting)


def _has_checks(state: State) -> bool:
    """Tell whether a deferred write has yet to have its first read."""
    return any(step.due == -inf for step in _checks(state))


def _follow_up(state: State) -> Iterator[Step]:
    """Name what nobody waits for: the Save, confirmations and deferred writes."""
    if state.power.error or state.power.asked_at == -inf:
        return
    due, undecided = state.saving.due_at, state.wishes.at(*OPEN, Stage.CONFIRMING)
    # A long fade does not keep other changes unsaved, but a blink is never saved.
    plain = [wish for wish in undecided if not wish.fade]
    if not (state.is_blinking or _holds_up(plain, due) or _has_checks(state)):
        yield Step(Do.SAVE, Priority.FOLLOW_UP, due)
    for wish in state.wishes.at(Stage.CONFIRMING):
        yield _read(state, wish)
    yield from _checks(state)


def _holds_up(wishes: list[Wish], asked_by: float) -> bool:
    """Tell whether a wish goes first: it came by then, and is not failing unseen."""
    return any(
        wish.queued_at <= asked_by and (wish.is_awaited or not wish.tries.count)
        for wish in wishes
    )


def _leave(state: State) -> Iterator[Step]:
    """Name the Save and the power-off, once all that came beside them is done."""
    off = state.heads_for(PowerMode.OFF)
    asked_by = off.origin.asked_at + TOGETHER if off else inf
    if not state.is_leaving or _has_work_before_leaving(state, asked_by):
        return
    due = -inf if state.is_stopping else asked_by
    if state.saving.is_worth_a_delay:
        yield Step(Do.SAVE, Priority.ACTION, due)
    # Silence after an off passes for eco standby, so it must not be silent before.
    if off and off.is_to_be_sent and not state.power.is_silent:
        step = _for(off, Do.SWITCH, due)
        yield replace(step, priority=Priority.ACTION, lag=_OFF_LAG)


def _has_work_before_leaving(state: State, asked_by: float) -> bool:
    wishes = state.wishes.at(*OPEN)
    has_jobs = any(job.has_begun or job.queued_at <= asked_by for job in state.jobs)
    is_fading = state.is_blinking or any(wish.fade for wish in wishes)
    return has_jobs or is_fading or _holds_up(wishes, asked_by)


def _probes(state: State) -> Iterator[Step]:
    power = state.power
    if not power.is_sure:
        awaited = state.is_awaited
        period = _AWAITED_PROBE_PERIOD if awaited else _PROBE_PERIOD
        due = power.doubted_at if power.is_in_doubt else power.asked_at + period
        # The read that ends an off's wait does not queue behind a whole chain.
        is_last = state.switch and state.switch.stage is switching.Stage.SILENT
        priority = Priority.ACTION if awaited else Priority.FOLLOW_UP
        yield Step(Do.PROBE, priority, due, rank=-bool(is_last))
        yield Step(Do.PROBE, Priority.POWER, due)
    elif power.asked_at == -inf:
        yield Step(Do.PROBE, Priority.LEARN)
    else:
        yield from _routine_probes(state)


def _routine_probes(state: State) -> Iterator[Step]:
    power = state.power
    asked_at = power.asked_at
    if power.phase in phases.GONE:
        # A monitor that has only just gone may be starting.
        pause = min(max(asked_at - power.since, POWER_PERIOD), _ABSENT_PERIOD)
        yield Step(Do.PROBE, Priority.POWER, asked_at + pause)
        yield Step(Do.PROBE, Priority.SPARE, asked_at + _PROBE_PERIOD)
    elif power.error:
        yield Step(Do.PROBE, Priority.POWER, asked_at + _PROBE_PERIOD)
    elif state.options.periodic or state.polling.suspects:
        to_its_turn = (state.poll_offset - asked_at) % POWER_PERIOD
        pause = to_its_turn if to_its_turn > _PROBE_PERIOD else POWER_PERIOD
        yield Step(Do.PROBE, Priority.POWER, asked_at + pause)


def _polls(state: State, probes: list[Step], now: float) -> Iterator[Step]:
    power = state.power
    if power.phase not in phases.SHOWING or power.error or state.is_stopping:
        return
    # If it has just gone off, a poll's silence would make the power read late.
    if any(0 < probe.due - now < YIELD_AFTER for probe in probes):
        return
    changing = [wish.setting for wish in state.wishes]
    yield from state.polling.steps(state.around.wanted(), changing, now)
