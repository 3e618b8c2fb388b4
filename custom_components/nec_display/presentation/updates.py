"""When the states of entities are written."""

import asyncio
from itertools import islice
from typing import Protocol

from homeassistant.core import HomeAssistant, callback

# Longer than an area takes to reach all its entities, and too short to be seen.
_BATCH = 0.02
# A wall of a hundred has two thousand entities, which would hold up the event loop.
_DEVICES_AT_ONCE = 16


class _Coordinator(Protocol):
    def async_update_listeners(self) -> None: ...


class Updates:
    """Writes states in batches, and never in the middle of one action's calls.

    Core computes a toggle or a step from the state that each entity shows. If the
    first entity's wish showed at once, the second would undo or repeat it.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with nothing to write."""
        self._loop = hass.loop
        self._waiting: dict[_Coordinator, None] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._context_id: str | None = None

    @callback
    def async_plan(self, coordinator: _Coordinator) -> None:
        """Have a device's entities written soon."""
        self._waiting[coordinator] = None
        self._timer = self._timer or self._loop.call_later(_BATCH, self._write_some)

    @callback
    def async_call_begins(self, context_id: str) -> None:
        """Show another action all that came before it, and the same one nothing new."""
        if context_id != self._context_id:
            self._context_id = context_id
            self.async_write()
        elif self._timer:
            self._timer.cancel()
            self._timer = self._loop.call_later(_BATCH, self._write_some)

    @callback
    def async_write(self) -> None:
        """Write now."""
        if self._timer:
            self._timer.cancel()
        waiting, self._waiting, self._timer = self._waiting, {}, None
        for coordinator in waiting:
            coordinator.async_update_listeners()

    @callback
    def _write_some(self) -> None:
        """Write a few devices, and let other work run before the next few."""
        has_more = len(self._waiting) > _DEVICES_AT_ONCE
        self._timer = self._loop.call_later(0, self._write_some) if has_more else None
        for coordinator in list(islice(self._waiting, _DEVICES_AT_ONCE)):
            self._waiting.pop(coordinator, None)
            coordinator.async_update_listeners()
