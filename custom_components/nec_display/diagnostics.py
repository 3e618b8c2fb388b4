"""Diagnostics, which the simulator can load to behave as the user's monitors do."""

import re
from typing import Any

from homeassistant.components.diagnostics import REDACTED
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant

from .const import CONF_COLUMNS, CONF_MEMBERS, CONF_MONITOR_IDS
from .control.monitor import Monitor
from .coordinator import HUB, NecConfigEntry
from .protocol.frame import CONTROLLER, Frame, monitor_id_of
from .protocol.identity import FIRMWARE, MODEL

# The replies that carry a serial number, a MAC address or an IP address.
_PRIVATE = re.compile(r"(?<=^B(?:C316|C320|C32A)).+", re.IGNORECASE | re.DOTALL)


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: NecConfigEntry
) -> dict[str, Any]:
    """Describe a link and its monitors, or a wall and its members."""
    if not (chain := entry.runtime_data.chain):
        loaded = hass.data[HUB].monitors
        return {
            "entry": {
                CONF_COLUMNS: entry.data[CONF_COLUMNS],
                "options": dict(entry.options),
            },
            CONF_MEMBERS: [
                _describe(loaded[each].monitor) if each in loaded else None
                for each in entry.data[CONF_MEMBERS]
            ],
        }
    line = chain.line
    scheme, separator, _ = entry.data[CONF_DEVICE].partition("://")
    return {
        "entry": {
            # Even a device path can hold the adapter's serial number.
            CONF_DEVICE: f"{scheme}://{REDACTED}" if separator else REDACTED,
            CONF_MONITOR_IDS: entry.data[CONF_MONITOR_IDS],
            "options": dict(entry.options),
        },
        "link": {
            "open": line.is_open,
            "error": line.error and str(line.error),
            "reply_paced": line.reply_paced(),
            "waiting": chain.waiting,
            "counters": dict(line.traffic.counters),
            "frames": [
                {
                    "time": time.isoformat(timespec="milliseconds"),
                    "event": event,
                    "monitor": _monitor_of(frame),
                    "text": _redacted(frame.text),
                }
                for time, event, frame in line.traffic.latest
            ],
        },
        "monitors": {str(key): _describe(each) for key, each in chain.monitors.items()},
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


def _monitor_of(frame: Frame) -> int | str:
    is_reply = frame.destination == CONTROLLER
    return monitor_id_of(frame.source if is_reply else frame.destination) or "all"


def _redacted(text: str) -> str:
    return _PRIVATE.sub(REDACTED, text)
