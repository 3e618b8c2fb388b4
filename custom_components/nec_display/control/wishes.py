"""For each setting, and for power, the one value that was last asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf
from typing import Any

from ..protocol.errors import Invalid, NecError
from ..protocol.inputs import INPUT
from ..protocol.messages import Level, PowerMode
from ..protocol.parameters import BACKLIGHT, COLOR_PRESET
from ..protocol.readings import MINUTE, Reading, Setting
from .calls import Call, Waiter
from .fades import Blink, Fade
from .power import POWER
from .tries import Tries

# What is asked within this time belongs together.
TOGETHER = 1.0
# After this long, carrying out a wish would be a surprise.
LAPSES_AFTER = 10 * MINUTE

# A raw value, or a way to get one from the monitor's maximum.
type Wanted = int | Callable[[int], int]


def resolve(setting: Setting, wanted: Wanted, maximum: int) -> int:
    """Return the raw value to send, or raise if the monitor would not take it."""
    value = wanted if isinstance(wanted, int) else wanted(maximum)
    if not setting.allows(value, maximum):
        raise Invalid("out_of_range", value=value, maximum=maximum)
    return value


def rank_of(setting: Setting) -> int:
    """Return a setting's place in the order of writing: before what it may change."""
    is_picture_mode = setting.is_mode and setting is not COLOR_PRESET
    tests = (setting is INPUT, is_picture_mode, setting.affects, setting.is_mode, True)
    return next(rank for rank, fits in enumerate(tests) if fits)


def may_wipe(mode: Setting, other: Reading[Any]) -> bool:
    """Tell whether writing one setting may change another."""
    if other is POWER or not (mode.is_mode and isinstance(other, Setting)):
        return False
    return rank_of(other) > rank_of(mode)


class Stage(Enum):
    """How far a wish has come."""

    # If a read shows another value, it is written.
    OPEN = auto()
    # Acknowledged, which is only an echo. If a read shows another value, that stands.
    WRITTEN = auto()
    # A read has shown it. It is kept until it is saved, in case the mains fails.
    MET = auto()


@dataclass(eq=False)
class Wish:
    """A value that the monitor is to have."""

    setting: Setting
    wanted: Wanted = 0
    # In place of that: a step from whatever a fresh read shows.
    by: int | None = None
    fade: Fade | None = None
    # To be written although it seems to be in force.
    is_outright: bool = False
    # It only goes with another wish, and yields to one that was asked in so many words.
    is_implied: bool = False
    # Its call succeeds although the monitor cannot do it.
    is_optional: bool = False
    # Otherwise it is a promise from the start.
    is_waited_for: bool = True
    owes_save: bool = True
    call: Call | None = None
    waiters: list[Waiter] = field(default_factory=list)
    asked_at: float = -inf
    lapses_after: float = LAPSES_AFTER

    # Unknown until the monitor has told its maximum, or where a step starts.
    value: int | None = None
    stage: Stage = Stage.OPEN
    # Whether the monitor has had the value, so that only a mains cut can undo it.
    was_taken: bool = False
    # What was last sent for the setting, if no read has followed.
    sent: int | None = None
    sent_at: float = -inf
    writes: int = 0
    # A frame to all gets one chance.
    was_shared: bool = False
    # Which of the requests that may set the value to use.
    form: int = 0
    tries: Tries = field(default_factory=Tries)
    # What it replaced, which counts again if it fails.
    before: Wish | None = None

    @property
    def is_awaited(self) -> bool:
        """Whether a failure can still be reported. If not, the wish is a promise."""
        return any(waiter.is_waiting for waiter in self.waiters)

    @property
    def is_lasting(self) -> bool:
        """Whether it puts back what a fade or a blink took away, and never lapses."""
        return self.lapses_after == inf

    @property
    def is_owed_anyway(self) -> bool:
        """Whether it has taken a value away, or one of its calls has ended already."""
        is_told = any(each.call.is_over and not each.has_ended for each in self.waiters)
        return is_told or (self.is_lasting and self.writes > 0)

    def aim(self, level: Level) -> int:
        """Return the value, given what the monitor has now."""
        if self.by is not None:
            return min(max(level.value + self.by, 0), level.maximum)
        return resolve(self.setting, self.wanted, level.maximum)

    def start_from(self, last: Wish, maximum: int | None) -> None:
        """If it is a step that has no value yet, take it from another wish's."""
        if self.by is None or self.value is not None:
            return
        if last.value is not None and maximum is not None:
            self.value = self.aim(Level(last.value, maximum))
        elif last.by is not None:
            self.by += last.by

    def release(self, error: NecError | None = None) -> None:
        """Answer whoever waits."""
        for waiter in self.waiters:
            waiter.end(error)

    def stop_fading(self) -> None:
        """Make the rest of the way in one write."""
        self.fade = None
        self.is_outright |= self.sent is not None


class Wishes:
    """Changed by actions, and by what becomes of them."""

    def __init__(self) -> None:
        """Start with none."""
        self._wishes: dict[Setting, Wish] = {}

    def __iter__(self) -> Iterator[Wish]:
        """Go through all wishes, the oldest first."""
        return iter(list(self._wishes.values()))

    def get(self, setting: Setting) -> Wish | None:
        """Return the wish for a setting, met or not."""
        return self._wishes.get(setting)

    def unmet(self, setting: Setting) -> Wish | None:
        """Return the wish for a setting, unless a read has shown it."""
        wish = self._wishes.get(setting)
        return wish if wish and wish.stage is not Stage.MET else None

    def heads_for(self, mode: PowerMode) -> Wish | None:
        """Return the wish for power, if it is open and for this state."""
        wish = self.unmet(POWER)
        return wish if wish and wish.value == mode else None

    def to_write(self) -> list[Wish]:
        """Return the open wishes for settings, in the order of writing."""
        is_leaving = self.heads_for(PowerMode.OFF)
        return sorted(
            (
                wish
                for wish in self._wishes.values()
                if wish.stage is Stage.OPEN and wish.setting is not POWER
                # What a fade took away is for the next power-on.
                if not (is_leaving and wish.is_lasting)
                or wish.fade
                or wish.is_awaited
                or not wish.owes_save
            ),
            key=lambda wish: rank_of(wish.setting),
        )

    def add(self, wish: Wish, maximum: int | None) -> None:
        """Let a wish replace the last one, whose callers then wait for it."""
        old = self._wishes.get(wish.setting)
        if old and _yields(wish, old):
            old.waiters += wish.waiters
            if old.stage is not Stage.OPEN:
                old.release()
            return
        if old and old.stage is not Stage.MET:
            _continue(wish, old, maximum)
        if old:
            wish.before = old if old.writes or not old.is_awaited else old.before
            del self._wishes[wish.setting]
        self._wishes[wish.setting] = wish
        backlight = self.get(BACKLIGHT)
        if wish.setting is POWER and backlight and (fade := backlight.fade):
            if wish.value == PowerMode.OFF and not isinstance(fade, Blink):
                backlight.lapses_after = inf
            if wish.value == PowerMode.OFF or fade.ends_off:
                backlight.stop_fading()

    def drop(self, wish: Wish) -> None:
        """Forget a wish, unless a newer one has taken its place."""
        if self.get(wish.setting) is wish:
            del self._wishes[wish.setting]

    def promise_behind(self, wish: Wish) -> Wish | None:
        """Return the latest wish that is owed if this one comes to nothing."""
        before = wish.before
        while before and (before.is_awaited or before.value is None):
            before = before.before
        if before and before.stage is Stage.MET and before.setting is POWER:
            return None
        return before

    def withdraw(self, wish: Wish, error: NecError | None) -> None:
        """End a wish that is not to be written, and go back to what was promised."""
        self.drop(wish)
        if before := self.promise_behind(wish):
            self._wishes[wish.setting] = before
            if wish.writes:
                before.stage, before.sent = Stage.OPEN, before.value
        wish.release(error)


def _yields(wish: Wish, old: Wish) -> bool:
    """Tell whether an earlier wish goes before this one after all."""
    if wish.is_implied:
        return not old.is_implied and old.is_awaited
    if not (wish.call and old.call and wish.call.is_twin_of(old.call)):
        return False
    # A step counts once, and a member's own wish beats its wall's.
    return bool(wish.by) or (wish.call.is_for_wall and not old.call.is_for_wall)


def _continue(wish: Wish, old: Wish, maximum: int | None) -> None:
    wish.waiters[:0] = [each for each in old.waiters if each.is_waiting]
    wish.sent, wish.sent_at = old.sent, old.sent_at
    wish.owes_save |= old.owes_save and old.stage is Stage.OPEN
    if old.is_awaited and old.setting is not POWER:
        wish.tries = old.tries
    wish.start_from(old, maximum)
