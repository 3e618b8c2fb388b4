"""How often something is sent again, and how soon."""

from dataclasses import dataclass
from math import inf

from ..protocol.errors import NecError, NotReady, Refused

# Outlasts the 10 s for which an input change by the remote keeps a monitor busy.
BUSY_FOR = 12.0
_ATTEMPTS = 3
_QUICK_TRIES = 5
_PAUSE = 1.0
_LONGEST_PAUSE = 120.0


@dataclass
class Tries:
    """The failures of one request so far."""

    count: int = 0
    first_at: float = inf
    last_at: float = -inf
    error: NecError | None = None

    def fail(self, error: NecError, now: float, *, is_excused: bool = False) -> None:
        """Note a failure. One that is excused only brings a pause."""
        self.last_at = now
        if not is_excused:
            self.count += 1
            self.first_at, self.error = min(self.first_at, now), error

    def due_at(self, *, is_awaited: bool) -> float:
        """Return when to try again: ever later, if nobody waits."""
        doublings = 0 if is_awaited else min(max(self.count - _QUICK_TRIES, 0), 10)
        pause = _PAUSE * 2.0**doublings
        return self.last_at + min(pause, _LONGEST_PAUSE)

    def are_spent(self, *, is_expected: bool) -> bool:
        """Tell whether to give up. If it is expected to work, NULL means busy."""
        is_busy = is_expected and isinstance(self.error, NotReady)
        return isinstance(self.error, Refused) or (
            self.count >= _ATTEMPTS
            and not (is_busy and self.last_at < self.first_at + BUSY_FOR)
        )
