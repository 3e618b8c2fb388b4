"""What a monitor is still owed, from one run to the next."""

from collections.abc import Iterator
from math import inf

from ..protocol.opcodes import setting_of
from .memory import Memory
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
    """Put the promises in the memory."""
    memory = state.facts.memory
    memory.intended, memory.lapses = {}, {}
    memory.intended_power, memory.blinking = None, ""
    for wish in promises(state):
        assert wish.value is not None
        lapses_at = unix_now + wish.asked_at + wish.lapses_after - now
        if wish.setting is POWER:
            memory.intended_power = wish.value, lapses_at
            continue
        memory.intended[wish.setting.key] = wish.value
        if not wish.owes_save:
            memory.blinking = wish.setting.key
        if not (wish.is_lasting or state.awaits_save(wish)):
            memory.lapses[wish.setting.key] = lapses_at


def recall(memory: Memory, unix_now: float) -> Iterator[Wish]:
    """Yield the promises of an earlier run that have not lapsed."""
    owed = [
        (setting_of(key), value, memory.lapses.get(key, inf))
        for key, value in memory.intended.items()
    ]
    if memory.intended_power:
        owed.append((POWER, *memory.intended_power))
    for setting, value, lapses_at in owed:
        if setting and lapses_at > unix_now:
            # The clock may have been set back since.
            left = inf if lapses_at == inf else min(lapses_at - unix_now, LAPSES_AFTER)
            saves = setting.key != memory.blinking
            yield Wish(setting, value, value=value, lapses_after=left, owes_save=saves)
