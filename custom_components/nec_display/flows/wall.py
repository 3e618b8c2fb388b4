"""The step that makes or changes a wall of any monitors."""

from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_NAME, Platform
from homeassistant.helpers import selector
import voluptuous as vol

from ..const import CONF_COLUMNS, CONF_MEMBERS, DOMAIN
from ..fields.typed_text import LONGEST_LIST, LONGEST_NAME, simplified, trimmed
from ..runtime.entries import async_link_entries, async_monitor_devices

FEWEST_MEMBERS = 2

_FORM = vol.Schema(
    {
        vol.Required(CONF_NAME): selector.TextSelector(),
        # This selector keeps the order of picking, but has no `reorder` option.
        vol.Required(CONF_MEMBERS): selector.DeviceSelector(
            selector.DeviceSelectorConfig(
                multiple=True,
                # A wall has no button and no remote, so only monitors are offered.
                entity=selector.EntityFilterSelectorConfig(
                    integration=DOMAIN, domain=[Platform.BUTTON, Platform.REMOTE]
                ),
            )
        ),
        vol.Required(CONF_COLUMNS): selector.NumberSelector(
            selector.NumberSelectorConfig(
                min=1, max=LONGEST_LIST, mode=selector.NumberSelectorMode.BOX
            )
        ),
    }
)


class WallSteps(ConfigFlow):
    """The form for a wall. It sends nothing to any monitor."""

    async def async_step_wall(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a name, the members row by row, and the width."""
        if user_input is None:
            return self._show_wall_form(self._present_wall(), {})
        if errors := _errors_in(user_input, self._monitor_device_ids()):
            return self._show_wall_form(user_input, errors)
        title = trimmed(user_input[CONF_NAME])
        data = {
            CONF_MEMBERS: user_input[CONF_MEMBERS],
            CONF_COLUMNS: int(user_input[CONF_COLUMNS]),
        }
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(title=title, data=data)
        return self.async_update_reload_and_abort(
            self._get_reconfigure_entry(), title=title, data=data
        )

    def _monitor_device_ids(self) -> set[str]:
        return {
            device.id
            for link in async_link_entries(self.hass)
            for device in async_monitor_devices(self.hass, link).values()
        }

    def _present_wall(self) -> dict[str, Any]:
        if self.source != SOURCE_RECONFIGURE:
            return {}
        entry, monitors = self._get_reconfigure_entry(), self._monitor_device_ids()
        return {
            CONF_NAME: entry.title,
            CONF_MEMBERS: [
                each for each in entry.data[CONF_MEMBERS] if each in monitors
            ],
            CONF_COLUMNS: entry.data[CONF_COLUMNS],
        }

    def _show_wall_form(
        self, typed: dict[str, Any], errors: dict[str, str]
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id="wall",
            data_schema=self.add_suggested_values_to_schema(_FORM, typed),
            errors=errors,
            description_placeholders={"count": str(len(typed.get(CONF_MEMBERS, ())))},
        )


def _errors_in(typed: dict[str, Any], monitors: set[str]) -> dict[str, str]:
    name, members, columns = typed[CONF_NAME], typed[CONF_MEMBERS], typed[CONF_COLUMNS]
    errors = {}
    if len(name) > LONGEST_NAME:
        errors[CONF_NAME] = "name_too_long"
    elif not simplified(name):
        errors[CONF_NAME] = "blank_name"
    if len(members) > LONGEST_LIST:
        errors[CONF_MEMBERS] = "list_too_long"
    elif not monitors.issuperset(members):
        errors[CONF_MEMBERS] = "member_not_a_monitor"
    elif len(set(members)) < len(members):
        errors[CONF_MEMBERS] = "member_twice"
    elif len(members) < FEWEST_MEMBERS:
        errors[CONF_MEMBERS] = "too_few_members"
    elif not columns.is_integer() or len(members) % columns:
        errors[CONF_COLUMNS] = "rows_not_full"
    return errors
