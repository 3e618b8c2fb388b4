"""Serial bridges: RFC 2217 with pyserial and with ser2net, and ESPHome's proxy."""

import asyncio
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
import serial
from serial import rfc2217

from tests.helpers.esphome_proxy import Proxy, known_to_home_assistant
from tests.helpers.flows import add_link, fields, submit
from tests.helpers.ser2net import ser2net
from tests.helpers.servers import serving
from tests.helpers.site import BACKLIGHT
from tests.simulator import Line, Monitor


class Bridge(rfc2217.PortManager):
    """pyserial leaves two commands unacknowledged, which serialx waits for."""

    def _telnet_process_subnegotiation(self, suboption):
        super()._telnet_process_subnegotiation(suboption)
        command = suboption[1:2]
        if command in (rfc2217.SET_MODEMSTATE_MASK, rfc2217.SET_LINESTATE_MASK):
            self.rfc2217_send_subnegotiation(
                rfc2217.RFC2217_ANSWER_MAP[command], suboption[2:]
            )


def pyserial_bridge(kind, line, port):
    async def serve(reader, writer):
        manager = kind(port, SimpleNamespace(write=writer.write))
        line.send = lambda data: writer.write(b"".join(manager.escape(data)))
        while data := await reader.read(1024):
            line.receive(b"".join(manager.filter(data)))
        line.hang_up()
        writer.close()

    return serving(serve)


async def dim_and_unload(hass, result):
    assert result["type"] == "create_entry"
    await asyncio.sleep(5)
    (light,) = hass.states.async_entity_ids("light")
    data = {"entity_id": light, "brightness_pct": 80}
    await hass.services.async_call("light", "turn_on", data, True)
    await hass.config_entries.async_unload(result["result"].entry_id)


async def test_the_main_job_through_an_rfc2217_bridge(home):
    line = Line(Monitor("P461", 100))
    port = serial.serial_for_url("loop://", baudrate=115200)

    async with pyserial_bridge(Bridge, line, port) as number:
        url = f"rfc2217://127.0.0.1:{number}"
        result = await add_link(home, "serial", device=url, monitor_ids="100")
        await dim_and_unload(home, result)

    assert result["data"]["device"] == url
    assert line[100].saved.values[BACKLIGHT] == 80
    assert (port.baudrate, line.violations) == (9600, [])


async def test_rfc2217_typed_for_ser2net_ends_up_connected(home, tmp_path):
    line = Line(Monitor("M551"))

    async with ser2net(line, "telnet(rfc2217),tcp", tmp_path) as number:
        url = f"rfc2217://127.0.0.1:{number}"
        result = await add_link(home, "serial", device=url, monitor_ids="1")
        await dim_and_unload(home, result)

    assert result["data"]["device"] == f"socket://127.0.0.1:{number}"
    assert line[1].saved.values[BACKLIGHT] == 80


async def test_ser2nets_greeting_is_quoted_without_its_telnet_bytes(home, tmp_path):
    async with ser2net(Line(), "telnet(rfc2217),tcp", tmp_path) as number:
        step = await add_link(home, "serial", device=f"127.0.0.1:{number}")
    assert step["errors"] == {"base": "other_protocol"}
    assert step["description_placeholders"]["quote"].startswith("ser2net port")


async def test_a_search_falls_back_too_and_the_bridge_is_set_up_once(home):
    line = Line(Monitor("P461", 3))
    port = serial.serial_for_url("loop://", baudrate=9600)

    async with pyserial_bridge(rfc2217.PortManager, line, port) as number:
        url = f"rfc2217://127.0.0.1:{number}"
        step = await add_link(home, "serial", device=url)
        result = await submit(home, step, **fields(step))
        again = await add_link(home, "serial", device=url)
        await dim_and_unload(home, result)

    assert result["data"]["device"] == f"socket://127.0.0.1:{number}"
    assert again["reason"] == "already_configured"
    assert (line[3].saved.values[BACKLIGHT], line.violations) == (80, [])


async def test_a_bridge_that_is_down_keeps_its_address_in_the_form(home, plug):
    port = await plug("P461")
    await port.unplug()
    typed = {"device": f"rfc2217://127.0.0.1:{port.port}", "monitor_ids": "1"}

    step = await add_link(home, "serial", **typed)

    assert (step["errors"], fields(step)) == ({"base": "cannot_connect"}, typed)


@asynccontextmanager
async def by_itself(_, port):
    yield f"esphome://127.0.0.1:{port}/?port_name=display"


@pytest.mark.parametrize("reach", [by_itself, known_to_home_assistant])
async def test_the_main_job_through_an_esphome_proxy(home, reach):
    proxy = Proxy(line := Line(Monitor("P461", 7)))

    async with serving(proxy.serve) as number, reach(home, number) as url:
        result = await add_link(home, "serial", device=url, monitor_ids="7")
        await dim_and_unload(home, result)
        await asyncio.sleep(1)
        assert proxy.subscriber is None

    assert result["data"]["device"] == url
    assert (line[7].saved.values[BACKLIGHT], line.violations) == (80, [])
