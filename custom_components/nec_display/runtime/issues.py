"""Opens and closes repairs: problems that only the user can fix, or allow us to fix."""

from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, issue_registry as ir
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..control.monitor import Monitor
from ..coordinator import MonitorCoordinator, ScreenCoordinator, async_device_name
from ..protocol.readings import Parameter
from ..protocol.standby import UNREACHABLE_IN_STANDBY

# One silence after an off may be a power cut. Two in a row point to eco standby.
_SILENT_STANDBYS_FOR_REPAIR = 2
# Two issues that share an ID, so that ignoring one ignores both.
_SHARED_IDS = {"eco_standby_setting": "eco_standby"}
_FIXABLE = ("eco_standby_setting", "panel_replaced", "member_gone")


class Issue(NamedTuple):
    """One thing that is wrong with a device."""

    key: str
    # For a wall's empty place: its number, and the texts that describe it.
    place: int | None = None
    placeholders: Mapping[str, str] = MappingProxyType({})

    @property
    def end_of_id(self) -> str:
        """What follows the device's identifier in the issue's ID."""
        key = _SHARED_IDS.get(self.key, self.key)
        return f"{key}_{self.place}" if self.place else key


def settings_that_lock_out(monitor: Monitor) -> list[Parameter]:
    """Return the settings whose values make the monitor unreachable in standby."""
    return [
        setting
        for setting, value in UNREACHABLE_IN_STANDBY.items()
        if (level := monitor.facts.values.get(setting)) and level.value == value
    ]


def issues_of(monitor: Monitor) -> list[Issue]:
    """Return what is wrong with a monitor."""
    needs_waking = not monitor.options.switched_mains
    has_lockout_setting = bool(settings_that_lock_out(monitor))
    goes_silent = monitor.facts.stored.dark_standbys >= _SILENT_STANDBYS_FOR_REPAIR
    found = {
        "eco_standby_setting": needs_waking and has_lockout_setting,
        "eco_standby": needs_waking and goes_silent and not has_lockout_setting,
        "shared_id": monitor.facts.shares_its_id,
        "panel_replaced": monitor.former_panel is not None,
    }
    return [Issue(key) for key, is_found in found.items() if is_found]


@callback
def async_report_issues(coordinator: ScreenCoordinator, found: Iterable[Issue]) -> None:
    """Make these the only open issues of one device."""
    hass, prefix = coordinator.hass, coordinator.identifier[1]
    issues = {f"{prefix}_{each.end_of_id}": each for each in found}
    # Only titles show the name. They are plain text, while a description is Markdown.
    placeholders = {"monitor": coordinator.device_name}
    if isinstance(coordinator, MonitorCoordinator):
        placeholders["id"] = str(coordinator.monitor.monitor_id)
    async_clear_issues(hass, prefix, but=issues)
    for issue_id, (key, _, own) in issues.items():
        _async_follow_renames(hass)
        _async_open(hass, issue_id, key, coordinator.device_id, {**placeholders, **own})


@callback
def _async_open(
    hass: HomeAssistant,
    issue_id: str,
    key: str,
    device_id: str,
    placeholders: dict[str, str],
) -> None:
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"device_id": device_id},
        is_fixable=key in _FIXABLE,
        severity=ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders=placeholders,
    )


@callback
@singleton(f"{DOMAIN}_rename_listener")
def _async_follow_renames(hass: HomeAssistant) -> CALLBACK_TYPE:
    """Keep the names in open issues up to date.

    One listener serves all entries, since an ignored issue outlasts an entry's unload.
    """

    @callback
    def is_rename(data: dr.EventDeviceRegistryUpdatedData) -> bool:
        return data["action"] == "update" and (
            "name" in data["changes"] or "name_by_user" in data["changes"]
        )

    @callback
    def show_new_name(event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        device_id = event.data["device_id"]
        names = {"monitor": async_device_name(hass, device_id) or ""}
        for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
            is_its_issue = domain == DOMAIN and issue.data == {"device_id": device_id}
            if is_its_issue and (key := issue.translation_key):
                placeholders = (issue.translation_placeholders or {}) | names
                _async_open(hass, issue_id, key, device_id, placeholders)

    return hass.bus.async_listen(
        dr.EVENT_DEVICE_REGISTRY_UPDATED, show_new_name, is_rename
    )


@callback
def async_clear_issues(
    hass: HomeAssistant,
    prefix: str,
    but: Collection[str] = (),
    *,
    keep_ignored: bool = False,
) -> None:
    """Close the issues of a device or a whole entry, except the IDs in `but`.

    Closing an issue forgets that the user has ignored it. `keep_ignored` avoids that.
    """
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        if (
            domain == DOMAIN
            and issue_id.startswith(f"{prefix}_")
            and issue_id not in but
            and not (keep_ignored and issue.dismissed_version)
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
