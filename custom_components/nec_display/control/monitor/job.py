"""A job: requests that run once and in order, such as a key press."""

from dataclasses import dataclass, field

from .calls import Call, CallFuture
from .retries import Retries
from .sequence import Requester, RequestSequence


@dataclass(eq=False)
class Job:
    """Unlike a wish, a job is never replaced by a newer one. Jobs keep their order."""

    future: CallFuture
    # If True, the job fails on a monitor that is off.
    needs_on: bool
    requester: Requester
    # When it was queued, or when its last request ended. Its deadline counts from here.
    queued_at: float
    # Set if the job must not run twice for one action, as a step of the volume.
    call: Call | None = None
    # True if no person or automation waits for it, as for a check of the clock.
    is_routine: bool = False
    # Once it has sent a request, it is finished even if its call is cancelled.
    has_begun: bool = False
    # None until the job is first in the queue and may run.
    sequence: RequestSequence | None = None

    # The fields below describe the current request.
    # True if it must not be retried, as a key press would count twice.
    is_once: bool = False
    # Whether the monitor is known to support the request, so that NULL means busy.
    is_expected: bool = False
    retries: Retries = field(default_factory=Retries)
