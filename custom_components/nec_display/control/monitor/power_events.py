"""What calls, commands and reads of the power state do to a monitor's state."""

from math import inf

from ...protocol.errors import LinkDown, NecError, NoReply
from ...protocol.messages import PowerMode
from ...protocol.parameters import BACKLIGHT
from . import phase as phases, value_events
from .calls import TOGETHER
from .deferred import Reason
from .facts import News
from .fades import Blink
from .power import QUIET_AFTER_POWER
from .power_wish import Event, Stage, Switch
from .state import State
from .wishes import Event as WishEvent, Stage as WishStage, Wish

# Silence is all that eco standby has to say to a second off. But just after the first
# one, it may also mean that somebody has switched the monitor on again.
_SILENCE_MEANS_OFF_AFTER = {phases.DARK: 0, phases.STOPPING: 10, phases.STOPPED: 10}
_MAY_BE_DEAF_FOR = 30.0


def add(state: State, switch: Switch, now: float) -> None:
    """Let a wish for power replace the last one, whose callers then wait for it."""
    old, power = state.switch, state.power
    if old and old.is_open:
        if switch.origin.yields_to(old.origin):
            old.take_callers_of(switch)
            return
        if old.mode is switch.mode is PowerMode.OFF and power.phase is phases.DARK:
            # The earlier off goes on waiting for the monitor.
            switch.answer()
            return
        switch.take_callers_of(old)
    state.switch = switch
    _end_fade(state, switch.mode)
    if power.has_just_acknowledged(switch.mode, now - TOGETHER):
        switch.move(Event.MATCHES)
    elif switch.mode is PowerMode.OFF:
        state.saving.try_again()
        switch.trusts_silence_at = _silence_means_off_at(state, now)
    elif old and old.is_open and old.mode is switch.mode:
        switch.tries = old.tries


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
    is_over = wish.is_to_off and not wish.is_awaited
    wish.fade = None
    state.wishes.move(wish, WishEvent.DROPPED if is_over else WishEvent.FADE_ENDS)


def commanded(state: State, mode: PowerMode, now: float) -> None:
    """Take a power command as carried out."""
    facts = state.facts
    delay = state.power_on_delay if mode is PowerMode.ON else 0
    state.power.commanded(mode, now, delay)
    state.leave_alone(QUIET_AFTER_POWER, now)
    facts.outdate(facts.read_at)
    if mode is PowerMode.OFF:
        facts.forget_live_values()
    else:
        facts.woken()


def heard(state: State, said: PowerMode | NecError, now: float) -> None:
    """Take in the power state, or the way in which it was not told."""
    power = state.power
    if power.contradicts_command(said, now):
        power.error = None
        return
    was, was_mode, had_failed = power.phase, power.mode, power.error
    power.hear(said, now, is_dark=state.options.switched_mains)
    if power.phase in phases.GONE and was not in phases.GONE:
        state.identity.doubt()
        state.facts.forget_live_values()
    _note_eco_standby(state, was)
    if said is PowerMode.ON:
        _is_on(state, now, was_mode, had_failed=had_failed is not None)
    else:
        state.polling.acquit()
    is_news = was not in phases.AWAKE or was_mode is not said or was is phases.FALTERING
    if isinstance(said, PowerMode) and is_news:
        _has_changed(state, said, was_mode)
    if state.switch:
        _move_switch(state, state.switch, said, now)


def _is_on(
    state: State, now: float, was: PowerMode | None, *, had_failed: bool
) -> None:
    facts = state.facts
    if was is not PowerMode.ON or had_failed:
        facts.outdate(facts.read_at)
        facts.failing.clear()
    if was not in (None, PowerMode.ON):
        facts.woken()
    state.polling.judge(now)


def _has_changed(state: State, mode: PowerMode, was: PowerMode | None) -> None:
    if was not in (None, mode) and not state.power.is_in_doubt:
        state.facts.news |= News.SURPRISE
    if mode is not PowerMode.ON:
        state.facts.forget_live_values()
    jobs = (job for job in state.jobs if not job.is_once and mode is PowerMode.ON)
    for each in (*state.deferred.values(), *state.wishes, *jobs):
        each.tries.forget()
    for wish in state.wishes:
        # In standby it may refuse any request, which speaks against none.
        wish.form *= mode is not PowerMode.OFF


def _move_switch(
    state: State, switch: Switch, said: PowerMode | NecError, now: float
) -> None:
    is_silence = isinstance(said, NoReply | LinkDown)
    if said is switch.mode or (is_silence and now >= switch.trusts_silence_at):
        switch.move(Event.MATCHES)
    elif isinstance(said, PowerMode) or switch.mode is PowerMode.ON:
        switch.trusts_silence_at = inf
        switch.move(Event.DIFFERS)
    elif is_silence and switch.is_open:
        switch.move(Event.TIMEOUT)
        if switch.stage is Stage.SILENT:
            state.power.doubted_at = now
        elif switch.stage is Stage.ENDED and state.power.mode is not PowerMode.OFF:
            commanded(state, PowerMode.OFF, now)


def _note_eco_standby(state: State, was: phases.Phase) -> None:
    memory, phase = state.facts.memory, state.power.phase
    count = memory.dark_standbys
    if phase is phases.DARK and was in (phases.STOPPING, phases.STOPPED):
        count += not state.options.switched_mains
    elif phase is phases.OFF and was in phases.ASLEEP:
        count = 0
    if count != memory.dark_standbys:
        memory.dark_standbys = count
        state.facts.news |= News.SHOWN | News.LEARNED
