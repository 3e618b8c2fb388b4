"""Repairs: what only the user can mend or allow, and we can tell."""

from collections.abc import Collection

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..control.monitor import Monitor
from ..coordinator import MonitorCoordinator, ScreenCoordinator
from ..protocol.readings import Parameter
from ..protocol.standby import UNREACHABLE_IN_STANDBY

# Once might be a power cut; twice in a row is the monitor's setting.
_DARK_STANDBYS = 2
# These share their ID with the issue that has no Fix button, so one Ignore does both.
_FIXABLE = {"eco_standby_setting": "eco_standby"}


def settings_that_lock_out(monitor: Monitor) -> list[Parameter]:
    """Return the settings because of which it cannot be turned on again."""
    return [
        setting
        for setting, value in UNREACHABLE_IN_STANDBY.items()
        if (level := monitor.facts.values.get(setting)) and level.value == value
    ]


def issues_of(monitor: Monitor) -> set[str]:
    """Return the translation keys of what is wrong with a monitor."""
    needs_waking = not monitor.options.switched_mains
    is_set_so = bool(settings_that_lock_out(monitor))
    goes_dark = monitor.facts.stored.dark_standbys >= _DARK_STANDBYS
    found = {
        "eco_standby_setting": needs_waking and is_set_so,
        "eco_standby": needs_waking and goes_dark and not is_set_so,
        "shared_id": monitor.facts.shares_its_id,
    }
    return {key for key, is_found in found.items() if is_found}


@callback
def async_report_issues(coordinator: ScreenCoordinator, keys: set[str]) -> None:
    """Make these the only open issues of one device."""
    hass, prefix = coordinator.hass, coordinator.identifier[1]
    issues = {f"{prefix}_{_FIXABLE.get(key, key)}": key for key in keys}
    placeholders = {"monitor": coordinator.device_name}
    if isinstance(coordinator, MonitorCoordinator):
        placeholders["id"] = str(coordinator.monitor.monitor_id)
    async_clear_issues(hass, prefix, but=issues)
    for issue_id, key in issues.items():
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            data={"device_id": coordinator.device_id},
            is_fixable=key in _FIXABLE,
            severity=ir.IssueSeverity.WARNING,
            translation_key=key,
            translation_placeholders=placeholders,
        )


@callback
def async_clear_issues(
    hass: HomeAssistant,
    prefix: str,
    but: Collection[str] = (),
    *,
    keep_ignored: bool = False,
) -> None:
    """Close the issues of a device, or of a whole entry. That forgets an Ignore."""
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        if (
            domain == DOMAIN
            and issue_id.startswith(f"{prefix}_")
            and issue_id not in but
            and not (keep_ignored and issue.dismissed_version)
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
