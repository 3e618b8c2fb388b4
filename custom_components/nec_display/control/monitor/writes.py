"""Turns a step into a Set or a power command, and its outcome into events."""

from math import inf
from typing import Any

from ...protocol.errors import NecError, NoReply, Refused
from ...protocol.link import Answer
from ...protocol.messages import PowerMode, Request, set_power
from ...protocol.parameters import BACKLIGHT
from . import phase as phases, power_events, power_wish as power_stages, value_events
from .deferred import Reason
from .power import QUIET_AFTER_INPUT, QUIET_AFTER_POWER
from .sequence import Outcome
from .state import State
from .steps import Purpose, SentRequest, Step
from .wishes import Event, Stage, Wish


def _value_of(wish: Wish, now: float) -> int:
    assert wish.value is not None
    return wish.fade.value_at(now, wish.value) if wish.fade else wish.value


def request_to_write(state: State, wish: Wish, now: float) -> Request[Any]:
    """Return the request that a wish would write now, without sending it."""
    set_requests = state.set_requests(wish.setting, _value_of(wish, now))
    return set_requests[min(wish.request_index, len(set_requests) - 1)]


def write(state: State, step: Step, sent_at: float) -> SentRequest:
    """Take a Set as sent."""
    wish = step.wish
    assert wish
    setting, value = wish.setting, _value_of(wish, sent_at)
    request = request_to_write(state, wish, sent_at)
    _note_sent(state, wish, value, sent_at)

    def take(outcome: Outcome | None, now: float) -> None:
        is_last = state.written_at[setting] == sent_at and setting in state.unanswered
        if isinstance(outcome, NecError) and not isinstance(outcome, NoReply):
            state.power.declined(sent_at)
            _declined(state, wish, outcome, now, is_last=is_last)
            return
        if step.purpose is Purpose.WRITE and is_last:
            _may_have_arrived(state, wish, now)
        if isinstance(outcome, NoReply):
            state.failed(wish.retries, outcome, now, is_expected=True)
            return
        if is_heard := outcome is not None and _echo_fits(wish, outcome, request, now):
            _acknowledged(state, wish, value, is_last=is_last)
        if wish.stage is Stage.FADING:
            # The fade goes on without its callers.
            for each in state.callers_of(wish):
                each.tell_callers()
        elif is_heard and is_last and step.purpose is Purpose.WRITE:
            _written(state, wish, now)

    return SentRequest(request, take, inf if setting.settles else state.patience)


def _note_sent(state: State, wish: Wish, value: int, now: float) -> None:
    setting, likely_value = wish.setting, state.likely_value(wish.setting)
    if likely_value is not None:
        state.saving.saved_values.setdefault(setting, (likely_value,))
    # From here on, an outright wish is one that changes nothing.
    wish.is_forced &= likely_value == value
    if wish.fade and (ahead := wish.fade.takes_away):
        record = state.deferred.get(setting)
        if not (record and record.call is wish.call):
            record = value_events.defer(state, wish, Reason.TAKEN_AWAY)
            record.ahead = ahead
        record.expect([value])
    sent = state.unanswered.get(setting, ())
    state.unanswered[setting] = [*(each for each in sent if each != value), value]
    state.written_at[setting] = now
    state.wishes.move(wish, Event.SENT)
    if setting.settles:
        state.begin_quiet(QUIET_AFTER_INPUT, now)


def _declined(
    state: State, wish: Wish, error: NecError, now: float, *, is_last: bool
) -> None:
    if is_last and (sent := state.unanswered.get(wish.setting)):
        sent.pop()
    state.wishes.move(wish, Event.DECLINED)
    if isinstance(error, Refused) and state.has_other_request(wish):
        wish.request_index += 1
    else:
        is_expected = state.facts.expects(wish.setting) and not wish.is_fade_to_off
        state.failed(wish.retries, error, now, is_expected=is_expected)


def _may_have_arrived(state: State, wish: Wish, now: float) -> None:
    record = state.deferred.get(wish.setting)
    owes_save = wish.owes_save or (record is not None and record.owes_save)
    if owes_save and not wish.is_forced:
        state.saving.owe(wish.setting, now)
    value_events.changed(state, wish.setting, now)
    if wish.setting.is_mode:
        value_events.renew_values_beside(state, wish, now)


def _echo_fits(
    wish: Wish, reply: Answer[Any], request: Request[Any], now: float
) -> bool:
    """Another value means a late reply to an earlier Set, unless it comes again."""
    echo = reply.value
    fits = not echo or request.body.endswith(f"{echo.value:04X}")
    if fits or wish.retries.last_at != -inf:
        return True
    wish.retries.fail(NoReply(), now)
    return False


def _acknowledged(state: State, wish: Wish, value: int, *, is_last: bool) -> None:
    wish.tell_callers()
    wish.retries.reset()
    if is_last:
        state.unanswered.pop(wish.setting, None)
        state.facts.stored.echoes[wish.setting.key] = value
    if wish.stage is Stage.ENDED and (newer := state.wishes.get(wish.setting)):
        # The setting has had its turn, so a stream of calls lets others have theirs.
        newer.queued_at = max(newer.queued_at, newer.call.asked_at)
    # Only a monitor that is on takes a Set, which saves asking.
    is_on = state.power.phase in phases.SHOWING and not state.power.needs_read
    if is_on and (on := state.pending_power(PowerMode.ON)):
        on.move(power_stages.Event.MATCHES)


def _written(state: State, wish: Wish, now: float) -> None:
    state.wishes.move(wish, Event.ACKNOWLEDGED)
    value_events.fulfil(state, wish, now)
    if wish.setting.settles:
        state.begin_quiet(QUIET_AFTER_INPUT, now)


def power_wish(state: State, step: Step, sent_at: float) -> SentRequest:
    """Take a power command as sent."""
    asked, power = state.power_wish, state.power
    assert asked
    asked.move(power_stages.Event.SENT)
    state.begin_quiet(QUIET_AFTER_POWER, sent_at)
    if asked.mode is PowerMode.ON:
        for stagger in state.staggers():
            stagger.next_on_at = sent_at + stagger.seconds
    else:
        _narrow(state)

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, Answer):
            power_events.commanded(state, asked.mode, now)
            asked.move(power_stages.Event.MATCHES)
            if state.power_wish and state.power_wish.mode is asked.mode:
                # A call that came while the command was on its way joins it.
                state.power_wish.move(power_stages.Event.MATCHES)
            return
        power.read_needed_at = now
        asked.retries.fail(outcome or NoReply(), now, is_excused=not outcome)
        if outcome and not isinstance(outcome, NoReply):
            power.declined(sent_at)
            asked.move(power_stages.Event.DECLINED)

    return SentRequest(set_power(asked.mode), take)


def _narrow(state: State) -> None:
    """Expect no backlight after a fade to off but its last step, or the saved one."""
    record, level = state.deferred.get(BACKLIGHT), state.facts.value(BACKLIGHT)
    if record and record.ahead and level and not state.unanswered.get(BACKLIGHT):
        record.expected = {level.value, *state.saving.saved_values.get(BACKLIGHT, ())}
        record.ahead = ()
