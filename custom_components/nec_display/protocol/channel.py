"""Requests to one monitor: held while it settles, and repeated when they matter."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any

from .errors import LinkDown, NecError, NoReply, NotReady, Refused, Withdrawn
from .health import Selected
from .link import Answer, Link
from .link.exchange import Build
from .messages import Request
from .readings import Reading
from .slots import Priority
from .state import MonitorState
from .tasks import now

_ATTEMPTS = 3
_PAUSE = 1.0
# Outlasts the 10 s for which an input change by the remote keeps a monitor busy.
BUSY_FOR = 12.0

type Send = Callable[[Request[Any]], Awaitable[Answer[Any]]]


class _Unsettled(Withdrawn):
    """The monitor began to settle while the request waited for its slot."""


class Channel:
    """One monitor's share of a link."""

    def __init__(self, link: Link, state: MonitorState) -> None:
        """Tie a monitor's state to its link."""
        self.link = link
        self._state = state
        # Held from selecting a sensor until it has been read.
        self.selection = asyncio.Lock()

    async def ask[T](self, build: Build[T], priority: Priority) -> Answer[T]:
        """Send a request once, when the monitor has settled."""
        state = self._state

        def build_if_settled() -> Request[T]:
            if not state.settled:
                raise _Unsettled
            return build()

        while True:
            await state.until_settled()
            try:
                return await self.link.ask(state.monitor_id, build_if_settled, priority)
            except _Unsettled:
                continue

    async def insist[T](
        self,
        build: Build[T],
        *,
        expected: bool,
        check_power: Callable[[], Awaitable[None]] | None = None,
    ) -> Answer[T]:
        """Send a person's request until it is answered, within bounds.

        If it is `expected` to work, NULL is taken to mean busy, not unknown.
        """
        state = self._state
        busy_until: float | None = None
        attempt = 0
        while True:
            attempt += 1
            try:
                return await self.ask(build, Priority.ACTION)
            except (LinkDown, NoReply, NotReady, Refused) as error:
                busy_until = busy_until or now() + BUSY_FOR
                if not (state.is_starting and (expected or not _is_final(error))):
                    if check_power and not isinstance(error, LinkDown):
                        await check_power()
                        check_power = None
                    busy = expected and isinstance(error, NotReady)
                    if _is_final(error) or (
                        attempt >= _ATTEMPTS and not (busy and now() < busy_until)
                    ):
                        raise
                if not isinstance(error, NoReply) or not self.link.is_open:
                    await asyncio.sleep(_PAUSE)

    async def read[T](
        self, reading: Reading[T], send: Send
    ) -> tuple[T, list[tuple[str, str]]]:
        """Fetch a reading through `send`, and return it with its transcript."""
        transcript: list[tuple[str, str]] = []

        async def ask[R](request: Request[R], /) -> R:
            answer: Answer[R] = await send(request)
            transcript.append(answer.transcript)
            return answer.value

        guard: AbstractAsyncContextManager[None] = (
            self.selection if isinstance(reading, Selected) else nullcontext()
        )
        async with guard:
            return await reading.read(ask, self._state.family), transcript


def _is_final(error: NecError) -> bool:
    return isinstance(error, (LinkDown, Refused))
