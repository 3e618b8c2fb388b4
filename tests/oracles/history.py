"""One setting of one monitor through a test: who asked, wrote, read and changed it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from math import inf
from operator import attrgetter

from ..simulator.record import POWER, SAVE, Cause, Fate
from .ledger import BLINKS_FOR, IN_FLIGHT, MISSED_FOR, TOGETHER, UNSAVED_FOR, Outcome
from .opcodes import (
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    INPUT,
    LUMINANCE,
    MODES,
    MUTE,
    SCREEN_MUTE,
)
from .spectraview import with_dimmers_decided
from .wants import ANY, BLINK, FADE_OUT, KEEP, Step

ON, OFF = 1, 4
_ORDER = attrgetter("order")
_OLD_HDMI, _HDMI = 4, 17
# Nothing is read between two steps of a fade or a blink that are this close.
_STEP = 2
_MAY_LAG_FOR = {ON: 20, OFF: 10}
_REPLY_TAKES = 0.2


class Everything:
    def __contains__(self, _):
        return True


def between(events, first=None, last=None):
    """Return the events after one and before another. None leaves that end open."""
    start = bisect_right(events, first.order, key=_ORDER) if first else 0
    return events[start : bisect_left(events, last.order, key=_ORDER) if last else None]


def last_before(events, event):
    index = bisect_left(events, event.order, key=_ORDER) if event else len(events)
    return events[index - 1] if index else None


def has_two_timeouts(requests):
    addressed = [each for each in requests if not each.is_broadcast]
    return any(a.has_timed_out and b.has_timed_out for a, b in pairwise(addressed))


def _by_key(events):
    grouped = defaultdict(list)
    for event in events:
        grouped[event.key].append(event)
    return grouped


class Story:
    """The record and the ledger of one monitor, sorted by setting."""

    def __init__(self, ledger, monitor, stories):
        self.monitor, self.record = monitor, monitor.record
        self._setups = ledger.setups[monitor]
        self.stories = stories
        self.milestones = ledger.milestones[monitor]
        self.planted_saves = ledger.planted_saves[monitor]
        self.requests = _by_key(self.record.requests)
        self.changes = _by_key(self.record.changes)
        self.asks = _by_key(with_dimmers_decided(ledger.asks[monitor], self.record))
        self.writes = [each for each in self.record.requests if each.is_write]
        raw = {ask.key for ask in ledger.asks[monitor] if ask.is_raw}
        self.mode_writes = [w for w in self.writes if w.key in MODES or w.key in raw]
        self._histories = {}

    def history(self, key):
        if key not in self._histories:
            # Kept before it is worked out, since a wall's fade looks at every member.
            self._histories[key] = History(self, key)
            self._histories[key].work_out()
        return self._histories[key]

    def link_at(self, event):
        return (last_before(self._setups, event) or self._setups[0]).link

    def __str__(self):
        return f"{self.monitor.profile.model} {self.monitor.monitor_id}"

    def saves(self, first, last):
        saves = between(self.requests[SAVE], first, last)
        return [each for each in saves if each.fate is Fate.ANSWERED]


class History:
    def __init__(self, story, key):
        self.story, self.key = story, key
        self.asks = story.asks[key]
        self.changes = story.changes[key]
        self.requests = story.requests[key]
        self.writes = [each for each in self.requests if each.is_write]
        self.reads = [r for r in self.requests if not r.is_write and r.is_acknowledged]
        # Replies that reported the value. A reply to a broadcast may be anybody's.
        self.reports = [
            each
            for each in self.requests
            if each.is_acknowledged and not each.is_broadcast
        ]
        self.maximum = story.monitor.profile.parameters.get(key, (inf,))[0]
        self._targets, self._expiries, self._ways, self._sums = {}, {}, {}, {}

    def work_out(self):
        # In order, since each ask may build on the one before.
        for ask in self.asks:
            self.targets(ask)
            self.expiry(ask)

    def __str__(self):
        name = self.key if isinstance(self.key, str) else f"{self.key:04X}"
        return f"{self.story}, {name}"

    def value_at(self, event):
        """Return the value in force just before an event, or at the end for None."""
        change = last_before(self.changes, event)
        return change.after if change else self.story.record.first_values.get(self.key)

    def last_reported(self, event):
        report = last_before(self.reports, event)
        return report and report.value

    def held(self, first, last):
        """Return the values that were in force between two events."""
        changes = between(self.changes, first, last)
        return {self.value_at(first), *(each.after for each in changes)}

    def targets(self, ask):
        """Return the values with any of which an ask is fulfilled."""
        if ask not in self._targets:
            self._targets[ask] = self._find_targets(ask)
        return self._targets[ask]

    def expiry(self, ask):
        """Return until when a deferred write of an ask's value may still be sent."""
        if ask not in self._expiries:
            self._expiries[ask] = self._find_expiry(ask)
        return self._expiries[ask]

    def may_send(self, ask, value):
        targets = self.targets(ask)
        is_old_hdmi = self.key == INPUT and value == _OLD_HDMI and _HDMI in targets
        return value in targets or is_old_hdmi

    def way_of(self, ask):
        """Return the values that a fade or a blink may pass."""
        if ask not in self._ways:
            self._ways[ask] = self._find_way(ask)
        return self._ways[ask]

    def _find_way(self, ask):
        if ask.want is BLINK:
            if self.key == LUMINANCE:
                return {self.story.monitor.profile.darkest_luminance, self.maximum}
            return {1, 2} if self.key == SCREEN_MUTE else {0, 100, self.maximum}
        if not ask.is_fade:
            return ()
        if isinstance(targets := self.targets(ask), Everything):
            return targets
        since = between(self.story.milestones, last_before(self.reports, ask), ask)
        if any(each.is_kill for each in since):
            # It sets out from whatever the store had.
            return Everything()
        # The members of a wall may fade from their mean.
        ends = {0} if ask.want is FADE_OUT else set(targets)
        for monitor in ask.call.monitors:
            ends |= self.story.stories[monitor].history(self.key).starts_of(ask)
        return range(min(ends, default=0), max(ends, default=0) + 1)

    def starts_of(self, ask):
        """Return the values from which a fade, a step or a blink may set out."""
        later = (w for w in between(self.writes, ask) if w.fate is Fate.ANSWERED)
        first_write = next((w for w in later if w.time > ask.time + IN_FLIGHT), None)
        starts = self.held(ask, first_write)
        if isinstance(ask.want, Step):
            return starts - {None}
        reported = [last_before(self.reports, ask)]
        if reported[0] and reported[0].time > ask.time - _REPLY_TAKES:
            reported.append(last_before(self.reports, reported[0]))
        sent = between(self.writes, reported[-1], ask)
        if not reported[-1]:
            # All that is known of it comes from the store.
            starts.add(self.story.record.first_values.get(self.key))
        return {*starts, *(each.value for each in (*reported, *sent) if each)} - {None}

    def previous(self, ask):
        """Yield the asks before one, latest first, down to one that succeeded."""
        for earlier in reversed(between(self.asks, None, ask)):
            if not earlier.call.was_rejected:
                yield earlier
                if earlier.call.has_succeeded and earlier.want is not KEEP:
                    return

    def confirmation(self, ask, first, last):
        """Return the first reply in a span that showed an ask to be fulfilled."""
        targets = self.targets(ask)
        for report in between(self.reports, first, last):
            if report.after not in targets or not self.may_send(ask, report.value):
                continue
            if self.key == POWER and self._may_lag(report):
                continue
            if ask.is_fade or ask.puts_back:
                if self._ends_the_way(ask, report):
                    return report
            elif report.is_write:
                # With several targets, this may be the write of an older step.
                if report.value == report.after and self._is_exact(ask):
                    return report
            elif not ask.is_raw and self._is_exact(ask):
                return report
        return None

    def last_mode_beside(self, ask, event):
        """Return the last write of a mode that an ask came together with or after."""
        writes = between(self.story.mode_writes, ask, event)
        if self.key == COLOR_PRESET:
            # A colour temperature may select its own preset.
            sent = between(self.story.requests[COLOR_TEMPERATURE], ask, event)
            writes = sorted([*writes, *(w for w in sent if w.is_write)], key=_ORDER)
        for write in reversed(writes):
            asks = between(self.story.asks[write.key], None, write)[-3:]
            if write.key not in (self.key, POWER) and any(
                each.time - TOGETHER - IN_FLIGHT <= ask.time <= write.time
                and (each is asks[-1] or each.want == write.value)
                for each in asks
            ):
                return write
        return None

    def last_chance(self, ask):
        return max(ask.call.deadline, self.expiry(ask) + ask.call.time_allowed)

    def saved_values(self, event):
        """Return what the monitor had at its last Save, or was believed to have."""
        saves = self.story.saves(None, event)
        acknowledged = [each for each in saves if each.is_acknowledged][-1:]
        save = acknowledged[0] if acknowledged else None
        values = {self.value_at(each) for each in between(saves, save) + acknowledged}
        if unsaved := between(self.writes, save, event):
            # Until there is a Save, the first value that was read passes for saved.
            first_reads = [] if save else between(self.reads, None, unsaved[0])[:1]
            values |= {each.value for each in first_reads}
            values |= {unsaved[0].before, self.last_reported(unsaved[0])}
        return values - {None}

    def changes_by_people(self, first, last):
        changes = between(self.changes, first, last)
        return [each for each in changes if each.cause is Cause.PERSON]

    def is_outstanding(self, ask, event):
        """Tell whether the monitor has yet to confirm an ask's value."""
        return not self.confirmation(
            ask, self.last_mode_beside(ask, event) or ask, event
        )

    def _may_lag(self, report):
        """Tell whether a read contradicts a power command too soon to be believed."""
        command = last_before(self.writes, report)
        if report.is_write or not command or command.value == report.value:
            return False
        lag = _MAY_LAG_FOR[command.value] + _REPLY_TAKES
        return command.is_acknowledged and report.time < command.time + lag

    def _is_exact(self, ask):
        return isinstance(ask.want, int | set | frozenset) or (
            isinstance(ask.want, Step) and len(self.targets(ask)) == 1
        )

    def _ends_the_way(self, ask, report):
        if ask.want is FADE_OUT and (report.is_write or len(self.targets(ask)) == 1):
            offs = between(self.story.changes[POWER], ask, report)
            return any(each.after == OFF for each in offs)
        first = between(self.writes, ask)[:1]
        is_early = not first or report.time < first[0].time + BLINKS_FOR - 1
        if ask.want is BLINK and is_early and report.value in self.way_of(ask):
            return False
        if ask.puts_back and not report.is_write and len(self.targets(ask)) > 1:
            return False
        # A fade may begin with its last value, and a blink passes it again and again.
        following = between(self.writes, report)[:1]
        return not any(
            each.time <= ask.call.deadline
            and each.value != report.value
            and (each.value in self.way_of(ask) or each.value in self.targets(ask))
            and not between(self.asks, ask, each)
            and (
                each.time < report.time + _STEP
                or not self.changes_by_people(report, each)
            )
            for each in following
        ) and (ask.want is not BLINK or bool(between(self.writes, ask, report)))

    def _find_targets(self, ask):
        want = ask.want
        if want is ANY:
            return Everything()
        if isinstance(want, int):
            # Models spell unmuted as 0 or 2.
            return {0, 2} if self.key == MUTE and want in (0, 2) else {want}
        if isinstance(want, set | frozenset):
            return want
        starts = self.starts_of(ask)
        stays = set()
        for earlier in self.previous(ask):
            call = earlier.call
            has_failed = call.outcome is Outcome.ERROR and call.ended_at < ask.time
            if has_failed and not (
                earlier.puts_back or between(self.writes, earlier, ask)
            ):
                continue
            changes = between(self.changes, earlier, ask)
            was_cut = any(each.cause is Cause.MAINS for each in changes)
            is_same_action = (
                ask.call.context_id
                and earlier.call.context_id == ask.call.context_id
                and earlier.call.ended_at >= ask.time
            )
            if not (was_cut or is_same_action or self.is_outstanding(earlier, ask)):
                break
            if isinstance(targets := self.targets(earlier), Everything):
                return targets
            starts |= targets | self._sums.get(earlier, set())
            # A step that reaches a monitor through its wall too counts once.
            if is_same_action:
                stays |= targets
        if isinstance(want, Step):
            # Steps that come before any read are added up, and only then stopped.
            sums = self._sums[ask] = {each + want.by for each in starts}
            return stays | {min(max(each, 0), self.maximum) for each in sums}
        return {each for each in starts if 0 <= each <= self.maximum}

    def _is_cut_by_an_off(self, ask):
        """Tell whether an off has left a fade halfway, and so taken its value away."""
        later = between(self.story.asks[POWER], ask)
        return ask.is_fade and any(
            each.want == OFF and each.time <= ask.call.ended_at + ask.call.transition
            for each in later
        )

    def _find_expiry(self, ask):
        """A call that replaces a record keeps the later of the two expiries."""
        if ask.is_planted:
            return ask.call.deadline
        if ask.puts_back or self._is_cut_by_an_off(ask):
            return inf
        expiry = min(ask.call.ended_at, ask.call.deadline) + ask.call.transition
        expiry += MISSED_FOR
        for earlier in self.previous(ask):
            if self.is_outstanding(earlier, ask):
                expiry = max(expiry, self.expiry(earlier))
            elif self.key not in (POWER, INPUT) and not self.story.saves(earlier, ask):
                expiry = max(expiry, earlier.time + UNSAVED_FOR)
        return expiry
