"""A screen: one monitor, or a wall of them, as the target of a call.

It gives each member its wishes or jobs, and waits for the results. It never touches a
link, so the members of a wall can be on different links.
"""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from ..protocol.brightness import brightness_of
from ..protocol.errors import Invalid, MonitorsFailed
from ..protocol.link import SLOT
from ..protocol.messages import PowerMode
from ..protocol.parameters import BACKLIGHT
from ..protocol.readings import Reading, Setting
from ..protocol.tasks import now
from .monitor import (
    POWER,
    Call,
    CallFuture,
    CallStatus,
    JobContext,
    Monitor,
    PowerWish,
    Wish,
    Work,
    may_change,
)
from .parts import Part
from .waiting import Futures, wait_for_all, wait_for_parts

# Home Assistant warns of an update that takes 10 s.
_REFRESHES_WITHIN = 9.5

type _AnyWish = Wish | PowerWish


@dataclass(frozen=True)
class Screen:
    """Like a group in Home Assistant, a wall does not wait for unavailable members."""

    monitors: Sequence[Monitor]
    # These three go into each `Call`, which describes them.
    target: Hashable = None
    context_id: str | None = None
    is_wall: bool = False
    # In a scene: the settings that the scene gives each member through the member's own
    # entities. Home Assistant makes no call for those that are right already.
    scene_settings: Mapping[Monitor, Collection[Setting | str]] = field(
        default_factory=dict
    )
    # The same, through the entities of the member's walls.
    wall_scene_settings: Mapping[Monitor, Collection[Setting | str]] = field(
        default_factory=dict
    )
    # Members that are not loaded, or disabled. They keep their wishes for later.
    inactive: Sequence[Monitor] = ()
    # True for the integration's own upkeep. Its jobs let people's calls go first.
    is_routine: bool = False

    @property
    def everybody(self) -> list[Monitor]:
        """All members, including the inactive ones."""
        return [*self.monitors, *self.inactive]

    @property
    def available_members(self) -> list[Monitor]:
        """The members that take calls."""
        return [monitor for monitor in self.monitors if monitor.available]

    @property
    def unloaded(self) -> list[Monitor]:
        """The inactive members that an action should have reached."""
        return [monitor for monitor in self.inactive if not monitor.is_disabled]

    def of(self, monitors: Sequence[Monitor]) -> Screen:
        """Return a screen for the same call, with only these members."""
        return replace(self, monitors=monitors, inactive=())

    def able(
        self, has_setting: Callable[[Monitor], bool], waking: Collection[Monitor] = ()
    ) -> list[Monitor]:
        """Return the members that can take a setting, now or once they are woken.

        If none can, the closest ones are returned, so that their errors say why.
        """
        members = self.available_members or list(self.monitors)
        tests: tuple[Callable[[Monitor], bool], ...] = (
            lambda m: m in waking or m.power is not PowerMode.OFF,
            lambda m: m in waking or m.power in (PowerMode.ON, None),
            has_setting,
        )
        for passes in tests:
            members = [*filter(passes, members)] or members
        return members

    async def ask(self, *parts: Part, rounds: int = 1) -> None:
        """Hand out wishes, and return once the members that can have taken them.

        Work that writes many settings passes their number as `rounds`, and is allowed
        that many times as long.
        """
        wishes, futures = self._wishes(parts)
        call = self._new_call()
        call.deadline = call.asked_at + _time_allowed(wishes, rounds)
        for monitor, own in wishes.items():
            monitor.add_wishes(own, call)
        status = CallStatus.FAILED
        try:
            if errors := await wait_for_parts(futures, call):
                took = {m for each in futures for m in each if not each[m].error}
                raise MonitorsFailed(errors, others_done=bool(took - errors.keys()))
            status = CallStatus.SUCCEEDED
        finally:
            call.status = status
            for monitor, own in wishes.items():
                monitor.call_ended(call, own)

    async def run[T](self, work: Work[T], *, needs_on: bool = True) -> dict[Monitor, T]:
        """Run a job on every member that is available, and return the results."""
        works = dict.fromkeys(self.available_members or self.monitors, work)
        return await self.run_each(works, needs_on=needs_on)

    async def run_on_one[T](self, work: Work[T]) -> T:
        """Run a job on the only member, and return its result."""
        (monitor,) = self.monitors
        return (await self.run(work))[monitor]

    async def run_each[T](
        self,
        works: Mapping[Monitor, Work[T]],
        *,
        needs_on: bool = True,
        is_once_per_action: bool = False,
    ) -> dict[Monitor, T]:
        """Run a different job on each of some members, and return the results.

        With `is_once_per_action`, a member that one action reaches both by itself and
        through its wall runs only the first of the two jobs.
        """
        call = self._new_call() if is_once_per_action else None
        results: dict[Monitor, T] = {}

        def keeping_result(monitor: Monitor) -> Work[None]:
            async def work(context: JobContext) -> None:
                results[monitor] = await works[monitor](context)

            return work

        futures = {monitor: CallFuture() for monitor in works}
        for monitor, future in futures.items():
            work = keeping_result(monitor)
            monitor.add_job(
                work,
                future,
                now(),
                needs_on=needs_on,
                call=call,
                is_routine=self.is_routine,
            )
        # Each request of a job has a deadline of its own, which the monitor enforces.
        await wait_for_all(futures, None)
        if errors := {m: error for m, f in futures.items() if (error := f.result())}:
            raise MonitorsFailed(errors)
        return results

    async def refresh(self, readings: Collection[Reading[Any]]) -> None:
        """Read the power state and these readings now, on each member that answers."""
        futures = {monitor: CallFuture() for monitor in self.monitors}
        for monitor, future in futures.items():
            monitor.refresh(readings, future, now())
        slots = SLOT * len(readings) * len(self.monitors[1:])
        await wait_for_all(futures, now() + _REFRESHES_WITHIN + slots)

    def _new_call(self) -> Call:
        return Call(now(), inf, self.context_id, self.target, self.is_wall)

    def _wishes(
        self, parts: Sequence[Part]
    ) -> tuple[dict[Monitor, list[_AnyWish]], list[Futures]]:
        """Return each member's wishes, and the futures to wait on for each part."""
        wishes: dict[Monitor, list[_AnyWish]] = {
            monitor: [] for monitor in self.everybody
        }
        futures: list[Futures] = []
        waking: set[Monitor] = set()
        for part in parts:
            made, awaited = self._checked_wishes_for(part, waking)
            futures.append({m: m.future_for(made[m]) for m in awaited})
            for monitor, wish in made.items():
                wishes[monitor].append(wish)
                if isinstance(wish, PowerWish) and wish.mode is PowerMode.ON:
                    waking.add(monitor)
        for monitor in self.scene_settings.keys() & wishes:
            is_awaited = any(each.futures for each in wishes[monitor])
            for wish in list(self._scene_wishes(monitor, wishes[monitor])):
                wishes[monitor].append(wish)
                futures += [{monitor: monitor.future_for(wish)}] if is_awaited else []
        return wishes, futures

    def _checked_wishes_for(
        self, part: Part, waking: Collection[Monitor]
    ) -> tuple[dict[Monitor, _AnyWish], list[Monitor]]:
        """Return each member's wish for a part, and the members to wait for.

        A bad value raises here, before its wish can replace a good one.
        """
        made, errors = self._wishes_for(part)
        first = next(iter(made.values()), None)
        if isinstance(first, Wish):
            lacking = {m for m in self.everybody if _lacks(m, made.get(m, first))}
            able = set(self.able(lambda m: m not in lacking, waking))
            # A member that lacks the setting stays only if the call needs its refusal.
            for monitor in lacking if first.is_optional else lacking - able:
                made.pop(monitor, None)
        else:
            able = set((first and self.available_members) or self.monitors)
        if errors := {m: error for m, error in errors.items() if m in able}:
            raise MonitorsFailed(errors)
        if isinstance(first, Wish) and first.is_fade_to_off:
            # The call waits for the off's futures, which the fade's first Set ends.
            return made, []
        return made, [monitor for monitor in made if monitor in able]

    def _wishes_for(
        self, part: Part
    ) -> tuple[dict[Monitor, _AnyWish], dict[Monitor, Invalid]]:
        """Return each member's wish for a part, or why the value is invalid for it."""
        made, errors = {}, {}
        for monitor in self.everybody:
            try:
                wish = part(monitor)
                # In a scene, a member's own value wins over its wall's.
                own = self.scene_settings.get(monitor, ()) if self.is_wall else ()
                if wish and not any(each in own for each in _settings_of(wish)):
                    made[monitor] = _with_value(wish, monitor)
            except Invalid as error:
                errors[monitor] = error
        return made, errors

    def _scene_wishes(self, monitor: Monitor, wishes: list[_AnyWish]) -> Iterator[Wish]:
        """Yield wishes for the scene's settings that have their value already.

        Home Assistant makes no call for those, but a mode in this call may reset them.
        """
        asked = [each for wish in wishes for each in _settings_of(wish)]
        modes = _modes_to_write(monitor, wishes)
        for each in {
            *self.scene_settings[monitor],
            *self.wall_scene_settings.get(monitor, ()),
        }:
            if not isinstance(each, Setting) or each in asked:
                continue
            is_at_risk = any(may_change(mode, each) for mode in modes)
            if is_at_risk and (wish := _wish_to_keep(monitor, each)):
                yield wish


def _settings_of(wish: _AnyWish) -> list[Setting | str]:
    """Return what a wish decides, in the terms of the entities' settings."""
    if not isinstance(wish, Wish):
        return [POWER]
    settings: list[Setting | str] = [wish.setting]
    if wish.brightness or wish.is_fade_to_off:
        settings.append(BACKLIGHT)
    return [*settings, POWER] if wish.is_fade_to_off else settings


def _lacks(monitor: Monitor, wish: _AnyWish) -> bool:
    return isinstance(wish, Wish) and monitor.facts.lacks(wish.setting)


def _wish_to_keep(monitor: Monitor, setting: Setting) -> Wish | None:
    """Return a wish for what an entity of a setting shows now."""
    if not (level := monitor.value(monitor.facts.in_place_of(setting))):
        return None
    wish = Wish(setting, value=level.value, is_implied=True, is_optional=True)
    if setting is BACKLIGHT:
        wish.setting = monitor.facts.dimmer
        wish.brightness = brightness_of(wish.setting, monitor.facts.family, level)
    return wish


def _modes_to_write(monitor: Monitor, wishes: list[_AnyWish]) -> list[Setting]:
    modes = (w for w in wishes if isinstance(w, Wish) and w.setting.is_mode)
    return [mode.setting for mode in modes if not monitor.seems_to_have(mode)]


def _with_value(wish: _AnyWish, monitor: Monitor) -> _AnyWish:
    """Give a wish its raw value, if the monitor's maximum is known."""
    if isinstance(wish, Wish):
        wish.take_maximum(monitor.facts.maximum(wish.setting))
    return wish


def _time_allowed(wishes: Mapping[Monitor, list[_AnyWish]], rounds: int) -> float:
    """Return how long a call may take: its transition and its slowest member's time."""
    fades = (w.fade for own in wishes.values() for w in own if isinstance(w, Wish))
    transition = max((fade.seconds for fade in fades if fade), default=0)
    return transition + rounds * max((m.time_allowed for m in wishes), default=0)
