"""Steps, toggles and fades, which start from what was last asked for."""

import asyncio

import pytest

from .helpers.site import BACKLIGHT, POWER_OFF, VOLUME, WALL, fails_with, m551s
from .simulator import faults
from .simulator.monitor import OFF, ON


@pytest.fixture
async def site(install):
    return await install(*m551s())


async def hold(press, times):
    """Repeat as a held button does, without awaiting the press before."""
    calls = []
    for _ in range(times):
        calls.append(asyncio.create_task(press()))
        await asyncio.sleep(0.3)
    await asyncio.gather(*calls)


@pytest.mark.parametrize("fade", [{}, {"transition": 1}], ids=["at once", "fading"])
@pytest.mark.parametrize("members", [1, 3])
async def test_every_step_of_a_held_dimmer_counts(install, members, fade):
    site = await install(*m551s(members), broadcast=True, wait=40)
    of = WALL if members > 1 else 1
    await site.dim(20, of)
    await asyncio.sleep(10)
    shown = site.watch("light", of, "brightness")

    await hold(
        lambda: site.call("light", "turn_on", of, brightness_step_pct=5, **fade), 10
    )
    await asyncio.sleep(15)

    assert site.saved(BACKLIGHT) == [70] * members
    assert shown == sorted(shown)


async def test_every_step_of_a_held_volume_key_counts(site):
    await hold(lambda: site.call("media_player", "volume_up"), 10)
    await asyncio.sleep(10)
    assert (site.saved(VOLUME), site.monitor.saves) == ([40], 1)


@pytest.mark.parametrize(("volume", "action"), [(99, "volume_up"), (1, "volume_down")])
async def test_the_volume_stops_at_its_ends(site, volume, action):
    site.monitor[VOLUME] = volume
    await hold(lambda: site.call("media_player", action), 3)
    assert site.monitor[VOLUME] == round(volume, -2)


@pytest.mark.parametrize("later", [0.5, 12])
async def test_a_volume_step_starts_from_what_the_remote_set(site, later):
    await site.call("media_player", "volume_set", volume_level=0.8)
    await asyncio.sleep(5)
    await site.next_request("C0062")
    site.monitor[VOLUME] = 10
    await asyncio.sleep(later)

    await site.call("media_player", "volume_down")

    assert site.monitor[VOLUME] == 9
    assert site.attributes("media_player")["volume_level"] == 0.09


async def test_a_volume_step_starts_from_a_volume_that_still_waits(site):
    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.gather(
        site.call("media_player", "volume_set", volume_level=0.8),
        site.call("media_player", "volume_down"),
    )
    assert site.monitor[VOLUME] == 79


async def test_a_step_whose_reply_is_lost_counts_once(site):
    site.line.inject(faults.lose_reply, on="E0062")
    await site.call("media_player", "volume_up")
    await asyncio.sleep(20)
    assert site.saved(VOLUME) == [31]


async def test_a_value_shows_before_the_monitor_has_it(site):
    await site.call("media_player", "select_source", source="HDMI 2")
    call = asyncio.create_task(site.dim(80))
    await asyncio.sleep(0.1)
    assert (site.state("number.backlight"), site.monitor[BACKLIGHT]) == ("80", 50)
    await call


async def test_a_value_that_fails_falls_back_to_the_monitors(site):
    site.line.inject(faults.lose_request, on="E0012", times=1000)
    shown = site.watch("number.contrast")

    with fails_with("no_reply"):
        await site.call("number.contrast", "set_value", value=33)
    site.line.mend()
    await asyncio.sleep(120)

    assert (shown[0], shown[-1], site.monitor[0x0012]) == ("33", "50", 50)


async def test_a_fade_shows_its_end_at_once(site):
    shown = site.watch("number.backlight")
    await site.dim(90, transition=60)
    assert shown == ["90"]
    await asyncio.sleep(30)
    assert 65 < site.monitor[BACKLIGHT] < 75
    await asyncio.sleep(60)
    assert shown == ["90"]


async def test_a_second_toggle_takes_back_a_fade_to_off(site):
    await site.call("light", "toggle", transition=12)
    assert (site.state("light"), site.state("media_player")) == ("off", "off")
    await asyncio.sleep(5)
    assert site.monitor[BACKLIGHT] < 40

    await site.call("light", "toggle")
    await asyncio.sleep(30)

    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, 50)
    assert (site.state("light"), site.saved(BACKLIGHT)) == ("on", [50])
    assert POWER_OFF not in site.writes()


async def test_two_quick_toggles_leave_it_on(site):
    await hold(lambda: site.call("light", "toggle"), 2)
    await asyncio.sleep(30)
    assert (site.monitor.power, site.state("light")) == (ON, "on")


@pytest.mark.parametrize("declines", [False, True], ids=["answers", "declines"])
async def test_a_fade_to_off_ends_off_although_the_source_stops(site, declines):
    site.monitor.declines_in_power_save = declines
    await site.call("light", "turn_off", transition=30)
    await asyncio.sleep(3)
    site.monitor.lose_signal()
    await asyncio.sleep(60)
    assert site.monitor.power == OFF

    site.monitor.regain_signal()
    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert (site.monitor[BACKLIGHT], site.saved(BACKLIGHT)) == (50, [50])


async def test_a_fade_to_off_ends_off_although_its_steps_are_lost(site):
    await site.call("light", "turn_off", transition=10)
    site.line.inject(faults.lose_request, on="E0010", times=1000)
    await asyncio.sleep(60)
    assert site.monitor.power == OFF
