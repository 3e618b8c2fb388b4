"""What a broadcast must not do to the members that have not asked for it."""

import asyncio

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Stagger
from custom_components.nec_display.protocol.command_settings import LOCK
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    PICTURE_MODE,
    VOLUME,
)
from tests.helpers.desk import SAVE, put
from tests.helpers.site import within
from tests.simulator import Monitor
from tests.simulator.wire import NULL

ON, OFF = PowerMode.ON, PowerMode.OFF
ALL = "*"


@pytest.fixture
def two(rack):
    return rack.wall.of(rack.monitors[:2])


async def mount_in(mount, *powers):
    panels = [Monitor("M551", n, power=each) for n, each in enumerate(powers, 1)]
    return await mount(*panels, broadcast=True, periodic=False)


async def test_a_value_does_not_reach_members_whose_mode_comes_first(rack):
    modes = parts.each(PICTURE_MODE, lambda each: {2: 3, 3: 8}.get(each.monitor_id))
    await rack.wall.ask(modes, parts.value(VOLUME, 1))
    assert rack.targets("E") == [1, 2, 3, 2, 3]


@pytest.mark.parametrize(
    ("rest", "targets"), [("0000006400", [ALL]), ("0001003200", [1, 2, 3])]
)
async def test_a_lock_is_broadcast_only_if_the_rest_of_each_record_is_the_same(
    rack, rest, targets
):
    rack.panels[2].current.lock = "0200" + rest
    # On an idle line, the first member is written before the others are read.
    await rack.member(1).ask(parts.value(VOLUME, 1))
    await rack.wall.ask(parts.value(LOCK, 1))
    assert sorted(rack.targets("ACA33")) == targets
    assert rack.panels[2].current.lock == "0002" + rest


async def test_a_value_spares_a_member_whose_fade_is_just_passing_it(rack, two):
    await two.ask(parts.value(BACKLIGHT, 70))
    await rack.member(3).ask(parts.fade_to(rack.monitors[2:], 49, 60))
    await rack.settle(10)
    await two.ask(parts.value(BACKLIGHT, 50))
    assert rack.targets("E") == [1, 2]


async def test_a_walls_own_stagger_rules_out_a_broadcast_power_on(mount):
    rack = await mount_in(mount, OFF, OFF)
    rack.wall_staggers = [Stagger(1)]
    await rack.wall.ask(parts.power(ON))
    assert rack.targets() == [1, 2]


async def test_a_power_on_spares_a_member_that_is_told_to_stay_off(mount):
    rack = await mount_in(mount, OFF, OFF, OFF)
    await asyncio.gather(
        rack.member(3).ask(parts.power(OFF)),
        rack.wall.of(rack.monitors[:2]).ask(parts.power(ON)),
    )
    assert (rack.targets(), rack.panels[2].power) == ([1, 2], OFF)


async def test_a_power_on_spares_a_member_that_a_person_has_switched_off_since(mount):
    rack = await mount_in(mount, OFF, OFF, ON)
    await rack.member(3).ask(parts.power(ON))
    rack.panels[2].power = OFF
    await rack.settle(5)
    await rack.wall.of(rack.monitors[:2]).ask(parts.power(ON))
    assert (rack.targets(), rack.panels[2].power) == ([1, 2], OFF)


async def test_a_save_that_is_due_before_an_off_is_sent_to_one_member(rack):
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(2.5)
    await rack.wall.ask(parts.power(OFF))
    assert rack.targets(SAVE) == [1, ALL]


async def test_a_save_spares_a_member_that_a_blink_has_left_at_zero(rack, two):
    await two.ask(parts.value(VOLUME, 1))
    await rack.member(3).ask(parts.blink)
    rack.panels[2].replies[put(BACKLIGHT, 50)] = NULL
    leaving = asyncio.create_task(rack.wall.ask(parts.power(OFF)))
    await asyncio.sleep(6)
    assert (rack.values(BACKLIGHT)[2], sorted(rack.targets(SAVE))) == (0, [1, 2])
    del rack.panels[2].replies[put(BACKLIGHT, 50)]
    await leaving


async def test_a_broadcast_save_does_not_count_for_a_member_that_is_off(rack, two):
    await rack.wall.ask(parts.value(VOLUME, 1))
    rack.panels[2].power = OFF
    await rack.member(3).refresh([])
    await two.ask(parts.power(OFF))
    assert rack.targets(SAVE) == [ALL]
    rack.panels[2].power = ON
    await rack.member(3).refresh([])
    await asyncio.sleep(8)
    assert rack.panels[2].saved.values[VOLUME.opcode] == 1


async def test_the_power_reads_of_a_starting_member_do_not_starve_another(mount):
    rack = await mount(Monitor("M551", power=OFF), "M551", periodic=False)
    rack.panels[0].deaf_for, rack.panels[0].ready_after = 0, 20
    await rack.member(1).ask(parts.power(ON))
    waiting = asyncio.create_task(rack.member(1).ask(parts.value(VOLUME, 1)))
    await asyncio.sleep(2)
    with within(2):
        await rack.member(2).ask(parts.value(VOLUME, 2))
    await waiting


@pytest.mark.parametrize("pause", [0.7, 0.9, 1.2])
async def test_an_on_and_an_off_that_are_due_together_share_no_broadcast(mount, pause):
    # Polls keep the line busy, so that both commands wait for the same slot.
    rack = await mount("M551", Monitor("M551", 2, power=OFF), broadcast=True)
    going_off = asyncio.create_task(rack.member(1).ask(parts.power(OFF)))
    await asyncio.sleep(pause)
    await rack.member(2).ask(parts.power(ON))
    await going_off
    assert rack.targets("AC203") == [2, 1]
    assert [panel.power for panel in rack.panels] == [OFF, ON]
