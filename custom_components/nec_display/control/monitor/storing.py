"""What a monitor is still owed, from one run to the next. No wish is stored."""

from ...protocol.messages import PowerMode
from .calls import Call
from .deferred import MISSED_FOR, Reason, recalled, writable
from .facts import Change
from .power_wish import POWER, Event, PowerWish
from .state import State


def remember(state: State, now: float, unix_now: float) -> None:
    """Put the deferred writes in the memory."""
    state.facts.stored.promises = {
        setting.key: record.to_stored(unix_now - now)
        for setting, record in state.deferred.items()
        if isinstance(record.value, int)
    }


def recall(state: State, now: float, unix_now: float) -> None:
    """Take up what an earlier run still owed."""
    stored, saving = state.facts.stored, state.saving
    for key, write in stored.promises.items():
        if key == POWER:
            # Only formats 1.1 and 1.2 hold a power command.
            left = min((write.lapses_at or unix_now) - unix_now, MISSED_FOR)
            call = Call(now + left - MISSED_FOR, has_succeeded=True)
            state.power_wish = PowerWish(PowerMode(write.value), call=call)
            state.power_wish.move(Event.FAILED)
        elif setting := writable(key):
            state.deferred[setting] = recalled(setting, write, now, unix_now)
            if write.expected:
                saving.saved_values[setting] = tuple(write.expected)
            if saving.is_owed and write.owes_save:
                saving.changed_at[setting] = saving.changed_at[None]


def store_news(state: State) -> dict[Change, object]:
    """Return what the store has to hear of: at once, or in good time."""
    is_late = state.saving.is_postponed
    urgent: list[object] = [*_outdated(state)]
    others = []
    for setting, record in state.deferred.items():
        if record.reason is Reason.TAKEN_AWAY:
            urgent.append((setting, record.value, record.ahead))
        if record.is_due or is_late:
            others.append((setting, record.value))
    return {Change.STORE_NOW: urgent, Change.DEFERRED: others}


def _outdated(state: State) -> list[str]:
    """Return the stored records that would undo the present value after a crash."""
    return [
        key
        for key, write in state.facts.stored.promises.items()
        if (setting := writable(key))
        and (level := state.shown(setting))
        and level.value != write.value
        and (write.expected is None or level.value in write.expected)
    ]
