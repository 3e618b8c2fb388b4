"""What all entities share, and adding them as a monitor's abilities are learned."""

from collections.abc import Callable, Coroutine, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, override

from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .coordinator import MonitorCoordinator, NecConfigEntry, ScreenCoordinator
from .errors import translated_errors
from .protocol.messages import Level
from .protocol.readings import Reading, Setting
from .protocol.state import MonitorState


class ScreenEntity[C: ScreenCoordinator](CoordinatorEntity[C]):
    """An entity of a monitor or of a wall."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: C, key: str, *readings: Reading[Any]) -> None:
        """Take the readings that are to be polled while the entity is enabled."""
        super().__init__(coordinator, readings)
        self.screen = coordinator.screen
        self._attr_unique_id = f"{coordinator.identifier[1]}_{key}"
        self._attr_device_info = DeviceInfo(identifiers={coordinator.identifier})

    @property
    @override
    def available(self) -> bool:
        """Like a group, a wall is there while any of its members is."""
        return any(monitor.available for monitor in self.screen.monitors)

    @property
    def member_states(self) -> list[MonitorState]:
        """The states of the members that are available."""
        return [monitor.state for monitor in self.screen.present]

    @property
    def any_is_on(self) -> bool | None:
        """Whether any member is on, or None if none has told yet."""
        known = [state.is_on for state in self.member_states if state.power]
        return any(known) if known else None

    def levels(self, setting: Setting) -> list[Level]:
        """Return a setting's value on each member that is on and has told it."""
        return [
            level
            for state in self.member_states
            if state.is_on
            and setting not in state.failing
            and (level := state.value(setting))
        ]

    async def perform[T](self, work: Coroutine[Any, Any, T]) -> T:
        """Await what an action asks of the monitors, and translate its errors."""
        with translated_errors(self.coordinator):
            return await work

    @override
    async def async_update(self) -> None:
        """Read ahead of time what this entity shows, as `update_entity` asks."""
        await self.screen.refresh(self.coordinator_context)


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
        reading, state = self.entity_description.reading, self.monitor.state
        return self.monitor.available and (
            reading is None
            or (
                state.supports(reading)
                and not (state.is_on and reading in state.failing)
            )
        )

    @property
    def latest(self) -> Any:
        """The latest value of the description's reading, if there is one yet."""
        reading = self.entity_description.reading
        return self.monitor.state.value(reading) if reading else None


class SettingEntity(MonitorEntity):
    """An entity that shows and changes one setting."""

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
        return self.monitor.state.maximum(self.setting) or 0

    async def write(self, value: int) -> None:
        """Change the setting."""
        await self.perform(self.monitor.set(self.setting, value))


@callback
def async_add_as_learned[D: NecDescription](
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[MonitorCoordinator, D], Entity],
    descriptions: Iterable[D],
) -> None:
    """Add each monitor's entities once it is known to support them."""

    def take(coordinator: MonitorCoordinator, waiting: list[D]) -> list[Entity]:
        state = coordinator.monitor.state
        ready = [d for d in waiting if d.reading is None or state.supports(d.reading)]
        for description in ready:
            waiting.remove(description)
        return [make(coordinator, description) for description in ready]

    @callback
    def add_new(coordinator: MonitorCoordinator, waiting: list[D]) -> None:
        if entities := take(coordinator, waiting):
            async_add_entities(entities)

    known: list[Entity] = []
    for coordinator in entry.runtime_data.monitors.values():
        waiting = list(descriptions)
        known += take(coordinator, waiting)
        listener = partial(add_new, coordinator, waiting)
        entry.async_on_unload(coordinator.async_add_listener(listener))
    async_add_entities(known)
