"""A wish for a value, and its stages as one table.

A wish lives from its call until the monitor has acknowledged or refused it, a newer
wish replaces it, or its deadline has come. Only `Wishes.move` assigns a stage, and an
event that a stage's row does not name changes nothing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

from ...protocol.errors import Invalid
from ...protocol.inputs import INPUT
from ...protocol.messages import Level
from ...protocol.parameters import COLOR_PRESET
from ...protocol.readings import Reading, Setting
from .calls import TOGETHER, BaseWish
from .fades import Fade

# A raw value, or a way to get one from the monitor's maximum.
type Wanted = int | Callable[[int], int]


class Stage(Enum):
    """How far a wish has come."""

    UNREAD = auto()  # The setting is read first: the value may be in force already.
    READY = auto()
    FADING = auto()
    UNANSWERED = auto()  # A Set has gone out. If no reply comes, a read decides.
    CONFIRMING = auto()  # The reply was only an echo, so the setting is read once.
    UNDELIVERED = (
        auto()
    )  # Not delivered. If its call succeeds, it becomes a deferred write.
    ENDED = auto()


class Event(Enum):
    """What can happen to a wish."""

    MATCHES = auto()  # The monitor has the value.
    DIFFERS = auto()
    FADE_BEGINS = auto()
    FADE_ENDS = auto()
    SENT = auto()
    DECLINED = auto()  # The Set has certainly not been carried out.
    ACKNOWLEDGED = auto()
    IGNORED = auto()  # The Set has changed nothing, and the input has another op code.
    FAILED = auto()
    DROPPED = auto()  # Replaced, refused or overruled. It ends a wish in any stage.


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
# In these the value may still be written.
PENDING = (Stage.UNREAD, Stage.READY, Stage.FADING, Stage.UNANSWERED)


def resolve(setting: Setting, wanted: Wanted, maximum: int) -> int:
    """Return the raw value to send, or raise if the monitor would not take it."""
    value = wanted if isinstance(wanted, int) else wanted(maximum)
    if not setting.allows(value, maximum):
        raise Invalid("out_of_range", value=value, maximum=maximum)
    return value


def rank_of(setting: Setting) -> int:
    """Return a setting's place in the order of writing: before what it may change."""
    is_picture_mode = setting.is_mode and setting is not COLOR_PRESET
    tests = (setting is INPUT, is_picture_mode, bool(setting.affects), setting.is_mode)
    return (*tests, True).index(True)


def may_change(mode: Setting, other: Reading[Any]) -> bool:
    """Tell whether writing a mode may change another setting."""
    return isinstance(other, Setting) and rank_of(other) > rank_of(mode)


@dataclass(eq=False)
class Wish(BaseWish):
    """A value that the monitor is to have."""

    setting: Setting
    wanted: Wanted = 0
    # In place of that: a step from whatever a fresh read shows.
    delta: int | None = None
    fade: Fade | None = None
    # To be written although it is in force.
    is_forced: bool = False
    # It only goes with another wish, and yields to one that was asked in so many words.
    is_implied: bool = False
    # Its call succeeds although the monitor cannot do it.
    is_optional: bool = False
    owes_save: bool = True

    # Unknown until the monitor has told its maximum, or where a step starts.
    value: int | None = None
    stage: Stage = Stage.UNREAD
    # Its place in line, which it takes over from a wish that has not had its turn.
    queued_at: float = -inf
    # Which of the requests that may set the value to use.
    request_index: int = 0

    @property
    def is_fade_to_off(self) -> bool:
        """Whether it is the backlight of a fade to off."""
        return self.fade is not None and self.fade.ends_off

    def target_value(self, level: Level) -> int:
        """Return the value, given what the monitor has now."""
        if self.value is not None:
            return self.value
        if self.delta is not None:
            return min(max(level.value + self.delta, 0), level.maximum)
        return resolve(self.setting, self.wanted, level.maximum)

    def is_met_by(self, value: int | None) -> bool:
        """Tell whether finding this value in force leaves nothing to write."""
        is_moving = self.fade is not None and self.fade.is_moving
        return value == self.value and not (self.is_forced or is_moving)

    def yields_to(self, old: Wish) -> bool:
        """Tell whether an earlier wish goes before this one after all."""
        if old.stage is Stage.UNDELIVERED:
            return False
        if self.is_implied:
            return old.is_awaited and not old.is_implied
        # A step counts once, although the action came through the wall as well.
        is_same_step = bool(self.delta) and self.call.is_same_action_as(old.call)
        return is_same_step or self.call.yields_to(old.call) or self._repeats(old)

    def _repeats(self, old: Wish) -> bool:
        """Tell whether a wall's call, which may succeed without it, wants the same."""
        is_plain = (
            not (self.fade or old.fade or self.is_forced) and old.stage in PENDING
        )
        is_walls = old.call.is_wall > self.call.is_wall
        is_beside = self.call.asked_at <= old.call.asked_at + TOGETHER
        return (
            is_plain and is_walls and is_beside and self.value == old.value is not None
        )

    def inherit_from(self, old: Wish, maximum: int | None) -> None:
        """Take over from the wish that this one replaces."""
        self.take_callers_of(old)
        if old.is_awaited:
            self.retries, self.queued_at = old.retries, old.queued_at
        self.owes_save |= old.owes_save and old.stage in PENDING
        if self.delta is None:
            return
        if old.value is not None and maximum is not None:
            self.value = self.target_value(Level(old.value, maximum))
        else:
            self.delta += old.delta or 0


class Wishes:
    """The wishes of one monitor that have not ended: one for each setting at most."""

    def __init__(self) -> None:
        """Start with none."""
        self._wishes: dict[Reading[Any], Wish] = {}

    def __iter__(self) -> Iterator[Wish]:
        """Go through them in the order of writing."""
        return iter(sorted(self._wishes.values(), key=lambda w: rank_of(w.setting)))

    def get(self, setting: Reading[Any]) -> Wish | None:
        """Return the wish for a setting."""
        return self._wishes.get(setting)

    def at(self, *stages: Stage) -> list[Wish]:
        """Return the wishes in these stages, in the order of writing."""
        return [wish for wish in self if wish.stage in stages]

    def put(self, wish: Wish) -> None:
        """Let a wish replace the last one for its setting."""
        if old := self.get(wish.setting):
            self.move(old, Event.DROPPED)
        self._wishes[wish.setting] = wish

    def move(self, wish: Wish, event: Event) -> None:
        """Move a wish along the table, and forget it at its end."""
        row = _TABLE[wish.stage] | {Event.DROPPED: Stage.ENDED}
        wish.stage = row.get(event, wish.stage)
        if wish.stage is Stage.ENDED and self.get(wish.setting) is wish:
            del self._wishes[wish.setting]
