"""Whose turn it is on a link, and what becomes of the link itself."""

import asyncio
from dataclasses import replace
from itertools import pairwise
from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change, Stagger
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    SHARPNESS,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, get, put
from tests.helpers.rack import abandon, errors_of
from tests.helpers.site import now, within
from tests.simulator import Monitor, faults
from tests.simulator.wire import reply_from

ON, OFF = PowerMode.ON, PowerMode.OFF
READ_SERIAL = "AC216"


def ask(screen, *asked):
    return asyncio.create_task(errors_of(screen.ask(*asked)))


def widest_gap(rack, start="", target=None):
    times = [
        seen.time
        for seen in rack.line.log
        if seen.text.startswith(start) and target in (None, seen.target)
    ]
    return max(b - a for a, b in pairwise(times))


async def test_it_notifies_at_its_start_and_then_only_of_a_change(mount):
    rack = await mount("M551", wait=0)
    assert rack.changes == {1: Change.SHOWN}
    await rack.settle()
    await asyncio.sleep(30)
    assert (rack.changes, rack.chain.waiting) == ({}, 0)


async def test_a_monitor_that_has_not_had_its_turn_is_there_if_another_is(mount):
    rack = await mount("M551", "M551", "M551", wait=0.3)
    assert [(m.available, m.is_answering) for m in rack.monitors] == [
        (True, True),
        (True, False),
        (True, False),
    ]
    assert rack.changes == {}


async def test_every_power_state_comes_before_any_poll(mount):
    rack = await mount("M551", "M551", "M551", wait=0)
    await asyncio.sleep(1.5)
    assert rack.targets(READ_POWER) == rack.targets("") == [1, 2, 3]


async def test_whoever_has_waited_longest_goes_first(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    ask(rack.member(3), parts.value(VOLUME, 1), parts.value(CONTRAST, 1))
    await asyncio.sleep(0.01)
    ask(rack.member(2), parts.value(VOLUME, 1))
    await asyncio.sleep(0.01)
    await ask(rack.member(1), parts.value(VOLUME, 1))
    assert rack.targets("E")[:3] == [3, 3, 2]


async def test_a_value_that_differs_goes_before_a_read_of_one_that_seems_right(mount):
    rack = await mount("M551", "M551", periodic=False)
    ask(rack.member(1), parts.value(CONTRAST, 50), parts.value(VOLUME, 20))
    await ask(rack.member(2), parts.value(CONTRAST, 1))
    assert rack.line.requests() == [put(CONTRAST, 1)]


async def test_callers_go_before_a_cancelled_call_and_confirmations_last(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    await ask(rack.member(1), parts.value(VOLUME, 1))
    await abandon(rack.member(2).ask(parts.value(VOLUME, 2)))
    await ask(rack.member(3), parts.value(VOLUME, 3))
    await asyncio.sleep(2)
    assert rack.targets("E", "C")[:4] == [1, 3, 2, 1]


async def test_a_stream_of_actions_starves_nothing(mount):
    rack = await mount("M551", "M551", "M551")
    for value in range(70):
        await rack.member(1).ask(parts.value(CONTRAST, value % 40))
    assert len(rack.line.log) - len(rack.targets("E")) >= 3


async def test_a_silent_monitor_costs_the_others_a_second_at_most(mount):
    rack = await mount("M551", "M551")
    rack.panels[1].plugged_in = False
    await rack.settle(60)
    await asyncio.sleep(30)
    assert widest_gap(rack, READ_POWER, 2) < 4
    assert widest_gap(rack, READ_POWER, 1) < 12


async def test_an_unreachable_monitor_is_still_asked_on_a_crowded_link(mount):
    rack = await mount(*["M551"] * 12, wait=1)
    rack.panels[11].plugged_in = False
    await rack.settle(30)
    await asyncio.sleep(200)
    assert 2 <= rack.targets(READ_POWER).count(12) <= 4
    assert rack.targets("C").count(11) > 3


@pytest.mark.parametrize(
    ("models", "pacing", "is_fast"),
    [
        (("UN552S", "UN552S"), "auto", True),
        (("UN552S", "M551"), "auto", False),
        (("UN552S", "UN552S"), "slow", False),
    ],
)
async def test_the_pace_is_the_slowest_monitors(mount, models, pacing, is_fast):
    rack = await mount(*models, pacing=pacing, periodic=False)
    began_at = now()
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert (now() - began_at < 0.5) == is_fast


@pytest.mark.parametrize(("power", "is_fast"), [(ON, False), (OFF, True)])
async def test_a_stored_model_sets_the_pace_only_while_it_cannot_be_asked(
    mount, power, is_fast
):
    rack = await mount(Monitor("UN552S", power=power), wait=0.3)
    assert rack.chain.line.reply_paced() == is_fast


async def test_a_link_that_goes_down_fails_callers_and_shows_at_once(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.line.inject(faults.lose_reply)
    asked = ask(rack.member(1), parts.value(VOLUME, 1))
    await rack.arrival_of("E")
    await rack.port.unplug()
    with within(5):
        assert await asked == {1: errors.LinkDown}
    assert [each.is_unreachable for each in rack.monitors] == [True, True]
    await rack.port.plug()
    await asyncio.sleep(8)
    assert [each.is_unreachable for each in rack.monitors] == [False, False]


async def test_one_monitor_vouches_for_its_link_once_after_each_opening(mount):
    rack = await mount("M551", "M551", "M551", foreign=["OTHER"], periodic=False)
    await rack.port.unplug()
    await rack.port.plug()
    await rack.arrival_of(READ_SERIAL)
    await asyncio.sleep(0.2)
    assert not any(each.state.identity.is_pending for each in rack.monitors)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert len(rack.targets(READ_SERIAL)) == 1


async def test_neither_a_foreign_monitor_nor_silence_vouches_for_anybody(mount):
    panels = [Monitor("M551", each) for each in (1, 2, 3)]
    rack = await mount(*panels, foreign=["A", "B", "C"], wait=0, broadcast=True)
    for panel, serial in zip(panels, "ABC", strict=True):
        panel.serial = serial
    rack.line.inject(faults.lose_request, on=READ_SERIAL)
    await asyncio.sleep(0.01)
    failed = await ask(rack.wall, parts.value(VOLUME, 1))
    assert failed == dict.fromkeys((1, 2, 3), errors.WrongMonitor)
    assert rack.targets() == []

    panels[0].serial = "SIM00001"
    await asyncio.sleep(30)
    assert [each.foreign_serial for each in rack.monitors] == [None, "B", "C"]


async def test_a_power_state_that_nobody_has_missed_is_passed_over(mount):
    rack = await mount("M551", periodic=False)
    rack.line.inject(faults.preceded_by(1, "B0200D60000040004"), on=get(VOLUME))
    await rack.wall.refresh([VOLUME])
    assert rack.monitors[0].power is ON


@pytest.mark.parametrize(("serial", "is_shared"), [("SIM00001", False), ("TWIN", True)])
async def test_a_second_serial_number_shows_a_shared_id(mount, serial, is_shared):
    rack = await mount("M551", periodic=False)
    (monitor,) = rack.monitors
    reply = "BC316" + serial.encode().hex().upper()
    rack.line.inject(faults.preceded_by(1, reply))
    await rack.wall.refresh([])
    assert monitor.facts.shares_its_id == is_shared
    monitor.relearn()
    assert not monitor.facts.shares_its_id


async def test_stopping_lands_saves_and_ends_every_wait(mount):
    rack = await mount("M551", "M551", periodic=False)
    await rack.member(1).ask(parts.fade_to(rack.monitors[:1], 90, 100))
    await asyncio.sleep(0.7)
    with within(4):
        await rack.stop()
    assert rack.panels[0].saved.values[BACKLIGHT.opcode] == 90
    assert await ask(rack.member(2), parts.value(VOLUME, 1)) == {2: errors.Stopped}
    with within(0.1):
        await rack.chain.finish()


async def test_stopping_waits_for_a_caller_and_polls_no_more(mount):
    rack = await mount("M551", wait=0.3)
    rack.line.inject(faults.busy, on="E", times=2)
    asked = ask(rack.wall, parts.value(SHARPNESS, 1))
    await asyncio.sleep(0.01)
    await rack.chain.finish()
    assert (await asked, rack.panels[0].saves) == ({}, 1)
    rack.line.log.clear()
    await asyncio.sleep(60)
    assert rack.targets(get(BACKLIGHT)) == []


async def test_what_cannot_be_delivered_is_remembered(mount):
    rack = await mount("M551", Monitor("M551", 2, power=OFF), periodic=False)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.stop()
    deferred = {
        n: list(each.promises) for n, each in rack.chain.stored_monitors().items()
    }
    assert deferred == {1: [], 2: ["volume"]}
    assert rack.targets(sent.ON) == []


async def test_the_power_reads_of_links_are_spread(mount):
    racks = [await mount("M551", wait=60) for _ in range(3)]
    for each in racks:
        await each.settle(0)
    await asyncio.sleep(10)
    times = [s.time for r in racks for s in r.line.log if s.text == READ_POWER]
    assert min(b - a for a, b in pairwise(sorted(times))) > 1


async def test_when_one_monitor_is_back_the_others_get_a_power_read(mount):
    rack = await mount(*["M551"] * 6, wait=5)
    for panel in rack.panels:
        panel.lose_mains()
    await rack.settle(120)
    for panel in rack.panels[1:]:
        panel.regain_mains(silent_for=0)
    await asyncio.sleep(8)
    assert [each.is_unreachable for each in rack.monitors] == [True, *[False] * 5]
    assert rack.targets(READ_POWER).count(1) <= 3


async def test_a_late_power_state_counts_after_its_read_was_given_up(mount):
    rack = await mount("M551", periodic=False)
    rack.line.inject(faults.lose_request, on=READ_POWER, times=99)
    await rack.wall.refresh([])
    rack.changes.clear()
    rack.line.say(reply_from(1, "B0200D60000040004"))
    await asyncio.sleep(0.01)
    assert (rack.monitors[0].power, Change.SHOWN in rack.changes[1]) == (OFF, True)


async def test_a_first_reply_raises_no_new_doubt_but_a_new_connection_does(mount):
    rack = await mount("M551", foreign=["OTHER"], periodic=False, wait=0)
    rack.shown = ()
    await asyncio.sleep(0.001)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.settle()
    for _ in range(2):
        await rack.port.unplug()
        await rack.port.plug()
        await asyncio.sleep(30)
    assert rack.line.requests() == [READ_SERIAL] * 2


async def test_a_caller_does_not_wait_for_learning_to_find_out_who_answers(mount):
    rack = await mount("M551", "M551", foreign=["OTHER"], periodic=False)
    await rack.member(1).ask(parts.fade_to(rack.monitors[:1], 0, 20))
    rack.monitors[1].state.identity.request()
    with within(1.5):
        await rack.member(2).ask(parts.value(VOLUME, 1))


async def test_a_stagger_holds_although_both_were_ready(mount):
    panels = [Monitor("M551", each, power=OFF) for each in (1, 2)]
    rack = await mount(*panels, stagger=Stagger(9), periodic=False)
    await rack.wall.ask(parts.power(ON))
    assert widest_gap(rack, sent.ON) >= 9


async def test_a_shutdown_waits_fifteen_seconds_at_most(mount):
    rack = await mount("M551", periodic=False)
    await rack.wall.ask(parts.value(INPUT, 15))
    rack.panels[0].busy_until = inf
    began_at = now()
    await rack.chain.finish()
    assert now() - began_at == pytest.approx(15, abs=0.05)


async def test_a_shutdown_finishes_a_cancelled_off_and_a_cancelled_value(mount):
    rack = await mount("M551", "M551", periodic=False)
    await abandon(rack.member(1).ask(parts.power(OFF)))
    await abandon(rack.member(2).ask(parts.value(VOLUME, 1)))
    await rack.stop()
    assert rack.panels[0].power == OFF
    assert rack.panels[1].saved.values[VOLUME.opcode] == 1


async def test_stopping_ends_a_call_that_it_cannot_finish_and_frees_the_port(mount):
    rack = await mount(Monitor("M551", power=OFF), periodic=False)
    asked = ask(rack.wall, parts.power(ON), parts.value(VOLUME, 1))
    await rack.arrival_of(sent.ON)
    await rack.stop()
    await asyncio.sleep(0.1)
    assert (asked.result(), rack.port.clients) == ({1: errors.Stopped}, set())


async def test_it_counts_the_requests_that_wait_for_a_slot(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    asked = ask(rack.wall, parts.value(VOLUME, 1))
    await asyncio.sleep(0.3)
    assert rack.chain.waiting == 3
    await asked


async def test_a_walls_stream_of_values_lets_a_members_off_have_its_turn(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    calls = [ask(rack.member(2), parts.power(OFF))]
    for value in range(20):
        calls.append(ask(rack.wall, parts.value(VOLUME, value)))
        await asyncio.sleep(1)
    assert rack.panels[1].power == OFF
    await asyncio.gather(*calls)


async def test_a_monitor_that_the_user_calls_fast_is_paced_by_its_replies(mount):
    profile = replace(Monitor("M551").profile, needs_gap=False)
    rack = await mount(Monitor(profile), Monitor(profile, 2), pacing="fast")
    with within(0.5):
        await rack.wall.ask(parts.value(VOLUME, 1))
