"""Which simulated monitors stand behind a device of Home Assistant."""

from urllib.parse import urlsplit

from homeassistant.helpers import device_registry as dr

from .ledger import Link

DOMAIN = "nec_display"


class Whereabouts:
    def __init__(self, hass, ports):
        self._hass, self._ports = hass, ports

    def everybody(self):
        return [monitor for port in self._ports for monitor in port.line.monitors]

    def on_link(self, entry):
        """Return the monitors at an entry's address."""
        url = entry.data.get("device")
        ports = [port for port in self._ports if port.url == url]
        if not ports and url:
            # The host may go by a name, or a bridge may stand in between.
            number = urlsplit(url).netloc.rpartition(":")[2]
            ports = [p for p in self._ports if p.url.endswith(f":{number}")]
            ports = ports or [p for p in self._ports if p.url.startswith("/")]
        return [monitor for port in ports for monitor in port.line.monitors]

    def link_of(self, entry):
        options = entry.options
        walls = self._hass.config_entries.async_entries(DOMAIN)
        staggers = [
            each.options.get("stagger", 0) * len(each.data["members"])
            for each in walls
            if "members" in each.data
        ]
        return Link(
            monitors=len(entry.data["monitor_ids"]),
            stagger=max(options.get("stagger", 0), *staggers, 0),
            saves_automatically=options.get("save") != "manual",
            has_switched_mains=options.get("switched_mains", False),
            source_wakes=options.get("source_wakes", False),
        )

    def behind(self, device_id):
        """Return each monitor of a device or a wall, with its entry."""
        if not (found := self._identify(device_id)):
            return {}
        device, entry, key = found
        if key != "wall":
            return dict.fromkeys(self._monitors_of(device, entry, int(key)), entry)
        member_ids = entry.data.get("members") or [
            each.id
            for each in dr.async_entries_for_config_entry(self._devices, entry.entry_id)
            if each.id != device_id
        ]
        return {m: e for each in member_ids for m, e in self.behind(each).items()}

    def in_its_place(self, device_id):
        """Return the monitors at a device's address that are not its own."""
        _, entry, key = self._identify(device_id)
        own = self.behind(device_id)
        here = [m for m in self.on_link(entry) if key in ("wall", str(m.monitor_id))]
        return [each for each in here if each not in own]

    def is_wall(self, device_id):
        return self._identify(device_id)[2] == "wall"

    @property
    def _devices(self):
        return dr.async_get(self._hass)

    def _identify(self, device_id):
        if not (device := self._devices.async_get(device_id)):
            return None
        ((_, identifier),) = device.identifiers
        entry_id, _, key = identifier.rpartition("_")
        return device, self._hass.config_entries.async_get_entry(entry_id), key

    def _monitors_of(self, device, entry, monitor_id):
        """A monitor's serial number decides before its address does."""
        here = [each for each in self.on_link(entry) if each.monitor_id == monitor_id]
        serial = device.serial_number
        if not serial or any(each.serial == serial for each in here):
            return here
        taken = {
            other.serial_number
            for each in self._hass.config_entries.async_entries(DOMAIN)
            if each is not entry
            for other in dr.async_entries_for_config_entry(self._devices, each.entry_id)
        }
        own = [each for each in self.everybody() if each.serial == serial]
        return [each for each in here if each.serial not in taken] or own
