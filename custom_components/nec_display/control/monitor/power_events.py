"""What calls, commands and reads of the power state do to a monitor's state."""

from math import inf

from ...protocol.errors import LinkDown, NecError, NoReply
from ...protocol.messages import PowerMode
from ...protocol.parameters import BACKLIGHT
from . import phase as phases, value_events
from .calls import TOGETHER
from .deferred import Reason
from .facts import Change
from .fades import Blink
from .power import QUIET_AFTER_POWER
from .power_wish import Event, PowerWish, Stage
from .state import State
from .wishes import Event as WishEvent, Stage as WishStage, Wish

# Silence is all that eco standby has to say to a second off. But just after the first
# one, it may also mean that somebody has switched the monitor on again.
_SILENCE_MEANS_OFF_AFTER = {
    phases.ASSUMED_OFF: 0,
    phases.STOPPING: 10,
    phases.STOPPED: 10,
}
_MAY_BE_DEAF_FOR = 30.0


def add(state: State, power_wish: PowerWish, now: float) -> None:
    """Let a wish for power replace the last one, whose callers then wait for it."""
    old, power = state.power_wish, state.power
    if old and old.is_pending:
        if power_wish.call.yields_to(old.call):
            old.take_callers_of(power_wish)
            return
        if (
            old.mode is power_wish.mode is PowerMode.OFF
            and power.phase is phases.ASSUMED_OFF
        ):
            # The earlier off goes on waiting for the monitor.
            power_wish.tell_callers()
            return
        power_wish.take_callers_of(old)
    state.power_wish = power_wish
    _end_fade(state, power_wish.mode)
    if power.has_just_acknowledged(power_wish.mode, now - TOGETHER):
        power_wish.move(Event.MATCHES)
    elif power_wish.mode is PowerMode.OFF:
        state.saving.try_again()
        power_wish.trusts_silence_at = _silence_means_off_at(state, now)
    elif old and old.is_pending and old.mode is power_wish.mode:
        power_wish.retries = old.retries


def _silence_means_off_at(state: State, now: float) -> float:
    power = state.power
    at = now + _SILENCE_MEANS_OFF_AFTER.get(power.phase, inf)
    if state.options.switched_mains or power.command_sent_at <= power.acknowledged_at:
        return at
    # A power-on that got no reply may have started the monitor, which is then deaf.
    return max(at, power.command_sent_at + _MAY_BE_DEAF_FOR)


def _end_fade(state: State, mode: PowerMode) -> None:
    wish = state.wishes.get(BACKLIGHT)
    if not wish or not wish.fade:
        return
    is_plain = not (wish.fade.ends_off or isinstance(wish.fade, Blink))
    if is_plain and mode is PowerMode.ON:
        return
    if is_plain and wish.stage is WishStage.FADING and not wish.is_awaited:
        # Its end would flash just before the off, so it is for the next power-on.
        value_events.defer(state, wish, Reason.TAKEN_AWAY)
        state.wishes.move(wish, WishEvent.DROPPED)
    elif mode is PowerMode.OFF or wish.fade.ends_off:
        stop_fading(state, wish)


def stop_fading(state: State, wish: Wish) -> None:
    """End a fade to off where it is, and make the rest of any other in one write."""
    is_over = wish.is_fade_to_off and not wish.is_awaited
    wish.fade = None
    state.wishes.move(wish, WishEvent.DROPPED if is_over else WishEvent.FADE_ENDS)


def commanded(state: State, mode: PowerMode, now: float) -> None:
    """Take a power command as carried out."""
    facts = state.facts
    delay = state.power_on_delay if mode is PowerMode.ON else 0
    state.power.commanded(mode, now, delay)
    state.begin_quiet(QUIET_AFTER_POWER, now)
    facts.mark_stale(facts.read_at)
    if mode is PowerMode.OFF:
        facts.forget_live_values()
    else:
        facts.powered_on()


def heard(state: State, said: PowerMode | NecError, now: float) -> None:
    """Take in the power state, or the way in which it was not told."""
    power = state.power
    if power.contradicts_command(said, now):
        power.last_read_error = None
        return
    was, was_mode, had_failed = power.phase, power.mode, power.last_read_error
    power.take_read(said, now, is_dark=state.options.switched_mains)
    if power.phase in phases.NOT_ANSWERING and was not in phases.NOT_ANSWERING:
        state.identity.doubt()
        state.facts.forget_live_values()
    _note_eco_standby(state, was)
    if said is PowerMode.ON:
        _is_on(state, now, was_mode, had_failed=had_failed is not None)
    else:
        state.polling.forget_failures()
    is_news = was not in phases.AWAKE or was_mode is not said or was is phases.FALTERING
    if isinstance(said, PowerMode) and is_news:
        _has_changed(state, said, was_mode)
    if state.power_wish:
        _move_switch(state, state.power_wish, said, now)


def _is_on(
    state: State, now: float, was: PowerMode | None, *, had_failed: bool
) -> None:
    facts = state.facts
    if was is not PowerMode.ON or had_failed:
        facts.mark_stale(facts.read_at)
        facts.failing.clear()
    if was not in (None, PowerMode.ON):
        facts.powered_on()
    state.polling.confirm_failures(now)


def _has_changed(state: State, mode: PowerMode, was: PowerMode | None) -> None:
    if was not in (None, mode) and not state.power.needs_read:
        state.facts.changes |= Change.EXTERNAL_POWER
    if mode is not PowerMode.ON:
        state.facts.forget_live_values()
    jobs = (job for job in state.jobs if not job.is_once and mode is PowerMode.ON)
    for each in (*state.deferred.values(), *state.wishes, *jobs):
        each.retries.reset()
    for wish in state.wishes:
        # In standby it may refuse any request, which speaks against none.
        wish.request_index *= mode is not PowerMode.OFF


def _move_switch(
    state: State, power_wish: PowerWish, said: PowerMode | NecError, now: float
) -> None:
    is_silence = isinstance(said, NoReply | LinkDown)
    if said is power_wish.mode or (is_silence and now >= power_wish.trusts_silence_at):
        power_wish.move(Event.MATCHES)
    elif isinstance(said, PowerMode) or power_wish.mode is PowerMode.ON:
        power_wish.trusts_silence_at = inf
        power_wish.move(Event.DIFFERS)
    elif is_silence and power_wish.is_pending:
        power_wish.move(Event.TIMEOUT)
        if power_wish.stage is Stage.SILENT:
            state.power.read_needed_at = now
        elif power_wish.stage is Stage.ENDED and state.power.mode is not PowerMode.OFF:
            commanded(state, PowerMode.OFF, now)


def _note_eco_standby(state: State, was: phases.Phase) -> None:
    stored, phase = state.facts.stored, state.power.phase
    count = stored.dark_standbys
    if phase is phases.ASSUMED_OFF and was in (phases.STOPPING, phases.STOPPED):
        count += not state.options.switched_mains
    elif phase is phases.OFF and was in phases.ASLEEP:
        count = 0
    if count != stored.dark_standbys:
        stored.dark_standbys = count
        state.facts.changes |= Change.SHOWN | Change.LEARNED
