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
from .calls import Origin, Receipt
from .facts import News
from .job import Job
from .job_context import Turn
from .options import Options
from .plan import plan
from .power_wish import Switch
from .review import fail_everybody, review, review_parked
from .sequence import outcome_of
from .state import State, Surroundings
from .steps import Step
from .stored import Memory
from .wishes import OPEN, Stage, Wish

# After an unexpected error, so that one which repeats itself does not hog the link.
_PAUSE_AFTER_ERROR = 2.0
_MOST_JOBS = 64

type Work[T] = Callable[[Turn], Coroutine[Any, Any, T]]


class Sender(Protocol):
    """Whoever sends what a monitor wants sent."""

    def changed(self, monitor: Monitor) -> None:
        """Have another `look` at a monitor."""


class Monitor:
    """It does no I/O, and the time is an argument."""

    def __init__(
        self,
        monitor_id: int,
        memory: Memory,
        options: Options,
        around: Surroundings,
        sender: Sender,
    ) -> None:
        """Start from what was stored."""
        self.monitor_id = monitor_id
        self.options = options
        # For the parts of this package alone.
        self.state = State(monitor_id, memory, options, around)
        self.facts = self.state.facts
        self._sender = sender
        # What the world has last been told of, for each kind of news.
        self._told: dict[News, object] = {News.OWED: [], News.DEFERRED: []}
        self._is_closed = False
        # Its device is disabled, so it is sent nothing.
        self.is_disabled = False

    @property
    def absent(self) -> bool:
        """Whether it has fallen silent for no known reason, or is another monitor."""
        return self.state.power.phase is phases.SILENT or bool(self.stranger)

    @property
    def available(self) -> bool:
        """Whether it takes calls. Until its first turn it counts as there."""
        return not (self.absent or self.is_disabled or self._is_closed)

    @property
    def is_answering(self) -> bool:
        """Whether it has answered its last power read, and is known to be ours."""
        power = self.state.power
        return not (power.mode is None or power.error or self.state.identity.tries)

    @property
    def is_settled(self) -> bool:
        """Whether it is neither starting, stopping nor changing its input."""
        return self.state.power.phase not in phases.SETTLING

    @property
    def stranger(self) -> str | None:
        """The serial number of another link's monitor that answers in its place."""
        return self.state.identity.stranger

    @property
    def missed(self) -> Collection[Setting]:
        """What a wall was told that this member has taken, and it has not."""
        origins = {setting: wish.origin for setting, wish in self.state.missed.items()}
        return [s for s, each in origins.items() if each.is_wall and each.has_succeeded]

    @property
    def power(self) -> PowerMode | None:
        """The power state to show: the wish while there is one, else the fact."""
        switch, mode = self.state.switch, self.state.power.mode
        if switch and switch.is_open and (mode is not None or switch.is_awaited):
            return switch.mode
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
        if state.power.error or self.stranger or self.is_disabled:
            return False
        if state.power.phase not in phases.AWAKE:
            return state.is_awaited
        owed = [*state.wishes.at(*OPEN), state.heads_for(PowerMode.OFF)]
        is_owed = any(each and not each.tries.count for each in owed)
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
        for value in (*facts.memory.seen.get(setting.key, ()), *shown):
            name = setting.name_of(value, facts.family)
            choices.setdefault(value, str(value) if name in choices.values() else name)
        return choices

    def seems_to_have(self, wish: Wish | Switch) -> bool:
        """Tell whether a wish is likely to need no write."""
        state = self.state
        if isinstance(wish, Switch):
            is_open = state.switch is not None and state.switch.is_open
            return not is_open and state.power.mode is wish.mode
        level = state.shown(wish.setting)
        return level is not None and wish.is_met_by(level.value)

    def receipt_for(self, wish: Wish | Switch) -> Receipt:
        """Return a receipt by which a caller waits for a wish."""
        receipt = Receipt()
        receipt.is_required = not self.seems_to_have(wish)
        receipt.is_optional = isinstance(wish, Wish) and wish.is_optional
        wish.receipts.append(receipt)
        return receipt

    def wish(self, wishes: Collection[Wish | Switch], origin: Origin) -> None:
        """Ask for values. Whoever waits for them is answered through their receipts."""
        now = origin.asked_at
        for wish in wishes:
            wish.origin = origin
            if isinstance(wish, Switch):
                power_events.add(self.state, wish, now)
            else:
                value_events.add(self.state, wish, now)
        self._asked(now, is_awaited=any(wish.is_awaited for wish in wishes))

    def call_ended(self, origin: Origin) -> None:
        """Decide what becomes of the wishes that a call has left behind."""
        value_events.call_ended(self.state, origin)
        self.touch()

    def take_over(self, earlier: Monitor) -> None:
        """Take what this monitor has missed while its entry was not loaded."""
        for wish in earlier.state.wishes.at(Stage.PARKED):
            if wish.origin.is_wall:
                self.state.wishes.put(wish)
        switch = earlier.state.switch
        if switch and switch.is_parked and switch.origin.is_wall:
            self.state.switch = switch

    def run(
        self, work: Work[Any], receipt: Receipt, now: float, *, needs_on: bool
    ) -> None:
        """Give work the monitor's turn, after all that was asked before."""
        if len(self.state.jobs) >= _MOST_JOBS:
            receipt.end(Overloaded())
            return
        job: Job = Job(
            receipt, needs_on, lambda ask: work(Turn(self.state, job, ask)), now
        )
        receipt.add_done_callback(lambda _: self.touch())
        self.state.jobs.append(job)
        self._asked(now, is_awaited=True)

    def refresh(
        self, readings: Collection[Reading[Any]], receipt: Receipt, now: float
    ) -> None:
        """Poll ahead of time, as far as it answers."""
        wanted = [each for each in readings if not self.facts.lacks(each)]
        self.state.polling.requests[receipt] = wanted
        self.state.power.doubted_at = now
        self._asked(now, is_awaited=False)

    def check_power(self, now: float) -> None:
        """Have its power state read at once."""
        self.state.power.doubted_at = now
        self.touch()

    def relearn(self) -> None:
        """Have everything asked again."""
        self.facts.relearn()
        self.touch()

    def touch(self) -> None:
        """Have it planned anew, since something around it has changed."""
        self._sender.changed(self)

    def connection_closed(self, *, is_lost: bool) -> None:
        """Note the end of a connection. One that is lost may be a mains cut."""
        # What a connection has swallowed says nothing of what the monitor supports.
        self.state.polling.acquit()
        if is_lost:
            value_events.suspect_mains_cut(self.state)
            if tries := self.state.identity.tries:
                tries.forget()

    def recall(self, now: float, unix_now: float) -> None:
        """Take up what an earlier run still owed."""
        storing.recall(self.state, now, unix_now)

    def remember(self, now: float, unix_now: float) -> Memory:
        """Return what to store."""
        storing.remember(self.state, now, unix_now)
        return self.facts.memory

    def close(self, now: float) -> None:
        """End every wait. From now on it only notes what a wall's calls want of it."""
        self._is_closed = True
        self._turn_away(Stopped(), now)
        review_parked(self.state, now)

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
        elif self.state.power.error and isinstance(
            late := outcome_of(READ_POWER, frame), Answer
        ):
            power_events.heard(self.state, late.value, now)
        self.touch()

    def look(self, now: float) -> tuple[dict[Priority, Step], float]:
        """Return the step that is due for each priority, and when to look again."""
        if self.is_disabled:
            self._turn_away(Stopped(), now)
            return {}, inf
        with self.contained(now):
            return self._look(now)
        return {}, self.state.power.quiet_until

    def take_news(self) -> News:
        """Return what has changed since this was last called."""
        state, facts = self.state, self.facts
        settings = (*(wish.setting for wish in state.wishes), *state.deferred)
        told = storing.store_news(state)
        told[News.SHOWN] = (
            (self.available, self.absent, self.is_answering, self.power),
            (facts.shares_its_id, self.stranger, *self.missed),
            {
                s: level
                for s in settings
                if (level := state.shown(s)) != facts.values.get(s)
            },
        )
        news, facts.news = facts.news, News.NONE
        for kind, latest in told.items():
            if self._told.get(kind) != latest:
                news |= kind
        self._told = told
        return news

    def _look(self, now: float) -> tuple[dict[Priority, Step], float]:
        state = self.state
        again_at = review(state, now)
        for receipt, readings in list(state.polling.requests.items()):
            if receipt.done() or self._has_read(readings):
                del state.polling.requests[receipt]
                receipt.end()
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
        elif is_awaited and power.phase in (*phases.ASLEEP, phases.SILENT):
            # The remote may have woken it since the last poll.
            power.doubted_at = now
        self.touch()

    def _has_read(self, readings: Collection[Reading[Any]]) -> bool:
        """Tell whether `update_entity` has got all that it can get."""
        state, power = self.state, self.state.power
        if not self.is_settled or self.stranger or state.is_stopping:
            return True
        # A setting that is being written is skipped, and so is an input that may lag.
        skipped = {
            w.setting
            for w in state.wishes
            if w.stage is not Stage.CONFIRMING or w.setting.settles
        }
        is_mute = power.phase not in phases.SHOWING or power.error is not None
        return not power.is_in_doubt and (is_mute or skipped.issuperset(readings))
