"""Which setting a call for brightness asks for: the backlight, or the luminance.

A call has to reach the one that dims. It may also write the other, but only if that has
dimmed during the call, or no reply had yet shown that it dims no longer.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from ..simulator.parameters import is_engine_on
from .ledger import LATE
from .opcodes import BACKLIGHT, ENGINE, LUMINANCE, PICTURE_MODE
from .wants import ANY, KEEP


class _Spell(NamedTuple):
    dimmer: int
    began: float
    ended: float = inf
    end_shown_at: float = inf


def with_dimmers_decided(asks, record):
    """Yield the asks that count, now that we know when the engine was on."""
    spells = _spells(record) if any(each.is_while_it_dims for each in asks) else []
    for ask in asks:
        if not ask.is_while_it_dims:
            yield ask
            continue
        first, last = ask.time - LATE, ask.call.deadline
        possible = [s for s in spells if s.began <= last and s.end_shown_at >= first]
        own = [each for each in possible if each.dimmer == ask.key]
        if own == possible:
            yield ask
        elif own:
            dims_throughout = any(s.began <= ask.time and s.ended >= last for s in own)
            # A scene's brightness may be carried over from the other setting.
            want = ANY if ask.want is KEEP else ask.want
            yield replace(
                ask, want=want, is_required=ask.is_required and dims_throughout
            )


def _spells(record):
    values = dict(record.first_values)
    switch = ENGINE if ENGINE in values else PICTURE_MODE
    replies = [r.time for r in record.requests if r.key == switch and r.is_acknowledged]
    settings = [(-inf, values.get(switch))]
    settings += [
        (each.time, each.after) for each in record.changes if each.key == switch
    ]
    # Until the engine has been read, the backlight is all that can be known of.
    spells = [_Spell(BACKLIGHT, -inf)]
    for time, value in settings:
        dimmer = LUMINANCE if is_engine_on(values | {switch: value}) else BACKLIGHT
        if dimmer != spells[-1].dimmer:
            shown_at = next((each for each in replies if each >= time), inf)
            spells[-1] = spells[-1]._replace(ended=time, end_shown_at=shown_at)
            spells.append(_Spell(dimmer, time))
    return spells
