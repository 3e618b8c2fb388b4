"""What somebody has chosen since our command stands, and a cancelled call is over."""

import asyncio

from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    INPUT,
    POWER_OFF,
    SAVE,
    VOLUME,
    WALL,
    m551s,
    now,
)
from tests.helpers.walls import Wall, apart
from tests.simulator import wire
from tests.simulator.monitor import OFF, ON

DISPLAYPORT = 15


@pytest.mark.parametrize("answering", [3, 1, 0])
@pytest.mark.parametrize("asleep_for", [60, 300])
async def test_a_wall_that_the_remote_wakes_from_eco_standby_stays_on(
    install, asleep_for, answering
):
    site = await install(*m551s(3), broadcast=True, wait=40)
    for monitor in site.line.monitors:
        monitor.eco_standby = True
        monitor.answers_all = monitor.monitor_id <= answering
    await site.call("light", "turn_off", WALL)
    await asyncio.sleep(asleep_for)
    assert site.powers() == [OFF] * 3

    for monitor in site.line.monitors:
        monitor.switch(ON)
    await asyncio.sleep(120)

    assert (site.powers(), site.state("light", WALL)) == ([ON] * 3, "on")


@pytest.mark.parametrize("model", ["M551", "UN552S"])
@pytest.mark.parametrize("apart_by", [0, 3])
@pytest.mark.parametrize(
    ("action", "chosen", "shown"), [("turn_off", ON, "on"), ("turn_on", OFF, "off")]
)
async def test_the_remote_undoes_a_power_command_that_was_given_twice(
    install, action, chosen, shown, apart_by, model
):
    site = await install(model)
    site.monitor.switch(chosen)
    await asyncio.sleep(60)
    await site.call("light", action)
    await asyncio.sleep(apart_by)
    await site.call("media_player", action)
    await asyncio.sleep(8)

    site.line.log.clear()
    site.monitor.switch(chosen)
    await asyncio.sleep(120)

    assert site.writes() == []
    assert (site.monitor.power, site.state("light")) == (chosen, shown)


async def test_a_source_that_is_chosen_just_after_ours_stays(site):
    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(6)

    site.monitor.change_input(DISPLAYPORT)
    site.monitor.busy_until = now() + 8
    await asyncio.sleep(120)

    assert site.monitor[INPUT] == DISPLAYPORT
    assert site.attributes("media_player")["source"] == "DisplayPort 1"


@pytest.mark.parametrize("eco_standby", [False, True], ids=["standby", "eco standby"])
async def test_a_volume_that_awaits_its_save_gives_way(install, eco_standby):
    site = await install(*m551s())
    site.monitor.eco_standby = eco_standby
    await site.reach_the_rate_limit()
    await site.set_volume(80)
    await asyncio.sleep(10)
    assert site.saved(VOLUME) == [30]

    site.monitor[VOLUME] = 10
    site.monitor.switch(OFF)
    await asyncio.sleep(60)
    site.monitor.switch(ON)
    await asyncio.sleep(120)

    assert site.monitor[VOLUME] == 10
    assert site.attributes("media_player")["volume_level"] == 0.1


async def test_a_monitor_that_declines_to_save_gets_no_value_twice(site):
    site.monitor.replies[SAVE] = wire.NULL
    await site.call("number.contrast", "set_value", value=33)
    await asyncio.sleep(45)

    site.monitor[CONTRAST] = 60
    await asyncio.sleep(1800)

    assert site.monitor[CONTRAST] == 60
    assert site.writes() == ["E00120021", SAVE, SAVE, SAVE]


@pytest.mark.parametrize("monitors", [1, 3])
async def test_an_older_brightness_does_not_come_back_after_a_crash(
    install, hass_storage, ledger, monitors
):
    site = await install(*m551s(monitors))
    await site.call("light", "turn_off", transition=3)
    await asyncio.sleep(10)
    await site.dim(90)
    await site.dim(20)
    await asyncio.sleep(45)
    assert site.monitor.saved.values[BACKLIGHT] == 20

    site.line.log.clear()
    await site.crash(hass_storage, ledger)
    await asyncio.sleep(120)

    assert site.line.requests("E0010") == []
    assert site.monitor[BACKLIGHT] == 20


async def test_keys_of_calls_that_were_cancelled_are_not_pressed(home, install):
    site = await install("M551")
    site.monitor.switch(OFF)
    await asyncio.sleep(60)
    automation = {
        "mode": "restart",
        "triggers": {"trigger": "event", "event_type": "button_pressed"},
        "actions": {
            "action": "remote.send_command",
            "target": {"entity_id": site.entity_id("remote")},
            "data": {"command": "menu"},
        },
    }
    assert await async_setup_component(home, "automation", {"automation": automation})

    await site.call("media_player", "turn_on")
    for _ in range(4):
        home.bus.async_fire("button_pressed")
        await asyncio.sleep(2)
    await home.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)
    await asyncio.sleep(120)

    assert site.monitor.keys == []


async def test_a_disabled_member_does_not_get_an_off_that_was_taken_back(install):
    wall = await Wall.of(await apart(install, "M551", "M551"))
    unreachable = wall.members[1]
    await unreachable.port.unplug()
    await asyncio.sleep(60)
    await wall.call("light", "turn_off")
    await unreachable.disable()
    await unreachable.port.plug()
    await asyncio.sleep(20)

    await wall.call("light", "turn_on")
    await unreachable.disable(None)
    await asyncio.sleep(120)

    assert POWER_OFF not in unreachable.writes()
    assert wall.powers() == [ON, ON]


async def test_going_back_to_the_old_source_is_not_taken_for_an_ignored_command(
    install,
):
    site = await install("M751")
    before = site.monitor[INPUT]
    await site.call("media_player", "select_source", source="136")
    await asyncio.sleep(1)

    site.monitor.change_input(before)
    await asyncio.sleep(120)

    assert site.monitor[INPUT] == before
