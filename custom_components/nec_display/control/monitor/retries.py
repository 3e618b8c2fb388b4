"""How often something is sent again, and how soon."""

from dataclasses import dataclass
from math import inf

from ...protocol.errors import NecError, NoReply, Refused, Unexpected

# Outlasts the 10 s for which an input change by the remote keeps a monitor busy.
BUSY_FOR = 12.0
_ATTEMPTS = 3
_QUICK_TRIES = 5
_PAUSE = 1.0
_LONGEST_PAUSE = 120.0


@dataclass
class Retries:
    """The failures of one request so far."""

    count: int = 0
    first_at: float = inf
    last_at: float = -inf
    error: NecError | None = None

    def fail(self, error: NecError, now: float, *, is_excused: bool = False) -> None:
        """Note a failure. An excused failure only brings a pause."""
        self.last_at = now
        if not is_excused:
            self.count += 1
            self.first_at, self.error = min(self.first_at, now), error

    def reset(self) -> None:
        """Begin to count anew."""
        self.count, self.first_at, self.last_at, self.error = 0, inf, -inf, None

    def due_at(self, *, is_awaited: bool) -> float:
        """Return when to try again: ever later, if nobody waits."""
        if is_awaited:
            # A timeout has been pause enough.
            return self.last_at + (0 if isinstance(self.error, NoReply) else _PAUSE)
        doublings = min(max(self.count - _QUICK_TRIES, 0), 10)
        return self.last_at + min(_PAUSE * 2.0**doublings, _LONGEST_PAUSE)

    def are_exhausted(self, *, is_expected: bool) -> bool:
        """Tell whether to give up. What is expected to work gets time to recover."""
        may_recover = is_expected and self.last_at < self.first_at + BUSY_FOR
        is_final = isinstance(self.error, Refused | Unexpected)
        return is_final or (self.count >= _ATTEMPTS and not may_recover)
