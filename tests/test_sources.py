"""The select Source, and the option source_wakes."""

import asyncio

from homeassistant.setup import async_setup_component
import pytest

from .helpers.flows import add_link
from .helpers.site import INPUT, POWER_ON, WALL, Site, fails_with, m551s
from .helpers.walls import Wall, apart, settle
from .simulator.monitor import OFF, ON

SOURCE = "select.source"
WAYS = {
    "player": lambda site, source: site.select_source(source),
    "select": lambda site, source: site.call(SOURCE, "select_option", option=source),
}
each_way = pytest.mark.parametrize("choose", WAYS.values(), ids=WAYS)


@pytest.fixture
async def asleep(install):
    """A monitor on HDMI 1, which has been turned off and which a source may wake."""
    site = await install(*m551s(), source_wakes=True)
    await site.call("media_player", "turn_off")
    await settle(site, wait=30)
    return site


async def apply(site, entities):
    assert await async_setup_component(site.hass, "scene", {})
    await site.hass.async_block_till_done()
    await site.hass.services.async_call("scene", "apply", {"entities": entities}, True)


async def test_the_select_follows_the_player_and_the_remote(install):
    renames = [{"source": "HDMI 2", "name": "Laptop"}]
    site = await install("M551", sources=["HDMI 1", "HDMI 2"], source_names=renames)
    assert site.attributes(SOURCE)["options"] == ["HDMI 1", "Laptop"]

    await site.call(SOURCE, "select_option", option="hdmi2")
    assert (site.monitor[INPUT], site.state(SOURCE)) == (18, "Laptop")
    assert site.attributes("media_player")["source"] == "Laptop"
    with fails_with("unknown_source", "HDMI 1, Laptop"):
        await site.call(SOURCE, "select_option", option="Tape")

    await asyncio.sleep(30)
    site.monitor[INPUT] = 15
    await asyncio.sleep(40)
    site.monitor.switch(OFF)
    await asyncio.sleep(20)
    assert site.state(SOURCE) == "DisplayPort 1"


async def test_the_select_steps_to_the_next_source(site):
    await site.call(SOURCE, "select_next")
    assert (site.monitor[INPUT], site.state(SOURCE)) == (18, "HDMI 2")


@pytest.mark.parametrize("power", [ON, OFF])
async def test_a_chain_that_may_be_woken_still_takes_one_frame(install, power):
    site = await install(*m551s(3), source_wakes=True, broadcast=True)
    for each in site.line.monitors:
        each.switch(power)
    await settle(site, wait=30)

    await site.call(SOURCE, "select_option", WALL, option="HDMI 2")
    await asyncio.sleep(30)

    assert (site.powers(), site.in_force(INPUT)) == ([ON] * 3, [18] * 3)
    assert len(site.line.requests(POWER_ON)) == (power == OFF)
    assert len(site.line.requests("E0060")) == 1 or power == OFF


async def test_a_walls_select_and_a_members_own_in_one_scene(install):
    site = await install(*m551s(3))
    await site.call(SOURCE, "select_option", WALL, option="HDMI 2")
    assert (site.in_force(INPUT), site.state(SOURCE, WALL)) == ([18] * 3, "HDMI 2")
    await asyncio.sleep(30)

    own, of_wall = site.entity_id(SOURCE, 2), site.entity_id(SOURCE, WALL)
    await apply(site, {of_wall: "HDMI 1", own: "HDMI 2"})

    assert (site.in_force(INPUT), site.state(SOURCE, WALL)) == ([17, 18, 17], "unknown")


@each_way
@pytest.mark.parametrize(("source", "code"), [("HDMI 1", 17), ("HDMI 2", 18)])
async def test_a_source_wakes_the_display(asleep, choose, source, code):
    await choose(asleep, source)
    assert (asleep.monitor.power, asleep.monitor[INPUT]) == (ON, code)


@each_way
async def test_without_the_option_it_does_not(install, choose):
    site = await install("M551")
    await site.call("media_player", "turn_off")
    await asyncio.sleep(30)
    with fails_with("powered_off"):
        await choose(site, "HDMI 2")
    assert site.line.requests(POWER_ON) == []


async def test_a_display_that_is_on_gets_only_the_source_and_at_once(install):
    site = await install("M551", source_wakes=True)
    await asyncio.wait_for(site.select_source("HDMI 2"), 1)
    assert site.writes() == ["E00600012"]


async def test_a_display_that_the_remote_has_just_turned_off_is_woken(install):
    site = await install(*m551s(), source_wakes=True)
    site.monitor.switch(OFF)
    await site.select_source("HDMI 2")
    assert (site.monitor.power, site.monitor[INPUT]) == (ON, 18)


async def test_an_unknown_source_wakes_nothing(asleep):
    with fails_with("unknown_source"):
        await asleep.select_source("Tape")
    await asyncio.sleep(10)
    assert asleep.writes() == []


@each_way
@pytest.mark.parametrize("power", [ON, OFF])
@pytest.mark.parametrize("off_after", [-0.9, 0, 0.9])
async def test_a_source_never_wakes_beside_an_off(asleep, choose, power, off_after):
    asleep.monitor.switch(power)
    await asyncio.sleep(60)

    async def after(seconds, work):
        await asyncio.sleep(seconds)
        await work

    await asyncio.gather(
        after(1 + off_after, asleep.call("light", "turn_off")),
        after(1, choose(asleep, "HDMI 2")),
        return_exceptions=True,
    )
    await asyncio.sleep(60)

    assert (asleep.monitor.power, asleep.line.requests(POWER_ON)) == (OFF, [])
    assert asleep.monitor[INPUT] == (18 if power == ON else 17)


@pytest.mark.parametrize("of", [1, WALL])
async def test_a_source_never_wakes_in_a_scene_that_has_it_off(install, of):
    site = await install(*m551s(2), source_wakes=True)
    await site.call("light", "turn_off", WALL)
    await asyncio.sleep(30)

    # Core makes no call for the light, which is off already.
    with fails_with("powered_off"):
        await apply(
            site, {site.entity_id("light", of): "off", site.entity_id(SOURCE): "HDMI 2"}
        )
    assert site.line.requests(POWER_ON) == []

    await apply(site, {site.entity_id(SOURCE): "HDMI 2"})
    assert (site.powers(), site.in_force(INPUT)) == ([ON, OFF], [18, 17])


async def test_nor_if_a_state_trigger_starts_that_scene(asleep, caplog):
    hass = asleep.hass
    scene = {asleep.entity_id("light"): "off", asleep.entity_id(SOURCE): "HDMI 2"}
    automation = {
        "triggers": {"trigger": "state", "entity_id": "sensor.door"},
        "actions": {"action": "scene.apply", "data": {"entities": scene}},
    }
    assert await async_setup_component(hass, "scene", {})
    assert await async_setup_component(hass, "automation", {"automation": automation})
    await hass.async_block_till_done()

    hass.states.async_set("sensor.door", "shut")
    await asyncio.sleep(30)

    assert asleep.writes() == []
    assert "Lobby display is off" in caplog.text
    caplog.clear()


async def test_a_wall_wakes_the_members_whose_links_allow_it(install):
    members = await apart(install, "M551", source_wakes=True) + await apart(
        install, "M551"
    )
    wall = await Wall.of(members)
    await wall.call("media_player", "turn_off")
    await asyncio.sleep(30)
    await wall.select_source("HDMI 2")
    assert (wall.powers(), wall.values(INPUT)) == ([ON, OFF], [18, 17])


async def test_a_new_entry_has_the_option_until_it_is_turned_off(home, plug):
    site = Site(home, await plug("M551"))
    result = await add_link(home, "serial", device=site.port.url, monitor_ids="1")
    entry, options = result["result"], home.config_entries.options

    for typed, expected in (
        ({"pacing": "slow"}, {"source_wakes": True}),
        ({"source_wakes": False, "keep_clock": False}, {"keep_clock": False}),
    ):
        form = await options.async_init(entry.entry_id)
        await options.async_configure(form["flow_id"], typed)
        await home.async_block_till_done()
        assert {
            k: v for k, v in entry.options.items() if isinstance(v, bool)
        } == expected
