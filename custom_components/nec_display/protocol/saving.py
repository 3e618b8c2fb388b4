"""When a monitor is told to store its settings."""

from math import inf

from .channel import Channel
from .errors import Withdrawn
from .messages import SAVE, Request
from .readings import MINUTE
from .slots import Priority
from .state import MonitorState
from .tasks import now

SAVE_DELAY = 3.0
# No manual gives the memory's endurance, so automatic Saves are rationed.
_SAVES_IN_HAND = 20
_ONE_MORE_EVERY = 30 * MINUTE


class Saver:
    """A Save that is owed is postponed for as long as need be, and never dropped."""

    def __init__(
        self, state: MonitorState, channel: Channel, *, automatic: bool
    ) -> None:
        """Unless `automatic`, no change ever owes a Save."""
        self._state = state
        self._channel = channel
        self._automatic = automatic
        self._changed_at = -inf
        self._changes = 0
        self._ration_full_at = -inf

    @property
    def is_owed(self) -> bool:
        """Whether a change has not been saved yet."""
        return self._automatic and self._state.memory.save_owed

    @property
    def due_at(self) -> float:
        """When the next automatic Save may go out."""
        if not self.is_owed:
            return inf
        in_hand_at = self._ration_full_at - (_SAVES_IN_HAND - 1) * _ONE_MORE_EVERY
        return max(self._changed_at + SAVE_DELAY, in_hand_at)

    def owe(self) -> None:
        """Note a change."""
        if not self._automatic:
            return
        self._changed_at = now()
        self._changes += 1
        self._state.memory.save_owed = True
        if self.due_at > self._changed_at + SAVE_DELAY:
            # It will be long enough for a crash to come in between.
            self._state.on_learn()
        self._state.news.fire()

    async def save_if_due(self) -> None:
        """Send the automatic Save, unless a newer change puts it off."""
        changes = self._changes

        def build() -> Request[None]:
            if self._changes != changes or not self.is_owed:
                raise Withdrawn
            return SAVE

        await self._channel.ask(build, Priority.FOLLOW_UP)
        self._ration_full_at = max(self._ration_full_at, now()) + _ONE_MORE_EVERY
        self._saved(changes)

    async def save_now(self) -> None:
        """Send a Save ahead of everything, and outside the ration."""
        changes = self._changes
        await self._channel.insist(lambda: SAVE, expected=False)
        self._saved(changes)

    def _saved(self, changes: int) -> None:
        if self._changes == changes:
            self._state.memory.save_owed = False
