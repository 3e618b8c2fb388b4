"""Turning a monitor on and off."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from math import inf

from .actions import Action
from .broadcast import Broadcast
from .changes import Changes
from .channel import Channel
from .errors import LinkDown, NecError, NoReply, NotReady, NotWoken, Refused
from .messages import PowerMode, Request, set_power
from .power import Power
from .slots import Priority
from .state import MonitorState
from .tasks import now


class Stagger:
    """Keeps a link's power-on commands apart, for circuits that mind the inrush."""

    def __init__(self, seconds: float) -> None:
        """Take the time between two monitors."""
        self.seconds = seconds
        self._lock = asyncio.Lock()
        self._next_at = -inf

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Callable[[], None]]:
        """Wait for a turn, and yield what to call as the command goes out."""
        is_held = False

        def sent() -> None:
            nonlocal is_held
            self._next_at = now() + self.seconds
            if is_held:
                # Waiting for the reply would let a dead monitor hold up the rest.
                is_held = False
                self._lock.release()

        try:
            if self.seconds:
                is_held = await self._lock.acquire()
                while (wait := self._next_at - now()) > 0:  # noqa: ASYNC110 - a resend moves it
                    await asyncio.sleep(wait)
            yield sent
        finally:
            if is_held:
                self._lock.release()


class Switcher:
    """Runs inside a monitor's queue of actions, so one thing happens at a time."""

    def __init__(
        self,
        state: MonitorState,
        channel: Channel,
        power: Power,
        changes: Changes,
        stagger: Stagger,
    ) -> None:
        """Tie together the parts that a power command involves."""
        self._state = state
        self._channel = channel
        self._power = power
        self._changes = changes
        self._stagger = stagger

    async def switch(
        self, action: Action[PowerMode], *, check: bool, broadcast: Broadcast | None
    ) -> None:
        """Bring about a power state.

        A needless command would cost 15 s of settling. So one that seems needless
        is checked with a read: now if `check`, or else by the next poll.
        """
        state = self._state
        if broadcast and await broadcast.join(
            state, lambda: set_power(action.send()), lambda: self._assume(action.value)
        ):
            return
        if state.power is not action.value:
            await state.until_settled()
        mode = action.send()
        if state.power is mode and state.dark:
            # Silence is all that deep standby has to say.
            with suppress(NecError):
                await self._power.read(Priority.ACTION)
            if state.dark:
                return
        if state.power is mode and not (check and state.settled):
            self._power.doubt(mode)
            return
        if state.power in (mode, None):
            with suppress(NoReply, NotReady, Refused):
                if await self._power.read(Priority.ACTION) is mode:
                    return
        await self.command(mode)

    async def command(self, mode: PowerMode) -> None:
        """Send the power command, whatever the state seems to be."""
        if mode is PowerMode.OFF:
            await self._changes.flush()
            await self._channel.insist(lambda: set_power(mode), expected=True)
        else:
            await self._wake()
        self._power.commanded(mode)

    async def _wake(self) -> None:
        async with self._stagger.turn() as sent:

            def build() -> Request[None]:
                sent()
                return set_power(PowerMode.ON)

            try:
                await self._channel.insist(build, expected=True)
            except (NoReply, LinkDown) as error:
                raise NotWoken from error

    def _assume(self, mode: PowerMode) -> None:
        self._power.commanded(mode)
        self._power.doubt(mode)
