"""A value is written after its call has ended only if nobody has changed it since."""

import asyncio

from homeassistant.exceptions import HomeAssistantError
import pytest

from custom_components.nec_display.coordinator import HUB
from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    INPUT,
    POWER_OFF,
    SAVE,
    VOLUME,
    WALL,
    m551s,
    now,
)
from tests.helpers.walls import Wall, apart, start
from tests.simulator import faults, wire
from tests.simulator.monitor import OFF, ON

HDMI_1, HOUR = 17, 3600


@pytest.fixture
async def unsaved(install):
    """A monitor that was set to volume 80, and has 30 saved."""
    site = await install(*m551s(), over="pty")
    await site.reach_the_rate_limit()
    await site.set_volume(80)
    await asyncio.sleep(30)
    assert (site.monitor[VOLUME], site.saved(VOLUME)) == (80, [30])
    site.line.log.clear()
    return site


async def cut_mains(site):
    site.line.lose_mains()
    await asyncio.sleep(60)
    site.line.regain_mains()
    await asyncio.sleep(90)


async def become_unreachable(member):
    await member.port.unplug()
    await asyncio.sleep(60)


async def come_back(member):
    await member.port.plug()
    await asyncio.sleep(90)


@pytest.mark.parametrize(
    ("off_for", "chosen", "volume", "sets"),
    [(500, 30, 80, 1), (660, 30, 30, 0), (60, 10, 10, 0), (60, 80, 80, 0)],
    ids=["in time", "too late", "changed", "has it"],
)
async def test_a_member_that_was_off_catches_up(install, off_for, chosen, volume, sets):
    site = await install(*m551s(2))
    site.line[2].switch(OFF)
    await asyncio.sleep(30)
    await site.set_volume(80, WALL)
    await asyncio.sleep(off_for)

    site.line[2].switch(ON)
    site.line[2][VOLUME] = chosen
    await asyncio.sleep(90)

    assert site.in_force(VOLUME) == [80, volume]
    assert len(site.line.requests("E0062", target=2)) == sets


@pytest.mark.parametrize(
    ("unreachable_for", "chosen", "backlight"),
    [(500, 50, 80), (660, 50, 50), (60, 10, 10)],
    ids=["in time", "too late", "changed"],
)
@pytest.mark.parametrize("reloads", [False, True], ids=["loaded", "reloaded"])
async def test_a_member_that_was_unreachable_catches_up(
    pair, unreachable_for, chosen, backlight, reloads
):
    member = pair.members[1]
    await become_unreachable(member)
    await pair.dim(80)
    await asyncio.sleep(unreachable_for)
    if reloads:
        await member.reload()

    member.monitor[BACKLIGHT] = chosen
    await come_back(member)

    assert pair.values(BACKLIGHT) == [80, backlight]


async def test_what_an_unreachable_member_has_missed_is_not_stored(pair, hass_storage):
    member = pair.members[1]
    await become_unreachable(member)
    await pair.dim(80)
    await pair.call("light", "turn_off")

    await member.unload()

    assert member.records(hass_storage) == {}


async def test_a_newer_call_replaces_what_an_unloaded_member_has_missed(pair):
    member = pair.members[1]
    await become_unreachable(member)
    await pair.dim(80)
    await member.unload()
    await pair.dim(30)

    await member.port.plug()
    await start(member)
    await asyncio.sleep(60)

    assert member.line.requests("E0010") == ["E0010001E"]


async def test_a_newer_call_replaces_what_a_disabled_device_has_missed(install):
    site = await install(*m551s(3))
    site.line[3].plugged_in = False
    await asyncio.sleep(60)
    await site.dim(80, WALL)
    await site.disable_device(3)
    site.line[3].plugged_in = True
    site.line.log.clear()
    await site.dim(30, WALL)
    await asyncio.sleep(30)
    assert site.line.requests(target=3) == []

    await site.disable_device(3, by=None)
    await asyncio.sleep(60)

    assert site.line.requests("E0010", target=3) == ["E0010001E"]


async def test_no_broadcast_reaches_a_disabled_device(install):
    site = await install(*m551s(3), broadcast=True)
    await site.disable_device(3)

    await site.dim(80, WALL)
    await site.call("light", "turn_off", WALL)
    await asyncio.sleep(60)

    assert (site.in_force(BACKLIGHT), site.powers()) == ([80, 80, 50], [OFF, OFF, ON])


async def test_an_off_that_has_gone_out_is_not_kept_for_a_member(pair):
    member = pair.members[1]
    member.monitor.eco_standby = True
    member.line.inject(faults.lose_reply, on=POWER_OFF)
    await pair.call("light", "turn_off")
    await asyncio.sleep(120)
    await member.reload()

    member.monitor.switch(ON)
    await asyncio.sleep(120)

    assert (pair.powers(), member.writes()) == ([OFF, ON], [POWER_OFF])


async def test_a_call_that_fails_does_not_replace_what_a_member_has_missed(install):
    site = await install(*m551s(2))
    site.line[2].switch(OFF)
    await asyncio.sleep(30)
    await site.set_volume(80, WALL)
    with pytest.raises(HomeAssistantError):
        await site.set_volume(10, 2)

    site.line[2].switch(ON)
    await asyncio.sleep(60)

    assert site.in_force(VOLUME) == [80, 80]


async def test_a_call_that_fails_brings_no_older_value_back(site):
    await site.call("number.contrast", "set_value", value=33)
    site.monitor.locked.add(CONTRAST)
    with pytest.raises(HomeAssistantError):
        await site.call("number.contrast", "set_value", value=44)
    site.line.log.clear()

    site.monitor.locked.clear()
    site.monitor[CONTRAST] = 60
    await asyncio.sleep(120)

    assert site.line.requests("E0012") == []


@pytest.mark.parametrize(("gap", "contrast"), [(0.5, 33), (3, 43)])
async def test_a_mode_writes_again_only_what_was_asked_just_before(site, gap, contrast):
    setting = asyncio.create_task(site.call("number.contrast", "set_value", value=33))
    await asyncio.sleep(gap)

    await site.call("select.picture_mode", "select_option", option="high_bright")
    await setting
    await asyncio.sleep(60)

    assert site.saved(CONTRAST) == [contrast]


@pytest.mark.parametrize(("chosen", "backlight"), [(None, 50), (25, 25)])
async def test_what_a_fade_to_off_took_is_put_back_unless_it_is_changed(
    install, chosen, backlight
):
    site = await install(*m551s())
    await site.call("light", "turn_off", transition=10)
    await asyncio.sleep(HOUR)

    site.monitor.switch(ON)
    if chosen:
        site.monitor[BACKLIGHT] = chosen
    await asyncio.sleep(60)

    assert site.monitor[BACKLIGHT] == backlight


async def test_what_a_fade_to_off_takes_is_stored_at_once(install, hass_storage):
    site = await install(*m551s())

    await site.call("light", "turn_off", transition=10)
    await asyncio.sleep(1)
    assert site.records(hass_storage)["backlight"]["value"] == 50

    await site.next_request(POWER_OFF)
    await asyncio.sleep(1)
    record = site.records(hass_storage)["backlight"]
    assert sorted(record["expected"]) == [site.monitor[BACKLIGHT], 50]
    assert record.get("lapses_at") is None

    await asyncio.sleep(30)
    site.monitor.switch(ON)
    site.monitor[BACKLIGHT] = 25
    await site.next_request("C0010")
    await asyncio.sleep(1)
    assert site.records(hass_storage) == {}


@pytest.mark.parametrize(("chosen", "backlight"), [(None, 50), (90, 90)])
async def test_a_crash_in_a_fade_to_off_does_not_leave_it_dim(
    install, hass_storage, ledger, chosen, backlight
):
    site = await install(*m551s())
    await site.call("light", "turn_off", transition=30)
    await asyncio.sleep(15)
    assert 0 < site.monitor[BACKLIGHT] < 50

    if chosen:
        site.monitor[BACKLIGHT] = chosen
    await site.crash(hass_storage, ledger)
    await asyncio.sleep(60)

    assert (site.monitor.power, site.monitor[BACKLIGHT]) == (ON, backlight)


async def test_a_crash_in_a_blink_does_not_leave_it_dark(site, hass_storage, ledger):
    await site.call("button.identify", "press")
    await site.next_request("E00100000")

    await site.crash(hass_storage, ledger)
    await asyncio.sleep(60)

    assert site.monitor[BACKLIGHT] == 50


async def test_an_unsaved_value_is_written_again_after_a_mains_cut(unsaved):
    await cut_mains(unsaved)
    assert unsaved.line.requests("E0062") == ["E00620050"]


async def test_an_unsaved_value_is_checked_when_the_entry_starts(unsaved):
    await unsaved.port.unplug()
    await unsaved.unload()
    unsaved.monitor.cut_mains()

    await unsaved.port.plug()
    await start(unsaved)
    await asyncio.sleep(60)

    assert unsaved.monitor[VOLUME] == 80


@pytest.mark.parametrize("then", ["standby", "busy", "one timeout"])
async def test_a_person_who_goes_back_to_the_saved_value_is_no_mains_cut(unsaved, then):
    unsaved.monitor[VOLUME] = 30
    if then == "standby":
        # Just before a read of the power state, so that no other request times out.
        unsaved.line.inject(switching_off(unsaved.monitor), on="A01D6")
        await asyncio.sleep(60)
        unsaved.monitor.deaf_for = 0
        unsaved.monitor.switch(ON)
    elif then == "busy":
        unsaved.monitor.busy_until = now() + 25
    else:
        unsaved.line.inject(faults.lose_reply)
    await asyncio.sleep(120)

    assert unsaved.line.requests("E0062") == []


def switching_off(monitor):
    def fault(request, deliver):
        monitor.power = OFF
        return deliver()

    return fault


async def test_an_unsaved_value_is_forgotten_once_another_has_been_read(unsaved):
    unsaved.monitor[VOLUME] = 10
    await asyncio.sleep(120)

    await cut_mains(unsaved)

    assert unsaved.line.requests("E0062") == []


async def test_an_unsaved_value_is_forgotten_after_a_day(unsaved):
    # In standby it cannot be saved.
    unsaved.monitor.switch(OFF)
    await asyncio.sleep(25 * HOUR)

    await cut_mains(unsaved)
    unsaved.monitor.switch(ON)
    await asyncio.sleep(60)

    assert (unsaved.monitor[VOLUME], unsaved.line.requests("E0062")) == (30, [])


async def test_an_unsaved_source_is_never_selected_again(install):
    site = await install(*m551s(), over="pty")
    site.monitor.replies[SAVE] = wire.NULL
    await site.call("media_player", "select_source", source="HDMI 2")
    await asyncio.sleep(30)

    await cut_mains(site)

    assert (site.monitor[INPUT], site.line.requests("E0060")) == (HDMI_1, ["E00600012"])


async def test_a_member_that_was_disabled_at_the_start_catches_up(home, install):
    wall = await Wall.of(await apart(install, "M551", "M551"))
    late = wall.members[1]
    await late.disable()
    # A new run of Home Assistant has never seen this member.
    home.data[HUB].inactive.clear()
    await wall.dim(80)
    await wall.call("media_player", "select_source", source="HDMI 2")

    await late.disable(None)
    await asyncio.sleep(90)

    assert (wall.values(BACKLIGHT), wall.values(INPUT)) == ([80, 80], [18, 18])
