"""What monitors have in common, whichever link they are on."""

from collections import defaultdict
from itertools import count

from ..protocol.identity import FIRMWARE, MODEL
from .monitor.facts import Change, ModelSupport
from .monitor.monitor import Monitor
from .monitor.plan import POWER_PERIOD

# Steps of this size leave no large gap, however many there are.
_GOLDEN_RATIO = 0.6180339887


class Fleet:
    """Panels of one model and firmware share what they support, but no value."""

    def __init__(self) -> None:
        """Start with no monitor."""
        self._support = defaultdict[tuple[str, str], ModelSupport](ModelSupport)
        self._monitors: dict[Monitor, None] = {}
        self._joined = count(1)

    def join(self, monitor: Monitor, now: float) -> None:
        """Add a monitor, and spread its power reads among the others'."""
        self._monitors[monitor] = None
        share = next(self._joined) * _GOLDEN_RATIO % 1
        monitor.state.poll_offset = now + share * POWER_PERIOD
        self.share(monitor)

    def leave(self, monitor: Monitor) -> None:
        """Remove a monitor. What it has taught stays for as long as it has kin."""
        self._monitors.pop(monitor, None)
        for key, model_support in list(self._support.items()):
            if not any(
                other.facts.model_support is model_support for other in self._monitors
            ):
                del self._support[key]

    def share(self, monitor: Monitor) -> None:
        """Tell a monitor's kin what it has learned, and tell it what they have."""
        facts, stored = monitor.facts, monitor.facts.stored
        model, firmware = (stored.identity.get(each.key) for each in (MODEL, FIRMWARE))
        if not model or (firmware is None and not facts.lacks(FIRMWARE)):
            facts.model_support = ModelSupport()
            return
        model_support = facts.model_support = self._support[model, firmware or ""]
        supported = stored.supported.keys() - model_support.supported
        tried = (stored.supported.keys() | stored.unsupported) - model_support.tried
        model_support.supported |= supported
        model_support.tried |= tried
        if supported:
            for other in list(self._monitors):
                if other.facts.model_support is model_support and other is not monitor:
                    other.facts.changes |= Change.SHOWN
                    other.replan()
