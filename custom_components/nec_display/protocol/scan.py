"""Finding out which monitors are on a link, before anything is set up."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Self

from .errors import NoReply, NotReady, Refused
from .frame import MONITOR_IDS, Frame, monitor_id_of
from .link import Link
from .link.exchange import REPLY_TIMEOUT
from .messages import READ_MODEL, READ_POWER, READ_SERIAL, Request, get_parameter
from .slots import Priority

# A walk up the IDs ends after this many in a row are silent.
SCAN_GAP = 10
_QUICK_TIMEOUT = 1.0
_MONITOR_ID_OPCODE = 0x023E


class Scanner:
    """Asks only questions that a monitor in standby answers too, and writes nothing."""

    def __init__(
        self, url: str, on_progress: Callable[[float], None] = lambda _: None
    ) -> None:
        """Take the link's address, and a listener for the share that is done."""
        self._link = Link(url, on_stray=self._note_reply)
        self._on_progress = on_progress
        self._heard: set[int] = set()

    async def __aenter__(self) -> Self:
        """Begin to open the link."""
        self._link.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Release the link."""
        await self._link.close()

    async def scan(self) -> list[int]:
        """Return the IDs found by asking ALL, and then each from 1 upward."""
        await self._ask_all(get_parameter(_MONITOR_ID_OPCODE))
        if not self._heard:
            await self._ask_all(READ_POWER)
        last_found = 0
        for monitor_id in MONITOR_IDS:
            if monitor_id in self._heard or await self._answers(monitor_id):
                last_found = monitor_id
            elif monitor_id >= last_found + SCAN_GAP:
                break
            self._on_progress(monitor_id / min(last_found + SCAN_GAP, MONITOR_IDS[-1]))
        return sorted(self._heard)

    async def silent_among(self, monitor_ids: Collection[int]) -> list[int]:
        """Return those of the IDs that do not answer."""
        for done, monitor_id in enumerate(monitor_ids, 1):
            await self._answers(monitor_id)
            self._on_progress(done / (len(monitor_ids) + 1))
        # A second chance for a lost frame, and the full time for a slow monitor.
        silent = [each for each in monitor_ids if each not in self._heard]
        if again := silent[:SCAN_GAP]:
            for monitor_id in again[:-1]:
                await self._answers(monitor_id)
            await self._answers(again[-1], REPLY_TIMEOUT)
        return [each for each in silent if each not in self._heard]

    async def model_of(self, monitor_id: int) -> str:
        """Return a monitor's model name, or nothing if it does not tell."""
        return await self._text_of(monitor_id, READ_MODEL)

    async def serial_of(self, monitor_id: int) -> str:
        """Return a monitor's serial number, or nothing if it does not tell."""
        return await self._text_of(monitor_id, READ_SERIAL)

    async def _text_of(self, monitor_id: int, request: Request[str]) -> str:
        with suppress(NoReply, NotReady, Refused):
            answer = await self._link.ask(
                monitor_id, lambda: request, Priority.ACTION, self._link.patience
            )
            return answer.value
        return ""

    async def _ask_all(self, request: Request[object]) -> None:
        link = self._link
        for reply in await link.broadcast(
            lambda: request, Priority.ACTION, _QUICK_TIMEOUT
        ):
            self._note_reply(reply)

    def _note_reply(self, reply: Frame) -> None:
        if monitor_id := monitor_id_of(reply.source):
            self._heard.add(monitor_id)

    async def _answers(self, monitor_id: int, timeout: float = _QUICK_TIMEOUT) -> bool:
        try:
            # Even a refusal shows that somebody is there.
            with suppress(NotReady, Refused):
                await self._link.ask(
                    monitor_id, lambda: READ_POWER, Priority.ACTION, timeout
                )
        except NoReply:
            return False
        self._heard.add(monitor_id)
        return True
