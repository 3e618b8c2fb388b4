"""A list or range of addresses in one form. Monitors are on loopback addresses."""

import asyncio
from math import inf

from homeassistant.data_entry_flow import EVENT_DATA_ENTRY_FLOW_PROGRESS_UPDATE
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
import pytest_socket

from tests.helpers.flows import add_link, error_text, fields, reconfigure, spoil, submit
from tests.helpers.site import DOMAIN, Site, now, within
from tests.simulator import Line, Monitor, TcpPort, faults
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
    (cause,) = report["causes"].splitlines()
    assert cause.startswith(f"- Could not open {network.shown(13)}. ")
    assert report["known"] == NONE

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
    assert f"{network.shown(14)} opened, but no reply came" in report["causes"]
    assert (await network.add("11-13"))["reason"] == "all_configured"
    assert [network.at[each].connections for each in (11, 12)] == [1, 1]


async def test_if_none_answers_the_form_says_so_and_can_be_sent_again(home, network):
    silent = await network.serve(11)

    step = await network.add("11 - 13")

    assert step["errors"] == {"base": "none_answered"}
    assert fields(step) == network.typed("11 - 13")
    assert f"Could not open {network.shown('12-13')}. " in error_text(step)
    assert f"{network.shown(11)} opened, but no reply came" in error_text(step)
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


async def test_bad_addresses_do_not_keep_a_good_one_from_being_added(network):
    said = {
        11: ("connection_closed", "{} opened, but the other side closed it"),
        12: ("only_echo", "own requests came back from {}"),
        13: ("garbled", "Unreadable data came from {} (80 F8"),
        14: ("damaged_replies", "answered on {}, but its replies arrived damaged"),
    }
    for number, (cause, _) in said.items():
        spoil(await network.serve(number, Monitor("M551")), cause)
    await network.serve(15, Monitor("M551"))

    with within(30):
        causes = (await network.add("11-15"))["description_placeholders"]["causes"]

    assert network.set_up() == [(15, [1])]
    for line, number in zip(causes.splitlines(), said, strict=True):
        assert said[number][1].format(network.shown(number)) in line
        assert not network.at[number].clients


async def test_a_cause_that_all_addresses_share_is_the_forms_error(network):
    for number in (11, 12):
        port = await network.serve(number)
        port.line.inject(faults.instead(b"Box %d\r\n" % number), times=inf)

    step = await network.add("11-12")

    assert step["errors"] == {"base": "other_protocol"}
    assert network.shown("11-12") in error_text(step)
    assert "“Box 11”" in error_text(step)


async def test_an_id_that_answers_at_every_address_is_preset(home, network):
    for number in (11, 12):
        await network.serve(number, Monitor("M551", 3))

    step = await network.add("11-12", monitor_ids="1")
    assert step["errors"] == {"base": "no_reply"}
    assert fields(step) == network.typed("11-12", monitor_ids="3")

    await submit(home, step, **fields(step))
    assert network.set_up() == [(11, [3]), (12, [3])]


async def test_the_report_names_the_id_that_answered_instead(network):
    await network.serve(11, Monitor("M551", 1))
    await network.serve(12, Monitor("M551", 3))
    report = (await network.add("11-12", monitor_ids="1"))["description_placeholders"]
    assert "Monitor ID 3 answered instead. Enter that" in report["causes"]


async def test_each_of_many_typed_ids_gets_its_turn(network):
    for number, monitor_id in ((11, 1), (12, 36)):
        await network.serve(number, monitor := Monitor("M551", monitor_id))
        monitor.answers_all = False
    await network.add("11-12", monitor_ids="1-36")
    assert network.set_up() == [(11, [1]), (12, [36])]


async def test_what_a_device_says_stays_text_in_the_report(network):
    port = await network.serve(11, Monitor("M551"))
    port.line[1].replies = {"AC217": "BC317" + b"_M551_".hex()}
    other = await network.serve(12)
    other.line.inject(faults.instead(b"*Hi* [a](b) <i>\r\n"), times=inf)

    report = (await network.add("11-12"))["description_placeholders"]

    assert report["added"].startswith(r"- NEC \_M551\_ ")
    assert r"“\*Hi\* \[a\](b) \<i\>”" in report["causes"]
