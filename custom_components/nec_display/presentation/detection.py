"""What has been found out about a monitor, for the sensor *Detection*."""

from collections.abc import Mapping
from typing import Any

from ..control.monitor import Monitor
from ..protocol.families import UNKNOWN
from ..protocol.health import Selected
from ..protocol.readings import Reading

DETECTING, KNOWN_MODEL, UNKNOWN_MODEL = STATES = (
    "detecting",
    "known_model",
    "unknown_model",
)
# By the name that the store has for each failure.
_REASONS = {
    "refused": "refused",
    "null": "unknown_command",
    "silence": "no_reply",
    "odd": "odd_reply",
}


def detection_state(monitor: Monitor) -> str:
    """Return whether learning is under way, and otherwise if the model is known."""
    if monitor.is_learning:
        return DETECTING
    return UNKNOWN_MODEL if monitor.facts.family is UNKNOWN else KNOWN_MODEL


def missing_entities(
    monitor: Monitor, readings: Mapping[str, Reading[Any]]
) -> dict[str, str]:
    """Return why each entity is missing, of those whose readings are given by key."""
    reasons = ((key, _reason(monitor, readings[key])) for key in sorted(readings))
    return {key: reason for key, reason in reasons if reason}


def _reason(monitor: Monitor, reading: Reading[Any]) -> str | None:
    stored, reading = monitor.facts.stored, monitor.facts.in_place_of(reading)
    if failure := stored.unsupported.get(reading.key):
        return _REASONS.get(failure, "error")
    if isinstance(reading, Selected) and not reading.may_exist(stored.supported):
        # A sensor is never asked for unless its selector reaches it.
        has_selector = reading.selector.key in stored.supported
        return "not_fitted" if has_selector else _reason(monitor, reading.selector)
    return None
