"""Sets, power commands and Saves, and what their outcomes do to a monitor's state.

`set_value`, `set_power_mode` and `save` are called when their step has a slot. Each
returns the request, and a function that takes in the outcome.
"""

from typing import Any

from ...protocol.brightness import DIMMERS
from ...protocol.errors import NecError, NoReply, Refused
from ...protocol.link import Answer, Priority
from ...protocol.messages import SAVE, PowerMode, Request, set_power
from ...protocol.parameters import COLOR_TEMPERATURE
from . import deferred_events, phase as phases, power_events, value_events, white
from .deferred import Reason
from .power import QUIET_AFTER_INPUT, QUIET_AFTER_POWER
from .power_wish import Event as PowerEvent
from .sequence import Outcome
from .state import State
from .steps import Purpose, SentRequest, Step, Timeout
from .wishes import Event, Stage, Wish


def _value_of(wish: Wish, now: float) -> int:
    assert wish.value is not None
    return wish.fade.value_at(now, wish.value) if wish.fade else wish.value


def request_to_write(state: State, wish: Wish, now: float) -> Request[Any]:
    """Return the Set that a wish would send now, without sending it."""
    requests = state.set_requests(wish.setting, _value_of(wish, now))
    return requests[min(wish.request_index, len(requests) - 1)]


def set_value(state: State, step: Step, sent_at: float) -> SentRequest:
    """Write a wish's value, or the value that its fade has reached."""
    wish = step.wish
    assert wish
    if white.must_read_temperature(state, wish):
        return white.read_temperature(state, wish)
    setting, value = wish.setting, _value_of(wish, sent_at)
    request = request_to_write(state, wish, sent_at)
    _record_sent(state, wish, value, sent_at)

    def on_outcome(outcome: Outcome | None, now: float) -> None:
        # False for a late reply, if a newer Set or a read has come in between.
        is_latest = state.written_at[setting] == sent_at and setting in state.unanswered
        is_final_value = is_latest and step.purpose is Purpose.WRITE
        if isinstance(outcome, NecError) and not isinstance(outcome, NoReply):
            state.power.declined(sent_at)
            _declined(state, wish, outcome, now, is_latest=is_latest)
            return
        # Noted first, since a new input changes the phase.
        was_on = state.power.phase in phases.SHOWING and not state.power.needs_read
        if is_final_value:
            _may_have_arrived(state, wish, now)
        if isinstance(outcome, NoReply):
            state.request_failed(wish.retries, outcome, now, is_expected=True)
            return
        is_taken = outcome is not None and _accept_echo(wish, outcome, request, now)
        if is_taken:
            _acknowledged(state, wish, value, is_latest=is_latest, was_on=was_on)
        if wish.stage is Stage.FADING:
            # The call returns, and the fade goes on without it.
            for each in state.answered_by_first_set(wish):
                each.tell_callers()
        elif is_taken and is_final_value:
            _written(state, wish, now)

    # A monitor may be slow to answer while it changes its input.
    timeout = Timeout.FULL if setting.settles else Timeout.BACKING_OFF
    return SentRequest(request, on_outcome, timeout)


def _record_sent(state: State, wish: Wish, value: int, now: float) -> None:
    setting, before = wish.setting, state.likely_value(wish.setting)
    if before is not None:
        state.saving.saved_values.setdefault(setting, (before,))
    # A forced Set of the value that the monitor has already owes no Save. That is all
    # that `is_forced` is used for from here on, so clear it if the value changes.
    wish.is_forced &= before == value
    if wish.fade and (temporary := wish.fade.temporary_values):
        record = state.deferred.get(setting)
        if not (record and record.call is wish.call):
            record = deferred_events.defer(state, wish, Reason.TAKEN_AWAY)
            record.fade_values = temporary
        record.expect([value])
    sent = state.unanswered.get(setting, ())
    state.unanswered[setting] = [*(each for each in sent if each != value), value]
    state.written_at[setting] = now
    state.wishes.move(wish, Event.SENT)
    if setting.settles:
        state.begin_quiet(QUIET_AFTER_INPUT, now)


def _declined(
    state: State, wish: Wish, error: NecError, now: float, *, is_latest: bool
) -> None:
    if is_latest and (sent := state.unanswered.get(wish.setting)):
        sent.pop()
    state.wishes.move(wish, Event.DECLINED)
    if isinstance(error, Refused) and state.has_other_request(wish):
        wish.request_index += 1
    else:
        # A power-off does not wait long for a backlight that will not fade.
        is_expected = state.facts.expects(wish.setting) and not wish.is_fade_to_off
        state.request_failed(wish.retries, error, now, is_expected=is_expected)


def _may_have_arrived(state: State, wish: Wish, now: float) -> None:
    """Owe a Save, and allow for side effects. Even an unanswered Set may have them."""
    record = state.deferred.get(wish.setting)
    owes_save = wish.owes_save or (record is not None and record.owes_save)
    if owes_save and not wish.is_forced:
        state.saving.owe(wish.setting, now)
    value_events.changed(state, wish.setting, now)
    if wish.setting.is_mode:
        value_events.renew_values_after_mode(state, wish, now)
    elif wish.setting is COLOR_TEMPERATURE:
        value_events.renew_preset_after_temperature(state, wish, now)


def _accept_echo(
    wish: Wish, reply: Answer[Any], request: Request[Any], now: float
) -> bool:
    """Tell whether a reply acknowledges this Set, and count it as a timeout if not.

    An echo of another value is probably a late reply to an earlier Set. After a failure
    it is accepted, so that a monitor which always echoes another value still works.
    """
    echo = reply.value
    fits = not echo or request.body.endswith(f"{echo.value:04X}")
    if fits or wish.retries.has_failed:
        return True
    wish.retries.fail(NoReply(), now)
    return False


def _acknowledged(
    state: State, wish: Wish, value: int, *, is_latest: bool, was_on: bool
) -> None:
    """Record the acknowledgement of any Set, including a fade's and a late one."""
    wish.tell_callers()
    wish.retries.reset()
    if is_latest:
        state.unanswered.pop(wish.setting, None)
        state.facts.stored.echoes[wish.setting.key] = value
    if wish.stage is Stage.ENDED and (newer := state.wishes.get(wish.setting)):
        # The newer wish loses the place in the queue that it has inherited. Otherwise a
        # stream of calls for one setting would starve keys and power-offs.
        newer.queued_at = max(newer.queued_at, newer.call.asked_at)
    # Only a monitor that is on takes a Set, so a power-on beside it needs no request.
    if was_on and (on := state.pending_power(PowerMode.ON)):
        on.move(PowerEvent.MATCHES)


def _written(state: State, wish: Wish, now: float) -> None:
    state.wishes.move(wish, Event.ACKNOWLEDGED)
    value_events.fulfil(state, wish, now)
    if wish.setting.settles:
        state.begin_quiet(QUIET_AFTER_INPUT, now)


def set_power_mode(state: State, step: Step, sent_at: float) -> SentRequest:
    """Send the command of the wish for power."""
    wish, power = state.power_wish, state.power
    assert wish
    wish.move(PowerEvent.SENT)
    state.begin_quiet(QUIET_AFTER_POWER, sent_at)
    if wish.mode is PowerMode.ON:
        for stagger in state.staggers():
            stagger.next_on_at = sent_at + stagger.seconds
    else:
        _narrow_expected_brightness(state)

    def on_outcome(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, Answer):
            power_events.commanded(state, wish.mode, now)
            wish.move(PowerEvent.MATCHES)
            if state.power_wish and state.power_wish.mode is wish.mode:
                # The same was asked for again while the command was on its way.
                state.power_wish.move(PowerEvent.MATCHES)
            return
        power.read_needed_at = now
        # Replies to a broadcast may collide, so a missing one does not count.
        wish.retries.fail(outcome or NoReply(), now, is_excused=not outcome)
        if outcome and not isinstance(outcome, NoReply):
            power.declined(sent_at)
            wish.move(PowerEvent.DECLINED)

    return SentRequest(set_power(wish.mode), on_outcome)


def _narrow_expected_brightness(state: State) -> None:
    """After a fade to off, expect only the fade's last value or the saved one."""
    for setting, record in state.deferred.items():
        level, is_unanswered = state.facts.value(setting), state.unanswered.get(setting)
        if setting in DIMMERS and record.fade_values and level and not is_unanswered:
            record.expected = {level.value, *state.saving.saved_values.get(setting, ())}
            record.fade_values = ()


def save(state: State, step: Step, sent_at: float) -> SentRequest:
    """Have the monitor store its settings."""
    is_routine = step.priority is not Priority.ACTION
    values = deferred_events.save_sent(state, sent_at, is_routine=is_routine)

    def on_outcome(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, NecError):
            state.saving.failed(now)
            state.power.read_needed_at = now
        elif outcome:
            deferred_events.save_acknowledged(state, values, sent_at)
        else:
            state.saving.broadcast_unanswered(now)

    return SentRequest(SAVE, on_outcome)
