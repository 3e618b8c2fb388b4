"""When Save is sent, and that an owed one is never lost."""

import asyncio

import pytest

from tests.helpers.site import BACKLIGHT, CONTRAST, POWER_OFF, SAVE
from tests.simulator import faults


async def test_a_burst_of_changes_owes_one_save_3_s_after_the_last(site):
    await site.dim(10)
    await site.call("number.contrast", "set_value", value=60)
    await site.dim(20)
    await asyncio.sleep(60)

    times = {seen.text: seen.time for seen in site.line.log}
    assert site.monitor.saves == 1
    assert 3 <= times[SAVE] - times["E00100014"] < 4


async def test_a_change_just_before_power_off_is_saved_first(site):
    await site.dim(80)
    await site.call("light", "turn_off")
    assert site.writes() == ["E00100050", SAVE, POWER_OFF]


@pytest.mark.parametrize("ending", ["unload", "shutdown"])
async def test_changes_just_before_the_end_are_saved(site, ending):
    await site.dim(80)
    queued = asyncio.create_task(site.call("number.contrast", "set_value", value=70))
    await asyncio.sleep(0)

    await (site.unload() if ending == "unload" else site.hass.async_stop(force=True))

    await queued
    saved = site.monitor.saved.values
    assert (saved[BACKLIGHT], saved[CONTRAST], site.monitor.saves) == (80, 70, 1)
    await asyncio.sleep(0.1)
    assert not site.port.clients


async def test_an_input_change_just_before_unload_is_saved(site):
    await site.call("media_player", "select_source", source="HDMI 2")
    queued = asyncio.create_task(site.dim(80))
    await asyncio.sleep(0)
    await site.unload()
    await queued
    saved = site.monitor.saved.values
    assert (saved[0x0060], saved[BACKLIGHT]) == (18, 80)
    assert site.line.disturbances == []


async def test_saves_are_rate_limited_and_the_last_is_only_postponed(site):
    for percent in range(1, 31):
        await site.dim(percent)
        await asyncio.sleep(5)
    assert site.monitor.saves == 20
    assert site.monitor.saved.values[BACKLIGHT] == 20

    await asyncio.sleep(30 * 60)
    assert site.monitor.saves == 21
    assert site.monitor.saved.values[BACKLIGHT] == 30

    await site.dim(99)
    await site.call("light", "turn_off")
    assert site.monitor.saved.values[BACKLIGHT] == 99


async def test_a_save_that_is_lost_is_sent_again(site):
    site.line.inject(faults.lose_request, on=SAVE, times=2)
    await site.dim(80)
    await asyncio.sleep(60)
    assert site.monitor.saved.values[BACKLIGHT] == 80
    assert site.monitor.saves == 1


async def test_an_owed_save_outlives_an_outage_and_a_restart(site):
    await site.dim(80)
    await site.port.unplug()
    await asyncio.sleep(30)
    await site.reload()

    await site.port.plug()
    await asyncio.sleep(30)

    assert site.monitor.saved.values[BACKLIGHT] == 80


async def test_an_owed_save_waits_while_the_monitor_is_off(site):
    await site.dim(80)
    site.monitor.switch(4)
    await asyncio.sleep(600)
    site.monitor.switch(1)
    await asyncio.sleep(45)
    assert site.monitor.saved.values[BACKLIGHT] == 80


async def test_manual_saving_leaves_it_to_the_button(install):
    site = await install("P461", save="manual")
    await site.dim(80)
    await asyncio.sleep(60)
    await site.reload()
    await asyncio.sleep(5)
    assert site.monitor.saves == 0

    await site.call("button.save", "press")

    assert site.monitor.saved.values[BACKLIGHT] == 80
