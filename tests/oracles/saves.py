"""Saves stay within their rules. Every attempt counts, acknowledged or not.

- Unless a call asks for it, a Save needs automatic saving, and a change to store.
- A Save of only backlight, colour temperature, volume and mute has a rate limit: 20 in
  a row, then one every 30 minutes. Power-off and unloading do not wait for that.
- After three failed attempts, the next waits for a change, a power-off or a start.
"""

from dataclasses import dataclass
from math import inf

from ..simulator.record import CLOCK, KEY, POWER, SAVE, Fate
from .history import OFF, between, last_before
from .ledger import IN_FLIGHT, LATE
from .opcodes import NEVER_SAVED, RATE_LIMITED, SENSOR_SELECTORS
from .wants import BLINK

_IN_A_ROW, _THEN_EVERY = 20, 30 * 60
_MOST_ATTEMPTS = 3
_UNLOADING_TAKES = 30
_NOT_STORED = (POWER, SAVE, KEY, CLOCK, *SENSOR_SELECTORS, *NEVER_SAVED)


def stray_saves(story):
    """Yield a sentence for each Save that breaks a rule."""
    saved = previous = None
    allowance = _Allowance()
    for save in story.requests[SAVE]:
        if save.is_broadcast:
            continue
        if any(each.is_start for each in between(story.milestones, previous, save)):
            allowance = _Allowance()
        if previous is saved or _has_changes(story, previous, save):
            allowance.attempts = 0
        if why := _objection(story, save, _owed(story, saved, save), allowance):
            yield f"{story}: Save at {save.time:.1f}: {why}"
        previous = save
        saved = save if save.is_acknowledged else saved


@dataclass
class _Allowance:
    attempts: int = 0
    refilled_at: float = -inf

    def spend(self, time, *, is_rate_limited):
        """Count an attempt, and return why it is one too many."""
        self.attempts += 1
        due_at = self.refilled_at - (_IN_A_ROW - 1) * _THEN_EVERY
        if is_rate_limited:
            self.refilled_at = max(self.refilled_at, time) + _THEN_EVERY
        if self.attempts > _MOST_ATTEMPTS:
            return f"it is attempt number {self.attempts}"
        if is_rate_limited and time + LATE < due_at:
            return "it exceeds the rate limit"
        return None


def _objection(story, save, owed, allowance):
    if _is_asked(story, save):
        return None
    if not story.link_at(save).saves_automatically:
        return "saving is manual"
    if not owed:
        return "nothing has changed since the last one"
    if _is_before_leaving(story, save):
        return None
    return allowance.spend(save.time, is_rate_limited=owed <= {*RATE_LIMITED})


def _owed(story, saved, save):
    """Return the keys of what a Save would store."""
    owed = {w.key for w in between(story.writes, saved, save) if _owes(story, w)}
    if between(story.planted_saves, saved, save):
        owed.add(SAVE)
    return owed


def _owes(story, write):
    if write.key in _NOT_STORED:
        return False
    history = story.history(write.key)
    if not (ask := last_before(history.asks, write)):
        return True
    if ask.want is BLINK:
        # Unless it has stored a blink's dark half, which then has to be stored over.
        return bool(story.saves(ask, write)) or any(
            history.is_outstanding(each, ask) or each.call.ended_at > ask.time
            for each in history.previous(ask)
        )
    is_in_force = write.value == write.before == history.last_reported(write)
    is_refused = write.fate is Fate.REFUSED and not write.is_reply_lost
    return not (ask.is_raw and is_in_force) and not is_refused


def _has_changes(story, previous, save):
    return any(
        each.key != SAVE and each.key not in SENSOR_SELECTORS
        for each in between(story.writes, previous, save)
    )


def _is_asked(story, save):
    return any(
        save.time <= min(ask.call.ended_at + IN_FLIGHT, ask.call.deadline + LATE)
        for ask in between(story.asks[SAVE], None, save)
    )


def _is_before_leaving(story, save):
    milestone = last_before(story.milestones, save)
    if milestone and not milestone.is_start:
        return save.time <= milestone.time + _UNLOADING_TAKES
    power = last_before(story.asks[POWER], save)
    if (
        power
        and power.want == OFF
        and save.time <= story.history(POWER).last_chance(power)
    ):
        sent = between(story.history(POWER).writes, power, save)
        return not any(each.fate is Fate.ANSWERED for each in sent)
    # A key may be the power key.
    press = last_before(story.asks[KEY], save)
    return bool(press) and save.time <= press.call.ended_at
