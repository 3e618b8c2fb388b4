"""The real ser2net, between a loopback port and a simulated line."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path
import shutil
import socket
import time

from tests.simulator import PtyPort

_CONFIG = """
connection: &monitor
  accepter: {accepter},127.0.0.1,{port}
  connector: serialdev,{device},9600n81,local
  options:
    banner: \\r\\nser2net port \\p device \\d [\\B] (Debian GNU/Linux)\\r\\n\\r\\n
"""
_TICK, _SPEED = 0.01, 8


def _listens(port):
    # Connecting would take the only connection.
    return f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()


async def _hold_the_clock_back():
    """The controlled clock would jump while another process still has the bytes."""
    while True:
        await asyncio.get_running_loop().run_in_executor(None, time.sleep, _TICK)
        await asyncio.sleep(_TICK * _SPEED)


@asynccontextmanager
async def ser2net(line, accepter, folder):
    """Serve a line, and yield the port's number."""
    program = shutil.which("ser2net") or shutil.which("ser2net", path="/usr/sbin")
    assert program, "ser2net is not installed"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    adapter, config = PtyPort(line, folder / "adapter"), folder / "ser2net.yaml"
    config.write_text(_CONFIG.format(accepter=accepter, port=port, device=adapter.url))
    await adapter.plug()
    brake = asyncio.create_task(_hold_the_clock_back())
    # In the foreground, and without lock files.
    process = await asyncio.create_subprocess_exec(program, "-d", "-u", "-c", config)
    try:
        while not _listens(port):
            assert process.returncode is None
            await asyncio.sleep(0.1)
        yield port
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
        brake.cancel()
        await adapter.unplug()
