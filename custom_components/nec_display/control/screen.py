"""One monitor, or a wall of them as if it were one. It only hands out wishes."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from ..protocol.errors import Invalid, MonitorsFailed
from ..protocol.link import SLOT
from ..protocol.messages import PowerMode
from ..protocol.readings import Reading, Setting
from ..protocol.tasks import now
from .monitor.calls import Call, CallFuture
from .monitor.job_context import JobContext
from .monitor.monitor import Monitor, Work
from .monitor.power_wish import POWER, PowerWish
from .monitor.wishes import Wish, may_change, resolve
from .parts import Part
from .waiting import Futures, failures, until

# Home Assistant warns of an update that takes 10 s.
_REFRESHES_WITHIN = 9.5


@dataclass(frozen=True)
class Screen:
    """Like a group in Home Assistant, it waits for no member that is unavailable."""

    monitors: Sequence[Monitor]
    # What was called, and what is the same for all the calls of an area or a scene.
    target: Hashable = None
    context_id: str | None = None
    is_wall: bool = False
    # What a scene names on each member. If it is right already, no call comes for it.
    scene_settings: Mapping[Monitor, Collection[Setting | str]] = field(
        default_factory=dict
    )
    # Members that are unloaded or disabled. They only note what they miss.
    inactive: Sequence[Monitor] = ()

    @property
    def available_members(self) -> list[Monitor]:
        """The members that are available."""
        return [monitor for monitor in self.monitors if monitor.available]

    def of(self, monitors: Sequence[Monitor]) -> Screen:
        """Return the same for some of its members."""
        return replace(self, monitors=monitors, inactive=())

    def able(self, setting: Setting, waking: Collection[Monitor] = ()) -> list[Monitor]:
        """Return the members to wait for. If none is able, each is to say why not."""
        members = self.available_members or list(self.monitors)
        tests: tuple[Callable[[Monitor], bool], ...] = (
            lambda m: m in waking or m.power is not PowerMode.OFF,
            lambda m: m in waking or m.power in (PowerMode.ON, None),
            lambda m: not m.facts.lacks(setting),
        )
        for passes in tests:
            members = [*filter(passes, members)] or members
        return members

    async def ask(self, *parts: Part, rounds: int = 1) -> None:
        """Hand out wishes, and return once the members that can have taken them.

        Work of many settings gives its number of `rounds`, and has the time for each.
        """
        wishes, futures = self._wishes(parts)
        call = Call(now(), inf, self.context_id, self.target, self.is_wall)
        call.deadline = call.asked_at + _time_allowed(wishes, rounds)
        for monitor, own in wishes.items():
            monitor.wish(own, call)
        try:
            errors = await failures(futures, call)
            call.has_succeeded = not errors
        finally:
            call.has_succeeded = bool(call.has_succeeded)
            for monitor in wishes:
                monitor.call_ended(call)
        if errors:
            raise MonitorsFailed(errors)

    async def run[T](self, work: Work[T], *, needs_on: bool = True) -> dict[Monitor, T]:
        """Do a job on every member that is available, and return what each yields."""
        works = dict.fromkeys(self.available_members or self.monitors, work)
        return await self.run_each(works, needs_on=needs_on)

    async def run_each[T](
        self, works: Mapping[Monitor, Work[T]], *, needs_on: bool = True
    ) -> dict[Monitor, T]:
        """Do a job of its own on each of some members."""
        results: dict[Monitor, T] = {}

        def keeping_result(monitor: Monitor) -> Work[None]:
            async def work(context: JobContext) -> None:
                results[monitor] = await works[monitor](context)

            return work

        futures = {monitor: CallFuture() for monitor in works}
        for monitor, future in futures.items():
            monitor.run(keeping_result(monitor), future, now(), needs_on=needs_on)
        # Each request of a job has a deadline of its own, which the monitor keeps.
        await until(futures, None)
        if errors := {m: error for m, r in futures.items() if (error := r.result())}:
            raise MonitorsFailed(errors)
        return results

    async def refresh(self, readings: Collection[Reading[Any]]) -> None:
        """Read power and these readings now, as far as each member answers."""
        futures = {monitor: CallFuture() for monitor in self.monitors}
        for monitor, future in futures.items():
            monitor.refresh(readings, future, now())
        slots = SLOT * len(readings) * len(self.monitors[1:])
        await until(futures, now() + _REFRESHES_WITHIN + slots)

    def _wishes(
        self, parts: Sequence[Part]
    ) -> tuple[dict[Monitor, list[Wish | PowerWish]], list[Futures]]:
        """Return each member's wishes, and each part's receipts."""
        wishes: dict[Monitor, list[Wish | PowerWish]] = {
            monitor: [] for monitor in (*self.monitors, *self.inactive)
        }
        futures: list[Futures] = []
        waking: set[Monitor] = set()
        for part in parts:
            made, able = self._make(part, waking)
            futures.append({m: m.future_for(made[m]) for m in able})
            for monitor, wish in made.items():
                wishes[monitor].append(wish)
                if isinstance(wish, PowerWish) and wish.mode is PowerMode.ON:
                    waking.add(monitor)
        for monitor in self.scene_settings.keys() & wishes:
            is_awaited = any(each.futures for each in wishes[monitor])
            for wish in list(self._keeping(monitor, wishes[monitor])):
                wishes[monitor].append(wish)
                futures += [{monitor: monitor.future_for(wish)}] if is_awaited else []
        return wishes, futures

    def _make(
        self, part: Part, waking: Collection[Monitor]
    ) -> tuple[dict[Monitor, Wish | PowerWish], list[Monitor]]:
        """Return each member's wish, and the members to wait for.

        A bad value raises here, before it can take the place of a good one.
        """
        made, errors = self._try(part)
        first = next(iter(made.values()), None)
        if isinstance(first, Wish):
            able = set(self.able(first.setting, waking))
            _leave_out_who_lacks_it(made, first, able)
        else:
            able = set((first and self.available_members) or self.monitors)
        if errors := {m: error for m, error in errors.items() if m in able}:
            raise MonitorsFailed(errors)
        if isinstance(first, Wish) and first.is_fade_to_off:
            # The off beside it answers for both.
            return made, []
        return made, [monitor for monitor in made if monitor in able]

    def _try(
        self, part: Part
    ) -> tuple[dict[Monitor, Wish | PowerWish], dict[Monitor, Invalid]]:
        made, errors = {}, {}
        for monitor in (*self.monitors, *self.inactive):
            try:
                wish = part(monitor)
                # If the scene has a value for this member, that one wins.
                named = self.scene_settings.get(monitor, ()) if self.is_wall else ()
                if wish and not any(each in named for each in _subjects_of(wish)):
                    made[monitor] = _with_value(wish, monitor)
            except Invalid as error:
                errors[monitor] = error
        return made, errors

    def _keeping(
        self, monitor: Monitor, wishes: list[Wish | PowerWish]
    ) -> Iterator[Wish]:
        """Yield what the scene has found right already, and a mode may now change."""
        asked = [wish.setting for wish in wishes]
        modes = _modes_to_write(monitor, wishes)
        for each in self.scene_settings[monitor]:
            if not isinstance(each, Setting) or each in asked:
                continue
            if (level := monitor.value(each)) and any(
                may_change(m, each) for m in modes
            ):
                yield Wish(each, value=level.value, is_implied=True, is_optional=True)


def _subjects_of(wish: Wish | PowerWish) -> list[Setting | str]:
    is_fade_to_off = isinstance(wish, Wish) and wish.is_fade_to_off
    return [wish.setting, POWER] if is_fade_to_off else [wish.setting]


def _leave_out_who_lacks_it(
    made: dict[Monitor, Wish | PowerWish], wish: Wish, able: set[Monitor]
) -> None:
    """Spare members without the setting, unless their refusal is the call's answer."""
    for monitor in list(made):
        if monitor.facts.lacks(wish.setting) and (
            wish.is_optional or monitor not in able
        ):
            del made[monitor]


def _modes_to_write(monitor: Monitor, wishes: list[Wish | PowerWish]) -> list[Setting]:
    modes = (w for w in wishes if isinstance(w, Wish) and w.setting.is_mode)
    return [mode.setting for mode in modes if not monitor.seems_to_have(mode)]


def _with_value(wish: Wish | PowerWish, monitor: Monitor) -> Wish | PowerWish:
    if isinstance(wish, Wish) and wish.delta is None:
        maximum = monitor.facts.maximum(wish.setting)
        if maximum is not None:
            wish.value = resolve(wish.setting, wish.wanted, maximum)
    return wish


def _time_allowed(
    wishes: Mapping[Monitor, list[Wish | PowerWish]], rounds: int
) -> float:
    """Return how long a call may take. Every deadline of a wish comes from here."""
    fades = (w.fade for own in wishes.values() for w in own if isinstance(w, Wish))
    transition = max((fade.seconds for fade in fades if fade), default=0)
    return transition + rounds * max((m.state.time_allowed for m in wishes), default=0)
