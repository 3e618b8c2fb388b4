"""Runs the entry of a wall whose members the user has chosen."""

from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_device_registry_updated_event

from ..const import CONF_MEMBERS, CONF_STAGGER
from ..coordinator import NecConfigEntry, NecData, WallCoordinator, async_device_name
from .alerts import ALERTS
from .devices import async_register_wall
from .issues import async_report_issues


@callback
def async_run_wall(hass: HomeAssistant, entry: NecConfigEntry) -> NecData:
    """Set up a wall, with a repair for as long as a member's device is missing."""
    device = async_register_wall(hass, entry, entry.title)
    member_ids = entry.data[CONF_MEMBERS]
    stagger = entry.options.get(CONF_STAGGER, 0)
    wall = WallCoordinator(hass, entry, device, member_ids, stagger)

    @callback
    def check_members(
        _: Event[dr.EventDeviceRegistryUpdatedData] | None = None,
    ) -> None:
        all_exist = all(async_device_name(hass, each) for each in member_ids)
        async_report_issues(wall, set() if all_exist else {"member_gone"})
        for each in member_ids:
            hass.data[ALERTS].async_review(each)
        wall.hub.updates.async_schedule(wall)

    check_members()
    entry.async_on_unload(
        async_track_device_registry_updated_event(hass, member_ids, check_members)
    )
    return NecData(wall=wall)
