"""A line with a queue, for programs that await one request after another."""

import asyncio
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from typing import Any, override

from ..errors import NecError, Stopped
from ..frame import ALL, Frame, address_of
from ..messages import Request
from ..slots import Priority, SlotQueue
from .exchange import REPLY_TIMEOUT, Answer, Exchange, answer_to
from .line import SLOT, Line

# A request is built only when its slot comes, so that it can carry the newest
# value. The builder may raise, and then the slot goes to the next in line.
type Build[T] = Callable[[], Request[T]]


@dataclass(eq=False, slots=True)
class _Waiter:
    address: int
    build: Build[Any]
    priority: Priority
    timeout: float
    request: Request[Any] = field(init=False)
    replies: list[Frame] = field(default_factory=list)
    ended: asyncio.Future[None] = field(default_factory=asyncio.Future)

    def end(self, error: NecError | None) -> None:
        if self.ended.done():
            return
        if error:
            self.ended.set_exception(error)
        else:
            self.ended.set_result(None)


class Link(Line):
    """Requests may be made at once after `start`, and wait for their slot."""

    def __init__(
        self,
        url: str,
        *,
        reply_paced: Callable[[], bool] = lambda: False,
        on_change: Callable[[], None] = lambda: None,
        on_stray: Callable[[Frame], None] = lambda _: None,
        on_bytes: Callable[[bytes], None] = lambda _: None,
    ) -> None:
        """Prepare a link; `on_change` hears of its opening, failure and first reply."""
        super().__init__(
            url,
            self._take,
            reply_paced=reply_paced,
            on_change=on_change,
            on_stray=on_stray,
            on_bytes=on_bytes,
        )
        self._queue = SlotQueue[_Waiter]()

    @property
    def waiting(self) -> int:
        """How many requests wait for a slot."""
        return len(self._queue)

    async def ask[T](
        self,
        monitor_id: int,
        build: Build[T],
        priority: Priority,
        timeout: float = REPLY_TIMEOUT,
    ) -> Answer[T]:
        """Send a request once, in its turn, and return the answer."""
        waiter = _Waiter(address_of(monitor_id), build, priority, timeout)
        (reply,) = await self._carry_out(waiter)
        return answer_to(waiter.request, reply)

    async def broadcast(
        self, build: Build[object], priority: Priority, timeout: float = SLOT
    ) -> list[Frame]:
        """Send a request to ALL, and return the replies: none, one or many."""
        return await self._carry_out(_Waiter(ALL, build, priority, timeout))

    @override
    def pump(self) -> None:
        if self._closed or self.error:
            for waiter in self._queue.take_all():
                waiter.end(copy(self.error) if self.error else Stopped())
        super().pump()

    async def _carry_out(self, waiter: _Waiter) -> list[Frame]:
        self._queue.add(waiter, waiter.priority)
        self.pump()
        await waiter.ended
        return waiter.replies

    def _take(self) -> Exchange | None:
        while waiter := self._queue.take(lambda w: self.may_go(w.address, w.priority)):
            if waiter.ended.done():
                continue
            try:
                waiter.request = waiter.build()
            except NecError as error:
                waiter.end(error)
                continue
            self._queue.spent(waiter.priority)
            return Exchange(
                waiter.address,
                waiter.request,
                waiter.priority,
                waiter.timeout,
                waiter.end,
                waiter.replies,
            )
        return None
