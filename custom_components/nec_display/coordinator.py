"""Ties devices to monitors: what entities show is polled, and what changes shows."""

from collections.abc import Awaitable, Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util.hass_dict import HassKey

from .const import CONF_COLUMNS, DOMAIN, LOGGER
from .control.chain import Chain
from .control.fleet import Fleet
from .control.jobs.tiles import Layout, layout_told_by
from .control.monitor import Monitor, Stagger, unlinked_monitor
from .control.screen import Screen
from .presentation.sources import Sources
from .presentation.updates import Updates
from .protocol.readings import Reading, Setting
from .protocol.tasks import now

type NecConfigEntry = ConfigEntry[NecData]

HUB: HassKey[Hub] = HassKey(DOMAIN)


@dataclass(frozen=True)
class InactiveMember:
    """A wall's member whose entry is not loaded, or whose device is disabled.

    Its monitor sends nothing. It keeps the wishes from the wall's calls, and hands
    them over when the entry is loaded again.
    """

    monitor: Monitor
    sources: Sources


@dataclass
class Hub:
    """What all entries share, so that they may load in any order."""

    updates: Updates
    fleet: Fleet = field(default_factory=Fleet)
    # Those that are loaded and enabled, by device ID.
    monitors: dict[str, MonitorCoordinator] = field(default_factory=dict)
    # The others, with what they have missed of their walls' calls.
    inactive: dict[str, InactiveMember] = field(default_factory=dict)
    walls: list[WallCoordinator] = field(default_factory=list)
    # The stranger for which an entry has last changed its address.
    moved_for: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class NecData:
    """What a loaded entry owns. A wall's entry has no link, and no monitor."""

    chain: Chain | None = None
    stop: Callable[[], Awaitable[None]] | None = None
    monitors: dict[int, MonitorCoordinator] = field(default_factory=dict)
    wall: WallCoordinator | None = None

    @property
    def screens(self) -> list[ScreenCoordinator]:
        """Every monitor, and the wall if there is one."""
        return [*self.monitors.values(), *([self.wall] if self.wall else [])]


@callback
def async_device_name(hass: HomeAssistant, device_id: str) -> str | None:
    """Return what the user calls a device, unless it is gone."""
    device = dr.async_get(hass).async_get(device_id)
    return (device.name_by_user or device.name) if device else None


@callback
def _async_never_loaded(hass: HomeAssistant, device_id: str) -> InactiveMember:
    """Stand in for a member whose entry has not been loaded since the start."""
    devices = dr.async_get(hass)
    options = (
        entry.options
        for entry in hass.config_entries.async_entries(DOMAIN)
        for device in dr.async_entries_for_config_entry(devices, entry.entry_id)
        if device.id == device_id
    )
    return InactiveMember(unlinked_monitor(now()), Sources.of(next(options, {})))


class ScreenCoordinator(DataUpdateCoordinator[None]):
    """The coordinator of one device.

    It has no interval: each reading has its own, and they share the link's slots.
    An entity's context is the readings that it shows.
    """

    config_entry: NecConfigEntry

    def __init__(
        self, hass: HomeAssistant, entry: NecConfigEntry, device: dr.DeviceEntry
    ) -> None:
        """Stand for a device."""
        super().__init__(hass, LOGGER, config_entry=entry, name=device.name or "")
        self.hub = hass.data[HUB]
        self.device_id = device.id
        (self.identifier,) = device.identifiers
        # The readings that enabled entities show.
        self.shown: set[Reading[Any]] = set()
        # The settings that a scene puts back through each of them.
        self.restored_by: dict[str, Collection[Setting | str]] = {}

    @property
    def members(self) -> Sequence[MonitorCoordinator]:
        """The monitors that it stands for, as far as they are loaded."""
        raise NotImplementedError

    @property
    def inactive(self) -> Sequence[InactiveMember]:
        """The members that are unloaded or disabled."""
        return ()

    @property
    def screen(self) -> Screen:
        """What takes its commands."""
        return Screen([each.monitor for each in self.members], self.device_id)

    @property
    def device_name(self) -> str:
        """What the user calls the device."""
        return async_device_name(self.hass, self.device_id) or self.name

    def name_of(self, monitor: Monitor | None) -> str:
        """Return the name of a loaded monitor's device, or else of this device."""
        owners = (c for c in self.hub.monitors.values() if c.monitor is monitor)
        return next(owners, self).device_name

    @callback
    @override
    def async_add_listener(
        self, update_callback: CALLBACK_TYPE, context: Any = None
    ) -> Callable[[], None]:
        """Have what an entity shows polled for as long as it listens."""
        remove = super().async_add_listener(update_callback, context)
        self._listeners_changed()

        @callback
        def remove_listener() -> None:
            remove()
            self._listeners_changed()

        return remove_listener

    @callback
    def _listeners_changed(self) -> None:
        before = self.shown
        self.shown = {each for context in self.async_contexts() for each in context}
        if self.shown - before:
            for member in self.members:
                member.monitor.replan()


class MonitorCoordinator(ScreenCoordinator):
    """Follows one monitor, so that its failing affects no other."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: NecConfigEntry,
        device: dr.DeviceEntry,
        monitor: Monitor,
    ) -> None:
        """Tie a device to its monitor."""
        super().__init__(hass, entry, device)
        self.monitor = monitor
        self.sources = Sources.of(entry.options)

    @property
    @override
    def members(self) -> Sequence[MonitorCoordinator]:
        """Itself."""
        return [self]

    @property
    def walls(self) -> list[WallCoordinator]:
        """The walls that it is a member of."""
        return [wall for wall in self.hub.walls if self.device_id in wall.member_ids]

    @callback
    def async_changed(self) -> None:
        """Have its entities written, and those of its walls."""
        for coordinator in (self, *self.walls):
            self.hub.updates.async_plan(coordinator)


class WallCoordinator(ScreenCoordinator):
    """Follows all the monitors of a link, or any that the user has chosen."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: NecConfigEntry,
        device: dr.DeviceEntry,
        member_ids: Sequence[str],
        stagger: float = 0,
    ) -> None:
        """Take the members' device IDs, and follow them until the entry unloads."""
        super().__init__(hass, entry, device)
        self.member_ids = dict.fromkeys(member_ids)
        self.stagger = Stagger(stagger, len(member_ids))
        self.hub.walls.append(self)
        entry.async_on_unload(lambda: self.hub.walls.remove(self))

    @property
    @override
    def members(self) -> Sequence[MonitorCoordinator]:
        """The members that are loaded."""
        loaded = self.hub.monitors
        return [loaded[each] for each in self.member_ids if each in loaded]

    @property
    @override
    def inactive(self) -> Sequence[InactiveMember]:
        """The members that are unloaded or disabled."""
        hub = self.hub
        for each in self.member_ids.keys() - hub.monitors.keys() - hub.inactive.keys():
            hub.inactive[each] = _async_never_loaded(self.hass, each)
        return [hub.inactive[each] for each in self.member_ids if each in hub.inactive]

    @property
    @override
    def screen(self) -> Screen:
        """What takes its commands."""
        monitors = [each.monitor for each in self.members]
        inactive = [each.monitor for each in self.inactive]
        return Screen(monitors, self.device_id, is_wall=True, inactive=inactive)

    @property
    def layout(self) -> Layout[str] | None:
        """The device in each place: as the user has said, or else as the panels do."""
        if columns := self.config_entry.data.get(CONF_COLUMNS):
            return Layout(columns, list(self.member_ids))
        ids = {each.monitor: each.device_id for each in self.members}
        if not (told := layout_told_by(ids)):
            return None
        return Layout(told.columns, [ids[m] if m else None for m in told.places])

    def with_monitors(self, layout: Layout[str]) -> Layout[Monitor]:
        """Return a layout with the monitors that are loaded in their places."""
        monitors = {each.device_id: each.monitor for each in self.members}
        return Layout(layout.columns, [monitors.get(at or "") for at in layout.places])
