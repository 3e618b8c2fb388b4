"""The methods with which a running job makes requests and records their effects."""

from ...protocol.messages import SAVE, Ask, PowerMode, Request
from ...protocol.readings import Reading, Setting
from . import deferred_events, phase as phases, power_events, replacement, value_events
from .facts import Change
from .job import Job
from .power import QUIET_AFTER_INPUT
from .saving import OTHER_CHANGE
from .state import State


class JobContext:
    """A job may await these methods and nothing else, since no event loop runs it."""

    def __init__(self, state: State, job: Job, ask: Ask) -> None:
        """Tie a job to its monitor."""
        self._state = state
        self._job = job
        self._ask = ask
        self.facts = state.facts

    @property
    def power(self) -> PowerMode | None:
        """The power state that the monitor has last reported or acknowledged."""
        return self._state.power.mode

    @property
    def owes_save(self) -> bool:
        """Whether a change has not been saved yet."""
        return self._state.saving.is_owed

    @property
    def _now(self) -> float:
        # A job is resumed when its last request ends, which is when this is set.
        return self._job.queued_at

    async def ask[T](self, request: Request[T], /) -> T:
        """Send a request, and retry it if it gets no answer."""
        self._job.is_once = False
        return await self._ask(request)

    async def ask_once[T](self, request: Request[T]) -> T:
        """Send a request with no retry, because it would count twice."""
        self._job.is_once = True
        return await self._ask(request)

    async def store[T](self, request: Request[T], /) -> T:
        """Send a request that changes the monitor, so that a Save is owed."""
        reply = await self.ask(request)
        self._state.saving.owe(OTHER_CHANGE, self._now)
        return reply

    async def read[T](self, reading: Reading[T]) -> T:
        """Fetch a reading. If a poll would be allowed, the facts get the value too."""
        state, job = self._state, self._job
        before = len(job.sequence.transcript) if job.sequence else 0
        job.is_expected = self.facts.expects(reading)
        try:
            value = await reading.read(self.ask, self.facts.family)
        finally:
            job.is_expected = False
        is_changing = state.wishes.get(reading)
        if job.sequence and state.power.phase in phases.SHOWING and not is_changing:
            transcript = job.sequence.transcript[before:]
            value_events.reported(state, reading, value, transcript, self._now)
        return value

    async def save(self) -> None:
        """Send a Save now, whatever the rate limit says."""
        self._job.is_expected = True
        state = self._state
        at = max([self._now, *state.saving.changed_at.values()])
        values = deferred_events.save_sent(state, at, is_routine=False)
        await self.ask(SAVE)
        deferred_events.save_acknowledged(state, values, at)

    async def save_changes(self) -> None:
        """Send a Save, unless automatic saving has stored every change already."""
        if self.owes_save or not self._state.options.automatic_save:
            await self.save()

    def changed(self, setting: Setting) -> None:
        """Record that the job has changed a setting, to a value that we do not know."""
        value_events.changed(self._state, setting, self._now)
        if setting.settles:
            self._state.begin_quiet(QUIET_AFTER_INPUT, self._now)

    def note_program(self, text: str) -> None:
        """Record a timer program that was read. Its first four digits name it."""
        stored = self.facts.stored
        if text not in stored.timer:
            replacement.keep_former(self._state)
            others = (each for each in stored.timer if each[:4] != text[:4])
            stored.timer = sorted([*others, text])
            self.facts.changes |= Change.LEARNED

    def commanded(self, mode: PowerMode) -> None:
        """Record that the job has switched the monitor on or off."""
        power_events.commanded(self._state, mode, self._now)
