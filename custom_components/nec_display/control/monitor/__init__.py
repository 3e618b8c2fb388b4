"""The state and the rules of one monitor. No I/O: the time is an argument.

`Monitor` is what callers and entities use, and `Driver` is what the chain uses. Both
work on one `State`, which no code outside this folder may touch. Such code imports
only the names below.
"""

from .broadcast_vote import propose, vote
from .calls import TOGETHER, Call, CallFuture, CallStatus
from .driver import Driver
from .facts import Change, ModelSupport
from .fades import Blink, Fade
from .job_context import JobContext
from .monitor import Monitor, Work, unlinked_monitor
from .options import Options, Stagger
from .power_wish import POWER, PowerWish
from .replacement import panel_in
from .sequence import outcome_of
from .state import Environment
from .steps import Purpose, SentRequest, Step
from .stored import FormerPanel, StoredMonitor, StoredWrite
from .wishes import Wanted, Wish, may_change, resolve

__all__ = [
    "POWER",
    "TOGETHER",
    "Blink",
    "Call",
    "CallFuture",
    "CallStatus",
    "Change",
    "Driver",
    "Environment",
    "Fade",
    "FormerPanel",
    "JobContext",
    "ModelSupport",
    "Monitor",
    "Options",
    "PowerWish",
    "Purpose",
    "SentRequest",
    "Stagger",
    "Step",
    "StoredMonitor",
    "StoredWrite",
    "Wanted",
    "Wish",
    "Work",
    "may_change",
    "outcome_of",
    "panel_in",
    "propose",
    "resolve",
    "unlinked_monitor",
    "vote",
]
