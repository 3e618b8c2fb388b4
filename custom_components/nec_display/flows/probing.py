"""Trying a link for a flow, before anything is stored."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant

from ..fields.addresses import without_rfc2217
from ..protocol.errors import LinkDown, PortBusy
from ..protocol.scan import SCAN_GAP, Scanner


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What a probe found. If it failed, `error` is the key of the form's error."""

    error: str | None = None
    found: Collection[int] = ()
    silent: Collection[int] = ()
    # The model name, if there is only one monitor.
    model: str = ""
    # The plain socket URL, if that opened and the given RFC 2217 URL did not.
    fallback: str | None = None


async def async_probe(
    hass: HomeAssistant,
    url: str,
    monitor_ids: Collection[int],
    on_progress: Callable[[float], None] = lambda _: None,
    owner: ConfigEntry | None = None,
) -> Finding:
    """Check that these IDs answer, or scan if there are none.

    A port can be open only once, so `owner`, the entry that may hold it, is unloaded
    during the probe.
    """
    borrowed = owner if owner and owner.state is ConfigEntryState.LOADED else None
    try:
        if borrowed:
            await hass.config_entries.async_unload(borrowed.entry_id)
        try:
            return await _find(url, monitor_ids, on_progress)
        except LinkDown:
            # Many bridges, such as ser2net, never finish serialx's RFC 2217
            # negotiation. A plain socket works with them, since no frame holds Telnet's
            # escape byte.
            if (plain := without_rfc2217(url)) == url:
                raise
            return replace(await _find(plain, monitor_ids, on_progress), fallback=plain)
    except PortBusy:
        return Finding(error="port_busy")
    except LinkDown:
        return Finding(error="cannot_connect")
    finally:
        if borrowed and hass.config_entries.async_get_entry(borrowed.entry_id):
            hass.config_entries.async_schedule_reload(borrowed.entry_id)


async def _find(
    url: str, monitor_ids: Collection[int], on_progress: Callable[[float], None]
) -> Finding:
    async with Scanner(url, on_progress) as scanner:
        if monitor_ids and (silent := await scanner.silent_among(monitor_ids)):
            return Finding(error="no_reply", silent=silent)
        if not (found := monitor_ids or await scanner.scan()):
            return Finding(error="no_reply", silent=range(1, SCAN_GAP + 1))
        first, *others = found
        model = "" if others else await scanner.model_of(first)
        return Finding(found=found, model=model)
