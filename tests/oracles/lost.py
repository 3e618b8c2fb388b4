"""Nothing lost: every call ends by its deadline, and each success is in force.

A value need not be in force once something later has replaced it: a newer call, a
person, or a mode that was asked for over a second later. It counts as lost when the
monitor has answered for a whole deadline, before the expiry, and still lacks it.

The design gives up two things: an unsaved value in a mains cut too short for two
timeouts, and what a monitor has missed when Home Assistant restarts. A kill forgets an
unsaved value too, as the store is not written for each. The other excuses here are the
rules for power, and monitors that would not take the value.
"""

from math import inf

from ..simulator.record import CLOCK, KEY, POWER, SAVE, TIMER, Cause, Fate
from .history import OFF, Everything, between, has_two_timeouts, last_before
from .ledger import IN_FLIGHT, LATE, MISSED_FOR, TOGETHER, UNSAVED_FOR, Outcome
from .opcodes import INPUT, MODES, SENSOR_SELECTORS
from .wants import KEEP, Step

_JOBS = (KEY, SAVE, CLOCK, TIMER)
# For the reads and the Save that come before an off.
_RETURN_TAKES = 10
_REPLY = 0.2


def overdue(ledger, now):
    """Yield a sentence for each call that has outlived its deadline."""
    for call in ledger.calls:
        if min(call.ended_at, now) > call.deadline + LATE:
            yield f"{call} had to end by {call.deadline:.1f}"


def lost(story):
    """Yield a sentence for each success that is not in force."""
    for key, asks in list(story.asks.items()):
        for ask in asks:
            if not (ask.is_required and _is_due(ask)) or key in SENSOR_SELECTORS:
                continue
            if key in _JOBS:
                why = _undone(story, ask)
            else:
                why = _missing(story.history(key), ask)
            if why:
                yield f"{story}: {ask}: {why}"


def _is_due(ask):
    # What a fade or a blink has taken is put back, however its call has ended.
    return ask.call.has_succeeded or (ask.puts_back and not ask.call.was_rejected)


def _undone(story, ask):
    # A timer program may be there already, and a wall skips an unreachable member.
    if ask.key == TIMER or ask.call.is_wall:
        return None
    done = [
        each
        for each in between(story.requests[ask.key], ask)
        if each.fate is Fate.ANSWERED and each.time <= ask.call.ended_at
    ]
    needed = len(ask.want.codes) if ask.key == KEY else 1
    return f"{len(done)} of {needed} requests arrived" if len(done) < needed else None


def _missing(history, ask):
    targets = history.targets(ask)
    if isinstance(targets, Everything):
        return None
    end = _replacement(history, ask)
    if ask.puts_back and not _has_taken_away(history, ask, end):
        return None
    if (value := history.value_at(end)) in targets:
        return None
    changes = between(history.changes, ask, end)
    loss = next((c for c in reversed(changes) if c.before in targets), None)
    is_taken_away = ask.puts_back and history.is_outstanding(ask, loss)
    if loss and loss.cause is Cause.MAINS and not is_taken_away:
        expires_at = _due_after_mains_cut(history, ask, loss, end)
    elif loss and loss.cause is Cause.MODE and not ask.puts_back:
        # A record that never expires is stored without the time of its call.
        is_undated = _replaces_a_put_back(history, ask) and any(
            each.is_start for each in between(history.story.milestones, ask, loss)
        )
        is_too_late = loss.time > ask.time + MISSED_FOR
        has_expired = is_too_late and history.is_outstanding(ask, loss)
        expires_at = -inf if is_undated or has_expired else loss.time + MISSED_FOR
    else:
        expires_at = _due_until(history, ask, end)
    since = max(loss.time if loss else -inf, ask.call.ended_at + ask.call.transition)
    if _has_had_time(history, ask, since, expires_at, end):
        return f"{history} is {value}"
    return None


def _has_taken_away(history, ask, end):
    following = (a for a in between(history.asks, ask, end) if not a.puts_back)
    sent = between(history.writes, ask, next(following, end))
    return ask.puts_back and any(each.time <= ask.call.ended_at for each in sent)


def _replacement(history, ask):
    """Return the first thing that has replaced an ask, if anything has."""
    newer = next(
        (a for a in between(history.asks, ask) if _replaces(history, a, ask)), None
    )
    for change in between(history.changes, ask, newer):
        if change.cause in (Cause.PERSON, Cause.SIGNAL):
            return change
        if change.cause is Cause.MODE and (
            ask.puts_back or not _is_beside_its_mode(history, ask, change)
        ):
            return change
    if not ask.call.is_wall:
        return newer
    # A member's own value may beat the one that its wall is given at the same moment.
    earlier = last_before(history.asks, ask)
    is_beside = (
        earlier
        and ask.call.context_id
        and earlier.call.context_id == ask.call.context_id
    )
    if is_beside and not earlier.call.is_wall and ask.time - earlier.time <= TOGETHER:
        return ask
    return newer


def _replaces(history, newer, ask):
    call = newer.call
    # A call also fails on the spot when the link is down.
    was_cut_off = between(history.story.record.outages, ask, newer)
    if (call.was_rejected and not was_cut_off) or newer.want is KEEP:
        return False
    if call.outcome is not Outcome.ERROR or _has_taken_away(history, newer, None):
        return True
    if history.key == POWER or _has_stayed_unreachable(history, ask, newer):
        # Any newer call replaces what an unreachable member has missed.
        return True
    # A call that fails replaces a wish, but not a deferred write.
    is_under_way = call.time <= ask.call.ended_at + ask.call.transition + LATE
    return is_under_way or any(
        each.fate is Fate.ANSWERED
        and each.time <= call.deadline
        and (history.may_send(newer, each.value) or each.value in history.way_of(newer))
        for each in between(history.writes, newer)
    )


def _has_stayed_unreachable(history, ask, newer):
    """Tell whether a monitor has missed a value, and has not been back since."""
    record = history.story.record
    answered = [r for r in between(record.requests, ask, newer) if r.is_acknowledged]
    last = answered[-1] if answered else ask
    is_unreachable = not answered or any(
        (*between(record.outages, last, newer), *between(record.requests, last, newer))
    )
    return is_unreachable and not ask.puts_back and history.is_outstanding(ask, newer)


def _is_beside_its_mode(history, ask, change):
    write = last_before(history.story.writes, change)
    mode = write.key in MODES and last_before(history.story.asks[write.key], write)
    return bool(mode) and mode.time <= ask.time + TOGETHER - IN_FLIGHT


def _due_after_mains_cut(history, ask, loss, end):
    story = history.story
    if history.key in (POWER, INPUT) or not ask.link.saves_automatically:
        return -inf
    written = [
        w
        for w in between(history.writes, None, loss)
        if w.after == loss.before != w.before
    ]
    # A simulated monitor does not save what a person or a mode has set. Then the cut
    # takes a value that we never wrote, or brings back one that we never saw.
    if not written or last_before(history.changes, loss).cause is not Cause.WRITE:
        return -inf
    save = last_before(story.saves(None, loss), loss)
    if loss.after not in history.saved_values(loss) or _is_killed(story, save, end):
        return -inf
    unsaved = between(history.changes, save, loss)
    if any(each.cause in (Cause.PERSON, Cause.MODE) for each in unsaved):
        return -inf
    # A read or a Save before any sign of the cut ends the record.
    saves = [each for each in story.saves(loss, end) if each.is_acknowledged]
    closing = [*between(history.reads, loss, end)[:1], *saves[:1]]
    until = min(closing, key=lambda each: each.order, default=end)
    return ask.time + UNSAVED_FOR if _is_noticed(story, loss, until) else -inf


def _is_killed(story, first, last):
    return any(each.is_kill for each in between(story.milestones, first, last))


def _is_noticed(story, loss, end):
    outages = between(story.record.outages, loss, end)
    starts = [each for each in between(story.milestones, loss, end) if each.is_start]
    return (
        bool(starts)
        or any(not each.is_of_mains for each in outages)
        or has_two_timeouts(between(story.record.requests, loss, end))
    )


def _due_until(history, ask, end):
    """Return until when a value that the monitor never got has to be delivered."""
    story, call = history.story, ask.call
    sent = between(history.writes, ask, end)
    if _is_declined(history, ask, sent, end):
        return -inf
    if history.key == POWER and _is_power_given_up(history, ask, sent, end):
        return -inf
    if isinstance(ask.want, Step) and history.last_reported(ask) is None and not sent:
        return -inf
    if _has_third_value(history, ask, sent, end):
        return -inf
    if ask.puts_back or _replaces_a_put_back(history, ask):
        return inf
    restart = next((m for m in between(story.milestones, ask) if m.forgets), None)
    return min(call.ended_at + MISSED_FOR, restart.time if restart else inf)


def _replaces_a_put_back(history, ask):
    return any(
        history.is_outstanding(each, ask)
        and (_has_taken_away(history, each, ask) or _replaces_a_put_back(history, each))
        for each in history.previous(ask)
    )


def _is_declined(history, ask, sent, end):
    """Tell whether the monitor would not take the value, and the call could not say."""
    if any(w.fate is Fate.ANSWERED and w.after != w.value for w in sent):
        return True
    requests = between(history.requests, ask, end)
    refusals = [
        r for r in requests if r.fate is Fate.REFUSED and (r.was_on or r.key == POWER)
    ]
    if ask.call.is_wall or ask.puts_back:
        monitor = history.story.monitor
        lacks = history.value_at(None) is None or history.key in monitor.refused
        return lacks or bool(refusals)
    # A fade that is refused halfway has returned already.
    has_begun = any(w.is_acknowledged and w.time <= ask.call.ended_at for w in sent)
    return bool(refusals) and has_begun


def _is_power_given_up(history, ask, sent, end):
    call, requests = ask.call, history.story.record.requests
    if call.is_wall and any(
        each.has_timed_out for each in sent if not each.is_broadcast
    ):
        # A member keeps only a command that never went out.
        return True
    last = last_before(history.writes, ask)
    is_beside = last and ask.time <= last.time + TOGETHER + _REPLY
    if is_beside and last.value == ask.want and last.is_acknowledged:
        # It has joined that command, and a person may have undone it since.
        return True
    if ask.want != OFF:
        return False
    if sent and _is_silent_after(history.story.record, sent[-1], end):
        # It is taken to be in eco standby.
        return True
    if _is_silent_since_an_off(history, ask):
        return True
    may_wait = (call.transition and not call.is_wall) or ask.link.has_switched_mains
    if may_wait and _is_unreachable_to_the_end(history, ask):
        return True
    # Under `switched_mains` a monitor that is silent counts as off.
    last = last_before(requests, ask)
    outage = last_before(history.story.record.outages, ask)
    is_silent = not last or last.has_timed_out or (outage and outage.order > last.order)
    return ask.link.has_switched_mains and is_silent


def _is_silent_after(record, off, end):
    """Tell whether two timeouts have followed an off, or the link has gone with it."""
    since = between(record.requests, off, end)
    reply = next((each for each in since if not each.has_timed_out), end)
    return has_two_timeouts([off, *since][:4]) or any(
        between(record.outages, off, reply)
    )


def _is_silent_since_an_off(history, ask):
    """Tell whether an off found a monitor that seemed to be in eco standby still."""
    off = last_before(history.writes, ask)
    if not off or off.value != OFF:
        return False
    since = between(history.story.record.requests, off)
    return all(
        each.has_timed_out or (each.key == POWER and not each.was_on)
        for each in since
        if each.time < ask.call.ended_at - IN_FLIGHT
    )


def _is_unreachable_to_the_end(history, ask):
    """Tell whether an off met its deadline before the monitor was back."""
    first, last = ask.time + ask.call.transition, ask.call.deadline - _RETURN_TAKES
    requests = between(history.story.record.requests, ask)
    return not any(r.is_acknowledged and first <= r.time <= last for r in requests)


def _has_third_value(history, ask, sent, end):
    """Tell whether a deferred write found a value that somebody else had set."""
    during = between(history.story.record.requests, ask)
    was_off = any(not r.was_on for r in during if r.time <= ask.call.ended_at)
    # After a kill the store may hold an older value than the one that was last read.
    is_stale = _is_killed(history.story, last_before(history.reports, ask), ask)
    is_unsent = (
        was_off and not sent and (is_stale or history.last_reported(ask) == ask.want)
    )
    has_waited = not (ask.call.is_wall or ask.puts_back or is_unsent)
    if has_waited or (reported := history.last_reported(ask)) is None:
        return is_unsent
    if history.key == POWER:
        return reported == ask.want and not sent
    if is_stale:
        return True
    change = last_before(history.changes, end)
    if not change or change.cause is Cause.WRITE:
        return False
    expected = {reported, *(each.value for each in sent)}
    if ask.puts_back or _replaces_a_put_back(history, ask):
        expected |= history.saved_values(end)
    return change.after not in expected


def _has_had_time(history, ask, since, expires_at, end):
    """Tell whether the monitor has answered, and been on, for a whole deadline."""
    story, began, previous = history.story, None, ask
    for request in between(story.record.requests, ask, end):
        if request.time > expires_at:
            break
        is_busy = request.fate is Fate.BUSY and request.key in (POWER, history.key)
        is_asleep = history.key != POWER and not request.was_on
        was_cut_off = between(story.record.outages, previous, request)
        if request.time < since or request.has_timed_out or is_busy or is_asleep:
            began = None
        elif was_cut_off or not began:
            began = request
        elif request.time - began.time > ask.call.time_allowed:
            return True
        previous = request
    return False
