"""Keeps one port or TCP connection open, and opens it again when it is lost."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import errno
from typing import override

import serialx

from ..errors import LinkDown, PortBusy
from ..tasks import Tasks, now
from .log import LinkLog

BAUD_RATE = 9600

_CONNECT_TIMEOUT = 10
_CLOSE_TIMEOUT = 2
# Between two attempts, so that a bridge which accepts and hangs up gets no storm.
_PAUSE = 1
# Short, so that a monitor is usable soon after its mains is back.
_PAUSE_WHILE_DOWN = 2
# A monitor frees its only connection slowly, so a short refusal is no outage.
_GRACE = 3


class _Receiver(asyncio.Protocol):
    def __init__(self, on_data: Callable[[bytes], None]) -> None:
        self._on_data = on_data
        self.lost = asyncio.Event()

    @override
    def data_received(self, data: bytes) -> None:
        # A late piece must not be joined with the next connection's bytes.
        if not self.lost.is_set():
            self._on_data(data)

    @override
    def connection_lost(self, exc: Exception | None) -> None:
        self.lost.set()


class Connection:
    """Is open, is about to be, or has an `error` that says why it is not."""

    def __init__(
        self, url: str, on_data: Callable[[bytes], None], on_change: Callable[[], None]
    ) -> None:
        """Take a device path or any URL that serialx opens."""
        self._url = url
        self._log = LinkLog(url)
        self._on_data = on_data
        self._on_change = on_change
        self._tasks = Tasks()
        self._transport: serialx.BaseSerialTransport | None = None
        self._receiver = _Receiver(on_data)
        self.error: LinkDown | None = None

    @property
    def is_open(self) -> bool:
        """Whether bytes can be written."""
        return self._transport is not None and not self._receiver.lost.is_set()

    def start(self) -> None:
        """Begin to connect, without waiting for it."""
        self._tasks.start(self._keep_open())

    async def close(self) -> None:
        """Release the port for good."""
        await self._tasks.close()

    def write(self, data: bytes) -> None:
        """Send bytes in one piece. A failure shows as a lost connection."""
        assert self._transport is not None
        try:
            self._transport.write(data)
        except Exception:  # noqa: BLE001 - ESPHome's errors are no OSError
            self.reopen()

    def reopen(self) -> None:
        """Give up the present connection for a new one."""
        self._receiver.lost.set()

    def proved_good(self) -> None:
        """Do nothing. It was released, so other programs may still call it."""

    async def _keep_open(self) -> None:
        failing_since = now()
        while True:
            try:
                await self._open()
            except Exception as error:  # noqa: BLE001 - each backend has its own errors
                refused = isinstance(error, ConnectionError)
                if not refused or now() - failing_since >= _GRACE:
                    self._fail(error)
                await asyncio.sleep(_PAUSE_WHILE_DOWN if self.error else _PAUSE)
            else:
                opened_at = now()
                await self._hold()
                failing_since = now()
                await asyncio.sleep(opened_at + _PAUSE - now())

    async def _open(self) -> None:
        opening = asyncio.create_task(self._connect())
        try:
            await asyncio.wait([opening])
        except asyncio.CancelledError:
            # Cancelled in mid-open, serialx may hold the port on and log an error.
            await asyncio.wait([opening], timeout=_CLOSE_TIMEOUT)
            opening.cancel()
            await asyncio.gather(opening, return_exceptions=True)
            await self._release()
            raise
        opening.result()

    async def _connect(self) -> None:
        receiver = self._receiver = _Receiver(self._on_data)
        async with asyncio.timeout(_CONNECT_TIMEOUT):
            self._transport, _ = await serialx.create_serial_connection(
                asyncio.get_running_loop(),
                lambda: receiver,
                self._url,
                baudrate=BAUD_RATE,
            )

    async def _hold(self) -> None:
        try:
            self.error = None
            self._log.event("connected")
            self._on_change()
            await self._receiver.lost.wait()
        finally:
            await self._release()

    async def _release(self) -> None:
        if transport := self._transport:
            self._transport = None
            self._log.event("lost" if self._receiver.lost.is_set() else "closed")
            self._on_change()
            # A broken transport may fail to close, with any error of its backend.
            with suppress(Exception):
                transport.abort()
                async with asyncio.timeout(_CLOSE_TIMEOUT):
                    await transport.wait_closed()

    def _fail(self, error: Exception) -> None:
        # Only the kind of error is kept: its text may repeat a key from the URL.
        number = error.errno if isinstance(error, OSError) else None
        cause = errno.errorcode.get(number or 0, type(error).__name__)
        was_down = self.error is not None
        self.error = (PortBusy if number == errno.EBUSY else LinkDown)(cause)
        if not was_down:
            self._log.event("cannot be opened: %s", cause)
            self._on_change()
