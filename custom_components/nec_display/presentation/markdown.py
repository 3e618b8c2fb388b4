"""Keeps names and other foreign text from being read as Markdown or HTML."""

import re

# Not `\s`, which would also take the wide space out of a Japanese name.
_SPACES_AND_LINE_BREAKS = re.compile(r"[ \t-\r\x85\u2028\u2029]+")
# Each place that needs a backslash. The blueprint `notify_on_fault` has a copy.
_BEFORE_MARKUP = re.compile(
    r"""
    (?=[\\`*_~\[\]<>&|\#])        # emphasis, code, links, HTML, tables and headings
    | (?=@|://) | (?<=www)(?=\.)  # what makes a bare address a link
    | ^(?=[-+=])                  # a list, a rule, or the line under a heading
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LIST_NUMBER = re.compile(r"^\d+(?=[.)](?: |$))")


def as_text(text: str) -> str:
    """Return Markdown that shows this text as it is, on one line.

    Use it only where the frontend renders Markdown, as in a description. In a title, an
    action's error or a code span, the backslashes would show.
    """
    line = _SPACES_AND_LINE_BREAKS.sub(" ", text).strip()
    return _LIST_NUMBER.sub(r"\g<0>\\", _BEFORE_MARKUP.sub(r"\\", line))
