"""Keeps a wish for brightness on the setting that dims the monitor.

The rules:

1. The dimmer is the luminance while the SpectraView engine is on, and otherwise the
   backlight. The engine is only ever read.
2. When the dimmer changes, a wish for brightness that has not ended moves to the new
   one. A scene may bring a SpectraView picture mode together with its brightness.
3. A person may have switched the engine since its last poll. The old dimmer then either
   refuses a Set, or takes it without effect. So the engine is read once more before a
   wish for brightness fails, and before it is confirmed.
"""

from collections.abc import Sequence
from math import inf
from typing import Any

from ...protocol.brightness import DIMMERS, Brightness, brightness_of
from ...protocol.errors import NecError, NotReady, Refused
from ...protocol.identity import MODEL
from ...protocol.link import SLOT
from ...protocol.readings import Reading
from . import value_events
from .calls import TOGETHER
from .fades import Fade
from .sequence import Outcome
from .state import State
from .steps import Purpose, Step
from .wishes import Event, Stage, Wish


def shown_brightness(state: State) -> Brightness | None:
    """Return the brightness to show."""
    dimmer = state.facts.dimmer
    level = state.shown(dimmer)
    return brightness_of(dimmer, state.facts.family, level) if level else None


def wish_for(state: State, brightness: Brightness) -> Wish:
    """Return a wish for a brightness, on the present dimmer."""
    dimmer, shown = state.facts.dimmer, shown_brightness(state)
    darkest = dimmer.minimum(state.facts.family)
    # The luminance has finer steps than a brightness. A calibrated value must not be
    # rounded off by a scene that only puts back what was shown.
    is_finer = shown is not None and shown.full > brightness.full
    if shown and is_finer and shown.out_of(brightness.full) == brightness.value:
        brightness = shown
    return Wish(
        dimmer,
        lambda maximum: darkest + brightness.out_of(maximum - darkest),
        brightness=brightness,
    )


def follow_engine(state: State, now: float) -> None:
    """Move a wish for brightness to the dimmer, if that is another setting by now."""
    facts = state.facts
    if state.was_engine_on != facts.is_engine_on:
        state.was_engine_on = facts.is_engine_on
        facts.engine_switched()
        # A call of `update_entity` that waits for one dimmer needs the other now.
        for unread in state.polling.requests.values():
            unread += [facts.dimmer] if set(DIMMERS) & set(unread) else []
    for wish in map(state.wishes.get, DIMMERS):
        if wish and wish.brightness and wish.setting is not facts.dimmer:
            _move(state, wish, wish_for(state, wish.brightness), now)


def _move(state: State, old: Wish, new: Wish, now: float) -> None:
    is_undelivered = old.stage is Stage.UNDELIVERED
    state.wishes.move(old, Event.DROPPED)
    new.call, new.is_optional = old.call, old.is_optional
    new.take_callers_of(old)
    # A value for the new dimmer itself, from the same scene or later, is more exact.
    rival = state.wishes.get(new.setting)
    new.is_implied = old.is_implied or bool(
        rival and rival.call.asked_at >= old.call.asked_at - TOGETHER
    )
    new.take_maximum(state.facts.maximum(new.setting))
    if fade := old.fade:
        left = fade.ends_at - now if fade.ends_at < inf else fade.seconds
        new.fade = Fade(max(left, SLOT))
    value_events.add(state, new, now)
    new.queued_at = old.queued_at
    if is_undelivered:
        state.wishes.move(new, Event.FAILED)


def note_outcome(state: State, step: Step, outcome: Outcome | None) -> None:
    """Have the engine read after a brightness is written, or the dimmer is declined."""
    wish = step.wish
    if isinstance(outcome, NecError):
        is_first = not (wish and wish.retries.count)
        is_due = is_first and isinstance(outcome, Refused | NotReady)
    else:
        is_due = step.purpose is Purpose.WRITE and bool(wish and wish.brightness)
    if is_due and step.subject is state.facts.dimmer:
        state.facts.refresh(*_what_decides_the_dimmer(state))


def awaited_reading(state: State, wish: Wish) -> Reading[Any] | None:
    """Return what has to be read before a wish for brightness can end."""
    is_declined = isinstance(wish.retries.error, Refused | NotReady)
    if not wish.brightness or not (is_declined or wish.stage is Stage.CONFIRMING):
        return None
    for reading in _what_decides_the_dimmer(state):
        pending = state.facts.pending_reads.get(reading)
        if pending and not pending.is_retry and not state.wishes.get(reading):
            return reading
    return None


def _what_decides_the_dimmer(state: State) -> Sequence[Reading[Any]]:
    facts = state.facts
    # The luminance's range depends on the model.
    return (
        facts.engine_switches if facts.knows(MODEL) else [MODEL, *facts.engine_switches]
    )
