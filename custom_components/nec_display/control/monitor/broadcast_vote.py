"""What a broadcast would mean for one monitor. `control/broadcast.py` counts the votes.

A broadcast reaches every monitor on the link. So a monitor objects to it unless it
wants the very same request, or the request can do it no harm.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ...protocol.link import Priority
from ...protocol.messages import PowerMode
from . import phase as phases
from .calls import TOGETHER
from .monitor import Monitor
from .power_wish import PowerWish
from .selection import needs_sensor
from .state import State
from .steps import Purpose, Step
from .white import must_read_temperature
from .wishes import PENDING, Stage, Wish
from .writes import request_to_write


@dataclass(frozen=True, slots=True)
class Proposal:
    """One monitor's step, which might be sent to all."""

    step: Step
    # The wish behind the step. A Save has none.
    wish: Wish | PowerWish | None = None
    # The text of a Set. Equal wishes may need different Sets on different models.
    body: str = ""


@dataclass(frozen=True, slots=True)
class Vote:
    """One monitor's answer to a proposal."""

    objects: bool = False
    # Whether the monitor has this step due itself.
    # For a Save, whether a power-off or a shutdown is coming.
    needs_it: bool = False
    # The monitor's own step that the broadcast carries out, if there is one.
    step: Step | None = None


_OBJECTS, _INDIFFERENT = Vote(objects=True), Vote()


def propose(monitor: Monitor, step: Step, now: float) -> Proposal | None:
    """Return a proposal to broadcast a step, unless that is never done for it."""
    state = monitor.state
    if step.purpose is Purpose.SAVE:
        # Only before an off or a shutdown, when there may be no time for one Save each.
        return Proposal(step) if step.priority is Priority.ACTION else None
    if step.purpose is Purpose.SET_POWER:
        assert state.power_wish
        is_retry = state.power_wish.was_broadcast
        return None if is_retry else Proposal(step, state.power_wish)
    is_set = step.purpose in (Purpose.WRITE, Purpose.FADE)
    if not (is_set and step.wish) or step.wish.was_broadcast:
        return None
    return Proposal(step, step.wish, request_to_write(state, step.wish, now).body)


def vote(
    monitor: Monitor, due: Collection[Step], proposal: Proposal, now: float
) -> Vote:
    """Return a monitor's vote. `due` has the steps that its own plan names now."""
    state = monitor.state
    needs_quiet = state.power.quiet_until > now
    if needs_quiet or state.identity.is_pending or monitor.is_disabled:
        return _OBJECTS
    if isinstance(proposal.wish, Wish):
        return _on_set(state, due, proposal, proposal.wish, now)
    if proposal.wish:
        return _on_power(state, due, proposal.step, proposal.wish)
    return _on_save(state, proposal.step)


def _is_among(step: Step, due: Collection[Step]) -> bool:
    return any(each.purpose is step.purpose and each.wish is step.wish for each in due)


def _on_set(
    state: State, due: Collection[Step], proposal: Proposal, wish: Wish, now: float
) -> Vote:
    own = replace(proposal.step, wish=state.wishes.get(wish.setting))
    if _is_indifferent(state, wish, own):
        return _INDIFFERENT
    is_due = _is_among(own, due)
    if not _wants_the_same(state, own, proposal.body, now, is_due=is_due):
        return _OBJECTS
    return Vote(
        needs_it=is_due, step=own if state.power.phase in phases.AWAKE else None
    )


def _is_indifferent(state: State, wish: Wish, own: Step) -> bool:
    """Tell whether a Set would do nothing to a monitor, or only what it is owed."""
    record, phase = state.deferred.get(wish.setting), state.power.phase
    is_fade = own.purpose is Purpose.FADE
    if own.wish:
        return is_fade and phase not in phases.AWAKE
    is_owed = record is not None and record.value == wish.value
    is_harmless = phase in phases.ASLEEP and (is_fade or is_owed)
    return is_harmless or state.facts.lacks(wish.setting)


def _wants_the_same(
    state: State, own: Step, body: str, now: float, *, is_due: bool
) -> bool:
    """Tell whether a monitor wants this very Set, now or as soon as it can take it."""
    wish = own.wish
    # Some settings share one Set with others (`in_record`). That Set is known only
    # after this monitor's own fresh read.
    if not wish or wish.value is None or (wish.setting.in_record and not is_due):
        return False
    if wish.stage is Stage.UNDELIVERED:
        return state.set_requests(wish.setting, wish.value)[0].body == body
    # These Sets have to follow a request to this monitor alone.
    if must_read_temperature(state, wish) or needs_sensor(state, own):
        return False
    is_plain = not wish.fade and wish.stage in PENDING
    is_ready = wish.stage is Stage.FADING if own.purpose is Purpose.FADE else is_plain
    return is_ready and request_to_write(state, wish, now).body == body


def _on_power(state: State, due: Collection[Step], step: Step, wish: PowerWish) -> Vote:
    if wish.mode is PowerMode.ON and any(each.seconds for each in state.staggers()):
        return _OBJECTS
    own = state.power_wish
    if not own or own.mode is not wish.mode:
        return _OBJECTS
    if _is_among(step, due):
        return Vote(needs_it=True, step=step)
    if not _accepts_power(state, own, wish):
        return _OBJECTS
    return Vote(step=step if state.power.phase in phases.AWAKE else None)


def _accepts_power(state: State, own: PowerWish, wish: PowerWish) -> bool:
    """Tell whether a monitor whose own command is not due may get the same one now."""
    is_down = state.power.phase in (*phases.ASLEEP, phases.UNREACHABLE, phases.STOPPING)
    is_together = abs(own.call.asked_at - wish.call.asked_at) <= TOGETHER
    # An early on is harmless. An early off is not, as a value or a Save may go first.
    return (is_down and is_together) or (own.is_pending and own.mode is PowerMode.ON)


def _on_save(state: State, step: Step) -> Vote:
    is_awake = state.power.phase in phases.AWAKE
    if state.has_temporary_value or (is_awake and not state.is_going_down):
        return _OBJECTS
    is_owed = is_awake and state.saving.is_worth_a_delay
    return Vote(needs_it=state.is_going_down, step=step if is_owed else None)
