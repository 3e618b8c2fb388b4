"""What ties a wish to the call that made it."""

import asyncio
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from math import inf

from ...protocol.errors import Invalid, NecError, NotReady, Refused, TimedOut
from .retries import Retries

# What is asked within this many seconds belongs together.
TOGETHER = 1.0


class CallFuture(asyncio.Future[NecError | None]):
    """How one part of a call, such as the volume, has ended on one monitor."""

    # If not, the call may end without it, once another member has taken the part.
    is_required = True
    # The call succeeds although the monitor cannot do this part.
    is_optional = False

    @property
    def error(self) -> NecError | None:
        """Why the part has failed, once the caller has stopped waiting."""
        return TimedOut() if self.cancelled() else self.result()

    def end(self, error: NecError | None = None) -> None:
        """Tell the caller, unless it has stopped waiting."""
        if not self.done():
            is_unable = isinstance(error, Refused | NotReady | Invalid)
            self.set_result(None if self.is_optional and is_unable else error)


@dataclass(eq=False)
class Call:
    """The call that a wish comes from."""

    asked_at: float = -inf
    deadline: float = inf
    # Is the same for the calls that one area, group or scene makes.
    context_id: str | None = None
    # What was called: a monitor or a wall.
    target: Hashable = None
    is_wall: bool = False
    # None while the call runs.
    has_succeeded: bool | None = None

    def again(self, deadline: float) -> Call:
        """Return the origin of a later wish, made on behalf of this successful call."""
        return replace(self, deadline=deadline, has_succeeded=True)

    def is_same_action_as(self, other: Call) -> bool:
        """Tell whether one action has reached a monitor by two ways."""
        is_one_action = (
            self.context_id is not None and self.context_id == other.context_id
        )
        is_running = other.has_succeeded is None
        return is_one_action and is_running and self.target != other.target

    def yields_to(self, other: Call) -> bool:
        """Tell whether this is a wall's call, and the same action called the member."""
        return self.is_same_action_as(other) and self.is_wall > other.is_wall


@dataclass(eq=False, kw_only=True)
class BaseWish:
    """What a wish for a value and a wish for power have in common."""

    call: Call = field(default_factory=Call)
    futures: list[CallFuture] = field(default_factory=list)
    retries: Retries = field(default_factory=Retries)
    # Broadcast once only. A member that missed the frame is then addressed by its ID.
    was_broadcast: bool = False

    @property
    def is_awaited(self) -> bool:
        """Whether a caller still waits."""
        return not all(each.done() for each in self.futures)

    def tell_callers(self, error: NecError | None = None) -> None:
        """Tell whoever waits."""
        futures, self.futures = self.futures, []
        for each in futures:
            each.end(error)

    def take_callers_of(self, old: BaseWish) -> None:
        """Have another wish's callers wait for this one too."""
        self.futures = old.futures + self.futures
        if self.futures and self.futures[0].done():
            self.futures = [each for each in self.futures if not each.done()]
