"""What a monitor is still owed, from one run to the next. No wish is stored."""

from ...protocol.messages import PowerMode
from .calls import Origin
from .deferred import MISSED_FOR, Reason, recalled, writable
from .facts import News
from .power_wish import POWER, Event, Switch
from .state import State


def remember(state: State, now: float, unix_now: float) -> None:
    """Put the deferred writes in the memory."""
    state.facts.memory.promises = {
        setting.key: record.as_promise(unix_now - now)
        for setting, record in state.deferred.items()
        if isinstance(record.value, int)
    }


def recall(state: State, now: float, unix_now: float) -> None:
    """Take up what an earlier run still owed."""
    memory, saving = state.facts.memory, state.saving
    for key, promise in memory.promises.items():
        if key == POWER:
            # Only formats 1.1 and 1.2 hold a power command.
            left = min((promise.lapses_at or unix_now) - unix_now, MISSED_FOR)
            origin = Origin(now + left - MISSED_FOR, has_succeeded=True)
            state.switch = Switch(PowerMode(promise.value), origin=origin)
            state.switch.move(Event.FAILED)
        elif setting := writable(key):
            state.deferred[setting] = recalled(setting, promise, now, unix_now)
            if promise.expected:
                saving.saved_values[setting] = tuple(promise.expected)
            if saving.is_owed and promise.owes_save:
                saving.changed_at[setting] = saving.changed_at[None]


def store_news(state: State) -> dict[News, object]:
    """Return what the store has to hear of: at once, or in good time."""
    is_late = state.saving.is_postponed
    urgent: list[object] = [*_outdated(state)]
    others = []
    for setting, record in state.deferred.items():
        if record.reason is Reason.TAKEN_AWAY:
            urgent.append((setting, record.value, record.ahead))
        if record.is_due or is_late:
            others.append((setting, record.value))
    return {News.OWED: urgent, News.DEFERRED: others}


def _outdated(state: State) -> list[str]:
    """Return the stored records that would undo the present value after a crash."""
    return [
        key
        for key, promise in state.facts.memory.promises.items()
        if (setting := writable(key))
        and (level := state.shown(setting))
        and level.value != promise.value
        and (promise.expected is None or level.value in promise.expected)
    ]
