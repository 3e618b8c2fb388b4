"""The state and the rules of one monitor."""

from .facts import Change
from .job_context import JobContext
from .monitor import Monitor, Work, unlinked_monitor
from .options import Options, Stagger
from .power_wish import POWER
from .stored import StoredMonitor, StoredWrite

__all__ = [
    "POWER",
    "Change",
    "JobContext",
    "Monitor",
    "Options",
    "Stagger",
    "StoredMonitor",
    "StoredWrite",
    "Work",
    "unlinked_monitor",
]
