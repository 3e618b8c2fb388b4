"""The source, and settings that are a choice, each with its family's values."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import parts
from .control.monitor import Monitor
from .coordinator import MonitorCoordinator, NecConfigEntry, ScreenCoordinator
from .entity import NecDescription, SettingEntity, SourceEntity
from .presentation.sources import detected_inputs, earlier_inputs
from .protocol import command_settings, parameters
from .protocol.errors import Invalid
from .protocol.families import Family
from .protocol.inputs import INPUT, PRESETS
from .protocol.messages import Level
from .protocol.readings import Setting
from .runtime.adding import async_add_as_learned, async_add_settings

PARALLEL_UPDATES = 0

_ANY_VALUE = 0xFFFF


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
    """Add the selects that each monitor supports, and those of the wall."""
    async_add_settings(entry, async_add_entities, NecSelect, SELECTS)
    async_add_settings(entry, async_add_entities, NecInputSelect, [PIP_INPUT])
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
    """A setting with named values. A wall offers the names that all members have.

    The present value is always an option, and shows as a number if it has no name.
    """

    entity_description: NecSelectDescription

    @callback
    @override
    def _update_attrs(self) -> None:
        # Members of one family that have the same value are looked at only once.
        kinds = {monitor: self._kind_of(monitor) for monitor in self.with_range}
        examples = {kind: monitor for monitor, kind in kinds.items()}
        choices = {kind: self._choices(each) for kind, each in examples.items()}

        def option_of(monitor: Monitor) -> str | None:
            _, _, level = kind = kinds[monitor]
            return choices[kind][level.value] if level else None

        self._attr_current_option = current = self.shared(option_of)
        self._attr_options = [
            name
            for name in next(iter(choices.values()), {}).values()
            if all(name in each.values() for each in choices.values())
        ]
        # A member that is unreachable may lack the value that the others have.
        if current and current not in self._attr_options:
            self._attr_options = [*self._attr_options, current]

    def _kind_of(self, monitor: Monitor) -> tuple[Family, int | None, Level | None]:
        facts = monitor.facts
        return facts.family, facts.maximum(self.setting), monitor.value(self.setting)

    @override
    async def async_select_option(self, option: str) -> None:
        """Give each member its own value of this name."""

        def wanted(monitor: Monitor) -> int:
            if (value := self._value_named(monitor, option)) is None:
                options = ", ".join(self._choices(monitor).values())
                raise Invalid("unknown_option", option=option, options=options)
            return value

        await self.ask(parts.each(self.setting, wanted))

    @override  # type: ignore[misc]  # Core has no other hook before it validates.
    async def async_handle_select_option(self, option: str) -> None:
        """Let one monitor take names that are not offered, which core would refuse."""
        is_monitor = isinstance(self.coordinator, MonitorCoordinator)
        if is_monitor and self._value_named(self.monitors[0], option) is not None:
            await self.async_select_option(option)
        else:
            await super().async_handle_select_option(option)

    def _value_named(self, monitor: Monitor, option: str) -> int | None:
        offered = {name: value for value, name in self._choices(monitor).items()}
        return (self._accepted_names(monitor) | offered).get(option)

    def _accepted_names(self, monitor: Monitor) -> dict[str, int]:
        # A value shows as its number until we know its name.
        numbers = {str(value): value for value in self._choices(monitor)}
        maximum = monitor.facts.maximum(self.setting)
        # A member that has never answered is checked when it catches up.
        highest = _ANY_VALUE if maximum is None else maximum
        return numbers | self.setting.values_by_name(monitor.facts.family, highest)

    def _choices(self, monitor: Monitor) -> dict[int, str]:
        if self.setting is parameters.COLOR_PRESET:
            return parts.offered_presets(monitor)
        return monitor.choices(self.setting)


class NecInputSelect(NecSelect):
    """A setting whose values are the monitor's inputs."""

    @override
    def _choices(self, monitor: Monitor) -> dict[int, str]:
        maximum = monitor.facts.maximum(self.setting) or 0
        return super()._choices(monitor) | {
            code: name
            for code, name in detected_inputs(monitor).items()
            if code <= maximum and code not in PRESETS
        }

    @override
    def _accepted_names(self, monitor: Monitor) -> dict[str, int]:
        return {name: code for code, name in earlier_inputs(monitor).items()}
