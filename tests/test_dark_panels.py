"""One dark panel in a lit wall is a problem. A wall that is dark as a whole is none."""

import asyncio

import pytest

from .helpers.site import WALL
from .helpers.walls import Wall, apart, chain, drawn
from .simulator.monitor import OFF, ON

PROBLEM = "binary_sensor.problem"
WAYS = {
    "power save": (lambda m: m.lose_signal(), lambda m: m.regain_signal()),
    "no signal": (
        lambda m: setattr(m, "has_signal", False),
        lambda m: setattr(m, "has_signal", True),
    ),
    "off": (lambda m: m.switch(OFF), lambda m: m.switch(ON)),
}


@pytest.mark.parametrize("way", WAYS)
async def test_the_wall_names_its_dark_panel_until_that_is_lit(pair, way):
    darken, light = WAYS[way]
    states = pair.watch(PROBLEM)
    darken(pair.monitors[1])
    await asyncio.sleep(29)
    assert pair.state(PROBLEM) == "off"
    await asyncio.sleep(70)

    assert pair.attributes(PROBLEM)["faults"] == ["Lobby display B: No picture"]
    assert ("No picture" in (await drawn(pair))[1]) == (way == "no signal")
    for member in pair.members:
        await member.reload()
    await asyncio.sleep(120)
    light(pair.monitors[1])
    await asyncio.sleep(90)
    assert (states, pair.writes()) == (["on", "off"], [[], []])


@pytest.mark.parametrize("way", WAYS)
async def test_a_long_chain_that_goes_dark_and_lit_as_one_is_no_problem(install, way):
    site = await install(*chain(24), wait=0)
    await asyncio.sleep(200)
    states = site.watch(PROBLEM, WALL)
    for change in WAYS[way]:
        for monitor in site.line.monitors:
            change(monitor)
        await asyncio.sleep(150)
    assert "on" not in states


async def test_the_problem_ends_when_the_rest_goes_dark_too(pair):
    pair.monitors[1].lose_signal()
    await asyncio.sleep(90)
    assert pair.state(PROBLEM) == "on"
    await pair.call("light", "turn_off")
    await asyncio.sleep(1)
    assert pair.state(PROBLEM) == "off"


async def test_a_panel_gets_its_power_on_delay(install):
    sites = await apart(install, "M551", "M551")
    sites[1].monitor[0x02D8] = 50
    wall = await Wall.of(sites)
    states = wall.watch(PROBLEM)
    for power in (OFF, ON):
        for monitor in wall.monitors:
            monitor.switch(power)
        await asyncio.sleep(150)
    assert "on" not in states
