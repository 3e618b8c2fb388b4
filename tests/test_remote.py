"""The remote's keys."""

import asyncio

import pytest

from .helpers.site import BACKLIGHT, fails_with
from .simulator import faults
from .simulator.monitor import OFF, ON


async def press(site, *keys, **data):
    await site.call("remote", "send_command", command=list(keys), **data)


async def test_keys_are_pressed_in_order_with_repeats_and_delay(site):
    await press(site, "Menu", "volume up", "1", num_repeats=2, delay_secs=2)
    await asyncio.sleep(10)

    assert site.monitor.keys == [0x20, 0x17, 0x08] * 2
    first, second, *_ = (seen.time for seen in site.line.log if "C210" in seen.text)
    assert second - first >= 2
    assert site.attributes("media_player")["volume_level"] == 0.22
    assert site.monitor.saves == 0


async def test_keys_are_read_as_people_type_them(site):
    await press(site, "Menu, down; SET,", "volume\u2013up\u200b", "\uff11")
    assert site.monitor.keys == [0x20, 0x14, 0x23, 0x17, 0x08]


async def test_presses_at_the_same_time_never_merge(site):
    await asyncio.gather(*(press(site, "down") for _ in range(5)))
    assert site.monitor.keys == [0x14] * 5


async def test_one_unknown_key_stops_them_all(site):
    with fails_with("unknown_key", "eject"):
        await press(site, "menu", "eject")
    assert site.monitor.keys == []


async def test_a_key_whose_reply_is_lost_is_not_pressed_again(site):
    site.line.inject(faults.lose_reply, on="AC210")
    with fails_with("no_reply"):
        await press(site, "menu", "down")
    assert site.monitor.keys == [0x20]


async def test_a_monitor_that_takes_no_keys_says_so(install):
    site = await install("P461")
    with fails_with("not_ready"):
        await press(site, "menu")


@pytest.mark.parametrize("keys", [("standby", "power_on"), ("power", "power")])
async def test_power_and_input_keys_are_given_time(site, keys):
    states = site.watch("remote")
    await site.dim(80)

    await press(site, *keys, "hdmi_2", "menu")
    await asyncio.sleep(10)

    assert states == ["off", "on"]
    assert site.attributes("media_player")["source"] == "HDMI 2"
    assert site.monitor.saved.values[BACKLIGHT] == 80
    assert site.line.disturbances == []


async def test_the_remote_turns_the_monitor_off_and_on(site):
    await site.call("remote", "turn_off")
    assert site.monitor.power == OFF
    await site.call("remote", "turn_on")
    assert site.monitor.power == ON
