"""What is wrong with a monitor, in words."""

from ..control.monitor import Monitor
from ..protocol.faults import describe, faults_among
from ..protocol.health import DIAGNOSIS

NO_REPLY = "No reply"
_NO_PICTURE = "No picture"
REMOVED_NAME = "A removed monitor"


def faults_of(monitor: Monitor) -> list[str]:
    """Return the faults that the monitor's self-diagnosis reports."""
    return describe(faults_among(monitor.value(DIAGNOSIS) or ()), monitor.facts.family)


def problems_of(member: Monitor, *, is_dark: bool) -> list[str]:
    """Return a wall member's problems: no reply, or all else that is wrong."""
    if member.is_unreachable:
        return [NO_REPLY]
    missed = (f"Did not take {each.key.replace('_', ' ')}" for each in member.missed)
    return [*faults_of(member), *([_NO_PICTURE] if is_dark else []), *missed]
