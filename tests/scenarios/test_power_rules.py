"""When a power command is sent again, and what shows until the monitor confirms it."""

import asyncio
from math import inf

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.helpers.site import BACKLIGHT, POWER_OFF, POWER_ON, READ_POWER, m551s, now
from tests.helpers.walls import apart, settle
from tests.simulator import faults
from tests.simulator.monitor import OFF, ON

POWER_ON_DELAY, READ_SERIAL = 0x02D8, "AC216"


def only_acknowledge(monitor, command):
    monitor.replies[command] = f"B00{command[1:]}"


async def test_an_off_that_was_lost_is_sent_again_once_a_read_says_on(site):
    site.line.inject(faults.lose_request, on=POWER_OFF)

    await site.call("media_player", "turn_off")

    requests = site.line.requests(POWER_OFF, READ_POWER)
    assert requests.count(POWER_OFF) == 2
    assert requests[requests.index(POWER_OFF) + 1] == READ_POWER
    assert site.monitor.power == OFF


@pytest.mark.parametrize("eco_standby", [False, True], ids=["standby", "eco standby"])
async def test_an_off_whose_reply_was_lost_is_not_sent_again(site, eco_standby):
    site.monitor.eco_standby = eco_standby
    site.line.inject(faults.lose_reply, on=POWER_OFF)

    await site.call("media_player", "turn_off")
    await asyncio.sleep(120)

    assert (site.writes(), site.state("media_player")) == ([POWER_OFF], "off")


async def test_two_timeouts_end_an_off_that_the_monitor_has_missed(install):
    site = await install("M551", over="pty")
    site.line.inject(faults.lose_request, on=POWER_OFF)
    turning_off = asyncio.create_task(site.call("media_player", "turn_off"))
    await site.next_request(POWER_OFF)
    site.line.inject(faults.lose_request, times=3)

    await turning_off
    await asyncio.sleep(120)

    assert site.writes() == [POWER_OFF]
    assert (site.monitor.power, site.state("media_player")) == (ON, "on")


@pytest.mark.parametrize(
    ("action", "before", "command"),
    [("turn_off", ON, POWER_OFF), ("turn_on", OFF, POWER_ON)],
)
async def test_a_call_just_after_the_same_command_joins_it(
    site, action, before, command
):
    site.monitor.switch(before)
    await asyncio.sleep(60)
    await site.call("media_player", action)
    await asyncio.sleep(0.5)

    asked = now()
    await site.call("remote", action)
    assert now() - asked < 0.5

    await asyncio.sleep(120)
    assert site.writes() == [command]


async def test_a_monitor_that_says_on_is_believed_10_s_after_an_off(site):
    only_acknowledge(site.monitor, POWER_OFF)
    await site.call("media_player", "turn_off")

    await asyncio.sleep(9)
    assert site.state("media_player") == "off"
    await asyncio.sleep(6)
    assert site.state("media_player") == "on"

    await asyncio.sleep(120)
    assert site.writes() == [POWER_OFF]


@pytest.mark.parametrize("delay", [0, 30])
async def test_a_monitor_that_says_off_is_believed_20_s_after_its_delay(install, delay):
    (monitor,) = m551s()
    monitor[POWER_ON_DELAY] = monitor.saved.values[POWER_ON_DELAY] = delay
    site = await install(monitor)
    monitor.switch(OFF)
    await asyncio.sleep(60)
    only_acknowledge(monitor, POWER_ON)
    await site.call("media_player", "turn_on")

    await asyncio.sleep(delay + 19)
    assert site.state("media_player") == "on"
    await asyncio.sleep(6)
    assert site.state("media_player") == "off"

    await asyncio.sleep(120)
    assert site.writes() == [POWER_ON]


async def test_a_silent_monitor_shows_as_on_until_the_deadline_at_most(site):
    site.monitor.switch(OFF)
    await asyncio.sleep(60)
    site.monitor.deaf_for = site.monitor.ready_after = 600
    await site.call("media_player", "turn_on")

    await asyncio.sleep(55)
    assert site.state("media_player") == "on"
    await asyncio.sleep(15)
    assert site.state("media_player") == "unavailable"
    assert site.writes() == [POWER_ON]


@pytest.mark.parametrize(
    ("action", "wanted", "chosen"), [("turn_off", OFF, ON), ("turn_on", ON, OFF)]
)
async def test_a_later_call_is_not_answered_from_the_commanded_state(
    install, action, wanted, chosen
):
    site = await install(*m551s())
    site.monitor.switch(chosen)
    await asyncio.sleep(60)
    await site.call("media_player", action)
    await asyncio.sleep(1.5)
    site.monitor.switch(chosen)
    await asyncio.sleep(0.5)

    await site.call("media_player", action)

    assert site.monitor.power == wanted


async def test_a_cancelled_turn_on_still_gets_its_brightness(site):
    site.monitor.switch(OFF)
    await asyncio.sleep(60)
    turning_on = asyncio.create_task(site.dim(40))
    await site.next_request(POWER_ON)

    turning_on.cancel()
    await asyncio.sleep(60)

    assert (site.monitor.power, site.saved(BACKLIGHT)) == (ON, [40])


async def test_an_off_succeeds_unsent_while_the_mains_is_switched_off(install):
    site = await install(*m551s(), over="pty", switched_mains=True)
    site.line.lose_mains()
    await asyncio.sleep(120)

    await site.call("media_player", "turn_off")
    site.line.regain_mains()
    await asyncio.sleep(120)

    assert (site.writes(), site.monitor.power) == ([], ON)


@pytest.mark.parametrize(("silent_for", "power"), [(30, OFF), (120, ON)])
async def test_an_off_that_was_pending_waits_for_the_mains_until_its_deadline(
    install, silent_for, power
):
    site = await install(*m551s(), switched_mains=True)
    await site.call("light", "turn_off", transition=10)
    await asyncio.sleep(3)

    site.line.lose_mains()
    await asyncio.sleep(silent_for)
    site.line.regain_mains()
    await asyncio.sleep(120)

    assert site.monitor.power == power


async def test_one_failed_read_of_the_serial_number_lets_a_power_on_pass(install):
    site, other = await apart(install, "M551", "M551")
    await settle(site, other)
    await site.call("media_player", "turn_off")
    await asyncio.sleep(60)
    await site.reload()
    await asyncio.sleep(60)
    site.line.log.clear()

    await site.call("media_player", "turn_on")

    assert site.line.requests(READ_SERIAL, POWER_ON) == [READ_SERIAL, POWER_ON]


async def test_an_off_that_stays_declined_fails_and_is_over(site):
    site.line.inject(faults.busy, on=POWER_OFF, times=inf)
    with pytest.raises(HomeAssistantError):
        await site.call("media_player", "turn_off")

    site.line.mend()
    await asyncio.sleep(120)

    assert (site.monitor.power, site.state("media_player")) == (ON, "on")
