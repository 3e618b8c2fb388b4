"""Numbers, selects and switches."""

import asyncio

from homeassistant.const import EntityCategory
import pytest

from .helpers.site import fails_with
from .simulator import PROFILES, Monitor


@pytest.mark.parametrize("model", PROFILES)
async def test_every_setting_takes_every_value_that_it_offers(install, model):
    site = await install(model)
    await site.enable()
    hass, tried = site.hass, 0

    for entity_id in site.entities():
        state = hass.states.get(entity_id)
        assert state.state != "unavailable", entity_id
        match state.domain:
            case "number":
                ends = state.attributes["min"], state.attributes["max"]
                steps = [("set_value", {"value": each}, str(each)) for each in ends]
            case "select":
                options = state.attributes["options"]
                steps = [("select_option", {"option": each}, each) for each in options]
            case "switch":
                steps = [("turn_on", {}, "on"), ("turn_off", {}, "off")]
            case _:
                continue
        for action, data, expected in steps:
            await hass.services.async_call(
                state.domain, action, data | {"entity_id": entity_id}, True
            )
            await asyncio.sleep(2)
            assert hass.states.get(entity_id).state == expected, entity_id
            tried += 1

    assert tried >= 20
    assert not site.line.requests("E02CB", "E029A", "E103E", "E023E")


@pytest.mark.parametrize(
    ("model", "entity", "option", "frame"),
    [
        ("M551", "picture_mode", "retail", "E021A001C"),
        ("P461", "picture_mode", "cinema", "E021A0005"),
        ("M551", "option_slot_power", "off", "E10410001"),
        ("X841UHD", "option_slot_power", "on", "E10410001"),
        ("X841UHD", "surround", "on", "E02340002"),
        ("X841UHD", "ambient_light_sensing", "mode_2", "E10C80003"),
        ("M551", "input_detection", "first", "E02400000"),
        ("P461", "remote_lock", "locked", "E023F0004"),
        ("P461", "pip_input", "DVI", "E02730003"),
        ("M751", "power_save_mode", "off", "ACA0B0102"),
    ],
)
async def test_each_family_has_its_own_values(install, model, entity, option, frame):
    site = await install(model)
    name = f"select.{entity}"
    await site.enable(name)
    another = next(each for each in site.attributes(name)["options"] if each != option)
    await site.call(name, "select_option", option=another)
    await site.call(name, "select_option", option=option)
    assert site.line.requests(frame[:5])[-1] == frame


async def test_options_are_the_familys_up_to_the_maximum(install):
    old, new = await install("P461"), await install("M551")
    assert old.attributes("select.aspect")["options"] == [
        "normal",
        "full",
        "wide",
        "zoom",
    ]
    assert new.attributes("select.aspect")["options"][-1] == "auto"


async def test_a_mode_that_the_family_lacks_is_shown_by_name_or_number(site):
    site.monitor[0x021A], site.monitor[0x0270] = 20, 7
    await asyncio.sleep(1800)
    assert site.state("select.picture_mode") == "20"
    assert site.state("select.aspect") == "one_to_one"


async def test_the_lock_keeps_the_rest_of_its_record(site):
    await site.enable("select.lock")
    site.monitor.current.lock = "020101010A3201"

    await site.call("select.lock", "select_option", option="remote")
    assert site.monitor.current.lock == "010201010A3201"

    await site.call("select.lock", "select_option", option="unlocked")
    assert site.monitor.current.lock == "010001010A3201"


async def test_switches_know_which_number_means_on(install):
    site = await install("P462")
    await site.enable("switch.power_save")
    await site.call("switch.screen_mute", "turn_on")
    await site.call("switch.power_save", "turn_off")
    assert site.writes() == ["E10B60001", "E00E10000"]


async def test_a_refusal_names_the_monitor(site):
    site.monitor.refused.add(0x0012)
    with fails_with("unsupported"):
        await site.call("number.contrast", "set_value", value=3)
    assert site.state("number.contrast") == "50"


async def test_the_device_page_stays_calm(install):
    site = await install(Monitor("UN552S"))
    enabled = [each for each in site.entities().values() if not each.disabled]
    controls = {each.translation_key for each in enabled if not each.entity_category}
    assert controls == {None, "brightness", "remote", "source", "status"}
    assert sum(each.entity_category is EntityCategory.CONFIG for each in enabled) <= 11
    assert len(enabled) <= 23 < 50 < len(site.entities())
