"""An ESPHome device with two serial proxies, of which one leads to a line."""

import asyncio
from contextlib import asynccontextmanager, suppress
import importlib
from pathlib import Path
import sys
from types import SimpleNamespace
from unittest.mock import patch

from aioesphomeapi import APIClient, api_pb2 as api
from aioesphomeapi.core import MESSAGE_TYPE_TO_PROTO
from homeassistant import components
from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import MockConfigEntry

_NUMBER_OF = {kind: number for number, kind in MESSAGE_TYPE_TO_PROTO.items()}
_PORT_NAMES = ("other", "display")
_WIRED = _PORT_NAMES.index("display")


def _varint(number):
    rest, low = divmod(number, 0x80)
    return bytes([low | 0x80]) + _varint(rest) if rest else bytes([low])


async def _read_varint(reader):
    (byte,) = await reader.readexactly(1)
    return byte if byte < 0x80 else byte - 0x80 + (await _read_varint(reader) << 7)


class Proxy:
    """Speaks API 1.16 without encryption. Its UART starts at the wrong speed."""

    def __init__(self, line):
        self.line = line
        self.uart = (115200, 8, api.SERIAL_PROXY_PARITY_NONE, 1)
        self.subscriber = None
        line.send = lambda data: self._send(
            self.subscriber, api.SerialProxyDataReceived(instance=_WIRED, data=data)
        )

    async def serve(self, reader, writer):
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while await reader.readexactly(1) == b"\0":
                size, number = await _read_varint(reader), await _read_varint(reader)
                body = await reader.readexactly(size)
                message = MESSAGE_TYPE_TO_PROTO[number].FromString(body)
                self._send(writer, self._answer(message, writer))
        if self.subscriber is writer:
            self.subscriber = None
        writer.close()

    def _send(self, writer, message):
        if writer and message is not None:
            body, number = message.SerializeToString(), _NUMBER_OF[type(message)]
            writer.write(b"\0" + _varint(len(body)) + _varint(number) + body)

    def _answer(self, message, writer):
        match message:
            case api.HelloRequest():
                return api.HelloResponse(api_version_major=1, api_version_minor=16)
            case api.DeviceInfoRequest():
                ports = [api.SerialProxyInfo(name=name) for name in _PORT_NAMES]
                return api.DeviceInfoResponse(name="proxy", serial_proxies=ports)
            case api.PingRequest():
                return api.PingResponse()
            case api.DisconnectRequest():
                return api.DisconnectResponse()
        if getattr(message, "instance", None) == _WIRED:
            return self._answer_for_port(message, writer)
        return None

    def _answer_for_port(self, message, writer):
        status = api.SERIAL_PROXY_STATUS_OK
        match message:
            case api.SerialProxyWriteRequest():
                if self.uart == (9600, 8, api.SERIAL_PROXY_PARITY_NONE, 1):
                    self.line.receive(message.data)
                return None
            case api.SerialProxyConfigureRequest():
                kind, wish = api.SERIAL_PROXY_REQUEST_TYPE_CONFIGURE, message
                self.uart = (wish.baudrate, wish.data_size, wish.parity, wish.stop_bits)
            case api.SerialProxySetModemPinsRequest():
                kind = api.SERIAL_PROXY_REQUEST_TYPE_SET_MODEM_PINS
            case api.SerialProxyRequest(type=kind):
                if self.subscriber not in (None, writer):
                    status = api.SERIAL_PROXY_STATUS_PORT_IN_USE
                elif kind == api.SERIAL_PROXY_REQUEST_TYPE_SUBSCRIBE:
                    self.subscriber = writer
                elif kind == api.SERIAL_PROXY_REQUEST_TYPE_UNSUBSCRIBE:
                    self.subscriber = None
        return api.SerialProxyRequestResponse(instance=_WIRED, type=kind, status=status)


def _cores_serial_proxy():
    """Import that one module: all of the integration needs Bluetooth and Assist."""
    folder = Path(components.__file__).with_name("esphome")
    stand_ins = {
        "esphome": SimpleNamespace(__path__=[str(folder)], __spec__=None),
        "esphome.const": SimpleNamespace(DOMAIN="esphome"),
        "esphome.entry_data": SimpleNamespace(ESPHomeConfigEntry=MockConfigEntry),
    }
    importlib.import_module("serialx.platforms.serial_esphome")
    with patch.dict(sys.modules, stand_ins):
        return importlib.import_module("esphome.serial_proxy")


@asynccontextmanager
async def known_to_home_assistant(hass, port):
    """Hold a connection as the ESPHome integration does; yield the address it lists."""
    serial_proxy, client = _cores_serial_proxy(), APIClient("127.0.0.1", port, None)
    await client.connect(login=True)
    entry = MockConfigEntry(domain="esphome", state=ConfigEntryState.LOADED)
    entry.runtime_data = SimpleNamespace(client=client)
    entry.add_to_hass(hass)
    unregister = serial_proxy.register_serialx_transport(hass.loop)
    try:
        yield str(serial_proxy.build_url(entry.entry_id, port_name="display"))
    finally:
        unregister(None)
        entry.mock_state(hass, ConfigEntryState.NOT_LOADED)
        await client.disconnect()
