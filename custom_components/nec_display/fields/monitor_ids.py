"""Lists of Monitor IDs, as people type them."""

from collections.abc import Iterable
from itertools import groupby
import re

from ..protocol.frame import MONITOR_IDS
from ..protocol.messages import plain_text
from .typed_text import LONGEST_TEXT, from_to, simplified, with_plain_ranges

_SEPARATOR = re.compile(r"[ ,;\u3001]+")
_ITEM = re.compile(r"0*([0-9]{1,3})(?:-0*([0-9]{1,3}))?")


class InvalidMonitorIds(ValueError):
    """A part of the text is no Monitor ID, and no range of them."""

    def __init__(self, item: str) -> None:
        """Keep the bad item for the error message."""
        super().__init__(item)
        self.item = plain_text(item) or "?"


class MonitorIdsTooLong(InvalidMonitorIds):
    """The text is longer than the limit."""


def read_monitor_ids(text: str) -> list[int]:
    """Return the IDs in the order in which they were typed, repeats included."""
    joined = with_plain_ranges(simplified(text[:LONGEST_TEXT]))
    items = [item for item in _SEPARATOR.split(joined) if item]
    if len(text) > LONGEST_TEXT:
        # If the first item is no ID, report that: shortening the text would not help.
        if items:
            _read_item(items[0])
        raise MonitorIdsTooLong(text[:LONGEST_TEXT])
    if joined and not items:
        raise InvalidMonitorIds(joined)
    return [monitor_id for item in items for monitor_id in _read_item(item)]


def _read_item(item: str) -> range:
    if not (match := _ITEM.fullmatch(item)):
        raise InvalidMonitorIds(item)
    first, last = int(match[1]), int(match[2] or match[1])
    if first not in MONITOR_IDS or last not in MONITOR_IDS:
        raise InvalidMonitorIds(item)
    return from_to(first, last)


def format_monitor_ids(monitor_ids: Iterable[int]) -> str:
    """Write IDs briefly, as in `1-4, 7`."""
    items = []
    for _, run in groupby(
        enumerate(sorted(monitor_ids)), lambda pair: pair[1] - pair[0]
    ):
        first, *rest = (monitor_id for _, monitor_id in run)
        items.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ", ".join(items)
