"""What happens once, as opposed to a wish."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from ...protocol.messages import Ask
from ..calls import Waiter
from ..dialogue import Dialogue
from ..tries import Tries


@dataclass(eq=False)
class Job:
    """Requests that happen once, and that get the monitor's turn."""

    waiter: Waiter
    needs_on: bool
    talk: Callable[[Ask], Coroutine[Any, Any, Any]]
    # The time of its last event.
    now: float
    # None until it has its turn.
    dialogue: Dialogue | None = None
    # About the present request.
    is_once: bool = False
    is_expected: bool = False
    tries: Tries = field(default_factory=Tries)
