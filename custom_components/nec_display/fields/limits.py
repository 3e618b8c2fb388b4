"""How much the fields of an action may hold. docs/actions.md states these figures."""

from collections.abc import Mapping

from ..protocol.errors import Invalid
from .typed_text import LONGEST_TEXT

# Counted through all levels of a list or mapping.
MOST_ENTRIES = 500
MOST_PRESSES = 1000
LONGEST_DELAY = 3600

COLLECTIONS = (list, tuple, set, frozenset, Mapping)
_TOO_MANY_DIGITS = 10**LONGEST_TEXT


def check_size(field: str, given: object) -> None:
    """Refuse a field that holds too much. The check is fast even for a huge value."""
    waiting, entries = [given], 0
    while waiting:
        if isinstance(each := waiting.pop(), COLLECTIONS):
            entries += len(each)
            if entries > MOST_ENTRIES:
                raise Invalid("too_many_entries", field=field, limit=MOST_ENTRIES)
            waiting += [*each, *each.values()] if isinstance(each, Mapping) else each
        elif _is_too_long(each):
            raise Invalid("too_long", field=field, limit=LONGEST_TEXT)


def _is_too_long(value: object) -> bool:
    if isinstance(value, int):
        return not -_TOO_MANY_DIGITS < value < _TOO_MANY_DIGITS
    return isinstance(value, str | bytes) and len(value) > LONGEST_TEXT


def check_presses(keys: int, repeats: int, delay: float) -> None:
    """Refuse a sequence of keys that would hardly ever end."""
    if max(keys, 1) * repeats > MOST_PRESSES:
        raise Invalid("too_many_presses", limit=MOST_PRESSES)
    # Written with `not`, so that NaN is refused too.
    if not delay <= LONGEST_DELAY:
        raise Invalid("delay_too_long", limit=LONGEST_DELAY)
