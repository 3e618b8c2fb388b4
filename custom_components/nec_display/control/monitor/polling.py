"""Which reading of a monitor that is on is due, and what its failures mean."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from ...protocol.catalogue import COMMONEST, READING_BY_KEY, READINGS
from ...protocol.errors import NecError, NoReply, NotReady, Refused, Unexpected
from ...protocol.health import SELECTORS, Selected
from ...protocol.identity import FIRMWARE, IDENTITY, MODEL
from ...protocol.inputs import INPUT_LIST
from ...protocol.link import Answer, Priority
from ...protocol.parameters import BACKLIGHT, POWER_ON_DELAY
from ...protocol.readings import HOUR, Reading
from .calls import CallFuture
from .facts import Change, Facts
from .retries import BUSY_FOR
from .sequence import Outcome, RequestSequence
from .steps import Purpose, Step

# A refusal may have been temporary, and a panel may differ from its kin.
_ASK_AGAIN_AFTER = 3 * HOUR
_FIRST: set[Reading[Any]] = {BACKLIGHT, MODEL, FIRMWARE}
_ALWAYS_WANTED: set[Reading[Any]] = {*IDENTITY, INPUT_LIST}
_DECLINED = {
    NoReply: "silence",
    NotReady: "null",
    Refused: "refused",
    Unexpected: "error",
}
# The order of learning on a link, after every monitor's power state.
_WHO_IT_IS, _WHAT_IT_HAS, _ITS_VALUES, _THE_REST = range(1, 5)


class _Need(NamedTuple):
    priority: Priority
    due: float
    # Its place in line.
    score: float = -inf
    period: float = inf


@dataclass
class _Survey:
    """Sets the slow readings aside until one is due, which spares an idle processor."""

    # It holds only while these stay the same.
    grounds: object = None
    pending: list[Reading[Any]] = field(default_factory=list)
    ends_at: float = inf
    background_rate: float = 0


class Polling:
    """Names one reading for each priority, so on a crowded link periods stretch."""

    def __init__(self, facts: Facts, monitor_id: int, *, is_periodic: bool) -> None:
        """Unless periodic, a reading is fetched only when there is a reason."""
        self._facts = facts
        # One panel learns ahead of the others, so that they can inherit from it.
        self._place = monitor_id / 1000
        self._is_periodic = is_periodic
        self._started_at = inf
        self._rested_at = -inf
        self._survey = _Survey()
        self._failed_once: set[Reading[Any]] = set()
        # Failures that count only once a power read has shown that it is still on.
        self.unconfirmed_failures: dict[Reading[Any], NecError] = {}
        # The readings of several requests that are under way.
        self.in_progress: dict[Reading[Any], tuple[Step, RequestSequence]] = {}
        # What each caller of `update_entity` still waits for.
        self.requests: dict[CallFuture, list[Reading[Any]]] = {}
        # Readings whose reply has once come after the line's patience.
        self.slow: set[Reading[Any]] = set()

    @property
    def selected(self) -> Step | None:
        """The read of a sensor that has been selected. Nothing may come in between."""
        steps = (step for step, _ in self.in_progress.values())
        return next((s for s in steps if isinstance(s.reading, Selected)), None)

    def steps(
        self,
        wanted: Collection[Reading[Any]],
        changing: Collection[Reading[Any]],
        now: float,
    ) -> Iterator[Step]:
        """Name what is due, the most overdue first, and what will be due next."""
        requested = [
            r for each in self.requests.values() for r in each if r not in changing
        ]
        if requested:
            reading = self.selected.reading if self.selected else requested[0]
            yield Step(Purpose.POLL, Priority.FOLLOW_UP, reading=reading)
        elif self.in_progress:
            yield self.selected or next(iter(self.in_progress.values()))[0]
        else:
            yield from self._routine(_ALWAYS_WANTED.union(wanted), changing, now)

    def _routine(
        self, shown: set[Reading[Any]], changing: Collection[Reading[Any]], now: float
    ) -> Iterator[Step]:
        facts, survey = self._facts, self._surveyed(shown, now)
        skipped = {*changing, *self.unconfirmed_failures}
        needs = [
            (need, reading)
            for reading in survey.pending
            if reading not in skipped
            if (need := self._need(reading, now, is_shown=reading in shown))
        ]
        best: dict[Priority, Step] = {}
        for need, reading in sorted(needs, key=lambda each: each[0].score):
            is_next = need.due <= now and need.priority not in best
            if is_next and reading.may_exist(facts.stored.supported):
                best[need.priority] = self._step(need, reading)
        yield from best.values()
        if Priority.LEARN not in best and not all(
            map(facts.knows, self.unconfirmed_failures)
        ):
            # Panels of the same model skip this reading until it has been judged.
            yield Step(Purpose.READ_POWER, Priority.LEARN, rank=_THE_REST + self._place)
        coming = (need.due for need, _ in needs if need.due > now)
        yield Step(Purpose.POLL, Priority.SPARE, min([survey.ends_at, *coming]))

    def _step(self, need: _Need, reading: Reading[Any]) -> Step:
        is_asked_for = self._facts.due_at.get(reading) == -inf
        rank = need.score if need.priority is Priority.LEARN else -is_asked_for
        # Slow polls are spread evenly over time.
        rests = need.priority is Priority.BACKGROUND and need.score != -inf
        due = self._rested_at + 1 / self._survey.background_rate if rests else -inf
        return Step(Purpose.POLL, need.priority, due, rank, reading=reading)

    def begin(self, step: Step, now: float) -> RequestSequence:
        """Return the dialogue that a step starts, or goes on with."""
        assert step.reading
        if step.reading not in self.in_progress:
            self.in_progress[step.reading] = (
                step,
                self._facts.sequence_for(step.reading),
            )
        if step.priority is Priority.BACKGROUND:
            self._rested_at = now
        return self.in_progress[step.reading][1]

    def is_over(
        self, reading: Reading[Any], sequence: RequestSequence, outcome: Outcome
    ) -> bool:
        """Tell whether an outcome is too late. A slow reading then gets more time."""
        if isinstance(sequence.error, NoReply) and isinstance(outcome, Answer):
            self.slow.add(reading)
            self.succeeded(reading)
            self._facts.refresh(reading)
        return (
            reading not in self.in_progress
            or self.in_progress[reading][1] is not sequence
        )

    def succeeded(self, reading: Reading[Any]) -> None:
        """Forget a reading's failures."""
        self._failed_once.discard(reading)
        self.unconfirmed_failures.pop(reading, None)
        self._tick_off(reading)

    def _tick_off(self, reading: Reading[Any]) -> None:
        for readings in self.requests.values():
            readings[:] = [each for each in readings if each is not reading]

    def failed(
        self, reading: Reading[Any], error: NecError, now: float, *, is_excused: bool
    ) -> None:
        """Note a failure, and have the reading tried again unless it is judged."""
        self._facts.due_at[reading] = now + BUSY_FOR
        self._tick_off(reading)
        if not is_excused and type(error) in _DECLINED:
            self.unconfirmed_failures[reading] = error

    def forget_failures(self) -> None:
        """Forget all failures, which the monitor's state has explained."""
        self.unconfirmed_failures.clear()
        self._failed_once.clear()
        self.in_progress.clear()

    def confirm_failures(self, now: float) -> None:
        """Count the failures, now that the monitor has said that it is on."""
        facts = self._facts
        for reading, error in self.unconfirmed_failures.items():
            is_known = reading.key in facts.stored.supported
            is_clear = isinstance(error, Refused) and not is_known
            if not (is_clear or facts.lacks(reading) or reading in self._failed_once):
                self._failed_once.add(reading)
                continue
            facts.due_at.pop(reading, None)
            facts.read_at[reading] = now
            if is_known:
                facts.failing.add(reading)
                facts.changes |= Change.SHOWN
            elif not facts.lacks(reading):
                facts.stored.unsupported[reading.key] = _DECLINED[type(error)]
                facts.changes |= Change.SHOWN | Change.LEARNED
        self.unconfirmed_failures.clear()

    def _surveyed(self, shown: set[Reading[Any]], now: float) -> _Survey:
        facts = self._facts
        grounds = shown, shown.difference(facts.read_at), set(facts.due_at)
        if grounds == self._survey.grounds and now < self._survey.ends_at:
            return self._survey
        self._started_at = min(self._started_at, now)
        survey = self._survey = _Survey(grounds)
        extra = (each for each in shown if each.key not in READING_BY_KEY)
        for reading in (*READINGS, *sorted(extra, key=lambda each: each.key)):
            if not (need := self._need(reading, now, is_shown=reading in shown)):
                continue
            is_slow = need.priority is Priority.BACKGROUND
            survey.background_rate += is_slow / need.period
            if is_slow and need.due > now:
                survey.ends_at = min(survey.ends_at, need.due)
            else:
                survey.pending.append(reading)
        return survey

    def _need(
        self, reading: Reading[Any], now: float, *, is_shown: bool
    ) -> _Need | None:
        facts = self._facts
        asked_for, read_at = facts.due_at.get(reading), facts.read_at.get(reading)
        priority = Priority.BACKGROUND
        if reading.key in facts.stored.supported:
            if asked_for is not None:
                return _Need(Priority.STATE, asked_for)
            if not is_shown:
                return None
            priority = Priority.STATE if reading.everyday else priority
            period = reading.period
        elif rank := self._rank(reading, is_shown=is_shown):
            return _Need(Priority.LEARN, asked_for or -inf, rank)
        else:
            period, read_at = _ASK_AGAIN_AFTER, read_at or self._started_at
        if asked_for is not None or read_at is None:
            return _Need(priority, asked_for or -inf)
        if not self._is_periodic:
            return _Need(priority, inf)
        return _Need(priority, read_at + period, (read_at - now) / period, period)

    def _rank(self, reading: Reading[Any], *, is_shown: bool) -> float | None:
        """Return how soon to learn a reading, or None if there is no need."""
        facts = self._facts
        if facts.lacks(reading):
            return None
        if reading in self._failed_once or reading is INPUT_LIST:
            return _THE_REST + self._place
        if reading in _FIRST:
            return _WHO_IT_IS
        is_common = reading in COMMONEST
        if reading.key not in facts.model_support.tried:
            return (_WHAT_IT_HAS if is_common else _THE_REST) + self._place
        # What its kin have is read if needed. What they lack is tried only if common.
        is_needed = is_shown or reading in (*SELECTORS, POWER_ON_DELAY)
        if not (is_needed if facts.supports(reading) else is_common):
            return None
        return _ITS_VALUES if is_common else _THE_REST + self._place
