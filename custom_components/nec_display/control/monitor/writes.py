"""Turns a step into a Set or a power command, and its outcome into events."""

from math import inf
from typing import Any

from ...protocol.errors import NecError, NoReply, Refused
from ...protocol.link import Answer
from ...protocol.messages import PowerMode, Request, set_power
from ...protocol.parameters import BACKLIGHT
from . import phase as phases, power_events, power_wish as switching, value_events
from .deferred import Reason
from .power import QUIET_AFTER_INPUT, QUIET_AFTER_POWER
from .sequence import Outcome
from .state import State
from .steps import Do, Sending, Step
from .wishes import Event, Stage, Wish


def _value_of(wish: Wish, now: float) -> int:
    assert wish.value is not None
    return wish.fade.value_at(now, wish.value) if wish.fade else wish.value


def request_to_write(state: State, wish: Wish, now: float) -> Request[Any]:
    """Return the request that a wish would write now, without sending it."""
    forms = state.forms(wish.setting, _value_of(wish, now))
    return forms[min(wish.form, len(forms) - 1)]


def write(state: State, step: Step, sent_at: float) -> Sending:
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
        if step.do is Do.WRITE and is_last:
            _may_have_arrived(state, wish, now)
        if isinstance(outcome, NoReply):
            state.failed(wish.tries, outcome, now, is_expected=True)
            return
        if is_heard := outcome is not None and _echo_fits(wish, outcome, request, now):
            _acknowledged(state, wish, value, is_last=is_last)
        if wish.stage is Stage.FADING:
            # The fade goes on without its callers.
            for each in state.callers_of(wish):
                each.answer()
        elif is_heard and is_last and step.do is Do.WRITE:
            _written(state, wish, now)

    return Sending(request, take, inf if setting.settles else state.patience)


def _note_sent(state: State, wish: Wish, value: int, now: float) -> None:
    setting, believed = wish.setting, state.believed(wish.setting)
    if believed is not None:
        state.saving.saved_values.setdefault(setting, (believed,))
    # From here on, an outright wish is one that changes nothing.
    wish.is_outright &= believed == value
    if wish.fade and (ahead := wish.fade.takes_away):
        record = state.deferred.get(setting)
        if not (record and record.origin is wish.origin):
            record = value_events.defer(state, wish, Reason.TAKEN_AWAY)
            record.ahead = ahead
        record.expect([value])
    sent = state.unanswered.get(setting, ())
    state.unanswered[setting] = [*(each for each in sent if each != value), value]
    state.written_at[setting] = now
    state.wishes.move(wish, Event.SENT)
    if setting.settles:
        state.leave_alone(QUIET_AFTER_INPUT, now)


def _declined(
    state: State, wish: Wish, error: NecError, now: float, *, is_last: bool
) -> None:
    if is_last and (sent := state.unanswered.get(wish.setting)):
        sent.pop()
    state.wishes.move(wish, Event.DECLINED)
    if isinstance(error, Refused) and state.has_another_form(wish):
        wish.form += 1
    else:
        is_expected = state.facts.expects(wish.setting) and not wish.is_to_off
        state.failed(wish.tries, error, now, is_expected=is_expected)


def _may_have_arrived(state: State, wish: Wish, now: float) -> None:
    record = state.deferred.get(wish.setting)
    owes_save = wish.owes_save or (record is not None and record.owes_save)
    if owes_save and not wish.is_outright:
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
    if fits or wish.tries.last_at != -inf:
        return True
    wish.tries.fail(NoReply(), now)
    return False


def _acknowledged(state: State, wish: Wish, value: int, *, is_last: bool) -> None:
    wish.answer()
    wish.tries.forget()
    if is_last:
        state.unanswered.pop(wish.setting, None)
        state.facts.memory.echoes[wish.setting.key] = value
    if wish.stage is Stage.ENDED and (newer := state.wishes.get(wish.setting)):
        # The setting has had its turn, so a stream of calls lets others have theirs.
        newer.queued_at = max(newer.queued_at, newer.origin.asked_at)
    # Only a monitor that is on takes a Set, which saves asking.
    is_on = state.power.phase in phases.SHOWING and not state.power.is_in_doubt
    if is_on and (on := state.heads_for(PowerMode.ON)):
        on.move(switching.Event.MATCHES)


def _written(state: State, wish: Wish, now: float) -> None:
    state.wishes.move(wish, Event.ACKNOWLEDGED)
    value_events.fulfil(state, wish, now)
    if wish.setting.settles:
        state.leave_alone(QUIET_AFTER_INPUT, now)


def switch(state: State, step: Step, sent_at: float) -> Sending:
    """Take a power command as sent."""
    asked, power = state.switch, state.power
    assert asked
    asked.move(switching.Event.SENT)
    state.leave_alone(QUIET_AFTER_POWER, sent_at)
    if asked.mode is PowerMode.ON:
        for gate in state.gates():
            gate.opens_at = sent_at + gate.seconds
    else:
        _narrow(state)

    def take(outcome: Outcome | None, now: float) -> None:
        if isinstance(outcome, Answer):
            power_events.commanded(state, asked.mode, now)
            asked.move(switching.Event.MATCHES)
            if state.switch and state.switch.mode is asked.mode:
                # A call that came while the command was on its way joins it.
                state.switch.move(switching.Event.MATCHES)
            return
        power.doubted_at = now
        asked.tries.fail(outcome or NoReply(), now, is_excused=not outcome)
        if outcome and not isinstance(outcome, NoReply):
            power.declined(sent_at)
            asked.move(switching.Event.DECLINED)

    return Sending(set_power(asked.mode), take)


def _narrow(state: State) -> None:
    """Expect no backlight after a fade to off but its last step, or the saved one."""
    record, level = state.deferred.get(BACKLIGHT), state.facts.value(BACKLIGHT)
    if record and record.ahead and level and not state.unanswered.get(BACKLIGHT):
        record.expected = {level.value, *state.saving.saved_values.get(BACKLIGHT, ())}
        record.ahead = ()
