"""Spreading one picture over a wall."""

import pytest

from custom_components.nec_display.control.jobs import tiles
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from tests.helpers.desk import put
from tests.helpers.rack import errors_of
from tests.simulator import Monitor

ON, OFF = PowerMode.ON, PowerMode.OFF

POSITION = tiles.LAYOUT[2]
COMPENSATION = parameter_of(0x02D5)


@pytest.fixture
async def pair(mount):
    rack = await mount("M551", "M551", wait=0, periodic=False)
    rack.shown = (*tiles.LAYOUT, tiles.MATRIX)
    await rack.settle(40)
    return rack


@pytest.mark.parametrize(("is_on", "raw_value"), [(True, 2), (False, 1)])
async def test_a_layout_is_written_whole_and_read_back(pair, is_on, raw_value):
    layout = tiles.Layout(1, pair.monitors[::-1])
    await tiles.set_layout(pair.wall, layout, bezel_compensation=is_on, enabled=is_on)
    assert [pair.values(each) for each in tiles.LAYOUT] == [[1, 1], [2, 2], [2, 1]]
    assert pair.values(tiles.MATRIX) == pair.values(COMPENSATION) == [raw_value] * 2
    assert len(pair.targets("E")) == 10
    assert tiles.reported_layout(pair.monitors) == layout
    assert tiles.is_tiled(pair.monitors, layout) == is_on


async def test_tiling_writes_only_what_differs_and_skips_an_empty_place(pair):
    layout = tiles.Layout(3, [pair.monitors[0], None, pair.monitors[1]])
    await tiles.tile(pair.wall, layout, enabled=True)
    assert (pair.values(POSITION), len(pair.targets("E"))) == ([1, 3], 5)
    assert tiles.reported_layout(pair.monitors) == layout


@pytest.mark.parametrize("by", ["the switch", "the action"])
async def test_turning_tiles_off_leaves_the_layout(pair, by):
    await tiles.tile(pair.wall, tiles.Layout(2, pair.monitors), enabled=True)
    await pair.settle()
    if by == "the switch":
        await tiles.tile(pair.wall, tiles.Layout(1, pair.monitors), enabled=False)
    else:
        await tiles.turn_tiles_off(pair.wall)
    assert pair.line.requests("E") == [put(tiles.MATRIX, 1)] * 2


async def test_no_layout_is_written_while_a_member_is_unreachable(pair):
    pair.panels[1].plugged_in = False
    await pair.wall.refresh([])
    await pair.settle(40)
    failed = await errors_of(tiles.turn_tiles_off(pair.wall))
    assert (failed, pair.targets()) == ({2: errors.NoReply}, [])


@pytest.mark.parametrize(
    ("reported", "is_whole"),
    [
        ([(10, 1, 1), (10, 1, 10)], True),
        ([(1, 11, 1), (1, 11, 2)], False),
        ([(2, 1, 1), (2, 2, 2)], False),
        ([(2, 1, 1), (2, 1, 1)], False),
        ([(2, 1, 1), (2, 1, 3)], False),
    ],
)
async def test_panels_have_to_agree_on_a_layout(pair, reported, is_whole):
    for panel, values in zip(pair.panels, reported, strict=True):
        for setting, value in zip(tiles.LAYOUT, values, strict=True):
            panel[setting.opcode] = value
    await pair.wall.refresh(tiles.LAYOUT)
    assert (tiles.reported_layout(pair.monitors) is not None) == is_whole


async def test_whether_it_is_tiled_is_unknown_until_a_panel_has_reported(mount):
    rack = await mount(Monitor("M551", power=OFF), is_new=True, wait=1)
    assert tiles.is_tiled(rack.monitors, tiles.Layout(1, rack.monitors)) is None


@pytest.mark.parametrize(
    ("monitor_ids", "copies", "reason"),
    [
        ([1, 3], 1, "tile_unknown_id"),
        ([1, 1], 1, "tile_repeated_id"),
        ([1], 2, "tile_ambiguous_id"),
    ],
)
async def test_an_order_names_each_monitor_once(pair, monitor_ids, copies, reason):
    assert tiles.in_order(pair.monitors, [2, 1]) == pair.monitors[::-1]
    with pytest.raises(errors.Invalid) as raised:
        tiles.in_order(pair.monitors * copies, monitor_ids)
    assert raised.value.reason == reason
