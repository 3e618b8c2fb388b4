"""What a monitor is still owed, from one run to the next."""

from collections.abc import Iterator
from math import inf

from ..protocol.opcodes import setting_of
from .memory import Memory, Promise
from .power import POWER
from .state import State
from .wishes import LAPSES_AFTER, Stage, Wish


def promises(state: State) -> Iterator[Wish]:
    """Yield the wishes whose callers were told that they are in force."""
    for wish in state.wishes:
        is_told = wish.is_lasting or not wish.is_awaited
        kept = wish if is_told else state.wishes.promise_behind(wish)
        if not kept or kept.value is None:
            continue
        if kept.stage is Stage.OPEN or state.awaits_save(kept):
            yield kept


def remember(state: State, now: float, unix_now: float) -> None:
    """Put the promises in the memory, and the values that no read has followed."""
    memory = state.facts.memory
    memory.promises = {}
    for wish in promises(state):
        assert wish.value is not None
        lasts = wish.is_lasting or state.awaits_save(wish)
        left = wish.asked_at + wish.lapses_after - now
        memory.promises[wish.setting.key] = Promise(
            wish.value, None if lasts else unix_now + left, wish.owes_save
        )
    for wish in state.wishes:
        if wish.stage is Stage.WRITTEN and wish.value is not None:
            memory.echoes[wish.setting.key] = wish.value


def recall(memory: Memory, unix_now: float) -> Iterator[Wish]:
    """Yield the promises of an earlier run that have not lapsed."""
    for key, promise in memory.promises.items():
        setting, value = POWER if key == POWER.key else setting_of(key), promise.value
        left = inf
        if promise.lapses_at is not None:
            # The clock may have been set back since.
            left = min(promise.lapses_at - unix_now, LAPSES_AFTER)
        if setting and left > 0:
            saves = promise.owes_save
            yield Wish(setting, value, value=value, lapses_after=left, owes_save=saves)
