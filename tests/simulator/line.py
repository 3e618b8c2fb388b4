"""The cable: carries requests to monitors and replies back, and watches the pacing."""

import asyncio
from collections import deque
from dataclasses import dataclass
from functools import partial
from itertools import dropwhile
from math import inf

from . import faults
from .monitor import now
from .wire import EVERYONE, NULL, reply_from, unpack

GAP = 0.6
# A reply-paced monitor that is this late may be taken for silent.
_OVERDUE = 0.99
_BYTE_TIME = 10 / 9600


@dataclass(frozen=True)
class Seen:
    """A request, as it arrived. Its target is a Monitor ID or "*"."""

    time: float
    target: int | str
    text: str
    raw: bytes


class Line:
    def __init__(self, *monitors, reply_time=0.15):
        self.monitors = list(monitors)
        self.reply_time = reply_time
        self.log = deque(maxlen=200_000)
        # Requests that came too early for the line, and for a settling monitor.
        self.violations = []
        self.disturbances = []
        self.send = lambda data: None
        # Returns how late this process may be in noticing a request.
        self.own_delay = lambda: 0
        self.on_request = lambda seen: None
        # For a port that is the monitor's own, and so shares its mains.
        self.on_mains_lost = lambda: None
        self.on_mains_back = lambda network_after: None
        # Whether the port ends each connection at once, as one that is in use does.
        self.drops_clients = False
        self._faults = []
        self._buffer = bytearray()
        self._timers = set()
        self._last_request_at = -inf
        self._replying_until = -inf
        self._last_addressed = []

    def __getitem__(self, monitor_id):
        return next(each for each in self.monitors if each.monitor_id == monitor_id)

    def requests(self, *starts, target=None):
        """Return the texts of the requests so far that start with one of `starts`."""
        return [
            seen.text
            for seen in self.log
            if seen.text.startswith(starts or "") and target in (None, seen.target)
        ]

    def inject(self, fault, *, on="", times=1):
        """Apply a fault to the next requests whose text starts with `on`."""
        self._faults.append([fault, on, times])

    def mend(self):
        self._faults.clear()
        self.drops_clients = False

    def lose_mains(self):
        """Take the mains from every monitor, and from a TCP port, which drops us."""
        for monitor in self.monitors:
            monitor.lose_mains()
        self.hang_up()
        self.on_mains_lost()

    def regain_mains(self, silent_for=None, network_after=0):
        """A TCP port goes on refusing connections for `network_after` seconds."""
        for monitor in self.monitors:
            monitor.regain_mains(silent_for)
        self.on_mains_back(network_after)

    def say(self, data, after=0.0):
        """Put bytes on the line toward the controller."""

        def send():
            self._timers.discard(timer)
            self.send(data)

        timer = asyncio.get_running_loop().call_later(after, send)
        self._timers.add(timer)

    def hang_up(self):
        """Forget what was on its way in either direction."""
        self._buffer.clear()
        self._replying_until = -inf
        if self._timers:
            self._lose_replies()
        for monitor in self.monitors:
            monitor.lose_connection()
        while self._timers:
            self._timers.pop().cancel()

    def receive(self, data):
        self._buffer += data
        for packet in unpack(self._buffer):
            target = (
                "*" if packet.destination == EVERYONE else packet.destination - 0x40
            )
            seen = Seen(now(), target, packet.text, packet.raw)
            self.log.append(seen)
            self._check_pacing(seen)
            self.on_request(seen)
            pieces = self._carry(seen, packet.intact)
            for delay, piece in pieces:
                self.say(piece, self.reply_time + delay)
            if pieces:
                self._replying_until = now() + min(self.reply_time, _OVERDUE)

    def _carry(self, seen, intact):
        self._last_addressed = addressed = [
            each for each in self.monitors if seen.target in ("*", each.monitor_id)
        ]
        deliver = partial(self._replies, seen, addressed, intact)
        pieces = faults.apply(self._fault_for(seen), seen, deliver, addressed)
        if self.reply_time > _OVERDUE:
            self._lose_replies()
        return pieces

    def _lose_replies(self):
        for monitor in self._last_addressed:
            if monitor.record:
                monitor.record.lose_reply()

    def _check_pacing(self, seen):
        needs_gap = any(m.profile.needs_gap and m.plugged_in for m in self.monitors)
        gap = seen.time - self._last_request_at
        if needs_gap and gap <= GAP:
            self.violations.append(
                f"{seen.text} came {gap:.3f} s after the last request"
            )
        elif seen.time < self._replying_until:
            self.violations.append(f"{seen.text} came before the last reply")
        self._last_request_at = seen.time - self.own_delay()

    def _fault_for(self, seen):
        for entry in self._faults:
            fault, start, times = entry
            if times > 0 and seen.text.startswith(start):
                entry[2] -= 1
                return fault
        return lambda _, deliver: deliver()

    def _replies(self, seen, addressed, intact):
        """Deliver a request, and return each reply as (extra delay, bytes)."""
        pieces, delay = [], 0.0
        is_broadcast = seen.target == "*"
        cut_off = list(dropwhile(lambda each: not each.cuts_chain, self.monitors))[1:]
        for monitor in addressed:
            if not monitor.is_reachable or monitor in cut_off:
                monitor.miss(seen.text, is_broadcast=is_broadcast)
                continue
            if seen.time < monitor.quiet_until:
                self.disturbances.append(f"{seen.text} to {monitor.monitor_id}")
            if intact:
                text = monitor.answer(seen.text, is_broadcast=is_broadcast)
            else:
                monitor.miss(seen.text, text := NULL, is_broadcast=is_broadcast)
            if text and (not is_broadcast or monitor.answers_all):
                pieces.append((delay, data := reply_from(monitor.monitor_id, text)))
                delay += len(data) * _BYTE_TIME
        return pieces
