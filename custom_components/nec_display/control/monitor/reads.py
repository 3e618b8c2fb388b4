"""Turns a step into a request, and what comes of that request into events."""

from collections.abc import Callable
from math import inf
from typing import Any

from ...protocol.errors import LinkDown, NecError, NoReply, NotReady, Refused
from ...protocol.identity import SERIAL
from ...protocol.link import Answer, Priority
from ...protocol.messages import READ_POWER, SAVE, PowerMode, get_parameter
from ...protocol.parameters import BACKLIGHT
from ...protocol.readings import Reading, Setting
from . import phase as phases, power_events, value_events
from .review import advance_job
from .sequence import Dialogue, Outcome
from .state import State
from .steps import Do, Sending, Step
from .wishes import may_wipe
from .writes import switch, write

# Only a monitor that is on answers it, which is how we tell if it declines power reads.
_WITNESS = get_parameter(BACKLIGHT.opcode)
_TIMEOUTS_OF_A_MAINS_CUT = 2


def send(state: State, step: Step, now: float) -> Sending:
    """Take a step as sent."""
    sending = _SENDERS[step.do](state, step, now)

    def take(outcome: Outcome | None, now: float) -> None:
        if outcome is not None:
            state.timeouts = state.timeouts + 1 if isinstance(outcome, NoReply) else 0
        if state.timeouts >= _TIMEOUTS_OF_A_MAINS_CUT:
            value_events.suspect_mains_cut(state)
        sending.take(outcome, now)

    return Sending(sending.request, take, sending.patience)


def _probe(state: State, step: Step, sent_at: float) -> Sending:
    power = state.power
    is_witness = power.is_declining

    def take(outcome: Outcome, now: float) -> None:
        if power.command_sent_at > sent_at:
            return
        if is_witness:
            _take_witness(state, outcome, now)
        else:
            said = outcome.value if isinstance(outcome, Answer) else outcome
            power_events.heard(state, said, now)
            power.has_told |= isinstance(said, PowerMode)
            is_declined = isinstance(outcome, NotReady | Refused)
            power.declined_since = (
                min(power.declined_since, sent_at) if is_declined else inf
            )
        power.asked_at = max(power.asked_at, sent_at)

    is_brief = power.phase in (*phases.SETTLING, *phases.GONE) or (
        step.priority is Priority.ACTION and power.phase is not phases.UNKNOWN
    )
    return Sending(_WITNESS if is_witness else READ_POWER, take, 1 if is_brief else inf)


def _take_witness(state: State, outcome: Outcome, now: float) -> None:
    """Judge the power state of a monitor that declines to tell it."""
    power = state.power
    is_refused = isinstance(outcome, Refused)
    is_busy = power.phase in (phases.STARTING, phases.SWITCHING)
    is_mute = isinstance(outcome, NotReady) and not is_busy
    if is_mute or (is_refused and power.mode is PowerMode.OFF):
        power_events.heard(state, PowerMode.OFF, now)
        return
    power_events.heard(
        state, PowerMode.ON if isinstance(outcome, Answer) else outcome, now
    )
    if power.has_told or power.error:
        power.declined_since = inf
    if is_refused:
        power.forget(now)


def _report(
    state: State, reading: Reading[Any], dialogue: Dialogue, sent_at: float, now: float
) -> None:
    """Take in a reading, unless a write has overtaken its reply."""
    written = (setting for setting, at in state.written_at.items() if at > sent_at)
    if not any(s is reading or (s.is_mode and may_wipe(s, reading)) for s in written):
        value_events.reported(state, reading, dialogue.value, dialogue.transcript, now)


def _read(state: State, step: Step, sent_at: float) -> Sending:
    """Read for a wish or for a deferred write."""
    setting = step.wish.setting if step.wish else step.reading
    assert isinstance(setting, Setting)
    tries = (step.wish or state.deferred[setting]).tries
    first = state.facts.ask_for(setting).request
    assert first

    def take(outcome: Outcome, now: float) -> None:
        dialogue = state.facts.ask_for(setting)
        dialogue.take(outcome)
        if dialogue.error:
            state.failed(
                tries, dialogue.error, now, is_expected=state.facts.expects(setting)
            )
        else:
            _report(state, setting, dialogue, sent_at, now)

    return Sending(first, take, inf if setting.settles else state.patience)


def _verify(state: State, step: Step, sent_at: float) -> Sending:
    dialogue = state.facts.ask_for(SERIAL)
    is_asleep = state.power.phase not in phases.AWAKE
    assert dialogue.request

    def take(outcome: Outcome, now: float) -> None:
        if not dialogue.request:
            return
        dialogue.take(outcome)
        if not (error := dialogue.error):
            _report(state, SERIAL, dialogue, sent_at, now)
        elif tries := state.identity.tries:
            state.failed(tries, error, now, is_expected=not is_asleep)
            is_clear = not (is_asleep or state.power.error or type(error) is LinkDown)
            # A replacement may have no serial number to tell.
            if is_clear and tries.are_spent(is_expected=True):
                state.identity.trust()

    return Sending(dialogue.request, take, 1 if is_asleep else inf)


def _poll(state: State, step: Step, sent_at: float) -> Sending:
    polling, reading = state.polling, step.reading
    assert reading
    dialogue = polling.begin(step, sent_at)

    def end(now: float) -> None:
        del polling.open[reading]
        state.log_once(dialogue.error)
        if dialogue.error:
            is_excused = state.power.is_warming(now)
            polling.failed(reading, dialogue.error, now, is_excused=is_excused)
        else:
            _report(state, reading, dialogue, sent_at, now)

    def take(outcome: Outcome, now: float) -> None:
        if not polling.is_over(reading, dialogue, outcome):
            dialogue.take(outcome)
            if not dialogue.request:
                end(now)

    if not dialogue.request:
        # The reading has raised at once, and its slot has to be used.
        end(sent_at)
        return _probe(state, step, sent_at)
    # Some models answer what they do not know with silence.
    is_likely = state.facts.supports(reading) or reading in polling.slow
    return Sending(dialogue.request, take, inf if is_likely else 1)


def _save(state: State, step: Step, sent_at: float) -> Sending:
    is_routine = step.priority is not Priority.ACTION
    values = value_events.save_sent(state, sent_at, is_routine=is_routine)

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, NecError):
            state.saving.failed(now)
            state.power.doubted_at = now
        elif outcome:
            value_events.saved(state, values, sent_at)
        else:
            state.saving.go_on_without_reply(now)

    return Sending(SAVE, take)


def _job(state: State, step: Step, sent_at: float) -> Sending:
    job = state.jobs[0]
    dialogue, job.has_begun = job.dialogue, True
    assert dialogue
    request = dialogue.request
    assert request
    answered = len(dialogue.transcript)

    def take(outcome: Outcome, now: float) -> None:
        is_current = (
            dialogue.request is request and len(dialogue.transcript) == answered
        )
        if job not in state.jobs or not is_current:
            return
        if isinstance(outcome, Answer):
            advance_job(state, outcome, now)
        elif job.is_once:
            job.tries.fail(outcome, now)
            state.power.doubted_at = now
        else:
            state.failed(job.tries, outcome, now, is_expected=job.is_expected)

    is_repeatable = not job.is_once and request is not SAVE
    return Sending(request, take, state.patience if is_repeatable else inf)


_SENDERS: dict[Do, Callable[[State, Step, float], Sending]] = {
    Do.PROBE: _probe,
    Do.VERIFY: _verify,
    Do.POLL: _poll,
    Do.READ: _read,
    Do.CHECK: _read,
    Do.SWITCH: switch,
    Do.WRITE: write,
    Do.GLIDE: write,
    Do.SAVE: _save,
    Do.JOB: _job,
}
