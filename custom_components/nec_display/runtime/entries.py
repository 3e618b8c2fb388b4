"""Finds config entries and their devices. An entry is either a link or a wall."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..const import CONF_MEMBERS, CONF_MONITOR_IDS, DOMAIN


def is_wall(entry: ConfigEntry) -> bool:
    """Tell whether an entry is a wall, which has members and no link of its own."""
    return CONF_MEMBERS in entry.data


@callback
def async_link_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    """Return the entries that are links, whether they are loaded or not."""
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    return [entry for entry in entries if not is_wall(entry)]


@callback
def async_wall_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    """Return the entries that are walls, whether they are loaded or not."""
    return [
        entry for entry in hass.config_entries.async_entries(DOMAIN) if is_wall(entry)
    ]


@callback
def async_all_monitor_devices(hass: HomeAssistant) -> dict[str, dr.DeviceEntry]:
    """Return the devices of all links' monitors, by device ID."""
    return {
        device.id: device
        for link in async_link_entries(hass)
        for device in async_monitor_devices(hass, link).values()
    }


def device_identifier(entry: ConfigEntry, key: int | str) -> tuple[str, str]:
    """Return a device's identifier. `key` is a Monitor ID, or "wall"."""
    return DOMAIN, f"{entry.entry_id}_{key}"


@callback
def async_monitor_devices(
    hass: HomeAssistant, link: ConfigEntry
) -> dict[int, dr.DeviceEntry]:
    """Return the devices of a link's monitors, by Monitor ID."""
    registry = dr.async_get(hass)
    return {
        monitor_id: device
        for monitor_id in link.data[CONF_MONITOR_IDS]
        if (
            device := registry.async_get_device_by_identifier(
                device_identifier(link, monitor_id), link.entry_id
            )
        )
    }
