"""The two ways to reach a line: a pty, and a TCP port on loopback."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import tty

from .monitor import now


class PtyPort:
    """A serial adapter. Its path is a link, so that it survives being replugged."""

    def __init__(self, line, path):
        self.line = line
        self.url = str(path)
        self._ends = ()

    async def plug(self):
        self._plug()

    async def unplug(self):
        self._unplug()

    def _plug(self):
        self._ends = master, slave = os.openpty()
        tty.setraw(slave)
        os.set_blocking(master, False)
        Path(self.url).symlink_to(os.ttyname(slave))
        self.line.send = self._write
        asyncio.get_running_loop().add_reader(master, self._read)

    def _unplug(self):
        self.line.hang_up()
        if self._ends:
            asyncio.get_running_loop().remove_reader(self._ends[0])
            Path(self.url).unlink()
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def _read(self):
        data = os.read(self._ends[0], 4096)
        if self.line.drops_clients:
            # A loose USB plug: the adapter goes, and is back at once.
            self._unplug()
            self._plug()
        else:
            self.line.receive(data)

    def _write(self, data):
        if self._ends:
            # With nobody reading, a real line loses bytes too.
            with suppress(BlockingIOError):
                os.write(self._ends[0], data)


class TcpPort:
    """A monitor's network port, or a serial bridge. It serves one client at a time."""

    IDLE_DROP = 15 * 60

    def __init__(self, line, port=0, host="127.0.0.1"):
        self.line = line
        self.host, self.port = host, port
        # What a second client gets: "closed" or "silence".
        self.second_client = "closed"
        # Seconds for which nobody can connect after a client has gone.
        self.refuses_for = 0
        self.connections = 0
        self.clients = set()
        self._served = None
        self._server = None
        self._timer = None
        line.on_mains_lost, line.on_mains_back = self._go_dead, self._listen_after

    @property
    def url(self):
        return f"socket://{self.host}:{self.port}"

    async def plug(self):
        self._server = await asyncio.get_running_loop().create_server(
            lambda: _Client(self), self.host, self.port
        )
        self.port = self._server.sockets[0].getsockname()[1]
        self.line.send = lambda data: self._served and self._served.write(data)

    async def unplug(self):
        self._go_dead()
        await asyncio.sleep(0)

    def go_half_open(self):
        """Forget the client without telling it, as a bridge that restarts does."""
        self._served = None
        self._after(None, None)

    def _go_dead(self):
        self._stop_listening()
        self._served = None
        self.line.hang_up()
        for client in list(self.clients):
            client.abort()

    def _listen_after(self, seconds):
        if not self._server:
            self._after(seconds, lambda: asyncio.ensure_future(self.plug()))

    def _stop_listening(self):
        self._after(None, None)
        if self._server:
            self._server.close()
        self._server = None

    def _after(self, seconds, action):
        if self._timer:
            self._timer.cancel()
        loop = asyncio.get_running_loop()
        self._timer = action and loop.call_at(now() + seconds, action)

    def arrived(self, client):
        self.connections += 1
        self.clients.add(client)
        if self.line.drops_clients:
            client.close()
        elif not self._served:
            self._served = client
            self._after(self.IDLE_DROP, client.close)
        elif self.second_client == "closed":
            client.close()

    def receive(self, client, data):
        if self.line.drops_clients:
            client.close()
        elif client is self._served:
            self._after(self.IDLE_DROP, client.close)
            self.line.receive(data)

    def left(self, client):
        self.clients.discard(client)
        if client is not self._served:
            return
        self._served = None
        self._after(None, None)
        self.line.hang_up()
        if self.refuses_for:
            self._stop_listening()
            self._listen_after(self.refuses_for)


class _Client(asyncio.Protocol):
    def __init__(self, port):
        self._port = port

    def connection_made(self, transport):
        self._transport = transport
        self._port.arrived(transport)

    def data_received(self, data):
        self._port.receive(self._transport, data)

    def connection_lost(self, exc):
        self._port.left(self._transport)
