"""Who may use `force`, and that no other action writes an op code which needs it."""

import asyncio
from dataclasses import replace

from homeassistant.core import Context
from homeassistant.exceptions import UnknownUser
from homeassistant.setup import async_setup_component
import pytest

from custom_components.nec_display.protocol.catalogue import READINGS
from custom_components.nec_display.protocol.guards import GUARDS
from custom_components.nec_display.protocol.opcodes import format_opcode

from .helpers.site import BACKLIGHT, DOMAIN, fails_with
from .simulator import PROFILES, Monitor

# LAN power off, which needs force.
CUT_OFF = {"opcode": "10-D3", "value": 1, "force": True}


@pytest.fixture
async def guest(home, hass_owner_user):
    """The context of a user who may control every entity, but is no administrator."""
    user = await home.auth.async_create_user("Tablet", group_ids=["system-users"])
    return Context(user_id=user.id)


@pytest.fixture
async def site(install):
    return await install("X841UHD", wait=30)


async def set_parameter(context, *sites, **data):
    data["entity_id"] = [each.entity_id("media_player") for each in sites]
    await sites[0].hass.services.async_call(
        DOMAIN, "set_parameter", data, True, context
    )


async def test_no_target_gets_a_forced_call_of_a_plain_user(pair, guest):
    for targets in ([pair], pair.members):
        with fails_with("force_needs_admin", "administrator"):
            await set_parameter(guest, *targets, opcode="00-10", value=9, force="yes")
    await asyncio.sleep(10)
    assert pair.writes() == [[], []]

    await set_parameter(guest, pair, opcode="00-10", value=9, force=False)
    assert pair.values(BACKLIGHT) == [9, 9]


async def test_an_administrator_may_force_and_an_unknown_user_may_not(
    site, hass_admin_user
):
    with pytest.raises(UnknownUser):
        await set_parameter(Context(user_id="deleted"), site, **CUT_OFF)
    assert site.writes() == []

    await set_parameter(Context(user_id=hass_admin_user.id), site, **CUT_OFF)
    assert site.writes() == ["E10D30001"]


async def test_a_script_runs_as_its_user_and_an_automation_as_nobody(
    site, guest, caplog
):
    hass, target = site.hass, {"entity_id": site.entity_id("media_player")}
    steps = [{"action": f"{DOMAIN}.set_parameter", "target": target, "data": CUT_OFF}]
    config = {
        "script": {"cut": {"sequence": steps}},
        "automation": {"alias": "cut", "triggers": [], "actions": steps},
    }
    for domain in config:
        assert await async_setup_component(hass, domain, config)

    with fails_with("force_needs_admin"):
        await hass.services.async_call("script", "cut", {}, True, guest)
    assert site.writes() == []
    # Home Assistant logs the error of every script that fails.
    assert "Only an administrator" in caplog.text
    caplog.clear()

    automation = {"entity_id": "automation.cut"}
    await hass.services.async_call("automation", "trigger", automation, True, guest)
    assert site.writes() == ["E10D30001"]


async def test_a_copy_of_settings_cannot_name_a_harmful_op_code(install):
    harmful = {opcode for opcode, traits in GUARDS.items() if traits.harm}
    profile = PROFILES["M751"]
    parameters = dict.fromkeys(harmful, (17, 0)) | profile.parameters
    site = await install(Monitor(replace(profile, parameters=parameters)), wait=30)
    keys = [each.key for each in READINGS if getattr(each, "opcode", None) in harmful]
    assert "standby_mode" in keys
    keys += map(format_opcode, harmful)

    response = await site.act("apply_settings", settings=dict.fromkeys(keys, 1))

    assert response["not_applied"] == dict.fromkeys(keys, "unknown_setting")
    assert site.writes() == []
