"""`get_settings` and `apply_settings`, for one monitor or for each of a wall's."""

from collections.abc import Mapping
from typing import Any

from ..control.jobs import backup
from ..control.jobs.members import Round
from ..control.monitor import Monitor
from ..control.screen import Screen
from ..coordinator import ScreenCoordinator
from ..fields.action_text import excerpt
from ..fields.copies import PANELS, SETTINGS, Copy, PanelCopy, read_settings
from ..presentation.texts import async_text
from ..protocol.errors import Invalid, MonitorsFailed

type _Data = dict[str, Any]
# By the key of each setting that was not applied: the reason.
type _Problems = dict[str, str]

_MOST_REASONS = 10


async def get_settings(target: ScreenCoordinator, screen: Screen) -> _Data:
    """Return a monitor's copy. A wall's has one for each member that could be read."""
    if not screen.is_wall:
        return await screen.run_on_one(backup.copy_settings)
    members = Round(screen)
    if not (copies := await members.run(lambda _: backup.copy_settings)):
        members.end()
    places = {device_id: place for place, device_id in enumerate(target.member_ids, 1)}
    return {
        PANELS: [
            {
                "place": places[each.device_id],
                "name": each.device_name,
                "device_id": each.device_id,
                SETTINGS: copies[each.monitor],
            }
            for each in target.members
            if each.monitor in copies
        ],
        "not_read": [target.name_of(each) for each in members.errors],
    }


async def apply_settings(
    target: ScreenCoordinator, screen: Screen, given: _Data, *, responds: bool
) -> _Data:
    """Write a copy. A caller that gets no response has to learn of problems too."""
    copies, members = _copies_by_monitor(target, given), Round(screen)
    members.drop(set(screen.monitors) - copies.keys(), Invalid("not_in_copy"))
    checked: dict[Monitor, backup.Checked] = {}
    problems: dict[Monitor, _Problems] = {}

    async def check(one: Screen) -> None:
        (monitor,) = one.monitors
        checked[monitor] = await backup.check_copy(one, copies[monitor])
        # A member that has every value need not wait for the checks of the others.
        if not checked[monitor].invalid:
            await write(one)

    async def write(one: Screen) -> None:
        (monitor,) = one.monitors
        if monitor not in problems:
            problems[monitor] = await backup.write_checked(one, checked[monitor])

    await members.each(check)
    if screen.is_wall and not responds:
        _refuse_what_fits_nobody(target, {m: checked[m] for m in members.remaining})
    await members.each(write)
    problems = {m: problems[m] for m in screen.monitors if problems.get(m)}
    for monitor, own in () if responds else problems.items():
        if error := _error_for(target, monitor, own, len(checked[monitor].keys)):
            members.drop([monitor], error)
    members.end()
    response = {
        "not_applied": {k: why for own in problems.values() for k, why in own.items()},
        "monitor_ids": sorted(monitor.monitor_id for monitor in problems),
    }
    if screen.is_wall and problems:
        response["monitors"] = {target.name_of(m): own for m, own in problems.items()}
    return response


def _copies_by_monitor(target: ScreenCoordinator, given: _Data) -> dict[Monitor, Copy]:
    copy = read_settings(given)
    if isinstance(copy, dict):
        return {each.monitor: copy for each in target.members}
    by_device = _copies_by_device(target, copy)
    return {
        each.monitor: by_device[each.device_id]
        for each in target.members
        if each.device_id in by_device
    }


def _copies_by_device(
    target: ScreenCoordinator, panels: list[PanelCopy]
) -> dict[str, Copy]:
    """Give each panel its own copy. A spare gets that of the panel it has replaced."""
    own = {str(each.device_id): each.settings for each in panels}
    by_place = {
        device_id: each.settings
        for place, device_id in enumerate(target.member_ids, 1)
        for each in panels
        if each.place == place and str(each.device_id) not in target.member_ids
    }
    return by_place | own if len(target.member_ids) > 1 else own


def _refuse_what_fits_nobody(
    target: ScreenCoordinator, checked: Mapping[Monitor, backup.Checked]
) -> None:
    """Write nothing to a wall if a value is one that no member has."""
    errors = {}
    for monitor, own in checked.items():
        everywhere = {
            key: why
            for key, why in own.invalid.items()
            if all(key in each.problems for each in checked.values())
        }
        if everywhere:
            reasons = _reasons(target, monitor, everywhere)
            errors[monitor] = Invalid("nothing_applied", reasons=reasons)
    if len(errors) == len(checked) > 0:
        raise MonitorsFailed(errors)


def _error_for(
    target: ScreenCoordinator, monitor: Monitor, problems: _Problems, asked: int
) -> Invalid | None:
    """Return an error if a monitor took nothing, or a wall's member not all."""
    if len(problems) == asked:
        return Invalid("nothing_applied", reasons=_reasons(target, monitor, problems))
    failed = {
        key: why
        for key, why in problems.items()
        if not backup.is_missing_on(monitor, key, why)
    }
    if failed and len(target.member_ids) > 1:
        return Invalid("partly_applied", reasons=_reasons(target, monitor, failed))
    return None


def _reasons(target: ScreenCoordinator, monitor: Monitor, problems: _Problems) -> str:
    def reason(key: str, why: str) -> str:
        valid = ", ".join(backup.valid_values(monitor, key))
        return async_text(target.hass, f"setting_{why}", key=excerpt(key), valid=valid)

    first = list(problems.items())[:_MOST_REASONS]
    return "; ".join(reason(key, why) for key, why in first)
