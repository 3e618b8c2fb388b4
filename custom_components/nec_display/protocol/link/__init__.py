"""A port or connection: keeping it open, pacing requests and matching replies."""

from ..slots import Priority
from .exchange import REPLY_TIMEOUT, YIELD_AFTER, Answer, Exchange, answer_to
from .line import SLOT, Line
from .link import Build, Link

__all__ = [
    "REPLY_TIMEOUT",
    "SLOT",
    "YIELD_AFTER",
    "Answer",
    "Build",
    "Exchange",
    "Line",
    "Link",
    "Priority",
    "answer_to",
]
