"""Finds the records in a store that a test has planted, and no run has written."""

from contextlib import suppress
import json
from math import inf
import time

from ..simulator.record import POWER
from .actions import KEYS_BY_NAME
from .ledger import UNSAVED_FOR
from .opcodes import DIMMERS, SCREEN_MUTE

_SAVE_OWED = "save_owed"


def records_in(data):
    """Return (Monitor ID, name, record as JSON) for each deferred write and Save."""
    records = set()
    with suppress(AttributeError, KeyError, TypeError):
        for monitor_id, stored in data["monitors"].items():
            with suppress(AttributeError, TypeError, ValueError):
                for name, record in _pending_in(stored):
                    records.add((int(monitor_id), name, json.dumps(record)))
    return records


def _pending_in(stored):
    if stored.get(_SAVE_OWED):
        yield _SAVE_OWED, None
    yield from stored.get("promises", {}).items()
    # Format 1.1.
    for name, value in stored.get("intended", {}).items():
        yield name, {"value": value}
    if power := stored.get("intended_power"):
        yield POWER, {"value": power[0], "lapses_at": power[1]}


def plant(ledger, now, monitor, name, text):
    if name == _SAVE_OWED:
        ledger.plant_save(now, monitor)
        return
    # A damaged record allows nothing.
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        record = json.loads(text)
        key = POWER if name == POWER else KEYS_BY_NAME.get(name)
        lasts = inf if key in (*DIMMERS, SCREEN_MUTE) else UNSAVED_FOR
        expected, expiry = record.get("expected"), record.get("lapses_at")
        ledger.plant(
            now,
            monitor,
            key or int(name.replace("-", ""), 16),
            int(record["value"]),
            expected=None if expected is None else set(expected),
            expires_at=now + (lasts if expiry is None else expiry - time.time()),
        )
