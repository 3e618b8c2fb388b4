"""Decides whether one frame to all monitors of a link replaces a request to each."""

from collections.abc import Mapping

from ..protocol.link import Priority
from .monitor import Driver, Step, propose, vote


def served_by_broadcast(
    first: Driver, step: Step, due: Mapping[Driver, Mapping[Priority, Step]], now: float
) -> dict[Driver, Step]:
    """Return each monitor's step that a broadcast of this one would carry out.

    The result is empty if any monitor objects, or if fewer than two need the request.
    """
    if not (proposal := propose(first.monitor, step, now)):
        return {}
    served, needing = {}, 0
    for driver, steps in due.items():
        answer = vote(driver.monitor, steps.values(), proposal, now)
        if answer.objects:
            return {}
        needing += answer.needs_it
        if answer.step:
            served[driver] = answer.step
    return served if needing > 1 else {}
