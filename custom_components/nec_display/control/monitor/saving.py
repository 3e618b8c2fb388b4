"""When a monitor is told to store its settings, and what it had at the last time."""

from collections.abc import Mapping
from math import inf

from ...protocol.parameters import BACKLIGHT, COLOR_TEMPERATURE, MUTE, VOLUME
from ...protocol.readings import MINUTE, Setting
from .stored import StoredMonitor

_DELAY = 3.0
# A change waits no longer than this for other settings to come to rest.
_LONGEST_DELAY = 10.0
# No manual gives the memory's endurance, so what automations move all day is rationed.
_RATIONED = (BACKLIGHT, COLOR_TEMPERATURE, VOLUME, MUTE)
_SAVES_IN_HAND = 20
_ONE_MORE_EVERY = 30 * MINUTE
# The pause after no, one and two failed tries. Together they outlast a busy spell.
_PAUSES = (0, 5, 20)
_TRIES_BEFORE_LEAVING = 2


class Saving:
    """A Save that is owed is postponed for as long as need be, and never dropped."""

    def __init__(self, stored: StoredMonitor, *, is_automatic: bool) -> None:
        """Unless automatic, no change ever owes a Save."""
        self._stored = stored
        self._is_automatic = is_automatic
        self._ration_full_at = self._tried_at = -inf
        self._retries = 0
        # When each unsaved setting was last changed. None stands for anything else.
        self.changed_at: dict[Setting | None, float] = {}
        # What a mains cut would bring back. A Save without a reply leaves two choices.
        self.saved_values: dict[Setting, tuple[int, ...]] = {}
        if stored.save_owed:
            self.owe(None, -inf)

    @property
    def is_owed(self) -> bool:
        """Whether a change has not been saved yet."""
        return bool(self.changed_at)

    @property
    def is_worth_a_delay(self) -> bool:
        """Whether power-off or shutdown should wait for a Save."""
        return self.is_owed and self._retries < _TRIES_BEFORE_LEAVING

    @property
    def is_postponed(self) -> bool:
        """Whether the Save waits long enough for a crash to come in between."""
        return self.due_at > max(self.changed_at.values(), default=inf) + _DELAY

    @property
    def due_at(self) -> float:
        """When the next Save may go out."""
        if not self.is_owed or self._retries >= len(_PAUSES):
            return inf
        in_hand_at = self._ration_full_at - (_SAVES_IN_HAND - 1) * _ONE_MORE_EVERY
        at_rest_at = max(self.changed_at.values()) + _DELAY
        soonest = min(
            max(min(at_rest_at, at + _LONGEST_DELAY), in_hand_at)
            if setting in _RATIONED
            else min(at_rest_at, at + _LONGEST_DELAY)
            for setting, at in self.changed_at.items()
        )
        return max(soonest, self._tried_at + _PAUSES[self._retries])

    def owe(self, setting: Setting | None, now: float) -> None:
        """Note a change of a setting, or of something else."""
        if self._is_automatic:
            self._stored.save_owed = True
            self.changed_at[setting] = now
            self.try_again()

    def try_again(self) -> None:
        """Give a Save that has failed new tries."""
        self._retries = 0

    def sent(
        self, values: Mapping[Setting, int], now: float, *, is_routine: bool
    ) -> None:
        """Count a Save, acknowledged or not. `values` are those that it would store."""
        if is_routine and self.changed_at.keys() <= {*_RATIONED}:
            self._ration_full_at = max(self._ration_full_at, now) + _ONE_MORE_EVERY
        for setting, value in values.items():
            self.saved_values[setting] = (
                *{*self.saved_values.get(setting, ()), value},
            )

    def failed(self, now: float) -> None:
        """Count a Save that was not acknowledged."""
        self._retries, self._tried_at = self._retries + 1, now

    def go_on_without_reply(self, now: float) -> None:
        """Note a broadcast Save, which is as much as there is time for."""
        self._retries, self._tried_at = _TRIES_BEFORE_LEAVING, now

    def saved(self, values: Mapping[Setting, int], sent_at: float) -> None:
        """Note a Save that was acknowledged."""
        self.saved_values = {setting: (value,) for setting, value in values.items()}
        self.changed_at = {s: at for s, at in self.changed_at.items() if at > sent_at}
        self._stored.save_owed, self._retries = self.is_owed, 0
