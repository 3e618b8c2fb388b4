"""Mains cuts, smart plugs, and the Saves that guard against them."""

import asyncio

from homeassistant.helpers import issue_registry as ir
import pytest

from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    READ_POWER,
    VOLUME,
    WALL,
    fails_with,
    m551s,
    now,
    within,
)
from tests.simulator.monitor import OFF, ON

on_either_port = pytest.mark.parametrize("over", ["pty", "tcp"])


async def test_it_can_be_turned_on_soon_after_the_mains_is_back(install):
    site = await install(*m551s(), over="pty")
    site.monitor.power = OFF
    site.line.lose_mains()
    await asyncio.sleep(600)
    await site.next_request(READ_POWER)
    site.line.regain_mains()
    await asyncio.sleep(10)

    await site.call("media_player", "turn_on")

    assert site.monitor.power == ON


async def test_it_is_usable_within_6_s_of_the_mains_returning(install):
    site = await install(*m551s(), over="pty")
    site.line.lose_mains()
    await asyncio.sleep(600)
    assert site.state("light") == "unavailable"
    await site.next_request(READ_POWER)

    site.line.regain_mains(silent_for=0)
    await asyncio.sleep(6)

    assert site.state("light") == "on"


async def test_members_without_mains_leave_the_link_to_the_others(install):
    site = await install(*m551s(9), over="pty", wait=30)
    for monitor in site.line.monitors[1:]:
        monitor.lose_mains()
    await asyncio.sleep(300)

    for percent in range(10, 20):
        with within(2):
            await site.dim(percent, of=1)
        await asyncio.sleep(4.3)
    site.monitor.power = OFF
    await asyncio.sleep(20)
    assert site.state("light", 1) == "off"


@on_either_port
@pytest.mark.parametrize("resumes", [OFF, ON], ids=["to standby", "to on"])
async def test_turning_on_waits_for_a_smart_plug(install, over, resumes):
    site = await install(*m551s(), over=over, switched_mains=True)
    site.monitor.power = resumes
    site.line.lose_mains()
    await asyncio.sleep(600)
    assert (site.state("light"), site.state("media_player")) == ("off", "off")
    shown = site.watch("light")

    site.line.regain_mains(silent_for=8, network_after=8)
    with within(25):
        await site.dim(80)
    await asyncio.sleep(10)

    assert (site.monitor.power, site.saved(BACKLIGHT), shown) == (ON, [80], ["on"])


@on_either_port
async def test_turning_on_keeps_trying_for_a_minute(install, over):
    site = await install(*m551s(), over=over, switched_mains=True)
    site.monitor.power = OFF
    site.line.lose_mains()
    await asyncio.sleep(120)

    started = now()
    with fails_with("not_woken"):
        await site.call("media_player", "turn_on")
    assert 59 < now() - started < 75
    assert site.state("media_player") == "off"

    site.line.regain_mains()
    await asyncio.sleep(120)
    assert site.monitor.power == OFF

    site.line.lose_mains()
    await asyncio.sleep(120)
    site.hass.loop.call_later(50, site.line.regain_mains)
    await site.call("media_player", "turn_on")
    assert site.monitor.power == ON


@on_either_port
async def test_switched_mains_is_off_and_no_problem(install, over):
    site = await install(*m551s(2), over=over, switched_mains=True, wait=60)
    shown = site.watch("media_player", 1)
    problems = site.watch("binary_sensor.problem", WALL)

    for _ in range(3):
        await site.call("media_player", "turn_off", WALL)
        site.line.lose_mains()
        await asyncio.sleep(300)
        await site.call("media_player", "turn_off", WALL)
        site.line.regain_mains(network_after=8)
        await site.call("media_player", "turn_on", WALL)
        await asyncio.sleep(30)
    site.line.lose_mains()
    await asyncio.sleep(300)

    assert shown == ["off", "on"] * 3 + ["off"]
    assert "on" not in problems
    assert not ir.async_get(site.hass).issues


@on_either_port
async def test_switched_mains_is_off_after_a_restart_too(install, over):
    site = await install(*m551s(), over=over, switched_mains=True)
    site.line.lose_mains()
    await site.reload()
    await asyncio.sleep(60)
    assert site.state("light") == "off"

    site.line.regain_mains(network_after=8)
    await site.dim(80)
    assert site.monitor[BACKLIGHT] == 80


@on_either_port
@pytest.mark.parametrize("switched_mains", [False, True])
async def test_a_value_that_a_cut_took_is_written_again(install, over, switched_mains):
    site = await install(*m551s(), over=over, switched_mains=switched_mains)
    await site.dim(80)
    await asyncio.sleep(2)
    assert site.saved(BACKLIGHT) == [50]

    site.line.lose_mains()
    site.line.regain_mains(silent_for=25, network_after=8)
    await asyncio.sleep(60)

    assert site.in_force(BACKLIGHT) == site.saved(BACKLIGHT) == [80]
    assert site.state("number.backlight") == "80"


async def test_a_value_that_a_cut_took_outlasts_a_night_and_a_restart(install):
    site = await install(*m551s(), over="pty")
    await site.dim(80)
    await asyncio.sleep(2)
    site.line.lose_mains()
    await asyncio.sleep(3600)
    await site.reload()

    site.line.regain_mains()
    await asyncio.sleep(60)

    assert site.saved(BACKLIGHT) == [80]


async def test_a_value_that_was_saved_is_not_forced_on_the_remote(install):
    site = await install(*m551s(), over="pty")
    await site.dim(80)
    await asyncio.sleep(10)
    site.monitor[BACKLIGHT] = 20
    site.monitor.save()

    site.line.lose_mains()
    site.line.regain_mains(silent_for=25)
    await asyncio.sleep(90)

    assert (site.monitor[BACKLIGHT], site.state("number.backlight")) == (20, "20")


async def exceed_the_rate_limit(site):
    for percent in range(1, 25):
        await site.dim(percent)
        await asyncio.sleep(5)
    assert site.saved(BACKLIGHT) == [20]


async def test_a_persons_change_does_not_wait_behind_an_automations(site):
    await exceed_the_rate_limit(site)

    await site.call("number.contrast", "set_value", value=33)
    await asyncio.sleep(5)

    assert site.saved(CONTRAST) == [33]


async def test_the_rate_limit_is_shared_by_what_automations_move(site):
    await exceed_the_rate_limit(site)

    await site.call("media_player", "volume_set", volume_level=0.6)
    await site.call("media_player", "volume_mute", is_volume_muted=True)
    await site.call("light", "turn_on", color_temp_kelvin=4000)
    await asyncio.sleep(30)

    assert (site.monitor[VOLUME], site.monitor.saves) == (60, 20)


async def test_a_value_that_waits_for_the_rate_limit_yields_to_the_remote(site):
    await exceed_the_rate_limit(site)

    site.monitor[BACKLIGHT] = 70
    await asyncio.sleep(120)

    assert (site.monitor[BACKLIGHT], site.state("number.backlight")) == (70, "70")


async def test_a_value_that_waits_for_the_rate_limit_outlasts_a_cut(site):
    await exceed_the_rate_limit(site)

    site.line.lose_mains()
    site.line.regain_mains(silent_for=25, network_after=8)
    await asyncio.sleep(90)

    assert site.monitor[BACKLIGHT] == 24
