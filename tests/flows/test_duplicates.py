"""A monitor that is set up is not offered or added again, under whatever name."""

import asyncio
import socket
from types import SimpleNamespace

import pytest

from tests.helpers.flows import add_link, discover, fields, spoil, submit
from tests.helpers.site import DOMAIN, Site, within
from tests.helpers.walls import settle
from tests.simulator import Line, Monitor

OTHER_MAC = "00005e0053ff"


@pytest.fixture
def names(home, monkeypatch):
    """The host names that can be looked up. `slow.test` never gets an answer."""
    names = {}

    async def getaddrinfo(host, port, **_):
        if host == "slow.test":
            await asyncio.Event().wait()
        if host not in names:
            raise socket.gaierror
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (names[host], port))]

    monkeypatch.setattr(home.loop, "getaddrinfo", getaddrinfo)
    return names


@pytest.fixture
async def lobby(at_address, names):
    """A monitor that does not report its MAC address, and has the name `lobby.test`."""
    port = await at_address(0, Line(Monitor("M40")))
    names["lobby.test"] = port.host
    return port


def offers(home):
    flows = home.config_entries.flow.async_progress()
    return [each for each in flows if each["context"]["source"] == "dhcp"]


async def test_an_entry_with_a_host_name_is_recognised_unasked(home, lobby, at_address):
    await add_link(home, "network", host="lobby.test", monitor_ids="1")
    other = await at_address(1, Line(Monitor("M551", 2)))
    await asyncio.sleep(5)
    connections = lobby.connections

    assert (await discover(home, lobby))["reason"] == "already_configured"
    again = await add_link(home, "network", host=lobby.host)
    assert again["reason"] == "already_configured"
    many = await add_link(home, "network", host=f"{lobby.host}, {other.host}")
    assert many["description_placeholders"]["known"] == lobby.host
    assert lobby.connections == connections


@pytest.mark.parametrize("host", ["unknown.test", "slow.test"])
async def test_a_name_that_cannot_be_looked_up_fails_in_time(site, names, host):
    with within(30):
        step = await add_link(site.hass, "network", host=host)
    assert step["errors"] == {"base": "cannot_connect"}


async def test_a_monitor_is_recognised_by_its_serial_number(install, at_address):
    site = await install("M551", over="pty")
    port = await at_address(0, Line(Monitor("M551")))
    step = await discover(site.hass, port, OTHER_MAC)
    assert step["reason"] == "monitor_configured"


async def test_of_a_chain_only_the_new_monitors_are_offered(install, at_address):
    site = await install(Monitor("M551", 2))
    port = await at_address(0, Line(Monitor("M551", 1), Monitor("M551", 2)))
    assert fields(await discover(site.hass, port)) == {"monitor_ids": "1"}


async def test_an_offer_goes_when_its_address_is_added_by_hand(home, lobby, at_address):
    await discover(home, lobby)
    other = await at_address(1, Line(Monitor("M551", 2)))
    stays = await discover(home, other, OTHER_MAC)

    await add_link(home, "network", host="lobby.test", monitor_ids="1")

    assert [each["flow_id"] for each in offers(home)] == [stays["flow_id"]]


async def test_an_offer_is_void_once_the_monitor_is_on_another_link(
    home, install, at_address
):
    step = await discover(home, await at_address(0, Line(Monitor("M551"))), OTHER_MAC)
    await install("M551", over="pty")
    result = await submit(home, step, **fields(step))
    assert result["reason"] == "monitor_configured"


async def test_an_address_that_is_set_up_during_the_probe_is_not_offered(home, lobby):
    discovering = asyncio.create_task(discover(home, lobby))
    await asyncio.sleep(3)
    await Site(home, lobby).set_up()
    assert (await discovering)["reason"] == "already_configured"


async def test_discovery_of_a_port_that_hangs_up_ends(home, lobby):
    spoil(lobby, "connection_closed")
    with within(30):
        assert (await discover(home, lobby))["reason"] == "not_a_monitor"


@pytest.mark.parametrize("ip", ["", "::1%a#b", "127.0.0.256"])
async def test_an_announcement_without_a_usable_address_is_dropped(home, ip):
    step = await discover(home, SimpleNamespace(host=ip))
    assert step["reason"] == "not_a_monitor"


async def test_a_disabled_monitor_is_followed_and_not_offered(home, at_address):
    site = Site(home, await at_address(0, Line(Monitor("M551"))))
    await site.set_up()
    await settle(site)
    await site.disable_device()
    await site.port.unplug()
    moved = await at_address(1, Line(site.monitor))

    assert (await discover(home, moved))["reason"] == "already_configured"

    await asyncio.sleep(5)
    (entry,) = home.config_entries.async_entries(DOMAIN)
    assert entry.data["device"] == moved.url
