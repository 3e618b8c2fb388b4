"""Changes an entry's address when its monitor has moved.

No two entries may have the same address. So if another entry has the new address, the
two entries exchange their addresses.
"""

import asyncio

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback

from ..const import LOGGER
from ..control.monitor import Monitor
from ..coordinator import HUB
from .entries import async_link_entries, async_monitor_devices
from .titles import title_after_move


@callback
def async_foreign_serials(
    hass: HomeAssistant, entry: ConfigEntry
) -> dict[str, ConfigEntry]:
    """Return the other links that are in use, by their monitors' serial numbers."""
    return {
        device.serial_number: other
        for other in async_link_entries(hass)
        if other is not entry and not other.disabled_by
        for device in async_monitor_devices(hass, other).values()
        if device.serial_number
    }


@callback
def async_follow_monitor(
    hass: HomeAssistant, entry: ConfigEntry, url: str, monitor: Monitor
) -> None:
    """Exchange addresses with the entry whose monitor answers at this entry's URL.

    This entry's own monitor may not be at the other address either. If a third entry's
    monitor answers there, another exchange follows.
    """
    swapped_for_serial = hass.data[HUB].swapped_for_serial
    if monitor.is_answering:
        swapped_for_serial.pop(entry.entry_id, None)
    foreign_serial = monitor.foreign_serial
    # Exchange only once for each serial number. Otherwise two panels with the same
    # serial number would cause exchanges for ever.
    if not foreign_serial or foreign_serial == swapped_for_serial.get(entry.entry_id):
        return
    owner = async_foreign_serials(hass, entry).get(foreign_serial)
    if not owner or url != entry.data[CONF_DEVICE]:
        return
    swapped_for_serial[entry.entry_id] = foreign_serial
    async_move(hass, owner, url, entry)


@callback
def async_move(
    hass: HomeAssistant, entry: ConfigEntry, url: str, holder: ConfigEntry | None
) -> None:
    """Give an entry a new URL. The entry that holds that URL gets the old one."""
    moves = [(entry, url)]
    if holder:
        LOGGER.info("%s and %s exchange their addresses", holder.title, entry.title)
        moves.append((holder, entry.data[CONF_DEVICE]))
    for each, new_url in moves:
        data = {**each.data, CONF_DEVICE: new_url}
        title = title_after_move(each, new_url)
        hass.config_entries.async_update_entry(each, title=title, data=data)
    moved = (each for each, _ in moves)
    hass.async_create_task(_async_restart(hass, *moved), eager_start=False)


async def _async_restart(hass: HomeAssistant, *moved: ConfigEntry) -> None:
    entries = hass.config_entries

    async def unload(entry: ConfigEntry) -> None:
        # If three monitors have moved, the last exchange may still be restarting it.
        async with entry.setup_lock:
            pass
        await entries.async_unload(entry.entry_id)

    # Unload both entries first, because each holds the port that the other needs.
    await asyncio.gather(*map(unload, moved))
    for each in moved:
        entries.async_schedule_reload(each.entry_id)
