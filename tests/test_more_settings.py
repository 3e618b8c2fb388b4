"""CEC, audio delay, flip, rotation, luminance, the slots' buttons, and standby."""

import asyncio

import pytest

from custom_components.nec_display.protocol.standby import (
    REACHABLE_IN_STANDBY,
    UNREACHABLE_IN_STANDBY,
)

from .helpers.site import fails_with
from .simulator import faults

SETTINGS = [
    ("select.cec", "select_option", {"option": "mode_2"}, "E11760003"),
    ("switch.cec_power_link", "turn_on", {}, "E11770002"),
    ("switch.cec_audio_receiver", "turn_on", {}, "E11780002"),
    ("switch.audio_delay", "turn_on", {}, "E10CA0002"),
    ("number.audio_delay_time", "set_value", {"value": 40}, "E10CB0028"),
    ("select.image_flip", "select_option", {"option": "vertical"}, "E02D70003"),
    ("select.menu_rotation", "select_option", {"option": "portrait"}, "E02410001"),
    ("number.spectraview_luminance", "set_value", {"value": 1000}, "E02B303E8"),
]
BUTTONS = {
    "button.option_slot_power_button": "E11DB0001",
    "button.option_slot_reset": "E11DC0001",
    "button.compute_module_power_button": "E11E00001",
    "button.compute_module_reset": "E11E10001",
}


async def test_each_is_disabled_by_default_and_writes_the_manuals_value(install):
    site = await install("M751")
    names = [*(name for name, *_ in SETTINGS), *BUTTONS]
    assert all(site.entities()[site.entity_id(name)].disabled for name in names)
    await site.enable(*names)

    for name, action, data, frame in SETTINGS:
        await site.call(name, action, **data)
        assert site.line.requests(frame[:5]) == [frame]
    assert site.attributes("number.spectraview_luminance")["min"] == 20

    await asyncio.sleep(30)
    site.line.log.clear()
    for name in BUTTONS:
        await site.call(name, "press")
    await asyncio.sleep(30)
    assert site.writes() == list(BUTTONS.values())


@pytest.mark.parametrize(("model", "count"), [("X841UHD", 0), ("M551", 2), ("M751", 4)])
async def test_learning_offers_the_buttons_of_a_slot_and_touches_none(
    install, model, count
):
    site = await install(model, wait=0)
    await asyncio.sleep(120)
    assert [name for name in BUTTONS if site.entity_id(name)] == list(BUTTONS)[:count]
    touched = {each[1:5] for each in site.line.requests("C", "E")}
    assert not touched & {frame[1:5] for frame in BUTTONS.values()}
    assert site.writes() == []


async def test_a_press_whose_reply_is_lost_is_not_repeated(site):
    await site.enable("button.option_slot_reset")
    site.line.inject(faults.lose_reply, on="E11DC")
    with fails_with("no_reply"):
        await site.call("button.option_slot_reset", "press")
    await asyncio.sleep(30)
    assert site.writes() == ["E11DC0001"]


async def test_a_monitor_without_cec_is_not_asked_for_its_details(install):
    site = await install("V484", wait=0)
    await asyncio.sleep(120)
    assert set(site.line.requests("C1176", "C1177", "C1178")) == {"C1176"}


@pytest.mark.parametrize(
    ("model", "opcode", "unreachable"), [("P461", 0x029A, 2), ("X841UHD", 0x10D3, 1)]
)
async def test_the_setting_that_keeps_it_reachable_is_read_and_left_alone(
    install, model, opcode, unreachable
):
    (setting,) = (each for each in REACHABLE_IN_STANDBY if each.opcode == opcode)
    site = await install(model, wait=0)
    await asyncio.sleep(120)
    assert site.line.requests(f"C{opcode:04X}")
    assert site.writes() == []
    assert site.monitor[opcode] == REACHABLE_IN_STANDBY[setting]
    assert UNREACHABLE_IN_STANDBY[setting] == unreachable
