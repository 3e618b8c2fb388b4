"""A wall's `tiles` switch and its map."""

import asyncio

from homeassistant.helpers.entity_component import async_update_entity
from homeassistant.setup import async_setup_component
import pytest

from .helpers.site import INPUT, WALL, fails_with
from .helpers.walls import (
    COLUMNS,
    POSITION,
    ROWS,
    TILES,
    Wall,
    apart,
    chain,
    drawn,
    members_of,
    put_in_an_area,
    remove,
    rename,
    settle,
)
from .simulator.monitor import OFF, ON

BEZEL_COMPENSATION = 0x02D5
# Longer than any setting goes unread.
POLLED = 1500


@pytest.fixture
async def wall(install):
    """Four links, given as B, A, C, D."""
    a, b, c, d = await apart(install, *["M551"] * 4)
    return await Wall.of([b, a, c, d])


def tile(monitors, columns, positions, mode=2):
    """Do in the panels' menus what an installer does."""
    for monitor, position in zip(monitors, positions, strict=True):
        monitor[COLUMNS], monitor[ROWS] = columns, len(monitors) // columns
        monitor[POSITION], monitor[TILES] = position, mode


async def names(site):
    return [place[0].removeprefix("Lobby display ") for place in await drawn(site)]


async def test_members_are_tiled_in_the_order_that_they_were_given(wall):
    assert wall.state("switch.tiles") == "off"

    await wall.call("switch.tiles", "turn_on")
    assert wall.state("switch.tiles") == "on"
    await asyncio.sleep(60)

    assert wall.saved(POSITION) == [1, 2, 3, 4]
    assert [wall.saved(each) for each in (COLUMNS, ROWS, TILES)] == [[2] * 4] * 3
    assert [each.saves for each in wall.monitors] == [1] * 4

    await wall.call("switch.tiles", "turn_off")
    assert (wall.state("switch.tiles"), wall.values(TILES)) == ("off", [1] * 4)
    assert wall.values(POSITION) == [1, 2, 3, 4]


async def test_part_of_a_chain_is_tiled_by_itself(install):
    site = await install(*chain(4), broadcast=True, wait=0)
    first, second, third, _ = members_of(site)
    wall = await Wall.of([second, first, third], 1, wait=300)

    await wall.call("switch.tiles", "turn_on")

    assert [each[POSITION] for each in site.line.monitors] == [2, 1, 3, 1]
    assert (wall.values(COLUMNS), wall.values(ROWS)) == ([1] * 3, [3] * 3)
    assert (site.writes("*"), site.writes(4)) == ([], [])


async def test_the_switch_keeps_the_bezel_compensation(pair):
    for monitor in pair.monitors:
        monitor[BEZEL_COMPENSATION] = 2
    await pair.call("switch.tiles", "turn_on")
    assert pair.values(BEZEL_COMPENSATION) == [2, 2]


async def test_the_state_is_read_from_the_panels(pair):
    tile(pair.monitors, 2, [1, 2])
    await asyncio.sleep(POLLED)
    assert pair.state("switch.tiles") == "on"

    pair.monitors[1][TILES] = 1
    await async_update_entity(pair.hass, pair.entity_id("switch.tiles"))
    assert (pair.state("switch.tiles"), pair.writes()) == ("off", [[], []])


async def test_turning_on_mends_a_panel_that_was_changed_by_the_remote(pair):
    await pair.call("switch.tiles", "turn_on")
    await asyncio.sleep(60)
    pair.monitors[1][POSITION] = pair.monitors[1][TILES] = 1

    await pair.call("switch.tiles", "turn_on")
    await asyncio.sleep(10)

    assert (pair.values(POSITION), pair.values(TILES)) == ([1, 2], [2, 2])


async def test_older_models_lose_their_frame_and_show_as_off(install):
    wall = await Wall.of(await apart(install, "P461", "M551"))
    await wall.call("switch.tiles", "turn_on")
    await wall.call("switch.tiles", "turn_off")
    await asyncio.sleep(60)

    assert [each.line.requests("E02D3") for each in wall.members] == [
        ["E02D30002", "E02D30003"],
        ["E02D30002", "E02D30001"],
    ]
    assert wall.state("switch.tiles") == "off"


async def test_an_areas_on_and_off_do_not_reach_the_tiles(home, pair):
    assert await async_setup_component(home, "homeassistant", {})
    area = {"area_id": put_in_an_area(pair, *pair.members)}

    for domain in ("switch", "homeassistant"):
        await home.services.async_call(domain, "turn_on", area, True)
    assert pair.values(TILES) == [1, 1]

    await pair.call("switch.tiles", "turn_on")
    for domain in ("switch", "homeassistant"):
        await home.services.async_call(domain, "turn_off", area, True)
    await asyncio.sleep(10)
    assert (pair.powers(), pair.values(TILES)) == ([OFF, OFF], [2, 2])


@pytest.mark.parametrize(
    ("trouble", "during", "after"), [("power", OFF, ON), ("plugged_in", False, True)]
)
async def test_an_off_or_unreachable_member_gets_its_part_when_it_is_back(
    pair, trouble, during, after
):
    setattr(pair.monitors[1], trouble, during)
    await asyncio.sleep(45)
    await pair.call("switch.tiles", "turn_on")
    assert pair.values(TILES) == [2, 1]

    setattr(pair.monitors[1], trouble, after)
    await asyncio.sleep(60)
    assert (pair.saved(POSITION), pair.saved(TILES)) == ([1, 2], [2, 2])
    assert pair.state("switch.tiles") == "on"


async def test_a_member_that_refuses_its_place_is_named(pair):
    pair.monitors[1].refused.add(POSITION)
    with fails_with("unsupported", "Lobby display B"):
        await pair.call("switch.tiles", "turn_on")
    assert pair.state("switch.tiles") == "off"


async def test_a_removed_member_does_not_move_the_others(wall):
    await remove(wall.members[1])
    await wall.call("switch.tiles", "turn_on")
    assert wall.values(POSITION) == [1, 1, 3, 4]
    assert wall.values(ROWS) == [2, 1, 2, 2]


async def test_the_layout_action_takes_a_wall_across_links(wall):
    await wall.act("set_tile_layout", columns=2, rows=2, bezel_compensation=True)
    assert (wall.values(POSITION), wall.state("switch.tiles")) == ([1, 2, 3, 4], "on")
    assert wall.values(BEZEL_COMPENSATION) == [2] * 4

    await wall.act("set_tile_layout", enabled=False)
    assert (wall.values(TILES), wall.state("switch.tiles")) == ([1] * 4, "off")


async def test_a_monitor_id_that_several_members_have_is_refused(wall):
    with fails_with("tile_ambiguous_id", "Monitor ID 1"):
        await wall.act("set_tile_layout", columns=1, rows=1, monitor_ids="1")
    assert wall.writes() == [[]] * 4


async def test_a_links_wall_gets_both_from_the_layout_action(install):
    site = await install(*chain(4), wait=60)
    assert not site.entity_id("switch.tiles", WALL)
    assert not site.entity_id("image.map", WALL)

    await site.act("set_tile_layout", WALL, columns=2, rows=2, monitor_ids="2 1 3 4")
    await asyncio.sleep(60)
    assert site.state("switch.tiles", WALL) == "on"
    assert await names(site) == ["2", "1", "3", "4"]

    await site.call("switch.tiles", "turn_off", WALL)
    await site.call("light", "turn_off", WALL)
    await site.reload()
    await asyncio.sleep(5)
    assert await names(site) == ["2", "1", "3", "4"]

    await site.call("light", "turn_on", WALL)
    await site.call("switch.tiles", "turn_on", WALL)
    assert [(each[POSITION], each[TILES]) for each in site.line.monitors] == [
        (position, 2) for position in (2, 1, 3, 4)
    ]


@pytest.mark.parametrize(("mode", "state"), [(2, "on"), (1, "off")])
async def test_a_links_wall_gets_both_from_its_panels(install, mode, state):
    monitors = chain(3)
    tile(monitors, 3, [3, 1, 2], mode)
    site = await install(*monitors)

    assert site.state("switch.tiles", WALL) == state
    assert await names(site) == ["2", "3", "1"]
    assert [each.saves for each in monitors] == [0] * 3


@pytest.mark.parametrize("positions", [[1, 1], [1, 3]])
async def test_panels_that_do_not_fit_together_make_no_layout(install, positions):
    monitors = chain(2)
    tile(monitors, 2, positions)
    site = await install(*monitors)
    assert not site.entity_id("switch.tiles", WALL)
    assert not site.entity_id("image.map", WALL)


async def test_the_map_shows_each_panel_in_its_place(wall):
    b, a, c, d = wall.members
    assert await drawn(wall) == [
        [f"Lobby display {letter}", "On · HDMI 1"] for letter in "BACD"
    ]

    b.monitor[INPUT], b.monitor.faults, a.monitor.power = 18, [0x80], OFF
    await c.port.unplug()
    await remove(d)
    await asyncio.sleep(130)

    faulty, off, silent, removed = await drawn(wall)
    assert faulty == ["Lobby display B", "On · HDMI 2", "Fan 1 (80)"]
    assert off == ["Lobby display A", "Off"]
    assert silent[0] == "Lobby display C"
    assert len({"On · HDMI 1", off[1], silent[1], removed[-1]}) == 4


async def test_the_map_is_new_only_when_it_looks_different(pair):
    versions = pair.watch("image.map")
    await pair.dim(80)
    await asyncio.sleep(300)
    assert versions[1:] == []
    before = pair.state("image.map")

    await pair.members[0].call("light", "turn_off")
    await asyncio.sleep(1)
    assert pair.state("image.map") not in (before, "unknown")


async def test_the_map_follows_a_new_name_and_keeps_it_text(pair):
    before = pair.state("image.map")
    rename(pair.members[0], name := 'R&D <b>"left"</b>')
    await asyncio.sleep(1)
    assert await names(pair) == [name, "B"]
    assert pair.state("image.map") != before


async def test_the_map_shows_a_wall_that_is_all_unreachable(pair):
    for member in pair.members:
        await member.port.unplug()
    await settle(wait=60)
    assert pair.state("image.map") != "unavailable"
    assert await names(pair) == ["A", "B"]


async def test_the_map_shows_power_save(pair):
    pair.monitors[0].lose_signal()
    await asyncio.sleep(30)
    assert pair.monitors[0].power not in (ON, OFF)
    assert (await drawn(pair))[0][1].startswith("Power save")
