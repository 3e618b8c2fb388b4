"""What calls, replies and failures do to wishes for values and to deferred writes."""

from dataclasses import replace
from typing import Any

from ...protocol.errors import Invalid, NecError, NotReady, Refused
from ...protocol.identity import SERIAL
from ...protocol.messages import Level, PowerMode
from ...protocol.readings import Reading, Setting
from . import phase as phases
from .calls import TOGETHER, Call
from .deferred import MISSED_FOR, UNSAVED_FOR, Deferred, Reason
from .state import State
from .wishes import PENDING, Event, Stage, Wish, may_change, resolve


def add(state: State, wish: Wish, now: float) -> None:
    """Let a wish replace the last one for its setting, whose callers wait for it."""
    setting, old = wish.setting, state.wishes.get(wish.setting)
    if old and wish.yields_to(old):
        old.take_callers_of(wish)
        if old.stage is Stage.CONFIRMING:
            old.tell_callers()
        return
    wish.queued_at, maximum = now, state.facts.maximum(setting)
    was = old and old.stage
    if old:
        wish.inherit_from(old, maximum)
    state.wishes.put(wish)
    state.missed.pop(setting, None)
    is_known = None not in (wish.value, maximum) and not setting.in_record
    # A fade's steps owe no Save, so a value that one has left behind is written.
    record = state.deferred.get(setting)
    is_left = was is Stage.FADING or (record and record.reason is Reason.TAKEN_AWAY)
    if is_known and (is_left or not wish.is_met_by(state.likely_value(setting))):
        state.wishes.move(wish, Event.DIFFERS)


def reported(
    state: State,
    reading: Reading[Any],
    value: Any,
    said: list[tuple[str, str]],
    now: float,
) -> None:
    """Take in a reading, and see what it means for a wish or a deferred write."""
    facts = state.facts
    if reading is SERIAL and not state.identity.is_ours(value, now):
        return
    state.polling.succeeded(reading)
    if not isinstance(reading, Setting):
        facts.record(reading, value, said, now)
        return
    level = replace(value, value=reading.aliases.get(value.value, value.value))
    wish = state.wishes.get(reading)
    has_moved = level != facts.values.get(reading)
    is_overruled = wish and has_moved and _is_somebodys_choice(state, wish, level.value)
    facts.record(reading, level, said, now)
    state.unanswered.pop(reading, None)
    state.saving.saved_values.setdefault(reading, (level.value,))
    if wish and wish.stage is Stage.CONFIRMING:
        _confirm(state, wish, level, has_moved=has_moved)
    elif wish and is_overruled:
        drop(state, wish)
    elif wish:
        _compare(state, wish, level, now)
    if not state.wishes.get(reading):
        _check(state, reading, level, now)


def _is_somebodys_choice(state: State, wish: Wish, value: int) -> bool:
    """Tell whether a change between two reads since the call is none of our doing."""
    setting = wish.setting
    read_at = state.facts.read_at.get(setting)
    ours = (wish.value, *state.saving.saved_values.get(setting, ()))
    return (
        wish.stage is Stage.UNANSWERED
        and read_at is not None
        and read_at >= wish.call.asked_at
        and value not in (*ours, *state.unanswered.get(setting, ()))
    )


def _confirm(state: State, wish: Wish, level: Level, *, has_moved: bool) -> None:
    # Where a manual names the right request, a person has gone back to the old input.
    may_be_ignored = not (has_moved or state.facts.family.fully_documented)
    if level.value == wish.value:
        state.wishes.move(wish, Event.MATCHES)
    elif may_be_ignored and state.has_other_request(wish):
        wish.request_index += 1
        state.wishes.move(wish, Event.IGNORED)
    else:
        state.wishes.move(wish, Event.DIFFERS)
        state.missed[wish.setting] = wish


def _compare(state: State, wish: Wish, level: Level, now: float) -> None:
    record = state.deferred.get(wish.setting)
    # A step starts from the value that is owed, such as the one before a fade to off.
    is_owed = record and record.applies_to(level.value)
    try:
        wish.value = wish.target_value((is_owed and state.shown(wish.setting)) or level)
    except Invalid as error:
        drop(state, wish, error)
        return
    if not wish.is_met_by(level.value):
        state.wishes.move(wish, Event.DIFFERS)
    elif wish.stage in (Stage.UNREAD, Stage.READY, Stage.UNANSWERED):
        state.wishes.move(wish, Event.MATCHES)
        fulfil(state, wish, now)


def _check(state: State, setting: Setting, level: Level, now: float) -> None:
    """Decide a deferred write by a read, and forget what that read has outdated."""
    if (missed := state.missed.get(setting)) and missed.value == level.value:
        del state.missed[setting]
    if (last := state.fulfilled.get(setting)) and last.value != level.value:
        del state.fulfilled[setting]
    if not (record := state.deferred.get(setting)):
        return
    is_wanted = record.value == level.value or record.applies_to(level.value)
    if not (is_wanted and _is_in_range(setting, record, level)):
        del state.deferred[setting]
    elif record.is_due:
        wish = Wish(setting, record.value, owes_save=False)
        _wish_again(state, wish, record.call, now)
        _compare(state, wish, level, now)


def _is_in_range(setting: Setting, record: Deferred, level: Level) -> bool:
    try:
        record.value = resolve(setting, record.value, level.maximum)
    except Invalid:
        return False
    return True


def _wish_again(state: State, wish: Wish, call: Call, now: float) -> None:
    """Add a wish on behalf of a call that has returned."""
    wish.call = call.again(now + state.time_allowed)
    wish.queued_at = now
    state.wishes.put(wish)


def fulfil(state: State, wish: Wish, now: float) -> None:
    """Note that the monitor has a wish's value, which replaces its deferred write."""
    setting, value, call = wish.setting, wish.value, wish.call
    assert value is not None
    wish.tell_callers()
    wish.retries.reset()
    state.fulfilled[setting] = wish
    old = state.deferred.get(setting)
    if old and old.call.asked_at > call.asked_at:
        return
    state.deferred.pop(setting, None)
    saved = set(state.saving.saved_values.get(setting, ())) - {value}
    # An input is never put back: a monitor may choose its own when it starts.
    if saved and setting in state.saving.changed_at and not setting.settles:
        expiry = now + UNSAVED_FOR
        if old and old.call.asked_at == call.asked_at:
            expiry = min(expiry, old.expires_at)
        state.deferred[setting] = Deferred(Reason.UNSAVED, value, saved, call, expiry)


def changed(state: State, setting: Setting, now: float) -> None:
    """Take a setting as written, with all that it may have changed besides."""
    facts = state.facts
    if setting.settles:
        state.power.input_changed(now)
    if setting.affects and facts.supports(setting.affects):
        facts.refresh(setting.affects)
    if not setting.is_mode:
        return
    facts.mark_stale(each for each in facts.read_at if may_change(setting, each))
    facts.ask_again_if_refused()
    watched = (*state.environment.wanted(), *state.deferred)
    facts.refresh(*(r for r in watched if may_change(setting, r) and facts.supports(r)))
    for wish in state.wishes.at(Stage.CONFIRMING):
        if may_change(setting, wish.setting):
            state.wishes.move(wish, Event.DROPPED)


def renew_values_beside(state: State, mode: Wish, now: float) -> None:
    """Wish again for the values that were asked together with a mode, or after it."""

    def is_wiped(setting: Setting, call: Call) -> bool:
        is_beside = call.asked_at >= mode.call.asked_at - TOGETHER
        return is_beside and may_change(mode.setting, setting)

    for setting, last in state.fulfilled.items():
        if is_wiped(setting, last.call) and not state.wishes.get(setting):
            wish = Wish(setting, value=last.value)
            _wish_again(state, wish, last.call, now)
            # It takes the mode's place in line, ahead of an off that came after that.
            wish.queued_at = mode.queued_at
    for setting, record in state.deferred.items():
        if record.reason is Reason.MISSED and is_wiped(setting, record.call):
            record.expected = None


def drop(state: State, wish: Wish, error: NecError | None = None) -> None:
    """End a wish for good, with the deferred write that it serves."""
    state.wishes.move(wish, Event.DROPPED)
    wish.tell_callers(error)
    record = state.deferred.get(wish.setting)
    if record and record.call.asked_at == wish.call.asked_at:
        del state.deferred[wish.setting]


def fail(state: State, wish: Wish, error: NecError, now: float) -> None:
    """Tell a wish's callers why it ends. Only a refusal rules out a deferred write."""
    is_unable = isinstance(error, Refused) or (
        isinstance(error, NotReady) and not state.facts.expects(wish.setting)
    )
    if state.unanswered.get(wish.setting) or wish.stage is Stage.CONFIRMING:
        # The Set may have arrived although its reply did not.
        state.facts.refresh(wish.setting)
    if record := state.deferred.get(wish.setting):
        record.retries.fail(error, now)
        is_unable |= record.is_given_up
    if is_unable and state.power.phase in phases.SHOWING and wish.stage in PENDING:
        state.missed[wish.setting] = wish
        drop(state, wish, error)
    else:
        # Only a wall's call can succeed although a member reports an error.
        is_void = wish.is_awaited and not wish.call.is_wall
        state.wishes.move(wish, Event.DROPPED if is_void else Event.FAILED)
        wish.tell_callers(error)


def defer(state: State, wish: Wish, reason: Reason) -> Deferred:
    """Make a deferred write of a wish, which replaces the setting's last one."""
    setting, read = wish.setting, state.facts.values.get(wish.setting)
    value = wish.wanted if wish.value is None else wish.value
    level, sent = state.facts.value(setting), state.unanswered.get(setting, ())
    expected = {read.value, level.value, *sent} if read and level else None
    record = Deferred(reason, value, expected, wish.call, owes_save=wish.owes_save)
    if reason is Reason.MISSED:
        record.expires_at = wish.call.asked_at + MISSED_FOR
    else:
        record.expect(state.saving.saved_values.get(setting, ()))
    if old := state.deferred.get(setting):
        record.inherit_from(old)
    state.deferred[setting] = record
    return record


def call_ended(state: State, call: Call) -> None:
    """Decide which wishes of a call that has succeeded become deferred writes."""
    for wish in state.wishes.at(*PENDING):
        if wish.call is call and call.has_succeeded:
            _leave_behind(state, wish)


def _leave_behind(state: State, wish: Wish) -> None:
    is_off = state.power.phase in (*phases.ASLEEP, phases.STOPPING)
    sleeps = is_off and not state.pending_power(PowerMode.ON)
    is_unsure = wish.was_broadcast and wish.stage is Stage.UNANSWERED
    if (sleeps or is_unsure) and not wish.is_awaited:
        state.wishes.move(wish, Event.FAILED)
    elif (
        wish.setting in state.deferred
        and wish.delta is None
        and not wish.is_fade_to_off
    ):
        # The wish goes on. Whatever ends it, the older value must not come back.
        defer(state, wish, Reason.MISSED)


def suspect_mains_cut(state: State) -> None:
    """Have every value checked that was not saved yet."""
    for record in state.deferred.values():
        if record.reason is Reason.UNSAVED:
            record.reason = Reason.MISSED


def saved(state: State, values: dict[Setting, int], sent_at: float) -> None:
    """Note a Save that was acknowledged, and that has stored these values."""
    state.saving.saved(values, sent_at)
    for setting, record in list(state.deferred.items()):
        if not record.is_due and setting not in state.saving.changed_at:
            del state.deferred[setting]


def save_sent(state: State, now: float, *, is_routine: bool) -> dict[Setting, int]:
    """Note a Save that goes out, and return the values that it is known to store."""
    known = (*state.facts.read_at, *state.saving.changed_at, *state.deferred)
    values = {
        each: value
        for each in known
        if isinstance(each, Setting) and (value := state.likely_value(each)) is not None
    }
    state.saving.sent(values, now, is_routine=is_routine)
    for record in state.deferred.values():
        # It may store the dark half of a blink, which has to be stored over.
        record.owes_save = True
    return values
