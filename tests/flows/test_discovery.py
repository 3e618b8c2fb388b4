"""DHCP discovery. Monitors are on loopback, at their real port."""

import asyncio

import pytest

from tests.helpers.flows import discover, fields, submit
from tests.helpers.servers import vacant
from tests.helpers.site import Site
from tests.simulator import Line, Monitor


async def test_a_monitor_is_offered_once_it_has_answered(home, at_address):
    port = await at_address(0, Line(Monitor("M551", 3)))

    step = await discover(home, port)
    assert (step["step_id"], fields(step)) == ("confirm", {"monitor_ids": "3"})
    (flow,) = home.config_entries.flow.async_progress()
    assert flow["context"]["title_placeholders"] == {
        "name": "NEC M551",
        "host": port.host,
    }
    assert (await discover(home, port))["reason"] == "already_in_progress"

    opened = await home.config_entries.flow.async_configure(step["flow_id"])
    assert fields(opened) == {"monitor_ids": "3"}
    result = await submit(home, step, monitor_ids="3")
    assert result["data"] == {"device": port.url, "monitor_ids": [3]}
    assert result["result"].unique_id == "00:00:5e:00:53:01"
    assert (await discover(home, port))["reason"] == "already_configured"


@pytest.mark.parametrize("device", ["projector", "closed port"])
async def test_other_devices_are_not_offered(home, at_address, device):
    port = await at_address(0, Line())
    port.line.inject(
        lambda *_: [(0, bytes.fromhex("A0 88 01 10 02 00 00 3B"))], times=99
    )
    if device == "closed port":
        await port.unplug()
    assert (await discover(home, port))["reason"] == "not_a_monitor"


@pytest.mark.parametrize("size", [1, 2])
async def test_a_known_monitor_is_followed_to_its_new_address(home, at_address, size):
    line = Line(*(Monitor("M551", each) for each in range(1, size + 1)))
    site = Site(home, await at_address(0, line))
    await site.set_up()
    await asyncio.sleep(240)
    if size > 1:
        # Only a lease for the address in use tells which of a chain comes first.
        await discover(home, site.port)
    await site.port.unplug()
    moved = await at_address(1, line)

    assert (await discover(home, moved))["reason"] == "already_configured"
    await asyncio.sleep(10)

    assert site.entry.data["device"] == moved.url
    assert site.state("light") == "on"


async def test_it_is_followed_while_its_old_address_has_not_timed_out(home, at_address):
    line = Line(Monitor("M551"))
    site = Site(home, await at_address(0, line))
    await site.set_up()
    await asyncio.sleep(240)
    await site.port.unplug()

    with vacant(site.port.host, site.port.port):
        moved = await at_address(1, line)
        await discover(home, moved)
        await asyncio.sleep(20)

    assert site.entry.data["device"] == moved.url
    assert site.state("light") == "on"


@pytest.mark.parametrize("link", ["serial", "bridge", "later member"])
async def test_a_link_is_not_moved_to_a_monitors_other_port(
    home, at_address, plug, link
):
    monitors = Monitor("M551", 1), Monitor("M551", 2)
    if link == "later member":
        port = await at_address(0, Line(*monitors))
    else:
        port = await plug(monitors[1], over="pty" if link == "serial" else "tcp")
    site = Site(home, port)
    await site.set_up()
    await asyncio.sleep(240)

    result = await discover(home, await at_address(1, Line()), "00005e005302")

    assert result["reason"] == "already_configured"
    assert site.entry.data["device"] == port.url


async def test_another_monitor_is_offered_beside_a_known_one(site, at_address):
    port = await at_address(0, Line(Monitor("P461")))
    port.line[1].serial = "ANOTHER"
    assert (await discover(site.hass, port, "00005e0053ff"))["step_id"] == "confirm"


async def test_members_that_report_one_address_are_all_set_up(install):
    monitors = Monitor("M551", 1), Monitor("M551", 2)
    monitors[1].mac = monitors[0].mac
    site = await install(*monitors)
    assert sorted(len(site.device(each).connections) for each in (1, 2)) == [0, 1]
