"""Where the Fix button of each repair leads."""

from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.core import HomeAssistant

from .flows.spares import EmptyPlaceFix, SpareFix
from .flows.standby import StandbyFix


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow of a repair. The end of its ID tells which kind it is."""
    start, _, end = issue_id.rpartition("_")
    if start.endswith("member_gone"):
        return EmptyPlaceFix(data["device_id"], place=int(end))
    if issue_id.endswith("panel_replaced"):
        return SpareFix(data["device_id"])
    return StandbyFix(data["device_id"])
