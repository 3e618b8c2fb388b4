"""Spreading one picture over the monitors of a wall."""

from collections.abc import Sequence
from dataclasses import dataclass

from .chain import Chain
from .errors import Invalid, NoReply
from .monitor import Monitor
from .opcodes import parameter_of
from .readings import Parameter
from .screen import Screen, for_each
from .writing import resolve

_COLUMNS = parameter_of(0x02D0)
_ROWS = parameter_of(0x02D1)
_POSITION = parameter_of(0x02D2)
_COMPENSATION = parameter_of(0x02D5)
_MATRIX = parameter_of(0x02D3)
_OFF, _ON = 1, 2


@dataclass(frozen=True, kw_only=True)
class TileLayout:
    """Monitor IDs run row by row from the top left, as seen from the front."""

    columns: int
    rows: int
    monitor_ids: Sequence[int]
    bezel_compensation: bool


async def set_tile_layout(chain: Chain, layout: TileLayout, *, enabled: bool) -> None:
    """Check the whole layout on every monitor, and only then write it."""
    monitors = _monitors_of(chain, layout.monitor_ids)
    if (tiles := layout.columns * layout.rows) != len(monitors):
        raise Invalid("tile_count", tiles=tiles, monitors=len(monitors))
    compensation = _ON if layout.bezel_compensation else _OFF
    plan = {
        _COLUMNS: dict.fromkeys(monitors, layout.columns),
        _ROWS: dict.fromkeys(monitors, layout.rows),
        _POSITION: {monitor: place for place, monitor in enumerate(monitors, 1)},
        _COMPENSATION: dict.fromkeys(monitors, compensation),
        _MATRIX: {monitor: _ON if enabled else _off(monitor) for monitor in monitors},
    }
    await _carry_out(chain, monitors, plan)


async def turn_tiles_off(chain: Chain, monitor_ids: Sequence[int]) -> None:
    """Give each monitor the whole picture again, and leave its layout stored."""
    monitors = _monitors_of(chain, monitor_ids)
    await _carry_out(
        chain, monitors, {_MATRIX: {each: _off(each) for each in monitors}}
    )


def _monitors_of(chain: Chain, monitor_ids: Sequence[int]) -> list[Monitor]:
    for monitor_id in monitor_ids:
        if monitor_id not in chain.monitors:
            raise Invalid("tile_unknown_id", monitor_id=monitor_id)
        if monitor_ids.count(monitor_id) > 1:
            raise Invalid("tile_repeated_id", monitor_id=monitor_id)
    return [chain.monitors[monitor_id] for monitor_id in monitor_ids]


def _off(monitor: Monitor) -> int:
    return monitor.state.family.tiles_off


async def _carry_out(
    chain: Chain, monitors: list[Monitor], plan: dict[Parameter, dict[Monitor, int]]
) -> None:
    async def check(monitor: Monitor) -> None:
        if not monitor.available:
            raise NoReply
        await monitor.in_turn(monitor.writer.require_awake)
        for parameter, values in plan.items():
            if (maximum := monitor.state.maximum(parameter)) is None:
                maximum = (await monitor.read(parameter)).maximum
            resolve(parameter, values[monitor], maximum)

    await for_each(monitors, check)
    screen = Screen(chain, monitors)
    for parameter, values in plan.items():
        await screen.set_each(parameter, values)
