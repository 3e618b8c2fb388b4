"""NEC Display: NEC and Sharp-NEC large-format displays over RS-232C or a network."""

from homeassistant.const import CONF_DEVICE, EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HassJob, HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .addresses import describe_address
from .const import (
    CONF_BROADCAST,
    CONF_MONITOR_IDS,
    CONF_PACING,
    CONF_SAVE,
    CONF_STAGGER,
    DOMAIN,
    PACING_AUTO,
    SAVE_MANUAL,
)
from .coordinator import MonitorCoordinator, NecConfigEntry, NecData, WallCoordinator
from .devices import async_register_devices
from .issues import async_clear_issues
from .protocol.chain import Chain, ChainOptions
from .protocol.outages import OutageLog
from .services import async_setup_services
from .store import MemoryStore

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)

PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.MEDIA_PLAYER,
    Platform.NUMBER,
    Platform.REMOTE,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions."""
    async_setup_services(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: NecConfigEntry) -> bool:
    """Set up a link. It is not waited for: one that is down comes up by itself."""
    store = MemoryStore(hass, entry.entry_id)
    memories = await store.async_load(entry.data[CONF_MONITOR_IDS])
    chain = Chain(entry.data[CONF_DEVICE], memories, _chain_options(entry))
    devices = async_register_devices(hass, entry)
    outages = OutageLog(chain.link, describe_address(entry.data[CONF_DEVICE]))
    wall = None
    if len(chain.monitors) > 1:
        wall = WallCoordinator(hass, entry, chain, devices[None])
    monitors = {
        monitor_id: MonitorCoordinator(
            hass, entry, chain, devices[monitor_id], monitor, wall, store, outages
        )
        for monitor_id, monitor in chain.monitors.items()
    }
    entry.runtime_data = NecData(chain=chain, store=store, monitors=monitors, wall=wall)

    # Entities come first, since they say what is to be polled.
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    chain.start()

    async def stop(_: Event) -> None:
        await _async_stop(entry)

    # Stopping Home Assistant unloads no entry. The job saves while a serial proxy is
    # still up; the link stays open after it, for automations that run at shutdown.
    entry.async_on_unload(hass.async_add_shutdown_job(HassJob(chain.finish)))
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))
    return True


async def async_unload_entry(hass: HomeAssistant, entry: NecConfigEntry) -> bool:
    """Save what is owed, and release the port."""
    await _async_stop(entry)
    async_clear_issues(hass, entry.entry_id)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: NecConfigEntry) -> None:
    """Delete what was learned."""
    await MemoryStore(hass, entry.entry_id).async_remove()


async def _async_stop(entry: NecConfigEntry) -> None:
    await entry.runtime_data.chain.stop()
    await entry.runtime_data.store.async_save()


def _chain_options(entry: NecConfigEntry) -> ChainOptions:
    return ChainOptions(
        automatic_save=entry.options.get(CONF_SAVE) != SAVE_MANUAL,
        pacing=entry.options.get(CONF_PACING, PACING_AUTO),
        broadcast=entry.options.get(CONF_BROADCAST, False),
        stagger=entry.options.get(CONF_STAGGER, 0),
        periodic=not entry.pref_disable_polling,
    )
