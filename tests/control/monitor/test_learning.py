"""What silence, NULL and refusals teach about a monitor, and what they do not."""

from copy import deepcopy

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change, StoredMonitor
from custom_components.nec_display.protocol.clock import CLOCK
from custom_components.nec_display.protocol.health import (
    FANS,
    ILLUMINANCE,
    POWER_ON_HOURS,
    TEMPERATURES,
    TIMING,
)
from custom_components.nec_display.protocol.identity import MODEL, SERIAL
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    MUTE,
    PICTURE_MODE,
    POWER_ON_DELAY,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import READ_POWER, REPLY_TIME, SHOWN, get, learned
from tests.helpers.records import wake
from tests.simulator import faults
from tests.simulator.wire import NULL

ON, OFF = PowerMode.ON, PowerMode.OFF


def ignoring_the_unknown(desk):
    """Have the panel stay silent wherever it would decline."""

    def fault(request, deliver):
        declined = (NULL.encode()[1:] + b"\x03", b"\x0201")
        return [
            (at, data)
            for at, data in deliver()
            if not (declined[0] in data or (data[4:5] in b"DF" and declined[1] in data))
        ]

    desk.inject(fault, times=9999)


def test_a_model_that_is_silent_to_unknown_commands_is_learned_in_good_time(sit):
    desk = sit("M40", StoredMonitor(), wait=0)
    ignoring_the_unknown(desk)
    desk.wait(30)
    assert None not in (desk.monitor.value(BACKLIGHT), desk.monitor.value(CONTRAST))
    desk.wait(400, until=lambda: desk.monitor.is_unreachable)
    stored = desk.stored()
    assert stored.supported == learned("M40").supported
    assert set(stored.unsupported.values()) == {"silence"}
    assert stored.unsupported.keys() == learned("M40").unsupported.keys()


@pytest.mark.parametrize(("is_known", "waits"), [(False, 1), (True, 7)])
def test_only_a_reading_that_is_likely_to_work_gets_the_full_time(sit, is_known, waits):
    desk = sit("M551", None if is_known else StoredMonitor(), wait=5, periodic=False)
    desk.inject(faults.lose_request, on=get(POWER_ON_DELAY))
    asked = desk.end_of(desk.refresh(POWER_ON_DELAY))
    (sent_at,) = desk.times(get(POWER_ON_DELAY))
    assert asked.ended_at - sent_at == pytest.approx(waits, abs=0.01)


def test_a_reading_whose_replies_are_always_late_is_learned(sit):
    desk = sit("M551", StoredMonitor(), wait=0, periodic=False)
    desk.inject(faults.late(3), on=get(SHARPNESS), times=9)
    desk.wait(200)
    assert desk.monitor.value(SHARPNESS).value == 5
    first, second = desk.times(get(SHARPNESS))
    assert second - first < 12


def test_null_never_makes_a_reading_change_to_a_coarser_form(quiet):
    quiet.end_of(quiet.refresh(POWER_ON_HOURS))
    hours, (_, first, *_) = quiet.monitor.value(POWER_ON_HOURS), quiet.requests()
    quiet.log.clear()
    quiet.inject(faults.busy, on=first)
    quiet.end_of(quiet.refresh(POWER_ON_HOURS))
    assert quiet.requests() == [READ_POWER, first]
    assert quiet.monitor.value(POWER_ON_HOURS) == hours


@pytest.mark.parametrize(
    "trigger", ["our power-on", "the remote's", "our mode", "the remote's mode"]
)
def test_a_basic_setting_that_was_refused_is_asked_for_again(sit, trigger):
    desk = sit("M551", StoredMonitor(), wait=0, periodic=False)
    basic = (BACKLIGHT, VOLUME, MUTE, INPUT)
    desk.panel.refused |= {each.opcode for each in (*basic, CONTRAST)}
    desk.wait(200)
    desk.panel.refused.clear()
    if trigger == "our power-on":
        desk.do(parts.power(OFF))
        desk.do(parts.power(ON))
    elif trigger == "the remote's":
        desk.panel.power = OFF
        desk.end_of(desk.refresh())
        wake(desk)
    elif trigger == "our mode":
        desk.do(parts.value(PICTURE_MODE, 3))
    else:
        desk.panel[PICTURE_MODE.opcode] = 3
        desk.refresh(PICTURE_MODE)
    desk.wait(60)
    assert all(map(desk.monitor.facts.supports, basic))
    assert desk.monitor.facts.lacks(CONTRAST)


def test_a_basic_setting_that_got_null_is_not_asked_for_again(sit):
    desk = sit("M551", StoredMonitor(), wait=0, periodic=False)
    desk.inject(faults.busy, on=get(MUTE), times=2)
    desk.wait(200)
    desk.do(parts.value(PICTURE_MODE, 3))
    desk.wait(60)
    assert desk.monitor.facts.lacks(MUTE)


@pytest.mark.parametrize("by", ["us", "the remote", "power save", "silence"])
def test_a_sensor_shows_nothing_from_before_a_standby(sit, by):
    live = (ILLUMINANCE, TIMING, CLOCK, TEMPERATURES[0], FANS[0])
    desk = sit(shown=(*SHOWN, *live), periodic=False)
    assert None not in map(desk.monitor.value, live)
    if by == "us":
        desk.do(parts.power(OFF))
    else:
        desk.panel.plugged_in = by != "silence"
        desk.panel.power = {"the remote": OFF, "power save": 2, "silence": ON}[by]
        desk.refresh()
        desk.wait(40)
    assert set(map(desk.monitor.value, live)) == {None}
    assert desk.monitor.value(CONTRAST).value == 50
    desk.wait(30)
    wake(desk)
    assert None not in map(desk.monitor.value, live)


def test_only_the_last_sixteen_unlisted_values_stay_choices(quiet):
    for code in range(100, 117):
        quiet.panel[INPUT.opcode] = code
        quiet.end_of(quiet.refresh(INPUT))
    assert quiet.stored().seen["input"] == list(range(101, 117))


def test_a_model_that_knows_no_power_read_comes_on_beside_a_second_link(sit):
    desk = sit("M40", wait=0)
    desk.inject(faults.busy, on=READ_POWER, times=9999)
    desk.wait(60)
    desk.do(parts.power(OFF))
    desk.foreign = ["OTHER"]
    desk.restart(after=30)
    desk.wait(5)
    assert desk.do(parts.power(ON)).has_succeeded
    assert desk.panel.power == ON


def test_the_backlight_stands_in_after_thirty_seconds_of_declined_power_reads(sit):
    desk = sit("M40", wait=0, shown=())
    desk.slot = REPLY_TIME
    desk.inject(faults.busy, on=READ_POWER, times=99)
    desk.wait(60)
    *_, before_last, last = desk.times(READ_POWER)
    assert before_last < 30 <= last < 31
    assert desk.monitor.power is ON


def test_a_backlight_that_is_refused_shows_nothing_of_the_power_state(quiet):
    quiet.inject(faults.busy, on=READ_POWER, times=99)
    quiet.panel.refused.add(BACKLIGHT.opcode)
    quiet.refresh()
    quiet.wait(60)
    assert (quiet.monitor.power, quiet.monitor.available) == (None, True)


def test_another_panel_of_the_model_is_asked_again_and_keeps_its_values(sit):
    desk = sit("M40", periodic=False)
    desk.panel.serial = "ANOTHER"
    desk.end_of(desk.refresh(SERIAL))
    assert desk.monitor.value(CONTRAST).value == desk.panel[CONTRAST.opcode]
    desk.wait(200)
    assert desk.requests(get(VOLUME))
    assert desk.stored().identity["serial"] == "ANOTHER"


def test_another_model_keeps_nothing_of_the_last_one(quiet):
    quiet.panel[INPUT.opcode] = 99
    quiet.end_of(quiet.refresh(INPUT))
    quiet.panel.replies["AC217"] = "BC317" + b"P461".hex().upper()
    quiet.end_of(quiet.refresh(MODEL))
    stored = quiet.stored()
    assert (stored.identity, stored.supported) == ({"model": "P461"}, {"model": None})
    assert (stored.inputs, stored.seen, list(stored.transcripts)) == ({}, {}, ["model"])


@pytest.mark.parametrize("reply", ["", "D", "D00001200006\N{DEGREE SIGN}", NULL])
def test_a_damaged_transcript_costs_only_its_value(sit, reply):
    stored = deepcopy(learned("M551"))
    stored.transcripts["contrast"] = [(get(CONTRAST), reply)]
    monitor = sit("M551", stored, wait=0).monitor
    assert (monitor.value(CONTRAST), monitor.value(VOLUME).value) == (None, 20)


def test_a_new_maximum_is_a_change_to_store(quiet):
    quiet.take_changes()
    quiet.panel.replies[get(CONTRAST)] = "D0000120000C80032"
    quiet.end_of(quiet.refresh(CONTRAST))
    assert quiet.take_changes() == Change.SHOWN | Change.LEARNED | Change.DEFERRED


def test_a_failing_reading_that_works_again_with_the_same_value_is_a_change(quiet):
    quiet.panel.refused.add(VOLUME.opcode)
    for _ in range(2):
        quiet.end_of(quiet.refresh(VOLUME))
        quiet.wait(11)
    assert quiet.monitor.facts.failing == {VOLUME}
    quiet.panel.refused.clear()
    quiet.take_changes()
    quiet.end_of(quiet.refresh(VOLUME))
    assert quiet.take_changes() == Change.SHOWN
