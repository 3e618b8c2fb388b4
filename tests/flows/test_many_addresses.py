"""A list or range of addresses in one form. Monitors are on loopback addresses."""

import asyncio

from homeassistant.data_entry_flow import EVENT_DATA_ENTRY_FLOW_PROGRESS_UPDATE
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
import pytest_socket

from tests.helpers.flows import add_link, fields, reconfigure, submit
from tests.helpers.site import DOMAIN, Site, now
from tests.simulator import Line, Monitor, TcpPort
from tests.simulator.monitor import OFF

NONE = "\u2014"


class Network:
    """Addresses that share a port, and are known by their last number."""

    def __init__(self, hass, prefix):
        self.hass, self.prefix = hass, prefix
        self.port = 0
        self.at = {}

    async def serve(self, number, *monitors):
        port = TcpPort(Line(*monitors), self.port, f"{self.prefix}{number}")
        try:
            await port.plug()
        except OSError:
            pytest.skip("this system has only one loopback address")
        self.port, self.at[number] = port.port, port
        return port

    def typed(self, numbers, **more):
        return {"host": self.prefix + numbers, "port": self.port, **more}

    def shown(self, numbers):
        return f"{self.prefix}{numbers}:{self.port}"

    async def add(self, numbers, **more):
        return await add_link(self.hass, "network", **self.typed(numbers, **more))

    async def begin(self, numbers):
        """Send the form, and return while its progress bar shows."""
        flows = self.hass.config_entries.flow
        step = await flows.async_init(DOMAIN, context={"source": "user"})
        await flows.async_configure(step["flow_id"], {"next_step_id": "network"})
        return await flows.async_configure(step["flow_id"], self.typed(numbers))

    def set_up(self):
        """Return the Monitor IDs of each entry, with its address's last number."""
        numbers = {port.url: number for number, port in self.at.items()}
        return sorted(
            (numbers[entry.data["device"]], entry.data["monitor_ids"])
            for entry in self.hass.config_entries.async_entries(DOMAIN)
        )


@pytest.fixture
async def network(home, worker_id):
    network = Network(home, f"127.72.{sum(worker_id.encode()) % 256}.")
    hosts = [f"{network.prefix}{number}" for number in range(11, 20)]
    pytest_socket.socket_allow_hosts(["127.0.0.1", *hosts])
    yield network
    # A new entry may be in the middle of connecting.
    await asyncio.sleep(1)
    for port in network.at.values():
        await port.unplug()
        assert port.line.violations == []


async def test_one_form_adds_four_monitors_on_five_addresses(home, network):
    await network.serve(11, Monitor("M551", 1))
    await network.serve(12, Monitor("M551", 1))
    await network.serve(14, Monitor("P461", 57))
    await network.serve(15, Monitor("P461", 4, power=OFF))
    beyond = await network.serve(16, Monitor("M551"))
    progress = async_capture_events(home, EVENT_DATA_ENTRY_FLOW_PROGRESS_UPDATE)
    began = now()

    result = await network.add("11-15")

    assert network.set_up() == [(11, [1]), (12, [1]), (14, [57]), (15, [4])]
    # On the controlled clock. One search alone takes 12 s.
    assert now() - began < 25
    assert beyond.connections == 0
    shares = [event.data["progress"] for event in progress]
    assert (shares, shares[-1]) == (sorted(set(shares)), 1)
    assert len(shares) > 5

    report = result["description_placeholders"]
    assert result["reason"] == "addresses_added"
    assert len(report["added"].splitlines()) == 4
    assert f"- NEC P461 {network.shown(14)} (57)" in report["added"]
    assert report["unreachable"] == network.shown(13)
    assert (report["unanswered"], report["known"]) == (NONE, NONE)

    await asyncio.sleep(10)
    lights = home.states.async_all("light")
    assert sorted(each.state for each in lights) == ["off", "on", "on", "on"]
    assert len({each.name for each in lights}) == 4


async def test_what_is_set_up_is_passed_over_without_connecting(home, network):
    for number in (11, 12):
        await Site(home, await network.serve(number, Monitor("M551"))).set_up()
    await network.serve(13, Monitor("M551"))
    await network.serve(14)
    await asyncio.sleep(1)

    report = (await network.add("11-14"))["description_placeholders"]

    assert network.set_up() == [(11, [1]), (12, [1]), (13, [1])]
    assert report["known"] == network.shown("11-12")
    assert report["unanswered"] == network.shown(14)
    assert (await network.add("11-13"))["reason"] == "all_configured"
    assert [network.at[each].connections for each in (11, 12)] == [1, 1]


async def test_if_none_answers_the_form_says_so_and_can_be_sent_again(home, network):
    silent = await network.serve(11)

    step = await network.add("11 - 13")

    assert step["errors"] == {"base": "none_answered"}
    assert fields(step) == network.typed("11 - 13")
    assert step["description_placeholders"]["unreachable"] == network.shown("12-13")
    assert network.set_up() == []

    silent.line.monitors.append(Monitor("M551"))
    await submit(home, step, **fields(step))
    assert network.set_up() == [(11, [1])]


async def test_typed_ids_are_tried_at_every_address(network):
    for number in (11, 12):
        await network.serve(number, monitor := Monitor("P461", 30 + number))
        monitor.answers_all = False

    refused = await network.add("11, 12", monitor_ids="41-142")
    assert refused["errors"] == {"monitor_ids": "invalid_monitor_ids"}
    await network.add("11, 12", monitor_ids="41-42")

    assert network.set_up() == [(11, [41]), (12, [42])]


@pytest.mark.parametrize("at_first", [None, "12-13"])
async def test_a_lan_chains_monitors_are_each_added_once(home, network, at_first):
    # The first forwards to all the others, of which the last has no address in reach.
    chain = [Monitor("M551", each) for each in (1, 2, 3, 4)]
    await network.serve(11, *chain)
    await network.serve(12, chain[1])
    await network.serve(13, chain[2])
    await network.serve(14, unrelated := Monitor("M551", 4))
    unrelated.serial = "ANOTHER"
    if at_first:
        await network.add(at_first)
        await asyncio.sleep(60)

    await network.add("11-14")

    assert network.set_up() == [(11, [1, 4]), (12, [2]), (13, [3]), (14, [4])]


async def test_a_chain_keeps_its_first_monitor_beside_a_lookalike(network):
    monitors = [Monitor("M551", each) for each in (1, 2, 1)]
    for monitor in monitors:
        monitor.replies = {"AC216": "BBE"}
    await network.serve(11, *monitors[:2])
    await network.serve(12, monitors[2])

    await network.add("11-12")

    assert network.set_up() == [(11, [1, 2]), (12, [1])]


async def test_an_address_that_is_set_up_meanwhile_is_not_added_twice(home, network):
    first = await network.serve(11, Monitor("M551"))
    await network.serve(12, Monitor("M551"))
    step = await network.begin("11-12")
    await asyncio.sleep(3)

    await Site(home, first).set_up()
    result = await home.config_entries.flow.async_configure(step["flow_id"])

    assert network.set_up() == [(11, [1]), (12, [1])]
    assert result["description_placeholders"]["known"] == network.shown(11)


async def test_closing_the_dialog_releases_every_address(home, network):
    ports = [await network.serve(each, Monitor("M551")) for each in (11, 12)]
    step = await network.begin("11-12")
    await asyncio.sleep(3)
    assert [len(port.clients) for port in ports] == [1, 1]

    home.config_entries.flow.async_abort(step["flow_id"])
    await asyncio.sleep(30)

    assert [len(port.clients) for port in ports] == [0, 0]
    assert network.set_up() == []


async def test_an_entry_cannot_be_moved_to_many_addresses(site):
    step = await reconfigure(site, "network")
    step = await submit(site.hass, step, host="127.0.0.1-2", port=site.port.port)
    assert step["errors"] == {"host": "one_address_only"}
