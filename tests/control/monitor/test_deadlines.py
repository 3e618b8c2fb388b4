"""Every call has one deadline, and what becomes of a call that is cancelled."""

import asyncio
from math import inf, nan

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Stagger
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import (
    PowerMode,
    get_parameter,
)
from custom_components.nec_display.protocol.parameters import (
    POWER_ON_DELAY,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import COMMANDS, SAVE, get, put
from tests.helpers.rack import errors_of
from tests.helpers.records import wake
from tests.helpers.site import now
from tests.simulator import Monitor, faults

ON, OFF = PowerMode.ON, PowerMode.OFF

ALONE = 60 + 2 * SLOT


def blocking_stagger(seconds=0):
    """Return a stagger that lets no power-on pass."""
    return Stagger(seconds, next_on_at=inf)


async def read_sharpness(context):
    return await context.ask(get_parameter(SHARPNESS.opcode))


@pytest.mark.parametrize(
    ("stagger", "delay", "transition", "rounds", "deadline"),
    [
        (0, 0, 0, 1, ALONE),
        (5, 0, 0, 1, ALONE + 5),
        (0, 20, 0, 1, ALONE + 20),
        (0, 0, 30, 1, ALONE + 30),
        (0, 0, 0, 3, 3 * ALONE),
    ],
)
def test_what_a_deadline_is_made_of(sit, stagger, delay, transition, rounds, deadline):
    desk = sit(stagger=blocking_stagger(stagger), periodic=False)
    desk.do(parts.value(POWER_ON_DELAY, delay), parts.power(OFF))
    desk.wait(30)
    fade = [parts.fade_to([desk.monitor], 90, transition)] if transition else []
    asked = desk.call(desk.screen().ask(parts.power(ON), *fade, rounds=rounds))
    assert isinstance(desk.end_of(asked).error, errors.TimedOut)
    assert asked.took == pytest.approx(deadline, abs=0.01)
    assert desk.monitor.power is OFF


async def test_each_monitor_on_the_link_adds_two_slots_and_its_stagger(mount):
    panels = [Monitor("M551", each, power=OFF) for each in (1, 2, 3)]
    rack = await mount(*panels, stagger=blocking_stagger(2), periodic=False)
    began_at = now()
    assert await errors_of(rack.member(1).ask(parts.power(ON))) == {1: errors.TimedOut}
    assert now() - began_at == pytest.approx(60 + 3 * (2 * SLOT + 2), abs=0.03)


async def test_a_walls_stagger_holds_a_power_on_and_counts_for_each_member(mount):
    rack = await mount(Monitor("M551", power=OFF), periodic=False)
    stagger = Stagger(0.2, members=4, next_on_at=inf)
    rack.wall_staggers, began_at = [stagger], now()
    assert await errors_of(rack.wall.ask(parts.power(ON))) == {1: errors.TimedOut}
    assert now() - began_at == pytest.approx(ALONE + 0.8, abs=0.03)


def test_a_value_is_not_written_after_its_deadline(sleeper):
    sleeper.panel.deaf_for = 58
    sleeper.inject(faults.busy, on="E", times=9)
    asked = sleeper.do(parts.power(ON), parts.value(VOLUME, 1))
    assert asked.error
    assert asked.took == pytest.approx(ALONE, abs=0.01)
    sleeper.mend()
    sleeper.wait(60)
    assert sleeper.panel[VOLUME.opcode] == 20


def test_a_deadline_reports_the_last_trouble_with_the_monitor(sleeper):
    sleeper.do(parts.power(ON))
    sleeper.panel.deaf_until = sleeper.now + 50
    sleeper.panel.busy_until = sleeper.now + 70
    assert isinstance(sleeper.do(parts.value(VOLUME, 1)).error, errors.NotReady)


def test_a_cancelled_value_is_still_written(quiet):
    quiet.abandon(parts.value(VOLUME, 1))
    quiet.wait(5)
    assert quiet.requests(*COMMANDS) == [put(VOLUME, 1), SAVE]


def test_a_cancelled_value_is_not_kept_for_a_monitor_that_is_off(sleeper):
    sleeper.abandon(parts.value(VOLUME, 1))
    sleeper.wait(2)
    wake(sleeper)
    assert sleeper.requests("E") == []


def test_a_cancelled_job_that_has_not_begun_is_dropped(sleeper):
    sleeper.do(parts.power(ON))
    sleeper.cancel(sleeper.run(read_sharpness))
    assert not sleeper.monitor.state.is_awaited
    sleeper.wait(60)
    assert sleeper.requests(get(SHARPNESS)) == []


def test_a_cancelled_job_that_has_begun_is_finished(quiet):
    async def work(context):
        for _ in range(3):
            await read_sharpness(context)

    job = quiet.run(work)
    quiet.wait(0.1)
    quiet.cancel(job)
    quiet.wait(5)
    assert quiet.requests() == [get(SHARPNESS)] * 3


def test_a_job_has_the_deadline_for_each_request(desk):
    async def work(context):
        for _ in range(120):
            await read_sharpness(context)

    asked = desk.end_of(desk.run(work))
    assert (asked.has_succeeded, asked.took > 75) == (True, True)


def test_a_job_that_never_gets_to_run_ends_at_its_deadline(sit):
    desk = sit(power=OFF, stagger=blocking_stagger(), periodic=False)
    desk.call(desk.screen().ask(parts.power(ON), rounds=2))
    job = desk.end_of(desk.run(read_sharpness))
    assert isinstance(job.error, errors.TimedOut)
    assert job.took == pytest.approx(ALONE, abs=0.01)


@pytest.mark.parametrize("seconds", [nan, inf])
def test_a_transition_that_is_not_finite_is_refused(quiet, seconds):
    with pytest.raises(errors.Invalid) as to_a_value:
        parts.fade_to([quiet.monitor], 90, seconds)
    with pytest.raises(errors.Invalid) as to_off:
        parts.fade_off([quiet.monitor], seconds)
    assert to_a_value.value.reason == to_off.value.reason == "invalid_transition"


async def test_a_walls_member_that_got_no_slot_gets_the_value_later(mount):
    stagger = blocking_stagger()
    rack = await mount("M551", Monitor("M551", 2, power=OFF), stagger=stagger)
    await rack.wall.ask(parts.power(ON), parts.value(VOLUME, 1))
    assert rack.values(VOLUME) == [1, 20]
    stagger.next_on_at = now()
    await asyncio.sleep(30)
    assert rack.values(VOLUME) == [1, 1]


async def test_a_wall_fails_if_no_member_has_had_a_slot(mount):
    panels = [Monitor("M551", each, power=OFF) for each in (1, 2)]
    rack = await mount(*panels, stagger=blocking_stagger(), periodic=False)
    failed = await errors_of(rack.wall.ask(parts.power(ON)))
    assert failed == {1: errors.TimedOut, 2: errors.TimedOut}


async def test_a_wall_fails_if_a_member_that_it_needs_refuses(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.panels[1].locked.add(VOLUME.opcode)
    failed = await errors_of(rack.wall.ask(parts.value(VOLUME, 1)))
    assert (failed, rack.monitors[1].missed) == ({2: errors.Refused}, [])


def test_the_callers_of_a_stream_of_cancelled_calls_are_forgotten(sleeper):
    sleeper.do(parts.power(ON))
    for value in range(20):
        sleeper.abandon(parts.value(VOLUME, value))
    (wish,) = sleeper.monitor.state.wishes
    assert len(wish.futures) == 1
