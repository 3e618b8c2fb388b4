"""Keeps the readings of a monitor that is on fresh, and learns which ones it has."""

import asyncio
from collections.abc import Callable, Collection
from math import inf
from typing import Any

from .catalogue import READINGS
from .channel import BUSY_FOR, Channel
from .errors import LinkDown, NecError, NoReply, NotReady, Refused, Stopped, Withdrawn
from .identity import IDENTITY, MODEL
from .inputs import INPUT_LIST
from .link import Answer
from .link.exchange import YIELD_AFTER
from .messages import Request
from .readings import HOUR, Reading
from .slots import Priority
from .state import MonitorState
from .tasks import now

# A refusal may have been temporary.
_ASK_AGAIN_AFTER = 3 * HOUR
_ALWAYS_WANTED: set[Reading[Any]] = {*IDENTITY, INPUT_LIST}
_DECLINED = {NoReply: "silence", NotReady: "null", Refused: "refused"}


class Poller:
    """Two lanes, everyday and background, each with one request waiting at most.

    A lane chooses its next reading only when the last is done. On a crowded link
    periods therefore stretch, and the queue cannot grow.
    """

    def __init__(
        self,
        state: MonitorState,
        channel: Channel,
        *,
        periodic: bool,
        is_changing: Callable[[Reading[Any]], bool],
    ) -> None:
        """Unless `periodic`, a reading is fetched only when there is a reason."""
        self._state = state
        self._channel = channel
        self._periodic = periodic
        self._is_changing = is_changing
        self._started_at = now()
        self._failed_once: set[Reading[Any]] = set()
        self._judged_at: dict[Reading[Any], float] = {}
        self.wanted: Callable[[], Collection[Reading[Any]]] = frozenset

    def resume(self) -> None:
        """Start afresh, now that the monitor is on again."""
        state = self._state
        # It may have been off already when it declined these.
        for reading, time in self._judged_at.items():
            if time >= state.seen_on_at:
                state.memory.unsupported.pop(reading.key, None)
        self._judged_at.clear()
        self._failed_once.clear()
        state.failing.clear()
        state.read_at.clear()

    async def run_everyday(self) -> None:
        """Poll what people watch, the most overdue first."""
        while True:
            await self._state.news.wait_for(self._may_poll)
            urgent, periodic, wake_at = self._due(self._periods(everyday=True))
            if reading := urgent or periodic:
                await self.poll(reading, Priority.STATE)
            else:
                await self._state.news.wait(wake_at)

    async def run_background(self) -> None:
        """Learn at the link's pace, and spread the slow polls evenly over time."""
        resting_until = -inf
        learned_last = False
        while True:
            await self._state.news.wait_for(self._may_poll)
            periods = self._periods(everyday=False)
            urgent, periodic, wake_at = self._due(periods)
            if periodic and now() >= resting_until and (learned_last or not urgent):
                resting_until = now() + 1 / sum(1 / each for each in periods.values())
                learned_last = False
                await self.poll(periodic, Priority.BACKGROUND)
            elif urgent:
                learned_last = True
                await self.poll(urgent, Priority.BACKGROUND)
            else:
                wake_at = min(wake_at, resting_until) if periodic else wake_at
                await self._state.news.wait(wake_at)

    def _may_poll(self) -> bool:
        return self._state.is_on and self._state.settled and self._state.answering

    def _periods(self, *, everyday: bool) -> dict[Reading[Any], float]:
        """Return what a lane has to read, and how often."""
        state = self._state
        wanted = {*self.wanted(), *_ALWAYS_WANTED}
        periods = {}
        for reading in READINGS:
            shown = reading in wanted and not state.lacks(reading)
            if (
                everyday != (shown and reading.everyday)
                or not reading.may_exist(state.memory.supported)
                or self._is_changing(reading)
            ):
                continue
            if shown:
                periods[reading] = reading.period
            elif state.lacks(reading):
                periods[reading] = _ASK_AGAIN_AFTER
            elif reading in state.due_at or not state.supports(reading):
                periods[reading] = inf
        return periods if self._periodic else dict.fromkeys(periods, inf)

    def _due(
        self, periods: dict[Reading[Any], float]
    ) -> tuple[Reading[Any] | None, Reading[Any] | None, float]:
        """Return the first that is needed now, the most overdue, and the next time."""
        state, time = self._state, now()
        urgent: list[Reading[Any]] = []
        lateness: dict[Reading[Any], float] = {}
        wake_at = inf
        for reading, period in periods.items():
            read_at = state.read_at.get(reading)
            if read_at is None and state.lacks(reading):
                read_at = self._started_at
            if read_at is None or reading in state.due_at:
                due_at = state.due_at.get(reading, -inf)
                if due_at <= time:
                    urgent.append(reading)
            elif (due_at := read_at + period) <= time:
                lateness[reading] = (time - read_at) / period
            if due_at > time:
                wake_at = min(wake_at, due_at)
        # What has failed before goes last, so that it cannot hold up the rest.
        first = min(urgent, key=self._failed_once.__contains__, default=None)
        return first, max(lateness, key=lateness.__getitem__, default=None), wake_at

    async def poll(self, reading: Reading[Any], priority: Priority) -> None:
        """Fetch one reading, and note what came of it."""

        async def send(request: Request[Any]) -> Answer[Any]:
            def build() -> Request[Any]:
                if not self._may_poll() or self._is_changing(reading):
                    raise Withdrawn
                return request

            return await self._channel.ask(build, priority)

        # If it has just gone off, silence now would make the power read late.
        if (power_due_in := self._state.power_due_at - now()) < YIELD_AFTER:
            await asyncio.sleep(power_due_in)
        try:
            value, transcript = await self._channel.read(reading, send)
        except Withdrawn, Stopped:
            return
        except NecError as error:
            self._note_failure(reading, error)
            return
        self._failed_once.discard(reading)
        # A poll that a write has overtaken holds the old value.
        if not self._is_changing(reading):
            self._state.record(reading, value, transcript)

    def _note_failure(self, reading: Reading[Any], error: NecError) -> None:
        state = self._state
        if state.is_starting or isinstance(error, LinkDown) or not self._may_poll():
            state.due_at[reading] = now() + BUSY_FOR
            return
        known = state.supports(reading)
        is_clear = state.lacks(reading) or (isinstance(error, Refused) and not known)
        if not is_clear and reading not in self._failed_once:
            self._failed_once.add(reading)
            state.due_at[reading] = now() + BUSY_FOR
            return
        state.due_at.pop(reading, None)
        state.read_at[reading] = now()
        state.model_checked |= reading is MODEL
        if known:
            state.failing.add(reading)
        elif not state.lacks(reading):
            state.memory.unsupported[reading.key] = _DECLINED[type(error)]
            self._judged_at[reading] = now()
            state.on_learn()
        state.changed()
