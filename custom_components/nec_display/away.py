"""A wall's member that is unloaded or disabled, and what it misses meanwhile."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Never

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .const import DOMAIN
from .control.monitor.monitor import Monitor
from .control.monitor.options import Options
from .control.monitor.stored import Memory
from .presentation.sources import Sources
from .protocol.tasks import now


@dataclass(frozen=True)
class AwayMember:
    """Its monitor sends nothing, and passes its wishes on at the next load."""

    monitor: Monitor
    sources: Sources


class _Nowhere:
    """The surroundings of a monitor that is on no link."""

    def wanted(self) -> Collection[Never]:
        return ()

    foreign_serials = gates = wanted

    def changed(self, monitor: Monitor) -> None:
        """Do nothing, as nobody plans for the monitor."""


@callback
def async_never_loaded(hass: HomeAssistant, device_id: str) -> AwayMember:
    """Stand in for a member whose entry has not been loaded in this run."""
    monitor = Monitor(0, Memory(), Options(), _Nowhere(), _Nowhere())
    monitor.close(now())
    devices = dr.async_get(hass)
    options = (
        entry.options
        for entry in hass.config_entries.async_entries(DOMAIN)
        for device in dr.async_entries_for_config_entry(devices, entry.entry_id)
        if device.id == device_id
    )
    return AwayMember(monitor, Sources.of(next(options, {})))
