"""Keeps what is known about a link's monitors on disk."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
import voluptuous as vol

from .const import DOMAIN, LOGGER
from .control.chain import Chain
from .control.memory import Memory, Promise
from .control.power import POWER
from .protocol.messages import plain_text

_VERSION, _MINOR_VERSION = 1, 2
# A large wall has a large file and learns for hours, so it is written less often.
_WRITE_DELAY_A_MONITOR = 20


def _pair(first: object, second: object) -> object:
    return vol.All(vol.ExactSequence([first, second]), vol.Coerce(tuple))


def _promise(value: object) -> object:
    fields = {
        vol.Required("value"): value,
        "lapses_at": vol.Maybe(vol.Coerce(float)),
        "owes_save": bool,
    }
    return vol.All(fields, lambda valid: Promise(**valid))


_POWER = vol.In((1, 4))
_WORD = vol.All(int, vol.Range(0, 0xFFFF))
_TEXT = vol.All(str, plain_text)
_MEMORY = vol.Schema(
    {
        "identity": {str: _TEXT},
        "supported": {str: vol.Any(None, _WORD)},
        "unsupported": {str: str},
        "transcripts": {str: [_pair(str, str)]},
        "inputs": {vol.All(vol.Coerce(int), vol.Range(0, 0xFF)): _TEXT},
        "echoes": {str: _WORD},
        "seen": {str: [_WORD]},
        "save_owed": bool,
        "promises": {POWER.key: _promise(_POWER), str: _promise(_WORD)},
        "dark_standbys": _WORD,
    },
    extra=vol.REMOVE_EXTRA,
)
_PROMISES_OF_1_1 = vol.Schema(
    {
        "intended": {str: _WORD},
        "intended_power": vol.Maybe(_pair(_POWER, vol.Coerce(float))),
    },
    extra=vol.REMOVE_EXTRA,
)


class MemoryStore:
    """One file for each config entry. What is damaged in it is learned again."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Name the file."""
        self._store = Store[dict[str, Any]](
            hass,
            _VERSION,
            f"{DOMAIN}.{entry_id}",
            minor_version=_MINOR_VERSION,
            atomic_writes=True,
        )
        self._write_is_planned = False

    async def async_load(self, monitor_ids: Iterable[int]) -> dict[int, Memory]:
        """Return a memory for each ID."""
        try:
            stored = dict(
                (await self._store.async_load() or {"monitors": {}})["monitors"]
            )
        except HomeAssistantError, NotImplementedError, KeyError, TypeError, ValueError:
            LOGGER.info("%s is unreadable, and will be rebuilt", self._store.key)
            stored = {}
        return {each: _memory(stored.get(str(each), {})) for each in monitor_ids}

    @callback
    def async_plan_write(self, chain: Chain, *, is_urgent: bool) -> None:
        """Write soon. Further news does not put that off, or learning would."""
        if is_urgent or not self._write_is_planned:
            self._write_is_planned = True
            delay = 0 if is_urgent else _WRITE_DELAY_A_MONITOR * len(chain.monitors)
            self._store.async_delay_save(lambda: self._data(chain), delay)

    async def async_save(self, chain: Chain) -> None:
        """Write now."""
        await self._store.async_save(self._data(chain))

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    @callback
    def _data(self, chain: Chain) -> dict[str, Any]:
        self._write_is_planned = False
        memories = chain.memories().items()
        return {"monitors": {str(key): asdict(memory) for key, memory in memories}}


def _memory(stored: object) -> Memory:
    try:
        memory = Memory(**_MEMORY(stored))
        _migrate(memory, _PROMISES_OF_1_1(stored))
    except vol.Invalid:
        return Memory()
    return memory


def _migrate(memory: Memory, old: dict[str, Any]) -> None:
    """Format 1.1 kept power apart from the other promises, which did not lapse."""
    for key, value in old.get("intended", {}).items():
        if key != POWER.key:
            memory.promises[key] = Promise(value)
    if power := old.get("intended_power"):
        memory.promises[POWER.key] = Promise(*power)
