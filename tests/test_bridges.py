"""A serial bridge that speaks RFC 2217, with pyserial as its other end."""

import asyncio
from types import SimpleNamespace

import serial
from serial import rfc2217

from .flows import add_link
from .simulator import Line, Monitor
from .site import BACKLIGHT


class Bridge(rfc2217.PortManager):
    """pyserial leaves two commands unacknowledged, which serialx waits for."""

    def _telnet_process_subnegotiation(self, suboption):
        super()._telnet_process_subnegotiation(suboption)
        command = suboption[1:2]
        if command in (rfc2217.SET_MODEMSTATE_MASK, rfc2217.SET_LINESTATE_MASK):
            self.rfc2217_send_subnegotiation(
                rfc2217.RFC2217_ANSWER_MAP[command], suboption[2:]
            )


async def test_the_main_job_through_an_rfc2217_bridge(home):
    line = Line(Monitor("P461", 100))
    port = serial.serial_for_url("loop://", baudrate=115200)

    async def serve(reader, writer):
        manager = Bridge(port, SimpleNamespace(write=writer.write))
        line.send = lambda data: writer.write(b"".join(manager.escape(data)))
        while data := await reader.read(1024):
            line.receive(b"".join(manager.filter(data)))
        line.hang_up()
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1") as server:
        url = f"rfc2217://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        result = await add_link(home, "serial", device=url, monitor_ids="100")
        assert result["type"] == "create_entry"
        await asyncio.sleep(5)
        data = {"entity_id": "light.nec_p461_brightness", "brightness_pct": 80}
        await home.services.async_call("light", "turn_on", data, True)
        await home.config_entries.async_unload(result["result"].entry_id)

    assert line[100].saved.values[BACKLIGHT] == 80
    assert (port.baudrate, line.violations) == (9600, [])
