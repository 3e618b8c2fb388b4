"""Moves the backlight to a new value gradually, at the pace that the link allows."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from statistics import mean

from .broadcast import nobody_needs_quiet
from .changes import Change
from .errors import NecError, Withdrawn
from .link import SLOT
from .messages import Level, PowerMode, Request, set_parameter
from .monitor import Monitor
from .parameters import BACKLIGHT
from .screen import Screen, for_each
from .slots import Priority
from .tasks import now, together
from .writing import Wanted, resolve

_IDLE_STEP = 0.2


@dataclass(eq=False, slots=True)
class _Track:
    """One monitor's way through a fade."""

    monitor: Monitor
    commands_before: int
    before: int
    start: float
    end: int
    shown: Level
    # Keeps polls off the backlight, and brings it to rest however the fade ends.
    change: Change

    @property
    def is_live(self) -> bool:
        """Whether no newer command has come."""
        monitor = self.monitor
        return monitor.light_commands == self.commands_before and monitor.state.is_on


async def fade_to(screen: Screen, wanted: Wanted, seconds: float) -> None:
    """Begin a fade, and return once its first step has been accepted."""
    await _Fade(screen, wanted, seconds, ends_off=False).begin()


async def fade_off(screen: Screen, seconds: float) -> None:
    """Begin to fade to black and switch off. The old backlight is back at power-on."""
    if all(each.heading is PowerMode.ON for each in screen.present):
        await _Fade(screen, 0, seconds, ends_off=True).begin()
    else:
        await screen.switch(PowerMode.OFF)


class _Fade:
    """Steps are not confirmed and owe no Save; the landing is an ordinary change."""

    def __init__(
        self, screen: Screen, wanted: Wanted, seconds: float, *, ends_off: bool
    ) -> None:
        self._screen = screen
        self._chain = screen.chain
        self._wanted = wanted
        self._seconds = seconds
        self._ends_off = ends_off
        self._tracks: list[_Track] = []
        self._started_at = 0.0
        self._begun = asyncio.Event()

    async def begin(self) -> None:
        # The fade is the chain's, so it goes on if the caller stops waiting.
        failure: list[NecError] = []
        task = self._chain.tasks.start(self._run(failure), eager=True)
        self._chain.fades.add(task)
        task.add_done_callback(self._chain.fades.discard)
        await self._begun.wait()
        if failure:
            raise failure[0]

    async def _run(self, failure: list[NecError]) -> None:
        try:
            try:
                await for_each(self._screen.able(BACKLIGHT), self._enter)
            except NecError as error:
                failure.append(error)
            await self._glide()
            await self._land()
        except NecError as error:
            failure.append(error)
            if not self._begun.is_set():
                self._take_back()
        finally:
            self._release(self._tracks)
            self._begun.set()

    async def _enter(self, monitor: Monitor) -> None:
        monitor.light_commands += 1
        await monitor.in_turn(partial(self._add_track, monitor, monitor.light_commands))

    async def _add_track(self, monitor: Monitor, commands_before: int) -> None:
        await monitor.writer.require_awake()
        await monitor.state.until_settled()
        level = monitor.state.value(BACKLIGHT) or await monitor.writer.read(BACKLIGHT)
        end = resolve(BACKLIGHT, self._wanted, level.maximum)
        before = monitor.changes.promised(BACKLIGHT, otherwise=level.value)
        resting = before if self._ends_off else end
        change = Change(setting=BACKLIGHT, value=resting, mend_with=0, is_fading=True)
        monitor.changes.add(change)
        self._tracks.append(
            _Track(monitor, commands_before, before, level.value, end, level, change)
        )

    async def _glide(self) -> None:
        """Step until it is time to land. If the first step fails, land at once."""
        self._started_at = now()
        if self._is_one_frame(self._tracks):
            start = mean(track.start for track in self._tracks)
            for track in self._tracks:
                track.start = start
        priority = Priority.ACTION
        while (tracks := self._live_tracks()) and self._progress() < 1:
            if all(self._value(track) == track.shown.value for track in tracks):
                self._begun.set()
                await self._chain.stopping.wait(now() + _IDLE_STEP)
            elif await self._step(tracks, priority):
                self._begun.set()
            elif self._begun.is_set():
                await self._chain.stopping.wait(now() + SLOT)
            else:
                return
            priority = Priority.FADE

    async def _land(self) -> None:
        if not (tracks := self._live_tracks()):
            return
        if self._ends_off:
            monitors = [track.monitor for track in tracks]
            await Screen(self._chain, monitors).switch(PowerMode.OFF)
        else:
            ends = {track.monitor: track.end for track in tracks}
            await self._screen.set_each(BACKLIGHT, ends)

    async def _step(self, tracks: list[_Track], priority: Priority) -> bool:
        """Send everybody the value of the moment, and tell whether any took it."""
        if self._is_one_frame(tracks):
            with suppress(NecError):
                await self._chain.link.broadcast(
                    partial(self._build_all, tracks), priority
                )
                self._show(tracks)
                return True
        outcomes = await together(*(self._step_one(each, priority) for each in tracks))
        return not all(isinstance(outcome, NecError) for outcome in outcomes)

    async def _step_one(self, track: _Track, priority: Priority) -> None:
        if track.monitor.state.settled and track.monitor.state.answering:
            await track.monitor.channel.ask(partial(self._build, [track]), priority)
            self._show([track])
        else:
            raise Withdrawn

    def _build_all(self, tracks: list[_Track]) -> Request[Level]:
        if not nobody_needs_quiet(self._chain.states):
            raise Withdrawn
        return self._build(tracks)

    def _build(self, tracks: list[_Track]) -> Request[Level]:
        if self._progress() >= 1 or not all(track.is_live for track in tracks):
            raise Withdrawn
        value = self._value(tracks[0])
        for track in tracks:
            track.shown = replace(track.shown, value=value)
        return set_parameter(BACKLIGHT.opcode, value)

    def _show(self, tracks: list[_Track]) -> None:
        for track in tracks:
            if track.monitor.changes.is_undecided(track.change):
                track.monitor.state.show(BACKLIGHT, track.shown)

    def _is_one_frame(self, tracks: list[_Track]) -> bool:
        return len({(track.end, track.shown.maximum) for track in tracks}) == 1 and (
            self._screen.stands_for_all([track.monitor for track in tracks])
        )

    def _take_back(self) -> None:
        """Leave no trace of a fade that could not begin: a step may have arrived."""
        for track in self._tracks:
            if track.monitor.changes.is_undecided(track.change):
                undo = replace(track.change, value=track.before, is_fading=False)
                track.monitor.changes.add(undo)

    def _live_tracks(self) -> list[_Track]:
        self._release([track for track in self._tracks if not track.is_live])
        return list(self._tracks)

    def _release(self, tracks: list[_Track]) -> None:
        self._tracks = [track for track in self._tracks if track not in tracks]
        for track in tracks:
            track.change.is_fading = False
            # A step may be all that it gets, and steps owe no Save of their own.
            if track.monitor.changes.is_undecided(track.change):
                track.monitor.saver.owe()
            track.monitor.changes.resume()

    def _progress(self) -> float:
        """Run half a slot ahead, since a step stays on the screen for a whole one."""
        if self._chain.is_stopping:
            return 1
        return (now() - self._started_at + SLOT / 2) / self._seconds

    def _value(self, track: _Track) -> int:
        return round(track.start + (track.end - track.start) * min(self._progress(), 1))
