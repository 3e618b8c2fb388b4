"""Turns deferred writes into stored data and back, and says when to write the store.

No wish is stored. A deferred write depends on a read, so an old store does no harm.
"""

from math import inf

from ...protocol.brightness import DIMMERS
from ...protocol.catalogue import READING_BY_KEY
from ...protocol.guards import traits_of
from ...protocol.messages import PowerMode
from ...protocol.opcodes import setting_of
from ...protocol.parameters import SCREEN_MUTE
from ...protocol.readings import Parameter, Setting
from .calls import Call, CallStatus
from .deferred import MISSED_FOR, UNSAVED_FOR, Deferred, Reason
from .facts import Change
from .power_wish import POWER, Event, PowerWish
from .saving import OTHER_CHANGE
from .state import State
from .stored import StoredWrite


def update_stored(state: State, now: float, unix_now: float) -> None:
    """Copy the deferred writes into the stored data."""
    state.facts.stored.promises = {
        setting.key: _to_stored(record, unix_now - now)
        for setting, record in state.deferred.items()
        if isinstance(record.value, int)
    }


def _to_stored(record: Deferred, unix_offset: float) -> StoredWrite:
    """Return a record as it is stored. Our time plus `unix_offset` is Unix time."""
    assert isinstance(record.value, int)
    expiry = record.expires_at + unix_offset if record.expires_at < inf else None
    expected = None
    if record.expected is not None:
        expected = sorted({*record.expected, *record.fade_values})
    return StoredWrite(record.value, expiry, record.owes_save, expected)


def restore(state: State, now: float, unix_now: float) -> None:
    """Take up the deferred writes that an earlier run has stored."""
    saving = state.saving
    for key, write in state.facts.stored.promises.items():
        if key == POWER:
            _restore_power(state, write, now, unix_now)
        elif setting := _writable(key):
            state.deferred[setting] = from_stored(setting, write, now, unix_now)
            if write.expected:
                saving.saved_values[setting] = tuple(write.expected)
            if saving.is_owed and write.owes_save:
                saving.changed_at[setting] = saving.changed_at[OTHER_CHANGE]


def _restore_power(
    state: State, write: StoredWrite, now: float, unix_now: float
) -> None:
    """Make an undelivered wish of a power command. Formats 1.1 and 1.2 stored those."""
    left = min((write.lapses_at or unix_now) - unix_now, MISSED_FOR)
    call = Call(now + left - MISSED_FOR, status=CallStatus.SUCCEEDED)
    state.power_wish = PowerWish(PowerMode(write.value), call=call)
    state.power_wish.move(Event.FAILED)


def _writable(key: str) -> Setting | None:
    """Return the setting of a stored key, unless it is harmful or momentary."""
    setting = setting_of(key)
    if isinstance(setting, Parameter) and key not in READING_BY_KEY:
        traits = traits_of(setting.opcode)
        return None if traits.harm or traits.momentary else setting
    return setting


def from_stored(
    setting: Setting, write: StoredWrite, now: float, unix_now: float
) -> Deferred:
    """Return a stored record as due, since the mains may have failed meanwhile."""
    expected = None if write.expected is None else set(write.expected)
    record = Deferred(Reason.MISSED, write.value, expected, Call(now))
    record.owes_save = write.owes_save
    if write.lapses_at is not None:
        # The limit is for a host whose clock has been set back since.
        left = min(write.lapses_at - unix_now, UNSAVED_FOR)
        record.expires_at = now + left
        # The call's time is not stored, so count back from the expiry. A deferred mode
        # needs it, to find the values that were asked for with it or after it.
        record.call.asked_at += left - (
            UNSAVED_FOR if left > MISSED_FOR else MISSED_FOR
        )
    elif setting in (*DIMMERS, SCREEN_MUTE):
        record.reason, record.call = Reason.TAKEN_AWAY, Call()
    else:
        record.expires_at = now + UNSAVED_FOR
    return record


def snapshots(state: State) -> dict[Change, object]:
    """Return two summaries of the deferred writes.

    The store is written at once when the first changes, and later when the second does.
    """
    is_save_postponed = state.saving.is_postponed
    urgent: list[object] = [*_harmful_after_a_crash(state)]
    others = []
    for setting, record in state.deferred.items():
        if record.reason is Reason.TAKEN_AWAY:
            urgent.append((setting, record.value, record.fade_values))
        if record.is_due or is_save_postponed:
            others.append((setting, record.value))
    return {Change.STORE_NOW: urgent, Change.DEFERRED: others}


def _harmful_after_a_crash(state: State) -> list[str]:
    """Return the keys of the stored records that would undo a newer value."""
    return [
        key
        for key, write in state.facts.stored.promises.items()
        if (setting := _writable(key))
        and (level := state.shown(setting))
        and level.value != write.value
        and (write.expected is None or level.value in write.expected)
    ]
