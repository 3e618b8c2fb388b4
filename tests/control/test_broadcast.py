"""When one broadcast stands in for a request to each monitor."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import JobContext, Stagger
from custom_components.nec_display.protocol.command_settings import LOCK
from custom_components.nec_display.protocol.identity import SERIAL
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, SAVE, get, put
from tests.helpers.rack import errors_of
from tests.helpers.site import now, within
from tests.simulator import Monitor, faults

ON, OFF = PowerMode.ON, PowerMode.OFF
ALL = "*"


async def switch_off(rack, *monitor_ids):
    for each in monitor_ids:
        await rack.member(each).ask(parts.power(OFF))
    await rack.settle()


async def test_one_frame_is_enough_and_each_is_confirmed_and_saved(rack):
    with within(1):
        await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert (rack.targets(), rack.targets("C")) == ([ALL, 1, 2, 3], [1, 2, 3])


async def test_without_replies_one_members_word_is_enough(rack):
    for panel in rack.panels:
        panel.answers_all = False
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.line.requests() == [put(VOLUME, 1), get(VOLUME)]


async def test_a_value_is_broadcast_once_only(rack):
    rack.line.inject(faults.lose_request, on="E")
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert (rack.targets("E"), rack.values(VOLUME)) == ([ALL, 1, 2, 3], [1, 1, 1])


async def test_a_member_that_refuses_the_frame_is_known_to_have_missed_it(rack):
    rack.panels[1].refused.add(VOLUME.opcode)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(5)
    assert list(rack.monitors[1].missed) == [VOLUME]


@pytest.mark.parametrize(("apart", "target"), [(0.015, ALL), (0.1, 1)])
async def test_calls_that_come_a_moment_apart_are_gathered(rack, apart, target):
    calls = []
    for each in (1, 2, 3):
        calls.append(asyncio.create_task(rack.member(each).ask(parts.value(VOLUME, 1))))
        await asyncio.sleep(apart)
    await asyncio.gather(*calls)
    assert rack.targets("E")[0] == target


async def test_gathering_ends_although_calls_keep_coming(rack):
    for _ in range(2):
        calls = []
        for value in range(20):
            work = rack.member(1).ask(parts.value(VOLUME, value))
            calls.append(asyncio.create_task(work))
            await asyncio.sleep(0.015)
            assert rack.targets("E") == ([] if value < 13 else [1])
        await asyncio.gather(*calls)
        await rack.settle()


async def test_without_broadcast_no_call_waits_for_company(mount):
    rack = await mount("M551", "M551", periodic=False)
    call = asyncio.create_task(rack.wall.ask(parts.value(VOLUME, 1)))
    await asyncio.sleep(0.01)
    assert rack.targets("E") == [1]
    await call


async def test_what_no_caller_waits_for_does_not_wait_for_company(rack):
    rack.monitors[0].check_power(now())
    await asyncio.sleep(0.01)
    assert rack.targets(READ_POWER) == [1]


async def test_a_member_that_was_not_asked_is_spared(rack):
    await switch_off(rack, 3)
    await rack.wall.of(rack.monitors[:2]).ask(parts.value(VOLUME, 1))
    assert rack.targets("E") == [1, 2]


async def test_a_member_that_lacks_the_setting_is_no_obstacle(mount):
    rack = await mount("M551", "M551", "M40", broadcast=True, periodic=False)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.targets("E") == [ALL]


async def test_a_member_that_is_off_is_no_obstacle_and_gets_the_value_later(rack):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.member(3).ask(parts.power(ON))
    await asyncio.sleep(20)
    assert (rack.targets("E"), rack.values(VOLUME)) == ([ALL, 3], [1, 1, 1])


async def test_one_that_alone_needs_it_gets_it_alone(rack):
    await switch_off(rack, 2, 3)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.targets("E") == [1]


async def test_other_values_or_unknown_ones_go_one_by_one(rack):
    await rack.wall.ask(parts.each(VOLUME, lambda each: 1 + (each.monitor_id == 3)))
    await rack.settle()
    await asyncio.gather(
        rack.wall.of(rack.monitors[:2]).ask(parts.value(VOLUME, 9)),
        rack.member(3).ask(parts.delta(VOLUME, 1)),
    )
    assert (rack.targets("E"), rack.values(VOLUME)) == ([1, 2, 3], [9, 9, 3])


@pytest.mark.parametrize(("setting", "value"), [(VOLUME, 1), (PICTURE_MODE, 3)])
async def test_nothing_is_broadcast_to_a_member_whose_wish_has_ended(
    rack, setting, value
):
    await rack.member(3).ask(parts.value(setting, value))
    await rack.arrival_of(SAVE)
    await asyncio.sleep(0.2)
    await rack.wall.of(rack.monitors[:2]).ask(parts.value(setting, value))
    await asyncio.sleep(30)
    assert (rack.targets("E"), rack.panels[2].saves) == ([3, 1, 2], 1)


async def test_a_member_that_seems_to_have_it_takes_the_frame_for_its_check(rack):
    await rack.member(3).ask(parts.value(VOLUME, 1))
    await rack.settle()
    rack.panels[2][VOLUME.opcode] = rack.panels[2].saved.values[VOLUME.opcode] = 9
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert rack.panels[2].saved.values[VOLUME.opcode] == 1


async def test_a_record_is_broadcast_only_once_each_has_been_read(rack):
    rack.line.inject(faults.busy, on="ACA32")
    await rack.wall.ask(parts.value(LOCK, 1))
    order = [(seen.text[:5], seen.target) for seen in rack.line.log]
    assert ("ACA33", ALL) not in order[: order.index(("ACA32", 3))]
    assert order.count(("ACA32", 1)) == 2


async def test_a_member_that_needs_quiet_is_not_sent_it(mount):
    rack = await mount(*["UN552S"] * 3, broadcast=True, periodic=False)
    await rack.member(3).ask(parts.value(INPUT, 15))
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert (ALL in rack.targets(), rack.line.disturbances) == (False, [])


async def test_it_waits_for_nobodys_reply(rack):
    rack.line.inject(faults.late(3), on=SAVE)
    first = asyncio.create_task(rack.member(3).run(JobContext.save))
    await rack.arrival_of(SAVE)
    await asyncio.gather(first, rack.wall.ask(parts.value(VOLUME, 1)))
    assert rack.targets(put(VOLUME)) == [1, 2, 3]


@pytest.mark.parametrize(("stagger", "targets"), [(0, [ALL]), (1, [1, 2, 3])])
async def test_only_power_on_is_staggered(mount, stagger, targets):
    options = {"broadcast": True, "periodic": False, "stagger": Stagger(stagger)}
    rack = await mount(*["M551"] * 3, **options)
    await rack.wall.ask(parts.value(VOLUME, 1), parts.power(OFF))
    assert rack.targets() == [ALL] * 3
    await rack.settle()
    await rack.wall.ask(parts.power(ON))
    assert rack.targets() == targets


async def test_power_without_replies_is_checked(rack):
    for panel in rack.panels:
        panel.answers_all = False
    for power in (OFF, ON):
        await rack.wall.ask(parts.power(power))
        await asyncio.sleep(60)
        assert [each.power for each in rack.monitors] == [power] * 3
    assert (rack.targets(sent.ON), rack.targets(sent.OFF)[0]) == ([ALL], ALL)


async def test_power_off_passes_a_member_that_is_off_but_not_one_that_is_busy(rack):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.power(OFF))
    assert rack.targets() == [ALL]
    await rack.wall.ask(parts.power(ON))
    await rack.settle(60)

    await rack.member(3).ask(parts.value(INPUT, 15))
    await rack.wall.ask(parts.power(OFF))
    assert rack.panels[2].saved.values[INPUT.opcode] == 15


async def test_power_off_spares_a_member_that_is_being_turned_on(rack):
    await switch_off(rack, 3)
    rack.panels[2].plugged_in = False
    waking = asyncio.create_task(errors_of(rack.member(3).ask(parts.power(ON))))
    await asyncio.sleep(50)
    await rack.wall.of(rack.monitors[:2]).ask(parts.power(OFF))
    await waking
    assert rack.targets(sent.OFF) == [2, 1]


async def test_a_fade_is_a_frame_a_step_although_a_member_sleeps(rack):
    await switch_off(rack, 3)
    rack.panels[1][BACKLIGHT.opcode] = 70
    await rack.wall.refresh([BACKLIGHT])
    showing = rack.wall.of(rack.monitors[:2])
    await showing.ask(parts.fade_to(showing.monitors, 0, 6))
    await asyncio.sleep(5)
    assert set(rack.targets("E")) == {ALL}
    assert 50 < int(rack.line.requests("E")[0][5:], 16) < 60


async def test_a_fade_goes_on_in_one_frame_when_its_member_is_off(rack):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.fade_to(rack.monitors, 0, 6))
    await asyncio.sleep(10)
    assert set(rack.targets("E")) == {ALL}


async def test_a_fade_spares_a_member_that_has_a_value_of_its_own(rack):
    await asyncio.gather(
        rack.wall.of(rack.monitors[:2]).ask(parts.value(BACKLIGHT, 0)),
        rack.member(3).ask(parts.fade_to(rack.monitors[2:], 0, 60)),
    )
    await asyncio.sleep(2)
    assert rack.values(BACKLIGHT)[2] > 40


@pytest.mark.parametrize("kind", ["without broadcast", "other maxima"])
async def test_without_a_broadcast_members_fade_from_where_each_is(mount, kind):
    profile = Monitor("M551").profile
    if kind == "other maxima":
        values = profile.parameters | {BACKLIGHT.opcode: (200, 50)}
        profile = replace(profile, parameters=values)
    second = Monitor(profile, 2)
    second[BACKLIGHT.opcode] = 90
    rack = await mount("M551", second, broadcast=kind == "other maxima")
    await rack.wall.ask(parts.fade_to(rack.monitors, 0, 60))
    await asyncio.sleep(3)
    first, second = rack.values(BACKLIGHT)
    assert (40 < first < 50, 80 < second < 90) == (True, True)


async def test_a_shutdown_saves_with_one_frame_and_goes_on_without_a_reply(rack):
    for panel in rack.panels:
        panel.answers_all = False
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.stop()
    assert rack.targets(SAVE) == [ALL]
    assert [each.save_owed for each in rack.chain.stored_monitors().values()] == [
        True
    ] * 3


@pytest.mark.parametrize("third", ["stays on", "is off", "blinks"])
async def test_a_save_is_broadcast_only_if_it_harms_nobody(rack, third):
    if third == "is off":
        await switch_off(rack, 3)
    two = rack.wall.of(rack.monitors[:2])
    await two.ask(parts.value(VOLUME, 1))
    leaving = two
    if third == "blinks":
        rack.line.inject(faults.busy, on=put(BACKLIGHT), times=3)
        await rack.member(3).ask(parts.blink)
        leaving = rack.wall
    await leaving.ask(parts.power(OFF))
    assert rack.panels[2].saved.values[BACKLIGHT.opcode] == 50
    if third != "blinks":
        assert rack.targets(SAVE) == ([ALL] if third == "is off" else [1, 2])


async def test_the_last_one_on_is_saved_by_itself(rack):
    await switch_off(rack, 2, 3)
    await rack.member(1).ask(parts.value(VOLUME, 1), parts.power(OFF))
    assert rack.targets(SAVE) == [1]


async def test_reads_are_never_broadcast(rack):
    await rack.wall.ask(parts.power(ON), parts.value(VOLUME, 20))
    await asyncio.sleep(5)
    assert (ALL in rack.targets(READ_POWER, "C"), rack.targets()) == (False, [])


async def test_a_broadcast_that_nobody_received_is_not_broadcast_again(rack):
    for panel in rack.panels:
        panel.answers_all = False
    rack.line.inject(faults.lose_request, on=sent.OFF)
    await rack.wall.ask(parts.power(OFF))
    await asyncio.sleep(30)
    assert rack.targets(sent.OFF) == [ALL, 3, 2, 1]


async def test_a_member_that_may_be_foreign_is_sent_no_broadcast(mount):
    rack = await mount(*["M551"] * 3, broadcast=True, foreign=["OTHER"])
    rack.panels[2].serial = "OTHER"
    await rack.member(3).refresh([SERIAL])
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert rack.values(VOLUME) == [1, 1, 20]
    rack.panels[2].serial = "SIM00003"
    await asyncio.sleep(30)
    assert rack.values(VOLUME) == [1, 1, 1]


async def test_a_fade_of_some_spares_a_member_that_is_on(rack):
    two = rack.wall.of(rack.monitors[:2])
    await two.ask(parts.fade_to(two.monitors, 0, 6))
    await asyncio.sleep(10)
    assert rack.values(BACKLIGHT) == [0, 0, 50]


async def test_a_member_that_is_off_is_not_owed_a_save_for_a_broadcast(rack):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert not rack.chain.stored_monitors()[3].save_owed


async def test_a_member_that_is_off_and_wants_another_value_is_spared(rack):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.each(VOLUME, lambda each: 1 + (each.monitor_id == 3)))
    assert rack.targets("E") == [1, 2]


async def test_nothing_is_broadcast_to_a_member_that_has_acknowledged_it(rack):
    await rack.member(3).ask(parts.value(VOLUME, 4))
    await rack.wall.of(rack.monitors[:2]).ask(parts.value(VOLUME, 4))
    assert rack.targets("E") == [3, 1, 2]


async def test_power_on_is_broadcast_although_a_member_is_on(rack):
    await switch_off(rack, 1, 2)
    await rack.wall.ask(parts.power(ON))
    assert rack.targets() == [ALL]


async def test_power_off_does_not_reach_a_member_that_has_a_job_to_finish(rack):
    async def work(context):
        await context.read(CONTRAST)

    rack.line.inject(faults.busy, on=get(CONTRAST), times=5)
    await asyncio.gather(rack.member(1).run(work), rack.wall.ask(parts.power(OFF)))
    assert ALL not in rack.targets()


async def test_a_broadcast_fade_starts_from_those_that_show(rack):
    rack.panels[2][BACKLIGHT.opcode] = 0
    await rack.wall.refresh([BACKLIGHT])
    await switch_off(rack, 3)
    await rack.wall.ask(parts.fade_to(rack.monitors, 100, 60))
    await asyncio.sleep(4)
    await rack.wall.ask(parts.fade_to(rack.monitors, 0, 60))
    await asyncio.sleep(4)
    assert all(48 < int(each[5:], 16) < 56 for each in rack.line.requests("E"))


async def test_members_on_other_links_fade_from_where_each_is(mount):
    racks = [await mount("M551", broadcast=True, periodic=False) for _ in range(2)]
    racks[1].panels[0][BACKLIGHT.opcode] = 90
    wall = racks[0].wall.of([each.monitors[0] for each in racks])
    await wall.refresh([BACKLIGHT])
    await wall.ask(parts.fade_to(wall.monitors, 0, 60))
    await asyncio.sleep(3)
    assert racks[1].values(BACKLIGHT)[0] > 80


async def test_an_unreachable_member_that_is_to_get_the_same_is_no_obstacle(rack):
    rack.panels[2].plugged_in = False
    await rack.member(3).refresh([])
    await rack.settle(40)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.targets("E") == [ALL]
    await rack.settle()
    await rack.wall.ask(parts.each(VOLUME, lambda each: 2 + (each.monitor_id == 3)))
    assert rack.targets("E") == [1, 2]


@pytest.mark.parametrize(("value", "targets"), [(1, [ALL]), (2, [1, 2])])
async def test_a_sleeper_may_receive_only_the_value_of_its_deferred_write(
    rack, value, targets
):
    await switch_off(rack, 3)
    await rack.wall.ask(parts.value(VOLUME, 1))
    two = rack.wall.of(rack.monitors[:2])
    await two.ask(parts.value(VOLUME, 9))
    await rack.settle()
    await two.ask(parts.value(VOLUME, value))
    assert rack.targets("E") == targets


async def test_a_member_that_missed_a_broadcast_keeps_a_persons_later_value(rack):
    rack.panels[2].deaf_until = now() + 0.5
    await rack.wall.ask(parts.value(VOLUME, 1))
    rack.panels[2][VOLUME.opcode] = 9
    await asyncio.sleep(30)
    assert (rack.targets("E"), rack.values(VOLUME)) == ([ALL], [1, 1, 9])


async def test_a_broadcast_fade_starts_from_the_mean_and_lands_in_one_frame(rack):
    rack.panels[0][BACKLIGHT.opcode] = 80
    await rack.wall.refresh([BACKLIGHT])
    await rack.wall.ask(parts.fade_to(rack.monitors, 70, 60))
    await asyncio.sleep(70)
    assert rack.line.requests("E")[0] == put(BACKLIGHT, 60)
    assert (set(rack.targets("E")), rack.values(BACKLIGHT)) == ({ALL}, [70] * 3)


async def test_a_broadcast_fade_to_off_gives_each_its_own_backlight_back(rack):
    rack.panels[0][BACKLIGHT.opcode] = 80
    await rack.wall.refresh([BACKLIGHT])
    await rack.wall.ask(*parts.fade_off(rack.monitors, 4))
    await asyncio.sleep(30)
    assert set(rack.targets()) == {ALL}
    await rack.wall.ask(parts.power(ON))
    await asyncio.sleep(40)
    assert rack.values(BACKLIGHT) == [80, 50, 50]


async def test_an_off_is_not_broadcast_to_a_member_that_we_turned_off_earlier(rack):
    await switch_off(rack, 3)
    rack.panels[2].power = ON
    await rack.wall.of(rack.monitors[:2]).ask(parts.power(OFF))
    assert (rack.targets(), rack.panels[2].power) == ([2, 1], ON)


async def test_an_on_is_not_broadcast_to_a_member_that_was_not_asked(rack):
    await switch_off(rack, 1, 2, 3)
    await rack.wall.of(rack.monitors[:2]).ask(parts.power(ON))
    assert rack.targets() == [1, 2]


async def test_the_only_member_that_needs_a_power_command_gets_it_alone(rack):
    await switch_off(rack, 2)
    await rack.wall.ask(parts.power(ON))
    assert rack.targets() == [2]


async def test_calls_are_gathered_although_the_line_has_just_become_free(rack):
    await rack.member(1).ask(parts.value(CONTRAST, 1))
    await asyncio.sleep(SLOT - 0.16)
    calls = []
    for each in (1, 2, 3):
        calls.append(asyncio.create_task(rack.member(each).ask(parts.value(VOLUME, 1))))
        await asyncio.sleep(0.015)
    await asyncio.gather(*calls)
    assert rack.targets(put(VOLUME)) == [ALL]
