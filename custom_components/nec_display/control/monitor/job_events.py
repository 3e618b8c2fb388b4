"""Moves a monitor's jobs on: begins them, sends their requests, and ends them."""

from ...protocol.errors import NecError
from ...protocol.link import Answer
from ...protocol.messages import SAVE
from .calls import TOGETHER
from .giving_up import deadline_error, obstacle
from .job import Job
from .retries import Retries
from .sequence import Outcome, RequestSequence
from .state import State
from .steps import SentRequest, Step, Timeout


def review_jobs(state: State, now: float) -> None:
    """Drop the jobs that are late or cancelled, and move the first one on."""
    for job in list(state.jobs):
        deadline = job.queued_at + state.time_allowed
        error = deadline_error(state, job.retries, deadline, now)
        if error or (job.future.cancelled() and not job.has_begun):
            state.jobs.remove(job)
            job.future.end(error)
    while state.jobs and _review_first_job(state, state.jobs[0], now):
        pass


def _review_first_job(state: State, job: Job, now: float) -> bool:
    """Begin or fail the first job if that is due. Return whether anything happened."""
    error = _obstacle_to(state, job, now)
    if error and not job.sequence:
        state.jobs.popleft().future.end(error)
    elif error or (not job.sequence and state.job_may_run):
        # A running job gets the error as an exception, which it may catch.
        _advance(state, error, now)
    else:
        return False
    return True


def _obstacle_to(state: State, job: Job, now: float) -> NecError | None:
    retries = job.retries
    if not (job.needs_on or retries.error or state.identity.foreign_serial):
        return None
    if not (job.is_once and retries.error):
        is_new = now < job.queued_at + TOGETHER
        return obstacle(
            state, retries, is_expected=job.is_expected, waits_while_off=is_new
        )
    # The request is never sent again, but a power read may show why it has failed.
    if state.power.needs_read:
        return None
    return (
        obstacle(state, retries, is_expected=False, waits_while_off=False)
        or retries.error
    )


def _advance(state: State, outcome: Outcome | None, now: float) -> None:
    """Begin the first job, or give it the outcome of its request."""
    job = state.jobs[0]
    if job.sequence and outcome:
        job.queued_at, job.retries = now, Retries()
        job.sequence.take(outcome)
    job.sequence = job.sequence or RequestSequence(job.requester)
    if not job.sequence.request:
        state.log_once(job.sequence.error)
        state.jobs.popleft().future.end(job.sequence.error)


def send_job_request(state: State, step: Step, sent_at: float) -> SentRequest:
    """Send the current request of the first job."""
    job = state.jobs[0]
    sequence, job.has_begun = job.sequence, True
    assert sequence
    request = sequence.request
    assert request
    answered = len(sequence.transcript)

    def on_outcome(outcome: Outcome, now: float) -> None:
        # A late reply may come after a retry has moved the job on.
        is_current = (
            sequence.request is request and len(sequence.transcript) == answered
        )
        if job not in state.jobs or not is_current:
            return
        if isinstance(outcome, Answer):
            _advance(state, outcome, now)
        elif job.is_once:
            job.retries.fail(outcome, now)
            state.power.read_needed_at = now
        else:
            state.request_failed(job.retries, outcome, now, is_expected=job.is_expected)

    is_repeatable = not job.is_once and request is not SAVE
    timeout = Timeout.BACKING_OFF if is_repeatable else Timeout.FULL
    return SentRequest(request, on_outcome, timeout)
