"""Settings that are a range, each up to the maximum that its monitor reports."""

from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.components.number.const import NumberDeviceClass, NumberMode
from homeassistant.const import EntityCategory, UnitOfTemperature, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import parts
from .coordinator import MonitorCoordinator, NecConfigEntry
from .entity import NecDescription, SettingEntity
from .presentation.scenes import names_preset, states_in_scene
from .protocol import parameters
from .protocol.brightness import DIMMERS, USUAL_MAXIMUM
from .protocol.kelvin import KELVIN_STEP, to_kelvin
from .protocol.readings import Setting
from .runtime.adding import async_add_as_learned

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecNumberDescription(NecDescription, NumberEntityDescription):
    """Describes a number."""


def _number(
    setting: Setting, *, enabled: bool = False, **more: Any
) -> NecNumberDescription:
    return NecNumberDescription(
        key=setting.key,
        reading=setting,
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=enabled,
        **more,
    )


def _duration(setting: Setting, unit: UnitOfTime) -> NecNumberDescription:
    return _number(
        setting,
        device_class=NumberDeviceClass.DURATION,
        native_unit_of_measurement=unit,
        mode=NumberMode.BOX,
    )


NUMBERS = (
    _number(parameters.CONTRAST, enabled=True),
    _number(parameters.BLACK_LEVEL, enabled=True),
    _number(parameters.SHARPNESS, enabled=True),
    _number(parameters.COLOR),
    _number(parameters.SATURATION),
    _number(parameters.TINT),
    _number(parameters.RED_GAIN),
    _number(parameters.GREEN_GAIN),
    _number(parameters.BLUE_GAIN),
    _number(parameters.SPECTRAVIEW_LUMINANCE),
    _number(parameters.TREBLE),
    _number(parameters.BASS),
    _number(parameters.BALANCE),
    _number(parameters.AUDIO_DELAY_TIME),
    _number(parameters.AMBIENT_BACKLIGHT_DARK),
    _number(parameters.AMBIENT_BACKLIGHT_BRIGHT),
    _duration(parameters.HUMAN_SENSING_WAIT, UnitOfTime.SECONDS),
    _duration(parameters.OFF_TIMER, UnitOfTime.HOURS),
    _duration(parameters.POWER_ON_DELAY, UnitOfTime.SECONDS),
)
BACKLIGHT = _number(parameters.BACKLIGHT, enabled=True)
KELVIN = _number(
    parameters.COLOR_TEMPERATURE,
    enabled=True,
    native_step=KELVIN_STEP,
    native_unit_of_measurement=UnitOfTemperature.KELVIN,
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the numbers that each monitor supports."""
    async_add_as_learned(entry, async_add_entities, NecBacklight, [BACKLIGHT])
    async_add_as_learned(entry, async_add_entities, NecNumber, NUMBERS)
    async_add_as_learned(entry, async_add_entities, NecKelvin, [KELVIN])


class NecNumber(SettingEntity, NumberEntity):
    """A setting in the monitor's own steps."""

    entity_description: NecNumberDescription
    _attr_native_step = 1

    @property
    @override
    def native_value(self) -> int | None:
        """The value."""
        return self.raw_value

    @property
    @override
    def native_min_value(self) -> int:
        """The family's minimum."""
        return self.setting.minimum(self.monitor.facts.family)

    @property
    @override
    def native_max_value(self) -> int:
        """The maximum."""
        return self.maximum

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Set the nearest whole value."""
        await self.write(round(value))


class NecBacklight(NecNumber):
    """The backlight. Under SpectraView it is the luminance, on the same scale."""

    @property
    @override
    def available(self) -> bool:
        """As for any setting, but also between a switch and the new dimmer's read."""
        facts = self.monitor.facts
        is_failing = self.monitor.is_on and facts.dimmer in facts.failing
        has_range = any(facts.maximum(each) is not None for each in DIMMERS)
        is_usable = has_range and not (is_failing or facts.lacks(facts.dimmer))
        return self.monitor.available and is_usable

    @property
    @override
    def maximum(self) -> int:
        """The backlight's maximum, which a monitor under SpectraView may not tell."""
        return super().maximum or USUAL_MAXIMUM

    @property
    @override
    def native_value(self) -> int | None:
        """The brightness."""
        brightness = self.monitor.brightness
        return brightness.out_of(self.maximum) if brightness else None

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Set the nearest whole value."""
        await self.ask(parts.brightness(round(value), self.maximum))


class NecKelvin(SettingEntity, NumberEntity):
    """The colour temperature."""

    entity_description: NecNumberDescription

    def __init__(
        self, coordinator: MonitorCoordinator, description: NecNumberDescription
    ) -> None:
        """Poll the preset too, since the temperature applies under one preset only."""
        super().__init__(coordinator, description, parameters.COLOR_PRESET)

    @property
    @override
    def native_value(self) -> int | None:
        """The value in kelvin."""
        return None if self.raw_value is None else to_kelvin(self.raw_value)

    @property
    @override
    def native_min_value(self) -> int:
        """The family's minimum in kelvin."""
        return to_kelvin(self.setting.minimum(self.monitor.facts.family))

    @property
    @override
    def native_max_value(self) -> int:
        """The maximum in kelvin."""
        return to_kelvin(self.maximum)

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Set the nearest temperature, and its preset unless a scene names one."""
        restored_by = self.coordinator.restored_by
        if any(
            names_preset(state, restored_by.get(state.entity_id, ()))
            for state in states_in_scene(self._context)
        ):
            await self.ask(*parts.kelvin_under_present_preset(value))
        else:
            await self.ask(*parts.kelvin(value))
