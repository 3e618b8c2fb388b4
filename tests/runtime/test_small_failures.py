"""One bad call, stream of calls or stored value costs nothing but itself."""

import asyncio
from contextlib import asynccontextmanager
from datetime import UTC, datetime
import gc
from math import inf, nan
from unittest.mock import patch

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    READ_POWER,
    VOLUME,
    WALL,
    fails_with,
    m551s,
)
from tests.helpers.walls import Wall, apart, settle, start
from tests.simulator import wire
from tests.simulator.monitor import OFF, ON

MENU = 0x20


async def check_that_all_goes_on(site):
    async with asyncio.timeout(10):
        await site.dim(70, WALL)
    assert (site.powers(), site.in_force(BACKLIGHT)) == ([ON, ON], [70, 70])


async def update(site, name):
    data = {"entity_id": site.entity_id(name)}
    async with asyncio.timeout(5):
        await site.hass.services.async_call(
            "homeassistant", "update_entity", data, True
        )


@asynccontextmanager
async def stream_of(call, every):
    """Make a call with a new percentage again and again, as a dimmer does."""

    async def run():
        percent = 10
        async with asyncio.TaskGroup() as calls:
            while is_running:
                calls.create_task(call(percent := 10 + (percent + 7) % 80))
                await asyncio.sleep(every)

    is_running = True
    stream = asyncio.create_task(run())
    try:
        yield
    finally:
        is_running = False
        await stream


def live_objects():
    """Count the integration's objects, and the futures and timers that it may hold."""
    gc.collect()
    kinds = {}
    for each in gc.get_objects():
        kinds[type(each)] = kinds.get(type(each), 0) + 1
    return sum(
        number
        for kind, number in kinds.items()
        if str(kind.__module__).startswith("custom_components.")
        or kind in (asyncio.Future, asyncio.Task, asyncio.TimerHandle)
    )


async def test_setting_the_clock_to_1970_fails_that_call_alone(install):
    site = await install(*m551s(2))
    clock = site.monitor.clock

    with (
        patch("homeassistant.util.dt.now", lambda *_: datetime(1970, 1, 1, tzinfo=UTC)),
        fails_with("host_clock"),
    ):
        async with asyncio.timeout(10):
            await site.call("button.set_clock", "press")

    await check_that_all_goes_on(site)
    assert site.monitor.clock == clock


@pytest.mark.parametrize(
    ("name", "action", "data"),
    [
        ("light", "turn_on", {"brightness_pct": 80, "transition": nan}),
        ("light", "turn_off", {"transition": nan}),
        ("remote", "send_command", {"command": ["up", "up"], "delay_secs": nan}),
        ("remote", "send_command", {"command": ["up", "up"], "delay_secs": inf}),
    ],
)
async def test_a_duration_that_is_no_number_is_refused(install, name, action, data):
    site = await install(*m551s(2))

    with pytest.raises(HomeAssistantError):
        async with asyncio.timeout(10):
            await site.call(name, action, **data)
    await asyncio.sleep(10)

    assert site.writes() == []
    await check_that_all_goes_on(site)


@pytest.mark.parametrize("name", ["light", "number.backlight"])
async def test_update_entity_does_not_wait_for_a_fade(site, name):
    assert await async_setup_component(site.hass, "homeassistant", {})
    await site.dim(100, transition=1800)
    await asyncio.sleep(60)

    await update(site, name)

    await site.dim(50)


@pytest.mark.parametrize("after", [2, 6, 20])
async def test_update_entity_does_not_wait_for_learning(home, install, after):
    assert await async_setup_component(home, "homeassistant", {})
    site = await install("M551", wait=0)
    await asyncio.sleep(after)
    site.monitor[VOLUME] = 77

    await update(site, "media_player")

    assert site.attributes("media_player")["volume_level"] == 0.77


@pytest.mark.parametrize("model", ["M40", "P462", "M551"])
@pytest.mark.parametrize("after", [0, 60])
async def test_a_model_with_no_read_of_its_power_comes_on_after_a_reload(
    install, model, after
):
    site, other = await apart(install, model, "M551")
    site.monitor.replies[READ_POWER] = wire.NULL
    await settle(site, other, wait=300)
    await site.call("media_player", "turn_off")
    await asyncio.sleep(90)
    await site.reload()
    await asyncio.sleep(after)

    async with asyncio.timeout(60):
        await site.call("media_player", "turn_on")

    assert site.monitor.power == ON


def brightness_of(site, of=None):
    return lambda percent: site.dim(percent, of)


def volume_of(site, of=None):
    return lambda percent: site.set_volume(percent, of)


@pytest.mark.parametrize("moving", [brightness_of, volume_of])
async def test_a_members_key_takes_its_turn_while_the_wall_moves(install, moving):
    site = await install(*m551s(3))
    async with stream_of(moving(site, WALL), every=1):
        await asyncio.sleep(10.5)
        async with asyncio.timeout(15):
            await site.call("remote", "send_command", 2, command="menu")
    assert site.line[2].keys == [MENU]


async def test_a_members_power_off_takes_its_turn_while_the_wall_moves(install):
    # A brightness would turn the member on again, and rightly.
    site = await install(*m551s(3))
    async with stream_of(volume_of(site, WALL), every=1):
        await asyncio.sleep(10.5)
        async with asyncio.timeout(15):
            await site.call("media_player", "turn_off", 2)
    assert site.powers() == [ON, OFF, ON]


async def test_a_contrast_is_saved_while_the_brightness_moves(site):
    async with stream_of(brightness_of(site), every=2):
        await asyncio.sleep(9)
        await site.call("number.contrast", "set_value", value=33)
        await asyncio.sleep(60)
        assert site.saved(CONTRAST) == [33]


async def check_that_nothing_piles_up(call):
    async with stream_of(call, every=1):
        await asyncio.sleep(90)
        before = live_objects()
        await asyncio.sleep(240)
        assert live_objects() - before < 60


async def test_overlapping_fades_leave_nothing_behind(site):
    await check_that_nothing_piles_up(lambda percent: site.dim(percent, transition=5))


async def test_calls_that_a_member_misses_leave_nothing_behind(install):
    wall = await Wall.of(await apart(install, "M551", "M551"))
    await wall.members[1].port.unplug()
    await asyncio.sleep(60)
    await check_that_nothing_piles_up(wall.dim)


async def test_dimming_all_day_writes_the_store_100_times(site):
    write, keys = Store._async_write_data, []  # noqa: SLF001

    async def note(store, *arguments):
        keys.append(store.key)
        await write(store, *arguments)

    hours = 4
    with patch.object(Store, "_async_write_data", note):
        async with stream_of(brightness_of(site), every=90):
            await asyncio.sleep(hours * 3600)

    assert keys.count(site.store_key) <= round(100 * hours / 24)


async def test_a_stored_value_is_checked_like_any_other(site, hass_storage):
    await site.unload()
    hass_storage[site.store_key]["data"]["monitors"]["1"]["promises"] = {
        "volume": {"value": 60000},
        "contrast": {"value": 33},
    }

    await start(site)
    await asyncio.sleep(60)

    assert site.line.requests("E0062") == []
    assert site.monitor[CONTRAST] == 33


async def test_f40_resets_of_the_connection_cost_no_entity(install):
    site = await install("M551", wait=0)

    def reset(request, deliver):
        for client in list(site.port.clients):
            client.abort()
        return []

    site.line.inject(reset, on="C0012", times=2)
    await asyncio.sleep(240)

    assert site.port.connections == 3
    assert site.entity_id("number.contrast")
    assert site.state("number.contrast") == "50"
