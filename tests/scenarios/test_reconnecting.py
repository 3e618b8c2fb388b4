"""When a lost connection is opened again, and what is left of the old one."""

import asyncio
from itertools import pairwise

from aioesphomeapi import APIClient, APIConnectionError
import pytest
import serialx

from tests.helpers.esphome_proxy import Proxy
from tests.helpers.flows import add_link
from tests.helpers.servers import serving
from tests.helpers.site import BACKLIGHT, READ_POWER, now
from tests.simulator import Line, Monitor


async def a_reply(site):
    """Return the bytes of the monitor's next reply."""
    send, sent = site.line.send, []
    site.line.send = lambda data: (sent.append(data), send(data))
    await site.next_request(READ_POWER)
    await asyncio.sleep(0.5)
    site.line.send = send
    return sent[-1]


def hang_up(port):
    for client in list(port.clients):
        client.close()


@pytest.mark.parametrize("sends_a_frame", [True, False])
async def test_a_bridge_that_hangs_up_gets_no_storm(site, sends_a_frame):
    frame, opened = await a_reply(site), []
    await site.port.unplug()

    def serve(_, writer):
        opened.append(now())
        # Without an end, a storm would keep the clock from moving.
        writer.write(frame if sends_a_frame and len(opened) < 100 else b"")
        writer.close()

    async with await asyncio.start_server(serve, site.port.host, site.port.port):
        await asyncio.sleep(30)

    assert len(opened) >= 15
    assert all(1 <= later - earlier <= 2.01 for earlier, later in pairwise(opened))


async def test_a_connection_that_has_lasted_is_opened_again_at_once(site):
    before = site.port.connections
    hang_up(site.port)
    await asyncio.sleep(0.05)
    assert site.port.connections == before + 1


@pytest.mark.parametrize("reconnects", [True, False])
async def test_a_frame_is_not_joined_across_a_reconnection(site, reconnects):
    frame = await a_reply(site)
    traffic = site.entry.runtime_data.chain.line.traffic
    before = traffic.counters["stray"]

    site.line.send(frame[:10])
    if reconnects:
        hang_up(site.port)
    await asyncio.sleep(0.05)
    site.line.send(frame[10:])
    await asyncio.sleep(0.05)

    assert traffic.counters["stray"] - before == (0 if reconnects else 1)


async def test_nor_is_a_piece_that_the_old_connection_delivers_late(site, monkeypatch):
    connect, receivers = serialx.create_serial_connection, []

    async def connect_and_keep(*arguments, **named):
        transport, receiver = await connect(*arguments, **named)
        receivers.append(receiver)
        return transport, receiver

    monkeypatch.setattr(serialx, "create_serial_connection", connect_and_keep)
    frame = await a_reply(site)
    for _ in range(2):
        hang_up(site.port)
        await asyncio.sleep(5)
    old, _ = receivers
    traffic = site.entry.runtime_data.chain.line.traffic
    before = traffic.counters["stray"]

    old.data_received(frame[:10])
    site.line.send(frame[10:])
    await asyncio.sleep(0.05)

    assert traffic.counters["stray"] == before


async def test_any_error_in_writing_counts_as_a_lost_connection(home, monkeypatch):
    proxy = Proxy(line := Line(Monitor("M551")))
    write, errors = APIClient.serial_proxy_write, [APIConnectionError("Not connected")]

    def fail_once(*arguments, **named):
        if errors:
            raise errors.pop()
        write(*arguments, **named)

    async with serving(proxy.serve) as number:
        url = f"esphome://127.0.0.1:{number}/?port_name=display"
        entry = (await add_link(home, "serial", device=url, monitor_ids="1"))["result"]
        await asyncio.sleep(120)
        first = proxy.subscriber
        monkeypatch.setattr(APIClient, "serial_proxy_write", fail_once)
        (light,) = home.states.async_entity_ids("light")
        data = {"entity_id": light, "brightness_pct": 80}
        try:
            async with asyncio.timeout(20):
                await home.services.async_call("light", "turn_on", data, True)
            assert proxy.subscriber not in (None, first)
        finally:
            await home.config_entries.async_unload(entry.entry_id)

    assert (line[1][BACKLIGHT], errors) == (80, [])
