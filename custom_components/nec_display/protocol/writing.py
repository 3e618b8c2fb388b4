"""A Set, from checking the value to handing it over for confirmation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from .actions import Action
from .broadcast import Broadcast
from .changes import Change, Changes
from .channel import Channel
from .errors import Invalid, NecError, Refused
from .link import Answer
from .messages import Level, PowerMode, Request
from .power import Power
from .readings import Reading, Setting
from .saving import Saver
from .state import MonitorState

# A raw value, or a way to get one from the monitor's maximum.
type Wanted = int | Callable[[int], int]


def resolve(setting: Setting, wanted: Wanted, maximum: int) -> int:
    """Return the raw value to send, or raise if the monitor would not take it."""
    value = wanted if isinstance(wanted, int) else wanted(maximum)
    if not setting.allows(value, maximum):
        raise Invalid("out_of_range", value=value, maximum=maximum)
    return value


class Writer:
    """Runs inside a monitor's queue of actions, so one thing happens at a time."""

    def __init__(
        self,
        state: MonitorState,
        channel: Channel,
        power: Power,
        changes: Changes,
        saver: Saver,
    ) -> None:
        """Tie together the parts that a change involves."""
        self._state = state
        self._channel = channel
        self._power = power
        self._changes = changes
        self._saver = saver

    async def send(
        self, request: Request[Any], *, expected: bool = False
    ) -> Answer[Any]:
        """Send a person's request, and blame standby if that is why it fails."""
        return await self._channel.insist(
            lambda: request, expected=expected, check_power=self._power.require_awake
        )

    async def read[T](self, reading: Reading[T]) -> T:
        """Fetch a reading for a person."""
        state = self._state
        send = partial(self.send, expected=self._is_expected(reading))
        value, transcript = await self._channel.read(reading, send)
        if state.is_on and not self._changes.is_changing(reading):
            state.record(reading, value, transcript)
        return value

    async def require_awake(self) -> None:
        """Raise if the monitor is off. It is asked, as the remote may have woken it."""
        if self._state.power is PowerMode.OFF:
            await self._power.require_awake()

    async def level_of(self, setting: Setting) -> Level:
        """Return what a write has to know, with a Get only if polling has not told."""
        await self.require_awake()
        maximum = self._state.maximum(setting)
        if maximum is None or setting.in_record:
            return await self.read(setting)
        return Level(0, maximum)

    async def write(
        self, setting: Setting, broadcast: Broadcast | None, action: Action[Wanted]
    ) -> None:
        """Set a value, and return once the monitor has accepted it."""
        level = await self.level_of(setting)

        def final() -> Level:
            return replace(level, value=resolve(setting, action.send(), level.maximum))

        if not broadcast or not await broadcast.join(
            self._state,
            lambda: self._forms(setting, final())[0],
            lambda: self._accept(setting, final(), mend_with=0),
        ):
            await self._set(setting, final, form=0, trust_echo=False)

    async def mend(self, change: Change) -> None:
        """Write a change again that did not take, unless a newer one has come."""
        if not self._changes.is_undecided(change):
            return
        setting = change.setting
        try:
            level = replace(await self.level_of(setting), value=change.value)
            resolve(setting, level.value, level.maximum)
            await self._set(
                setting, lambda: level, form=change.mend_with or 0, trust_echo=True
            )
        except Refused, Invalid:
            self._changes.drop(change)

    async def _set(
        self,
        setting: Setting,
        final: Callable[[], Level],
        *,
        form: int,
        trust_echo: bool,
    ) -> None:
        try:
            answer = await self._channel.insist(
                lambda: self._forms(setting, final())[form],
                expected=self._is_expected(setting),
                check_power=self._power.require_awake,
            )
        except NecError as error:
            if isinstance(error, Refused) and self._has_form(
                setting, final(), form + 1
            ):
                await self._set(setting, final, form=form + 1, trust_echo=trust_echo)
                return
            # It may have arrived although its reply did not.
            self._state.refresh(setting)
            raise
        sent, _ = answer.transcript
        if answer.value and not trust_echo and answer.value.value != int(sent[-4:], 16):
            # That was a late reply to an earlier Set, and says nothing of this one.
            self._accept(setting, final(), mend_with=0)
        elif self._has_form(setting, final(), form + 1):
            self._accept(setting, final(), mend_with=form + 1)
        else:
            self._accept(setting, final(), mend_with=None)

    def _accept(self, setting: Setting, level: Level, *, mend_with: int | None) -> None:
        state = self._state
        before = state.value(setting)
        self._changes.add(
            Change(
                setting=setting,
                value=level.value,
                mend_with=mend_with,
                only_from=before.value if mend_with and before else None,
            )
        )
        self._saver.owe()
        if setting.is_mode:
            state.outdate_settings(but=setting)
        if setting.affects and state.supports(setting.affects):
            state.refresh(setting.affects)
        if setting.settles:
            self._power.settling.after_input()
        state.show(setting, level)

    def _forms(
        self, setting: Setting, level: Level
    ) -> tuple[Request[Level | None], ...]:
        return setting.writes(level.value, self._state.family, level)

    def _has_form(self, setting: Setting, level: Level, form: int) -> bool:
        return 0 <= form < len(self._forms(setting, level))

    def _is_expected(self, reading: Reading[Any]) -> bool:
        state = self._state
        return state.supports(reading) or (
            reading.everyday and not state.lacks(reading)
        )
