"""All monitors of all links, so that panels of one model are learned only once."""

from collections import defaultdict
from itertools import count

from ..protocol.identity import FIRMWARE, MODEL
from .monitor import ModelSupport, Monitor

# Its multiples, modulo 1, are spread evenly however many there are.
_GOLDEN_RATIO = 0.6180339887


class Fleet:
    """Panels of one model and firmware share what they support, but no value."""

    def __init__(self) -> None:
        """Start with no monitor."""
        self._by_model = defaultdict[tuple[str, str], ModelSupport](ModelSupport)
        self._monitors: dict[Monitor, None] = {}
        self._joined = count(1)

    def join(self, monitor: Monitor, now: float) -> None:
        """Add a monitor, and put its power reads between those of the others."""
        self._monitors[monitor] = None
        monitor.offset_power_reads(now, next(self._joined) * _GOLDEN_RATIO % 1)
        self.share(monitor)

    def leave(self, monitor: Monitor) -> None:
        """Remove a monitor. A model is forgotten when its last panel leaves."""
        self._monitors.pop(monitor, None)
        for key, support in list(self._by_model.items()):
            if not any(each.facts.model_support is support for each in self._monitors):
                del self._by_model[key]

    def share(self, monitor: Monitor) -> None:
        """Merge what a monitor has learned with what other panels of its model have."""
        facts, stored = monitor.facts, monitor.facts.stored
        model, firmware = (stored.identity.get(each.key) for each in (MODEL, FIRMWARE))
        if not model or (firmware is None and not facts.lacks(FIRMWARE)):
            facts.model_support = ModelSupport()
            return
        support = facts.model_support = self._by_model[model, firmware or ""]
        has_found_more = not stored.supported.keys() <= support.supported
        tried_before = len(support.tried)
        support.supported.update(stored.supported)
        support.tried.update(stored.supported, stored.unsupported)
        if not has_found_more and len(support.tried) == tried_before:
            return
        for other in list(self._monitors):
            is_same_model = (
                other.facts.model_support is support and other is not monitor
            )
            # A failure here may leave another panel with nothing more to try.
            if is_same_model and (has_found_more or not other.is_learning):
                other.model_support_changed()
