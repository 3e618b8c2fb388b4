"""Reading on request, as `update_entity` does."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import StoredMonitor
from custom_components.nec_display.protocol.health import TEMPERATURES
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    POWER_ON_DELAY,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.desk import READ_POWER, REPLY_TIME, SHOWN, get
from tests.helpers.site import now
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_it_reads_power_and_each_reading_at_every_call(quiet):
    for _ in range(2):
        asked = quiet.end_of(quiet.refresh(CONTRAST, SHARPNESS))
    assert quiet.requests() == [READ_POWER, get(CONTRAST), get(SHARPNESS)] * 2
    assert asked.took == pytest.approx(3 * REPLY_TIME, abs=0.01)


def test_callers_at_the_same_time_share_their_reads(quiet):
    calls = quiet.refresh(CONTRAST, VOLUME), quiet.refresh(VOLUME)
    quiet.wait(1)
    assert all(each.has_succeeded for each in calls)
    assert quiet.requests() == [READ_POWER, get(CONTRAST), get(VOLUME)]


def test_it_skips_what_the_monitor_lacks(sit):
    desk = sit("M40", periodic=False)
    desk.end_of(desk.refresh(VOLUME, CONTRAST))
    assert desk.requests() == [READ_POWER, get(CONTRAST)]


def test_it_skips_a_setting_that_is_fading(quiet):
    quiet.do(parts.fade_to([quiet.monitor], 90, 1800))
    assert quiet.end_of(quiet.refresh(BACKLIGHT, VOLUME)).took < 1
    assert quiet.requests("C") == [get(VOLUME)]


def test_it_waits_for_the_read_that_confirms_a_value(quiet):
    quiet.do(parts.value(VOLUME, 1))
    quiet.panel[VOLUME.opcode] = 9
    quiet.end_of(quiet.refresh(VOLUME))
    assert quiet.monitor.value(VOLUME).value == 9
    assert quiet.requests("C") == [get(VOLUME)]


def test_it_skips_an_input_that_may_still_show_the_old_one(quiet):
    quiet.do(parts.value(INPUT, 15))
    quiet.wait(5)
    assert quiet.end_of(quiet.refresh(INPUT)).took < 1


def test_it_goes_before_learning(sit):
    desk = sit("M551", StoredMonitor(), wait=3)
    assert desk.end_of(desk.refresh(VOLUME, POWER_ON_DELAY)).took < 3
    assert desk.monitor.value(POWER_ON_DELAY) is not None


def test_it_does_not_come_between_selecting_a_sensor_and_reading_it(sit):
    desk = sit(shown=(*SHOWN, TEMPERATURES[0]))
    desk.wait(400, until=lambda: desk.requests("E0278"))
    desk.log.clear()
    desk.end_of(desk.refresh(VOLUME))
    assert desk.requests("C") == ["C0279", get(VOLUME)]


def test_a_reading_that_fails_is_not_waited_for_again(quiet):
    quiet.inject(faults.busy, on=get(VOLUME), times=9)
    assert quiet.end_of(quiet.refresh(VOLUME, CONTRAST)).took < 1


def test_it_gives_up_before_ten_seconds_and_reads_no_more(quiet):
    quiet.inject(faults.late(4), on="C", times=3)
    asked = quiet.end_of(quiet.refresh(CONTRAST, SHARPNESS, VOLUME, BACKLIGHT))
    assert (asked.has_succeeded, asked.took) == (True, pytest.approx(9.5, abs=0.01))
    quiet.wait(30)
    assert quiet.requests(get(BACKLIGHT)) == []


async def test_a_wall_has_a_slot_more_for_each_reading_of_each_further_member(mount):
    rack = await mount("M551", "M551", "M551", periodic=False)
    rack.line.inject(faults.lose_request, on="C", times=9)
    began_at = now()
    await rack.wall.refresh([CONTRAST, SHARPNESS, VOLUME])
    assert now() - began_at == pytest.approx(9.5 + 6 * SLOT, abs=0.05)


def test_it_waits_for_no_reading_in_power_save(quiet):
    quiet.panel.power = 2
    assert quiet.end_of(quiet.refresh(VOLUME)).took < 1
    assert quiet.requests() == [READ_POWER]
