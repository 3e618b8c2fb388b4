"""One request's life on the link, and how long it keeps others waiting."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..errors import NecError
from ..frame import ALL, Frame
from ..messages import Request
from ..slots import Priority

# A request is built only when its slot comes, so that it can carry the newest
# value. The builder may raise, and then the slot goes to the next in line.
type Build[T] = Callable[[], Request[T]]

# NEC's own SDK waits this long for a reply.
REPLY_TIMEOUT = 7.0
# After this much silence a request lets others pass, and still listens.
YIELD_AFTER = 1.0


@dataclass(eq=False, slots=True)
class Exchange:
    """A request that waits for its slot or, once sent, for its reply."""

    address: int
    build: Build[Any]
    priority: Priority
    timeout: float
    request: Request[Any] = field(init=False)
    sent_at: float = field(init=False)
    deadline: float = field(init=False)
    replies: list[Frame] = field(default_factory=list)
    ended: asyncio.Future[None] = field(default_factory=asyncio.Future)

    def end(self, error: NecError | None = None) -> None:
        """Wake the caller, unless it has stopped waiting."""
        if self.ended.done():
            return
        if error:
            self.ended.set_exception(error)
        else:
            self.ended.set_result(None)

    def lets_pass_at(self, waiter: Exchange, patience: float) -> float:
        """Return when another request may be sent, if this one stays unanswered."""
        if self.address == ALL:
            return self.deadline
        if waiter.priority is Priority.ACTION and self.priority is not Priority.ACTION:
            return self.sent_at + YIELD_AFTER
        # A monitor that has just been switched off may ignore all but a power read.
        asks_why = waiter.priority is Priority.POWER and self.priority > Priority.POWER
        if waiter.address == self.address and not asks_why:
            return self.deadline
        return self.sent_at + patience
