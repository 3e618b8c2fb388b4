"""A monitor's facts, wishes and phase, and what each event does to the three."""

from collections import deque
from collections.abc import Collection
from dataclasses import replace
from typing import Any, Protocol

from ..protocol.errors import Invalid, NecError, NotReady, Refused
from ..protocol.identity import SERIAL
from ..protocol.messages import Level, PowerMode, Request
from ..protocol.readings import Reading, Setting
from . import phase as phases
from .facts import Facts, News
from .identity import Identity
from .jobs.job import Job
from .memory import Memory
from .options import Gate, Options
from .polling import Polling
from .power import POWER, QUIET_AFTER_INPUT, QUIET_AFTER_POWER, Power
from .saving import Saving
from .tries import Tries
from .wishes import TOGETHER, Stage, Wish, Wishes, may_wipe


class Surroundings(Protocol):
    """What a monitor needs to know of the world."""

    def wanted(self) -> Collection[Reading[Any]]:
        """Return the readings that are shown."""

    def foreign_serials(self) -> Collection[str]:
        """Return the serial numbers of the monitors of other links."""

    def gates(self) -> Collection[Gate]:
        """Return what staggers the walls that it is a member of."""


class State:
    """All that a plan looks at. It sends nothing, and the time is an argument."""

    def __init__(
        self, monitor_id: int, memory: Memory, options: Options, around: Surroundings
    ) -> None:
        """Start from what was stored."""
        self.options = options
        self.around = around
        self.facts = Facts(memory)
        self.wishes = Wishes()
        self.power = Power()
        self.saving = Saving(memory, is_automatic=options.automatic_save)
        self.polling = Polling(self.facts, monitor_id, is_periodic=options.periodic)
        self.jobs: deque[Job] = deque()
        # When each setting was last written: a read from before that is out of date.
        self.written_at: dict[Reading[Any], float] = {}
        # What a wall was told that this member has, and it has not.
        self.missed: dict[Setting, int | None] = {}
        self.identity = Identity(self.facts, around.foreign_serials)
        # A time at which one of its power reads falls, so that monitors take turns.
        self.poll_offset = 0.0
        self.is_stopping = False

    @property
    def is_awaited(self) -> bool:
        """Whether any caller waits for the monitor."""
        return bool(self.jobs) or any(wish.is_awaited for wish in self.wishes)

    @property
    def job_has_its_turn(self) -> bool:
        """Whether there is a job, and all that callers wait for has been written."""
        if not self.jobs or not self.power.is_sure:
            return False
        if self.power.phase not in phases.AWAKE:
            return not self.jobs[0].needs_on
        return not any(w.is_awaited and not w.fade for w in self.wishes.to_write())

    def awaits_save(self, wish: Wish) -> bool:
        """Tell whether a mains cut would take back what the monitor has taken."""
        is_kept = wish.was_taken and wish.owes_save and wish.setting is not POWER
        return is_kept and self.saving.is_owed

    def believed(self, wish: Wish) -> int | None:
        """Return the value that a wish's setting probably has now."""
        level = self.facts.value(wish.setting)
        return level.value if level and wish.sent is None else wish.sent

    def forms(self, wish: Wish, value: int) -> tuple[Request[Any], ...]:
        """Return the requests that may set a value, the likeliest first."""
        facts = self.facts
        level = facts.value(wish.setting) or Level(0, facts.maximum(wish.setting) or 0)
        return wish.setting.writes(value, facts.family, level)

    def has_another_form(self, wish: Wish) -> bool:
        """Tell whether there is a further request to try."""
        return wish.form + 1 < len(self.forms(wish, wish.value or 0))

    def expects(self, wish: Wish) -> bool:
        """Tell whether NULL in reply to a wish is likelier to mean busy."""
        return wish.setting is POWER or self.facts.expects(wish.setting)

    def gates(self) -> list[Gate]:
        """Return what staggers a power-on, whoever asks for it."""
        return [self.options.stagger, *self.around.gates()]

    def heard(self, said: PowerMode | NecError, now: float) -> None:
        """Take in the power state, or the way in which it was not told."""
        power, facts = self.power, self.facts
        was, was_on, missed_a_read = power.phase, power.mode, power.error
        off = self.wishes.heads_for(PowerMode.OFF)
        told_off = bool(off and off.writes and not off.is_awaited)
        power.hear(said, now, is_dark=self.options.switched_mains or told_off)
        is_busy = isinstance(said, NotReady | Refused)
        if said is not PowerMode.ON and not (is_busy and was is phases.SWITCHING):
            self.polling.acquit()
            self.interrupted()
        if power.phase in phases.GONE and was not in phases.GONE:
            self.identity.doubt()
        self._note_deep_standby(was, said)
        if not isinstance(said, PowerMode) or said is not power.mode:
            return
        if was_on not in (None, said) and not power.is_in_doubt:
            facts.news |= News.SURPRISE
        if was not in phases.AWAKE or was_on is not said:
            for wish in self.wishes:
                wish.tries = wish.tries if wish.setting is POWER else Tries()
                # In standby it may refuse any request, which speaks against none.
                wish.form = 0 if said is PowerMode.OFF else wish.form
        if said is PowerMode.ON and (was_on is not said or missed_a_read):
            facts.outdate(facts.read_at)
            facts.failing.clear()
        if said is PowerMode.ON:
            self.polling.judge(now)
        if switch := self.wishes.heads_for(said):
            self.meet(switch)

    def interrupted(self) -> None:
        """Reckon with a mains cut, which takes back whatever was not saved."""
        for wish in self.wishes:
            if self.awaits_save(wish):
                wish.stage = Stage.OPEN
            elif (last := self.wishes.promise_behind(wish)) and self.awaits_save(last):
                last.stage = Stage.OPEN
                wish.start_from(last, self.facts.maximum(wish.setting))

    def reported(
        self, reading: Reading[Any], value: Any, said: list[tuple[str, str]], now: float
    ) -> None:
        """Take in a reading, and see what it means for the wish."""
        before = self.facts.value(reading)
        if isinstance(reading, Setting):
            value = replace(value, value=reading.aliases.get(value.value, value.value))
        if reading is SERIAL and not self.identity.is_ours(value, now):
            return
        self.facts.record(reading, value, said, now)
        self.polling.succeeded(reading)
        if not isinstance(reading, Setting):
            return
        if self.missed.get(reading) == value.value:
            del self.missed[reading]
        if wish := self.wishes.get(reading):
            self._compare(wish, value, has_moved=value != before)

    def _compare(self, wish: Wish, level: Level, *, has_moved: bool) -> None:
        wish.sent = None
        try:
            wish.value = wish.aim(level) if wish.value is None else wish.value
        except Invalid as error:
            self.wishes.withdraw(wish, error)
            return
        if wish.value == level.value:
            if not wish.is_outright and not (wish.fade and wish.fade.is_moving):
                self.meet(wish)
        elif wish.stage is Stage.MET:
            self.wishes.drop(wish)
        elif wish.stage is Stage.WRITTEN:
            # If the value has moved at all, a person may have stepped in.
            if not has_moved and self.has_another_form(wish):
                wish.stage, wish.form = Stage.OPEN, wish.form + 1
            else:
                self.give_up(wish)

    def meet(self, wish: Wish) -> None:
        """Note that the monitor has what was wished."""
        self.accept(wish)
        wish.stage, wish.fade = Stage.MET, None

    def accept(self, wish: Wish) -> None:
        """Note that the monitor has taken a wish, as far as it says."""
        # A value that is asked again is no safer from a mains cut than it was.
        is_repeated = wish.before is not None and wish.before.was_taken
        wish.was_taken |= bool(wish.writes) or is_repeated
        wish.before, wish.tries = None, Tries()
        wish.release()
        # Only a monitor that is on takes a Set, which saves asking.
        switch = self.wishes.heads_for(PowerMode.ON)
        is_on = self.power.phase in phases.SHOWING and not self.power.is_in_doubt
        if switch and switch is not wish and wish.writes and is_on:
            self.meet(switch)

    def give_up(self, wish: Wish) -> None:
        """Drop a promise that the monitor will not keep."""
        self.wishes.drop(wish)
        if wish.call and wish.call.is_for_wall:
            self.missed[wish.setting] = wish.value

    def commanded(self, mode: PowerMode, now: float) -> None:
        """Take a power command as carried out."""
        power = self.power
        power.mode, power.error = mode, None
        power.enter(phases.STARTING if mode is PowerMode.ON else phases.STOPPING, now)
        self.written_at[POWER] = now
        self.leave_alone(POWER, now)
        self.facts.outdate(self.facts.read_at)

    def changed(self, setting: Setting, asked_at: float, now: float) -> None:
        """Take a setting as written, with all that it may have changed besides."""
        self.leave_alone(setting, now)
        if setting.settles and self.power.phase in phases.AWAKE:
            self.power.enter(phases.SWITCHING, now)
            self.written_at[POWER] = now
        if setting.affects and self.facts.supports(setting.affects):
            self.facts.refresh(setting.affects)
        if not setting.is_mode:
            return
        shown = (each for each in self.around.wanted() if may_wipe(setting, each))
        self.facts.refresh(*filter(self.facts.supports, shown))
        for wish in self.wishes:
            if not may_wipe(setting, wish.setting):
                continue
            if wish.asked_at >= asked_at - TOGETHER:
                wish.stage = Stage.OPEN
            elif wish.stage is not Stage.OPEN:
                # If the mode has taken it back, no wall's call has been missed.
                wish.stage, wish.call = Stage.WRITTEN, None

    def leave_alone(self, setting: Setting, now: float) -> None:
        """Send nothing for a while after a write, if the family's manual says so."""
        if self.facts.family.needs_quiet and (setting is POWER or setting.settles):
            seconds = QUIET_AFTER_POWER if setting is POWER else QUIET_AFTER_INPUT
            self.power.quiet_until = now + seconds

    def _note_deep_standby(self, was: phases.Phase, said: object) -> None:
        memory, phase = self.facts.memory, self.power.phase
        count = memory.dark_standbys
        if phase is phases.DARK and was in (phases.STOPPING, phases.STOPPED):
            count += not self.options.switched_mains
        elif phase is phases.OFF and said is PowerMode.OFF and was in phases.ASLEEP:
            count = 0
        if count != memory.dark_standbys:
            memory.dark_standbys = count
            self.facts.news |= News.SHOWN | News.LEARNED
