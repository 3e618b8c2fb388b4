"""Problems, the signal and presence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.binary_sensor import (
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import NecConfigEntry, WallCoordinator
from .entity import MonitorEntity, NecDescription, ScreenEntity, async_add_as_learned
from .protocol.faults import describe, faults_among
from .protocol.health import DIAGNOSIS, PRESENCE, SOMEBODY, TIMING
from .protocol.state import MonitorState

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecBinarySensorDescription(NecDescription, BinarySensorEntityDescription):
    """Describes a binary sensor."""

    is_on_fn: Callable[[MonitorState], bool | None]
    attributes_fn: Callable[[MonitorState], dict[str, Any] | None] = lambda _: None


def _faults(state: MonitorState) -> list[str]:
    return describe(faults_among(state.value(DIAGNOSIS) or ()), state.family)


def _has_problem(state: MonitorState) -> bool | None:
    return None if state.value(DIAGNOSIS) is None else bool(_faults(state))


def _has_signal(state: MonitorState) -> bool | None:
    if state.power and not state.is_on:
        return False
    return timing.has_signal if (timing := state.value(TIMING)) else None


def _frequencies(state: MonitorState) -> dict[str, float] | None:
    if not (timing := state.value(TIMING)) or not _has_signal(state):
        return None
    return {"horizontal_khz": timing.horizontal, "vertical_hz": timing.vertical}


def _sees_somebody(state: MonitorState) -> bool | None:
    level = state.value(PRESENCE)
    return level.value == SOMEBODY if level and state.is_on else None


BINARY_SENSORS = (
    NecBinarySensorDescription(
        key="problem",
        reading=DIAGNOSIS,
        device_class=BinarySensorDeviceClass.PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
        is_on_fn=_has_problem,
        attributes_fn=lambda state: {"faults": _faults(state)},
    ),
    NecBinarySensorDescription(
        key="signal", reading=TIMING, is_on_fn=_has_signal, attributes_fn=_frequencies
    ),
    NecBinarySensorDescription(
        key="presence",
        reading=PRESENCE,
        device_class=BinarySensorDeviceClass.OCCUPANCY,
        entity_registry_enabled_default=False,
        is_on_fn=_sees_somebody,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the binary sensors that each monitor supports, and the wall's."""
    async_add_as_learned(entry, async_add_entities, NecBinarySensor, BINARY_SENSORS)
    if wall := entry.runtime_data.wall:
        async_add_entities([NecWallProblem(wall)])


class NecBinarySensor(MonitorEntity, BinarySensorEntity):
    """Shows one reading as yes or no."""

    entity_description: NecBinarySensorDescription

    @property
    @override
    def is_on(self) -> bool | None:
        """The answer."""
        return self.entity_description.is_on_fn(self.monitor.state)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """The details behind the answer."""
        return self.entity_description.attributes_fn(self.monitor.state)


class NecWallProblem(ScreenEntity[WallCoordinator], BinarySensorEntity):
    """On while a member reports a fault or does not answer."""

    _attr_device_class = BinarySensorDeviceClass.PROBLEM
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_translation_key = "problem"

    def __init__(self, coordinator: WallCoordinator) -> None:
        """Have every member's self-diagnosis polled."""
        super().__init__(coordinator, "problem", DIAGNOSIS)

    @property
    @override
    def is_on(self) -> bool:
        """Whether any member is at fault."""
        return bool(self._faults_by_id())

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """Who is at fault, and how."""
        monitors = self.coordinator.config_entry.runtime_data.monitors
        faults = self._faults_by_id()
        return {
            "monitor_ids": list(faults),
            "monitors": [monitors[each].device_name for each in faults],
            "faults": [
                f"{monitors[each].device_name}: {fault}"
                for each in faults
                for fault in faults[each]
            ],
        }

    def _faults_by_id(self) -> dict[int, list[str]]:
        return {
            state.monitor_id: faults
            for state in self.screen.chain.states
            if (faults := ["No reply"] if state.absent else _faults(state))
        }
