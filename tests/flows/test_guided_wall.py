"""The guided way to a wall: its size, placing by blinking, tiles and names."""

import asyncio

import pytest

from tests.helpers.flows import add_link, fields, reconfigure, submit
from tests.helpers.site import BACKLIGHT, DOMAIN, SAVE, Site
from tests.helpers.walls import (
    COLUMNS,
    POSITION,
    ROWS,
    TILES,
    Wall,
    apart,
    chain,
    members_of,
    panel,
    rename,
    settle,
)
from tests.simulator.monitor import OFF, ON


@pytest.fixture
async def site(install):
    """A chain of four."""
    return await install(*chain(4), broadcast=True, wait=20)


async def begin(hass):
    menu = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    return await submit(hass, menu, next_step_id="wall_guided")


async def choose(hass, way, **size):
    return await submit(
        hass, await add_link(hass, "wall_guided", **size), next_step_id=way
    )


async def blinking(site):
    """Return the IDs of the monitors that go on being written to."""
    await asyncio.sleep(2)
    site.line.log.clear()
    await asyncio.sleep(4)
    return sorted({s.target for s in site.line.log if s.text.startswith("E0010")})


def names(site):
    return [each.device().name_by_user for each in members_of(site)]


async def test_clicking_through_tiles_and_names_a_wall_in_order(home, site):
    ids = [site.device(each).id for each in range(1, 5)]
    rename(members_of(site)[2], "By the door")
    step = await begin(home)
    assert fields(step) == {
        "name": "Video wall",
        "columns": 2,
        "rows": 2,
        "members": ids,
    }

    step = await submit(home, step, members=ids[::-1])
    assert step["menu_options"] == ["wall_done", "wall_place"]
    first, second = step["description_placeholders"]["order"].splitlines()
    assert first.startswith("1. Lobby display 1 (127.0.0.1:")
    assert second.startswith("2. By the door")
    step = await submit(home, step, next_step_id="wall_done")
    assert (fields(step), site.writes()) == ({"tile": True, "name_panels": True}, [])
    result = await submit(home, step)
    await asyncio.sleep(60)

    assert result["data"] == {"members": ids, "columns": 2}
    assert site.saved(POSITION) == [1, 2, 3, 4]
    assert [site.saved(each) for each in (COLUMNS, ROWS, TILES)] == [[2] * 4] * 3
    assert home.states.get("switch.video_wall_tiles").state == "on"
    assert names(site) == [
        "Video wall row 1 column 1",
        "Video wall row 1 column 2",
        "By the door",
        "Video wall row 2 column 2",
    ]


async def test_each_panel_blinks_alone_until_it_is_placed(home, site):
    step = await choose(home, "wall_place")
    for monitor_id, place in enumerate("3142", 1):
        assert step["step_id"] == "wall_place"
        await asyncio.sleep(20)
        assert await blinking(site) == [monitor_id]
        if monitor_id == 2:
            step = await submit(home, step, place="3")
            assert step["errors"] == {"place": "place_taken"}
            # The dialog asks for its step again after a lost connection.
            step = await home.config_entries.flow.async_configure(step["flow_id"])
        step = await submit(home, step, place=place)

    assert (step["step_id"], await blinking(site)) == ("wall_done", [])
    assert [each.saves for each in site.line.monitors] == [0] * 4
    await submit(home, step)
    assert (site.in_force(POSITION), site.in_force(BACKLIGHT)) == (
        [3, 1, 4, 2],
        [50] * 4,
    )


@pytest.mark.parametrize("end", ["closed", "forgotten", "unloaded", "dimmed"])
async def test_blinking_stops_however_the_flow_ends(home, site, end):
    step = await choose(home, "wall_place")
    await asyncio.sleep(30.3)
    if end == "closed":
        home.config_entries.flow.async_abort(step["flow_id"])
    elif end == "forgotten":
        await asyncio.sleep(560)
        assert await blinking(site) == [1]
        await asyncio.sleep(5)
    elif end == "unloaded":
        await site.unload()
    else:
        await site.dim(50)
    assert (await blinking(site), site.in_force(BACKLIGHT)) == ([], [50] * 4)
    assert site.saved(BACKLIGHT) == [50] * 4


async def test_closing_the_flow_while_the_panels_wake_starts_no_blinking(home, site):
    await site.call("light", "turn_off", "wall")
    await asyncio.sleep(30)
    menu = await add_link(home, "wall_guided")
    placing = asyncio.create_task(submit(home, menu, next_step_id="wall_place"))
    await asyncio.sleep(0.1)
    home.config_entries.flow.async_abort(menu["flow_id"])
    await asyncio.gather(placing, return_exceptions=True)
    await asyncio.sleep(60)
    assert site.line.requests("E0010") == []


@pytest.mark.parametrize("way", ["wall_done", "wall_place"])
async def test_panels_in_standby_are_turned_on(home, install, way):
    sites = await apart(install, panel(power=OFF), panel(power=OFF))
    await settle(*sites, wait=10)
    sites.sort(key=lambda each: each.port.port)
    step = await choose(home, way)
    for site in sites if way == "wall_place" else ():
        assert (step["errors"], await blinking(site)) == ({}, [1])
        step = await submit(home, step)
    result = await submit(home, step)

    order = result["data"]["members"]
    for site in sites:
        assert (site.monitor.power, site.monitor[TILES]) == (ON, 2)
        assert site.monitor[POSITION] == order.index(site.device().id) + 1


@pytest.mark.parametrize("trouble", ["unplugged", "unloaded"])
async def test_a_panel_that_cannot_blink_is_asked_last_and_catches_up(
    home, install, trouble
):
    away, here = await apart(install, "M551", "M551")
    await settle(wait=30)
    await (away.port.unplug() if trouble == "unplugged" else away.unload())
    await asyncio.sleep(30)

    step = await choose(home, "wall_place")
    assert await blinking(here) == [1]
    step = await submit(home, step, place="1")
    assert (step["errors"], fields(step)) == ({"base": "not_blinking"}, {"place": "2"})
    assert step["description_placeholders"]["reason"]
    result = await submit(home, await submit(home, step))

    assert result["data"]["members"] == [here.device().id, away.device().id]
    await (away.port.plug() if trouble == "unplugged" else away.reload())
    await asyncio.sleep(90)
    assert (away.monitor[POSITION], away.monitor[TILES]) == (2, 2)


async def test_tiling_that_fails_names_the_panel_and_can_be_left_out(home, install):
    sites = await apart(install, "M551", "M551")
    sites[1].monitor.refused.add(TILES)
    await settle(wait=30)
    step = await submit(home, await choose(home, "wall_done"))
    assert step["errors"] == {"base": "not_tiled"}
    assert step["description_placeholders"]["reason"].startswith(
        "Lobby display B refused"
    )
    assert len(home.config_entries.async_entries(DOMAIN)) == 2

    for site in sites:
        await site.unload()
    step = await submit(home, step)
    assert "not loaded" in step["description_placeholders"]["reason"]
    assert (await submit(home, step, tile=False))["type"] == "create_entry"


async def test_with_both_offers_declined_nothing_is_written_or_named(home, site):
    await submit(home, await choose(home, "wall_done"), tile=False, name_panels=False)
    await asyncio.sleep(30)
    assert (site.line.requests("E02D", SAVE), names(site)) == ([], [None] * 4)


async def test_a_size_that_does_not_fit_is_refused_and_kept(home, site):
    step = await begin(home)
    good = fields(step)
    for field, typed, errors in (
        ("rows", 3, {"columns": "size_does_not_fit"}),
        ("members", good["members"][:3], {"columns": "size_does_not_fit"}),
        ("members", good["members"][:1], {"members": "too_few_members"}),
        ("name", " ", {"name": "blank_name"}),
    ):
        step = await submit(home, step, **good | {field: typed})
        assert (step["errors"], fields(step)) == (errors, good | {field: typed})
    step = await submit(home, step, **good | {"columns": 2.5, "rows": 1.6})
    assert step["errors"] == {"columns": "size_does_not_fit"}


async def test_the_preset_has_the_free_monitors_in_the_order_of_their_addresses(
    home, plug
):
    sites = {}
    for host in ("10", "9", "100", "11", "8", "7"):
        site = sites[host] = Site(home, await plug(panel()))
        await site.set_up()
        await site.unload()
        data = site.entry.data | {"device": f"socket://127.0.0.{host}:7142"}
        home.config_entries.async_update_entry(site.entry, data=data)
    await Wall.of([sites["11"], sites["7"]], wait=0)
    await sites["8"].disable()

    shown = fields(await begin(home))
    assert shown["members"] == [sites[each].device().id for each in ("9", "10", "100")]
    assert (shown["columns"], shown["rows"]) == (3, 1)


async def test_a_title_that_the_user_gave_a_monitors_entry_is_its_name(home, install):
    titles = ["Reception left", "NEC M551", "NEC Display", "NEC M551 127.0.0.1:{}"]
    sites = [await install(panel(), wait=0) for _ in titles]
    for site, title in zip(sites, titles, strict=True):
        home.config_entries.async_update_entry(
            site.entry, title=title.format(site.port.port)
        )
    await settle(wait=10)
    await submit(home, await choose(home, "wall_done"), tile=False)
    assert [bool(each.device().name_by_user) for each in sites] == [False, *[True] * 3]


async def test_reconfigure_starts_from_the_present_order_and_renames(home, site):
    step = await choose(home, "wall_place", name="Hall")
    for place in "2143":
        step = await submit(home, step, place=place)
    wall = Wall(members_of(site))
    wall.entry = (await submit(home, step))["result"]
    order = wall.entry.data["members"]
    rename(members_of(site)[3], "By the door")

    step = await reconfigure(wall, "wall_guided")
    assert fields(step) == {"name": "Hall", "columns": 2, "rows": 2, "members": order}
    step = await submit(home, await submit(home, step), next_step_id="wall_done")
    assert (await submit(home, step))["reason"] == "reconfigure_successful"
    assert site.in_force(POSITION) == [2, 1, 4, 3]

    step = await submit(home, await reconfigure(wall, "wall_guided"), name="Bar")
    step = await submit(home, step, next_step_id="wall_place")
    for place in "4321":
        step = await submit(home, step, place=place)
    await submit(home, step)
    assert site.in_force(POSITION) == [3, 4, 1, 2]
    assert names(site)[::3] == ["Bar row 2 column 1", "By the door"]
