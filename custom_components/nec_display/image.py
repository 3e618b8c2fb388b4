"""The map of a wall."""

from dataclasses import replace
from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .coordinator import NecConfigEntry, WallCoordinator, async_device_name
from .entity import ScreenEntity
from .presentation.problems import problems_of
from .presentation.wall_map import Panel, PowerWord, draw
from .protocol.health import DIAGNOSIS
from .protocol.inputs import INPUT
from .protocol.messages import PowerMode
from .runtime.adding import async_add_with_layout
from .runtime.places import removed_name

PARALLEL_UPDATES = 0

_POWER: dict[PowerMode | None, PowerWord] = {
    PowerMode.ON: "on",
    PowerMode.OFF: "off",
    None: "unknown",
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a wall's map."""
    async_add_with_layout(entry, async_add_entities, NecMap)


class NecMap(ScreenEntity[WallCoordinator], ImageEntity):
    """A picture of the wall, drawn only when the image is requested."""

    _attr_content_type = "image/svg+xml"
    _attr_translation_key = "map"

    def __init__(self, coordinator: WallCoordinator) -> None:
        """Have every member's input and self-diagnosis polled."""
        super().__init__(coordinator, "map", INPUT, DIAGNOSIS)
        ImageEntity.__init__(self, coordinator.hass)
        self._columns = 0
        self._panels: list[Panel | None] = []

    @property
    @override
    def available(self) -> bool:
        """Available even if no member answers, since the map has to show that."""
        return bool(self._panels)

    @callback
    @override
    def _update_attrs(self) -> None:
        layout = self.coordinator.layout
        columns, places = (layout.columns, layout.places) if layout else (0, [])
        panels = [self._panel(each) if each else None for each in places]
        if (columns, panels) != (self._columns, self._panels):
            self._columns, self._panels = columns, panels
            self._attr_image_last_updated = dt_util.utcnow()

    @override
    async def async_image(self) -> bytes | None:
        """Draw the wall, in the language of this Home Assistant."""
        language = self.hass.config.language
        words = await async_get_translations(self.hass, language, "common", [DOMAIN])
        panels = [
            each
            and replace(each, status=words[f"component.{DOMAIN}.common.{each.power}"])
            for each in self._panels
        ]
        return draw(panels, self._columns) if panels else None

    def _panel(self, device_id: str) -> Panel:
        """Describe a member. `async_image` fills in the translated status later."""
        name = async_device_name(self.hass, device_id)
        member = self.coordinator.hub.monitors.get(device_id)
        if name is None:
            name = removed_name(self.coordinator.config_entry, device_id)
            return Panel(name or "", "gone", "")
        if not member or member.monitor.is_unreachable:
            return Panel(name, "silent", "")
        monitor = member.monitor
        # A panel that is off or in power save is drawn dark anyway.
        is_dark = monitor.is_on and device_id in self.coordinator.darkness.dark
        level = monitor.value(INPUT) if monitor.is_on else None
        return Panel(
            name,
            _POWER.get(monitor.power, "power_save"),
            "",
            member.sources.name_of(monitor, level.value) if level else None,
            ", ".join(problems_of(monitor, is_dark=is_dark)) or None,
        )
