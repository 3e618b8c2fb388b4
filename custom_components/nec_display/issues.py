"""Repairs: what only the user can mend, and we can tell."""

from collections.abc import Collection

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .protocol.state import MonitorState

# Once might be a power cut; twice in a row is the monitor's setting.
_DARK_STANDBYS = 2


def issues_of(state: MonitorState) -> set[str]:
    """Return the translation keys of what is wrong with a monitor."""
    found = {
        "eco_standby": state.memory.dark_standbys >= _DARK_STANDBYS,
        "shared_id": state.shares_its_id,
    }
    return {key for key, is_found in found.items() if is_found}


@callback
def async_report_issues(
    hass: HomeAssistant, prefix: str, keys: set[str], placeholders: dict[str, str]
) -> None:
    """Make these the only open issues of one monitor."""
    async_clear_issues(hass, prefix, but={f"{prefix}_{key}" for key in keys})
    for key in keys:
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"{prefix}_{key}",
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=key,
            translation_placeholders=placeholders,
        )


@callback
def async_clear_issues(
    hass: HomeAssistant, prefix: str, but: Collection[str] = ()
) -> None:
    """Close the issues of a monitor, or of a whole entry."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if (
            domain == DOMAIN
            and issue_id.startswith(f"{prefix}_")
            and issue_id not in but
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
