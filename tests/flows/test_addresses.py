"""What DHCP announces, weighed against which monitor answers where."""

import asyncio
from itertools import permutations

from homeassistant.config_entries import ConfigEntryDisabler
import pytest

from tests.helpers.flows import add_link, discover, fields, submit
from tests.helpers.site import BACKLIGHT, DOMAIN, LEARNING, Site
from tests.helpers.walls import panel, settle
from tests.simulator import Line, Monitor
from tests.simulator.monitor import OFF, ON


@pytest.fixture
def set_up_at(home, at_address):
    async def set_up_at(number, **entry):
        site = Site(home, await at_address(number, Line(panel())))
        await site.set_up(**entry)
        await settle(site)
        return site

    return set_up_at


@pytest.fixture
async def rooms(set_up_at):
    return [await set_up_at(0), await set_up_at(1)]


async def announce(site, port):
    """Say that this site's own monitor has the address of that port."""
    result = await discover(site.hass, port, site.monitor.mac.lower())
    assert result["reason"] == "already_configured"
    urls = urls_of(*site.hass.config_entries.async_entries(DOMAIN))
    assert len(set(urls)) == len(urls)


def urls_of(*entries):
    return [entry.data["device"] for entry in entries]


async def exchange_unplugged(first, second):
    for port in (first, second):
        await port.unplug()
    first.line.monitors, second.line.monitors = (
        second.line.monitors,
        first.line.monitors,
    )


@pytest.mark.parametrize("has_leases", [False, True], ids=["typed", "discovered"])
@pytest.mark.parametrize("order", permutations(["office", "lobby", "open"]), ids=str)
async def test_each_entry_follows_its_own_in_any_order(rooms, order, has_leases):
    office, lobby = rooms
    for site in rooms if has_leases else ():
        await announce(site, site.port)
    await exchange_unplugged(office.port, lobby.port)
    await asyncio.sleep(30)

    for event in order:
        if event == "open":
            for site in rooms:
                await site.port.plug()
        else:
            site, other = rooms if event == "office" else rooms[::-1]
            await announce(site, other.port)
        await asyncio.sleep(0.5)
    await asyncio.sleep(10)
    await lobby.dim(30)
    await office.call("light", "turn_off")
    await asyncio.sleep(LEARNING)

    assert urls_of(office.entry, lobby.entry) == [lobby.port.url, office.port.url]
    assert [(each.monitor.power, each.monitor[BACKLIGHT]) for each in rooms] == [
        (OFF, 50),
        (ON, 30),
    ]
    for site in rooms:
        assert site.device().serial_number == site.monitor.serial
        mac = (site.entry.unique_id or "").replace(":", "").upper()
        assert mac in ("", site.monitor.mac)


@pytest.mark.parametrize("opens_first", [True, False])
async def test_displays_in_standby_are_followed_too(rooms, opens_first):
    office, lobby = rooms
    for site in rooms:
        site.monitor.switch(OFF)
    await asyncio.sleep(60)
    await exchange_unplugged(office.port, lobby.port)
    await asyncio.sleep(30)

    for is_open in (opens_first, not opens_first):
        for site, other in (rooms, rooms[::-1]):
            await (site.port.plug() if is_open else announce(site, other.port))
        await asyncio.sleep(10)
    await office.call("light", "turn_on")
    await asyncio.sleep(LEARNING)

    assert urls_of(office.entry, lobby.entry) == [lobby.port.url, office.port.url]
    assert [each.monitor.power for each in rooms] == [ON, OFF]


async def test_three_displays_that_move_in_a_circle_are_followed(rooms, set_up_at):
    rooms.append(await set_up_at(2))
    ports = [each.port for each in (*rooms[1:], rooms[0])]
    for site, port in zip(rooms, ports, strict=True):
        await port.unplug()
        port.line.monitors = [site.monitor]
    await asyncio.sleep(30)

    for site, port in zip(rooms, ports, strict=True):
        await announce(site, port)
    for port in ports:
        await port.plug()
    await asyncio.sleep(10)
    await rooms[1].call("light", "turn_off")

    assert urls_of(*(each.entry for each in rooms)) == [each.url for each in ports]
    assert [each.monitor.power for each in rooms] == [ON, OFF, ON]


async def test_two_announcements_at_once_make_one_exchange(rooms):
    office, lobby = rooms
    await exchange_unplugged(office.port, lobby.port)
    for site in rooms:
        await site.port.plug()

    await asyncio.gather(announce(office, lobby.port), announce(lobby, office.port))
    await asyncio.sleep(LEARNING)

    assert urls_of(office.entry, lobby.entry) == [lobby.port.url, office.port.url]
    assert [each.state("light") for each in rooms] == ["on", "on"]


async def test_a_disabled_entry_gives_up_its_address_too(home, rooms):
    office, lobby = rooms
    await home.config_entries.async_set_disabled_by(
        lobby.entry.entry_id, ConfigEntryDisabler.USER
    )
    await exchange_unplugged(office.port, lobby.port)

    await announce(office, lobby.port)
    await lobby.port.plug()
    await asyncio.sleep(10)

    assert urls_of(office.entry, lobby.entry) == [lobby.port.url, office.port.url]
    assert office.state("light") == "on"


@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_wrong_announcement_does_not_move_a_working_entry(
    set_up_at, at_address, power
):
    site, other = await set_up_at(0), await at_address(1, Line(panel()))
    site.monitor.switch(power)
    await asyncio.sleep(60)

    await announce(site, other)
    await asyncio.sleep(10)
    await site.call("light", "turn_off")
    await asyncio.sleep(LEARNING)

    assert urls_of(site.entry) == [site.port.url]
    assert (site.monitor.power, other.connections) == (OFF, 0)


async def test_nor_does_another_display_that_was_announced_at_its_address(
    set_up_at, at_address
):
    site, other = await set_up_at(0), await at_address(1, Line(neighbour := panel()))

    await discover(site.hass, site.port, neighbour.mac.lower())
    offer = await discover(site.hass, other, neighbour.mac.lower())

    assert (urls_of(site.entry), offer.get("step_id")) == ([site.port.url], "confirm")


async def test_nor_one_that_has_just_reconnected(rooms):
    office, lobby = rooms
    await lobby.port.unplug()
    await office.port.unplug()
    await asyncio.sleep(30)
    await office.port.plug()
    while not office.port.clients:  # noqa: ASYNC110
        await asyncio.sleep(0.01)

    await announce(office, lobby.port)

    assert urls_of(office.entry, lobby.entry) == [office.port.url, lobby.port.url]


async def test_nor_does_it_take_the_address_of_a_working_entry(rooms):
    office, lobby = rooms
    await office.port.unplug()
    await asyncio.sleep(60)

    await announce(office, lobby.port)

    assert urls_of(office.entry, lobby.entry) == [office.port.url, lobby.port.url]
    assert (lobby.entry.unique_id, lobby.state("light")) == (None, "on")


@pytest.mark.parametrize("polls", [True, False])
@pytest.mark.parametrize("left", ["silence", "closed port", "another display"])
async def test_a_monitor_that_has_only_just_moved_is_followed(
    set_up_at, at_address, left, polls
):
    site, other = await set_up_at(0, pref_disable_polling=not polls), panel()
    moved = await at_address(1, Line(site.monitor))
    site.line.monitors = [other] if left == "another display" else []
    if left == "closed port":
        await site.port.unplug()

    await announce(site, moved)
    await asyncio.sleep(10)
    await site.call("light", "turn_off")

    assert urls_of(site.entry) == [moved.url]
    assert (site.monitor.power, other.power) == (OFF, ON)


async def test_a_monitor_is_followed_after_a_newcomer_was_taken_for_it(
    set_up_at, at_address
):
    site, newcomer = await set_up_at(0), panel()
    await announce(site, site.port)
    moved = await at_address(1, Line(site.monitor))
    await site.port.unplug()
    site.line.monitors = [newcomer]
    await asyncio.sleep(30)
    await site.port.plug()
    await asyncio.sleep(LEARNING)
    assert site.device().serial_number == newcomer.serial

    await announce(site, moved)
    await asyncio.sleep(10)
    await site.call("light", "turn_off")

    assert (site.monitor.power, newcomer.power) == (OFF, ON)


async def test_a_newcomer_at_the_address_does_not_cost_an_entry_its_mac(
    at_address, home
):
    # This model does not report its MAC address, so DHCP is the only source.
    site = Site(home, await at_address(0, Line(Monitor("M40"))))
    await site.set_up()
    await settle(site)
    await discover(home, site.port)
    mac = site.entry.unique_id
    await site.port.unplug()
    await asyncio.sleep(60)

    await discover(site.hass, site.port, "00005e0053ff")

    assert site.entry.unique_id == mac is not None


@pytest.mark.parametrize("way", ["network", "serial"])
async def test_two_forms_that_are_sent_at_once_make_one_entry(site, plug, way):
    home = site.hass
    if way == "serial":
        port = await plug(panel(), over="pty")
        typed = {"device": port.url}
    else:
        port = await plug(panel())
        typed = {"host": port.host, "port": port.port}
    forms = [await add_link(home, way, **typed) for _ in range(2)]

    await asyncio.gather(*(submit(home, form, **fields(form)) for form in forms))

    urls = urls_of(*home.config_entries.async_entries(DOMAIN))
    assert urls == [site.port.url, port.url]
