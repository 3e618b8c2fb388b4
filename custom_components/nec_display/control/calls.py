"""An action on one or many monitors, from when it is asked until it can be answered."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from ..protocol.errors import Invalid, NecError, NotReady, Refused


@dataclass(eq=False)
class Waiter:
    """A call's interest in one part of it, such as the volume, on one member."""

    call: Call
    member: Hashable
    part: Hashable
    # Otherwise the call may end without it, once another member has taken the part.
    is_required: bool = True
    # The call succeeds although the monitor cannot do this part.
    is_optional: bool = False
    has_ended: bool = False
    error: NecError | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether an error would still reach the caller."""
        return not self.has_ended and not self.call.is_over

    def end(self, error: NecError | None = None) -> None:
        """Say that the monitor has taken the part, or why not."""
        if self.is_waiting:
            is_unable = isinstance(error, Refused | NotReady | Invalid)
            self.error = None if self.is_optional and is_unable else error
            self.has_ended = True
            self.call.look()


@dataclass(eq=False)
class Call:
    """It succeeds only if each of its parts was taken by some monitor."""

    on_end: Callable[[dict[Hashable, NecError]], None]
    # Is the same for the calls that one area, group or scene makes.
    occasion: str | None = None
    # What was called: a monitor or a wall.
    target: Hashable = None
    is_for_wall: bool = False
    waiters: list[Waiter] = field(default_factory=list)
    is_over: bool = False

    def is_twin_of(self, other: Call) -> bool:
        """Tell whether one action has reached a monitor by two ways."""
        return (
            self.occasion is not None
            and self.occasion == other.occasion
            and self.target != other.target
            and not other.is_over
        )

    def look(self) -> None:
        """End the call if its outcome is certain."""
        taken = {w.part for w in self.waiters if w.has_ended and not w.error}
        counting = [w for w in self.waiters if w.is_required or w.part not in taken]
        if self.is_over or not all(each.has_ended for each in counting):
            return
        errors: dict[Hashable, NecError] = {}
        for waiter in counting:
            if waiter.error:
                errors.setdefault(waiter.member, waiter.error)
        self.is_over = True
        # Wishes outlive their call, and need not keep a whole wall's waiters.
        self.waiters = []
        self.on_end(errors)
