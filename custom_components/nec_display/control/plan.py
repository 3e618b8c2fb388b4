"""Names a monitor's next requests. It sends nothing, and changes nothing."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from ..protocol.health import Selected
from ..protocol.link import YIELD_AFTER, Priority
from ..protocol.messages import PowerMode
from . import phase as phases
from .power import QUIET_AFTER_INPUT
from .state import State
from .steps import Do, Step
from .wishes import TOGETHER, Stage, Wish

POWER_PERIOD = 10.0
_ABSENT_PERIOD = 60.0
_PROBE_PERIOD = 2.0
_AWAITED_PROBE_PERIOD = 0.5
# Lets the other monitors of a wall catch up, so that one frame can serve them all.
_CHECK_LAG, _OFF_LAG = 0.1, 5.0


def plan(state: State, now: float) -> Iterator[Step]:
    """Yield steps in their order. Of each priority, the first that is due counts."""
    power = state.power
    if _must_verify(state):
        yield from _verify(state)
    else:
        yield from _wake(state)
        if power.is_sure and power.phase in phases.AWAKE:
            writes = state.wishes.to_write()
            yield from _values(state, writes, now)
            yield from _check_on(state, writes)
            yield from _job(state)
            yield from _confirm(state)
            yield from _save(state, writes)
            yield from _switch_off(state, writes)
        else:
            yield from _job(state)
    yield from (probes := list(_probes(state)))
    if power.is_sure and not state.identity.tries:
        yield from _polls(state, probes, now)


def _needs_writing(state: State, wish: Wish) -> bool:
    """Tell whether a wish is ready to be sent, with no read first."""
    if wish.value is None or state.facts.maximum(wish.setting) is None:
        return False
    if wish.setting.in_record:
        return state.facts.read_at.get(wish.setting, -inf) >= wish.asked_at
    believed = state.believed(wish)
    if wish.fade:
        return believed is not None and wish.fade.began_at != inf
    return wish.is_outright or believed != wish.value


def _for(wish: Wish, do: Do, after: float = -inf, lag: float = 0) -> Step:
    """Return a step for a wish. What nobody waits for lets actions pass."""
    awaited = wish.is_awaited
    is_read = do in (Do.READ, Do.PROBE)
    priority = Priority.FOLLOW_UP if is_read else Priority.FADE
    if awaited and not (is_read and wish.writes):
        priority = Priority.ACTION
    due = max(wish.asked_at, wish.tries.due_at(is_awaited=awaited), after)
    return Step(do, priority, due, lag=lag, wish=wish)


def _must_verify(state: State) -> bool:
    """In standby it may not tell who it is, so it gets one try for each power-on."""
    power, stranger = state.power, state.identity.stranger
    if not state.identity.tries or power.is_in_doubt:
        return bool(stranger)
    if stranger or power.phase in phases.AWAKE:
        return True
    is_promised = state.wishes.heads_for(PowerMode.ON) and not power.error
    is_needed = state.is_awaited or bool(is_promised)
    return is_needed and power.phase not in phases.COMMANDED and not _has_tried(state)


def _has_tried(state: State) -> bool:
    tries, wish = state.identity.tries, state.wishes.heads_for(PowerMode.ON)
    return not tries or tries.last_at > (wish.tries.last_at if wish else -inf)


def _verify(state: State) -> Iterator[Step]:
    """Unless somebody waits, the first power read comes first."""
    tries, awaited = state.identity.tries, state.is_awaited
    assert tries
    if awaited or state.power.asked_at != -inf:
        priority = Priority.ACTION if awaited else Priority.LEARN
        yield Step(Do.VERIFY, priority, tries.due_at(is_awaited=awaited))


def _wake(state: State) -> Iterator[Step]:
    power, wish = state.power, state.wishes.heads_for(PowerMode.ON)
    if not wish or wish.tries.last_at > power.asked_at or not _has_tried(state):
        return
    is_off = power.phase in (*phases.ASLEEP, phases.POWER_SAVE, phases.SILENT)
    # Silence after the command may mean that it is starting.
    if power.phase is phases.UNSURE and not wish.writes:
        is_off = True
    if is_off and (wish.is_awaited or not power.error):
        opens_at = max(gate.opens_at for gate in state.gates())
        yield replace(_for(wish, Do.WRITE, opens_at), rank=-1)


def _values(state: State, writes: list[Wish], now: float) -> Iterator[Step]:
    """Input, modes and values; last, a look at those that seem to be in force."""
    checks = []
    for wish in writes:
        if state.power.error and not wish.is_awaited:
            continue
        if _needs_writing(state, wish):
            if not wish.fade:
                yield _for(wish, Do.WRITE)
            elif wish.fade.value_at(now, wish.value or 0) != state.believed(wish):
                yield _for(wish, Do.GLIDE)
        elif wish.writes and not wish.is_awaited:
            yield _for(wish, Do.READ, _readable_at(wish))
        elif wish.value is not None and wish.setting in state.facts.read_at:
            checks.append(_for(wish, Do.READ, lag=_CHECK_LAG))
        else:
            yield _for(wish, Do.READ)
    yield from checks


def _check_on(state: State, writes: list[Wish]) -> Iterator[Step]:
    """See whether it is really on, unless a Set is about to show that."""
    wish = state.wishes.heads_for(PowerMode.ON)
    if wish and not any(each.is_awaited and not each.fade for each in writes):
        if state.power.phase in phases.SHOWING and not wish.tries.count:
            yield _for(wish, Do.PROBE, lag=_CHECK_LAG)
        elif wish.is_awaited and state.power.phase is not phases.POWER_SAVE:
            yield _for(wish, Do.WRITE)


def _job(state: State) -> Iterator[Step]:
    if not state.job_has_its_turn:
        return
    job, under_way = state.jobs[0], state.polling.open
    if under_way and isinstance(under_way[0].reading, Selected):
        # Nothing may come between selecting a sensor and reading it.
        yield replace(under_way[0], priority=Priority.FOLLOW_UP)
    else:
        due = max(job.now, job.tries.due_at(is_awaited=True))
        yield Step(Do.JOB, Priority.ACTION, due)


def _readable_at(wish: Wish) -> float:
    # Some monitors go on reporting the old input for a while.
    return wish.sent_at + QUIET_AFTER_INPUT if wish.setting.settles else -inf


def _confirm(state: State) -> Iterator[Step]:
    for wish in state.wishes:
        if wish.stage is Stage.WRITTEN and not state.power.error:
            yield _for(wish, Do.READ, _readable_at(wish))


def _is_held_up(writes: list[Wish]) -> bool:
    return any(wish.is_awaited or not wish.tries.count for wish in writes)


def _leaves_at(state: State, writes: list[Wish]) -> float:
    """Return when it may go: after its jobs, and the settings that come beside it."""
    wish = state.wishes.heads_for(PowerMode.OFF)
    if state.jobs or _is_held_up(writes) or any(each.fade for each in writes):
        return inf
    if state.is_stopping:
        return -inf
    return wish.asked_at + TOGETHER if wish else inf


def _save(state: State, writes: list[Wish]) -> Iterator[Step]:
    saving = state.saving
    if saving.is_worth_a_delay:
        yield Step(Do.SAVE, Priority.ACTION, _leaves_at(state, writes))
    undecided = [w for w in state.wishes if w.stage is Stage.WRITTEN or w in writes]
    # A long fade does not keep other changes unsaved, but a blink is never saved.
    undecided = [w for w in undecided if not (w.fade and w.owes_save)]
    if saving.is_owed and not state.power.error and not _is_held_up(undecided):
        yield Step(Do.SAVE, Priority.FOLLOW_UP, saving.due_at)


def _switch_off(state: State, writes: list[Wish]) -> Iterator[Step]:
    wish = state.wishes.heads_for(PowerMode.OFF)
    if wish and (wish.is_awaited or not state.power.error):
        step = _for(wish, Do.WRITE, _leaves_at(state, writes), _OFF_LAG)
        yield replace(step, priority=Priority.ACTION)


def _probes(state: State) -> Iterator[Step]:
    power = state.power
    asked_at, awaited = power.asked_at, state.is_awaited
    if not power.is_sure:
        period = _AWAITED_PROBE_PERIOD if awaited else _PROBE_PERIOD
        due = power.doubted_at if power.is_in_doubt else asked_at + period
        yield Step(Do.PROBE, Priority.ACTION if awaited else Priority.FOLLOW_UP, due)
        yield Step(Do.PROBE, Priority.POWER, due)
    elif asked_at == -inf:
        yield Step(Do.PROBE, Priority.LEARN)
    elif power.phase in phases.GONE:
        # One that has only just gone may be starting.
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
    changing = [wish.setting for wish in state.wishes if wish.stage is not Stage.MET]
    yield from state.polling.steps(state.around.wanted(), changing, now)
