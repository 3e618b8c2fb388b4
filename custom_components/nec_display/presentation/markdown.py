"""Keeps names and other foreign text from being read as Markdown or HTML."""

import re

# Besides emphasis, links and tags: what makes a bare address, such as www.example.org,
# a link, and what begins a heading or a list.
_MARKUP = re.compile(
    r"[\\`*_~\[\]<>&|#:@]|(?<=www)\.|^[-+=]|(?<=\d)[.)](?= |$)", re.IGNORECASE
)


def as_text(text: str) -> str:
    """Return Markdown that shows this text as it is, on one line."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
