"""One monitor, or a wall of them as if it were one. It only hands out wishes."""

import asyncio
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from ..protocol.errors import Invalid, MonitorsFailed, NecError
from ..protocol.messages import PowerMode
from ..protocol.readings import Reading, Setting
from ..protocol.tasks import now
from .calls import Call, Waiter
from .jobs.turn import Turn
from .monitor import Monitor, Work
from .parts import Part
from .power import POWER
from .wishes import Wish, rank_of, resolve


@dataclass(frozen=True)
class Screen:
    """Like a group in Home Assistant, it waits for no member that is unavailable."""

    monitors: Sequence[Monitor]
    # What was called, and what is the same for all the calls of an area or a scene.
    target: Hashable = None
    occasion: str | None = None
    is_wall: bool = False
    # What a scene names on each member. If it is right already, no call comes for it.
    kept: Mapping[Monitor, Collection[Setting]] = field(default_factory=dict)

    @property
    def present(self) -> list[Monitor]:
        """The members that are available."""
        return [monitor for monitor in self.monitors if monitor.available]

    def of(self, monitors: Sequence[Monitor]) -> Screen:
        """Return the same for some of its members."""
        return replace(self, monitors=monitors)

    def able(self, setting: Setting, waking: Collection[Monitor] = ()) -> list[Monitor]:
        """Return the members to wait for. If none is able, each is to say why not."""
        present = self.present or list(self.monitors)
        if setting is POWER:
            return present
        awake = [m for m in present if m in waking or m.power is not PowerMode.OFF]
        showing = [m for m in awake if m in waking or m.is_on or m.power is None]
        able = [m for m in showing or awake if not m.facts.lacks(setting)]
        return able or showing or awake or present

    async def ask(self, *parts: Part) -> None:
        """Hand out wishes, and return once the members that can have taken them."""
        call, ended = self._call()
        wishes: dict[Monitor, list[Wish]] = {monitor: [] for monitor in self.monitors}
        waking: set[Monitor] = set()
        for part in parts:
            made = self._make(part, waking)
            for monitor, (wish, is_able) in made.items():
                wishes[monitor].append(wish)
                if is_able and wish.is_waited_for:
                    self._wait_for(wish, monitor, call, part)
                if wish.setting is POWER and wish.value == PowerMode.ON:
                    waking.add(monitor)
        for monitor, own in wishes.items():
            for wish in list(self._keeping(monitor, own)):
                own.append(wish)
                if any(each.waiters for each in own):
                    self._wait_for(wish, monitor, call, wish.setting)
            for wish in own:
                wish.call = call
        at = now()
        for monitor, own in wishes.items():
            monitor.wish(own, at)
        await self._until(call, ended)

    async def run[T](self, work: Work[T], *, needs_on: bool = True) -> dict[Monitor, T]:
        """Do a job on every member that is available, and return what each yields."""
        works = dict.fromkeys(self.present or self.monitors, work)
        return await self.run_each(works, needs_on=needs_on)

    async def run_each[T](
        self, works: Mapping[Monitor, Work[T]], *, needs_on: bool = True
    ) -> dict[Monitor, T]:
        """Do a job of its own on each of some members."""
        results: dict[Monitor, T] = {}

        def keeping_result(monitor: Monitor) -> Work[None]:
            async def work(turn: Turn) -> None:
                results[monitor] = await works[monitor](turn)

            return work

        call, ended = self._call()
        call.waiters = [Waiter(call, monitor, None) for monitor in works]
        for monitor, waiter in zip(works, call.waiters, strict=True):
            monitor.run(keeping_result(monitor), waiter, now(), needs_on=needs_on)
        await self._until(call, ended)
        return results

    async def refresh(self, readings: Collection[Reading[Any]]) -> None:
        """Read power and these readings now, as far as each member answers."""
        call, ended = self._call()
        call.waiters = [Waiter(call, monitor, None) for monitor in self.monitors]
        for monitor, waiter in zip(self.monitors, call.waiters, strict=True):
            monitor.refresh(readings, waiter, now())
        await self._until(call, ended)

    def _call(self) -> tuple[Call, asyncio.Future[dict[Hashable, NecError]]]:
        ended = asyncio.Future[dict[Hashable, NecError]]()
        return Call(ended.set_result, self.occasion, self.target, self.is_wall), ended

    async def _until(
        self, call: Call, ended: asyncio.Future[dict[Hashable, NecError]]
    ) -> None:
        def touch(_: object) -> None:
            # What is left of the call has become a promise.
            for monitor in self.monitors:
                monitor.touch()

        ended.add_done_callback(touch)
        call.look()
        if errors := await asyncio.shield(ended):
            raise MonitorsFailed(errors)

    def _make(
        self, part: Part, waking: Collection[Monitor]
    ) -> dict[Monitor, tuple[Wish, bool]]:
        """Return each member's wish, and whether it can take it now.

        A bad value raises here, before it can take the place of a good one.
        """
        made: dict[Monitor, Wish] = {}
        errors: dict[Monitor, Invalid] = {}
        for monitor in self.monitors:
            try:
                if (wish := part(monitor)) and not self._is_named(monitor, wish):
                    maximum = monitor.facts.maximum(wish.setting)
                    if wish.by is None and maximum is not None:
                        wish.value = resolve(wish.setting, wish.wanted, maximum)
                    made[monitor] = wish
            except Invalid as error:
                errors[monitor] = error
        first = next(iter(made.values()), None)
        able = set(self.able(first.setting, waking) if first else self.monitors)
        if errors := {m: error for m, error in errors.items() if m in able}:
            raise MonitorsFailed(errors)
        return {
            monitor: (wish, monitor in able)
            for monitor, wish in made.items()
            if not monitor.facts.lacks(wish.setting)
            or (monitor in able and not wish.is_optional)
        }

    def _is_named(self, monitor: Monitor, wish: Wish) -> bool:
        """Tell whether the scene has a value for this member, which then wins."""
        return self.is_wall and wish.setting in self.kept.get(monitor, ())

    def _wait_for(self, wish: Wish, monitor: Monitor, call: Call, part: object) -> None:
        is_required = not monitor.seems_to_have(wish)
        wish.waiters.append(Waiter(call, monitor, part, is_required, wish.is_optional))
        call.waiters += wish.waiters

    def _keeping(self, monitor: Monitor, wishes: list[Wish]) -> Iterator[Wish]:
        modes = [
            w for w in wishes if w.setting.is_mode and not monitor.seems_to_have(w)
        ]
        first = min((rank_of(each.setting) for each in modes), default=inf)
        for setting in self.kept.get(monitor, ()):
            is_later = setting is not POWER and rank_of(setting) > first
            is_asked = any(wish.setting is setting for wish in wishes)
            if is_later and not is_asked and (level := monitor.value(setting)):
                yield Wish(
                    setting, value=level.value, is_implied=True, is_optional=True
                )
