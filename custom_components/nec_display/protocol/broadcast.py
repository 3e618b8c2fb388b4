"""One frame to ALL in place of the same request to each of several monitors."""

import asyncio
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass

from .errors import NecError, Withdrawn
from .link import Link
from .link.exchange import Build
from .messages import SAVE, Request
from .slots import Priority
from .state import MonitorState
from .tasks import Signal, Tasks, now

# How long members get to finish what they were asked before.
_JOIN_WITHIN = 1.5
# How long the rest get to settle once the first has. Stragglers are mended later.
_SETTLE_WITHIN = 5.0


@dataclass(frozen=True, slots=True)
class _Member:
    state: MonitorState
    build: Build[object]
    on_sent: Callable[[], None]


def nobody_needs_quiet(chain: Collection[MonitorState]) -> bool:
    """Tell whether a frame to ALL would leave every monitor its settling time."""
    return all(state.quiet_until <= now() for state in chain)


class Broadcast:
    """Each member joins from its own queue of actions, which keeps their order.

    If the frame cannot stand in for all of them after all, nothing is sent and
    each member goes on by itself.
    """

    def __init__(
        self,
        link: Link,
        tasks: Tasks,
        chain: Collection[MonitorState],
        *,
        size: int,
        save_first: bool = False,
    ) -> None:
        """Expect `size` members, on a link with all the monitors of `chain`."""
        self._link = link
        self._tasks = tasks
        self._chain = chain
        self._size = size
        self._save_first = save_first
        self._members: list[_Member] = []
        self._joined = Signal()
        self._ended = asyncio.Event()
        self._was_sent = False

    async def join(
        self, state: MonitorState, build: Build[object], on_sent: Callable[[], None]
    ) -> bool:
        """Tell whether the frame went out; if so, `on_sent` has been called."""
        if not self._ended.is_set():
            self._members.append(_Member(state, build, on_sent))
            if len(self._members) == 1:
                self._tasks.start(self._send())
            self._joined.fire()
            await self._ended.wait()
        return self._was_sent

    async def _send(self) -> None:
        try:
            with suppress(NecError, TimeoutError):
                async with asyncio.timeout(_JOIN_WITHIN):
                    await self._joined.wait_for(
                        lambda: len(self._members) == self._size
                    )
                await self._await_settling()
                if self._save_first and any(s.memory.save_owed for s in self._chain):
                    await self._link.broadcast(self._build_save, Priority.ACTION)
                await self._link.broadcast(self._build, Priority.ACTION)
                self._was_sent = True
                for member in self._members:
                    member.on_sent()
        finally:
            self._ended.set()

    async def _await_settling(self) -> None:
        states = [member.state for member in self._members]
        if any(state.settled for state in states):
            return
        waits = [asyncio.create_task(state.until_settled()) for state in states]
        try:
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
            await asyncio.wait(waits, timeout=_SETTLE_WITHIN)
        finally:
            for wait in waits:
                wait.cancel()

    def _build_save(self) -> Request[None]:
        if not nobody_needs_quiet(self._chain):
            raise Withdrawn
        return SAVE

    def _build(self) -> Request[object]:
        if not nobody_needs_quiet(self._chain):
            raise Withdrawn
        first, *others = (member.build() for member in self._members)
        if any(other.body != first.body for other in others):
            raise Withdrawn
        return first
