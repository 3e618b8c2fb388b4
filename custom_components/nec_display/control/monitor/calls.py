"""A call of an action, the futures on which it waits, and the base of every wish."""

import asyncio
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from math import inf

from ...protocol.errors import Invalid, NecError, NotReady, Refused, TimedOut
from .retries import Retries

# Calls within this many seconds of each other count as one request by the user. A
# scene, for example, calls a monitor's entities one after another, in any order.
TOGETHER = 1.0


class CallFuture(asyncio.Future[NecError | None]):
    """The result of one part of a call on one monitor: an error, or None."""

    # False if the call may end without this monitor, once another has taken the part.
    is_required = True
    # True if the call succeeds even when the monitor cannot do this part.
    is_optional = False

    @property
    def error(self) -> NecError | None:
        """Why the part has failed. Valid once the call has stopped waiting."""
        return TimedOut() if self.cancelled() else self.result()

    def end(self, error: NecError | None = None) -> None:
        """Give the caller the result, unless it has stopped waiting."""
        if not self.done():
            is_unable = isinstance(error, Refused | NotReady | Invalid)
            self.set_result(None if self.is_optional and is_unable else error)


class CallStatus(Enum):
    """Whether a call has ended, and how. A cancelled call counts as failed."""

    RUNNING = auto()
    SUCCEEDED = auto()
    FAILED = auto()


@dataclass(eq=False)
class Call:
    """One call of an action on one screen. Every wish comes from a call."""

    asked_at: float = -inf
    deadline: float = inf
    # Home Assistant's context ID. All calls of one area, group or scene share it.
    context_id: str | None = None
    # Identifies the monitor or wall that was called.
    target: Hashable = None
    is_wall: bool = False
    status: CallStatus = CallStatus.RUNNING

    @property
    def has_succeeded(self) -> bool:
        """Whether the call has returned without an error."""
        return self.status is CallStatus.SUCCEEDED

    def with_new_deadline(self, deadline: float) -> Call:
        """Return a copy for a wish that is made after this call has succeeded."""
        return replace(self, deadline=deadline, status=CallStatus.SUCCEEDED)

    def is_same_action_as(self, other: Call) -> bool:
        """Tell whether one action has made both calls, to different screens.

        That happens when an area or a scene has both a wall and one of its members.
        """
        is_one_action = (
            self.context_id is not None and self.context_id == other.context_id
        )
        is_running = other.status is CallStatus.RUNNING
        return is_one_action and is_running and self.target != other.target

    def yields_to(self, other: Call) -> bool:
        """Tell whether this is a wall's call, and the same action called the member."""
        return self.is_same_action_as(other) and self.is_wall and not other.is_wall


@dataclass(eq=False, kw_only=True)
class BaseWish:
    """The fields that a wish for a value and a wish for power have in common."""

    call: Call = field(default_factory=Call)
    futures: list[CallFuture] = field(default_factory=list)
    retries: Retries = field(default_factory=Retries)
    # Broadcast once only. A member that missed the frame is then addressed by its ID.
    was_broadcast: bool = False

    @property
    def is_awaited(self) -> bool:
        """Whether a caller still waits for this wish."""
        return not all(each.done() for each in self.futures)

    def tell_callers(self, error: NecError | None = None) -> None:
        """End the wait of every caller, with success or with an error."""
        futures, self.futures = self.futures, []
        for each in futures:
            each.end(error)

    def take_callers_of(self, other: BaseWish) -> None:
        """Make the callers of another wish wait for this one too."""
        self.futures = other.futures + self.futures
        # Prune only if the oldest has ended. A burst of calls would otherwise go
        # through the whole list once for each call.
        if self.futures and self.futures[0].done():
            self.futures = [each for each in self.futures if not each.done()]
