"""Making a wall of any monitors, and changing it."""

from homeassistant.helpers import device_registry as dr
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.helpers.flows import add_link, fields, submit
from tests.helpers.site import DOMAIN, WALL
from tests.simulator import Monitor


async def first_menu(hass):
    step = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    return step["menu_options"]


@pytest.fixture
async def links(install):
    """A chain of two monitors, and two that have a link each."""
    chain = await install(Monitor("M551", 1), Monitor("M551", 2), wait=0)
    return [chain, await install("M551", wait=0), await install("P461", wait=0)]


@pytest.fixture
def monitors(links):
    chain, *singles = links
    return [
        chain.device(2).id,
        *(each.device().id for each in singles),
        chain.device(1).id,
    ]


@pytest.fixture
async def wall(home, monitors):
    result = await add_link(home, "wall", name="Lobby", members=monitors, columns=2)
    return result["result"]


async def reconfigure(hass, entry):
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    menu = await hass.config_entries.flow.async_init(DOMAIN, context=context)
    return await submit(hass, menu, next_step_id="wall")


@pytest.mark.parametrize("chains", [[], [1], [2], [1, 1]])
async def test_a_wall_is_offered_once_there_are_two_monitors(home, install, chains):
    MockConfigEntry(domain=DOMAIN, source="ignore").add_to_hass(home)
    for size in chains:
        await install(*(Monitor("M551", n + 1) for n in range(size)), wait=0)
    assert ("wall" in await first_menu(home)) == (sum(chains) == 2)


async def test_a_wall_is_an_entry_that_keeps_the_order(home, monitors):
    for members in (monitors, monitors[::-1]):
        result = await add_link(
            home, "wall", name="\ufeff Lobby wall ", members=members, columns=2.0
        )
        assert (result["type"], result["title"]) == ("create_entry", "Lobby wall")
        assert result["data"] == {"members": members, "columns": 2}
        assert isinstance(result["data"]["columns"], int)


async def test_what_is_no_wall_is_refused_and_kept(home, links, monitors, wall):
    def device_of(entry, key):
        return (
            dr.async_get(home)
            .async_get_or_create(
                config_entry_id=entry.entry_id,
                identifiers={(entry.domain, f"{entry.entry_id}_{key}")},
            )
            .id
        )

    (other := MockConfigEntry(domain="other")).add_to_hass(home)
    first, second, *_ = monitors
    good = {"name": "Hall", "members": [first, second], "columns": 2}
    step = await add_link(home, "wall", **good | {"name": ""})

    for field, typed, error in (
        ("name", " \u200b", "blank_name"),
        ("name", "x" * 256, "name_too_long"),
        ("members", [], "too_few_members"),
        ("members", [first], "too_few_members"),
        ("members", [first, second, first, second], "member_twice"),
        ("members", [first, links[0].device(WALL).id], "member_not_a_monitor"),
        ("members", [first, device_of(wall, WALL)], "member_not_a_monitor"),
        ("members", [first, device_of(other, 1)], "member_not_a_monitor"),
        ("members", [first, "gone"], "member_not_a_monitor"),
        ("members", [first] * 257, "list_too_long"),
        ("columns", 3, "rows_not_full"),
    ):
        step = await submit(home, step, **good | {field: typed})
        assert (step["errors"], fields(step)) == ({field: error}, good | {field: typed})

    for columns in (2, 1.5):
        step = await submit(home, step, name="A", members=monitors[:3], columns=columns)
        assert step["errors"] == {"columns": "rows_not_full"}
    assert (await submit(home, step, **good))["type"] == "create_entry"


async def test_a_wall_is_reconfigured_in_the_same_form(home, monitors, wall):
    step = await reconfigure(home, wall)
    assert step["step_id"] == "wall"
    assert fields(step) == {"name": "Lobby", "members": monitors, "columns": 2}

    result = await submit(home, step, name="Hall", members=monitors[:0:-1], columns=3)

    assert result["reason"] == "reconfigure_successful"
    assert (wall.title, wall.data) == (
        "Hall",
        {"members": monitors[:0:-1], "columns": 3},
    )


async def test_reconfigure_keeps_a_removed_members_place(home, links, monitors, wall):
    await links[0].unload()
    await home.config_entries.async_remove(links[1].entry.entry_id)
    assert fields(await reconfigure(home, wall))["members"] == monitors


async def test_links_can_be_added_beside_a_wall(home, plug, wall):
    port = await plug("M551")
    result = await add_link(home, "serial", device=port.url, monitor_ids="1")
    assert result["type"] == "create_entry"


async def test_a_walls_only_option_is_the_stagger(home, wall):
    options = home.config_entries.options
    step = await options.async_init(wall.entry_id)
    assert fields(step) == {"stagger": 0}

    await options.async_configure(step["flow_id"], {"stagger": 2.5})
    await home.async_block_till_done()

    assert wall.options == {"stagger": 2.5}
    assert fields(await options.async_init(wall.entry_id)) == {"stagger": 2.5}
