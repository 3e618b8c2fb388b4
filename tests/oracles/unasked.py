"""Nothing unasked: every write that reached a monitor has to serve a call.

It serves the newest call for its setting, with that call's value or one on a fade's
way, and in one of two manners.

- Directly: before the deadline, and before the monitor has confirmed the value. A mode
  that was asked for at most a second later takes the confirmation back.
- Deferred: the call has succeeded, and the monitor has missed the value (10 minutes),
  has had its backlight taken away (for ever), or has not saved it (a day).

A write may land on a person's later change only where nobody could have known of it:
no read has shown it, or the person chose a value that was to be expected anyway. An
unsaved value needs a sign of a mains cut too: two timeouts, an outage or a start.
"""

from ..simulator.record import CLOCK, KEY, POWER, SAVE, TIMER, Cause, Fate
from .history import OFF, between, has_two_timeouts, last_before
from .ledger import IN_FLIGHT, LATE, TOGETHER, UNSAVED_FOR, Outcome
from .opcodes import INPUT, SENSOR_SELECTORS
from .wants import ANY, BLINK, FADE_OUT, KEEP

_OTHER_VALUE = "no such value is deferred"


def unasked(story):
    """Yield a sentence for each write that nobody had asked for."""
    yield from _unasked_keys(story)
    for write in story.writes:
        if write.key in (KEY, SAVE, *SENSOR_SELECTORS) or write.fate is Fate.SILENCE:
            continue
        if write.key in (TIMER, CLOCK):
            why = None if _is_part_of_a_job(story, write) else "no call is under way"
        else:
            why = _objection(story.history(write.key), write)
        if why:
            yield f"{story}: {write.text} at {write.time:.1f}: {why}"


def _unasked_keys(story):
    left = {ask: list(ask.want.codes) for ask in story.asks[KEY]}
    for press in story.requests[KEY]:
        if press.fate is not Fate.ANSWERED:
            continue
        for ask in between(story.asks[KEY], None, press):
            is_pending = press.time <= ask.call.ended_at + IN_FLIGHT
            if is_pending and left[ask][:1] in ([ANY], [press.value]):
                del left[ask][0]
                break
        else:
            yield f"{story}: {press.text} at {press.time:.1f}: no call waits for it"


def _is_part_of_a_job(story, write):
    for ask in between(story.asks[write.key], None, write):
        call = ask.call
        if write.key == CLOCK and call.has_succeeded:
            return True
        ends_at = call.ended_at + IN_FLIGHT
        if call.outcome is Outcome.CANCELLED and any(
            each.fate is Fate.ANSWERED and each.time <= ends_at
            for each in between(story.record.requests, ask, write)
        ):
            # A job that has begun is finished.
            ends_at = call.deadline
        if write.time <= min(ends_at, call.deadline + LATE):
            return True
    return False


def _objection(history, write):
    """Return why a write serves no call, or None if it serves one."""
    objections = []
    newer = []
    for ask in reversed(between(history.asks, None, write)):
        if ask.call.was_rejected:
            continue
        replacing = [each for each in newer if _replaces(each, ask, write)]
        if any(_holds(history, each, write) for each in replacing):
            if newer[-1].time - ask.time > TOGETHER:
                break
            continue
        direct = "replaced" if replacing else _against_direct(history, ask, write)
        if not direct or not (deferred := _against_deferred(history, ask, write)):
            return None
        objections.append(f"{ask}: {direct}, and {deferred}")
        newer.append(ask)
    closest = [each for each in objections if _OTHER_VALUE not in each] or objections
    return closest[0] if closest else "nobody has asked for it"


def _replaces(newer, ask, write):
    if newer.want is KEEP or write.time <= newer.time + IN_FLIGHT:
        return False
    if newer.want == ask.want == write.value and write.time <= ask.call.deadline:
        return False
    # A member's own value may beat the one that its wall is given at the same moment.
    is_beside = newer.call.context_id and newer.call.context_id == ask.call.context_id
    is_beside = is_beside and newer.time - ask.time <= TOGETHER
    if is_beside and newer.call.is_wall and not ask.call.is_wall:
        return False
    # What is only allowed may never have been wished for.
    return newer.is_required


def _holds(history, ask, write):
    """Tell whether an ask has replaced even the deferred writes before it."""
    if ask.puts_back:
        # It has no value of its own, so an earlier deferred write still stands.
        return False
    confirmed = history.confirmation(ask, ask, write)
    milestones = between(history.story.milestones, ask, confirmed or write)
    if any(each.is_kill for each in milestones):
        # It may not have reached the store.
        return False
    if ask.call.has_succeeded and ask.call.ended_at + IN_FLIGHT < write.time:
        return True
    is_cancelled = ask.call.outcome is Outcome.CANCELLED
    return is_cancelled and confirmed and confirmed.is_write


def _against_direct(history, ask, write):
    call = ask.call
    if ask.is_planted:
        return "it is no call"
    if not (history.may_send(ask, write.value) or write.value in history.way_of(ask)):
        return "another value was asked for"
    mode = history.key != POWER and history.last_mode_beside(ask, write)
    deadline = max(call.deadline, mode.time + call.time_allowed if mode else 0)
    if write.time > deadline + LATE:
        return "its deadline has passed"
    has_failed = call.outcome is Outcome.ERROR and not call.is_wall
    if has_failed and write.time > call.ended_at + IN_FLIGHT:
        return "it has failed"
    if ended := _why_ended(history, ask, mode or ask, write):
        return ended
    if _overrules_knowingly(history, ask, mode or ask, write):
        return "a read has shown a person's change"
    return None


def _why_ended(history, ask, since, write):
    if _is_other_request_for_input(history, ask, write):
        return None
    confirmed = history.confirmation(ask, since, write)
    # To send the value in force harms nobody: once, or as a way's last steps.
    is_first = not between(history.writes, since, write)
    is_moving = ask.is_fade or ask.want is BLINK
    is_idle = write.before == write.value and (is_first or is_moving)
    # A step may reach a fade's value early, and the fade still ends with a Set.
    is_last_set = (
        ask.is_fade
        and confirmed is last_before(history.writes, write) is not None
        and confirmed.time <= ask.call.ended_at + ask.call.transition
    )
    if confirmed and not (is_idle or is_last_set):
        return f"it was confirmed at {confirmed.time:.1f}"
    if ask.want is FADE_OUT and _has_gone_off(history, ask, write):
        return "the fade is over"
    if history.key == POWER:
        return _why_power_ended(history, ask, write)
    is_over = ask.call.has_succeeded and write.time > ask.call.ended_at + IN_FLIGHT
    # A wall's call does not wait for every member.
    may_go_on = is_moving or ask.want is KEEP or ask.call.is_wall
    if is_over and since is ask and not may_go_on:
        return "it has returned"
    return None


def _is_other_request_for_input(history, ask, write):
    """Some models acknowledge one request for an input, and obey only another."""
    sent = between(history.writes, ask, write)
    if history.key != INPUT or not sent or sent[0].text == write.text:
        return False
    read = between(history.reads, sent[-1], write)[-1:]
    is_new = not any(w.is_acknowledged for w in sent if w.text == write.text)
    before = (history.last_reported(ask), history.story.record.first_values[INPUT])
    return is_new and bool(read) and read[0].value in before


def _is_settled(history, ask, write):
    """Tell whether a power call has returned, with no fade or broadcast to finish."""
    call = ask.call
    if ask.is_planted or call.is_wall or call.transition or not call.has_succeeded:
        return False
    sent = between(history.writes, ask, write)
    is_late = write.time > call.ended_at + IN_FLIGHT
    return is_late and not any(each.is_broadcast for each in sent)


def _why_power_ended(history, ask, write):
    if _is_settled(history, ask, write):
        return "it has returned"
    earlier = last_before(history.writes, ask)
    if (
        earlier
        and earlier.is_acknowledged
        and not earlier.is_broadcast
        and earlier.value == write.value
        and earlier.time >= ask.time - TOGETHER + IN_FLIGHT
        and not history.changes_by_people(earlier, ask)
    ):
        return "it joins the command before it"
    sent = [w for w in between(history.writes, ask, write) if w.value == OFF]
    if write.value != OFF or not sent:
        return None
    since = between(history.story.record.requests, sent[0], write)
    if sent[0].fate is not Fate.BUSY and has_two_timeouts(since):
        return "two timeouts have followed the off"
    last = sent[-1]
    replies = (r.value for r in between(history.requests, last, write))
    if last.fate is not Fate.BUSY and {*replies} <= {None, OFF}:
        return "no read has said that it is on"
    return None


def _has_gone_off(history, ask, write):
    changes = between(history.story.changes[POWER], ask, write)
    return any(each.after == OFF and each.cause is Cause.WRITE for each in changes)


def _overrules_knowingly(history, ask, since, write):
    """Tell whether two replies since an event differ by a change by a person."""
    if not (change := _overruled(history, ask, write)):
        return False
    baseline = last_before(between(history.reports, since), change)
    shown = between(history.reads, change, write)
    if not baseline or not shown:
        return False
    sent = {each.value for each in between(history.writes, baseline, write)}
    expected = {baseline.value, *sent, *history.saved_values(write)}
    if ask.puts_back:
        expected |= {*history.way_of(ask)}
    return shown[-1].value not in expected


def _overruled(history, ask, write):
    """Return the change that a person has made since an ask, if a write undoes it."""
    change = last_before(between(history.changes, ask), write)
    if change and change.cause is Cause.PERSON and write.value != write.before:
        return change
    return None


def _against_deferred(history, ask, write):
    call = ask.call
    if not history.may_send(ask, write.value):
        return _OTHER_VALUE
    if ask.is_planted and write.value > history.maximum:
        return "the value is out of range"
    mode = history.key != POWER and history.last_mode_beside(ask, write)
    if confirmed := history.confirmation(ask, mode or ask, write):
        return _against_restoring(history, ask, confirmed, write)
    # After its first Set, a fade or a blink restores the backlight however it ends.
    has_succeeded = call.has_succeeded and call.ended_at < write.time
    if not (has_succeeded or ask.puts_back or ask.is_planted):
        return "only a success leaves a deferred write"
    if write.time > history.expiry(ask) + call.time_allowed + LATE:
        return "its deferred write has expired"
    sent = between(history.writes, ask, write)
    if history.key == POWER and any(each.after == each.value for each in sent):
        return "the command has gone out"
    if history.key == POWER and _is_settled(history, ask, write):
        return "only a wall keeps a power command"
    return _against_landing(history, ask, write, _expected(history, ask, write))


def _against_restoring(history, ask, confirmed, write):
    """Judge a write of a value that the monitor has had already."""
    story = history.story
    if history.key in (POWER, INPUT):
        return "this is never restored"
    # A value that was merely found in force has no Save coming.
    written = [
        w for w in between(history.writes, None, write) if w.after == write.value
    ]
    if not written or any(
        save.is_acknowledged and history.value_at(save) == write.value
        for save in story.saves(written[-1], write)
    ):
        return "nothing of it awaits a Save"
    if write.time > confirmed.time + UNSAVED_FOR + ask.call.time_allowed:
        return "a day has passed"
    if write.before == write.value:
        return "the value is in force"
    expected = history.saved_values(write)
    if ask.puts_back or any(each.puts_back for each in history.previous(ask)):
        expected |= {0}
    if write.before not in expected and not _is_unread(history, confirmed, write):
        return f"{write.before} is not what it had at the last Save"
    if _overruled(history, ask, write) and not _may_be_cut(story, written[-1], write):
        return "nothing has looked like a mains cut"
    return None


def _may_be_cut(story, first, last):
    return (
        any(each.is_start for each in between(story.milestones, first, last))
        or bool(between(story.record.outages, first, last))
        or has_two_timeouts(between(story.record.requests, first, last))
    )


def _expected(history, ask, write):
    """Return the values allowed before a deferred write, or None for any."""
    if ask.is_planted:
        return ask.expected
    if (reported := last_before(history.reports, ask)) is None:
        return None
    if history.key == POWER and reported.value != OFF:
        # Power save comes and goes with the signal.
        return set(range(OFF))
    sent = between(history.writes, reported, write)
    expected = {reported.value, *history.saved_values(write)}
    if ask.want is FADE_OUT and (last := _last_set_of(history, ask, write)):
        return {last.value, *history.saved_values(write)}
    expected |= {each.value for each in sent} | {*_listed(history.way_of(ask))}
    for earlier in history.previous(ask):
        if history.is_outstanding(earlier, ask):
            if (more := _expected(history, earlier, write)) is None:
                return None
            expected |= more
    return expected


def _last_set_of(history, fade, write):
    """Return the last Set of a fade to off, if it ran its course and was answered."""
    offs = between(history.story.history(POWER).writes, fade, write)
    has_ended = offs and offs[0].time + LATE >= fade.time + fade.call.transition
    last = between(history.writes, fade, offs[0] if has_ended else write)[-1:]
    if last and last[0] in history.reports and (has_ended or last[0].value == 0):
        return last[0]
    return None


def _listed(values):
    return values if isinstance(values, set | range) else ()


def _against_landing(history, ask, write, expected):
    if expected is None or write.before in expected or write.before == write.value:
        return None
    if not (ask.is_planted or _overruled(history, ask, write)):
        return None
    if _is_unread(history, ask, write):
        return None
    return f"a person has chosen {write.before} since"


def _is_unread(history, since, write):
    """Tell whether the value changed between the read that allowed a write and it."""
    change = last_before(history.changes, write)
    read = last_before(between(history.reads, since), write)
    if not (change and read) or read.order > change.order:
        return False
    # The read has to have called for this write, and not long ago.
    time_allowed = history.asks[-1].call.time_allowed
    return read.value != write.value and write.time <= read.time + time_allowed
