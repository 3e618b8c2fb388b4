"""A reply that cannot be understood is an error of its own, and no silence."""

import asyncio

import pytest

from tests.helpers.site import (
    BACKLIGHT,
    POWER_OFF,
    POWER_ON,
    READ_POWER,
    SAVE,
    fails_with,
    m551s,
    within,
)
from tests.simulator import faults
from tests.simulator.monitor import OFF, ON
from tests.simulator.wire import reply_from

ALWAYS = 10_000


def ignored_with(text):
    return lambda request, _: [(0, reply_from(request.target, text))]


def obeyed_with(text):
    def fault(request, deliver):
        return [(at, reply_from(request.target, text)) for at, _ in deliver()]

    return fault


ACTIONS = {
    "E0010": lambda site: site.dim(80),
    "C0268": lambda site: site.act("get_parameter", opcode="02-68"),
    "AC210": lambda site: site.call("remote", "send_command", command="menu"),
    SAVE: lambda site: site.call("button.save", "press"),
    POWER_OFF: lambda site: site.call("light", "turn_off"),
}


@pytest.mark.parametrize("request_text", ACTIONS)
async def test_an_odd_reply_is_named_within_seconds(site, request_text):
    states = site.watch("media_player")
    site.line.inject(ignored_with("BC399<b>"), on=request_text, times=ALWAYS)

    with fails_with("odd_reply", "BC399b"), within(12):
        await ACTIONS[request_text](site)
    await asyncio.sleep(120)

    assert "unavailable" not in states
    assert site.state("media_player") == "on"
    assert site.port.connections == 1
    assert len(site.line.requests("AC210")) <= 1


async def test_an_odd_reply_to_power_on_is_named(install):
    site = await install(*m551s(power=OFF), wait=10)
    site.line.inject(ignored_with("BC399"), on=POWER_ON, times=ALWAYS)
    with fails_with("odd_reply"), within(12):
        await site.call("media_player", "turn_on")
    assert site.state("media_player") == "off"


async def test_a_set_with_an_odd_reply_succeeds_if_a_read_shows_its_value(site):
    site.line.inject(obeyed_with("F00"), on="E0010", times=ALWAYS)
    with within(4):
        await site.dim(80)
    await asyncio.sleep(10)
    assert site.writes() == ["E00100050", SAVE]


async def test_a_monitor_whose_replies_are_all_damaged_stays_available(site):
    states = site.watch("media_player")
    site.line.inject(faults.damage, times=ALWAYS)
    await asyncio.sleep(300)

    with fails_with("odd_reply"), within(12):
        await site.act("get_parameter", opcode="00-10")
    assert "unavailable" not in states
    assert site.port.connections == 1


async def test_a_monitor_whose_power_reply_is_odd_can_be_used(install):
    site = await install(*m551s(), wait=0)
    site.line.inject(obeyed_with("B0001D60001"), on=READ_POWER, times=ALWAYS)
    states = site.watch("media_player")
    await asyncio.sleep(120)
    await site.dim(80)
    assert (site.state("light"), site.monitor[BACKLIGHT]) == ("on", 80)

    site.monitor.switch(OFF)
    await asyncio.sleep(300)
    assert site.state("light") == "off"
    await site.call("light", "turn_on")
    await asyncio.sleep(120)
    assert (site.state("light"), site.monitor.power) == ("on", ON)
    assert "unavailable" not in states

    site.monitor.plugged_in = False
    await asyncio.sleep(120)
    assert site.state("light") == "unavailable"


async def test_a_reply_to_another_controller_does_not_end_the_wait(site):
    site.line.inject(faults.preceded_by(1, "F00008D0000020000"), on="AC210")
    await site.call("remote", "send_command", command="menu")
    assert len(site.monitor.keys) == 1
