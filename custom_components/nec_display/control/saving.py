"""When a monitor is told to store its settings."""

from math import inf

from ..protocol.parameters import BACKLIGHT, COLOR_TEMPERATURE, MUTE, VOLUME
from ..protocol.readings import MINUTE, Setting
from .memory import Memory
from .tries import Tries

_DELAY = 3.0
# No manual gives the memory's endurance, so what automations move all day is rationed.
_RATIONED = (BACKLIGHT, COLOR_TEMPERATURE, VOLUME, MUTE)
_SAVES_IN_HAND = 20
_ONE_MORE_EVERY = 30 * MINUTE
_TRIES_BEFORE_LEAVING = 2


class Saving:
    """A Save that is owed is postponed for as long as need be, and never dropped."""

    def __init__(self, memory: Memory, *, is_automatic: bool) -> None:
        """Unless automatic, no change ever owes a Save."""
        self._memory = memory
        self._is_automatic = is_automatic
        self._changed_at = -inf
        self._unrationed_at = inf
        self._ration_full_at = -inf
        self.tries = Tries()

    @property
    def is_owed(self) -> bool:
        """Whether a change has not been saved yet."""
        return self._is_automatic and self._memory.save_owed

    @property
    def is_worth_a_delay(self) -> bool:
        """Whether power-off or shutdown should wait for a Save."""
        return self.is_owed and self.tries.count < _TRIES_BEFORE_LEAVING

    @property
    def is_postponed(self) -> bool:
        """Whether the Save waits long enough for a crash to come in between."""
        return self.is_owed and self.due_at > self._changed_at + _DELAY

    @property
    def due_at(self) -> float:
        """When the Save may go out, if one is owed."""
        in_hand_at = self._ration_full_at - (_SAVES_IN_HAND - 1) * _ONE_MORE_EVERY
        return max(
            self._changed_at + _DELAY,
            min(in_hand_at, self._unrationed_at),
            self.tries.due_at(is_awaited=False),
        )

    def owe(self, setting: Setting | None, now: float) -> None:
        """Note a change of a setting, or of something else."""
        self._memory.save_owed |= self._is_automatic
        self._changed_at, self.tries = now, Tries()
        if setting not in _RATIONED:
            self._unrationed_at = now

    def go_on_without_reply(self, now: float) -> None:
        """Note a Save to all, which is as much as there is time for."""
        self.tries = Tries(_TRIES_BEFORE_LEAVING, now, now)

    def saved(self, sent_at: float, *, is_routine: bool) -> None:
        """Note a Save that was acknowledged."""
        if is_routine and self._unrationed_at == inf:
            self._ration_full_at = max(self._ration_full_at, sent_at) + _ONE_MORE_EVERY
        if self._changed_at <= sent_at:
            self._memory.save_owed = False
            self._unrationed_at, self.tries = inf, Tries()
