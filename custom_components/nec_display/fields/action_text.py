"""The text of a field, rid of what keyboards and pasting add to it.

Each field has passed `field_limits.check_size` by now.
"""

from collections.abc import Iterator

from .limits import COLLECTIONS, check_size
from .typed_text import simplified, with_hyphens

# A text box takes the quotes of a YAML example for part of the text.
_AROUND = " \"'\u2018\u2019\u201c\u201d\u201e"
_MOST_QUOTED = 32


def tidy(given: object) -> str:
    """Return a value as text in lower case, with plain digits, dashes and spaces."""
    return with_hyphens(simplified(_text(given))).casefold().strip(_AROUND)


def excerpt(given: object) -> str:
    """Return as much of a value as an error message should quote."""
    text = _text(given).strip()
    return text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]}…"


def joined(field: str, given: object) -> str:
    """Return a text, or the entries of lists, as one text within the limit."""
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
