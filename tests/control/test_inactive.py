"""A wall's members whose entry is not loaded, or whose device is disabled."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import JobContext
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import (
    PowerMode,
)
from custom_components.nec_display.protocol.parameters import (
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import put
from tests.helpers.rack import errors_of
from tests.helpers.site import within
from tests.simulator import Monitor

ON, OFF = PowerMode.ON, PowerMode.OFF
MISSED = pytest.mark.parametrize(
    ("part", "command"),
    [(parts.value(VOLUME, 1), put(VOLUME, 1)), (parts.power(OFF), sent.OFF)],
)


class Wall:
    """Two monitors on a link each. The second link can be unloaded and loaded."""

    def __init__(self, first, second):
        self.first, self.second = first, second
        self.panel = second.panels[0]

    async def ask(self, *asked, is_inactive=True):
        monitors = self.first.monitors + ([] if is_inactive else self.second.monitors)
        inactive = self.second.monitors if is_inactive else ()
        await replace(self.first.wall, monitors=monitors, inactive=inactive).ask(*asked)

    async def load(self):
        """Start the second link anew, and return the commands that it then sends."""
        self.second.line.log.clear()
        self.second.start_anew()
        await asyncio.sleep(40)
        return self.second.line.requests("E", sent.ON, sent.OFF)


@pytest.fixture
async def wall(mount):
    return Wall(*[await mount("M551", periodic=False) for _ in range(2)])


def disable(monitor, *, is_disabled=True):
    monitor.is_disabled = is_disabled
    monitor.replan()


@MISSED
@pytest.mark.parametrize(
    ("unloaded_for", "is_kept"), [(0, True), (590, True), (600, False)]
)
async def test_a_member_gets_what_it_missed_while_it_was_unloaded(
    wall, part, command, unloaded_for, is_kept
):
    await wall.second.stop()
    await wall.ask(part)
    await asyncio.sleep(unloaded_for)
    assert await wall.load() == [command] * is_kept


async def test_a_newer_call_replaces_what_an_unloaded_member_has_missed(wall):
    await wall.second.stop()
    await wall.ask(parts.value(VOLUME, 1), parts.power(OFF))
    await wall.ask(parts.value(VOLUME, 2), parts.power(ON))
    assert await wall.load() == [put(VOLUME, 2)]


async def test_a_person_who_has_changed_it_since_is_not_overruled(wall):
    await wall.second.stop()
    await wall.ask(parts.value(VOLUME, 1))
    wall.panel[VOLUME.opcode] = 9
    assert await wall.load() == []


async def test_a_call_that_has_failed_leaves_nothing_for_an_unloaded_member(wall):
    await wall.second.stop()
    wall.first.panels[0].locked.add(VOLUME.opcode)
    assert await errors_of(wall.ask(parts.value(VOLUME, 1))) == {1: errors.Refused}
    assert await wall.load() == []


@MISSED
async def test_what_an_unreachable_member_has_missed_outlasts_a_reload(
    wall, part, command
):
    wall.panel.plugged_in = False
    await wall.second.wall.refresh([])
    await asyncio.sleep(40)
    await wall.ask(part, is_inactive=False)
    await wall.second.stop()
    wall.panel.plugged_in = True
    assert await wall.load() == [command]


async def test_an_unloaded_monitor_is_unavailable_and_rejects_its_own_calls(wall):
    await wall.second.stop()
    assert not wall.second.monitors[0].available
    member = wall.second.member(1)
    for part in (parts.value(VOLUME, 1), parts.power(OFF)):
        assert await errors_of(member.ask(part)) == {1: errors.Stopped}
    assert await errors_of(member.run(JobContext.save)) == {1: errors.Stopped}
    assert await wall.load() == []


async def test_a_disabled_monitor_is_sent_nothing(mount):
    rack = await mount("M551", "M551")
    disable(rack.monitors[1])
    assert not rack.monitors[1].available
    with within(0.1):
        failed = await errors_of(rack.member(2).ask(parts.value(VOLUME, 1)))
        await rack.member(2).refresh([VOLUME])
    await asyncio.sleep(60)
    assert (failed, set(rack.targets(""))) == ({2: errors.Stopped}, {1})


async def test_a_disabled_member_is_no_obstacle_and_gets_what_it_has_missed(rack):
    disable(rack.monitors[2])
    wall = replace(rack.wall, monitors=rack.monitors[:2], inactive=rack.monitors[2:])
    await wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert rack.targets("E") == [1, 2]
    disable(rack.monitors[2], is_disabled=False)
    await asyncio.sleep(10)
    assert rack.values(VOLUME) == [1, 1, 1]


async def test_a_disabled_member_that_lacks_the_setting_gets_no_broadcast(mount):
    rack = await mount("M551", "M551", "M40", broadcast=True, periodic=False)
    disable(rack.monitors[2])
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.targets("E") == [1, 2]


async def test_a_disabled_member_stays_on_if_its_wall_was_turned_on_again(rack):
    disable(rack.monitors[2])
    wall = replace(rack.wall, monitors=rack.monitors[:2], inactive=rack.monitors[2:])
    await wall.ask(parts.power(OFF))
    await asyncio.sleep(30)
    await wall.ask(parts.power(ON))
    disable(rack.monitors[2], is_disabled=False)
    await asyncio.sleep(30)
    assert 3 not in rack.targets()


async def test_a_part_of_a_wall_leaves_out_the_inactive_members(rack):
    disable(rack.monitors[2])
    wall = replace(rack.wall, monitors=rack.monitors[:2], inactive=rack.monitors[2:])
    await wall.of(rack.monitors[:1]).ask(parts.value(VOLUME, 1))
    disable(rack.monitors[2], is_disabled=False)
    await asyncio.sleep(10)
    assert rack.values(VOLUME) == [1, 20, 20]


async def test_a_disabled_monitor_holds_up_neither_the_pace_nor_a_shutdown(mount):
    slow = Monitor("M551", 3)
    rack = await mount("UN552S", "UN552S", slow, periodic=False)
    await rack.member(3).ask(parts.value(VOLUME, 1))
    disable(rack.monitors[2])
    slow.plugged_in = False
    await asyncio.sleep(1)
    with within(0.5):
        await rack.wall.of(rack.monitors[:2]).ask(parts.value(VOLUME, 1))
    with within(3):
        await rack.stop()


async def test_a_disabled_monitor_holds_up_no_off_before_it(mount):
    rack = await mount("M551", "M551", periodic=False)
    call = asyncio.create_task(errors_of(rack.wall.ask(parts.power(OFF))))
    await asyncio.sleep(0.5)
    disable(rack.monitors[1])
    with within(1):
        assert await call == {2: errors.Stopped}
    assert rack.targets() == [1]
