"""Draws a wall as SVG.

The picture is shown in an `<img>`, which has no access to the theme or its fonts. So
every panel has its own background, and the width of text is a generous estimate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import accumulate, takewhile
import re
from typing import Literal, NamedTuple
import unicodedata

WIDTH, HEIGHT, GAP, PADDING = 320, 180, 8, 14
# In ems: the height of a line, and the room for an icon before one.
LINE, INDENT = 1.12, 1.1
# How much wider bold text is.
BOLD = 1.12
# The most characters in a text. No panel has room for more, and fitting is slow.
LONGEST = 300
NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")

type PowerWord = Literal["on", "off", "power_save", "unknown", "silent", "gone"]


@dataclass(frozen=True)
class Panel:
    """One monitor. `status` is the translated word for its power state."""

    name: str
    power: PowerWord
    status: str
    source: str | None = None
    fault: str | None = None


class _Style(NamedTuple):
    fill: str
    edge: str
    ink: str
    # An SVG path in a 10 by 10 square, so that no state differs by colour alone.
    icon: str
    dashes: str = "none"


_STYLES = {
    "on": _Style("#0b62b8", "#4b9be8", "#ffffff", "M1 5.5l2.8 2.8L9.2 2"),
    "off": _Style("#23272e", "#5d6673", "#d5dae1", "M5 .8v4M2.4 2.4a4 4 0 1 0 5.2 0"),
    "power_save": _Style(
        "#27365c", "#6377ad", "#e3e9fb", "M4 1.1a4 4 0 1 0 4.9 4.9A3.7 3.7 0 0 1 4 1.1z"
    ),
    "unknown": _Style(
        "#555c66", "#8a929d", "#ffffff", "M2.8 3a2.2 2.2 0 1 1 2.2 2.2v1M5 9v.1"
    ),
    "silent": _Style("#f6c453", "#a8740a", "#2b1f02", "M1.5 1.5l7 7M8.5 1.5l-7 7"),
    "gone": _Style(
        "#d9dde2",
        "#6b7480",
        "#333a43",
        "M1 5a4 4 0 1 0 8 0a4 4 0 1 0-8 0M2.2 7.8l5.6-5.6",
        "14 9",
    ),
}
_FAULT = _Style("#c62828", "#ff6b61", "#ffffff", "M5 .6L9.9 9.3H.1zM5 4.2v1.2M5 7.4v.1")


def draw(panels: Sequence[Panel | None], columns: int) -> bytes:
    """Draw panels row by row from the top left. None is an empty place."""
    rows = -(-len(panels) // columns)
    across, height = columns * (WIDTH + GAP) + GAP, rows * (HEIGHT + GAP) + GAP
    # A card scales the picture to its width, so a tall wall gets margins.
    width = max(across, height)
    # The wider the wall, the more it is scaled down, so the larger the font must be.
    size = min(39, 17 + 3.5 * width / WIDTH)
    names = [_plain(panel.name) for panel in panels if panel]
    shared = _shared_words(names)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"'
        f' width="{width}" height="{height}" stroke-linecap="round"'
        ' stroke-linejoin="round" font-family="Roboto,Helvetica,Arial,sans-serif">'
    ]
    for place, panel in enumerate(panels):
        row, column = divmod(place, columns)
        x = (width - across) // 2 + GAP + column * (WIDTH + GAP)
        # An inner <svg> clips the text, in case the font is wider than estimated.
        parts += (
            f'<svg x="{x}" y="{GAP + row * (HEIGHT + GAP)}"'
            f' width="{WIDTH}" height="{HEIGHT}">',
            _panel(panel, size, shared) if panel else _box("none", "#858c96", "2 10"),
            "</svg>",
        )
    return "".join([*parts, "</svg>"]).encode()


def _panel(panel: Panel, size: float, shared: tuple[int, int]) -> str:
    style, small = _STYLES[panel.power], size * 0.85
    name, status, source, fault = map(
        _plain, (panel.name, panel.status, panel.source or "", panel.fault or "")
    )
    inner = WIDTH - 2 * PADDING
    room = inner / small - INDENT
    both = " · ".join(filter(None, (status, source)))
    details = [status, source] if source and _ems(both) > room else [both]
    band = HEIGHT - 3 - small * 1.3
    top = (band - 3 if fault else HEIGHT - PADDING) - len(details) * small * LINE
    most_lines = max(1, int((top - PADDING / 2) / (size * LINE)))

    title = "\n".join(filter(None, (name, both, fault)))
    parts = [
        f"<title>{escape(title)}</title>",
        _box(style.fill, (_FAULT if fault else style).edge, style.dashes),
    ]
    for row, line in enumerate(
        _name_lines(name, shared, inner / size / BOLD, most_lines)
    ):
        y = PADDING * 0.7 + row * size * LINE
        parts.append(_text(line, PADDING, y, size, style.ink, weight=600))
    parts.append(_status(details, room, top, small, style))
    if fault:
        parts += (
            f'<path d="M3 {band:.0f}H{WIDTH - 3}V{HEIGHT - 10}q0 7-7 7H10q-7 0-7-7z"'
            f' fill="{_FAULT.fill}"/>',
            _status([fault], room, band + small * 0.1, small, _FAULT),
        )
    return "".join(parts)


def _box(fill: str, edge: str, dashes: str) -> str:
    return (
        f'<rect x="1.5" y="1.5" width="{WIDTH - 3}" height="{HEIGHT - 3}" rx="8"'
        f' fill="{fill}" stroke="{edge}" stroke-width="3" stroke-dasharray="{dashes}"/>'
    )


def _text(
    text: str, left: float, top: float, size: float, ink: str, weight: int = 400
) -> str:
    return (
        f'<text x="{left:.0f}" y="{top + size * 0.9:.0f}" font-size="{size:.0f}"'
        f' font-weight="{weight}" fill="{ink}">{escape(text)}</text>'
    )


def _status(
    lines: list[str], room: float, top: float, size: float, style: _Style
) -> str:
    """Draw an icon, and lines of text beside it."""
    left = PADDING + INDENT * size
    return (
        f'<path d="{style.icon}" fill="none" stroke="{style.ink}" stroke-width="1.4"'
        f' transform="translate({PADDING} {top + size * 0.15:.0f})'
        f' scale({size * 0.08:.2f})"/>'
    ) + "".join(
        _text(_cut(line, room), left, top + row * size * LINE, size, style.ink)
        for row, line in enumerate(lines)
    )


def _plain(text: str) -> str:
    text = " ".join(NOT_XML.sub("", text).split())
    half = LONGEST // 2
    return text if len(text) <= LONGEST else f"{text[:half]}…{text[-half:]}"


def _char_ems(char: str) -> float:
    if unicodedata.category(char) in ("Mn", "Cf"):
        return 0
    if char in "MWmw@%…" or unicodedata.east_asian_width(char) in "WF":
        return 1
    if char in " .,:;·'!|()-Ifijlrt":
        return 0.33
    return 0.72 if char.isupper() else 0.58


def _ems(text: str) -> float:
    return sum(map(_char_ems, text))


def _fitting(text: str, room: float) -> int:
    """Count the characters at the start that fit."""
    return sum(width <= room for width in accumulate(map(_char_ems, text)))


def _cut(text: str, room: float) -> str:
    """Shorten in the middle, since names often differ only in a final number."""
    if _ems(text) <= room:
        return text
    tail = text[len(text) - _fitting(text[::-1], (room - 1) / 2) :].split(" ", 1)[-1]
    return f"{text[: _fitting(text, room - 1 - _ems(tail))].rstrip()}…{tail}"


def _wrap(text: str, room: float) -> list[str]:
    lines = []
    while (end := _fitting(text, room)) < len(text):
        if " " in text[: end + 1]:
            end = text.rindex(" ", 0, end + 1)
        lines.append(text[:end])
        text = text[end:].lstrip()
    return [*lines, text]


def _shared_words(names: Sequence[str]) -> tuple[int, int]:
    """Count the words that all names start with, and that all end with."""
    words = [name.split() for name in set(names)]
    if len(words) < 2:
        return 0, 0
    spare = max(0, min(map(len, words)) - 1)
    first = min(spare, _common_prefix_length(words))
    return first, min(
        spare - first, _common_prefix_length([each[::-1] for each in words])
    )


def _common_prefix_length(words: list[list[str]]) -> int:
    columns = zip(*words, strict=False)
    return len(list(takewhile(lambda column: len(set(column)) == 1, columns)))


def _name_lines(
    name: str, shared: tuple[int, int], room: float, most_lines: int
) -> list[str]:
    """Wrap a name. If it does not fit, first drop the words that all names share."""
    words, (first, last) = name.split(), shared
    start, end = 0, len(words)
    while len(lines := _wrap(name, room)) > most_lines:
        if end > len(words) - last:
            end -= 1
        elif start < first:
            start += 1
        else:
            rest = name
            for line in lines[: most_lines - 1]:
                rest = rest.removeprefix(line).lstrip()
            return [*lines[: most_lines - 1], _cut(rest, room)]
        name = "…" * (start > 0) + " ".join(words[start:end]) + "…" * (end < len(words))
    return lines
