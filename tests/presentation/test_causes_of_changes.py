"""The context of each state change, from which the logbook names who did it."""

import asyncio

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Context, callback
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import BACKLIGHT, VOLUME
from tests.simulator.monitor import OFF


@pytest.fixture
def changes(home):
    """The user behind the last change of each entity."""
    changes = {}

    @callback
    def note(event):
        changes[event.data["entity_id"]] = event.context.user_id

    home.bus.async_listen(EVENT_STATE_CHANGED, note)
    return changes


@pytest.fixture
def as_user(home, hass_admin_user, changes):
    async def as_user(action, entity_id, **data):
        changes.clear()
        context = Context(user_id=hass_admin_user.id)
        data["entity_id"] = entity_id
        await home.services.async_call(*action.split("."), data, True, context)

    as_user.id = hass_admin_user.id
    return as_user


async def test_a_walls_off_names_its_user_on_every_entity(pair, changes, as_user):
    await as_user("light.turn_off", pair.entity_id("light"))
    await asyncio.sleep(30)

    shared = ("light", "media_player", "sensor.status")
    assert changes.keys() >= {
        *(each.entity_id(name) for each in (pair, *pair.members) for name in shared),
        *(each.entity_id("remote") for each in pair.members),
    }
    assert set(changes.values()) == {as_user.id}


@pytest.mark.parametrize(
    ("action", "entity", "data", "changed"),
    [
        ("light.turn_on", "light", {"brightness_pct": 9}, "number.backlight"),
        ("select.select_option", "select.source", {"option": "HDMI 2"}, "media_player"),
        ("remote.send_command", "remote", {"command": "hdmi_2"}, "select.source"),
        (
            "nec_display.apply_settings",
            "media_player",
            {"settings": {"backlight": 9}},
            "light",
        ),
    ],
)
async def test_a_members_change_names_its_user_on_its_wall(
    pair, changes, as_user, action, entity, data, changed
):
    first, second = pair.members
    await as_user(action, first.entity_id(entity), **data)
    await asyncio.sleep(30)

    of_wall = pair.entity_id("light" if "light" in changed else "select.source")
    assert changes[first.entity_id(changed)] == changes[of_wall] == as_user.id
    assert changes.keys().isdisjoint(second.entities())


async def test_what_a_mode_brings_is_its_users_doing(site, changes, as_user):
    site.monitor[BACKLIGHT] = 90
    mode = site.entity_id("select.picture_mode")
    await as_user("select.select_option", mode, option="retail")
    await asyncio.sleep(15)
    assert changes[site.entity_id("number.backlight")] == as_user.id


async def test_what_a_person_does_at_the_remote_names_nobody(site, changes, as_user):
    assert await async_setup_component(site.hass, "homeassistant", {})
    player = site.entity_id("media_player")
    await as_user("light.turn_on", site.entity_id("light"), brightness_pct=9)
    site.monitor[VOLUME] = 77
    await as_user("homeassistant.update_entity", player)
    assert changes == {player: None}

    await as_user("remote.send_command", site.entity_id("remote"), command="menu")
    await asyncio.sleep(4)
    site.monitor.switch(OFF)
    await asyncio.sleep(12)
    assert changes[player] is None
