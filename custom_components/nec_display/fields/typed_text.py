"""Cleans typed and pasted text, and sets the size limits of the forms."""

import re
import unicodedata

LONGEST_NAME = 255
LONGEST_TEXT = 1000
LONGEST_LIST = 256

# Byte-order mark, zero-width spaces, and marks of writing direction.
_INVISIBLE = "\ufeff\u200b\u2060\u200e\u200f\u202a\u202b\u202c\u202d\u202e"
_PADDING = _INVISIBLE + "".join(filter(str.isspace, map(chr, range(0x3001))))
_DASH = re.compile(r"[\u2010-\u2015\u2212]")
_RANGE_SIGN = re.compile(r" ?[-~\u301c\u30fc] ?")


def trimmed(text: str) -> str:
    """Return a text without the blanks and invisible marks at its ends."""
    return text.strip(_PADDING)


def simplified(text: str) -> str:
    """Return a text with ordinary digits and signs, and single spaces between words."""
    # Normalize each character separately. On a whole text, a long run of accents takes
    # quadratic time.
    visible = "".join(
        unicodedata.normalize("NFKC", each)
        for each in text
        if unicodedata.category(each) != "Cf"
    )
    return " ".join(visible.replace("。", ".").split())


def with_hyphens(text: str) -> str:
    """Return a text with a hyphen for every kind of dash."""
    return _DASH.sub("-", text)


def with_plain_ranges(text: str) -> str:
    """Return a simplified text with a bare hyphen for every sign of a range."""
    return _RANGE_SIGN.sub("-", with_hyphens(text))


def from_to(first: int, last: int) -> range:
    """Return the range from `first` to `last` inclusive, upwards or downwards."""
    step = 1 if first <= last else -1
    return range(first, last + step, step)
