"""What is polled, how often, and how abilities are learned."""

import asyncio
from itertools import pairwise

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import BACKLIGHT, CONTRAST, READ_POWER, VOLUME, Site, m551s
from tests.simulator import PROFILES, Monitor, faults
from tests.simulator.monitor import OFF, ON


def gaps(site, text=""):
    times = [seen.time for seen in site.line.log if seen.text.startswith(text)]
    return [later - earlier for earlier, later in pairwise(times)]


@pytest.mark.parametrize("model", PROFILES)
async def test_an_idle_monitor_never_costs_more_than_20_requests_a_minute(
    install, model
):
    site = await install(model)
    await asyncio.sleep(4 * 3600)

    times = [seen.time for seen in site.line.log]
    assert (
        min(later - earlier for earlier, later in zip(times, times[20:], strict=False))
        >= 60
    )
    assert max(gaps(site, READ_POWER)) < 11
    assert max(gaps(site, "C0010")) < 33
    assert max(gaps(site, "C0012")) < 30 * 60


@pytest.mark.parametrize("model", PROFILES)
async def test_looking_changes_nothing(install, model):
    site = await install(model, wait=0)
    await asyncio.sleep(120)
    await site.enable()
    await asyncio.sleep(3600)
    assert site.writes() == []
    assert {each[1:5] for each in site.line.requests("E")} <= {"0278", "027A"}


async def test_only_what_an_enabled_entity_shows_is_polled(site):
    await asyncio.sleep(3600)
    assert not site.line.requests("C0268", "C027B", "AC211")

    registry = er.async_get(site.hass)
    registry.async_update_entity(
        site.entity_id("number.contrast"), disabled_by=er.RegistryEntryDisabler.USER
    )
    await site.enable("select.gamma")
    site.line.log.clear()
    await asyncio.sleep(3600)

    assert site.line.requests("C0268")
    assert not site.line.requests("C0012")


async def test_changes_by_the_remote_show(site):
    site.monitor[BACKLIGHT], site.monitor[VOLUME] = 20, 45
    await asyncio.sleep(32)
    assert site.state("number.backlight") == "20"
    assert site.attributes("media_player")["volume_level"] == 0.45


async def test_power_off_by_the_remote_shows_within_11_s_at_any_moment(site):
    for offset in range(60):
        await asyncio.sleep(offset * 0.73)
        site.monitor.power = OFF
        await asyncio.sleep(11)
        assert site.state("light") == "off"
        site.monitor.power = ON
        await asyncio.sleep(45)


async def test_a_monitor_that_is_off_is_asked_only_for_power(site):
    states = [
        site.watch(name) for name in ("light", "number.backlight", "select.aspect")
    ]
    site.monitor.switch(OFF)
    await asyncio.sleep(30)
    site.line.log.clear()
    await asyncio.sleep(3600)

    assert set(site.line.requests()) == {READ_POWER}
    assert states == [["off"], [], []]


async def test_settings_are_read_again_after_what_changes_them(site):
    await site.call("select.picture_mode", "select_option", option="retail")
    await asyncio.sleep(15)
    assert site.state("number.contrast") == "68"

    site.monitor[CONTRAST], site.monitor[0x0060] = 11, 18
    await asyncio.sleep(45)
    assert site.state("number.contrast") == "11"

    await site.call("light", "turn_off")
    site.monitor[CONTRAST] = 12
    await site.call("light", "turn_on")
    await asyncio.sleep(60)
    assert site.state("number.contrast") == "12"


async def test_light_and_player_exist_at_once_and_the_rest_is_learned_when_on(install):
    site = await install(Monitor("P462", power=OFF))
    assert (site.state("light"), site.state("media_player")) == ("off", "off")
    assert site.entity_id("number.contrast") is None

    site.monitor.switch(ON)
    await asyncio.sleep(120)

    assert site.attributes("number.sharpness")["max"] == 24
    device = site.device()
    assert (device.model, device.serial_number, device.sw_version) == (
        "P462",
        "SIM00001",
        "R2.401",
    )


async def test_switching_off_in_the_middle_of_learning_loses_nothing(install):
    complete = await install("P462")
    site = await install("P462", wait=5)
    site.monitor.power = OFF
    await asyncio.sleep(60)
    site.monitor.switch(ON)
    await asyncio.sleep(150)
    assert len(site.entities()) == len(complete.entities())


async def test_a_busy_spell_in_the_middle_of_learning_loses_nothing(install):
    complete = await install("P462")
    site = await install("P462", wait=5)
    site.line.inject(faults.busy, times=15)
    await asyncio.sleep(150)
    assert len(site.entities()) == len(complete.entities())


async def test_a_restart_asks_for_nothing_that_is_known_to_be_missing(install):
    site = await install("M40")
    await site.reload()
    await asyncio.sleep(120)
    assert site.line.requests()[:2] == [READ_POWER, "C0010"]
    assert not site.line.requests("C0062", "C021A")


@pytest.mark.parametrize("reason", ["firmware", "serial", "button", "time"])
async def test_it_learns_again(install, reason):
    monitor = Monitor("M551")
    monitor.refused.add(CONTRAST)
    site = await install(monitor)
    monitor.refused.clear()
    await asyncio.sleep(1800)
    assert site.entity_id("number.contrast") is None

    if reason == "button":
        await site.call("button.learn_again", "press")
    elif reason != "time":
        setattr(monitor, reason, "NEW")
    await asyncio.sleep(4 * 3600 if reason == "time" else 1800)

    assert site.state("number.contrast") == "50"


@pytest.mark.parametrize(
    ("models", "pacing", "is_fast"),
    [
        (["UN552S", "M751"], "auto", True),
        (["UN552S", "P461"], "auto", False),
        (["UN552S", "M751"], "slow", False),
    ],
)
async def test_the_link_runs_at_the_pace_of_its_slowest_family(
    install, models, pacing, is_fast
):
    site = await install(
        *(Monitor(m, n) for n, m in enumerate(models, 1)), pacing=pacing
    )
    await asyncio.gather(site.dim(10, of=1), site.dim(10, of=2))
    assert (min(gaps(site)) < 0.2) is is_fast
    assert is_fast or min(gaps(site)) > 0.6


async def test_fast_pacing_can_be_forced(install):
    site = await install("P461", pacing="fast")
    assert site.line.violations
    await site.unload()
    site.line.violations.clear()


async def test_without_polling_values_are_read_once_and_on_request(home, plug):
    site = Site(home, await plug("M551"))
    await site.set_up(pref_disable_polling=True)
    await async_setup_component(home, "homeassistant", {})
    await asyncio.sleep(120)
    site.line.log.clear()
    site.monitor[BACKLIGHT] = 7
    await asyncio.sleep(3600)
    assert site.line.requests() == []

    entity = {"entity_id": site.entity_id("number.backlight")}
    await home.services.async_call("homeassistant", "update_entity", entity, True)

    assert site.state("number.backlight") == "7"


async def test_one_that_was_starting_during_a_restart_is_soon_asked_again(install):
    site = await install(*m551s(3), wait=600)
    site.line[2].lose_mains()
    await site.reload()
    await asyncio.sleep(8)
    site.line[2].regain_mains(silent_for=0)

    await asyncio.sleep(15)

    assert site.state("light", 2) == "on"
