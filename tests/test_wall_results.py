"""An action on a wall checks first, serves whom it can, and names the rest."""

import asyncio
from copy import deepcopy
import json

from homeassistant.exceptions import HomeAssistantError
import pytest

from .helpers.repairs import fix
from .helpers.site import CONTRAST, DOMAIN, PICTURE_MODE, WALL, fails_with
from .helpers.walls import POSITION, Wall, apart, chain, panel, remove
from .simulator.monitor import OFF

RED, TIMER_WRITES = 0x0016, ("AC214", "AC222", "AC23E")
ACTIONS = {
    "apply_settings": ({"settings": {"contrast": 70}}, "E0012"),
    "set_schedule": ({"program": 1, "on_time": "08:00"}, "AC222"),
    "set_opening_hours": (
        {"hours": [{"on_time": "8:00", "off_time": "9:00"}]},
        "AC222",
    ),
    "set_parameter": ({"opcode": "00-1E", "value": 1}, "E001E"),
}


async def apply(site, settings):
    """Apply without asking for a response."""
    data = {"entity_id": site.entity_id("media_player"), "settings": settings}
    await site.hass.services.async_call(DOMAIN, "apply_settings", data, True)


@pytest.fixture
async def calibrated(pair):
    """The pair with contrasts of 40 and 60, and its backup."""
    for monitor, contrast in zip(pair.monitors, (40, 60), strict=True):
        monitor.current.values |= {CONTRAST: contrast, RED: 2 * contrast}
    pair.backup = json.loads(json.dumps(await pair.act("get_settings")))
    await apply(pair, {"contrast": 10, "red_gain": 10})
    return pair


async def test_each_member_that_was_not_served_is_named_with_its_cause(install):
    wall = await Wall.of(await apart(install, *["P461"] * 5), 5, wait=60)
    good, off, silent, unloaded, removed = wall.members
    off.monitor.power, silent.monitor.plugged_in = OFF, False
    await unloaded.unload()
    await remove(removed)
    await asyncio.sleep(45)

    for action, (data, write) in ACTIONS.items():
        good.line.log.clear()
        with pytest.raises(HomeAssistantError) as caught:
            await wall.act(action, **data)
        assert good.line.requests(write), action
        assert str(caught.value) == (
            "Lobby display B is off. Turn it on first. "
            "Lobby display C did not reply. Check its power and its cable. "
            "The connection to Lobby display D was closed before the action was done. "
            "The action was carried out on the rest of the wall."
        )


async def test_a_disabled_member_is_no_error(pair):
    await pair.members[1].disable_device()
    await apply(pair, {"contrast": 70})
    await pair.act("set_schedule", program=1, on_time="08:00")
    assert pair.values(CONTRAST) == [70, 50]


async def test_a_program_that_one_member_cannot_have_is_written_to_none(install):
    wall = await Wall.of(await apart(install, "M551", "P461"))
    await wall.members[0].act("set_schedule", program=2, on_time="07:00", enabled=False)
    wall.members[0].line.log.clear()
    for data, error in (
        ({"program": 9, "on_time": "08:00"}, "schedule_number"),
        ({"program": 1, "on_time": "08:00", "date": "2099-01-01"}, "schedule_no_dates"),
        ({"program": 1, "on_time": "08:00", "source": "HDMI 2"}, "unknown_source"),
        ({"program": 2}, "schedule_no_time"),
    ):
        with fails_with(error, "Lobby display B"):
            await wall.act("set_schedule", **data)
    assert [each.line.requests(*TIMER_WRITES) for each in wall.members] == [[], []]


@pytest.mark.parametrize(
    ("wrong", "valid"),
    [
        ({"picture_mode": "cinema"}, "high_bright, custom, retail"),
        ({"sharpness": 11}, "0\u201310"),
        ({"hue": 1}, "contrast, black_level"),
    ],
)
async def test_a_value_that_no_member_has_writes_nothing_and_lists_the_valid(
    pair, wrong, valid
):
    with fails_with("nothing_applied", "Lobby display A, Lobby display B", valid):
        await apply(pair, {"contrast": 70, **wrong})
    assert pair.writes() == [[], []]


async def test_another_familys_picture_mode_is_not_reported_as_applied(install):
    wall = await Wall.of(await apart(install, "UN552S", "UN552S"), wait=40)
    settings = {"picture_mode": "isf_day"}
    response = await wall.act("apply_settings", settings=settings)
    assert response["not_applied"] == {"picture_mode": "invalid_value"}
    with fails_with("nothing_applied", "standard, cinema"):
        await apply(wall, settings)
    with pytest.raises(HomeAssistantError, match="standard, cinema"):
        await wall.call("select.picture_mode", "select_option", option="isf_day")
    assert wall.writes() == [[], []]


async def test_a_value_that_one_member_lacks_reaches_the_other(install):
    wall = await Wall.of(await apart(install, "M551", "P461"))
    settings = {"picture_mode": "retail", "contrast": 70}
    with fails_with("partly_applied", "Lobby display B did", "cinema", "rest of"):
        await apply(wall, settings)
    assert (wall.monitors[0][PICTURE_MODE], wall.values(CONTRAST)) == (28, [70, 70])

    response = await wall.act("apply_settings", settings=settings)
    assert response["monitors"] == {
        "Lobby display B": {"picture_mode": "invalid_value"}
    }
    # A model that has no such setting at all is passed over.
    await apply(wall, {"contrast": 60, "red_gain": 9})


async def test_a_member_without_an_op_code_or_tiles_is_named(install):
    wall = await Wall.of(await apart(install, "M551", "M40"))
    with fails_with("unsupported", "Lobby display B", "rest of the wall"):
        await wall.act("set_parameter", opcode="02-BE", value=2)
    with fails_with("unsupported", "Lobby display B", "rest of the wall"):
        await wall.call("switch.tiles", "turn_on")


async def test_a_member_that_is_not_loaded_is_not_left_out_of_the_tiles(pair):
    await pair.members[1].unload()
    with fails_with("no_reply", "Lobby display B"):
        await pair.act("set_tile_layout", columns=2, rows=1)
    await pair.call("switch.tiles", "turn_on")
    await pair.members[1].reload()
    await asyncio.sleep(60)
    assert pair.saved(POSITION) == [1, 2]


@pytest.mark.parametrize("as_response", [False, True])
async def test_a_backup_gives_each_panel_its_own_settings(calibrated, as_response):
    wall, backup = calibrated, calibrated.backup
    assert [(each["place"], each["name"]) for each in backup["panels"]] == [
        (1, "Lobby display A"),
        (2, "Lobby display B"),
    ]
    members = wall.entry.data["members"][::-1]
    wall.hass.config_entries.async_update_entry(
        wall.entry, data=wall.entry.data | {"members": members}
    )
    await wall.reload()

    await apply(
        wall, {wall.entity_id("media_player"): backup} if as_response else backup
    )
    await asyncio.sleep(15)
    assert (wall.saved(CONTRAST), wall.saved(RED)) == ([40, 60], [80, 120])


async def test_one_panel_takes_its_part_of_a_backup(calibrated, install):
    await apply(calibrated.members[1], calibrated.backup)
    assert calibrated.values(CONTRAST) == [10, 60]
    with fails_with("not_in_copy"):
        await apply(await install(panel(), wait=5), calibrated.backup)


async def test_a_spare_gets_the_backup_of_its_place(home, calibrated, install):
    await remove(calibrated.members[1])
    spare = await install(panel(), wait=10)
    await fix(home, "member_gone", restore=False)
    await apply(calibrated, calibrated.backup)
    assert (calibrated.monitors[0][CONTRAST], spare.monitor[CONTRAST]) == (40, 60)


async def test_a_backup_names_the_panels_that_it_lacks(pair):
    pair.monitors[1].switch(OFF)
    backup = await pair.act("get_settings")
    assert (len(backup["panels"]), backup["not_read"]) == (1, ["Lobby display B"])
    with fails_with("not_in_copy", "Lobby display B", "rest of the wall"):
        await apply(pair, backup)

    pair.monitors[0].switch(OFF)
    with fails_with("powered_off", "Lobby display A, Lobby display B"):
        await pair.act("get_settings")


async def test_a_large_backup_is_taken_and_a_broken_one_is_refused(install):
    site = await install(*chain(2), wait=30)
    backup = await site.act("get_settings", WALL)
    other = deepcopy(backup["panels"][0]) | {"device_id": "other", "place": None}
    large = {"panels": backup["panels"] + [other] * 98}
    assert not (await site.act("apply_settings", WALL, settings=large))["not_applied"]

    for panels, error in (
        *((each, "invalid_wall_copy") for each in (7, [], [7], [{"settings": 7}])),
        ([other] * 257, "too_many_entries"),
        ([{"settings": dict.fromkeys(range(501))}], "too_many_entries"),
        ([{"settings": {"contrast": "x" * 1001}}], "too_long"),
        ([{"settings": {"contrast": 9}, "device_id": [], "place": {}}], "not_in_copy"),
    ):
        with fails_with(error):
            await site.act("apply_settings", WALL, settings={"panels": panels})
    assert site.writes() == []
