"""The pure core and a simulated monitor, with no event loop: the time is a number.

It stands where the chain and the line would, and looks at the monitor only when they
do, so a wake-up that the core forgets to ask for is missed here too.
"""

from collections import deque
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from math import inf
from unittest.mock import patch

from custom_components.nec_display.control.calls import Call, Waiter
from custom_components.nec_display.control.dialogue import outcome_of
from custom_components.nec_display.control.facts import News
from custom_components.nec_display.control.memory import Memory
from custom_components.nec_display.control.monitor import Monitor
from custom_components.nec_display.control.options import Options
from custom_components.nec_display.control.promises import remember
from custom_components.nec_display.control.sending import send
from custom_components.nec_display.control.wishes import resolve
from custom_components.nec_display.protocol.errors import LinkDown, NoReply
from custom_components.nec_display.protocol.frame import FrameDecoder, address_of
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import (
    REPLY_TIMEOUT,
    SLOT,
    YIELD_AFTER,
    Exchange,
    Priority,
)
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from custom_components.nec_display.protocol.slots import Shares
from tests import simulator
from tests.simulator.line import Seen
from tests.simulator.wire import reply_from, unpack

SHOWN = (INPUT, PICTURE_MODE, BACKLIGHT, CONTRAST, VOLUME)
READ_POWER, SAVE, ON, OFF = "A01D6", "A0C", "AC203D60001", "AC203D60004"
COMMANDS = ("E", SAVE, ON, OFF)
REPLY_TIME = 0.15
_ADDRESS = address_of(1)
_UNIX_START = 1_800_000_000
_FINISH_WITHIN = 15
# Keeps a timer from firing a rounding error before its time.
_NUDGE = 1e-6


def get(setting):
    return f"C{setting.opcode:04X}"


def put(setting, value=None):
    return f"E{setting.opcode:04X}" + ("" if value is None else f"{value:04X}")


@dataclass(eq=False)
class Asked:
    """What a caller knows."""

    at: float
    ended_at: float = inf
    error: Exception | None = None
    result: object = None

    @property
    def is_waiting(self):
        return self.ended_at == inf

    @property
    def has_succeeded(self):
        return not self.is_waiting and not self.error

    @property
    def took(self):
        return self.ended_at - self.at


@dataclass(eq=False)
class _Flight:
    exchange: Exchange
    take: object
    ends_at: float
    outcome: object = field(default_factory=NoReply)


@cache
def learned(model):
    with Desk(model, Memory()) as desk:
        desk.wait(600)
        return desk.monitor.facts.memory


class Desk:
    """`panel` is the simulated monitor, and `monitor` what the core makes of it."""

    def __init__(self, model="M551", memory=None, *, shown=SHOWN, **options):
        self.now = 0.0
        self.panel = simulator.Monitor(model)
        self.options = Options(**options)
        self.shown = shown
        self.strangers = []
        self.log = []
        # Requests that came while the monitor's manual asks for quiet.
        self.disturbances = []
        self.news = News.NONE
        self.is_down = False
        # A reply-paced line leaves gaps that a slow one does not.
        self.slot = SLOT
        self._faults = deque()
        self._flights = []
        self._free_at = self._looks_at = 0.0
        self.has_answered = False
        self._clock = patch.object(simulator.monitor, "now", lambda: self.now)
        self.start(memory or deepcopy(learned(model)))

    def __enter__(self):
        self._clock.start()
        return self

    def __exit__(self, *_):
        self._clock.stop()

    def start(self, memory):
        self._shares, self._flights = Shares(), []
        self.monitor = Monitor(1, memory, self.options, self, self)
        self.monitor.resume(self.now, _UNIX_START + self.now)
        self.monitor.state.identity.doubt()
        self._look()

    def wanted(self):
        return self.shown

    def foreign_serials(self):
        return self.strangers

    def gates(self):
        return ()

    def changed(self, _):
        self._look()

    def take_news(self):
        news, self.news = self.news, News.NONE
        return news

    def stored(self):
        remember(self.monitor.state, self.now, _UNIX_START + self.now)
        return deepcopy(self.monitor.facts.memory)

    def finish(self):
        self.monitor.state.is_stopping = True
        self._look()
        self.wait(_FINISH_WITHIN, until=lambda: not self.monitor.has_work_left)

    def restart(self, after=1):
        self.finish()
        self.monitor.close()
        memory = self.stored()
        self.now += after
        self.start(memory)

    def ask(self, *parts, **about):
        """Hand out wishes as a screen of one monitor does, and do not wait."""
        asked, call = self._call(**about)
        wishes = [wish for part in parts if (wish := part(self.monitor))]
        for wish in wishes:
            maximum = self.monitor.facts.maximum(wish.setting)
            if wish.by is None and maximum is not None:
                wish.value = resolve(wish.setting, wish.wanted, maximum)
            wish.call = call
            if wish.is_waited_for:
                wish.waiters = [Waiter(call, 1, wish, is_optional=wish.is_optional)]
                call.waiters += wish.waiters
        self.monitor.wish(wishes, self.now)
        call.look()
        return asked

    def run(self, work, *, needs_on=True):
        async def keeping_result(turn):
            asked.result = await work(turn)

        asked, call = self._call()
        call.waiters = [waiter := Waiter(call, 1, None)]
        self.monitor.run(keeping_result, waiter, self.now, needs_on=needs_on)
        return asked

    def refresh(self, *readings):
        asked, call = self._call()
        call.waiters = [waiter := Waiter(call, 1, None)]
        self.monitor.refresh(readings, waiter, self.now)
        return asked

    def end_of(self, asked):
        self.wait(600, until=lambda: not asked.is_waiting)
        assert not asked.is_waiting
        return asked

    def do(self, *parts, **about):
        return self.end_of(self.ask(*parts, **about))

    def inject(self, fault, *, on="", times=1):
        """Apply one of the simulator's faults to the next requests that start so."""
        self._faults += [(fault, on)] * times

    def mend(self):
        self._faults.clear()
        self.set_link(is_down=False)

    def set_link(self, *, is_down):
        if is_down != self.is_down:
            self.is_down = is_down
            while self._flights:
                self._flights.pop(0).take(NoReply(), self.now)
            self.monitor.check_power(self.now)

    def requests(self, *starts):
        return [seen.text for seen in self.log if seen.text.startswith(starts or "")]

    def times(self, *starts):
        return [seen.time for seen in self.log if seen.text.startswith(starts or "")]

    def wait(self, seconds, until=lambda: False):
        ends_at = self.now + seconds
        for _ in range(1000 + int(50 * seconds)):
            if until() or self.now >= ends_at:
                return
            self._advance(ends_at)
        raise AssertionError("the core spins")

    def _call(self, **about):
        def end(errors):
            asked.ended_at, asked.error = self.now, errors.get(1)
            # What is left of the call has become a promise.
            self._looks_at = self.now

        asked = Asked(self.now)
        return asked, Call(end, **about)

    def _look(self):
        self._looks_at = inf
        self._due, again_at = self.monitor.look(self.now)
        self._looks_at = min(self._looks_at, again_at)
        self.news |= self.monitor.take_news()

    def _advance(self, limit):
        if ended := [each for each in self._flights if each.ends_at <= self.now]:
            self._flights.remove(flight := ended[0])
            self.has_answered |= not isinstance(flight.outcome, NoReply)
            flight.take(flight.outcome, self.now)
            self._look()
        elif self._looks_at <= self.now:
            self._look()
        elif self.is_down and self._due:
            sending = send(self.monitor.state, self._due[min(self._due)], self.now)
            self.now += _NUDGE
            sending.take(LinkDown(), self.now)
            self._look()
        elif not (self.now >= self._free_at and self._send_next()):
            moments = [limit, self._looks_at, self._free_at]
            for flight in self._flights:
                moments += flight.ends_at, flight.exchange.sent_at + YIELD_AFTER
            self.now = min(at for at in moments if at > self.now) + _NUDGE

    def _may_go(self):
        return [
            priority
            for priority in sorted(self._due)
            if all(
                each.exchange.lets_pass_at(_ADDRESS, priority, YIELD_AFTER) <= self.now
                for each in self._flights
            )
        ]

    def _send_next(self):
        waiting = self._may_go()
        if waiting and self._shares.choose(waiting) <= Priority.LEARN:
            self._look()
            waiting = self._may_go()
        if waiting:
            priority = self._shares.choose(waiting)
            self._shares.spent(priority, waiting)
            self._send(
                send(self.monitor.state, self._due[priority], self.now), priority
            )
        return bool(waiting)

    def _send(self, sending, priority):
        request = sending.request
        timeout = YIELD_AFTER if sending.is_brief else REPLY_TIMEOUT
        exchange = Exchange(_ADDRESS, request, priority, timeout, None, [])
        exchange.sent_at, exchange.deadline = self.now, self.now + timeout
        flight = _Flight(exchange, sending.take, exchange.deadline)
        self._flights.append(flight)
        self._free_at = self.now + self.slot
        for delay, data in self._carry(request.frame(_ADDRESS).encode()):
            for frame in FrameDecoder().feed(data):
                flight.outcome = outcome_of(request, frame)
                flight.ends_at = self.now + REPLY_TIME + delay

    def _carry(self, data):
        def deliver():
            if self.now < self.panel.quiet_until:
                self.disturbances.append(seen)
            text = self.panel.answer(seen.text)
            return [(0, reply_from(1, text))] if text else []

        (packet,) = unpack(bytearray(data))
        self.log.append(seen := Seen(self.now, 1, packet.text, packet.raw))
        for fault, start in self._faults:
            if seen.text.startswith(start):
                self._faults.remove((fault, start))
                return fault(seen, deliver)
        return deliver()
