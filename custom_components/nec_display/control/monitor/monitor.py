"""One monitor: what it shows, what can be asked of it, and what it wants sent."""

from collections.abc import Callable, Collection, Coroutine, Iterator
from contextlib import contextmanager
from math import inf
from typing import Any, Protocol, cast

from ...protocol.errors import NecError, Overloaded, Stopped, Unexpected
from ...protocol.frame import Frame
from ...protocol.identity import MODEL
from ...protocol.link import Answer, Priority
from ...protocol.messages import READ_POWER, READ_SERIAL, PowerMode
from ...protocol.readings import Reading, Setting
from . import phase as phases, power_events, storing, value_events
from .calls import Call, CallFuture
from .facts import Change
from .job import Job
from .job_context import JobContext
from .options import Options
from .plan import plan
from .power_wish import PowerWish
from .review import fail_everybody, review, review_undelivered
from .sequence import outcome_of
from .state import Environment, State
from .steps import Step
from .stored import StoredMonitor
from .wishes import PENDING, Stage, Wish

# After an unexpected error, so that one which repeats itself does not hog the link.
_PAUSE_AFTER_ERROR = 2.0
_MOST_JOBS = 64

type Work[T] = Callable[[JobContext], Coroutine[Any, Any, T]]


class Sender(Protocol):
    """Whoever sends what a monitor wants sent."""

    def changed(self, monitor: Monitor) -> None:
        """Have another `look` at a monitor."""


class Monitor:
    """It does no I/O, and the time is an argument."""

    def __init__(
        self,
        monitor_id: int,
        stored: StoredMonitor,
        options: Options,
        environment: Environment,
        sender: Sender,
    ) -> None:
        """Start from what was stored."""
        self.monitor_id = monitor_id
        self.options = options
        # For the parts of this package alone.
        self.state = State(monitor_id, stored, options, environment)
        self.facts = self.state.facts
        self._sender = sender
        # What the world has last been told of, for each kind of news.
        self._told: dict[Change, object] = {Change.STORE_NOW: [], Change.DEFERRED: []}
        self._is_closed = False
        # Its device is disabled, so it is sent nothing.
        self.is_disabled = False

    @property
    def is_unreachable(self) -> bool:
        """Whether it has fallen silent for no known reason, or is another monitor."""
        return self.state.power.phase is phases.UNREACHABLE or bool(self.foreign_serial)

    @property
    def available(self) -> bool:
        """Whether it takes calls. Until its first turn it counts as there."""
        return not (self.is_unreachable or self.is_disabled or self._is_closed)

    @property
    def is_answering(self) -> bool:
        """Whether it has answered its last power read, and is known to be ours."""
        power = self.state.power
        return not (
            power.mode is None or power.last_read_error or self.state.identity.retries
        )

    @property
    def is_settled(self) -> bool:
        """Whether it is neither starting, stopping nor changing its input."""
        return self.state.power.phase not in phases.SETTLING

    @property
    def foreign_serial(self) -> str | None:
        """The serial number of another link's monitor that answers in its place."""
        return self.state.identity.foreign_serial

    @property
    def missed(self) -> Collection[Setting]:
        """What a wall was told that this member has taken, and it has not."""
        origins = {setting: wish.call for setting, wish in self.state.missed.items()}
        return [s for s, each in origins.items() if each.is_wall and each.has_succeeded]

    @property
    def power(self) -> PowerMode | None:
        """The power state to show: the wish while there is one, else the fact."""
        power_wish, mode = self.state.power_wish, self.state.power.mode
        if (
            power_wish
            and power_wish.is_pending
            and (mode is not None or power_wish.is_awaited)
        ):
            return power_wish.mode
        return mode

    @property
    def is_on(self) -> bool:
        """Whether it shows a picture. Power save does not."""
        return self.power is PowerMode.ON

    @property
    def allows_reply_pacing(self) -> bool:
        """The stored model counts only until the panel can be asked."""
        return self.facts.family.reply_paced and (
            MODEL in self.facts.read_at
            or self.state.power.phase not in (*phases.SHOWING, phases.UNKNOWN)
        )

    @property
    def has_work_left(self) -> bool:
        """Whether it is worth holding up a shutdown. Only a Save outwaits settling."""
        state = self.state
        if state.power.phase in (phases.STARTING, phases.SWITCHING):
            return state.saving.is_worth_a_delay
        if state.power.last_read_error or self.foreign_serial or self.is_disabled:
            return False
        if state.power.phase not in phases.AWAKE:
            return state.is_awaited
        owed = [*state.wishes.at(*PENDING), state.pending_power(PowerMode.OFF)]
        is_owed = any(each and not each.retries.count for each in owed)
        return is_owed or state.is_awaited or state.saving.is_worth_a_delay

    def value[T](self, reading: Reading[T]) -> T | None:
        """Return the value to show: the wish while there is one, else the fact."""
        if isinstance(reading, Setting):
            return cast("T | None", self.state.shown(reading))
        return self.facts.value(reading)

    def choices(self, setting: Setting) -> dict[int, str]:
        """Return a choice's values by name, with all that it has ever shown."""
        facts = self.facts
        choices = setting.choices(facts.family, facts.maximum(setting) or 0)
        shown = [level.value] if (level := self.value(setting)) else []
        for value in (*facts.stored.seen.get(setting.key, ()), *shown):
            name = setting.name_of(value, facts.family)
            choices.setdefault(value, str(value) if name in choices.values() else name)
        return choices

    def seems_to_have(self, wish: Wish | PowerWish) -> bool:
        """Tell whether a wish is likely to need no write."""
        state = self.state
        if isinstance(wish, PowerWish):
            is_open = state.power_wish is not None and state.power_wish.is_pending
            return not is_open and state.power.mode is wish.mode
        level = state.shown(wish.setting)
        return level is not None and wish.is_met_by(level.value)

    def future_for(self, wish: Wish | PowerWish) -> CallFuture:
        """Return a receipt by which a caller waits for a wish."""
        future = CallFuture()
        future.is_required = not self.seems_to_have(wish)
        future.is_optional = isinstance(wish, Wish) and wish.is_optional
        wish.futures.append(future)
        return future

    def wish(self, wishes: Collection[Wish | PowerWish], call: Call) -> None:
        """Ask for values. Whoever waits for them is answered through their receipts."""
        now = call.asked_at
        for wish in wishes:
            wish.call = call
            if isinstance(wish, PowerWish):
                power_events.add(self.state, wish, now)
            else:
                value_events.add(self.state, wish, now)
        self._asked(now, is_awaited=any(wish.is_awaited for wish in wishes))

    def call_ended(self, call: Call) -> None:
        """Decide what becomes of the wishes that a call has left behind."""
        value_events.call_ended(self.state, call)
        self.replan()

    def take_over(self, earlier: Monitor) -> None:
        """Take what this monitor has missed while its entry was not loaded."""
        for wish in earlier.state.wishes.at(Stage.UNDELIVERED):
            if wish.call.is_wall:
                self.state.wishes.put(wish)
        power_wish = earlier.state.power_wish
        if power_wish and power_wish.is_undelivered and power_wish.call.is_wall:
            self.state.power_wish = power_wish

    def run(
        self, work: Work[Any], future: CallFuture, now: float, *, needs_on: bool
    ) -> None:
        """Give work the monitor's turn, after all that was asked before."""
        if len(self.state.jobs) >= _MOST_JOBS:
            future.end(Overloaded())
            return
        job: Job = Job(
            future, needs_on, lambda ask: work(JobContext(self.state, job, ask)), now
        )
        future.add_done_callback(lambda _: self.replan())
        self.state.jobs.append(job)
        self._asked(now, is_awaited=True)

    def refresh(
        self, readings: Collection[Reading[Any]], future: CallFuture, now: float
    ) -> None:
        """Poll ahead of time, as far as it answers."""
        wanted = [each for each in readings if not self.facts.lacks(each)]
        self.state.polling.requests[future] = wanted
        self.state.power.read_needed_at = now
        self._asked(now, is_awaited=False)

    def check_power(self, now: float) -> None:
        """Have its power state read at once."""
        self.state.power.read_needed_at = now
        self.replan()

    def relearn(self) -> None:
        """Have everything asked again."""
        self.facts.relearn()
        self.replan()

    def replan(self) -> None:
        """Have it planned anew, since something around it has changed."""
        self._sender.changed(self)

    def connection_closed(self, *, is_lost: bool) -> None:
        """Note the end of a connection. One that is lost may be a mains cut."""
        # What a connection has swallowed says nothing of what the monitor supports.
        self.state.polling.forget_failures()
        if is_lost:
            value_events.suspect_mains_cut(self.state)
            if retries := self.state.identity.retries:
                retries.reset()

    def recall(self, now: float, unix_now: float) -> None:
        """Take up what an earlier run still owed."""
        storing.recall(self.state, now, unix_now)

    def remember(self, now: float, unix_now: float) -> StoredMonitor:
        """Return what to store."""
        storing.remember(self.state, now, unix_now)
        return self.facts.stored

    def close(self, now: float) -> None:
        """End every wait. From now on it only notes what a wall's calls want of it."""
        self._is_closed = True
        self._turn_away(Stopped(), now)
        review_undelivered(self.state, now)

    @contextmanager
    def contained(self, now: float) -> Iterator[None]:
        """Let an unexpected exception fail this monitor's wishes, and nothing else."""
        try:
            yield
        except Exception as cause:  # noqa: BLE001 - the link has to go on
            self.state.log_once(error := Unexpected(cause))
            self.state.power.quiet_until = now + _PAUSE_AFTER_ERROR
            self._turn_away(error, now)

    def overhear(self, frame: Frame, now: float) -> None:
        """Take in a reply that nobody waits for any more."""
        if READ_SERIAL.is_answered_by(frame):
            self.facts.second_serial = READ_SERIAL.decode(frame)
        elif self.state.power.last_read_error and isinstance(
            late := outcome_of(READ_POWER, frame), Answer
        ):
            power_events.heard(self.state, late.value, now)
        self.replan()

    def look(self, now: float) -> tuple[dict[Priority, Step], float]:
        """Return the step that is due for each priority, and when to look again."""
        if self.is_disabled:
            self._turn_away(Stopped(), now)
            return {}, inf
        with self.contained(now):
            return self._look(now)
        return {}, self.state.power.quiet_until

    def take_changes(self) -> Change:
        """Return what has changed since this was last called."""
        state, facts = self.state, self.facts
        settings = (*(wish.setting for wish in state.wishes), *state.deferred)
        told = storing.store_news(state)
        told[Change.SHOWN] = (
            (self.available, self.is_unreachable, self.is_answering, self.power),
            (facts.shares_its_id, self.foreign_serial, *self.missed),
            {
                s: level
                for s in settings
                if (level := state.shown(s)) != facts.values.get(s)
            },
        )
        changes, facts.changes = facts.changes, Change.NONE
        for kind, latest in told.items():
            if self._told.get(kind) != latest:
                changes |= kind
        self._told = told
        return changes

    def _look(self, now: float) -> tuple[dict[Priority, Step], float]:
        state = self.state
        again_at = review(state, now)
        for future, readings in list(state.polling.requests.items()):
            if future.done() or self._has_read(readings):
                del state.polling.requests[future]
                future.end()
        due: dict[Priority, Step] = {}
        for step in plan(state, now):
            if (at := max(step.due, state.power.quiet_until)) <= now:
                due.setdefault(step.priority, step)
            else:
                again_at = min(again_at, at)
        return due, again_at

    def _turn_away(self, error: NecError, now: float) -> None:
        fail_everybody(self.state, error, now)
        while self.state.polling.requests:
            self.state.polling.requests.popitem()[0].end()

    def _asked(self, now: float, *, is_awaited: bool) -> None:
        power = self.state.power
        if self._is_closed:
            self._turn_away(Stopped(), now)
        elif is_awaited and power.phase in (*phases.ASLEEP, phases.UNREACHABLE):
            # The remote may have woken it since the last poll.
            power.read_needed_at = now
        self.replan()

    def _has_read(self, readings: Collection[Reading[Any]]) -> bool:
        """Tell whether `update_entity` has got all that it can get."""
        state, power = self.state, self.state.power
        if not self.is_settled or self.foreign_serial or state.is_stopping:
            return True
        # A setting that is being written is skipped, and so is an input that may lag.
        skipped = {
            w.setting
            for w in state.wishes
            if w.stage is not Stage.CONFIRMING or w.setting.settles
        }
        is_mute = power.phase not in phases.SHOWING or power.last_read_error is not None
        return not power.needs_read and (is_mute or skipped.issuperset(readings))


class _NoLink:
    """The environment and the sender of a monitor that is on no link."""

    def wanted(self) -> tuple[()]:
        return ()

    foreign_serials = staggers = wanted

    def changed(self, monitor: Monitor) -> None:
        """Do nothing, as nobody plans for the monitor."""


def unlinked_monitor(now: float) -> Monitor:
    """Return a monitor that sends nothing, and only keeps a wall's wishes."""
    monitor = Monitor(0, StoredMonitor(), Options(), _NoLink(), _NoLink())
    monitor.close(now)
    return monitor
