"""What all entities share."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, override

from homeassistant.core import Context, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .control import parts
from .control.monitor import Monitor
from .control.screen import Screen
from .coordinator import (
    MonitorCoordinator,
    ScreenCoordinator,
)
from .presentation.errors import translated_errors
from .presentation.scenes import gives, states_in_scene
from .protocol.messages import Level
from .protocol.readings import Reading, Setting


class ScreenEntity[C: ScreenCoordinator](CoordinatorEntity[C]):
    """An entity of a monitor or of a wall."""

    _attr_has_entity_name = True
    # The settings that a scene puts back through it.
    _restores: Collection[Setting | str] = ()

    def __init__(self, coordinator: C, key: str, *readings: Reading[Any]) -> None:
        """Take the readings that are to be polled while the entity is enabled."""
        super().__init__(coordinator, readings)
        self._attr_unique_id = f"{coordinator.identifier[1]}_{key}"
        self._attr_device_info = DeviceInfo(identifiers={coordinator.identifier})

    @property
    def monitors(self) -> list[Monitor]:
        """The members that are loaded."""
        return [each.monitor for each in self.coordinator.members]

    @property
    @override
    def available(self) -> bool:
        """Like a group, a wall is there while any of its members is."""
        return any(monitor.available for monitor in self.monitors)

    @property
    def showing(self) -> list[Monitor]:
        """The members that are available and on."""
        return [each for each in self.monitors if each.available and each.is_on]

    @property
    def any_is_on(self) -> bool | None:
        """Whether any member is on, or None if none has told yet."""
        known = [each.is_on for each in self.monitors if each.available and each.power]
        return any(known) if known else None

    @property
    def screen(self) -> Screen:
        """What takes the call that is being handled."""
        screen = replace(
            self.coordinator.screen,
            context_id=self._context.id if self._context else None,
        )
        if not (states := states_in_scene(self._context)):
            return screen
        kept = {
            member.monitor: {
                setting
                for state in states
                for setting in member.restored_by.get(state.entity_id, ())
                if gives(state, setting)
            }
            for member in self.coordinator.members
        }
        return replace(screen, scene_settings=kept)

    def levels(self, setting: Setting) -> list[Level]:
        """Return a setting's value on each member that is on and has told it."""
        return [
            level
            for monitor in self.showing
            if setting not in monitor.facts.failing
            and (level := monitor.value(setting))
        ]

    @contextmanager
    def action(self) -> Iterator[None]:
        """Wrap an action: translate its errors, and show its result when it ends."""
        coordinator = self.coordinator
        try:
            with translated_errors(coordinator.name_of):
                yield
        finally:
            coordinator.hub.updates.async_write()

    async def ask(self, *asked: parts.Part) -> None:
        """Hand the monitors wishes, and wait until they have taken them."""
        with self.action():
            await self.screen.ask(*asked)

    @override
    async def async_added_to_hass(self) -> None:
        """Show what is known already."""
        await super().async_added_to_hass()
        restored_by = self.coordinator.restored_by
        restored_by[self.entity_id] = self._restores
        self.async_on_remove(lambda: restored_by.__delitem__(self.entity_id))
        self._take_state()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Follow a rename. Core 2026.10 lacks this hook, and adds the entity anew."""
        super().async_entity_id_changed(old_entity_id)  # type: ignore[misc]
        restored_by = self.coordinator.restored_by
        restored_by[self.entity_id] = restored_by.pop(old_entity_id)

    @callback
    @override
    def async_set_context(self, context: Context) -> None:
        """Core does this just before it looks at the state for a toggle or a step."""
        self.coordinator.hub.updates.async_call_begins(context.id)
        super().async_set_context(context)

    @override
    async def async_update(self) -> None:
        """Read ahead of time what this entity shows, as `update_entity` asks."""
        with self.action():
            await self.screen.refresh(self.coordinator_context)

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._take_state()
        super()._handle_coordinator_update()

    @callback
    def _take_state(self) -> None:
        """Copy what has to stay as it is until the next state is written."""


@dataclass(frozen=True, kw_only=True)
class NecDescription(EntityDescription):
    """Describes an entity that exists wherever its reading is supported."""

    reading: Reading[Any] | None = None


class MonitorEntity(ScreenEntity[MonitorCoordinator]):
    """An entity of one monitor, which rests on one reading at most."""

    entity_description: NecDescription
    _polls_its_reading = True

    def __init__(
        self,
        coordinator: MonitorCoordinator,
        description: NecDescription,
        *readings: Reading[Any],
    ) -> None:
        """Take any readings to poll beyond the description's own."""
        own = (
            [description.reading]
            if description.reading and self._polls_its_reading
            else []
        )
        super().__init__(coordinator, description.key, *own, *readings)
        self.entity_description = description
        self._attr_translation_key = description.translation_key or description.key
        self.monitor = coordinator.monitor

    @property
    @override
    def available(self) -> bool:
        """A failing reading affects only its own entity, and off is not failing."""
        reading, facts = self.entity_description.reading, self.monitor.facts
        return self.monitor.available and (
            reading is None
            or (
                facts.supports(reading)
                and not (self.monitor.is_on and reading in facts.failing)
            )
        )

    @property
    def latest(self) -> Any:
        """The latest value of the description's reading, if there is one yet."""
        reading = self.entity_description.reading
        return self.monitor.value(reading) if reading else None


class SettingEntity(MonitorEntity):
    """An entity that shows and changes one setting."""

    def __init__(
        self,
        coordinator: MonitorCoordinator,
        description: NecDescription,
        *readings: Reading[Any],
    ) -> None:
        """Take any readings to poll beyond the setting."""
        super().__init__(coordinator, description, *readings)
        self._restores = [self.setting]

    @property
    @override
    def available(self) -> bool:
        """One that its kin have is of no use until this panel has told its range."""
        return (
            super().available and self.monitor.facts.maximum(self.setting) is not None
        )

    @property
    def setting(self) -> Setting:
        """The description's reading."""
        assert isinstance(self.entity_description.reading, Setting)
        return self.entity_description.reading

    @property
    def raw_value(self) -> int | None:
        """The latest value, which a monitor that is off keeps."""
        return self.latest.value if self.latest else None

    @property
    def maximum(self) -> int:
        """The maximum that the monitor reports."""
        return self.monitor.facts.maximum(self.setting) or 0

    async def write(self, value: int) -> None:
        """Change the setting."""
        await self.ask(parts.value(self.setting, value))
