"""The colour preset and the colour temperature, whether or not one sets the other."""

import asyncio
from dataclasses import replace

import pytest

from tests.helpers.site import COLOR_PRESET, COLOR_TEMPERATURE, PICTURE_MODE, SAVE, WALL
from tests.simulator import PROFILES, Monitor, faults
from tests.simulator.monitor import OFF, ON

NATIVE, TEMPERATURE, CUSTOM = 2, 9, 11
K_4000, K_5000, K_6500, K_10000 = 14, 24, 39, 74
INDEPENDENT = replace(PROFILES["M551"], deaf_for=3, ready_after=5)
COUPLED = replace(
    INDEPENDENT, preset_sets_10000_k=True, temperature_selects_preset=True
)

either_way = pytest.mark.parametrize(
    "profile", [INDEPENDENT, COUPLED], ids=["independent", "coupled"]
)


def showing(profile, preset, temperature=K_6500, monitor_id=1):
    monitor = Monitor(profile, monitor_id)
    monitor.current.values |= {COLOR_PRESET: preset, COLOR_TEMPERATURE: temperature}
    monitor.save()
    return monitor


def white(monitor):
    return monitor[COLOR_PRESET], monitor[COLOR_TEMPERATURE]


async def saved_whites(site):
    """Return each monitor's white after a while. It has to be the saved one too."""
    await asyncio.sleep(40)
    whites = [white(each) for each in site.line.monitors]
    saved = zip(site.saved(COLOR_PRESET), site.saved(COLOR_TEMPERATURE), strict=True)
    assert list(saved) == whites
    return whites


@either_way
async def test_the_effect_off_keeps_the_temperature(install, profile):
    site = await install(showing(profile, NATIVE))
    shown = site.watch("number.color_temperature")

    for effect in ("native", "custom", "off"):
        await site.call("light", "turn_on", effect=effect)
        await asyncio.sleep(10)
        site.line.log.clear()
        await site.call("light", "turn_on", effect="off")
        assert await saved_whites(site) == [(TEMPERATURE, K_6500)]
        needed = ["E00140009", *(["E00540027"] if profile is COUPLED else []), SAVE]
        assert site.writes() == ([] if effect == "off" else needed)

    assert shown == []


async def test_the_effect_off_keeps_the_temperature_from_standby(install):
    site = await install(showing(COUPLED, CUSTOM, K_5000))
    await site.call("light", "turn_off")
    await asyncio.sleep(20)

    await site.call("light", "turn_on", effect="off")
    await site.call("light", "turn_off")

    assert await saved_whites(site) == [(TEMPERATURE, K_5000)]


async def test_a_scene_with_no_effect_selects_the_temperature(install):
    site = await install(showing(INDEPENDENT, CUSTOM))
    await site.snapshot(site.entity_id("light"))
    entities = {
        site.entity_id("number.color_temperature"): "4000",
        site.entity_id("light"): {"state": "on", "color_temp_kelvin": 4000},
    }
    await site.hass.services.async_call("scene", "apply", {"entities": entities}, True)
    assert await saved_whites(site) == [(TEMPERATURE, K_4000)]


@either_way
async def test_the_select_keeps_a_temperature_that_no_poll_has_seen(install, profile):
    site = await install(showing(profile, CUSTOM))
    await site.enable("select.color_preset")
    site.monitor[COLOR_TEMPERATURE] = K_5000

    await site.call("select.color_preset", "select_option", option="temperature")

    assert await saved_whites(site) == [(TEMPERATURE, K_5000)]


async def test_the_temperature_is_kept_whichever_frame_is_lost(install):
    site = await install(showing(COUPLED, CUSTOM))
    for on in ("C0054", "E0014", "E0054"):
        for fault in (faults.lose_request, faults.lose_reply, faults.busy):
            site.line.inject(fault, on=on)
            await site.call("light", "turn_on", effect="off")
            assert await saved_whites(site) == [(TEMPERATURE, K_6500)], (on, fault)
            await site.call("light", "turn_on", effect="custom")
            await asyncio.sleep(10)


async def test_a_temperature_that_is_refused_under_a_custom_white_is_kept(install):
    site = await install(showing(COUPLED, CUSTOM))
    site.monitor.refused.add(COLOR_TEMPERATURE)
    call = asyncio.create_task(site.call("light", "turn_on", effect="off"))
    await site.next_request("E0014")
    site.monitor.refused.clear()
    await call
    assert await saved_whites(site) == [(TEMPERATURE, K_6500)]


async def test_a_preset_that_a_mains_cut_took_keeps_the_temperature_too(install):
    site = await install(showing(COUPLED, CUSTOM))
    await site.call("light", "turn_on", effect="off")
    site.monitor.lose_mains()
    await asyncio.sleep(60)
    site.monitor.regain_mains()
    await asyncio.sleep(30)
    assert await saved_whites(site) == [(TEMPERATURE, K_6500)]


async def test_each_member_of_a_wall_keeps_its_own_temperature(install):
    monitors = [
        showing(COUPLED, CUSTOM, K_4000, 1),
        showing(INDEPENDENT, NATIVE, K_5000, 2),
        showing(COUPLED, NATIVE, K_6500, 3),
    ]
    site = await install(*monitors, broadcast=True, wait=40)
    monitors[2].plugged_in = False
    await asyncio.sleep(60)

    await site.call("light", "turn_on", WALL, effect="off")
    monitors[2].plugged_in = True
    await asyncio.sleep(60)

    assert await saved_whites(site) == [
        (TEMPERATURE, each) for each in (K_4000, K_5000, K_6500)
    ]


async def test_the_op_code_of_the_preset_is_sent_as_it_is(install):
    site = await install(showing(COUPLED, CUSTOM))
    site.line.inject(faults.lose_request, on="E0014")
    await site.act("set_parameter", opcode="00-14", value=TEMPERATURE)
    assert await saved_whites(site) == [(TEMPERATURE, K_10000)]


@either_way
async def test_the_later_of_two_quick_calls_decides(install, profile):
    site = await install(showing(profile, CUSTOM))
    await site.call("light", "turn_on", effect="off")
    await site.call("light", "turn_on", effect="native")
    assert await saved_whites(site) == [(NATIVE, K_6500)]

    await site.call("light", "turn_on", effect="custom")
    await site.call("light", "turn_on", color_temp_kelvin=4000)
    assert await saved_whites(site) == [(TEMPERATURE, K_4000)]


@either_way
@pytest.mark.parametrize("by", ["copy", "scene"])
async def test_a_custom_white_comes_back(install, profile, by):
    site = await install(showing(profile, CUSTOM))
    copy = await site.act("get_settings")
    await site.snapshot(*map(site.entity_id, ("light", "number.color_temperature")))

    # The second time, only the temperature behind the custom white differs.
    for effect in ("off", "custom"):
        await site.call("light", "turn_on", color_temp_kelvin=4000)
        await asyncio.sleep(5)
        await site.call("light", "turn_on", effect=effect)
        await asyncio.sleep(10)
        if by == "copy":
            response = await site.act("apply_settings", settings=copy)
            assert response["not_applied"] == {}
        else:
            await site.restore()
        assert await saved_whites(site) == [(CUSTOM, K_6500)]
        assert site.attributes("light")["effect"] == "custom"


@either_way
async def test_a_copy_of_the_preset_alone_keeps_the_temperature(install, profile):
    site = await install(showing(profile, CUSTOM))
    await site.act("apply_settings", settings={"color_preset": "temperature"})
    assert await saved_whites(site) == [(TEMPERATURE, K_6500)]


@pytest.mark.parametrize("power", [ON, OFF], ids=["on", "standby"])
async def test_a_scene_brings_back_a_temperature(install, power):
    site = await install(showing(COUPLED, TEMPERATURE, K_5000))
    await site.snapshot(*map(site.entity_id, ("light", "number.color_temperature")))
    await site.call("light", "turn_on", effect="custom")
    await asyncio.sleep(10)
    site.monitor.switch(power)
    await asyncio.sleep(15)

    await site.restore()

    assert await saved_whites(site) == [(TEMPERATURE, K_5000)]


async def test_a_preset_that_a_temperature_has_selected_shows(install):
    site = await install(showing(COUPLED, CUSTOM))
    await site.act("set_parameter", opcode="00-54", value=K_4000)
    await asyncio.sleep(5)
    assert site.attributes("light")["effect"] == "off"


async def test_a_native_white_is_offered_only_in_the_modes_that_have_it(install):
    site = await install("X841UHD")
    await site.enable("select.color_preset")

    def offered():
        effects = site.attributes("light")["effect_list"]
        options = site.attributes("select.color_preset")["options"]
        return "native" in effects, "native" in options

    assert offered() == (False, False)
    # A scene may name the white before the mode shows.
    site.monitor[PICTURE_MODE] = 13
    await site.call("light", "turn_on", effect="native")
    assert site.monitor[COLOR_PRESET] == NATIVE
    await site.call("light", "turn_on", effect="custom")
    await site.call("select.picture_mode", "select_option", option="spectraview_2")
    assert offered() == (True, True)
