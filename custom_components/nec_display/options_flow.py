"""A link's options."""

from typing import Any

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.helpers import selector
import voluptuous as vol

from .const import (
    CONF_ADDED_SOURCES,
    CONF_BROADCAST,
    CONF_MONITOR_IDS,
    CONF_PACING,
    CONF_SAVE,
    CONF_SOURCE_NAMES,
    CONF_SOURCES,
    CONF_STAGGER,
    PACING_AUTO,
    SAVE_AUTOMATIC,
    SAVE_MANUAL,
)
from .coordinator import NecConfigEntry
from .protocol.families import INPUT_NAMES
from .sources import detected_inputs

_STAGGER = selector.NumberSelector(
    selector.NumberSelectorConfig(
        min=0,
        max=60,
        step=0.5,
        unit_of_measurement="s",
        mode=selector.NumberSelectorMode.BOX,
    )
)


class NecOptionsFlow(OptionsFlowWithReload):
    """One form. A field that is left out keeps its value."""

    config_entry: NecConfigEntry

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the options, or store them."""
        if self.config_entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        detected = list(
            dict.fromkeys(
                name
                for state in self.config_entry.runtime_data.chain.states
                for name in detected_inputs(state).values()
            )
        )
        errors = {}
        if user_input is not None:
            renames = user_input[CONF_SOURCE_NAMES] = [
                {"source": each["source"], "name": each["name"].strip()}
                for each in user_input[CONF_SOURCE_NAMES]
            ]
            names = {each["name"].casefold() for each in renames} - {""}
            if len(names) == len(renames) == len({each["source"] for each in renames}):
                return self.async_create_entry(data=_with_sources(user_input, detected))
            errors[CONF_SOURCE_NAMES] = "invalid_source_names"
        schema = self._schema(
            {**self.config_entry.options, **(user_input or {})}, detected
        )
        return self.async_show_form(step_id="init", data_schema=schema, errors=errors)

    def _schema(self, present: dict[str, Any], detected: list[str]) -> vol.Schema:
        shown = present.get(CONF_SOURCES) or detected
        every_source = list(dict.fromkeys([*detected, *shown, *INPUT_NAMES.values()]))
        fields: dict[str, tuple[object, object]] = {
            CONF_SAVE: (
                SAVE_AUTOMATIC,
                _choice(CONF_SAVE, SAVE_AUTOMATIC, SAVE_MANUAL),
            ),
            CONF_PACING: (
                PACING_AUTO,
                _choice(CONF_PACING, PACING_AUTO, "slow", "fast"),
            ),
        }
        if len(self.config_entry.data[CONF_MONITOR_IDS]) > 1:
            fields[CONF_BROADCAST] = (False, selector.BooleanSelector())
            fields[CONF_STAGGER] = (0, _STAGGER)
        fields[CONF_SOURCES] = (detected, _source_picker(every_source))
        fields[CONF_SOURCE_NAMES] = ([], _source_renamer(every_source))
        return vol.Schema(
            {
                vol.Optional(key, default=present.get(key, default)): field
                for key, (default, field) in fields.items()
            }
        )


def _with_sources(options: dict[str, Any], detected: list[str]) -> dict[str, Any]:
    """Store a choice of sources only if there is one, so that new inputs show up."""
    shown = options.pop(CONF_SOURCES)
    if not shown or set(shown) == set(detected):
        return options
    added = [name for name in shown if name not in detected]
    return options | {CONF_SOURCES: shown, CONF_ADDED_SOURCES: added}


def _choice(key: str, *options: str) -> selector.SelectSelector:
    return selector.SelectSelector(
        selector.SelectSelectorConfig(options=list(options), translation_key=key)
    )


def _source_picker(names: list[str]) -> selector.SelectSelector:
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=names, multiple=True, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )


def _source_renamer(names: list[str]) -> selector.ObjectSelector:
    return selector.ObjectSelector(
        selector.ObjectSelectorConfig(
            fields={
                "source": {
                    "required": True,
                    "selector": {"select": {"options": names}},
                },
                "name": {"required": True, "selector": {"text": {}}},
            },
            multiple=True,
            label_field="name",
            description_field="source",
            translation_key=CONF_SOURCE_NAMES,
        )
    )
