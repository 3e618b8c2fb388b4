"""Recognising a monitor that is set up already, and following its address."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.util.network import is_ipv4_address

from .addresses import host_and_port, network_url
from .const import CONF_MONITOR_IDS, DEFAULT_PORT, DOMAIN
from .entries import async_link_entries


@callback
def async_follow_known_monitor(hass: HomeAssistant, mac: str, ip: str) -> bool:
    """Tell whether an entry has this monitor, and move that entry to its address."""
    entries = hass.config_entries
    for entry in async_link_entries(hass):
        host, port = host_and_port(entry.data[CONF_DEVICE]) or ("", 0)
        if (host, port) == (ip, DEFAULT_PORT):
            # Now we know which monitor of a chain is the one that we connect to.
            if not entries.async_entry_for_domain_unique_id(DOMAIN, mac):
                entries.async_update_entry(entry, unique_id=mac)
            return True
        is_member = _has_device(hass, entry, mac)
        if entry.unique_id != mac and not is_member:
            continue
        is_first = entry.unique_id == mac or len(entry.data[CONF_MONITOR_IDS]) == 1
        # A name follows by itself, and another port means a serial bridge.
        if is_first and port == DEFAULT_PORT and is_ipv4_address(host):
            url = network_url(ip, port)
            entries.async_update_entry(entry, data={**entry.data, CONF_DEVICE: url})
            entries.async_schedule_reload(entry.entry_id)
        return True
    return False


def _has_device(hass: HomeAssistant, entry: ConfigEntry, mac: str) -> bool:
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return any((dr.CONNECTION_NETWORK_MAC, mac) in each.connections for each in devices)
