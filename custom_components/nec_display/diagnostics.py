"""Diagnostics, which the simulator can load to behave as the user's monitors do."""

import re
from typing import Any

from homeassistant.components.diagnostics import REDACTED
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant

from .const import CONF_COLUMNS, CONF_MEMBERS, CONF_MONITOR_IDS
from .control.chain import Chain
from .control.monitor import Monitor
from .coordinator import HUB, NecConfigEntry
from .protocol.frame import monitor_id_of
from .protocol.identity import FIRMWARE, MODEL
from .runtime.entries import is_wall

# The replies that carry a serial number, a MAC address or an IP address.
_PRIVATE = re.compile(r"(?<=^B(?:C316|C320|C32A)).+", re.IGNORECASE | re.DOTALL)


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: NecConfigEntry
) -> dict[str, Any]:
    """Describe a link and its monitors, or a wall and its members.

    A device's page offers this same file.
    """
    described = {"entry": _describe_entry(entry), "state": entry.state.value}
    if entry.state is not ConfigEntryState.LOADED:
        return described
    if not (chain := entry.runtime_data.chain):
        return described | _describe_wall(hass, entry)
    return described | {
        "link": _describe_link(chain),
        "monitors": {str(key): _describe(each) for key, each in chain.monitors.items()},
    }


def _describe_entry(entry: NecConfigEntry) -> dict[str, Any]:
    if is_wall(entry):
        return {CONF_COLUMNS: entry.data[CONF_COLUMNS], "options": dict(entry.options)}
    scheme, separator, _ = entry.data[CONF_DEVICE].partition("://")
    return {
        # Even a device path can hold the adapter's serial number.
        CONF_DEVICE: f"{scheme}://{REDACTED}" if separator else REDACTED,
        CONF_MONITOR_IDS: entry.data[CONF_MONITOR_IDS],
        "options": dict(entry.options),
    }


def _describe_wall(hass: HomeAssistant, wall: NecConfigEntry) -> dict[str, Any]:
    """Describe the members and their links. An unloaded or disabled member is None."""
    members = [hass.data[HUB].monitors.get(each) for each in wall.data[CONF_MEMBERS]]
    links = list(dict.fromkeys(each.config_entry for each in members if each))
    return {
        CONF_MEMBERS: [
            {
                "link_index": links.index(each.config_entry),
                "monitor_id": each.monitor.monitor_id,
                **_describe(each.monitor),
            }
            if each
            else None
            for each in members
        ],
        "links": [
            {"entry": _describe_entry(each), "link": _describe_link(chain)}
            for each in links
            if (chain := each.runtime_data.chain)
        ],
    }


def _describe_link(chain: Chain) -> dict[str, Any]:
    line = chain.line
    return {
        "open": line.is_open,
        "error": line.error and str(line.error),
        "reply_paced": line.reply_paced(),
        "waiting": chain.waiting,
        "counters": dict(line.traffic.counters),
        "frames": [
            {
                "time": time.isoformat(timespec="milliseconds"),
                "event": event,
                "monitor": monitor_id_of(frame.monitor_address) or "all",
                "text": _redacted(frame.text),
            }
            for time, event, frame in line.traffic.latest
        ],
    }


def _describe(monitor: Monitor) -> dict[str, Any]:
    stored = monitor.facts.stored
    return {
        "model": stored.identity.get(MODEL.key),
        "firmware": stored.identity.get(FIRMWARE.key),
        "family": monitor.facts.family.tag,
        "reply_paced": monitor.facts.family.reply_paced,
        "power": monitor.power and monitor.power.name.lower(),
        "absent": monitor.is_unreachable,
        "settled": monitor.is_settled,
        "save_owed": stored.save_owed,
        "inputs": {str(code): name for code, name in stored.inputs.items()},
        "replies": {
            key: [[request, _redacted(reply)] for request, reply in transcript]
            for key, transcript in stored.transcripts.items()
        },
        "unsupported": dict(stored.unsupported),
        "failing": sorted(reading.key for reading in monitor.facts.failing),
    }


def _redacted(text: str) -> str:
    return _PRIVATE.sub(REDACTED, text)
