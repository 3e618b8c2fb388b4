"""Reconfigure starts from what is set, and loses nothing to a click."""

import asyncio

import pytest

from tests.helpers.flows import fields, reconfigure, submit
from tests.helpers.walls import apart, chain, settle


@pytest.mark.parametrize("broadcast", [True, False])
async def test_clicking_through_keeps_the_broadcast(home, install, broadcast):
    site = await install(*chain(3), broadcast=broadcast, wait=0)
    step = await reconfigure(site, "serial")
    assert fields(step) == {"device": site.port.url, "monitor_ids": "1-3"}

    step = await submit(home, step, **fields(step) | {"monitor_ids": "1-2"})
    assert fields(step) == {"broadcast": broadcast}
    await submit(home, step)
    assert site.entry.options["broadcast"] is broadcast


@pytest.mark.parametrize(
    ("start", "follows"), [("NEC M551", True), ("NEC Display", True), ("Lobby", False)]
)
async def test_a_title_follows_its_address_unless_the_user_gave_it(
    home, install, plug, start, follows
):
    site = await install("M551", wait=0)
    old = f"{start} 127.0.0.1:{site.port.port}"
    home.config_entries.async_update_entry(site.entry, title=old)
    await site.port.unplug()
    port = await plug(site.monitor)

    step = await reconfigure(site, "network")
    await submit(home, step, **fields(step) | {"port": port.port})

    title = f"{start} 127.0.0.1:{port.port}" if follows else old
    assert (site.entry.title, site.device().name) == (title, title)


async def test_titles_follow_an_exchange_of_addresses(home, install):
    first, second = sites = await apart(install, "M551", "M551")
    titles = [f"NEC M551 127.0.0.1:{each.port.port}" for each in sites]
    await settle(wait=30)
    for site, title, other in zip(sites, titles, sites[::-1], strict=True):
        home.config_entries.async_update_entry(site.entry, title=title)
        await site.port.unplug()
        site.line.monitors = [other.monitor]
    for site in sites:
        await site.port.plug()
    await asyncio.sleep(60)
    assert [second.entry.title, first.entry.title] == titles


async def test_a_search_keeps_a_monitor_that_is_unplugged_and_says_so(home, install):
    site = await install(*chain(4), monitor_ids=[1, 2, 3], wait=0)
    device = site.device(2).id
    site.line[2].plugged_in = False

    step = await submit(home, await reconfigure(site, "serial"), device=site.port.url)
    shown = step["description_placeholders"]
    assert (fields(step), shown["found"]) == ({"monitor_ids": "1-4"}, "1, 3-4")
    assert "Monitor ID 2 is set up here, but did not answer" in shown["kept"]
    await submit(home, await submit(home, step, **fields(step)))

    assert (site.entry.data["monitor_ids"], site.device(2).id) == ([1, 2, 3, 4], device)


async def test_an_address_that_is_taken_during_the_flow_shows_the_error(
    home, install, plug
):
    site, port = (
        await install(*chain(3), monitor_ids=[1], wait=0),
        await plug(*chain(2)),
    )
    typed = {"device": port.url, "monitor_ids": "1-2"}
    step = await submit(home, await reconfigure(site, "serial"), **typed)
    other = await install("M551", wait=0)
    home.config_entries.async_update_entry(
        other.entry, data=other.entry.data | {"device": port.url}
    )

    step = await submit(home, step)
    assert (step["errors"], fields(step)) == ({"base": "already_configured"}, typed)
