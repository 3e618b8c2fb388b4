"""When a power command is sent, sent again, joined and believed."""

import asyncio
from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import (
    PowerMode,
)
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    POWER_ON_DELAY,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import COMMANDS, READ_POWER, REPLY_TIME, SAVE, get, put
from tests.helpers.rack import errors_of
from tests.helpers.records import miss
from tests.helpers.site import within
from tests.simulator import Monitor, faults
from tests.simulator.wire import NULL

ON, OFF = PowerMode.ON, PowerMode.OFF

SET_POWER = "AC203"


def other(power):
    return OFF if power is ON else ON


@pytest.mark.parametrize("power", [ON, OFF])
@pytest.mark.parametrize(("pause", "joins"), [(0.99, True), (1.01, False)])
def test_a_call_within_a_second_of_the_acknowledgement_joins_it(
    sit, power, pause, joins
):
    desk = sit(power=other(power))
    desk.do(parts.power(power))
    desk.wait(pause)
    asked = desk.do(parts.power(power))
    assert (asked.has_succeeded, asked.took == 0) == (True, joins)
    assert len(desk.requests(SET_POWER)) == 1


@pytest.mark.parametrize("power", [ON, OFF])
def test_a_call_while_the_command_is_on_its_way_joins_it(sit, power):
    desk = sit(power=other(power))
    first = desk.ask(parts.power(power))
    desk.wait(5, until=lambda: desk.requests(SET_POWER))
    second = desk.do(parts.power(power))
    assert (first.has_succeeded, second.has_succeeded) == (True, True)
    assert second.took == pytest.approx(REPLY_TIME, abs=0.01)


def test_the_opposite_call_while_a_command_is_on_its_way_is_carried_out(quiet):
    quiet.ask(parts.power(OFF))
    quiet.wait(5, until=lambda: quiet.requests(sent.OFF))
    assert quiet.do(parts.power(ON)).has_succeeded
    assert quiet.requests(SET_POWER) == [sent.OFF, sent.ON]


def test_the_newest_call_for_power_answers_every_caller(quiet):
    first = quiet.ask(parts.power(OFF))
    quiet.do(parts.power(ON))
    assert (first.has_succeeded, quiet.requests()) == (True, [READ_POWER])


@pytest.mark.parametrize("wall_is_first", [False, True])
def test_a_members_power_beats_its_walls(quiet, wall_is_first):
    calls = [(OFF, {"target": "member"}), (ON, {"target": "wall", "is_wall": True})]
    asked = [
        quiet.ask(parts.power(power), context_id="scene", **about)
        for power, about in (reversed(calls) if wall_is_first else calls)
    ]
    quiet.wait(5)
    assert ([each.has_succeeded for each in asked], quiet.panel.power) == (
        [True] * 2,
        OFF,
    )


def test_an_off_without_a_reply_is_sent_again_only_if_a_read_says_on(quiet):
    quiet.inject(faults.lose_request, on=sent.OFF)
    quiet.inject(faults.lose_reply, on=sent.OFF)
    assert quiet.do(parts.power(OFF)).has_succeeded
    assert quiet.requests() == [sent.OFF, READ_POWER] * 2


def test_one_timeout_after_an_off_is_no_eco_standby(quiet):
    quiet.inject(faults.lose_request, on=sent.OFF)
    quiet.inject(faults.lose_request, on=READ_POWER)
    assert quiet.do(parts.power(OFF)).has_succeeded
    assert quiet.requests() == [sent.OFF, READ_POWER, READ_POWER, sent.OFF]


def test_null_after_an_off_is_no_eco_standby(quiet):
    quiet.inject(faults.lose_request, on=sent.OFF)
    quiet.inject(faults.busy, on=READ_POWER, times=3)
    quiet.do(parts.power(OFF))
    quiet.wait(30)
    assert quiet.panel.power == OFF


def test_an_off_that_is_declined_is_sent_again(quiet):
    quiet.inject(faults.busy, on=sent.OFF)
    assert quiet.do(parts.power(OFF)).took < 3
    assert quiet.requests() == [sent.OFF, READ_POWER, sent.OFF]


def test_an_off_that_is_always_declined_fails_and_stops_showing(quiet):
    quiet.inject(faults.busy, on=sent.OFF, times=99)
    asked = quiet.do(parts.power(OFF))
    assert (type(asked.error), 13 < asked.took < 15) == (errors.NotReady, True)
    quiet.mend()
    quiet.wait(60)
    assert quiet.monitor.power == quiet.panel.power == ON


def test_an_off_is_not_sent_into_a_silence(quiet):
    quiet.panel.plugged_in = False
    quiet.end_of(quiet.refresh())
    assert isinstance(quiet.do(parts.power(OFF)).error, errors.NoReply)
    assert quiet.requests(sent.OFF) == []


def test_a_state_that_contradicts_an_off_is_believed_after_ten_seconds(quiet):
    quiet.do(parts.power(OFF))
    quiet.panel.power, quiet.panel.busy_until = ON, -inf
    quiet.wait(9.5)
    quiet.monitor.check_power(quiet.now)
    quiet.wait(0.4)
    assert (quiet.monitor.power, quiet.monitor.is_answering) == (OFF, True)
    quiet.monitor.check_power(quiet.now)
    quiet.wait(0.4)
    assert quiet.monitor.power is ON
    quiet.wait(60)
    assert quiet.requests(SET_POWER) == [sent.OFF]


@pytest.mark.parametrize("delay", [0, 30])
def test_a_state_that_contradicts_an_on_is_believed_after_20_s_and_its_delay(
    quiet, delay
):
    quiet.do(parts.value(POWER_ON_DELAY, delay), parts.power(OFF))
    quiet.wait(30)
    quiet.panel.deaf_for = quiet.panel.ready_after = 0
    quiet.do(parts.power(ON))
    quiet.panel.power = OFF
    quiet.wait(19.5 + delay)
    for power in (ON, OFF):
        quiet.monitor.check_power(quiet.now)
        quiet.wait(0.4)
        assert quiet.monitor.power is power


def test_a_value_waits_out_the_monitors_own_power_on_delay(quiet):
    quiet.do(parts.value(POWER_ON_DELAY, 50), parts.power(OFF))
    quiet.wait(30)
    asked = quiet.do(parts.power(ON), parts.value(VOLUME, 1))
    assert (asked.has_succeeded, asked.took > 75) == (True, True)
    assert quiet.requests(sent.ON) == [sent.ON]


def test_the_power_on_delay_is_read_again_after_a_start(quiet):
    quiet.do(parts.power(OFF))
    quiet.do(parts.power(ON))
    quiet.wait(60)
    assert quiet.requests(get(POWER_ON_DELAY)) == [get(POWER_ON_DELAY)]


def test_an_on_shows_for_a_minute_at_most_while_the_monitor_is_silent(sleeper):
    sleeper.do(parts.power(ON))
    sleeper.panel.plugged_in = False
    sleeper.wait(59)
    assert (sleeper.monitor.power, sleeper.monitor.available) == (ON, True)
    sleeper.wait(4)
    assert not sleeper.monitor.available


def test_an_on_shows_while_the_monitor_is_busy(sleeper):
    sleeper.panel.ready_after = 55
    assert sleeper.do(parts.power(ON), parts.value(VOLUME, 1)).has_succeeded


def test_a_later_off_is_not_answered_from_the_commanded_state(quiet):
    quiet.do(parts.power(OFF))
    quiet.wait(1.5)
    quiet.panel.power, quiet.panel.busy_until = ON, -inf
    assert quiet.do(parts.power(OFF)).has_succeeded
    assert (quiet.requests(SET_POWER), quiet.panel.power) == ([sent.OFF] * 2, OFF)


@pytest.mark.parametrize(("pause", "takes"), [(5, 10), (90, 0)])
def test_silence_answers_a_second_off_only_when_it_cannot_be_a_start(
    quiet, pause, takes
):
    quiet.panel.eco_standby = True
    quiet.do(parts.power(OFF))
    quiet.wait(pause)
    asked = quiet.do(parts.power(OFF))
    assert (asked.has_succeeded, takes <= asked.took <= takes + 2) == (True, True)
    assert quiet.requests(SET_POWER) == [sent.OFF]


def test_a_monitor_in_eco_standby_that_a_person_wakes_stays_on(quiet):
    quiet.panel.eco_standby = True
    quiet.inject(faults.lose_reply, on=sent.OFF)
    assert quiet.do(parts.power(OFF)).has_succeeded
    quiet.wait(60)
    quiet.panel.switch(ON)
    quiet.wait(90)
    assert (quiet.requests(SET_POWER), quiet.monitor.power) == ([sent.OFF], ON)


def test_a_new_off_succeeds_unsent_on_a_monitor_assumed_off(sit):
    desk = sit(switched_mains=True)
    desk.set_link(is_down=True)
    desk.wait(5)
    assert desk.do(parts.power(OFF)).took < 0.01
    desk.mend()
    desk.wait(60)
    assert (desk.requests(SET_POWER), desk.monitor.power) == ([], ON)


@pytest.mark.parametrize("second", [False, True])
@pytest.mark.parametrize(("silent_for", "power"), [(8, OFF), (90, ON)])
def test_a_pending_off_waits_for_a_monitor_assumed_off_until_its_deadline(
    sit, silent_for, power, second
):
    desk = sit(switched_mains=True)
    first = desk.ask(parts.power(OFF))
    desk.set_link(is_down=True)
    desk.wait(1)
    if second:
        assert desk.ask(parts.power(OFF)).has_succeeded
    desk.wait(silent_for)
    desk.mend()
    desk.wait(30)
    assert (first.has_succeeded, desk.panel.power) == (True, power)


def test_an_on_replaces_an_off_that_waits_for_a_monitor_assumed_off(sit):
    desk = sit(switched_mains=True)
    desk.ask(parts.power(OFF))
    desk.set_link(is_down=True)
    desk.wait(1)
    asked = desk.ask(parts.power(ON))
    desk.wait(5)
    assert asked.is_waiting
    desk.mend()
    desk.wait(30)
    assert (asked.has_succeeded, desk.panel.power) == (True, ON)


def test_a_power_on_that_is_always_declined_is_tried_for_thirty_seconds(sleeper):
    sleeper.slot = REPLY_TIME
    sleeper.inject(faults.busy, on=sent.ON, times=99)
    first = sleeper.ask(parts.power(ON))
    sleeper.wait(20)
    second = sleeper.do(parts.power(ON))
    assert type(first.error) is type(second.error) is errors.NotReady
    assert 30 <= first.ended_at - sleeper.times(sent.ON)[0] < 31.15


def test_a_cancelled_power_on_that_fails_fails_no_other_caller(sleeper):
    sleeper.panel.replies[sent.ON] = "B01C203D60001"
    sleeper.abandon(parts.power(ON))
    assert isinstance(sleeper.do(parts.value(VOLUME, 1)).error, errors.PoweredOff)


def test_a_power_on_that_fails_fails_the_callers_that_need_it(sleeper):
    sleeper.panel.replies[sent.ON] = "B01C203D60001"
    sleeper.ask(parts.power(ON))
    assert isinstance(sleeper.do(parts.value(VOLUME, 1)).error, errors.Refused)


def test_a_cancelled_power_on_is_finished_with_its_value(sleeper):
    sleeper.abandon(parts.power(ON), parts.value(BACKLIGHT, 40))
    sleeper.wait(40)
    assert sleeper.requests(*COMMANDS) == [sent.ON, put(BACKLIGHT, 40), SAVE]


@pytest.mark.parametrize(("silent_for", "power"), [(590, OFF), (600, ON)])
def test_an_off_that_a_member_has_missed_is_kept_for_ten_minutes(
    quiet, silent_for, power
):
    quiet.set_link(is_down=True)
    quiet.wait(1)
    miss(quiet, parts.power(OFF))
    quiet.wait(silent_for)
    quiet.mend()
    quiet.wait(10)
    assert quiet.panel.power == power


def test_a_missed_off_does_not_undo_a_person_who_has_switched_on_since(sleeper):
    sleeper.set_link(is_down=True)
    sleeper.wait(1)
    miss(sleeper, parts.power(OFF))
    sleeper.panel.power = ON
    sleeper.mend()
    sleeper.wait(30)
    assert sleeper.requests(SET_POWER) == []


@pytest.mark.parametrize("power", [ON, OFF])
def test_a_call_for_power_that_has_failed_is_not_sent_later(sit, power):
    desk = sit(power=other(power))
    desk.set_link(is_down=True)
    assert desk.do(parts.power(power)).error
    desk.mend()
    desk.wait(60)
    assert desk.requests(SET_POWER) == []


def test_a_stream_of_values_does_not_starve_an_off(desk):
    off = desk.ask(parts.power(OFF))
    for value in range(10):
        desk.ask(parts.value(VOLUME, value))
        desk.wait(0.5)
    assert off.has_succeeded


async def test_power_off_starts_at_the_highest_id_and_power_on_at_the_lowest(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    await asyncio.gather(*(rack.member(n).ask(parts.power(OFF)) for n in (2, 1, 3)))
    await asyncio.sleep(30)
    await asyncio.gather(*(rack.member(n).ask(parts.power(ON)) for n in (3, 1, 2)))
    assert (rack.targets(sent.OFF), rack.targets(sent.ON)) == ([3, 2, 1], [1, 2, 3])


async def test_an_off_waits_for_the_save_of_a_monitor_behind_it(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.line.inject(faults.busy, on=SAVE)
    await rack.member(2).ask(parts.value(VOLUME, 1))
    await rack.wall.ask(parts.power(OFF))
    assert rack.targets(SAVE, sent.OFF) == [2, 2, 2, 1]


@pytest.mark.parametrize("trouble", ["declines", "asked later", "is silent", "starts"])
async def test_an_off_does_not_wait_for_a_slow_monitor_behind_it(mount, trouble):
    second = Monitor("M551", 2, power=OFF if trouble == "starts" else ON)
    rack = await mount("M551", second, periodic=False)
    if trouble == "declines":
        second.replies[sent.OFF] = NULL
    elif trouble == "is silent":
        second.plugged_in = False
        await rack.member(2).refresh([])
    elif trouble == "starts":
        second.ready_after = 20
        await rack.member(2).ask(parts.power(ON))
    else:
        rack.line.inject(faults.busy, on=SAVE)
        await rack.member(1).ask(parts.value(VOLUME, 1))
    first = asyncio.create_task(rack.member(1).ask(parts.power(OFF)))
    await asyncio.sleep(6 if trouble == "asked later" else 0)
    with within(10):
        later = asyncio.create_task(errors_of(rack.member(2).ask(parts.power(OFF))))
        await first
    assert not later.done()
    await later


def test_an_off_waits_for_a_monitor_that_an_unanswered_on_has_started(desk):
    desk.panel.eco_standby = True
    desk.do(parts.power(PowerMode.OFF))
    desk.wait(90)
    desk.panel.eco_standby = False
    desk.inject(faults.lose_reply, on="AC203D6")
    desk.inject(faults.lose_request, on=READ_POWER, times=2)
    desk.ask(parts.power(PowerMode.ON))
    desk.wait(30, until=lambda: desk.panel.power == PowerMode.ON)

    assert desk.do(parts.power(PowerMode.OFF)).has_succeeded
    assert desk.panel.power == PowerMode.OFF


@pytest.mark.parametrize(("switched_mains", "took"), [(False, 30), (True, 7)])
def test_an_off_after_an_unanswered_on_outwaits_a_start(sit, switched_mains, took):
    desk = sit(switched_mains=switched_mains)
    desk.panel.eco_standby = True
    desk.do(parts.power(PowerMode.OFF))
    desk.wait(90)
    desk.ask(parts.power(PowerMode.ON))
    desk.log.clear()
    desk.wait(30, until=lambda: desk.requests("AC203D6"))

    off = desk.do(parts.power(PowerMode.OFF))

    assert off.has_succeeded
    assert took <= off.took < took + 2
