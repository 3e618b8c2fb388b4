"""A display's status, and what a monitor measures and counts."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, override

from homeassistant.components.sensor import SensorEntity, SensorEntityDescription
from homeassistant.components.sensor.const import SensorDeviceClass, SensorStateClass
from homeassistant.const import (
    LIGHT_LUX,
    MAX_LENGTH_STATE_STATE,
    EntityCategory,
    UnitOfFrequency,
    UnitOfMass,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.typing import StateType
from homeassistant.util import dt as dt_util

from .control.monitor import Monitor
from .control.troubles import HEALTH, TROUBLES, Status
from .coordinator import (
    NecConfigEntry,
    ScreenCoordinator,
    WallCoordinator,
    async_device_name,
    async_is_disabled,
)
from .entity import MonitorEntity, NecDescription, ScreenEntity
from .presentation import detection
from .presentation.problems import REMOVED_NAME
from .protocol import health
from .protocol.clock import CLOCK
from .protocol.faults import describe
from .protocol.identity import IP_ADDRESS
from .protocol.messages import PowerMode
from .runtime.adding import async_add_as_learned
from .runtime.alerts import ALERTS

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecSensorDescription(NecDescription, SensorEntityDescription):
    """Describes a sensor."""

    entity_category: EntityCategory | None = EntityCategory.DIAGNOSTIC
    entity_registry_enabled_default: bool = False
    value_fn: Callable[[Any, Monitor], StateType | datetime] = lambda value, _: value
    # A live value is unknown while the monitor is off, since it is not read then.
    is_live: bool = True


def _diagnosis(codes: tuple[int, ...], monitor: Monitor) -> str:
    return (
        ", ".join(describe(codes, monitor.facts.family))[:MAX_LENGTH_STATE_STATE]
        or "OK"
    )


SENSORS = (
    *(
        NecSensorDescription(
            key=reading.key,
            reading=reading,
            device_class=SensorDeviceClass.TEMPERATURE,
            state_class=SensorStateClass.MEASUREMENT,
            native_unit_of_measurement=UnitOfTemperature.CELSIUS,
            suggested_display_precision=1,
            entity_registry_enabled_default=reading.number == 1,
        )
        for reading in health.TEMPERATURES
    ),
    *(
        NecSensorDescription(
            key=reading.key,
            reading=reading,
            translation_key="fan",
            translation_placeholders={"number": str(reading.number)},
            device_class=SensorDeviceClass.ENUM,
            options=list(health.FAN_STATES.values()),
        )
        for reading in health.FANS
    ),
    *(
        NecSensorDescription(
            key=reading.key,
            reading=reading,
            device_class=SensorDeviceClass.DURATION,
            state_class=SensorStateClass.TOTAL_INCREASING,
            native_unit_of_measurement=UnitOfTime.HOURS,
            suggested_display_precision=0,
            entity_registry_enabled_default=reading is health.POWER_ON_HOURS,
            is_live=False,
        )
        for reading in (health.POWER_ON_HOURS, health.TOTAL_HOURS)
    ),
    *(
        NecSensorDescription(
            key=reading.key,
            reading=reading,
            device_class=SensorDeviceClass.WEIGHT,
            state_class=SensorStateClass.TOTAL_INCREASING,
            native_unit_of_measurement=UnitOfMass.KILOGRAMS,
            is_live=False,
        )
        for reading in (health.CARBON_SAVINGS, health.CARBON_USAGE)
    ),
    NecSensorDescription(
        key="diagnosis",
        reading=health.DIAGNOSIS,
        value_fn=_diagnosis,
        entity_registry_enabled_default=True,
        is_live=False,
    ),
    NecSensorDescription(
        key="horizontal_frequency",
        reading=health.TIMING,
        value_fn=lambda timing, _: timing.horizontal,
        device_class=SensorDeviceClass.FREQUENCY,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfFrequency.KILOHERTZ,
    ),
    NecSensorDescription(
        key="vertical_frequency",
        reading=health.TIMING,
        value_fn=lambda timing, _: timing.vertical,
        device_class=SensorDeviceClass.FREQUENCY,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfFrequency.HERTZ,
    ),
    NecSensorDescription(
        key="illuminance",
        reading=health.ILLUMINANCE,
        value_fn=lambda level, _: level.value,
        device_class=SensorDeviceClass.ILLUMINANCE,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=LIGHT_LUX,
        entity_category=None,
    ),
    NecSensorDescription(
        key="light_level",
        reading=health.LIGHT_LEVEL,
        value_fn=lambda level, _: level.value,
        state_class=SensorStateClass.MEASUREMENT,
    ),
    NecSensorDescription(
        key="clock",
        reading=CLOCK,
        value_fn=lambda time, _: time.replace(tzinfo=dt_util.get_default_time_zone()),
        device_class=SensorDeviceClass.TIMESTAMP,
    ),
    NecSensorDescription(key="ip_address", reading=IP_ADDRESS, is_live=False),
)
POWER_MODE = NecSensorDescription(
    key="power_mode",
    device_class=SensorDeviceClass.ENUM,
    options=[mode.name.lower() for mode in PowerMode],
)
DETECTION = NecSensorDescription(
    key="detection",
    device_class=SensorDeviceClass.ENUM,
    options=list(detection.STATES),
    entity_registry_enabled_default=True,
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each display's status, and the sensors that each monitor supports."""
    async_add_entities(map(NecStatus, entry.runtime_data.monitors.values()))
    if wall := entry.runtime_data.wall:
        async_add_entities([NecWallStatus(wall)])
    async_add_as_learned(entry, async_add_entities, NecSensor, SENSORS)
    async_add_as_learned(entry, async_add_entities, NecPowerMode, [POWER_MODE])
    async_add_as_learned(entry, async_add_entities, NecDetection, [DETECTION])


class NecStatus(ScreenEntity[ScreenCoordinator], SensorEntity):
    """Whether a monitor is well, in one word."""

    _attr_device_class = SensorDeviceClass.ENUM
    _attr_options = [each.value for each in Status]  # noqa: RUF012 - core's own field
    _attr_translation_key = "status"

    def __init__(self, coordinator: ScreenCoordinator) -> None:
        """Have the self-diagnosis and the signal polled."""
        super().__init__(coordinator, "status", *HEALTH)

    @property
    @override
    def available(self) -> bool:
        """Always, since it has to show that a monitor is unreachable."""
        return True

    @property
    @override
    def native_value(self) -> str | None:
        """The status."""
        status = self._status_of(self.coordinator.device_id)
        return status and status.value

    def _status_of(self, device_id: str) -> Status | None:
        return self.hass.data[ALERTS].watch_of(device_id).status


class NecWallStatus(NecStatus):
    """The worst trouble of any member. Without one, the wall is off if all are off."""

    coordinator: WallCoordinator
    _worst: Status | None = None

    @callback
    @override
    def _update_attrs(self) -> None:
        statuses = {
            each: self._status_of(each)
            for each in self.coordinator.member_ids
            if not async_is_disabled(self.hass, each)
        }
        found = set(statuses.values())
        order = (*TROUBLES, Status.OK, Status.OFF)
        self._worst = next((each for each in order if each in found), None)
        names = [
            async_device_name(self.hass, each) or REMOVED_NAME
            for each, status in statuses.items()
            if status is self._worst and status in TROUBLES
        ]
        self._attr_extra_state_attributes = {"monitors": names}

    @property
    @override
    def native_value(self) -> str | None:
        """The status."""
        return self._worst and self._worst.value


class NecSensor(MonitorEntity, SensorEntity):
    """Shows one reading."""

    entity_description: NecSensorDescription

    @property
    @override
    def native_value(self) -> StateType | datetime:
        """The value."""
        description = self.entity_description
        if self.latest is None or (description.is_live and not self.monitor.is_on):
            return None
        return description.value_fn(self.latest, self.monitor)


class NecPowerMode(MonitorEntity, SensorEntity):
    """The power mode. Unlike the media player, it separates power save from off."""

    entity_description: NecSensorDescription

    @property
    @override
    def native_value(self) -> str | None:
        """The raw power mode."""
        power = self.monitor.power
        return power.name.lower() if power else None


class NecDetection(MonitorEntity, SensorEntity):
    """Whether the monitor's features are still being detected, and what it lacks."""

    entity_description: NecSensorDescription

    @property
    @override
    def native_value(self) -> str:
        """How far detection has come."""
        return detection.detection_state(self.monitor)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, dict[str, str]]:
        """Why each of the default entities is missing."""
        usual = self.coordinator.config_entry.runtime_data.default_entities
        return {"missing": detection.missing_entities(self.monitor, usual)}
