"""Names a monitor's next requests. It sends nothing, and changes nothing."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from ...protocol.link import YIELD_AFTER, Priority
from ...protocol.messages import PowerMode
from . import phase as phases, power_wish as power_stages
from .calls import TOGETHER, BaseWish
from .power import QUIET_AFTER_INPUT
from .state import State
from .steps import Purpose, Step
from .wishes import PENDING, Stage, Wish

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
    elif power.is_stable and power.phase in phases.AWAKE:
        yield from _leave(state)
        yield from _job(state)
        yield from _values(state, now)
        yield from _follow_up(state)
    else:
        yield from _job(state)
    yield from (probes := list(_probes(state)))
    if power.is_stable and not state.identity.retries:
        yield from _polls(state, probes, now)


def _for(asked: BaseWish, purpose: Purpose, after: float) -> Step:
    """Return a step for a wish. What nobody waits for lets actions pass."""
    is_awaited = asked.is_awaited
    unawaited = (
        Priority.FOLLOW_UP
        if purpose in (Purpose.READ_FOR_WISH, Purpose.READ_POWER)
        else Priority.FADE
    )
    due = max(after, asked.retries.due_at(is_awaited=is_awaited))
    wish = asked if isinstance(asked, Wish) else None
    return Step(purpose, Priority.ACTION if is_awaited else unawaited, due, wish=wish)


def _must_verify(state: State) -> bool:
    """In standby it may not tell who it is, so it gets one try for each power-on."""
    power, foreign_serial = state.power, state.identity.foreign_serial
    if not state.identity.retries or power.needs_read:
        return bool(foreign_serial)
    if foreign_serial or power.phase in phases.AWAKE:
        return True
    is_needed = state.is_awaited or state.pending_power(PowerMode.ON) is not None
    return is_needed and power.phase not in phases.COMMANDED and not _has_tried(state)


def _has_tried(state: State) -> bool:
    """Tell whether the serial number was asked for since the last power-on."""
    retries, on = state.identity.retries, state.pending_power(PowerMode.ON)
    return not retries or retries.last_at > (on.retries.last_at if on else -inf)


def _verify(state: State) -> Iterator[Step]:
    """Unless somebody waits, the first power read comes first."""
    retries, awaited = state.identity.retries, state.is_awaited
    assert retries
    if awaited or state.power.last_read_at != -inf:
        priority = Priority.ACTION if awaited else Priority.LEARN
        yield Step(Purpose.READ_SERIAL, priority, retries.due_at(is_awaited=awaited))


def _switch_on(state: State) -> Iterator[Step]:
    power, on = state.power, state.pending_power(PowerMode.ON)
    if not on or not on.is_to_be_sent or not _has_tried(state):
        return
    seems_on = power.phase in (*phases.SHOWING, phases.FALTERING, phases.UNKNOWN)
    if seems_on and (power.needs_read or _is_shown_by_a_set(state)):
        return
    if power.phase is phases.WARMING or (
        power.phase is phases.ON and not power.last_read_error
    ):
        yield replace(_for(on, Purpose.READ_POWER, on.call.asked_at), lag=_CHECK_LAG)
    elif _may_send_on(state, on):
        next_on_at = max(stagger.next_on_at for stagger in state.staggers())
        after = max(on.call.asked_at, next_on_at, power.trusts_replies_at)
        # The lowest ID first, since a panel in standby may pass nothing on.
        yield replace(
            _for(on, Purpose.SET_POWER, after), rank=state.monitor_id / 1000 - 1
        )


def _is_shown_by_a_set(state: State) -> bool:
    """Tell whether a Set is about to show that it is on, which saves asking."""
    is_declining = (
        state.power.last_read_error is not None and not state.power.has_timed_out
    )
    has_set = state.awaited_values() or any(
        wish.is_awaited for wish in state.wishes.at(Stage.FADING)
    )
    return bool(has_set) and not (is_declining or state.identity.retries)


def _may_send_on(state: State, on: power_stages.PowerWish) -> bool:
    phase = state.power.phase
    # Silence after a command may mean that it is starting.
    may_be_starting = (
        phase is phases.MAYBE_STARTING and on.stage is power_stages.Stage.RETRY
    )
    is_explained = state.power.last_read_at >= on.retries.last_at
    is_busy = may_be_starting or phase in (phases.STARTING, phases.SWITCHING)
    return is_explained and not is_busy


def _values(state: State, now: float) -> Iterator[Step]:
    """Input, modes and values; last, a look at those that seem to be in force."""
    looks = []
    for wish in state.wishes.at(*PENDING):
        if wish.stage is Stage.UNREAD and wish.value is not None:
            looks.append(
                replace(
                    _for(wish, Purpose.READ_FOR_WISH, wish.queued_at), lag=_CHECK_LAG
                )
            )
        elif wish.stage in (Stage.UNREAD, Stage.UNANSWERED):
            yield _read(state, wish)
        elif _is_ready(state, wish, now):
            yield _for(
                wish, Purpose.FADE if wish.fade else Purpose.WRITE, wish.queued_at
            )
    yield from looks


def _is_ready(state: State, wish: Wish, now: float) -> bool:
    """Tell whether a wish has a Set to send now."""
    if not wish.fade:
        # A mode would change the values by which other deferred writes are decided.
        is_early = wish.setting.is_mode and not wish.is_awaited and _has_checks(state)
        return not is_early
    if wish.stage is not Stage.FADING:
        return False
    has_moved = wish.fade.value_at(now, wish.value or 0) != state.likely_value(
        wish.setting
    )
    return has_moved or any(each.is_awaited for each in state.callers_of(wish))


def _read(state: State, wish: Wish) -> Step:
    after = wish.queued_at
    if wish.setting.settles and wish.stage is not Stage.UNREAD:
        # Some monitors go on reporting the old input for a while.
        after = state.written_at[wish.setting] + QUIET_AFTER_INPUT
    return _for(wish, Purpose.READ_FOR_WISH, after)


def _job(state: State) -> Iterator[Step]:
    if not state.job_may_run:
        return
    job = state.jobs[0]
    if selected := state.polling.selected:
        yield replace(selected, priority=Priority.FOLLOW_UP)
    else:
        due = max(job.queued_at, job.retries.due_at(is_awaited=True))
        yield Step(Purpose.JOB, Priority.ACTION, due)


def _checks(state: State) -> Iterator[Step]:
    """Name the reads that decide deferred writes."""
    if state.power.phase not in phases.SHOWING or state.pending_power(PowerMode.OFF):
        return
    for setting, record in state.deferred.items():
        if record.is_due and not state.wishes.get(setting):
            due = record.retries.due_at(is_awaited=False)
            yield Step(
                Purpose.READ_FOR_DEFERRED, Priority.FOLLOW_UP, due, reading=setting
            )


def _has_checks(state: State) -> bool:
    """Tell whether a deferred write has yet to have its first read."""
    return any(step.due == -inf for step in _checks(state))


def _follow_up(state: State) -> Iterator[Step]:
    """Name what nobody waits for: the Save, confirmations and deferred writes."""
    if state.power.last_read_error or state.power.last_read_at == -inf:
        return
    due, undecided = state.saving.due_at, state.wishes.at(*PENDING, Stage.CONFIRMING)
    # A long fade does not keep other changes unsaved, but a blink is never saved.
    plain = [wish for wish in undecided if not wish.fade]
    if not (state.is_blinking or _holds_up(plain, due) or _has_checks(state)):
        yield Step(Purpose.SAVE, Priority.FOLLOW_UP, due)
    for wish in state.wishes.at(Stage.CONFIRMING):
        yield _read(state, wish)
    yield from _checks(state)


def _holds_up(wishes: list[Wish], asked_by: float) -> bool:
    """Tell whether a wish goes first: it came by then, and is not failing unseen."""
    return any(
        wish.queued_at <= asked_by and (wish.is_awaited or not wish.retries.count)
        for wish in wishes
    )


def _leave(state: State) -> Iterator[Step]:
    """Name the Save and the power-off, once all that came beside them is done."""
    off = state.pending_power(PowerMode.OFF)
    asked_by = off.call.asked_at + TOGETHER if off else inf
    if not state.is_going_down or _has_work_before_leaving(state, asked_by):
        return
    due = -inf if state.is_stopping else asked_by
    if state.saving.is_worth_a_delay:
        yield Step(Purpose.SAVE, Priority.ACTION, due)
    # Silence after an off passes for eco standby, so it must not be silent before.
    if off and off.is_to_be_sent and not state.power.has_timed_out:
        step = _for(off, Purpose.SET_POWER, due)
        yield replace(step, priority=Priority.ACTION, lag=_OFF_LAG)


def _has_work_before_leaving(state: State, asked_by: float) -> bool:
    wishes = state.wishes.at(*PENDING)
    has_jobs = any(job.has_begun or job.queued_at <= asked_by for job in state.jobs)
    is_fading = state.is_blinking or any(wish.fade for wish in wishes)
    return has_jobs or is_fading or _holds_up(wishes, asked_by)


def _probes(state: State) -> Iterator[Step]:
    power = state.power
    if not power.is_stable:
        awaited = state.is_awaited
        period = _AWAITED_PROBE_PERIOD if awaited else _PROBE_PERIOD
        due = power.read_needed_at if power.needs_read else power.last_read_at + period
        # The read that ends an off's wait does not queue behind a whole chain.
        is_last = (
            state.power_wish and state.power_wish.stage is power_stages.Stage.SILENT
        )
        priority = Priority.ACTION if awaited else Priority.FOLLOW_UP
        yield Step(Purpose.READ_POWER, priority, due, rank=-bool(is_last))
        yield Step(Purpose.READ_POWER, Priority.POWER, due)
    elif power.last_read_at == -inf:
        yield Step(Purpose.READ_POWER, Priority.LEARN)
    else:
        yield from _routine_probes(state)


def _routine_probes(state: State) -> Iterator[Step]:
    power = state.power
    asked_at = power.last_read_at
    if power.phase in phases.NOT_ANSWERING:
        # A monitor that has only just gone may be starting.
        pause = min(max(asked_at - power.since, POWER_PERIOD), _ABSENT_PERIOD)
        yield Step(Purpose.READ_POWER, Priority.POWER, asked_at + pause)
        yield Step(Purpose.READ_POWER, Priority.SPARE, asked_at + _PROBE_PERIOD)
    elif power.last_read_error:
        yield Step(Purpose.READ_POWER, Priority.POWER, asked_at + _PROBE_PERIOD)
    elif state.options.periodic or state.polling.unconfirmed_failures:
        to_its_turn = (state.poll_offset - asked_at) % POWER_PERIOD
        pause = to_its_turn if to_its_turn > _PROBE_PERIOD else POWER_PERIOD
        yield Step(Purpose.READ_POWER, Priority.POWER, asked_at + pause)


def _polls(state: State, probes: list[Step], now: float) -> Iterator[Step]:
    power = state.power
    if power.phase not in phases.SHOWING or power.last_read_error or state.is_stopping:
        return
    # If it has just gone off, a poll's silence would make the power read late.
    if any(0 < probe.due - now < YIELD_AFTER for probe in probes):
        return
    changing = [wish.setting for wish in state.wishes]
    yield from state.polling.steps(state.environment.wanted(), changing, now)
