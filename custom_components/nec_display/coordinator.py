"""Carries what entities show to the poller, and the monitors' state back to them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from .const import LOGGER
from .devices import async_show_identity
from .issues import async_report_issues, issues_of
from .protocol.chain import Chain
from .protocol.monitor import Monitor
from .protocol.outages import OutageLog
from .protocol.readings import Reading
from .protocol.screen import Screen
from .store import MemoryStore

type NecConfigEntry = ConfigEntry[NecData]


@dataclass(frozen=True, kw_only=True)
class NecData:
    """What a loaded entry owns."""

    chain: Chain
    store: MemoryStore
    monitors: dict[int, MonitorCoordinator]
    wall: WallCoordinator | None

    @property
    def screens(self) -> list[ScreenCoordinator]:
        """Every monitor, and the wall if there is one."""
        return [*self.monitors.values(), *([self.wall] if self.wall else [])]


class ScreenCoordinator(DataUpdateCoordinator[None]):
    """The coordinator of one device.

    It has no interval: each reading has its own, and they share the link's slots.
    An entity's context is the readings that it shows.
    """

    config_entry: NecConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: NecConfigEntry,
        chain: Chain,
        device: dr.DeviceEntry,
        monitors: Sequence[Monitor],
    ) -> None:
        """Tie a device to its monitors."""
        super().__init__(hass, LOGGER, config_entry=entry, name=device.name or "")
        self.screen = Screen(chain, monitors)
        self.device_id = device.id
        (self.identifier,) = device.identifiers

    @property
    def device_name(self) -> str:
        """What the user calls the device."""
        device = dr.async_get(self.hass).async_get(self.device_id)
        return (device and device.name_by_user) or self.name

    @property
    def shown(self) -> set[Reading[Any]]:
        """The readings that enabled entities show."""
        return {reading for context in self.async_contexts() for reading in context}

    @callback
    @override
    def async_add_listener(
        self, update_callback: CALLBACK_TYPE, context: Any = None
    ) -> Callable[[], None]:
        """Wake the pollers, as there may be more to read now."""
        for monitor in self.screen.monitors:
            monitor.state.news.fire()
        return super().async_add_listener(update_callback, context)


class WallCoordinator(ScreenCoordinator):
    """Follows all the monitors of a link."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: NecConfigEntry,
        chain: Chain,
        device: dr.DeviceEntry,
    ) -> None:
        """Take every monitor as a member."""
        super().__init__(hass, entry, chain, device, list(chain.monitors.values()))
        self._update_is_planned = False

    @callback
    def async_member_changed(self) -> None:
        """Update once, however many members change in the same instant."""
        if not self._update_is_planned:
            self._update_is_planned = True
            self.hass.loop.call_soon(self._update)

    @callback
    def _update(self) -> None:
        self._update_is_planned = False
        self.async_update_listeners()


class MonitorCoordinator(ScreenCoordinator):
    """Follows one monitor, so that its failing affects no other."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: NecConfigEntry,
        chain: Chain,
        device: dr.DeviceEntry,
        monitor: Monitor,
        wall: WallCoordinator | None,
        store: MemoryStore,
        outages: OutageLog,
    ) -> None:
        """Listen to the monitor."""
        super().__init__(hass, entry, chain, device, [monitor])
        self.monitor = monitor
        self._wall = wall
        self._store = store
        self._outages = outages
        self._issues: set[str] = set()
        monitor.state.on_change = self._changed
        monitor.state.on_learn = self._learned
        monitor.poller.wanted = lambda: self.shown | (wall.shown if wall else set())

    @callback
    def _changed(self) -> None:
        state = self.monitor.state
        self._outages.note(state)
        if (issues := issues_of(state)) != self._issues:
            self._issues = issues
            placeholders = {"monitor": self.device_name, "id": str(state.monitor_id)}
            async_report_issues(self.hass, self.identifier[1], issues, placeholders)
        self.async_update_listeners()
        if self._wall:
            self._wall.async_member_changed()

    @callback
    def _learned(self) -> None:
        self._store.async_plan_write()
        async_show_identity(self.hass, self.device_id, self.monitor.state.memory)
