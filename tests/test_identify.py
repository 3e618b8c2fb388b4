"""The button that shows which panel a device is."""

import asyncio
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError
import pytest

from .helpers.site import BACKLIGHT, SAVE, fails_with
from .helpers.walls import chain, start
from .simulator import PROFILES, Monitor
from .simulator.monitor import OFF, POWER_SAVE

SCREEN_MUTE = 0x10B6
# Polling writes these, to choose a sensor.
SELECTORS = (0x0278, 0x027A)


def settings(monitor):
    values = monitor.current.values
    return {opcode: values[opcode] for opcode in values if opcode not in SELECTORS}


def look(monitor):
    """Return how bright the panel is to someone in front of it, from 0 to 1."""
    if monitor.current.values.get(SCREEN_MUTE) == 1:
        return 0
    return monitor[BACKLIGHT] / monitor.profile.parameters[BACKLIGHT][0]


async def press(site, of=None):
    await site.call("button.identify", "press", of)


async def looks_while_identifying(site):
    pressed, looks = asyncio.create_task(press(site)), []
    for _ in range(100):
        looks.append(look(site.monitor))
        await asyncio.sleep(0.2)
    await pressed
    return looks


async def get_halfway(site):
    """Press, and return the task once the panel looks different."""

    async def press_whatever_comes():
        with suppress(HomeAssistantError):
            await press(site)

    before, pressed = look(site.monitor), asyncio.create_task(press_whatever_comes())
    async with asyncio.timeout(10):
        while look(site.monitor) == before:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return pressed


@pytest.mark.parametrize("model", PROFILES)
async def test_any_model_blinks_and_is_left_as_it_was(install, model):
    site = await install(model)
    before = settings(site.monitor)
    brightness = site.watch("light", attribute="brightness")

    looks = await looks_while_identifying(site)
    await asyncio.sleep(120)
    await site.unload()

    assert max(looks) - min(looks) > 0.4
    assert (settings(site.monitor), site.monitor.saves) == (before, 0)
    assert brightness in ([], [None], [128], [128, None])


@pytest.mark.parametrize("backlight", [0, 100])
async def test_it_shows_at_and_returns_to_what_the_remote_has_just_set(
    install, backlight
):
    site = await install("P461")
    site.monitor[BACKLIGHT] = backlight
    looks = await looks_while_identifying(site)
    assert max(looks) - min(looks) > 0.4
    assert (site.monitor[BACKLIGHT], site.monitor.saves) == (backlight, 0)


async def test_where_the_backlight_is_locked_the_picture_blinks(install):
    monitor = Monitor("M551")
    monitor.refused.add(BACKLIGHT)
    site = await install(monitor)
    looks = await looks_while_identifying(site)
    assert (set(looks), looks[-1], monitor.saves) == ({0, 0.5}, 0.5, 0)


async def test_only_its_own_panel_of_a_chain_blinks(install):
    site = await install(*chain(2), broadcast=True, wait=60)
    await press(site, 2)
    await asyncio.sleep(30)
    assert site.writes() == site.writes(2) != []


async def test_it_is_an_identify_button_that_no_area_presses(site):
    entry = site.entities()[site.entity_id("button.identify")]
    assert site.attributes("button.identify")["device_class"] == "identify"
    assert entry.entity_category


async def test_a_panel_without_a_signal_blinks_and_goes_back_to_sleep(site):
    site.monitor.sleeps_after = 20
    site.monitor.lose_signal()
    await asyncio.sleep(60)
    before = settings(site.monitor)

    looks = await looks_while_identifying(site)
    await asyncio.sleep(60)

    assert max(looks) - min(looks) > 0.4
    assert (settings(site.monitor), site.monitor.saves) == (before, 0)
    assert site.monitor.power == POWER_SAVE


async def test_a_monitor_that_is_off_is_not_woken(install):
    site = await install(Monitor("M551", power=OFF), wait=10)
    with fails_with("powered_off"):
        await press(site)
    assert site.writes() == []


@pytest.mark.parametrize("ending", ["unload", "shutdown"])
async def test_stopping_halfway_leaves_it_as_it_was(site, ending):
    before = settings(site.monitor)
    pressed = await get_halfway(site)

    await (site.unload() if ending == "unload" else site.hass.async_stop(force=True))
    await asyncio.wait([pressed])

    assert (settings(site.monitor), site.monitor.saves) == (before, 0)


@pytest.mark.parametrize("after", [0, 0.3], ids=["before the reply", "after it"])
@pytest.mark.parametrize("restart", [False, True], ids=["running", "restarted"])
async def test_a_cable_that_is_pulled_halfway_leaves_it_as_it_was(site, after, restart):
    before = settings(site.monitor)
    pressed = await get_halfway(site)
    await asyncio.sleep(after)

    await site.port.unplug()
    await asyncio.sleep(60)
    if restart:
        await site.unload()
        await start(site)
    await site.port.plug()
    await asyncio.sleep(120)
    await pressed

    assert (settings(site.monitor), site.monitor.saves) == (before, 0)


async def test_pressing_again_halfway_does_not_keep_the_blink(install):
    site = await install("P461")
    before = settings(site.monitor)
    await asyncio.gather(await get_halfway(site), press(site))
    await asyncio.sleep(60)
    assert (settings(site.monitor), site.monitor.saves) == (before, 0)


async def test_a_brightness_that_is_set_halfway_stays(site):
    await asyncio.gather(await get_halfway(site), site.dim(80))
    await asyncio.sleep(60)
    assert (look(site.monitor), site.monitor.saved.values[BACKLIGHT]) == (0.8, 80)


async def test_turning_off_halfway_leaves_it_as_it_was(site):
    before = settings(site.monitor)
    await asyncio.gather(await get_halfway(site), site.call("light", "turn_off"))
    await asyncio.sleep(30)
    assert site.monitor.power == OFF

    await site.call("light", "turn_on")
    await asyncio.sleep(60)
    assert (settings(site.monitor), site.monitor.saves) == (before, 0)


async def test_a_save_that_is_owed_never_stores_the_blink(site):
    looks_saved = []
    site.line.on_request = lambda seen: (
        seen.text == SAVE and looks_saved.append(look(site.monitor))
    )

    await site.call("number.backlight", "set_value", value=80)
    await press(site)
    await asyncio.sleep(120)

    assert looks_saved == [0.8]
