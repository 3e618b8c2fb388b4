"""The source, and settings that are a choice, each with its family's values."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control.parts import offered_presets
from .coordinator import NecConfigEntry, ScreenCoordinator
from .entity import NecDescription, SettingEntity, SourceEntity
from .presentation.sources import detected_inputs, earlier_inputs
from .protocol import command_settings, parameters
from .protocol.inputs import INPUT, PRESETS
from .protocol.readings import Setting
from .runtime.adding import async_add_as_learned

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecSelectDescription(NecDescription, SelectEntityDescription):
    """Describes a select."""


def _select(setting: Setting, *, enabled: bool = False) -> NecSelectDescription:
    return NecSelectDescription(
        key=setting.key,
        reading=setting,
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=enabled,
    )


SELECTS = (
    _select(parameters.PICTURE_MODE, enabled=True),
    _select(parameters.ASPECT, enabled=True),
    _select(parameters.GAMMA),
    _select(parameters.COLOR_PRESET),
    _select(parameters.PIP_MODE),
    _select(parameters.MULTI_PICTURE),
    _select(parameters.IMAGE_FLIP),
    _select(parameters.MENU_ROTATION),
    _select(parameters.AUDIO_INPUT),
    _select(parameters.SURROUND),
    _select(parameters.LINE_OUT),
    _select(parameters.AUTO_BRIGHTNESS),
    _select(parameters.AMBIENT_LIGHT_SENSING),
    _select(parameters.HUMAN_SENSING),
    _select(parameters.INPUT_DETECTION),
    _select(parameters.CEC),
    _select(parameters.OPTION_SLOT_POWER),
    _select(parameters.FAN_CONTROL),
    _select(parameters.FAN_SPEED),
    _select(parameters.KEY_LOCK),
    _select(parameters.KEY_LOCK_MODE),
    _select(parameters.REMOTE_LOCK),
    _select(parameters.REMOTE_LOCK_MODE),
    _select(command_settings.LOCK),
    _select(command_settings.POWER_SAVE_MODE),
)
PIP_INPUT = _select(parameters.PIP_INPUT)
SOURCE = NecSelectDescription(key="source", reading=INPUT)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the selects that each monitor supports, and the wall's source."""
    async_add_as_learned(entry, async_add_entities, NecSelect, SELECTS)
    async_add_as_learned(entry, async_add_entities, NecInputSelect, [PIP_INPUT])
    async_add_as_learned(entry, async_add_entities, NecSource, [SOURCE])
    if wall := entry.runtime_data.wall:
        async_add_entities([NecSource(wall, SOURCE)])


class NecSource(SourceEntity, SelectEntity):
    """The source of a monitor or a wall. Unlike the player, it shows one while off."""

    _attr_translation_key = "source"
    _restores = (INPUT,)

    def __init__(
        self, coordinator: ScreenCoordinator, description: NecSelectDescription
    ) -> None:
        """Have the input polled."""
        super().__init__(coordinator, description.key, INPUT)
        self._attr_options, self._attr_current_option = [], None

    @callback
    @override
    def _update_attrs(self) -> None:
        """Offer the present source too, even if the options hide it."""
        monitors = self.showing or [each for each in self.monitors if each.available]
        self._attr_current_option = current = self.source_of(monitors)
        offered = self.offered_sources
        self._attr_options = (
            offered if current in (None, *offered) else [*offered, str(current)]
        )

    @override
    async def async_select_option(self, option: str) -> None:
        """Select the source that has this name."""
        await self.choose_source(option)

    @override  # type: ignore[misc]  # Core has no other hook before it validates.
    async def async_handle_select_option(self, option: str) -> None:
        """Take every name that the media player takes, which core would refuse."""
        await self.choose_source(option)


class NecSelect(SettingEntity, SelectEntity):
    """A setting with named values.

    The present value is always an option, and shows as a number if it has no name.
    """

    entity_description: NecSelectDescription

    @property
    @override
    def options(self) -> list[str]:
        """The names of the values."""
        return list(self._choices().values())

    @property
    @override
    def current_option(self) -> str | None:
        """The name of the present value."""
        return None if self.raw_value is None else self._choices()[self.raw_value]

    @override
    async def async_select_option(self, option: str) -> None:
        """Set the value that has this name."""
        await self.write(
            {name: value for value, name in self._choices().items()}[option]
        )

    @override  # type: ignore[misc]  # Core has no other hook before it validates.
    async def async_handle_select_option(self, option: str) -> None:
        """Also accept names that are no longer offered, which core would refuse."""
        value = self._accepted_names().get(option)
        if value is None or option in self.options:
            await super().async_handle_select_option(option)
        else:
            await self.write(value)

    def _accepted_names(self) -> dict[str, int]:
        # A value shows as its number until we know its name.
        numbers = {str(value): value for value in self._choices()}
        family = self.monitor.facts.family
        return numbers | self.setting.values_by_name(family, self.maximum)

    def _choices(self) -> dict[int, str]:
        if self.setting is parameters.COLOR_PRESET:
            return offered_presets(self.monitor)
        return self.monitor.choices(self.setting)


class NecInputSelect(NecSelect):
    """A setting whose values are the monitor's inputs."""

    @override
    def _choices(self) -> dict[int, str]:
        inputs = detected_inputs(self.monitor)
        return super()._choices() | {
            code: name
            for code, name in inputs.items()
            if code <= self.maximum and code not in PRESETS
        }

    @override
    def _accepted_names(self) -> dict[str, int]:
        earlier = earlier_inputs(self.monitor)
        return {name: code for code, name in earlier.items()}
