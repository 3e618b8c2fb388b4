"""What follows a Set: the confirming Get, mending if it missed, and the Save."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf
from typing import Any

from .channel import Channel
from .errors import NecError, Refused, Withdrawn
from .link import Answer
from .messages import Level, PowerMode, Request
from .opcodes import setting_of
from .readings import MINUTE, Reading, Setting
from .saving import Saver
from .slots import Priority
from .state import MonitorState
from .tasks import now

_FIRST_PAUSE = 2.0
_LONGEST_PAUSE = 5 * MINUTE


@dataclass(eq=False, kw_only=True)
class Change:
    """A value that is shown as set, until a Get decides."""

    setting: Setting
    value: int
    # If set, and the value is not in force, which form of the write to send next.
    mend_with: int | None = None
    # If set, mend only while this is still the value: a person may have stepped in.
    only_from: int | None = None
    # A fade is under way, and the value is where it is to come to rest.
    is_fading: bool = False
    refused_at: float = inf


class Changes:
    """Follows up on the changes made to one monitor."""

    def __init__(
        self,
        state: MonitorState,
        channel: Channel,
        saver: Saver,
        mend: Callable[[Change], Awaitable[None]],
    ) -> None:
        """Take up what an earlier run left undecided."""
        self._state = state
        self._channel = channel
        self._saver = saver
        self._mend = mend
        self._holds = 0
        self._pause = _FIRST_PAUSE
        self._paused_until = -inf
        self._unconfirmed = {
            setting: Change(setting=setting, value=value, mend_with=0)
            for key, value in state.memory.intended.items()
            if (setting := setting_of(key))
        }

    def is_changing(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading's value is for the confirming Get to decide."""
        return reading in self._unconfirmed

    def promised(self, setting: Setting, otherwise: int) -> int:
        """Return the value that a setting is to have once its change is decided."""
        change = self._unconfirmed.get(setting)
        return change.value if change else otherwise

    def is_undecided(self, change: Change) -> bool:
        """Tell whether a change has been neither confirmed nor replaced."""
        return self._unconfirmed.get(change.setting) is change

    def add(self, change: Change) -> None:
        """Have a change confirmed, in place of any older one to the same setting."""
        self._unconfirmed[change.setting] = change
        self._state.memory.intended.pop(change.setting.key, None)
        if change.mend_with == 0:
            self._state.memory.intended[change.setting.key] = change.value
        self.resume()

    def drop(self, change: Change) -> None:
        """Stop following a change, unless a newer one has taken its place."""
        if self.is_undecided(change):
            del self._unconfirmed[change.setting]
            self._state.memory.intended.pop(change.setting.key, None)
            self._state.news.fire()

    def resume(self) -> None:
        """Try again at once what failed before."""
        self._pause, self._paused_until = _FIRST_PAUSE, -inf
        self._state.news.fire()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Put confirmations and the Save off while a series of writes is made."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            self._state.news.fire()

    async def run(self) -> None:
        """Confirm and save, whenever there is something to and the monitor can."""
        while True:
            await self._state.news.wait_for(self._may_follow_up)
            due_at = -inf if self._to_confirm() else self._saver.due_at
            if (due_at := max(due_at, self._paused_until)) > now():
                await self._state.news.wait(due_at)
            elif not await self._follow_up():
                self._paused_until = now() + self._pause
                self._pause = min(2 * self._pause, _LONGEST_PAUSE)

    async def flush(self) -> None:
        """Confirm and save at once, because there will be no later."""
        if not self._saver.is_owed or not self._is_awake():
            return
        with self.held():
            for change in self._to_confirm():
                with suppress(NecError):
                    await self._confirm(change, Priority.ACTION, mend=False)
            with suppress(NecError):
                await self._saver.save_now()

    def _to_confirm(self) -> list[Change]:
        return [each for each in self._unconfirmed.values() if not each.is_fading]

    def _is_awake(self) -> bool:
        return self._state.power not in (None, PowerMode.OFF) and not self._state.absent

    def _may_follow_up(self) -> bool:
        state = self._state
        return (
            self._is_awake() and state.settled and state.answering and not self._holds
        )

    async def _follow_up(self) -> bool:
        """Do what is due, and tell whether all of it worked."""
        worked = True
        for change in self._to_confirm():
            try:
                await self._confirm(change, Priority.FOLLOW_UP, mend=True)
            except Withdrawn:
                return True
            except NecError:
                worked = False
        if self._saver.due_at <= now() and self._may_follow_up():
            try:
                await self._saver.save_if_due()
            except Withdrawn:
                return True
            except NecError:
                self._state.on_learn()
                return False
        return worked

    async def _confirm(self, change: Change, priority: Priority, *, mend: bool) -> None:
        async def send(request: Request[Any]) -> Answer[Any]:
            def build() -> Request[Any]:
                if not self.is_undecided(change) or (
                    mend and not self._may_follow_up()
                ):
                    raise Withdrawn
                return request

            return await self._channel.ask(build, priority)

        try:
            level, transcript = await self._channel.read(change.setting, send)
        except Withdrawn:
            raise
        except NecError as error:
            self._note_failure(change, error)
            raise
        if not self.is_undecided(change):
            return
        if not _needs_mending(change, level):
            self.drop(change)
            self._state.record(change.setting, level, transcript)
        elif mend:
            await self._mend(change)

    def _note_failure(self, change: Change, error: NecError) -> None:
        is_hopeless = False
        if isinstance(error, Refused):
            # Standby would explain a refusal, but not one before and after it was on.
            is_hopeless = change.refused_at < self._state.seen_on_at
            change.refused_at = min(change.refused_at, now())
        if change.mend_with is None or is_hopeless:
            self.drop(change)
            self._state.refresh(change.setting)


def _needs_mending(change: Change, level: Level) -> bool:
    return (
        level.value != change.value
        and change.mend_with is not None
        and change.only_from in (None, level.value)
    )
