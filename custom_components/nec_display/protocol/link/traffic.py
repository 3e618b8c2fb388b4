"""Counters and the latest frames of a link, for diagnostics."""

from collections import Counter, deque
from datetime import UTC, datetime

from ..frame import Frame

_FRAMES_KEPT = 200


class Traffic:
    """What a link has carried."""

    def __init__(self) -> None:
        """Start with nothing counted."""
        self.counters: Counter[str] = Counter()
        self.latest: deque[tuple[datetime, str, Frame]] = deque(maxlen=_FRAMES_KEPT)

    def note(self, event: str, frame: Frame) -> None:
        """Count and keep a frame under what became of it."""
        self.counters[event] += 1
        self.latest.append((datetime.now(UTC), event, frame))
