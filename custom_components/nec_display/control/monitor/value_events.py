"""What calls, reads, writes and failures do to the wishes for values.

A read also decides a deferred write, which then becomes a wish or is dropped.
"""

from dataclasses import replace
from typing import Any

from ...protocol.errors import Invalid, NecError, NotReady, Refused
from ...protocol.identity import SERIAL
from ...protocol.messages import Level
from ...protocol.parameters import COLOR_PRESET, COLOR_TEMPERATURE, TEMPERATURE_PRESET
from ...protocol.readings import Reading, Setting
from . import phase as phases, replacement
from .calls import TOGETHER, Call
from .deferred import UNSAVED_FOR, Deferred, Reason
from .state import State
from .wishes import PENDING, Event, Stage, Wish, may_change, resolve


def add(state: State, wish: Wish, now: float) -> None:
    """Add a caller's wish. It usually replaces the last one for its setting."""
    setting, old = wish.setting, state.wishes.get(wish.setting)
    if old and wish.yields_to(old):
        old.take_callers_of(wish)
        if old.stage is Stage.CONFIRMING:
            old.tell_callers()
        return
    wish.queued_at, maximum = now, state.facts.maximum(setting)
    was_fading = old is not None and old.stage is Stage.FADING
    if old:
        wish.inherit_from(old, maximum)
    state.wishes.put(wish)
    state.missed.pop(setting, None)
    # A setting that shares a record with others needs a fresh read for their values.
    is_writable = None not in (wish.value, maximum) and not setting.in_record
    # A fade's Sets owe no Save. So a value that a fade has reached is written again.
    record = state.deferred.get(setting)
    is_from_fade = was_fading or (record and record.reason is Reason.TAKEN_AWAY)
    if is_writable and (
        is_from_fade or not wish.is_met_by(state.likely_value(setting))
    ):
        state.wishes.move(wish, Event.DIFFERS)


def reported(
    state: State,
    reading: Reading[Any],
    value: Any,
    transcript: list[tuple[str, str]],
    now: float,
) -> None:
    """Record a value that was read, and apply it to a wish or a deferred write."""
    facts = state.facts
    if reading is SERIAL and not state.identity.is_ours(value, now):
        return
    state.polling.succeeded(reading)
    if not isinstance(reading, Setting):
        replacement.before_read(state, reading, value, now)
        facts.record(reading, value, transcript, now)
        return
    level = replace(value, value=reading.aliases.get(value.value, value.value))
    replacement.before_read(state, reading, level, now)
    wish = state.wishes.get(reading)
    has_moved = level != facts.values.get(reading)
    is_overruled = wish and has_moved and _is_somebodys_choice(state, wish, level.value)
    facts.record(reading, level, transcript, now)
    state.unanswered.pop(reading, None)
    state.saving.saved_values.setdefault(reading, (level.value,))
    if wish and wish.stage is Stage.CONFIRMING:
        _confirm(state, wish, level, has_moved=has_moved)
    elif wish and is_overruled:
        _drop(state, wish)
    elif wish:
        _compare(state, wish, level, now)
    if not state.wishes.get(reading):
        _forget_outdated_wishes(state, reading, level)
        _decide_deferred(state, reading, level, now)


def _is_somebodys_choice(state: State, wish: Wish, value: int) -> bool:
    """Tell whether a person has changed the setting while we retry a Set.

    That is so if the value has changed between two reads since the call, and neither
    our Sets nor a mains cut explain the new one.
    """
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
    """Apply the read that follows an acknowledged Set."""
    # Some models acknowledge one op code for an input, but obey only the other. Where a
    # manual says which one works, an unchanged input means that a person has gone back.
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
    """Apply a read to a wish whose value has not been acknowledged."""
    record = state.deferred.get(wish.setting)
    # A delta counts from the deferred value, such as the one before a fade to off.
    is_deferred = record and record.applies_to(level.value)
    start = (is_deferred and state.shown(wish.setting)) or level
    try:
        wish.value = wish.target_value(start)
    except Invalid as error:
        _drop(state, wish, error)
        return
    if not wish.is_met_by(level.value):
        state.wishes.move(wish, Event.DIFFERS)
    elif wish.stage in (Stage.UNREAD, Stage.READY, Stage.UNANSWERED):
        state.wishes.move(wish, Event.MATCHES)
        fulfil(state, wish, now)


def _forget_outdated_wishes(state: State, setting: Setting, level: Level) -> None:
    if (missed := state.missed.get(setting)) and missed.value == level.value:
        del state.missed[setting]
    if (last := state.fulfilled.get(setting)) and last.value != level.value:
        del state.fulfilled[setting]


def _decide_deferred(state: State, setting: Setting, level: Level, now: float) -> None:
    if not (record := state.deferred.get(setting)) or state.doubted_at is not None:
        return
    is_wanted = record.value == level.value or record.applies_to(level.value)
    if not (is_wanted and _resolve_value(setting, record, level)):
        del state.deferred[setting]
    elif record.is_due:
        # The record itself says whether a Save is owed.
        wish = Wish(setting, record.value, owes_save=False)
        _wish_again(state, wish, record.call, now)
        _compare(state, wish, level, now)


def _resolve_value(setting: Setting, record: Deferred, level: Level) -> bool:
    """Give a record a raw value, which can be stored. Return whether it is in range."""
    try:
        record.value = resolve(setting, record.value, level.maximum)
    except Invalid:
        return False
    return True


def _wish_again(state: State, wish: Wish, call: Call, now: float) -> None:
    """Add a wish on behalf of a call that has returned."""
    wish.call = call.with_new_deadline(now + state.time_allowed)
    wish.queued_at = now
    state.wishes.put(wish)


def fulfil(state: State, wish: Wish, now: float) -> None:
    """Record that the monitor has a wish's value, and keep that until it is saved."""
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
    # An input is never put back, because a monitor may choose its own when it starts.
    if saved and setting in state.saving.changed_at and not setting.settles:
        expiry = now + UNSAVED_FOR
        if old and old.call.asked_at == call.asked_at:
            expiry = min(expiry, old.expires_at)
        state.deferred[setting] = Deferred(Reason.UNSAVED, value, saved, call, expiry)


def changed(state: State, setting: Setting, now: float) -> None:
    """Allow for the side effects of a write, such as a mode's on other settings."""
    facts = state.facts
    if setting.settles:
        state.power.input_changed(now)
    if setting.affects and facts.supports(setting.affects):
        facts.refresh(setting.affects)
    if not setting.is_mode:
        return
    facts.mark_stale(each for each in facts.read_at if may_change(setting, each))
    facts.ask_again_if_refused()
    watched = (*state.wanted, *state.deferred)
    facts.refresh(*(r for r in watched if may_change(setting, r) and facts.supports(r)))
    # A read could no longer tell whether an earlier Set was taken.
    for wish in state.wishes.at(Stage.CONFIRMING):
        if may_change(setting, wish.setting):
            state.wishes.move(wish, Event.DROPPED)


def renew_values_after_mode(state: State, mode: Wish, now: float) -> None:
    """Wish again for the values that were asked for together with a mode, or after it.

    A scene may call the backlight just before the picture mode, which resets it.
    """

    def needs_renewal(setting: Setting, call: Call) -> bool:
        is_recent = call.asked_at >= mode.call.asked_at - TOGETHER
        # Otherwise the temperature and a custom white could renew each other for ever.
        is_hidden = setting is COLOR_TEMPERATURE and _hides_temperature(mode)
        return is_recent and may_change(mode.setting, setting) and not is_hidden

    for setting, last in state.fulfilled.items():
        if needs_renewal(setting, last.call) and not state.wishes.get(setting):
            wish = Wish(setting, value=last.value, brightness=last.brightness)
            _wish_again(state, wish, last.call, now)
            # With the mode's place in the queue, it goes before an off that came later.
            wish.queued_at = mode.queued_at
    for setting, record in state.deferred.items():
        if record.reason is Reason.MISSED and needs_renewal(setting, record.call):
            # The mode may bring any value, and that is not a person's choice.
            record.expected = None


def renew_preset_after_temperature(state: State, temperature: Wish, now: float) -> None:
    """Allow for a model on which a colour temperature selects its own preset.

    A custom or native white that was asked for with it, or after it, is to stay.
    """
    last, pending = state.fulfilled.get(COLOR_PRESET), state.wishes.get(COLOR_PRESET)
    if pending and pending.stage is not Stage.CONFIRMING:
        return
    is_recent = last and last.call.asked_at >= temperature.call.asked_at - TOGETHER
    if last and is_recent and _hides_temperature(last):
        wish = Wish(COLOR_PRESET, value=last.value)
        _wish_again(state, wish, last.call, now)
        wish.queued_at = temperature.queued_at
    elif state.likely_value(COLOR_PRESET) not in (None, TEMPERATURE_PRESET):
        state.facts.refresh(COLOR_PRESET)


def _hides_temperature(wish: Wish) -> bool:
    return wish.setting is COLOR_PRESET and wish.value != TEMPERATURE_PRESET


def _drop(state: State, wish: Wish, error: NecError | None = None) -> None:
    """End a wish for good, along with a deferred write from the same call."""
    state.wishes.move(wish, Event.DROPPED)
    wish.tell_callers(error)
    record = state.deferred.get(wish.setting)
    if record and record.call.asked_at == wish.call.asked_at:
        del state.deferred[wish.setting]


def fail(state: State, wish: Wish, error: NecError, now: float) -> None:
    """Fail a wish. It may yet be deferred, unless a monitor that is on refused it."""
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
        _drop(state, wish, error)
    else:
        # Only a wall's call can succeed although a member reports an error.
        fails_its_call = wish.is_awaited and not wish.call.is_wall
        state.wishes.move(wish, Event.DROPPED if fails_its_call else Event.FAILED)
        wish.tell_callers(error)
