"""A wish for a setting's value, as a state machine.

The rules:

1. A monitor has one wish for each setting at most. A newer wish replaces the last one,
   and takes over its callers. So a slider sends only its newest value. The exceptions
   are in `Wish.yields_to`.
2. If the value seems to be in force, it is read instead of written, unless the wish is
   forced or the value is left over from a fade.
3. Callers are told when the monitor acknowledges the Set. A read to confirm it follows.
   If that shows another value, the monitor's value stands. Only an input that has a
   second op code may be sent again.
4. If a Set gets no reply, a read decides whether it is sent again.
5. A wish that fails is never sent later by itself. If its call succeeds anyway, as a
   wall's can, it becomes a deferred write (`deferred.py`), unless it was refused.

Only `Wishes.move` assigns a stage. An event that is not in a stage's row of the table
changes nothing. The events come from `writes.py`, `review.py` and the `*_events.py`
files.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

from ...protocol.brightness import Brightness
from ...protocol.errors import Invalid
from ...protocol.inputs import INPUT
from ...protocol.messages import Level
from ...protocol.parameters import COLOR_PRESET
from ...protocol.readings import Reading, Setting
from .calls import TOGETHER, BaseWish
from .fades import Fade

# A raw value, or a function that computes one from the setting's maximum.
type Wanted = int | Callable[[int], int]


class Stage(Enum):
    """How far a wish has come."""

    UNREAD = auto()  # The setting is read first: the value may be in force already.
    READY = auto()  # A Set is due.
    FADING = auto()  # The fade's values are sent, one in each slot.
    UNANSWERED = auto()  # A Set has gone out. If no reply comes, a read decides.
    CONFIRMING = auto()  # A Set's reply is only an echo, so the setting is read once.
    UNDELIVERED = auto()  # It has failed, and may yet become a deferred write.
    ENDED = auto()


class Event(Enum):
    """What can happen to a wish."""

    MATCHES = auto()  # The monitor has the value.
    DIFFERS = auto()  # The monitor has another value.
    FADE_BEGINS = auto()
    FADE_ENDS = auto()
    SENT = auto()
    DECLINED = auto()  # The Set has certainly not been carried out.
    ACKNOWLEDGED = auto()
    IGNORED = auto()  # The Set has changed nothing, and the input has another op code.
    FAILED = auto()
    DROPPED = auto()  # Replaced, refused or overruled. This ends a wish in any stage.


_TABLE: dict[Stage, dict[Event, Stage]] = {
    Stage.UNREAD: {
        Event.MATCHES: Stage.ENDED,
        Event.DIFFERS: Stage.READY,
        Event.SENT: Stage.UNANSWERED,
        Event.FAILED: Stage.UNDELIVERED,
    },
    Stage.READY: {
        Event.MATCHES: Stage.ENDED,
        Event.FADE_BEGINS: Stage.FADING,
        Event.SENT: Stage.UNANSWERED,
        Event.ACKNOWLEDGED: Stage.CONFIRMING,
        Event.FAILED: Stage.UNDELIVERED,
    },
    Stage.FADING: {Event.FADE_ENDS: Stage.READY, Event.FAILED: Stage.UNDELIVERED},
    Stage.UNANSWERED: {
        Event.MATCHES: Stage.ENDED,
        Event.DIFFERS: Stage.READY,
        Event.DECLINED: Stage.READY,
        Event.ACKNOWLEDGED: Stage.CONFIRMING,
        Event.FAILED: Stage.UNDELIVERED,
    },
    Stage.CONFIRMING: {
        Event.MATCHES: Stage.ENDED,
        Event.DIFFERS: Stage.ENDED,
        Event.IGNORED: Stage.READY,
        Event.FAILED: Stage.ENDED,
    },
    Stage.UNDELIVERED: {},
    Stage.ENDED: {},
}
# The stages in which the value may still be written.
PENDING = (Stage.UNREAD, Stage.READY, Stage.FADING, Stage.UNANSWERED)


def resolve(setting: Setting, wanted: Wanted, maximum: int) -> int:
    """Return the raw value to send, or raise if the monitor would not take it."""
    value = wanted if isinstance(wanted, int) else wanted(maximum)
    if not setting.allows(value, maximum):
        raise Invalid("out_of_range", value=value, maximum=maximum)
    return value


def rank_of(setting: Setting) -> int:
    """Return a setting's place in the order of writing.

    A setting goes before those that it may change: the input, then the picture mode,
    the colour gains, the colour preset, and last all plain values. An op code that we
    do not know may be a mode, and goes with the picture mode.
    """
    is_picture_mode = setting.is_mode and setting is not COLOR_PRESET
    tests = (setting is INPUT, is_picture_mode, bool(setting.affects), setting.is_mode)
    return (*tests, True).index(True)


def may_change(mode: Setting, other: Reading[Any]) -> bool:
    """Tell whether writing a mode, such as the picture mode, may change a setting."""
    return isinstance(other, Setting) and rank_of(other) > rank_of(mode)


@dataclass(eq=False)
class Wish(BaseWish):
    """A value that the monitor is to have."""

    setting: Setting
    wanted: Wanted = 0
    # If set, `wanted` is unused, and this is added to the value that a read shows.
    delta: int | None = None
    fade: Fade | None = None
    # What the value stands for, if the wish is to follow the SpectraView engine.
    brightness: Brightness | None = None
    # Write the value even if the monitor has it already.
    is_forced: bool = False
    # Nobody has asked for this value, but another wish needs it, as a colour
    # temperature needs its preset. It yields to a value that a caller has asked for.
    is_implied: bool = False
    # The call succeeds even if the monitor cannot take this value.
    is_optional: bool = False
    owes_save: bool = True

    # The raw value. None until the maximum, or the start of a `delta`, has been read.
    value: int | None = None
    stage: Stage = Stage.UNREAD
    # Its place in the queue. It is inherited from a replaced wish that has callers.
    queued_at: float = -inf
    # Which of `State.set_requests` to send. An input can have two op codes.
    request_index: int = 0

    @property
    def is_fade_to_off(self) -> bool:
        """Whether this is the backlight's wish in a fade to off."""
        return self.fade is not None and self.fade.ends_off

    def take_maximum(self, maximum: int | None) -> None:
        """Work out the raw value, if that needs no more than a known maximum."""
        if maximum is not None and self.delta is None:
            self.value = resolve(self.setting, self.wanted, maximum)

    def target_value(self, level: Level) -> int:
        """Return the raw value to write, given what the monitor has now."""
        if self.value is not None:
            return self.value
        if self.delta is not None:
            return min(max(level.value + self.delta, 0), level.maximum)
        return resolve(self.setting, self.wanted, level.maximum)

    def is_met_by(self, value: int | None) -> bool:
        """Tell whether nothing has to be written to a monitor that has this value."""
        is_moving = self.fade is not None and self.fade.is_moving
        return value == self.value and not (self.is_forced or is_moving)

    def yields_to(self, old: Wish) -> bool:
        """Tell whether the earlier wish stays, although this one is newer."""
        if old.stage is Stage.UNDELIVERED:
            return False
        if self.is_implied:
            return old.is_awaited and not old.is_implied
        # "Volume up" on an area with a wall and its member must count only once.
        is_same_delta = bool(self.delta) and self.call.is_same_action_as(old.call)
        return is_same_delta or self.call.yields_to(old.call) or self._repeats(old)

    def _repeats(self, old: Wish) -> bool:
        """Tell whether the monitor's wall has just asked for the same value.

        The wall's wish is kept, because only that can become a deferred write.
        """
        is_plain = not (self.fade or old.fade or self.is_forced)
        is_from_wall = old.call.is_wall and not self.call.is_wall
        is_recent = self.call.asked_at <= old.call.asked_at + TOGETHER
        is_same = old.stage in PENDING and self.value == old.value is not None
        return is_plain and is_from_wall and is_recent and is_same

    def inherit_from(self, old: Wish, maximum: int | None) -> None:
        """Take over the callers and the progress of the wish that this one replaces."""
        self.take_callers_of(old)
        if old.is_awaited:
            self.retries, self.queued_at = old.retries, old.queued_at
        self.owes_save |= old.owes_save and old.stage in PENDING
        if self.delta is None:
            return
        # Two quick presses of "volume up" add up.
        if old.value is not None and maximum is not None:
            self.value = self.target_value(Level(old.value, maximum))
        else:
            self.delta += old.delta or 0


class Wishes:
    """The wishes of one monitor that have not ended, in the order of writing."""

    def __init__(self) -> None:
        """Start with no wish."""
        self._wishes: dict[Reading[Any], Wish] = {}

    def __iter__(self) -> Iterator[Wish]:
        """Iterate over a copy, so that a wish may end meanwhile."""
        return iter(list(self._wishes.values()))

    def get(self, setting: Reading[Any]) -> Wish | None:
        """Return the wish for a setting."""
        return self._wishes.get(setting)

    def at(self, *stages: Stage) -> list[Wish]:
        """Return the wishes that are in one of these stages."""
        return [wish for wish in self._wishes.values() if wish.stage in stages]

    def put(self, wish: Wish) -> None:
        """Add a wish, and end the last one for its setting."""
        if old := self.get(wish.setting):
            self.move(old, Event.DROPPED)
        in_order = sorted([*self, wish], key=lambda each: rank_of(each.setting))
        self._wishes = {each.setting: each for each in in_order}

    def move(self, wish: Wish, event: Event) -> None:
        """Move a wish along the table, and remove it when it has ended."""
        row = _TABLE[wish.stage] | {Event.DROPPED: Stage.ENDED}
        wish.stage = row.get(event, wish.stage)
        if wish.stage is Stage.ENDED and self.get(wish.setting) is wish:
            del self._wishes[wish.setting]
