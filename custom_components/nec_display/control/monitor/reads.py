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
from .sequence import Outcome, RequestSequence
from .state import State
from .steps import Purpose, SentRequest, Step
from .wishes import may_change
from .writes import power_wish, write

# Only a monitor that is on answers it, which is how we tell if it declines power reads.
_WITNESS = get_parameter(BACKLIGHT.opcode)
_TIMEOUTS_OF_A_MAINS_CUT = 2


def send(state: State, step: Step, now: float) -> SentRequest:
    """Take a step as sent."""
    sending = _SENDERS[step.purpose](state, step, now)

    def take(outcome: Outcome | None, now: float) -> None:
        if outcome is not None:
            state.timeouts = state.timeouts + 1 if isinstance(outcome, NoReply) else 0
        if state.timeouts >= _TIMEOUTS_OF_A_MAINS_CUT:
            value_events.suspect_mains_cut(state)
        sending.take(outcome, now)

    return SentRequest(sending.request, take, sending.patience)


def _probe(state: State, step: Step, sent_at: float) -> SentRequest:
    power = state.power
    is_witness = power.keeps_declining

    def take(outcome: Outcome, now: float) -> None:
        if power.command_sent_at > sent_at:
            return
        if is_witness:
            _take_witness(state, outcome, now)
        else:
            said = outcome.value if isinstance(outcome, Answer) else outcome
            power_events.heard(state, said, now)
            power.has_reported |= isinstance(said, PowerMode)
            is_declined = isinstance(outcome, NotReady | Refused)
            power.declined_since = (
                min(power.declined_since, sent_at) if is_declined else inf
            )
        power.last_read_at = max(power.last_read_at, sent_at)

    is_brief = power.phase in (*phases.SETTLING, *phases.NOT_ANSWERING) or (
        step.priority is Priority.ACTION and power.phase is not phases.UNKNOWN
    )
    return SentRequest(
        _WITNESS if is_witness else READ_POWER, take, 1 if is_brief else inf
    )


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
    if power.has_reported or power.last_read_error:
        power.declined_since = inf
    if is_refused:
        power.forget(now)


def _report(
    state: State,
    reading: Reading[Any],
    sequence: RequestSequence,
    sent_at: float,
    now: float,
) -> None:
    """Take in a reading, unless a write has overtaken its reply."""
    written = (setting for setting, at in state.written_at.items() if at > sent_at)
    if not any(s is reading or (s.is_mode and may_change(s, reading)) for s in written):
        value_events.reported(state, reading, sequence.value, sequence.transcript, now)


def _read(state: State, step: Step, sent_at: float) -> SentRequest:
    """Read for a wish or for a deferred write."""
    setting = step.wish.setting if step.wish else step.reading
    assert isinstance(setting, Setting)
    retries = (step.wish or state.deferred[setting]).retries
    first = state.facts.sequence_for(setting).request
    assert first

    def take(outcome: Outcome, now: float) -> None:
        sequence = state.facts.sequence_for(setting)
        sequence.take(outcome)
        if sequence.error:
            state.failed(
                retries, sequence.error, now, is_expected=state.facts.expects(setting)
            )
        else:
            _report(state, setting, sequence, sent_at, now)

    return SentRequest(first, take, inf if setting.settles else state.patience)


def _verify(state: State, step: Step, sent_at: float) -> SentRequest:
    sequence = state.facts.sequence_for(SERIAL)
    is_asleep = state.power.phase not in phases.AWAKE
    assert sequence.request

    def take(outcome: Outcome, now: float) -> None:
        if not sequence.request:
            return
        sequence.take(outcome)
        if not (error := sequence.error):
            _report(state, SERIAL, sequence, sent_at, now)
        elif retries := state.identity.retries:
            state.failed(retries, error, now, is_expected=not is_asleep)
            is_clear = not (
                is_asleep or state.power.last_read_error or type(error) is LinkDown
            )
            # A replacement may have no serial number to tell.
            if is_clear and retries.are_exhausted(is_expected=True):
                state.identity.trust()

    return SentRequest(sequence.request, take, 1 if is_asleep else inf)


def _poll(state: State, step: Step, sent_at: float) -> SentRequest:
    polling, reading = state.polling, step.reading
    assert reading
    sequence = polling.begin(step, sent_at)

    def end(now: float) -> None:
        del polling.in_progress[reading]
        state.log_once(sequence.error)
        if sequence.error:
            is_excused = state.power.is_warming(now)
            polling.failed(reading, sequence.error, now, is_excused=is_excused)
        else:
            _report(state, reading, sequence, sent_at, now)

    def take(outcome: Outcome, now: float) -> None:
        if not polling.is_over(reading, sequence, outcome):
            sequence.take(outcome)
            if not sequence.request:
                end(now)

    if not sequence.request:
        # The reading has raised at once, and its slot has to be used.
        end(sent_at)
        return _probe(state, step, sent_at)
    # Some models answer what they do not know with silence.
    is_likely = state.facts.supports(reading) or reading in polling.slow
    return SentRequest(sequence.request, take, inf if is_likely else 1)


def _save(state: State, step: Step, sent_at: float) -> SentRequest:
    is_routine = step.priority is not Priority.ACTION
    values = value_events.save_sent(state, sent_at, is_routine=is_routine)

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, NecError):
            state.saving.failed(now)
            state.power.read_needed_at = now
        elif outcome:
            value_events.saved(state, values, sent_at)
        else:
            state.saving.go_on_without_reply(now)

    return SentRequest(SAVE, take)


def _job(state: State, step: Step, sent_at: float) -> SentRequest:
    job = state.jobs[0]
    sequence, job.has_begun = job.sequence, True
    assert sequence
    request = sequence.request
    assert request
    answered = len(sequence.transcript)

    def take(outcome: Outcome, now: float) -> None:
        is_current = (
            sequence.request is request and len(sequence.transcript) == answered
        )
        if job not in state.jobs or not is_current:
            return
        if isinstance(outcome, Answer):
            advance_job(state, outcome, now)
        elif job.is_once:
            job.retries.fail(outcome, now)
            state.power.read_needed_at = now
        else:
            state.failed(job.retries, outcome, now, is_expected=job.is_expected)

    is_repeatable = not job.is_once and request is not SAVE
    return SentRequest(request, take, state.patience if is_repeatable else inf)


_SENDERS: dict[Purpose, Callable[[State, Step, float], SentRequest]] = {
    Purpose.READ_POWER: _probe,
    Purpose.READ_SERIAL: _verify,
    Purpose.POLL: _poll,
    Purpose.READ_FOR_WISH: _read,
    Purpose.READ_FOR_DEFERRED: _read,
    Purpose.SET_POWER: power_wish,
    Purpose.WRITE: write,
    Purpose.FADE: write,
    Purpose.SAVE: _save,
    Purpose.JOB: _job,
}
