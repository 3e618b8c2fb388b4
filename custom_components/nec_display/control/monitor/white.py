"""Keeps the colour temperature when its preset is selected.

The manuals call that preset "10000 K", so on some models its Set may change the
temperature too. The temperature is therefore read just before the Set, and then counts
as asked for together with the preset. Like any value beside a mode, it is read again
after the Set, and written only if it has changed.
"""

from math import inf

from ...protocol.errors import Refused
from ...protocol.parameters import COLOR_PRESET, COLOR_TEMPERATURE, TEMPERATURE_PRESET
from . import value_events
from .calls import TOGETHER
from .sequence import Outcome
from .state import State
from .steps import SentRequest, Timeout
from .wishes import PENDING, Wish


def must_read_temperature(state: State, wish: Wish) -> bool:
    """Tell whether the colour temperature has to be read before a wish's Set."""
    if wish.setting is not COLOR_PRESET or wish.value != TEMPERATURE_PRESET:
        return False
    since = max(wish.queued_at, wish.call.asked_at)
    # `set_parameter` sends an op code and nothing else, also when it is retried.
    if wish.is_forced or state.written_at.get(COLOR_PRESET, -inf) >= since:
        return False
    asked = state.wishes.get(COLOR_TEMPERATURE)
    if asked and asked.stage in PENDING:
        return False
    kept = state.fulfilled.get(COLOR_TEMPERATURE)
    if kept and kept.call.asked_at >= wish.call.asked_at - TOGETHER:
        return kept.queued_at < wish.queued_at - TOGETHER
    return state.facts.value(COLOR_TEMPERATURE) is not None


def read_temperature(state: State, preset: Wish) -> SentRequest:
    """Read the temperature to keep. If that fails twice, keep the last known one."""
    request = state.facts.sequence_for(COLOR_TEMPERATURE).request
    assert request

    def on_outcome(outcome: Outcome, now: float) -> None:
        if not must_read_temperature(state, preset):
            return
        sequence = state.facts.sequence_for(COLOR_TEMPERATURE)
        sequence.take(outcome)
        if not (error := sequence.error):
            value_events.reported(
                state, COLOR_TEMPERATURE, sequence.value, sequence.transcript, now
            )
        elif not (isinstance(error, Refused) or preset.retries.has_failed):
            state.request_failed(preset.retries, error, now, is_expected=True)
            return
        state.fulfilled[COLOR_TEMPERATURE] = Wish(
            COLOR_TEMPERATURE,
            value=state.likely_value(COLOR_TEMPERATURE),
            queued_at=now,
            call=preset.call,
        )

    return SentRequest(request, on_outcome, Timeout.BACKING_OFF)
