"""A port or connection: keeping it open, pacing requests and matching replies."""

from ..slots import Priority
from .exchange import REPLY_TIMEOUT, Build
from .link import SLOT, Answer, Link

__all__ = ["REPLY_TIMEOUT", "SLOT", "Answer", "Build", "Link", "Priority"]
