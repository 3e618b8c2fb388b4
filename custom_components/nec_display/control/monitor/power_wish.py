"""A wish for power, and its stages as one table.

A power command is sent again only while it is unacknowledged, and only after a read
of the power state. What the monitor does after the acknowledgement is up to it and to
whoever has the remote: `phase.py` follows that, and nothing is sent because of it.
"""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import ClassVar, Final

from ...protocol.messages import PowerMode
from .calls import BaseWish

# Stands for power wherever settings are listed.
POWER: Final = "power"


class Stage(Enum):
    """How far a wish for power has come."""

    UNSENT = auto()  # No command has reached the monitor.
    UNANSWERED = auto()  # A command may have reached it, and a read decides.
    SILENT = auto()  # One read has timed out since an off. A second means eco standby.
    RETRY = auto()
    UNDELIVERED = auto()  # It never went out, and waits for the monitor to be back.
    ENDED = auto()


class Event(Enum):
    """What can happen to a wish for power."""

    MATCHES = auto()  # The monitor has acknowledged the command, or is in that state.
    DIFFERS = auto()
    TIMEOUT = auto()  # A read of the power state got no reply.
    SENT = auto()
    DECLINED = auto()  # The command has certainly not been carried out.
    FAILED = auto()
    RESUMED = auto()  # Its call has succeeded, and the monitor answers again.


_TABLE: dict[Stage, dict[Event, Stage]] = {
    Stage.UNSENT: {
        Event.MATCHES: Stage.ENDED,
        Event.SENT: Stage.UNANSWERED,
        Event.FAILED: Stage.UNDELIVERED,
    },
    Stage.UNANSWERED: {
        Event.MATCHES: Stage.ENDED,
        Event.DIFFERS: Stage.RETRY,
        Event.TIMEOUT: Stage.SILENT,
        Event.DECLINED: Stage.UNSENT,
        Event.FAILED: Stage.ENDED,
    },
    Stage.SILENT: {
        Event.MATCHES: Stage.ENDED,
        Event.DIFFERS: Stage.RETRY,
        Event.TIMEOUT: Stage.ENDED,
        Event.FAILED: Stage.ENDED,
    },
    Stage.RETRY: {
        Event.MATCHES: Stage.ENDED,
        Event.SENT: Stage.UNANSWERED,
        Event.FAILED: Stage.ENDED,
    },
    Stage.UNDELIVERED: {
        Event.MATCHES: Stage.ENDED,
        Event.FAILED: Stage.ENDED,
        Event.RESUMED: Stage.UNSENT,
    },
    Stage.ENDED: {},
}


@dataclass(eq=False)
class PowerWish(BaseWish):
    """A wish for on or off."""

    setting: ClassVar[str] = POWER

    mode: PowerMode
    stage: Stage = Stage.UNSENT
    # From when silence shows that the monitor is off already.
    trusts_silence_at: float = inf

    @property
    def is_pending(self) -> bool:
        """Whether it is being carried out."""
        return self.stage not in (Stage.UNDELIVERED, Stage.ENDED)

    @property
    def is_undelivered(self) -> bool:
        """Whether it waits for the monitor to be back."""
        return self.stage is Stage.UNDELIVERED

    @property
    def is_to_be_sent(self) -> bool:
        """Whether the next thing to happen is a command."""
        return self.stage in (Stage.UNSENT, Stage.RETRY)

    def move(self, event: Event) -> None:
        """Move along the table. Callers who have had no error by its end succeed."""
        self.stage = _TABLE[self.stage].get(event, self.stage)
        if self.stage is Stage.ENDED:
            self.tell_callers()
