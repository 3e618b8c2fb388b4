"""A link with the monitors on it: the one loop that sends."""

import asyncio
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from functools import partial
from math import inf
import time
from typing import Protocol

from ..protocol.errors import NecError, NoReply, Stopped
from ..protocol.frame import ALL, Frame, address_of, monitor_id_of
from ..protocol.link import REPLY_TIMEOUT, SLOT, Answer, Exchange, Line, Priority
from ..protocol.messages import PowerMode
from ..protocol.slots import Shares
from ..protocol.tasks import now
from .broadcast import send_shared, sharers
from .fleet import Fleet
from .monitor import phase as phases
from .monitor.calls import TOGETHER
from .monitor.facts import Change
from .monitor.monitor import Monitor
from .monitor.options import Options
from .monitor.reads import send
from .monitor.sequence import outcome_of
from .monitor.state import Environment
from .monitor.steps import Purpose, SentRequest, Step
from .monitor.stored import StoredMonitor

# Home Assistant gives its shutdown jobs 20 s in all.
_FINISH_WITHIN = 15.0
# An area's calls come a moment apart. Waiting for the last lets one frame serve all.
_GATHER_FOR, _GATHER_AT_MOST = 0.02, 0.2
_SOONEST = 1e-6
# A power or input command explains a link's silence for this long.
_DEAF_FOR = 60.0
_SHARABLE = (Purpose.SET_POWER, Purpose.WRITE, Purpose.FADE, Purpose.SAVE)


def _goes_off_by(monitor: Monitor, deadline: float) -> bool:
    """Tell whether a monitor is about to be sent an off, with no trouble so far."""
    off, power = monitor.state.pending_power(PowerMode.OFF), monitor.state.power
    if not off or not off.is_to_be_sent or off.retries.count or power.last_read_error:
        return False
    return power.phase in phases.AWAKE and off.call.deadline <= deadline


class Listener(Protocol):
    """Whoever shows a chain's monitors."""

    def environment(self, monitor_id: int) -> Environment:
        """Return what a monitor may ask about the world."""

    def hear(self, monitor: Monitor, changes: Change) -> None:
        """Take note of a change."""


class Chain:
    """When the line is free, it sends the most urgent step of its monitors' plans."""

    def __init__(
        self,
        url: str,
        stored_monitors: Mapping[int, StoredMonitor],
        options: Options,
        fleet: Fleet,
        listener: Listener,
    ) -> None:
        """Prepare a monitor for each Monitor ID. Nothing is opened before `start`."""
        self.url = url
        self.options = options
        self.line = Line(
            url,
            self._next_exchange,
            has_work=lambda: any(self._due.values()),
            reply_paced=self._is_reply_paced,
            on_change=self._line_changed,
            on_stray=self._overhear,
        )
        self._fleet = fleet
        self._listener = listener
        self._shares = Shares()
        self._due: dict[Monitor, dict[Priority, Step]] = {}
        self._served_at = defaultdict[tuple[Monitor, Priority], float](lambda: -inf)
        self._timers: dict[Monitor, asyncio.TimerHandle] = {}
        self._pumping: asyncio.Handle | None = None
        self._gathering_since = self._gathers_until = -inf
        self._was_open = self._was_down = self._is_running = False
        self._has_looked = asyncio.Event()
        self.monitors: dict[int, Monitor] = {}
        for monitor_id, stored in stored_monitors.items():
            environment = listener.environment(monitor_id)
            monitor = Monitor(monitor_id, stored, options, environment, self)
            monitor.state.monitors_on_link = len(stored_monitors)
            monitor.recall(now(), time.time())
            fleet.join(monitor, now())
            self.monitors[monitor_id], self._due[monitor] = monitor, {}

    @property
    def waiting(self) -> int:
        """How many requests wait for a slot."""
        return sum(map(len, self._due.values()))

    def start(self) -> None:
        """Begin to connect and poll, without waiting for either."""
        self._is_running = True
        self.line.start()
        for monitor in self._due:
            self._look(monitor)

    def stored_monitors(self) -> dict[int, StoredMonitor]:
        """Return what to store, with all that is still owed."""
        return {key: m.remember(now(), time.time()) for key, m in self.monitors.items()}

    async def finish(self) -> None:
        """Land fades and save what is owed, as far as there is time."""
        for monitor in self._due:
            monitor.state.is_stopping = True
            self._look(monitor)
        with suppress(TimeoutError):
            async with asyncio.timeout(_FINISH_WITHIN):
                while self._is_running and any(m.has_work_left for m in self._due):
                    self._has_looked.clear()
                    await self._has_looked.wait()

    async def stop(self) -> None:
        """Finish, and release the port."""
        try:
            await self.finish()
        finally:
            self._is_running = False
            for handle in (*self._timers.values(), self._pumping):
                if handle:
                    handle.cancel()
            for monitor in self._due:
                monitor.close(now())
                self._fleet.leave(monitor)
            await self.line.close()

    def changed(self, monitor: Monitor) -> None:
        """Plan a monitor anew, and wait a moment for calls that may share its frame."""
        self._look(monitor)
        if self.options.broadcast and monitor.state.is_awaited:
            if (at := now()) > self._gathers_until + _GATHER_FOR:
                self._gathering_since = at
            limit = self._gathering_since + _GATHER_AT_MOST
            self._gathers_until = min(at + _GATHER_FOR, limit)

    def _look(self, monitor: Monitor) -> None:
        """Plan a monitor anew, and pass on its news."""
        if not self._is_running:
            return
        loop = asyncio.get_running_loop()
        self._due[monitor], again_at = monitor.look(loop.time())
        if timer := self._timers.pop(monitor, None):
            timer.cancel()
        if again_at < inf:
            # The loop takes a time within its clock's resolution for the present.
            again_at = max(again_at, loop.time() + _SOONEST)
            self._timers[monitor] = loop.call_at(again_at, self._look, monitor)
        if self._due[monitor] and not self._pumping:
            self._pumping = loop.call_soon(self._pump)
        self._has_looked.set()
        with monitor.contained(loop.time()):
            if Change.LEARNED in (changes := monitor.take_changes()):
                self._fleet.share(monitor)
            if changes:
                self._listener.hear(monitor, changes)

    def _pump(self) -> None:
        self._pumping = None
        if not (error := self.line.error):
            self.line.pump()
            return
        for monitor, steps in self._due.items():
            if steps:
                with monitor.contained(now()):
                    sending = send(monitor.state, steps[min(steps)], now())
                    sending.take(copy(error), now())
                self._look(monitor)

    def _next_exchange(self) -> Exchange | None:
        if not self._is_running:
            return None
        if now() < self._gathers_until:
            if self._pumping:
                self._pumping.cancel()
            loop = asyncio.get_running_loop()
            self._pumping = loop.call_at(self._gathers_until, self._pump)
            return None
        fresh = set()
        while heads := self._heads():
            priority = self._shares.choose(waiting := sorted(heads))
            monitor = heads[priority]
            # What others have done since may have changed an urgent step.
            if priority > Priority.LEARN or monitor in fresh:
                self._shares.spent(priority, waiting)
                with monitor.contained(now()):
                    return self._send(monitor, self._due[monitor][priority])
            fresh.add(monitor)
            self._look(monitor)
        return None

    def _heads(self) -> dict[Priority, Monitor]:
        """Return who is next for each priority, among those that may go now."""
        best: dict[Priority, tuple[tuple[float, float], Monitor]] = {}
        for monitor, steps in self._due.items():
            for priority, step in steps.items():
                since = max(step.due, self._served_at[monitor, priority])
                place = step.rank, since + step.lag
                is_better = priority not in best or place < best[priority][0]
                if is_better and self._may_go(monitor, step):
                    best[priority] = place, monitor
        return {priority: monitor for priority, (_, monitor) in best.items()}

    def _may_go(self, monitor: Monitor, step: Step) -> bool:
        off = (
            monitor.state.pending_power(PowerMode.OFF)
            if step.purpose is Purpose.SET_POWER
            else None
        )
        # The highest ID goes off first, since a panel in standby may pass nothing on.
        if off and any(
            _goes_off_by(other, off.call.deadline + TOGETHER)
            for monitor_id, other in self.monitors.items()
            if monitor_id > monitor.monitor_id
        ):
            return False
        return self.line.may_go(address_of(monitor.monitor_id), step.priority)

    def _send(self, monitor: Monitor, step: Step) -> Exchange:
        at, replies = now(), list[Frame]()
        if shared := self._sharers(monitor, step, at):
            sent = {m: send_shared(m.state, own, at) for m, own in shared.items()}
            address, timeout = ALL, SLOT
        else:
            sent = {monitor: send(monitor.state, step, at)}
            address = address_of(monitor.monitor_id)
            patience = sent[monitor].patience * self.line.patience_for(address)
            timeout = min(patience, REPLY_TIMEOUT)
        self._served_at.update({(each, step.priority): at for each in sent})
        on_end = partial(self._ended, sent, step, replies)
        request = sent[monitor].request
        exchange = Exchange(address, request, step.priority, timeout, on_end, replies)
        if step.purpose is not Purpose.READ_POWER:
            exchange.on_late = lambda reply: self._ended(sent, step, [reply], None)
        return exchange

    def _sharers(self, monitor: Monitor, step: Step, at: float) -> dict[Monitor, Step]:
        if not (self.options.broadcast and step.purpose in _SHARABLE):
            return {}
        if not all(
            self.line.may_go(address_of(n), step.priority) for n in self.monitors
        ):
            return {}
        return sharers(monitor, step, self._due, at)

    def _ended(
        self,
        sent: Mapping[Monitor, SentRequest],
        step: Step,
        replies: list[Frame],
        error: NecError | None,
    ) -> None:
        if isinstance(error, Stopped):
            return
        by_id = {monitor_id_of(reply.source): reply for reply in replies}
        for monitor, sending in sent.items():
            reply = by_id.get(monitor.monitor_id)
            outcome = outcome_of(sending.request, reply) if reply else error
            was_absent = monitor.is_unreachable
            with monitor.contained(now()):
                sending.take(outcome, now())
            if was_absent and not monitor.is_unreachable:
                self._look_for_the_absent()
            if step.purpose is Purpose.READ_SERIAL and isinstance(outcome, Answer):
                self._vouch(monitor)
        if isinstance(error, NoReply) and step.priority is Priority.ACTION:
            self._suspect_the_connection()
        for monitor in sent:
            self._look(monitor)

    def _suspect_the_connection(self) -> None:
        """Take the connection for half open, unless a command explains the silence."""
        commanded_at = max(each.state.power.command_sent_at for each in self._due)
        if now() > commanded_at + _DEAF_FOR:
            self.line.renew_if_silent()

    def _look_for_the_absent(self) -> None:
        """Ask at once: what has brought one monitor back may have brought them all."""
        for other in self._due:
            if other.is_unreachable and not other.state.power.needs_read:
                other.check_power(now())

    def _vouch(self, monitor: Monitor) -> None:
        """Links change places as a whole, so one monitor speaks for the others."""
        for other in [] if monitor.foreign_serial else self._due:
            if other.state.identity.retries and not other.foreign_serial:
                other.state.identity.trust()
                self._look(other)

    def _is_reply_paced(self) -> bool:
        if self.options.pacing != "auto":
            return self.options.pacing == "fast"
        return all(each.allows_reply_pacing or each.is_disabled for each in self._due)

    def _line_changed(self) -> None:
        line = self.line
        has_opened, is_down = line.is_open and not self._was_open, bool(line.error)
        for monitor in self._due:
            if has_opened:
                monitor.state.identity.doubt()
            if not line.is_open:
                monitor.connection_closed(is_lost=line.is_lost)
            if is_down != self._was_down:
                monitor.state.power.read_needed_at = now()
            self._look(monitor)
        self._was_open, self._was_down = line.is_open, is_down

    def _overhear(self, frame: Frame) -> None:
        if monitor := self.monitors.get(monitor_id_of(frame.source) or 0):
            with monitor.contained(now()):
                monitor.overhear(frame, now())
