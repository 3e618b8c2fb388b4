"""Monitors that exchange their addresses, and panels that are replaced on purpose."""

import asyncio
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.helpers.flows import discover
from tests.helpers.site import BACKLIGHT, LEARNING, Site, fails_with
from tests.helpers.walls import Wall, apart, chain, panel, remove, settle, start
from tests.simulator import Line
from tests.simulator.monitor import OFF, ON


@pytest.fixture
async def rooms(install):
    """The office and the lobby. A site's `monitor` stays its own, wherever that is."""
    sites = await apart(install, "M551", "M551")
    await settle(*sites)
    return sites


async def put(places, outage=30):
    """Have other monitors answer at these sites' addresses after an outage."""
    for site, monitor in places.items():
        await site.port.unplug()
        site.line.monitors = [monitor]
    await asyncio.sleep(outage)
    for site in places:
        await site.port.plug()


async def exchange(first, second, outage=30):
    await put({first: second.line.monitors[0], second: first.line.monitors[0]}, outage)


async def whether_or_not(action):
    with suppress(HomeAssistantError):
        await action


@pytest.mark.parametrize("order", [1, -1], ids=["office first", "lobby first"])
async def test_each_entry_follows_its_monitor_when_dhcp_announces_it(
    home, at_address, order
):
    office, lobby = sites = [
        Site(home, await at_address(number, Line(panel()))) for number in (0, 1)
    ]
    for site in sites:
        await site.set_up()
    await settle(*sites)

    await exchange(office, lobby)
    for site in sites[::order]:
        mac = site.line.monitors[0].mac.lower()
        result = await discover(home, site.port, mac)
        assert result["reason"] == "already_configured"
        await asyncio.sleep(5)
        await whether_or_not(office.dim(80))
        assert lobby.monitor[BACKLIGHT] == 50
    await asyncio.sleep(70)
    await lobby.dim(30)
    await office.call("light", "turn_off")

    assert [each.entry.data["device"] for each in sites] == [
        lobby.port.url,
        office.port.url,
    ]
    assert [each.monitor.power for each in sites] == [OFF, ON]
    assert lobby.monitor[BACKLIGHT] == 30
    for site in sites:
        assert site.device().serial_number == site.monitor.serial
        assert (site.entry.unique_id or "").replace(":", "").upper() in (
            "",
            site.monitor.mac,
        )


async def test_each_entry_follows_its_monitor_unasked(rooms):
    office, lobby = rooms
    lobby.monitor[BACKLIGHT] = 20
    await exchange(office, lobby)
    await asyncio.sleep(LEARNING)

    assert [each.state("number.backlight") for each in rooms] == ["50", "20"]
    await office.call("light", "turn_off")
    assert [each.monitor.power for each in rooms] == [OFF, ON]


@pytest.mark.parametrize("outage", [0, 30])
async def test_no_command_at_any_moment_reaches_the_other(rooms, outage):
    office, lobby = rooms
    lobby.monitor[BACKLIGHT] = 20
    await asyncio.sleep(40)
    shown = office.watch("number.backlight")

    exchanged = asyncio.create_task(exchange(office, lobby, outage))
    calls = []
    for _ in range(60):
        await asyncio.sleep(1.1)
        calls += (
            asyncio.create_task(whether_or_not(action))
            for action in (
                office.dim(80),
                office.call("remote", "send_command", command="up"),
            )
        )
    await asyncio.gather(exchanged, *calls)
    await whether_or_not(office.call("light", "turn_off"))
    await asyncio.sleep(LEARNING)

    other = lobby.monitor
    assert (other.power, other[BACKLIGHT], other.keys, other.saves) == (ON, 20, [], 0)
    assert "20" not in shown
    assert [each.device().serial_number for each in rooms] == [
        each.monitor.serial for each in rooms
    ]


@pytest.mark.parametrize("after", [0.1, 5])
async def test_an_exchange_while_home_assistant_is_down_is_noticed(rooms, after):
    office, lobby = rooms
    for site in rooms:
        await site.unload()
    await exchange(office, lobby)

    await start(office, lobby)
    await asyncio.sleep(after)
    await whether_or_not(office.call("light", "turn_off"))
    await asyncio.sleep(LEARNING)

    assert lobby.monitor.power == ON


async def test_the_other_entry_need_not_have_loaded_yet(rooms):
    office, lobby = rooms
    for site in rooms:
        await site.unload()
    await exchange(office, lobby)

    await start(office)
    await asyncio.sleep(5)
    await whether_or_not(office.call("light", "turn_off"))

    assert lobby.monitor.power == ON
    assert office.device().serial_number == office.monitor.serial


async def test_a_deferred_write_from_before_the_exchange_spares_the_other(rooms):
    office, lobby = rooms
    await office.dim(5, transition=60)
    await asyncio.sleep(5)
    await exchange(office, lobby, 5)
    await asyncio.sleep(LEARNING)
    await office.unload()
    assert (lobby.monitor[BACKLIGHT], lobby.monitor.saves) == (50, 0)


async def test_in_standby_nobody_can_tell_but_only_power_on_goes_astray(rooms):
    office, lobby = rooms
    for site in rooms:
        await site.call("light", "turn_off")
    await exchange(office, lobby)
    await asyncio.sleep(70)

    await whether_or_not(office.dim(80))
    await asyncio.sleep(LEARNING)

    assert (lobby.monitor[BACKLIGHT], lobby.monitor.saves) == (50, 0)


async def test_another_entrys_monitor_is_refused_until_the_right_one_is_back(rooms):
    office, lobby = rooms
    await lobby.port.unplug()
    lobby.line.monitors = []
    await put({office: lobby.monitor}, 0)

    with fails_with("wrong_monitor"):
        await office.call("light", "turn_off")
    await asyncio.sleep(30)
    assert (lobby.monitor.power, office.state("light")) == (ON, "unavailable")

    await put({office: office.monitor, lobby: lobby.monitor})
    await asyncio.sleep(LEARNING)
    await office.call("light", "turn_off")
    await lobby.dim(30)
    assert [(each.monitor.power, each.monitor[BACKLIGHT]) for each in rooms] == [
        (OFF, 50),
        (ON, 30),
    ]


async def test_a_silent_monitor_is_given_up_on_though_it_cannot_say_who_it_is(rooms):
    office, _ = rooms
    office.monitor.eco_standby = True
    await office.call("light", "turn_off")
    await asyncio.sleep(120)
    with fails_with("not_woken"):
        await asyncio.wait_for(office.call("light", "turn_on"), 120)


async def test_a_wall_does_not_reach_an_outsider_at_a_members_address(install):
    left, right, outsider = await apart(install, "M551", "M551", "M551")
    wall = await Wall.of([left, right])

    await exchange(right, outsider, 0)
    await whether_or_not(wall.call("light", "turn_off"))
    await asyncio.sleep(LEARNING)

    assert (left.monitor.power, outsider.monitor.power) == (OFF, ON)


async def test_no_broadcast_reaches_another_entrys_chain(install):
    office, lobby = sites = [
        await install(*chain(2), broadcast=True, wait=0) for _ in range(2)
    ]
    await settle(*sites, wait=180)
    others = lobby.line.monitors
    for site in sites:
        await site.port.unplug()
    lobby.line.monitors, office.line.monitors = office.line.monitors, others
    for site in sites:
        await site.port.plug()

    for _ in range(10):
        await whether_or_not(office.call("light", "turn_off", "wall"))
        await asyncio.sleep(2)

    assert [each.power for each in others] == [ON, ON]


@pytest.mark.parametrize("model", ["M551", "P462"])
async def test_a_new_panel_takes_over_the_entities(rooms, model):
    office, _ = rooms
    light, device, new = office.entity_id("light"), office.device().id, panel(model)

    await put({office: new})
    await asyncio.sleep(LEARNING)
    await office.dim(80)

    assert (office.entity_id("light"), office.device().id) == (light, device)
    assert (office.device().model, office.device().serial_number) == (model, new.serial)
    assert new[BACKLIGHT] == 80


async def test_a_panel_from_an_entry_that_was_removed_takes_over(rooms):
    office, lobby = rooms
    await remove(lobby)

    await put({office: lobby.monitor})
    await asyncio.sleep(LEARNING)
    await office.dim(80)

    assert lobby.monitor[BACKLIGHT] == 80
    assert office.device().serial_number == lobby.monitor.serial


@pytest.mark.parametrize("serial", ["", "00000000"])
async def test_monitors_that_report_the_same_serial_number_all_work(install, serial):
    monitors = panel(), panel()
    for monitor in monitors:
        monitor.serial = serial
    sites = await apart(install, *monitors)
    await settle(*sites)
    await put({site: site.monitor for site in sites})
    await asyncio.sleep(70)

    for percent, site in enumerate(sites, 70):
        await site.dim(percent)

    assert [each[BACKLIGHT] for each in monitors] == [70, 71]
