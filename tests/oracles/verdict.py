"""Runs both oracles over a ledger."""

from .history import Story
from .lost import lost, overdue
from .saves import stray_saves
from .unasked import unasked

_MOST_SHOWN = 10


def faults(ledger, now):
    """Return a sentence for each fault, which begins with "Unasked" or "Lost"."""
    stories = {}
    for monitor in ledger.links:
        monitor.update_record()
        stories[monitor] = Story(ledger, monitor, stories)
    found = [f"Lost: {each}" for each in overdue(ledger, now)]
    for story in stories.values():
        found += [f"Unasked: {each}" for each in (*unasked(story), *stray_saves(story))]
        found += [f"Lost: {each}" for each in lost(story)]
    return found


def check(ledger, now):
    if found := faults(ledger, now):
        more = [f"and {len(found) - _MOST_SHOWN} more"] * (len(found) > _MOST_SHOWN)
        raise AssertionError("\n".join(found[:_MOST_SHOWN] + more))
