"""A success means that it was done, and a state shows what is so."""

import asyncio
from dataclasses import replace
from math import inf

from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import BACKLIGHT, READ_POWER, fails_with, m551s
from tests.helpers.walls import start
from tests.simulator import PROFILES, Monitor, faults
from tests.simulator.monitor import OFF, ON

HALF_HOURS, MINUTES = 0x00FF, 0x11FF


@pytest.mark.parametrize("how", ["refused", "locked"])
@pytest.mark.parametrize("transition", [5, 60])
async def test_a_fade_that_the_monitor_refuses_is_an_error(site, transition, how):
    getattr(site.monitor, how).add(BACKLIGHT)
    with fails_with("unsupported"):
        await site.dim(80, transition=transition)


@pytest.mark.parametrize("how", ["refused", "locked"])
async def test_a_fade_to_off_that_the_monitor_refuses_goes_off_at_once(site, how):
    getattr(site.monitor, how).add(BACKLIGHT)
    await site.call("light", "turn_off", transition=600)
    await asyncio.sleep(5)
    assert site.monitor.power == OFF


@pytest.mark.parametrize("after", [0, 0.2, 0.5])
async def test_a_member_goes_off_with_its_wall_while_its_entry_reloads(pair, after):
    # The port is released a slot after the last request, so the reload takes a while.
    await pair.members[1].next_request(READ_POWER)
    reloading = asyncio.create_task(pair.members[1].reload())
    await asyncio.sleep(after)
    assert not reloading.done()

    await pair.call("light", "turn_off")
    await reloading
    await asyncio.sleep(30)

    assert pair.powers() == [OFF, OFF]


@pytest.mark.parametrize(
    ("unreachable_for", "power"), [(5, OFF), (540, OFF), (660, ON)]
)
async def test_a_member_that_was_unloaded_catches_up_for_ten_minutes(
    pair, unreachable_for, power
):
    await pair.members[1].unload()
    await pair.call("light", "turn_off")
    await asyncio.sleep(unreachable_for)

    await start(pair.members[1])
    await asyncio.sleep(30)

    assert pair.powers() == [OFF, power]


@pytest.mark.parametrize("after", [5, 15, 25])
async def test_a_fade_to_off_outlasts_a_gap_in_the_network(install, after):
    site = await install(*m551s(), switched_mains=True)
    fading = asyncio.create_task(site.call("light", "turn_off", transition=30))
    await asyncio.sleep(after)

    await site.port.unplug()
    await asyncio.sleep(8)
    await site.port.plug()
    await fading
    await asyncio.sleep(60)
    assert site.monitor.power == OFF

    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert site.monitor[BACKLIGHT] == 50


async def test_a_member_that_missed_the_morning_after_a_fade_is_not_black(pair):
    unreachable = pair.members[1]
    await pair.call("light", "turn_off", transition=5)
    await asyncio.sleep(30)
    await unreachable.port.unplug()
    await asyncio.sleep(120)
    await pair.dim(80)
    await asyncio.sleep(11 * 60)
    await unreachable.port.plug()
    await asyncio.sleep(60)

    await pair.call("light", "turn_on")
    await asyncio.sleep(60)

    assert (pair.powers(), pair.values(BACKLIGHT)) == ([ON, ON], [80, 80])


@pytest.mark.parametrize("by", ["an action", "the remote"])
async def test_sensors_show_nothing_from_before_a_standby(site, by):
    names = "binary_sensor.signal", "sensor.temperature_1"
    assert [site.state(each) for each in names] == ["on", "31.5"]
    await site.call("light", "turn_off")
    await asyncio.sleep(30)
    site.monitor.has_signal, site.monitor.temperatures[0] = False, 20
    signals, temperatures = (site.watch(each) for each in names)

    if by == "an action":
        await site.call("light", "turn_on")
    else:
        site.monitor.switch(ON)
    await asyncio.sleep(120)

    assert "on" not in signals
    assert "31.5" not in temperatures
    assert [site.state(each) for each in names] == ["off", "20.0"]


@pytest.mark.parametrize("fault", [faults.lose_reply, faults.lose_request])
async def test_dimming_succeeds_when_every_third_exchange_is_lost(site, fault):
    site.line.inject(faults.every(3, fault), times=inf)

    for percent in range(60, 72):
        await site.dim(percent)
        assert site.monitor[BACKLIGHT] == percent
        await asyncio.sleep(percent % 4 * 3)
    await asyncio.sleep(120)

    assert site.in_force(BACKLIGHT) == site.saved(BACKLIGHT) == [71]


@pytest.mark.parametrize("over", ["pty", "tcp"])
async def test_f34_an_action_right_after_a_reload_is_not_dropped(home, install, over):
    assert await async_setup_component(home, "homeassistant", {})
    site = await install(*m551s(), over=over)
    site.monitor.switch(OFF)
    await asyncio.sleep(60)

    entry = {"entry_id": site.entry.entry_id}
    await home.services.async_call("homeassistant", "reload_config_entry", entry, True)
    await site.call("media_player", "turn_on")

    assert site.monitor.power == ON


@pytest.mark.parametrize(
    ("name", "request_", "total"),
    [
        ("sensor.power_on_hours", "C11FE", "1234.75"),
        ("sensor.carbon_savings", "C1011", "12.25"),
    ],
)
async def test_f35_a_null_does_not_make_a_total_step_back(
    install, name, request_, total
):
    # It has the coarser counter too, which is a quarter of an hour behind.
    counters = {MINUTES: (0xFFFF, 8549), HALF_HOURS: (0xFFFF, 2469)}
    m551 = PROFILES["M551"]
    site = await install(Monitor(replace(m551, parameters=m551.parameters | counters)))
    await site.enable(name)
    assert site.state(name) == total
    shown = site.watch(name)

    site.line.inject(faults.busy, on=request_)
    await site.next_request(request_)
    await asyncio.sleep(120)

    assert (shown, site.state(name)) == ([], total)
