"""Settings that are on or off."""

from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import NecConfigEntry
from .entity import NecDescription, SettingEntity, async_add_as_learned
from .protocol import parameters

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecSwitchDescription(NecDescription, SwitchEntityDescription):
    """Describes a switch."""


SWITCHES = (
    NecSwitchDescription(key="screen_mute", reading=parameters.SCREEN_MUTE),
    *(
        NecSwitchDescription(
            key=setting.key,
            reading=setting,
            entity_category=EntityCategory.CONFIG,
            entity_registry_enabled_default=False,
        )
        for setting in (
            parameters.POWER_SAVE,
            parameters.POWER_LIGHT,
            parameters.AUDIO_DELAY,
            parameters.CEC_POWER_LINK,
            parameters.CEC_AUDIO_RECEIVER,
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the switches that each monitor supports."""
    async_add_as_learned(entry, async_add_entities, NecSwitch, SWITCHES)


class NecSwitch(SettingEntity, SwitchEntity):
    """Which number means on differs from one op code to the next."""

    entity_description: NecSwitchDescription

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether it is on."""
        return None if self.raw_value is None else self.raw_value == self._value("on")

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn it on."""
        await self.write(self._value("on"))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn it off."""
        await self.write(self._value("off"))

    def _value(self, name: str) -> int:
        return next(value for value, each in self.setting.names.items() if each == name)
