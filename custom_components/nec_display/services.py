"""Actions, which take a monitor or a wall through its media player."""

from collections.abc import Callable, Coroutine, Iterable
from functools import partial
from typing import Any

from homeassistant.const import WEEKDAYS, Platform
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_platform_entity_service
import voluptuous as vol

from . import schedule_fields, service_fields as fields
from .const import CONF_MONITOR_IDS, DOMAIN
from .coordinator import MonitorCoordinator, ScreenCoordinator
from .entity import ScreenEntity
from .field_limits import check_size
from .protocol import backup, raw, schedules, tiles, timer
from .protocol.errors import Invalid
from .protocol.monitor import Monitor
from .protocol.opcodes import format_opcode
from .protocol.programs import Program
from .protocol.screen import for_each
from .sources import Sources

type _Data = dict[str, Any]
type _Action = Callable[[ScreenCoordinator, _Data], Coroutine[Any, Any, _Data | None]]

_PROGRAM = vol.All(vol.Coerce(int), vol.Range(min=1, max=schedules.MOST_PROGRAMS))
_TILES = vol.All(vol.Coerce(int), vol.Range(min=1, max=10))


def _only_monitor(coordinator: ScreenCoordinator) -> Monitor:
    if not isinstance(coordinator, MonitorCoordinator):
        raise Invalid("not_for_wall")
    return coordinator.monitor


async def _get_parameter(coordinator: ScreenCoordinator, data: _Data) -> _Data:
    opcode = fields.read_opcode(data["opcode"])
    level = await raw.get_raw(_only_monitor(coordinator), opcode)
    return {
        "opcode": format_opcode(opcode),
        "value": level.value,
        "maximum": level.maximum,
    }


async def _set_parameter(coordinator: ScreenCoordinator, data: _Data) -> None:
    opcode, value = fields.read_opcode(data["opcode"]), fields.read_value(data["value"])
    await raw.set_raw(coordinator.screen, opcode, value, force=data["force"])


async def _get_settings(coordinator: ScreenCoordinator, data: _Data) -> _Data:
    return await backup.copy_settings(_only_monitor(coordinator))


async def _apply_settings(coordinator: ScreenCoordinator, data: _Data) -> _Data:
    copy = fields.read_settings(data["settings"])
    problems: dict[Monitor, dict[str, str]] = {}

    async def apply(monitor: Monitor) -> None:
        problems[monitor] = await backup.apply_settings(monitor, copy)

    await for_each(coordinator.screen.present, apply)
    return {
        "not_applied": {
            key: why for each in problems.values() for key, why in each.items()
        },
        "monitor_ids": sorted(
            m.state.monitor_id for m, each in problems.items() if each
        ),
    }


async def _get_schedule(coordinator: ScreenCoordinator, data: _Data) -> _Data:
    monitor, sources = (
        _only_monitor(coordinator),
        Sources(coordinator.config_entry.options),
    )
    return {
        "programs": [
            {
                "program": each.number,
                "on_time": each.on_time and each.on_time.isoformat("minutes"),
                "off_time": each.off_time and each.off_time.isoformat("minutes"),
                "days": [WEEKDAYS[day] for day in sorted(each.days)],
                **({"date": each.date.isoformat()} if each.date else {}),
                "source": each.input and sources.name_of(monitor.state, each.input),
                "enabled": each.enabled,
            }
            for each in await timer.read_timer(monitor, data.get("program"))
        ]
    }


async def _set_schedule(coordinator: ScreenCoordinator, data: _Data) -> None:
    sources, source = Sources(coordinator.config_entry.options), data.get("source")
    on_time = schedule_fields.read_time(data.get("on_time"))
    off_time = schedule_fields.read_time(data.get("off_time"))
    days = schedule_fields.read_days(data.get("days"))
    date = schedule_fields.read_date(data.get("date"))
    if days and date:
        raise Invalid("schedule_date_and_days")
    # Resuming changes nothing else, so these would be dropped without a word.
    if data["enabled"] and not (on_time or off_time) and (days or date or source):
        raise Invalid("schedule_no_time")
    programs = {
        monitor: Program(
            number=data["program"],
            on_time=on_time,
            off_time=off_time,
            days=days if days or date else schedule_fields.EVERY_DAY,
            date=date,
            input=sources.require(monitor.state, source) if source else None,
            enabled=data["enabled"],
        )
        for monitor in coordinator.screen.present
    }
    await for_each(programs, lambda each: timer.write_timer(each, programs[each]))


async def _set_tile_layout(coordinator: ScreenCoordinator, data: _Data) -> None:
    chain = coordinator.screen.chain
    monitor_ids = fields.read_order(data.get(CONF_MONITOR_IDS, [])) or sorted(
        chain.monitors
    )
    if "columns" in data and "rows" in data:
        layout = tiles.TileLayout(
            columns=data["columns"],
            rows=data["rows"],
            monitor_ids=monitor_ids,
            bezel_compensation=data["bezel_compensation"],
        )
        await tiles.set_tile_layout(chain, layout, enabled=data["enabled"])
    elif data["enabled"]:
        raise Invalid("tile_size_missing")
    else:
        await tiles.turn_tiles_off(chain, monitor_ids)


# Fields that take anything are read by the action, which can translate its errors.
ACTIONS: dict[str, tuple[_Action, SupportsResponse, dict[Any, Any]]] = {
    "get_parameter": (
        _get_parameter,
        SupportsResponse.ONLY,
        {vol.Required("opcode"): object},
    ),
    "set_parameter": (
        _set_parameter,
        SupportsResponse.NONE,
        {
            vol.Required("opcode"): object,
            vol.Required("value"): object,
            vol.Optional("force", default=False): cv.boolean,
        },
    ),
    "get_settings": (_get_settings, SupportsResponse.ONLY, {}),
    "apply_settings": (
        _apply_settings,
        SupportsResponse.OPTIONAL,
        {vol.Required("settings"): dict},
    ),
    "get_schedule": (
        _get_schedule,
        SupportsResponse.ONLY,
        {vol.Optional("program"): _PROGRAM},
    ),
    "set_schedule": (
        _set_schedule,
        SupportsResponse.NONE,
        {
            vol.Required("program"): _PROGRAM,
            vol.Optional("on_time"): object,
            vol.Optional("off_time"): object,
            vol.Optional("days"): object,
            vol.Optional("date"): object,
            vol.Optional("source"): vol.Maybe(cv.string),
            vol.Optional("enabled", default=True): cv.boolean,
        },
    ),
    "set_tile_layout": (
        _set_tile_layout,
        SupportsResponse.NONE,
        {
            vol.Optional("columns"): _TILES,
            vol.Optional("rows"): _TILES,
            vol.Optional(CONF_MONITOR_IDS): object,
            vol.Optional("bezel_compensation", default=False): cv.boolean,
            vol.Optional("enabled", default=True): cv.boolean,
        },
    ),
}


async def _perform(
    action: _Action,
    field_names: Iterable[str],
    entity: ScreenEntity[ScreenCoordinator],
    call: ServiceCall,
) -> ServiceResponse:
    async def within_limits() -> _Data | None:
        for name in field_names:
            check_size(name, call.data.get(name))
        return await action(entity.coordinator, dict(call.data))

    return await entity.perform(within_limits())


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register every action."""
    for name, (action, response, schema) in ACTIONS.items():
        async_register_platform_entity_service(
            hass,
            DOMAIN,
            name,
            entity_domain=Platform.MEDIA_PLAYER,
            func=partial(_perform, action, [str(key) for key in schema]),
            schema=schema,
            supports_response=response,
        )
