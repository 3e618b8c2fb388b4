"""Loopback servers, for tests that play a serial bridge or a vacant address."""

import asyncio
from contextlib import asynccontextmanager, contextmanager
import socket


@asynccontextmanager
async def serving(serve):
    """Handle each connection with `serve`, and yield the port's number."""
    async with await asyncio.start_server(serve, "127.0.0.1") as server:
        yield server.sockets[0].getsockname()[1]


@contextmanager
def vacant(host, port):
    """Let connections time out, as they do at an address that nobody has."""
    # The kernel ignores new connections while the queue of a listener is full.
    with (
        socket.create_server((host, port), backlog=0),
        socket.create_connection((host, port)),
    ):
        yield
