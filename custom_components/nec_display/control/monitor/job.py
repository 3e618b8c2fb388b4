"""What happens once, as opposed to a wish."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from ...protocol.messages import Ask
from .calls import CallFuture
from .retries import Retries
from .sequence import RequestSequence


@dataclass(eq=False)
class Job:
    """Requests that happen once, and that get the monitor's turn."""

    future: CallFuture
    needs_on: bool
    talk: Callable[[Ask], Coroutine[Any, Any, Any]]
    # When it was asked for, or when its last request ended.
    queued_at: float
    # Once it has sent a request, it is finished even if its call is cancelled.
    has_begun: bool = False
    # None until it has its turn.
    sequence: RequestSequence | None = None
    # About the present request.
    is_once: bool = False
    is_expected: bool = False
    retries: Retries = field(default_factory=Retries)
