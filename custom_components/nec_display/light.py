"""The light: on and off are the monitor's power, and brightness is its backlight."""

from statistics import fmean
from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_TRANSITION,
    ColorMode,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import NecConfigEntry, ScreenCoordinator, WallCoordinator
from .entity import ScreenEntity
from .protocol.fade import fade_off, fade_to
from .protocol.kelvin import set_kelvin, to_kelvin
from .protocol.messages import PowerMode
from .protocol.parameters import BACKLIGHT, COLOR_PRESET, COLOR_TEMPERATURE
from .protocol.screen import Command

# The link puts actions in order, and can merge only those that it sees.
PARALLEL_UPDATES = 0

_FULL = 255


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a light for each monitor and for the wall."""
    async_add_entities(map(NecLight, entry.runtime_data.screens))


class NecLight(ScreenEntity[ScreenCoordinator], LightEntity):
    """Its scale starts at backlight 0, so that 80 % sends 80."""

    _attr_supported_features = LightEntityFeature.TRANSITION
    _attr_min_color_temp_kelvin = to_kelvin(0)

    def __init__(self, coordinator: ScreenCoordinator) -> None:
        """Set up the light of a monitor or a wall."""
        super().__init__(
            coordinator, "light", BACKLIGHT, COLOR_TEMPERATURE, COLOR_PRESET
        )
        is_wall = isinstance(coordinator, WallCoordinator)
        self._attr_translation_key = "wall" if is_wall else "brightness"

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether there is a picture."""
        return self.any_is_on

    @property
    @override
    def brightness(self) -> int | None:
        """Never 0, which would mean off: a monitor at backlight 0 is on."""
        shares = [
            level.value / (level.maximum or 1) for level in self.levels(BACKLIGHT)
        ]
        return min(max(round(_FULL * fmean(shares)), 1), _FULL) if shares else None

    @property
    @override
    def color_mode(self) -> ColorMode:
        """Colour temperature, once a monitor is known to have it."""
        return (
            ColorMode.COLOR_TEMP if self._highest_temperature else ColorMode.BRIGHTNESS
        )

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        """The one mode."""
        return {self.color_mode}

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The colour temperature."""
        levels = self.levels(COLOR_TEMPERATURE)
        return (
            round(fmean(to_kelvin(each.value) for each in levels)) if levels else None
        )

    @property
    @override
    def max_color_temp_kelvin(self) -> int:
        """The coldest white."""
        return to_kelvin(self._highest_temperature)

    @property
    def _highest_temperature(self) -> int:
        monitors = self.screen.monitors
        return max(each.state.maximum(COLOR_TEMPERATURE) or 0 for each in monitors)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on, and then set whatever was asked for."""
        if kwargs.keys() & {ATTR_BRIGHTNESS, ATTR_COLOR_TEMP_KELVIN}:
            await self.perform(self.screen.turn_on_and(lambda: self._commands(kwargs)))
        else:
            await self.perform(self.screen.switch(PowerMode.ON))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off, after a fade if one was asked for."""
        if seconds := kwargs.get(ATTR_TRANSITION):
            await self.perform(fade_off(self.screen, seconds))
        else:
            await self.perform(self.screen.switch(PowerMode.OFF))

    def _commands(self, asked: dict[str, Any]) -> list[Command]:
        def backlight(maximum: int) -> int:
            return round(maximum * int(asked[ATTR_BRIGHTNESS]) / _FULL)

        commands = []
        if ATTR_BRIGHTNESS in asked and (seconds := asked.get(ATTR_TRANSITION)):
            commands.append(fade_to(self.screen, backlight, seconds))
        elif ATTR_BRIGHTNESS in asked:
            commands.append(self.screen.set(BACKLIGHT, backlight))
        if ATTR_COLOR_TEMP_KELVIN in asked:
            commands.append(set_kelvin(self.screen, asked[ATTR_COLOR_TEMP_KELVIN]))
        return commands
