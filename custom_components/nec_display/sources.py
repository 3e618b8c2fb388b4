"""Inputs as sources: what they are called, and which of them are shown."""

from collections.abc import Mapping
import re
from typing import Any

from .const import CONF_ADDED_SOURCES, CONF_SOURCE_NAMES, CONF_SOURCES
from .protocol.errors import Invalid
from .protocol.families import INPUT_NAMES
from .protocol.inputs import INPUT, family_inputs
from .protocol.state import MonitorState


def detected_inputs(state: MonitorState) -> dict[int, str]:
    """Return the usual name of each input: those it lists, or else its family's."""
    codes = state.memory.inputs or family_inputs(state.family, state.maximum(INPUT))
    return {code: state.family.input_name(code) for code in codes}


def earlier_inputs(state: MonitorState) -> Mapping[int, str]:
    """Return the names that inputs once had, but for those the monitor rules out."""
    listed = state.memory.inputs
    return {
        code: name
        for code, name in state.family.earlier_inputs.items()
        if not listed or code in listed
    }


def _usual_names(state: MonitorState, code: int) -> set[str]:
    """Return the names by which the options may know an input."""
    usual = state.family.input_name(code)
    return {usual, state.family.earlier_inputs.get(code, usual)}


def _loosely(name: str) -> str:
    """Make `hdmi1`, `HDMI-1` and `HDMI` the same."""
    squeezed = re.sub(r"[\W_]", "", name.casefold())
    return re.sub(
        r"(?<=\D)1$", "", re.sub(r"^(dp|dport)(?=\d*$)", "displayport", squeezed)
    )


class Sources:
    """The name in the options goes first, then the monitor's, then the usual one."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        """Take a link's options, which know inputs by their usual names."""
        self._shown = options.get(CONF_SOURCES)
        self._added = options.get(CONF_ADDED_SOURCES, ())
        self._renamed = {
            each["source"]: each["name"] for each in options.get(CONF_SOURCE_NAMES, ())
        }

    def listed(self, state: MonitorState) -> list[str]:
        """Return the names to offer."""
        return [
            name
            for code, name in self._names(state).items()
            if not self._shown or _usual_names(state, code).intersection(self._shown)
        ]

    def name_of(self, state: MonitorState, code: int) -> str:
        """Return what an input is called, whether it is offered or not."""
        return self._names(state).get(code) or state.family.input_name(code)

    def code_of(self, state: MonitorState, text: str) -> int | None:
        """Return the input that a name, its usual name or its number stands for."""
        names = self._names(state)
        usual = {code: state.family.input_name(code) for code in names}
        for spell in (str, _loosely):
            for code, name in (*names.items(), *usual.items()):
                if spell(name) == spell(text):
                    return code
        return int(text) if re.fullmatch(r"[1-9][0-9]{0,2}", text) else None

    def require(self, state: MonitorState, text: str) -> int:
        """Return the input that a text stands for, or raise and say what there is."""
        if (code := self.code_of(state, text)) is not None:
            return code
        for code, name in earlier_inputs(state).items():
            if _loosely(name) == _loosely(text):
                return code
        sources = ", ".join(self.listed(state))
        raise Invalid("unknown_source", source=text, sources=sources)

    def _names(self, state: MonitorState) -> dict[int, str]:
        inputs = detected_inputs(state)
        added = {
            name: code for code, name in INPUT_NAMES.items() if name in self._added
        }
        inputs |= {
            code: name for name, code in added.items() if name not in inputs.values()
        }
        for code, name in earlier_inputs(state).items():
            if name in (self._shown or ()) or name in self._renamed:
                inputs.setdefault(code, name)
        if (current := state.value(INPUT)) and current.value:
            inputs.setdefault(current.value, state.family.input_name(current.value))
        names: dict[int, str] = {}
        for code, usual in inputs.items():
            own = state.memory.inputs.get(code)
            name = own if own and _loosely(own) != _loosely(usual) else usual
            earlier = state.family.earlier_inputs.get(code)
            name = self._renamed.get(usual, self._renamed.get(earlier, name))
            names[code] = f"{name} ({code})" if name in names.values() else name
        return names
