"""Turns a step into a request, and what comes of that request into events."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

from ..protocol.errors import LinkDown, NecError, NoReply, NotReady, Refused
from ..protocol.identity import SERIAL
from ..protocol.link import Answer, Priority
from ..protocol.messages import READ_POWER, SAVE, PowerMode, Request, get_parameter
from ..protocol.parameters import BACKLIGHT
from ..protocol.readings import Reading
from . import phase as phases
from .dialogue import Dialogue, Outcome
from .power import POWER
from .review import advance_job, fade_is_under_way
from .state import State
from .steps import Do, Step
from .tries import Tries
from .wishes import Stage, Wish

# Only a monitor that is on answers it, which is how we tell if it declines power reads.
_WITNESS = get_parameter(BACKLIGHT.opcode)


@dataclass(frozen=True, slots=True)
class Sending:
    """A request that has its slot."""

    request: Request[Any]
    # Takes the outcome and the time. After a frame to all there may be no outcome.
    take: Callable[[Any, float], None]
    # Silence is so likely that it is not worth the whole timeout.
    is_brief: bool = False


def value_of(step: Step, now: float) -> int:
    """Return the value that a step would write."""
    wish = step.wish
    assert wish
    assert wish.value is not None
    fade = wish.fade if step.do is Do.GLIDE else None
    return fade.value_at(now, wish.value) if fade else wish.value


def request_to_write(state: State, step: Step, now: float) -> Request[Any]:
    """Return the request that a step would write, without sending it."""
    assert step.wish
    forms = state.forms(step.wish, value_of(step, now))
    return forms[min(step.wish.form, len(forms) - 1)]


def send(state: State, step: Step, now: float) -> Sending:
    """Take a step as sent."""
    return _SENDERS[step.do](state, step, now)


def _fail(
    state: State, tries: Tries, error: NecError, now: float, *, is_expected: bool
) -> None:
    """Count a failure, and have the power state read, which may explain it."""
    may_pass = is_expected or not isinstance(error, Refused)
    tries.fail(error, now, is_excused=may_pass and state.power.is_warming(now))
    state.power.doubted_at = now
    if isinstance(error, NoReply):
        state.interrupted()


def _probe(state: State, step: Step, sent_at: float) -> Sending:
    power = state.power
    is_witness = power.is_declining

    def take(outcome: Outcome, now: float) -> None:
        if state.written_at.get(POWER, -inf) > sent_at:
            return
        said = outcome.value if isinstance(outcome, Answer) else outcome
        is_declined = isinstance(said, NotReady | Refused)
        if is_witness and isinstance(outcome, Answer):
            said = PowerMode.ON
        elif is_witness and is_declined and power.mode is PowerMode.OFF:
            said = PowerMode.OFF
        state.heard(said, now)
        power.asked_at = max(power.asked_at, sent_at)
        power.has_told |= isinstance(outcome, Answer) and not is_witness
        if is_declined and not is_witness:
            power.declined_since = min(power.declined_since, sent_at)
        elif power.has_told or power.error:
            power.declined_since = inf
        if is_witness and is_declined and power.error:
            power.forget(now)

    is_brief = power.phase in (*phases.SETTLING, *phases.GONE) or (
        step.priority is Priority.ACTION and power.phase is not phases.UNKNOWN
    )
    return Sending(_WITNESS if is_witness else READ_POWER, take, is_brief)


def _report(
    state: State, reading: Reading[Any], dialogue: Dialogue, sent_at: float, now: float
) -> None:
    if state.written_at.get(reading, -inf) <= sent_at:
        state.reported(reading, dialogue.value, dialogue.transcript, now)


def _read(state: State, step: Step, sent_at: float) -> Sending:
    """Read for a wish, or else to know who answers."""
    wish = step.wish
    reading: Reading[Any] = wish.setting if wish else SERIAL
    dialogue = state.facts.ask_for(reading)
    is_asleep = state.power.phase not in phases.AWAKE

    def take(outcome: Outcome, now: float) -> None:
        dialogue.take(outcome)
        if not (error := dialogue.error):
            _report(state, reading, dialogue, sent_at, now)
        elif wish:
            _fail(state, wish.tries, error, now, is_expected=state.expects(wish))
        elif tries := state.identity.tries:
            _fail(state, tries, error, now, is_expected=not is_asleep)
            is_clear = not (is_asleep or state.power.error or type(error) is LinkDown)
            # A replacement may have no serial number to tell.
            if is_clear and tries.are_spent(is_expected=True):
                state.identity.trust()

    assert dialogue.request
    return Sending(dialogue.request, take, is_brief=is_asleep)


def _poll(state: State, step: Step, sent_at: float) -> Sending:
    polling = state.polling
    dialogue = polling.begin(step, sent_at)

    def take(outcome: Outcome, now: float) -> None:
        if not polling.open or polling.open[1] is not dialogue:
            return
        dialogue.take(outcome)
        if dialogue.request:
            return
        polling.open = None
        assert step.reading
        if isinstance(dialogue.error, NoReply) and state.facts.supports(step.reading):
            state.interrupted()
        if dialogue.error:
            is_excused = state.power.is_warming(now)
            polling.failed(step.reading, dialogue.error, now, is_excused=is_excused)
        else:
            _report(state, step.reading, dialogue, sent_at, now)

    assert dialogue.request
    return Sending(dialogue.request, take)


def _write(state: State, step: Step, sent_at: float) -> Sending:
    wish = step.wish
    assert wish
    request = request_to_write(state, step, sent_at)
    wish.sent, wish.sent_at = value_of(step, sent_at), sent_at
    wish.writes += 1
    state.written_at[wish.setting] = sent_at
    state.leave_alone(wish.setting, sent_at)
    if wish.setting is POWER and wish.value == PowerMode.ON:
        for gate in state.gates():
            gate.opens_at = sent_at + gate.seconds

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, NecError):
            _write_failed(state, wish, outcome, now)
        elif step.do is Do.GLIDE:
            wish.tries = Tries()
            fade_is_under_way(state, wish)
        elif wish.setting is POWER:
            _switched(state, wish, now, is_heard=outcome is not None)
        else:
            # Another value in the echo means a late reply to an earlier Set.
            echo = outcome and outcome.value
            fits = not echo or request.body.endswith(f"{echo.value:04X}")
            is_heard = outcome is not None and (fits or wish.writes > 1)
            _written(state, wish, now, is_heard=is_heard)

    return Sending(request, take)


def _write_failed(state: State, wish: Wish, error: NecError, now: float) -> None:
    if not isinstance(error, NoReply):
        state.power.quiet_until = -inf
    elif wish.owes_save and wish.setting is not POWER:
        # It may have arrived.
        state.saving.owe(wish.setting, now)
    wish.is_outright = wish.setting is not POWER
    if isinstance(error, Refused) and state.has_another_form(wish):
        wish.form += 1
    else:
        _fail(state, wish.tries, error, now, is_expected=state.expects(wish))


def _switched(state: State, wish: Wish, now: float, *, is_heard: bool) -> None:
    if is_heard:
        state.commanded(PowerMode(wish.sent or 0), now)
        state.meet(wish)
    else:
        wish.tries.fail(NoReply(), now, is_excused=True)
        state.power.doubted_at = now


def _written(state: State, wish: Wish, now: float, *, is_heard: bool) -> None:
    wish.is_outright = False
    wish.stage = Stage.WRITTEN if is_heard else Stage.OPEN
    if wish.owes_save:
        state.saving.owe(wish.setting, now)
    if is_heard:
        state.accept(wish)
    state.changed(wish.setting, wish.asked_at, now)


def _save(state: State, step: Step, sent_at: float) -> Sending:
    saving = state.saving

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, NecError):
            _fail(state, saving.tries, outcome, now, is_expected=True)
            state.interrupted()
        elif outcome:
            saving.saved(sent_at, is_routine=step.priority is not Priority.ACTION)
        else:
            saving.go_on_without_reply(now)

    return Sending(SAVE, take)


def _job(state: State, step: Step, sent_at: float) -> Sending:
    job = state.jobs[0]
    assert job.dialogue
    assert job.dialogue.request

    def take(outcome: Outcome, now: float) -> None:
        if job not in state.jobs:
            return
        if isinstance(outcome, Answer):
            advance_job(state, outcome, now)
        elif job.is_once:
            job.tries.fail(outcome, now)
            state.power.doubted_at = now
        else:
            _fail(state, job.tries, outcome, now, is_expected=job.is_expected)

    return Sending(job.dialogue.request, take)


_SENDERS: dict[Do, Callable[[State, Step, float], Sending]] = {
    Do.PROBE: _probe,
    Do.VERIFY: _read,
    Do.POLL: _poll,
    Do.READ: _read,
    Do.WRITE: _write,
    Do.GLIDE: _write,
    Do.SAVE: _save,
    Do.JOB: _job,
}
