"""The monitors on one link, and the one loop that sends their requests.

There is no queue of requests. The loop goes like this:

1. Whenever something happens to a monitor, its driver is asked for its next steps.
2. When the line is free, it asks the chain for an exchange. The chain picks a priority
   (`protocol/slots.py`), and then the monitor whose step of that priority is first.
3. That driver turns the step into a request. With the option `broadcast`, it goes
   to all monitors if several need it and none objects.
4. The reply or the timeout goes back to the driver, and the loop is at 1 again.
"""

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
from ..protocol.link import SLOT, Answer, Exchange, Line, Priority
from ..protocol.slots import Shares
from ..protocol.tasks import now
from .broadcast import served_by_broadcast
from .fleet import Fleet
from .monitor import (
    TOGETHER,
    Change,
    Driver,
    Environment,
    Monitor,
    Options,
    Purpose,
    SentRequest,
    Step,
    StoredMonitor,
    outcome_of,
)

# Home Assistant gives its shutdown jobs 20 s in all.
_FINISH_WITHIN = 15.0
# An area's calls come a moment apart. A short wait lets one broadcast serve them.
_GATHER_FOR, _GATHER_AT_MOST = 0.02, 0.2
# The event loop runs a timer at once if it is due within its clock's resolution.
_SOONEST = 1e-6
# A power or input command explains a link's silence for this long.
_DEAF_FOR = 60.0


class Listener(Protocol):
    """Home Assistant's side of a chain."""

    def environment(self, monitor_id: int) -> Environment:
        """Return the object that answers one monitor's questions."""

    def on_changes(self, monitor: Monitor, changes: Change) -> None:
        """Act on the changes in a monitor."""


class Chain:
    """Gives each free slot of a link to the most urgent step of its monitors."""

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
            on_stray=self._take_stray_reply,
        )
        self._fleet = fleet
        self._listener = listener
        self._shares = Shares()
        self._served_at = defaultdict[tuple[Driver, Priority], float](lambda: -inf)
        self._timers: dict[Driver, asyncio.TimerHandle] = {}
        self._pumping: asyncio.Handle | None = None
        self._gathering_since = self._gathers_until = -inf
        self._was_open = self._was_down = self._is_running = False
        self._has_planned = asyncio.Event()
        self.monitors: dict[int, Monitor] = {}
        self._drivers: dict[int, Driver] = {}
        # Each monitor's steps that are due, as of its last plan.
        self._due: dict[Driver, dict[Priority, Step]] = {}
        for monitor_id, stored in stored_monitors.items():
            environment = listener.environment(monitor_id)
            monitor = Monitor(monitor_id, stored, options, environment, self)
            driver = Driver(monitor, len(stored_monitors))
            driver.restore(now(), time.time())
            self.monitors[monitor_id], self._drivers[monitor_id] = monitor, driver
            self._due[driver] = {}
            fleet.join(monitor, now())

    @property
    def waiting(self) -> int:
        """How many requests wait for a slot."""
        return sum(map(len, self._due.values()))

    def start(self) -> None:
        """Begin to connect and poll, without waiting for either."""
        self._is_running = True
        self.line.start()
        for driver in self._due:
            self._plan(driver)

    def stored_monitors(self) -> dict[int, StoredMonitor]:
        """Return the data to store, by Monitor ID."""
        return {n: d.to_store(now(), time.time()) for n, d in self._drivers.items()}

    async def finish(self) -> None:
        """End fades, and send pending values and Saves, as far as there is time."""
        for driver in self._due:
            driver.begin_shutdown()
            self._plan(driver)
        with suppress(TimeoutError):
            async with asyncio.timeout(_FINISH_WITHIN):
                while self._is_running and any(d.has_work_left for d in self._due):
                    self._has_planned.clear()
                    await self._has_planned.wait()

    async def stop(self) -> None:
        """Finish, and release the port."""
        try:
            await self.finish()
        finally:
            self._is_running = False
            for handle in (*self._timers.values(), self._pumping):
                if handle:
                    handle.cancel()
            for monitor in self.monitors.values():
                monitor.close(now())
                self._fleet.leave(monitor)
            await self.line.close()

    def changed(self, monitor: Monitor) -> None:
        """Plan a monitor again, and wait a moment for calls to broadcast together."""
        driver = self._drivers[monitor.monitor_id]
        self._plan(driver)
        if self.options.broadcast and driver.is_awaited:
            if (at := now()) > self._gathers_until + _GATHER_FOR:
                self._gathering_since = at
            limit = self._gathering_since + _GATHER_AT_MOST
            self._gathers_until = min(at + _GATHER_FOR, limit)

    def _plan(self, driver: Driver) -> None:
        """Get a monitor's next steps, and pass its changes on to the listener."""
        if not self._is_running:
            return
        loop = asyncio.get_running_loop()
        self._due[driver], again_at = driver.next_steps(loop.time())
        if timer := self._timers.pop(driver, None):
            timer.cancel()
        if again_at < inf:
            again_at = max(again_at, loop.time() + _SOONEST)
            self._timers[driver] = loop.call_at(again_at, self._plan, driver)
        if self._due[driver] and not self._pumping:
            self._pumping = loop.call_soon(self._pump)
        self._has_planned.set()
        with driver.catching_errors(loop.time()):
            if Change.LEARNED in (changes := driver.take_changes()):
                self._fleet.share(driver.monitor)
            if changes:
                self._listener.on_changes(driver.monitor, changes)

    def _pump(self) -> None:
        """Tell the line that there is work. If it is down, fail each next step."""
        self._pumping = None
        if not (error := self.line.error):
            self.line.pump()
            return
        for driver, steps in self._due.items():
            if steps:
                with driver.catching_errors(now()):
                    sent = driver.send(steps[min(steps)], now())
                    sent.on_outcome(copy(error), now())
                self._plan(driver)

    def _next_exchange(self) -> Exchange | None:
        """Return what to send in the slot that is free now."""
        if not self._is_running:
            return None
        if now() < self._gathers_until:
            if self._pumping:
                self._pumping.cancel()
            loop = asyncio.get_running_loop()
            self._pumping = loop.call_at(self._gathers_until, self._pump)
            return None
        replanned = set()
        while first_in_line := self._first_in_line():
            priority = self._shares.choose(waiting := sorted(first_in_line))
            driver = first_in_line[priority]
            # An urgent step is planned again before it is sent, because another monitor
            # may have changed it since, as by using a stagger that both share.
            if priority > Priority.LEARN or driver in replanned:
                self._shares.spent(priority, waiting)
                with driver.catching_errors(now()):
                    return self._exchange_for(driver, self._due[driver][priority])
            replanned.add(driver)
            self._plan(driver)
        return None

    def _first_in_line(self) -> dict[Priority, Driver]:
        """Return the next monitor for each priority, among those that may go now."""
        best: dict[Priority, tuple[tuple[float, float], Driver]] = {}
        for driver, steps in self._due.items():
            for priority, step in steps.items():
                since = max(step.due, self._served_at[driver, priority])
                place = step.rank, since + step.lag
                is_better = priority not in best or place < best[priority][0]
                if is_better and self._may_go(driver, step):
                    best[priority] = place, driver
        return {priority: driver for priority, (_, driver) in best.items()}

    def _may_go(self, driver: Driver, step: Step) -> bool:
        own_id = driver.monitor.monitor_id
        deadline = driver.off_deadline if step.purpose is Purpose.SET_POWER else None
        # The highest ID goes off first, since a panel in standby may pass nothing on.
        if deadline is not None and any(
            other.goes_off_by(deadline + TOGETHER)
            for monitor_id, other in self._drivers.items()
            if monitor_id > own_id
        ):
            return False
        return self.line.may_go(address_of(own_id), step.priority)

    def _exchange_for(self, driver: Driver, step: Step) -> Exchange:
        at, replies = now(), list[Frame]()
        if served := self._served_by_broadcast(driver, step, at):
            sent = {each: each.send_broadcast(own, at) for each, own in served.items()}
            address, timeout = ALL, SLOT
        else:
            sent = {driver: driver.send(step, at)}
            address = address_of(driver.monitor.monitor_id)
            short = self.line.patience_for(address)
            timeout = driver.seconds_of(sent[driver].timeout, short)
        self._served_at.update({(each, step.priority): at for each in sent})
        on_end = partial(self._ended, sent, step, replies)
        request = sent[driver].request
        exchange = Exchange(address, request, step.priority, timeout, on_end, replies)
        # A late power reply is handled as a stray one, as a newer read may have ended.
        if step.purpose is not Purpose.READ_POWER:
            exchange.on_late = lambda reply: self._ended(sent, step, [reply], None)
        return exchange

    def _served_by_broadcast(
        self, driver: Driver, step: Step, at: float
    ) -> dict[Driver, Step]:
        if not self.options.broadcast:
            return {}
        served = served_by_broadcast(driver, step, self._due, at)
        may_go = (self.line.may_go(address_of(n), step.priority) for n in self.monitors)
        return served if served and all(may_go) else {}

    def _ended(
        self,
        sent: Mapping[Driver, SentRequest],
        step: Step,
        replies: list[Frame],
        error: NecError | None,
    ) -> None:
        """Give each monitor that a request was sent for its own outcome."""
        if isinstance(error, Stopped):
            return
        by_id = {monitor_id_of(reply.source): reply for reply in replies}
        for driver, own in sent.items():
            monitor = driver.monitor
            reply = by_id.get(monitor.monitor_id)
            outcome = outcome_of(own.request, reply) if reply else error
            was_unreachable = monitor.is_unreachable
            with driver.catching_errors(now()):
                own.on_outcome(outcome, now())
            if was_unreachable and not monitor.is_unreachable:
                self._check_the_unreachable()
            if step.purpose is Purpose.READ_SERIAL and isinstance(outcome, Answer):
                self._accept_the_others(monitor)
        if isinstance(error, NoReply) and step.priority is Priority.ACTION:
            self._suspect_the_connection()
        for driver in sent:
            self._plan(driver)

    def _suspect_the_connection(self) -> None:
        """Reconnect if the link is silent, unless a recent command explains that."""
        commanded_at = max(each.command_sent_at for each in self._due)
        if now() > commanded_at + _DEAF_FOR:
            self.line.renew_if_silent()

    def _check_the_unreachable(self) -> None:
        """Read the unreachable monitors now, as they may be back too."""
        for driver in self._due:
            if driver.monitor.is_unreachable and not driver.needs_power_read:
                driver.monitor.check_power(now())

    def _accept_the_others(self, checked: Monitor) -> None:
        """Trust all monitors if one is ours, since links get swapped as a whole."""
        if checked.foreign_serial:
            return
        for driver in self._due:
            if driver.needs_identity_check and not driver.monitor.foreign_serial:
                driver.accept_identity()
                self._plan(driver)

    def _is_reply_paced(self) -> bool:
        if self.options.pacing != "auto":
            return self.options.pacing == "fast"
        return all(d.allows_reply_pacing or d.monitor.is_disabled for d in self._due)

    def _line_changed(self) -> None:
        line = self.line
        has_opened, is_down = line.is_open and not self._was_open, bool(line.error)
        for driver in self._due:
            if has_opened:
                driver.connection_opened(now())
            if not line.is_open:
                driver.connection_closed(is_lost=line.is_lost)
            if is_down != self._was_down:
                driver.request_power_read(now())
            self._plan(driver)
        self._was_open, self._was_down = line.is_open, is_down

    def _take_stray_reply(self, frame: Frame) -> None:
        if driver := self._drivers.get(monitor_id_of(frame.source) or 0):
            with driver.catching_errors(now()):
                driver.take_stray_reply(frame, now())
