"""Reads the field `settings`: one monitor's copy, or a wall's with one for each."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..control.jobs.backup import MAXIMA
from ..protocol.errors import Invalid
from .limits import check_size
from .typed_text import LONGEST_LIST

SETTINGS = "settings"
PANELS = "panels"

type Copy = dict[str, object]


class PanelCopy(NamedTuple):
    """One panel's part of a wall's copy."""

    device_id: object
    # From 1, row by row from the top left.
    place: object
    settings: Copy


def read_settings(given: Mapping[Any, object]) -> Copy | list[PanelCopy]:
    """Take what `get_settings` returns, with or without the entity ID around it."""
    only = next(iter(given.values())) if len(given) == 1 else None
    for each in (given, only):
        if isinstance(each, Mapping) and PANELS in each:
            return _read_panels(each[PANELS])
    check_size(SETTINGS, given)
    wrapped = [
        v for key, v in given.items() if isinstance(v, Mapping) and key != MAXIMA
    ]
    if wrapped and len(given) > 1:
        raise Invalid("several_copies")
    return _with_text_keys(wrapped[0] if wrapped else given)


def _read_panels(given: object) -> list[PanelCopy]:
    if not isinstance(given, list) or not given:
        raise Invalid("invalid_wall_copy")
    if len(given) > LONGEST_LIST:
        raise Invalid("too_many_entries", field=PANELS, limit=LONGEST_LIST)
    panels = []
    for each in given:
        check_size(SETTINGS, each)
        if not (isinstance(each, Mapping) and isinstance(each.get(SETTINGS), Mapping)):
            raise Invalid("invalid_wall_copy")
        settings = _with_text_keys(each[SETTINGS])
        panels.append(PanelCopy(each.get("device_id"), each.get("place"), settings))
    return panels


def _with_text_keys(copy: Mapping[object, object]) -> Copy:
    return {str(key): value for key, value in copy.items()}
