"""The repair for a standby setting that switches the control ports off."""

import asyncio

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.flows import set_options
from tests.helpers.site import DOMAIN
from tests.simulator import Monitor
from tests.simulator.monitor import OFF, ON

# By model: the op code, the value that cuts it off, and the value that does not.
SETTINGS = {"P461": (0x029A, 2, 1), "X841UHD": (0x10D3, 1, 2), "M551": (0x11EE, 1, 2)}

for_each_setting = pytest.mark.parametrize("model", SETTINGS)


def in_eco_standby(model, monitor_id=1):
    monitor = Monitor(model, monitor_id)
    opcode, bad, _ = SETTINGS[model]
    monitor[opcode] = monitor.saved.values[opcode] = bad
    return monitor


def issue_id(site, of=1):
    return f"{site.entry.entry_id}_{of}_eco_standby"


def issue(site, of=1):
    return ir.async_get(site.hass).async_get_issue(DOMAIN, issue_id(site, of))


async def open_repair(site, of=1):
    """Return a function that confirms the form which the Fix button shows."""
    assert await async_setup_component(site.hass, "repairs", {})
    flows = repairs_flow_manager(site.hass)
    step = await flows.async_init(DOMAIN, context={"issue_id": issue_id(site, of)})
    assert (step["type"], step["step_id"]) == ("form", "confirm")
    return lambda: flows.async_configure(step["flow_id"], {})


@for_each_setting
async def test_it_is_raised_before_the_first_power_off(install, model):
    site = await install(in_eco_standby(model), wait=0)
    await asyncio.sleep(30)

    assert issue(site).is_fixable
    assert issue(site).translation_placeholders["monitor"] == "Lobby display"

    await open_repair(site)
    await site.reload()
    await asyncio.sleep(1800)
    assert issue(site).active
    assert site.writes() == []


@pytest.mark.parametrize("model", [*SETTINGS, "M751"])
async def test_a_good_setting_or_none_raises_nothing(install, model):
    site = await install(model)
    assert not ir.async_get(site.hass).issues


@for_each_setting
async def test_the_fix_sets_and_saves_it_on_that_monitor_alone(install, model):
    opcode, bad, good = SETTINGS[model]
    site = await install(
        in_eco_standby(model, 1), in_eco_standby(model, 2), broadcast=True
    )
    confirm = await open_repair(site, of=2)

    assert (await confirm())["type"] == "create_entry"
    await asyncio.sleep(10)

    assert site.saved(opcode) == [bad, good]
    assert issue(site, 1)
    assert not issue(site, 2)
    await site.call("light", "turn_off", 2)
    await asyncio.sleep(30)
    await site.call("light", "turn_on", 2)
    assert site.line[2].power == ON
    assert not issue(site, 2)


async def test_the_fix_is_saved_although_saving_is_manual(install):
    site = await install(in_eco_standby("M551"), save="manual")
    assert (await (await open_repair(site))())["type"] == "create_entry"
    site.monitor.cut_mains()
    assert site.in_force(0x11EE) == [2]


@pytest.mark.parametrize("trouble", ["off", "refuses", "ignores", "unloaded"])
async def test_a_fix_that_fails_does_not_pass_for_done(install, trouble):
    site = await install(in_eco_standby("P461"))
    confirm = await open_repair(site)
    if trouble == "off":
        site.monitor.switch(OFF)
    elif trouble == "refuses":
        site.monitor.refused.add(0x029A)
    elif trouble == "ignores":
        site.monitor.replies["E029A0001"] = "F00029A0000020001"
    else:
        await site.unload()

    assert (await confirm())["type"] in ("form", "abort")

    assert site.monitor[0x029A] == 2
    assert trouble == "unloaded" or issue(site)


@for_each_setting
async def test_it_goes_away_when_the_setting_is_mended_in_the_menu(install, model):
    opcode, _, good = SETTINGS[model]
    site = await install(in_eco_standby(model))
    assert issue(site)

    site.monitor[opcode] = good
    await asyncio.sleep(4000)

    assert not issue(site)


async def test_it_comes_when_the_setting_is_spoilt_in_the_menu(install):
    site = await install("P461")
    site.monitor[0x029A] = 2
    await asyncio.sleep(4000)
    assert issue(site)


@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "silent"])
async def test_an_ignored_repair_stays_ignored(install, power):
    site = await install(in_eco_standby("P461"))
    ir.async_ignore_issue(site.hass, DOMAIN, issue_id(site), True)
    if power == OFF:
        await site.call("light", "turn_off")
        await asyncio.sleep(60)

    await site.reload()
    await asyncio.sleep(120)
    site.monitor.switch(ON)
    await asyncio.sleep(180)

    assert issue(site).dismissed_version
    assert site.line.requests("E029A") == []


@for_each_setting
async def test_switched_mains_raises_none(install, model):
    site = await install(in_eco_standby(model), switched_mains=True)
    assert not issue(site)

    await set_options(site, switched_mains=False)
    await asyncio.sleep(120)
    assert issue(site)

    await set_options(site, switched_mains=True)
    await asyncio.sleep(5)
    assert not issue(site)


async def test_removing_the_entry_takes_the_repair_along(install):
    site = await install(in_eco_standby("P461"))
    assert issue(site)
    await site.hass.config_entries.async_remove(site.entry.entry_id)
    assert not issue(site)
