"""Selects the first temperature sensor before fan control is read or written.

On older models fan control has an offset, which belongs to the selected sensor. Polls
select each sensor in turn, so the offset would otherwise be that of any of them.
"""

from dataclasses import replace
from typing import Any

from ...protocol.errors import NecError, NotReady, Refused
from ...protocol.health import TEMPERATURE_SELECTOR, TEMPERATURES
from ...protocol.link import Answer
from ...protocol.messages import Request, set_parameter
from ...protocol.parameters import FAN_CONTROL
from .sequence import Outcome
from .state import State
from .steps import SentRequest, Step, Timeout

_SELECT_FIRST = set_parameter(TEMPERATURE_SELECTOR.opcode, 1)


def needs_sensor(state: State, step: Step) -> bool:
    """Tell whether a step's request depends on which sensor is selected."""
    facts = state.facts
    return (
        step.subject is FAN_CONTROL
        and facts.family.has_fan_offsets
        and not facts.lacks(TEMPERATURE_SELECTOR)
    )


class Selection:
    """Sees every request of one monitor, and puts the selection in where needed."""

    def __init__(self, state: State) -> None:
        """Start without knowing which sensor is selected."""
        self._state = state
        # The selection that may still hold, and whether the monitor has answered it.
        self._sent: Request[Any] | None = None
        self._is_answered = False

    def request_before(self, step: Step) -> SentRequest | None:
        """Return the selection to send in place of a step, which then stays due."""
        if not needs_sensor(self._state, step):
            return None
        # A selection serves one request, as a mains cut or the menu may undo it.
        was_answered, self._is_answered = self._is_answered, False
        return None if was_answered else self._select(step)

    def note(self, request: Request[Any]) -> None:
        """Take note of a request that goes out, which may select another sensor."""
        is_selection = (
            request.kind == "E" and request.body[:4] == _SELECT_FIRST.body[:4]
        )
        if is_selection and request is not self._sent:
            self._sent, self._is_answered = None, False

    def _select(self, step: Step) -> SentRequest:
        request = self._sent = replace(_SELECT_FIRST)
        # A temperature that is half read would get the first sensor's value.
        for reading in TEMPERATURES:
            self._state.polling.in_progress.pop(reading, None)

        def on_outcome(outcome: Outcome, now: float) -> None:
            is_taken = isinstance(outcome, Answer) and outcome.value.value == 1
            # A monitor that refuses the selection has no other sensor to mix up.
            if is_taken or isinstance(outcome, Refused):
                self._is_answered = self._sent is request
            else:
                error = outcome if isinstance(outcome, NecError) else NotReady()
                self._failed(step, error, now)

        return SentRequest(request, on_outcome, Timeout.BACKING_OFF)

    def _failed(self, step: Step, error: NecError, now: float) -> None:
        state = self._state
        if owner := step.wish or state.deferred.get(FAN_CONTROL):
            state.request_failed(owner.retries, error, now, is_expected=True)
        if not step.wish:
            state.polling.failed(FAN_CONTROL, error, now, is_excused=True)
