"""Which setting a call for brightness asks for: the backlight, or the luminance."""

from dataclasses import replace
from math import inf

from ..simulator.parameters import is_engine_on
from .opcodes import BACKLIGHT, LUMINANCE
from .wants import ANY, KEEP

# The engine is polled every minute, and on a busy link less often.
_NOTICED_WITHIN = 120


def with_dimmers_decided(asks, record):
    """Yield the asks that count, now that we know when the engine was on."""
    spells = list(_spells(record))
    for ask in asks:
        if not ask.is_while_it_dims:
            yield ask
            continue
        first, last = ask.time - _NOTICED_WITHIN, ask.call.deadline
        dimmers = {
            each for each, began, ended in spells if began <= last and ended >= first
        }
        if dimmers == {ask.key}:
            yield ask
        elif ask.key in dimmers:
            yield _around_a_switch(ask, spells)


def _around_a_switch(ask, spells):
    """Allow either setting, and require the one that dims throughout the call."""
    is_required = ask.is_required and any(
        dimmer == ask.key and began <= ask.time and ended >= ask.call.deadline
        for dimmer, began, ended in spells
    )
    # A scene's brightness may be carried over from the other setting.
    want = ANY if ask.want is KEEP else ask.want
    return replace(ask, want=want, is_required=is_required)


def _spells(record):
    """Yield each dimmer in turn, with the times from and until which it dimmed."""
    values = dict(record.first_values)
    # Until the engine has been read, the backlight is all that can be known of.
    dimmer, began = BACKLIGHT, -inf
    start = record.requests[0].time if record.requests else -inf
    for time, key, value in [
        (start, None, None),
        *((c.time, c.key, c.after) for c in record.changes),
    ]:
        values[key] = value
        if (now := LUMINANCE if is_engine_on(values) else BACKLIGHT) != dimmer:
            yield dimmer, began, time
            dimmer, began = now, time
    yield dimmer, began, inf
