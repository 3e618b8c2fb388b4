"""All that a job can do while it has a monitor's turn."""

from ...protocol.messages import SAVE, Ask, PowerMode, Request
from ...protocol.readings import Reading, Setting
from . import phase as phases, power_events, value_events
from .job import Job
from .power import QUIET_AFTER_INPUT
from .state import State


class JobContext:
    """A job awaits these methods and nothing else."""

    def __init__(self, state: State, job: Job, ask: Ask) -> None:
        """Tie a job to its monitor."""
        self._state = state
        self._job = job
        self._ask = ask
        self.facts = state.facts

    @property
    def power(self) -> PowerMode | None:
        """The power state that the monitor has told."""
        return self._state.power.mode

    @property
    def owes_save(self) -> bool:
        """Whether a change has not been saved yet."""
        return self._state.saving.is_owed

    async def ask[T](self, request: Request[T], /) -> T:
        """Send a request, and again if it gets no answer."""
        self._job.is_once = False
        return await self._ask(request)

    async def ask_once[T](self, request: Request[T]) -> T:
        """Send a request that would count twice if it were sent again."""
        self._job.is_once = True
        return await self._ask(request)

    async def store[T](self, request: Request[T], /) -> T:
        """Send a request after which a Save is owed."""
        reply = await self.ask(request)
        self._state.saving.owe(None, self._job.queued_at)
        return reply

    async def read[T](self, reading: Reading[T]) -> T:
        """Fetch a reading, which then also shows."""
        state, job = self._state, self._job
        before = len(job.sequence.transcript) if job.sequence else 0
        job.is_expected = self.facts.expects(reading)
        try:
            value = await reading.read(self.ask, self.facts.family)
        finally:
            job.is_expected = False
        is_changing = state.wishes.get(reading)
        if job.sequence and state.power.phase in phases.SHOWING and not is_changing:
            said = job.sequence.transcript[before:]
            value_events.reported(state, reading, value, said, job.queued_at)
        return value

    async def save(self) -> None:
        """Have it store its settings now."""
        self._job.is_expected = True
        state = self._state
        at = max([self._job.queued_at, *state.saving.changed_at.values()])
        values = value_events.save_sent(state, at, is_routine=False)
        await self.ask(SAVE)
        value_events.saved(state, values, at)

    def changed(self, setting: Setting) -> None:
        """Take a setting as changed, to a value that only a read can tell."""
        value_events.changed(self._state, setting, self._job.queued_at)
        if setting.settles:
            self._state.begin_quiet(QUIET_AFTER_INPUT, self._job.queued_at)

    def commanded(self, mode: PowerMode) -> None:
        """Take the monitor as switched."""
        power_events.commanded(self._state, mode, self._job.queued_at)
