"""One monitor: what it shows, what can be asked of it, and what it wants sent."""

from collections.abc import Callable, Collection, Coroutine
from math import inf
from typing import Any, Protocol, cast

from ..protocol.errors import Overloaded, Stopped
from ..protocol.frame import Frame
from ..protocol.identity import MODEL
from ..protocol.link import Answer, Priority
from ..protocol.messages import READ_POWER, READ_SERIAL, Level, PowerMode
from ..protocol.readings import Reading, Setting
from . import phase as phases
from .calls import Waiter
from .dialogue import outcome_of
from .facts import News
from .jobs.job import Job
from .jobs.turn import Turn
from .memory import Memory
from .options import Options
from .plan import plan
from .power import POWER
from .promises import promises, recall
from .review import fail_everybody, review
from .state import State, Surroundings
from .steps import Step
from .wishes import Stage, Wish

_MOST_JOBS = 64

type Work[T] = Callable[[Turn], Coroutine[Any, Any, T]]


class Sender(Protocol):
    """Whoever sends what a monitor wants sent."""

    @property
    def has_answered(self) -> bool:
        """Whether any monitor of the link has."""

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
        self._refreshes: list[tuple[Collection[Reading[Any]], Waiter]] = []
        # What the world has last been told of, for each kind of news.
        self._told: dict[News, object] = {News.OWED: [], News.LEARNED: []}
        self._is_closed = False

    @property
    def absent(self) -> bool:
        """Whether it has fallen silent for no known reason, or is another monitor."""
        return self.state.power.phase is phases.SILENT or bool(self.stranger)

    @property
    def available(self) -> bool:
        """One that has not had its turn yet counts as there, if the link works."""
        is_expected = self._sender.has_answered or self.power is not None
        return is_expected and not self.absent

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
        return self.state.missed

    @property
    def power(self) -> PowerMode | None:
        """The power state to show: the wish while there is one, else the fact."""
        wish, mode = self.state.wishes.unmet(POWER), self.state.power.mode
        if wish and (mode is not None or wish.is_awaited):
            return PowerMode(wish.value or 0)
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
        if state.power.error or self.stranger:
            return False
        if state.power.phase not in phases.AWAKE:
            return state.is_awaited
        owed = [*state.wishes.to_write(), state.wishes.heads_for(PowerMode.OFF)]
        return (
            state.is_awaited
            or state.saving.is_worth_a_delay
            or any(wish and not wish.tries.count for wish in owed)
        )

    def value[T](self, reading: Reading[T]) -> T | None:
        """Return the value to show: the wish while there is one, else the fact."""
        if isinstance(reading, Setting) and (wish := self.state.wishes.unmet(reading)):
            maximum = self.facts.maximum(reading)
            if wish.value is not None and maximum is not None:
                return cast("T", Level(wish.value, maximum))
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

    def believed(self, setting: Setting) -> int | None:
        """Return the value that a setting probably has now, even in mid-fade."""
        return self.state.believed(self.state.wishes.get(setting) or Wish(setting))

    def seems_to_have(self, wish: Wish) -> bool:
        """Tell whether a wish is likely to need no write."""
        state = self.state
        if wish.setting is POWER:
            return not state.wishes.unmet(POWER) and state.power.mode == wish.value
        level = self.value(wish.setting)
        return bool(level and level.value == wish.value and not wish.is_outright)

    def resume(self, now: float, unix_now: float) -> None:
        """Take up what an earlier run still owed."""
        self._add(list(recall(self.facts.memory, unix_now)), now)

    def wish(self, wishes: Collection[Wish], now: float) -> None:
        """Ask for values. Whoever waits for them is answered through the wish."""
        self._add(wishes, now)
        self._asked(now, is_awaited=any(wish.is_awaited for wish in wishes))

    def run(
        self, work: Work[Any], waiter: Waiter, now: float, *, needs_on: bool
    ) -> None:
        """Give work the monitor's turn, after all that was asked before."""
        if len(self.state.jobs) >= _MOST_JOBS:
            waiter.end(Overloaded())
            return
        job: Job = Job(
            waiter, needs_on, lambda ask: work(Turn(self.state, job, ask)), now
        )
        self.state.jobs.append(job)
        self._asked(now, is_awaited=True)

    def refresh(
        self, readings: Collection[Reading[Any]], waiter: Waiter, now: float
    ) -> None:
        """Poll ahead of time, as far as it answers."""
        self.facts.refresh(*filter(self.facts.supports, readings))
        self._refreshes.append((readings, waiter))
        self.check_power(now)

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

    def close(self) -> None:
        """End every wait, and take no more."""
        self._is_closed = True
        fail_everybody(self.state, Stopped())
        while self._refreshes:
            self._refreshes.pop()[1].end()

    def overhear(self, frame: Frame, now: float) -> None:
        """Take in a reply that nobody waits for any more."""
        if READ_SERIAL.is_answered_by(frame):
            self.facts.second_serial = READ_SERIAL.decode(frame)
        elif self.state.power.error and isinstance(
            late := outcome_of(READ_POWER, frame), Answer
        ):
            self.state.heard(late.value, now)
        self.touch()

    def look(self, now: float) -> tuple[dict[Priority, Step], float]:
        """Return the step that is due for each priority, and when to look again."""
        again_at = review(self.state, now)
        due: dict[Priority, Step] = {}
        for step in plan(self.state, now):
            if (at := max(step.due, self.state.power.quiet_until)) <= now:
                due.setdefault(step.priority, step)
            else:
                again_at = min(again_at, at)
        for each in [each for each in self._refreshes if self._has_read(each[0])]:
            self._refreshes.remove(each)
            each[1].end()
        return due, again_at

    def take_news(self) -> News:
        """Return what has changed since this was last called."""
        state, facts = self.state, self.facts
        owed = list(promises(state))
        is_late = state.saving.is_postponed
        told: dict[News, object] = {
            News.SHOWN: (
                (self.available, self.absent, self.is_answering, self.power),
                (facts.shares_its_id, self.stranger, *state.missed),
                [
                    (w.setting, w.value)
                    for w in state.wishes
                    if w.stage is not Stage.MET
                ],
            ),
            News.OWED: [(w.setting, w.value) for w in owed if w.is_lasting],
            News.LEARNED: [(w.setting, w.value) for w in owed if is_late],
        }
        news, facts.news = facts.news, News.NONE
        for kind, latest in told.items():
            if self._told.get(kind) != latest:
                news |= kind
        self._told = told
        return news

    def _add(self, wishes: Collection[Wish], now: float) -> None:
        for wish in wishes:
            wish.asked_at = now
            self.state.wishes.add(wish, self.facts.maximum(wish.setting))
            self.state.missed.pop(wish.setting, None)

    def _asked(self, now: float, *, is_awaited: bool) -> None:
        power = self.state.power
        if self._is_closed:
            self.close()
        elif is_awaited and power.phase in (*phases.ASLEEP, phases.SILENT):
            # The remote may have woken it since the last poll.
            power.doubted_at = now
        self.touch()

    def _has_read(self, readings: Collection[Reading[Any]]) -> bool:
        power = self.state.power
        if not self.is_settled or self.stranger or self.state.is_stopping:
            return True
        return not power.is_in_doubt and (
            power.phase not in phases.SHOWING
            or power.error is not None
            or all(self.facts.due_at.get(each) != -inf for each in readings)
        )
