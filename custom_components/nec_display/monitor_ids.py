"""Lists of Monitor IDs, as people type them."""

from collections.abc import Iterable
from itertools import groupby
import re
import unicodedata

from .protocol.frame import MONITOR_IDS
from .protocol.messages import plain_text

_DASH = re.compile(r"\s*[-~\u2010-\u2015\u2212\u301c\u30fc]\s*")
_SEPARATOR = re.compile(r"[\s,;\u3001]+")
_ITEM = re.compile(r"0*([0-9]{1,3})(?:-0*([0-9]{1,3}))?")


class InvalidMonitorIds(ValueError):
    """A part of the text is no Monitor ID, and no range of them."""

    def __init__(self, item: str) -> None:
        """Take the part at fault."""
        super().__init__(item)
        self.item = plain_text(item) or "?"


def read_monitor_ids(text: str) -> list[int]:
    """Return the IDs in the order in which they were typed, repeats included."""
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    joined = _DASH.sub("-", unicodedata.normalize("NFKC", visible))
    monitor_ids: list[int] = []
    for item in filter(None, _SEPARATOR.split(joined)):
        if not (match := _ITEM.fullmatch(item)):
            raise InvalidMonitorIds(item)
        first, last = int(match[1]), int(match[2] or match[1])
        if first not in MONITOR_IDS or last not in MONITOR_IDS:
            raise InvalidMonitorIds(item)
        step = 1 if first <= last else -1
        monitor_ids += range(first, last + step, step)
    if not monitor_ids and joined.strip():
        raise InvalidMonitorIds(joined)
    return monitor_ids


def format_monitor_ids(monitor_ids: Iterable[int]) -> str:
    """Write IDs briefly, as in `1-4, 7`."""
    items = []
    for _, run in groupby(
        enumerate(sorted(monitor_ids)), lambda pair: pair[1] - pair[0]
    ):
        first, *rest = (monitor_id for _, monitor_id in run)
        items.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ", ".join(items)
