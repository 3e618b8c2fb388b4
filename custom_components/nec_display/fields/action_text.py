"""Cleans the text of an action's field of what keyboards and pasting add to it.

Callers check each field with `limits.check_size` first.
"""

from collections.abc import Iterator
import re

from .limits import COLLECTIONS, check_size
from .typed_text import simplified, with_hyphens

# Quotes that are copied from a YAML example into a text box arrive as part of the text.
_QUOTES_AND_SPACE = " \"'\u2018\u2019\u201c\u201d\u201e"
_MOST_QUOTED = 32


def tidy(given: object) -> str:
    """Return a value as text in lower case, with plain digits, dashes and spaces."""
    return with_hyphens(simplified(_text(given))).casefold().strip(_QUOTES_AND_SPACE)


def squeezed(name: str) -> str:
    """Return a name in a form in which `High bright` and `high_bright` are the same."""
    return re.sub(r"[\s_-]", "", tidy(name))


def excerpt(given: object, most: int = _MOST_QUOTED) -> str:
    """Return as much of a value as an error message should quote."""
    text = _text(given).strip()
    return text if len(text) <= most else f"{text[:most]}…"


def joined(field: str, given: object) -> str:
    """Join a text or nested lists with commas, and check the size of the result."""
    text = ",".join(filter(str.strip, map(_text, _entries(given))))
    check_size(field, text)
    return text


def _entries(given: object) -> Iterator[object]:
    if isinstance(given, list | tuple):
        for each in given:
            yield from _entries(each)
    else:
        yield given


def _text(given: object) -> str:
    return "[…]" if isinstance(given, COLLECTIONS) else str(given)
