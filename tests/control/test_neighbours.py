"""What one monitor's requests and replies mean for the others on its link."""

import asyncio

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change, Stagger
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import VOLUME
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER
from tests.helpers.site import within
from tests.simulator import Monitor, faults
from tests.simulator.wire import reply_from

ON, OFF = PowerMode.ON, PowerMode.OFF
READ_SERIAL = "AC216"


def ask(screen, *asked):
    return asyncio.create_task(screen.ask(*asked))


def gap_between(rack, start):
    first, second, *_ = (s.time for s in rack.line.log if s.text.startswith(start))
    return second - first


@pytest.mark.parametrize(("later", "order"), [(0.9, [2, 1]), (1.1, [1, 2])])
async def test_an_off_waits_only_for_one_that_was_asked_within_a_second(
    mount, later, order
):
    rack = await mount("M551", "M551", periodic=False)
    await rack.member(1).ask(parts.value(VOLUME, 1))
    first = ask(rack.member(1), parts.power(OFF))
    await asyncio.sleep(later)
    await asyncio.gather(first, ask(rack.member(2), parts.power(OFF)))
    assert rack.targets(sent.OFF) == order


async def test_an_off_does_not_wait_for_the_reply_to_the_one_behind_it(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.line.inject(faults.lose_reply, on=sent.OFF)
    await rack.wall.ask(parts.power(OFF))
    assert rack.targets(sent.OFF) == [2, 1]
    assert gap_between(rack, sent.OFF) < 1.5


async def test_an_off_does_not_wait_for_a_monitor_that_changes_its_input(mount):
    rack = await mount("M551", "UN552S", periodic=False)
    await rack.member(2).ask(parts.value(INPUT, 15))
    await rack.wall.ask(parts.power(OFF))
    assert rack.targets(sent.OFF) == [1, 2]


async def test_a_stagger_of_less_than_a_second_is_kept_exactly(mount):
    panels = [Monitor("UN552S", each, power=OFF) for each in (1, 2)]
    rack = await mount(*panels, stagger=Stagger(0.8), periodic=False)
    await rack.wall.ask(parts.power(ON))
    assert gap_between(rack, sent.ON) == pytest.approx(0.8, abs=0.02)


async def test_monitors_that_fade_to_different_values_take_turns(mount):
    rack = await mount("M551", "M551", periodic=False)
    await asyncio.gather(
        rack.member(1).ask(parts.fade_to(rack.monitors[:1], 0, 10)),
        rack.member(2).ask(parts.fade_to(rack.monitors[1:], 10, 10)),
    )
    await asyncio.sleep(5)
    assert rack.targets("E")[:8] == [1, 2] * 4


async def mount_with_second_unreachable(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.panels[1].plugged_in = False
    await rack.member(2).refresh([])
    await rack.settle(45)
    assert rack.monitors[1].is_unreachable
    return rack


async def test_replies_of_others_do_not_have_an_unreachable_monitor_asked(mount):
    rack = await mount_with_second_unreachable(mount)
    await rack.member(1).ask(parts.fade_to(rack.monitors[:1], 0, 25))
    rack.line.log.clear()
    await asyncio.sleep(24)
    assert rack.targets(READ_POWER).count(2) <= 1


async def test_a_monitor_that_is_back_has_no_reachable_one_asked(mount):
    rack = await mount_with_second_unreachable(mount)
    rack.panels[1].plugged_in = True
    await asyncio.sleep(10)
    assert (rack.monitors[1].is_unreachable, rack.targets(READ_POWER)) == (False, [2])


async def test_an_unreachable_monitors_silence_does_not_have_it_asked_sooner(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.panels[1].plugged_in = False
    await rack.member(2).refresh([])
    await rack.settle(45)
    await asyncio.sleep(20)
    assert len(rack.targets(READ_POWER)) <= 10


async def test_monitors_that_another_has_vouched_for_show_that_at_once(mount):
    rack = await mount("M551", "M551", "M551", foreign=["OTHER"], periodic=False)
    await rack.port.unplug()
    await rack.port.plug()
    await rack.arrival_of(READ_SERIAL)
    rack.changes.clear()
    await asyncio.sleep(0.2)
    assert rack.changes == dict.fromkeys((1, 2, 3), Change.SHOWN)


async def test_a_monitor_does_not_vouch_for_one_known_to_be_foreign(mount):
    rack = await mount("M551", "M551", foreign=["A", "B"], periodic=False, wait=0)
    rack.panels[0].serial, rack.panels[1].serial = "A", "B"
    await asyncio.sleep(10)
    rack.panels[0].serial = "SIM00001"
    while rack.monitors[0].foreign_serial:
        await rack.arrival_of(READ_SERIAL)
        await asyncio.sleep(0.2)
    assert rack.monitors[1].foreign_serial == "B"


async def test_the_first_call_on_a_link_asks_once_who_answers(mount):
    rack = await mount("M551", foreign=["OTHER"], periodic=False, wait=0)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.line.requests() == [READ_SERIAL, sent.put(VOLUME, 1)]


async def test_a_long_fade_does_not_keep_another_monitor_from_being_saved(mount):
    rack = await mount("M551", "M551", periodic=False)
    await rack.member(1).ask(parts.fade_to(rack.monitors[:1], 0, 25))
    await rack.member(2).ask(parts.value(VOLUME, 1))
    await asyncio.sleep(20)
    assert rack.panels[1].saves == 1


async def test_a_call_that_comes_alone_hardly_waits_for_company(rack):
    asked = ask(rack.member(1), parts.value(VOLUME, 1))
    with within(0.05):
        await rack.arrival_of("E")
    await asked


async def test_a_frame_from_no_monitors_address_is_not_the_first_monitors(mount):
    rack = await mount("M551", periodic=False)
    rack.line.say(reply_from(ord("*") - 0x40, "BC316" + b"TWIN".hex().upper()))
    await asyncio.sleep(1)
    assert not rack.monitors[0].facts.shares_its_id


async def test_a_slow_line_gives_a_set_more_time(mount):
    rack = await mount("M551", periodic=False)
    rack.line.inject(faults.late(0.75))
    await rack.wall.refresh([])
    rack.line.inject(faults.late(1.4), on="E")
    rack.line.log.clear()
    with within(2.5):
        await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.line.requests() == [sent.put(VOLUME, 1)]
