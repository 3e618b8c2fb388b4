"""One shared line: a request at a time, paced, with replies matched to requests."""

import asyncio
from collections import deque
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from math import inf

from ..errors import LinkDown, NecError, NoReply, Stopped
from ..frame import ALL, CONTROLLER, Frame, FrameDecoder, address_of
from ..messages import is_null
from ..slots import Priority, SlotQueue
from ..tasks import now
from .connection import BAUD_RATE, Connection
from .exchange import REPLY_TIMEOUT, YIELD_AFTER, Build, Exchange
from .traffic import Traffic

# The manuals ask for more than 600 ms; the rest absorbs an adapter's jitter.
SLOT = 0.625

_BYTE_TIME = 10 / BAUD_RATE
# Lets whoever got a reply queue its next request before the slot is given away.
_TURNAROUND = 0.01
# Replies to ALL are over once the line has been quiet for a while, or at the limit.
_BROADCAST_QUIET = 0.3
_BROADCAST_LIMIT = 4.0
# Only silence reveals a half-open connection.
_REOPEN_AFTER = 2 * REPLY_TIMEOUT


@dataclass(frozen=True, slots=True)
class Answer[T]:
    """What a monitor said, and the request and reply as text."""

    value: T
    transcript: tuple[str, str]


class Link:
    """The only owner of a port. Everything that is sent goes through its queue."""

    def __init__(
        self,
        url: str,
        *,
        reply_paced: Callable[[], bool] = lambda: False,
        on_change: Callable[[], None] = lambda: None,
        on_stray: Callable[[Frame], None] = lambda _: None,
    ) -> None:
        """Prepare a link; `on_change` hears of its opening, failure and first reply."""
        self.reply_paced = reply_paced
        self._on_change = on_change
        self._on_stray = on_stray
        self._connection = Connection(url, self._receive, self._connection_changed)
        self._decoder = FrameDecoder()
        self._queue = SlotQueue[Exchange]()
        self._unanswered: list[Exchange] = []
        self._reply_times = deque([0.0], maxlen=8)
        self._timer: asyncio.TimerHandle | None = None
        self._sent_until = -inf
        self._turned_at = -inf
        # When each address last left a request unanswered.
        self._given_up_at: dict[int, float] = {}
        self._trusts_reply = True
        self._silent_since = inf
        self._closed = False
        self.heard_at = -inf
        self.traffic = Traffic()

    @property
    def error(self) -> LinkDown | None:
        """Why the link is down, if it is."""
        return self._connection.error

    @property
    def is_open(self) -> bool:
        """Whether the port or connection is open."""
        return self._connection.is_open

    @property
    def has_answered(self) -> bool:
        """Whether any monitor has ever replied."""
        return self.heard_at != -inf

    @property
    def waiting(self) -> int:
        """How many requests wait for a slot."""
        return len(self._queue)

    @property
    def patience(self) -> float:
        """How long a reply may take here before silence is likelier."""
        return max(YIELD_AFTER, 2 * max(self._reply_times))

    @property
    def _free_at(self) -> float:
        # Asked anew each time, as the last reply may have shown a slower monitor.
        gap = 0 if self._trusts_reply and self.reply_paced() else SLOT
        return max(self._sent_until + gap, self._turned_at + _TURNAROUND)

    def start(self) -> None:
        """Begin to connect. Requests may be made at once."""
        self._connection.start()

    async def close(self) -> None:
        """Release the port, late enough for its next owner to send at once."""
        self._closed = True
        self._pump()
        try:
            await asyncio.sleep(self._sent_until + SLOT - now())
        finally:
            await self._connection.close()

    async def ask[T](
        self,
        monitor_id: int,
        build: Build[T],
        priority: Priority,
        timeout: float = REPLY_TIMEOUT,
    ) -> Answer[T]:
        """Send a request once, in its turn, and return the answer."""
        exchange = Exchange(address_of(monitor_id), build, priority, timeout)
        await self._carry_out(exchange)
        request, (reply,) = exchange.request, exchange.replies
        return Answer(request.decode(reply), (request.kind + request.body, reply.text))

    async def broadcast(
        self, build: Build[object], priority: Priority, timeout: float = SLOT
    ) -> list[Frame]:
        """Send a request to ALL, and return the replies: none, one or many."""
        exchange = Exchange(ALL, build, priority, timeout)
        await self._carry_out(exchange)
        return exchange.replies

    async def _carry_out(self, exchange: Exchange) -> None:
        self._queue.add(exchange, exchange.priority)
        self._pump()
        await exchange.ended

    def _pump(self) -> None:
        """End what is overdue, send what is due, and set the timer for the rest."""
        if self._timer:
            self._timer.cancel()
        if self._closed or self.error:
            self._end_unanswered(Stopped)
            for exchange in self._queue.take_all():
                exchange.end(copy(self.error) if self.error else Stopped())
            return
        time = now()
        self._expire(time)
        patience = self.patience
        if self.is_open and time >= self._free_at:
            self._send_next(time, patience)
        moments = [self._free_at] if self._queue else []
        for sent in self._unanswered:
            moments += (
                sent.deadline,
                sent.sent_at + YIELD_AFTER,
                sent.sent_at + patience,
            )
        if coming := [moment for moment in moments if moment > time]:
            self._timer = asyncio.get_running_loop().call_at(min(coming), self._pump)

    def _expire(self, time: float) -> None:
        for exchange in [each for each in self._unanswered if each.deadline <= time]:
            self._unanswered.remove(exchange)
            self._turned_at = time
            if exchange.address == ALL:
                exchange.end()
                continue
            self.traffic.counters["timeouts"] += 1
            self._given_up_at[exchange.address] = time
            exchange.end(NoReply())
            if time - self._silent_since >= _REOPEN_AFTER:
                self._connection.reopen()

    def _send_next(self, time: float, patience: float) -> None:
        def may_go(waiter: Exchange) -> bool:
            return all(
                sent.lets_pass_at(waiter, patience) <= time for sent in self._unanswered
            )

        while exchange := self._queue.take(may_go):
            if exchange.ended.done():
                continue
            try:
                exchange.request = exchange.build()
            except NecError as error:
                exchange.end(error)
            else:
                self._send(exchange)
                return

    def _send(self, exchange: Exchange) -> None:
        frame = exchange.request.frame(exchange.address)
        data = frame.encode()
        self._connection.write(data)
        exchange.sent_at = now()
        exchange.deadline = exchange.sent_at + exchange.timeout
        self._sent_until = exchange.sent_at + len(data) * _BYTE_TIME
        # A short timeout is used where silence is expected, so it proves nothing.
        if exchange.timeout >= REPLY_TIMEOUT:
            self._silent_since = min(self._silent_since, exchange.sent_at)
        # A late reply could pass for this one's, and then would not mean "go on".
        given_up_at = self._given_up_at.get(exchange.address, -inf)
        self._trusts_reply = now() > given_up_at + REPLY_TIMEOUT and all(
            each.address != exchange.address for each in self._unanswered
        )
        self._unanswered.append(exchange)
        self._queue.spent(exchange.priority)
        self.traffic.note("sent", frame)

    def _receive(self, data: bytes) -> None:
        time = now()
        self.traffic.counters["bytes_received"] += len(data)
        for exchange in self._unanswered:
            if exchange.address == ALL:
                quiet = min(
                    time + _BROADCAST_QUIET, exchange.sent_at + _BROADCAST_LIMIT
                )
                exchange.deadline = max(exchange.deadline, quiet)
        # Whatever is not addressed to us is our own request, echoed.
        frames = [f for f in self._decoder.feed(data) if f.destination == CONTROLLER]
        if not frames:
            return
        is_first = not self.has_answered
        self.heard_at, self._silent_since = time, inf
        self._turned_at = time
        self._connection.proved_good()
        for frame in frames:
            self._deliver(frame, time)
        if is_first:
            self._on_change()
        self._pump()

    def _deliver(self, frame: Frame, time: float) -> None:
        asked = [e for e in self._unanswered if e.address in (frame.source, ALL)]
        if is_null(frame):
            answered = asked[-1:]
        else:
            answered = [each for each in asked if each.request.is_answered_by(frame)]
        self.traffic.note("received" if answered else "stray", frame)
        if not answered:
            self._on_stray(frame)
        for exchange in answered:
            exchange.replies.append(frame)
            if exchange.address != ALL:
                self._unanswered.remove(exchange)
                exchange.end()
        if answered and answered[-1].address != ALL:
            self._reply_times.append(time - answered[-1].sent_at)

    def _end_unanswered(self, error: type[NecError]) -> None:
        for exchange in self._unanswered:
            exchange.end(error())
        self._unanswered.clear()

    def _connection_changed(self) -> None:
        if self.is_open:
            self.traffic.counters["connections"] += 1
        self._decoder = FrameDecoder()
        self._silent_since = inf
        self._end_unanswered(NoReply)
        if not self._closed:
            self._on_change()
        self._pump()
