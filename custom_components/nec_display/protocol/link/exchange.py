"""One request's life on the line, and how long it keeps others waiting."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..errors import NecError
from ..frame import ALL, Frame
from ..messages import Request
from ..slots import Priority

# NEC's own SDK waits this long for a reply.
REPLY_TIMEOUT = 7.0
# After this much silence a request lets others pass, and still listens.
YIELD_AFTER = 1.0

_POLLS = (Priority.LEARN, Priority.STATE, Priority.BACKGROUND)


@dataclass(frozen=True, slots=True)
class Answer[T]:
    """What a monitor said, and the request and reply as text."""

    value: T
    transcript: tuple[str, str]


def answer_to[T](request: Request[T], reply: Frame) -> Answer[T]:
    """Return what a reply says, or raise if it declines."""
    return Answer(request.decode(reply), (request.kind + request.body, reply.text))


@dataclass(eq=False, slots=True)
class Exchange:
    """A request that has its slot, and the replies that it gets."""

    address: int
    request: Request[Any]
    priority: Priority
    timeout: float
    on_end: Callable[[NecError | None], None]
    replies: list[Frame]
    # Takes a reply that comes after a short timeout, but in the time that NEC allows.
    on_late: Callable[[Frame], None] | None = None
    # A frame from the monitor that is damaged, or that fits no request.
    odd_reply: Frame | None = None
    sent_at: float = field(init=False)
    deadline: float = field(init=False)

    def lets_pass_at(self, address: int, priority: Priority, patience: float) -> float:
        """Return when another request may be sent, if this one stays unanswered."""
        if self.address == ALL:
            return self.deadline
        if priority is Priority.ACTION and self.priority is not Priority.ACTION:
            return self.sent_at + YIELD_AFTER
        # A monitor that has just been switched off may ignore all but a power read.
        asks_why = priority is Priority.POWER and self.priority in _POLLS
        if address == self.address and not asks_why:
            return self.deadline
        return self.sent_at + patience
