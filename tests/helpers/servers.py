"""A loopback server, for tests that play a serial bridge."""

import asyncio
from contextlib import asynccontextmanager


@asynccontextmanager
async def serving(serve):
    """Handle each connection with `serve`, and yield the port's number."""
    async with await asyncio.start_server(serve, "127.0.0.1") as server:
        yield server.sockets[0].getsockname()[1]
