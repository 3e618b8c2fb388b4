"""What was asked of the monitors, and when. The package's docstring shows its use."""

from asyncio import CancelledError
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from math import inf

from ..simulator.record import next_in_order
from .opcodes import (
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    DIMMERS,
    POWER_ON_DELAY,
    TEMPERATURE_PRESET,
)
from .wants import ANY, BLINK, FADE_OUT, KEEP, Maybe, Raw, WhileItDims

DEADLINE = 60
SLOT = 0.625
MISSED_FOR = 10 * 60
UNSAVED_FOR = 24 * 60 * 60
BLINKS_FOR = 6
# Calls that are this close count as made together.
TOGETHER = 1
# A frame that has left cannot be called back, and a timer may be a little late.
IN_FLIGHT, LATE = 0.1, 1


class Outcome(Enum):
    SUCCESS = auto()
    ERROR = auto()
    CANCELLED = auto()


@dataclass(frozen=True)
class Link:
    """How a monitor's link is set up."""

    monitors: int = 1
    stagger: float = 0
    saves_automatically: bool = True
    has_switched_mains: bool = False
    source_wakes: bool = False


@dataclass(eq=False)
class Call:
    name: str
    time: float
    # The time that each request may take, and when the whole call has to end.
    time_allowed: float
    deadline: float
    transition: float = 0
    is_wall: bool = False
    context_id: object = None
    monitors: list = field(default_factory=list)
    ended_at: float = inf
    outcome: Outcome | None = None
    order: int = field(default_factory=next_in_order)

    @property
    def has_succeeded(self):
        return self.outcome is Outcome.SUCCESS

    @property
    def was_rejected(self):
        """Whether it failed on the spot, as a value out of range does."""
        return self.outcome is Outcome.ERROR and self.ended_at == self.time

    def __str__(self):
        ending = (
            f"{self.outcome.name.lower()} at {self.ended_at:.1f}"
            if self.outcome
            else "pending"
        )
        return f"{self.name} at {self.time:.1f} ({ending})"


@dataclass(eq=False)
class Ask:
    """What one call wants of one setting of one monitor."""

    call: Call
    key: int | str
    want: object
    is_required: bool = True
    is_raw: bool = False
    link: Link = Link()
    # Only for a stored record that a test has planted. None expects any value.
    is_planted: bool = False
    expected: set | None = None
    # It counts only if its setting is the one that dims.
    is_while_it_dims: bool = False

    @property
    def time(self):
        return self.call.time

    @property
    def order(self):
        return self.call.order

    @property
    def puts_back(self):
        return self.want in (FADE_OUT, BLINK)

    @property
    def is_fade(self):
        return self.key in DIMMERS and self.call.transition > 0

    def __str__(self):
        return f"{self.want} by {self.call}"


@dataclass(eq=False)
class Milestone:
    """An entry's unloading or start, or a start of all of Home Assistant."""

    time: float
    is_start: bool
    forgets: bool = False
    is_kill: bool = False
    order: int = field(default_factory=next_in_order)


@dataclass(eq=False)
class Setup:
    """From here on a monitor's link has these options."""

    link: Link
    order: int = field(default_factory=next_in_order)


class Ledger:
    def __init__(self):
        self.calls = []
        self.links = {}
        # By monitor.
        self.asks = defaultdict(list)
        self.setups = defaultdict(list)
        self.milestones = defaultdict(list)
        self.planted_saves = defaultdict(list)

    def watch(self, monitor, link=None):
        """Have a monitor judged from now on. Call it again when its link changes."""
        monitor.keep_record()
        link = link or self.links.get(monitor, Link())
        if link != self.links.get(monitor):
            self.links[monitor] = link
            self.setups[monitor].append(Setup(link))

    def begin(
        self,
        time,
        monitors,
        wants,
        *,
        name="a call",
        transition=0,
        is_wall=False,
        context_id=None,
        requests=1,
        pauses=0,
        limit=None,
    ):
        """Note a call.

        Calls of one area or scene share a `context_id`. Work of many `requests` has the
        deadline for each, and its `pauses` on top. A `limit` replaces all that.
        """
        for monitor in monitors:
            monitor.update_record()
        time_allowed = max(map(self._time_allowed, monitors), default=DEADLINE)
        deadline = time + (limit or requests * time_allowed + transition + pauses)
        call = Call(name, time, time_allowed, deadline, transition, is_wall, context_id)
        call.monitors = list(monitors)
        self.calls.append(call)
        for monitor in monitors:
            link, asks = self.links[monitor], {}
            for key, want in wants.items():
                if (own := want(monitor) if callable(want) else want) is not None:
                    asks[key] = _ask(call, key, own, link)
            if _keeps_temperature(asks.get(COLOR_PRESET)):
                asks.setdefault(
                    COLOR_TEMPERATURE, _ask(call, COLOR_TEMPERATURE, KEEP, link)
                )
            self.asks[monitor] += asks.values()
        return call

    def end(self, call, time, outcome):
        call.ended_at, call.outcome = time, outcome

    @contextmanager
    def calling(self, clock, monitors, wants, **about):
        """Note the call that is awaited inside. `clock` returns the time."""
        call = self.begin(clock(), monitors, wants, **about)
        outcome = Outcome.ERROR
        try:
            yield call
            outcome = Outcome.SUCCESS
        except CancelledError:
            outcome = Outcome.CANCELLED
            raise
        finally:
            self.end(call, clock(), outcome)

    def unload(self, time, monitors):
        for monitor in monitors:
            self.milestones[monitor].append(Milestone(time, is_start=False))

    def start(self, time, monitors):
        for monitor in monitors:
            self.milestones[monitor].append(Milestone(time, is_start=True))

    def restart(self, time):
        for monitor in self.links:
            monitor.update_record()
            self.milestones[monitor].append(Milestone(time, True, forgets=True))

    def kill(self, time):
        """Note that Home Assistant ends with no time to write its store."""
        for monitor in self.links:
            self.milestones[monitor].append(Milestone(time, False, is_kill=True))

    def plant(self, time, monitor, key, value, *, expected=None, expires_at=inf):
        """Note a stored record that no call of this test has made."""
        monitor.update_record()
        time_allowed = self._time_allowed(monitor)
        call = Call("a stored record", time, time_allowed, expires_at)
        self.end(call, time, Outcome.SUCCESS)
        ask = Ask(call, key, value, False, is_planted=True, expected=expected)
        self.asks[monitor].append(ask)

    def plant_save(self, time, monitor):
        """Note a store that says that a Save is owed."""
        self.planted_saves[monitor].append(Milestone(time, is_start=True))

    def _time_allowed(self, monitor):
        link = self.links[monitor]
        delay = monitor.current.values.get(POWER_ON_DELAY, 0)
        return DEADLINE + delay + (link.stagger + 2 * SLOT) * link.monitors


def _keeps_temperature(preset):
    """The temperature's preset may set 10000 K, which then has to be undone."""
    return preset and not preset.is_raw and preset.want in (TEMPERATURE_PRESET, ANY)


def _ask(call, key, want, link):
    if isinstance(want, WhileItDims):
        return replace(_ask(call, key, want.want, link), is_while_it_dims=True)
    is_required = not isinstance(want, Maybe) and want is not KEEP
    want = want.want if isinstance(want, Maybe) else want
    is_raw = isinstance(want, Raw)
    return Ask(call, key, want.value if is_raw else want, is_required, is_raw, link)
