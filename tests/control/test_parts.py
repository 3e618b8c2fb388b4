"""Which wish each part of a call gives a monitor, and where a fade starts."""

from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Blink, Fade, StoredMonitor
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    SCREEN_MUTE,
)
from tests.helpers.desk import get, put
from tests.simulator import Monitor

ON, OFF = PowerMode.ON, PowerMode.OFF


def without(desk, setting):
    """Start anew, knowing that the panel lacks a setting."""
    stored = desk.stored()
    stored.supported.pop(setting.key, None)
    stored.transcripts.pop(setting.key, None)
    stored.unsupported[setting.key] = "refused"
    desk.panel.refused.add(setting.opcode)
    desk.start(stored)
    desk.wait(5)


@pytest.mark.parametrize(
    ("power", "is_disabled", "is_darkened"),
    [(ON, False, True), (OFF, False, False), (ON, True, False)],
)
def test_a_fade_to_off_darkens_only_a_picture_that_can_be_reached(
    sit, power, is_disabled, is_darkened
):
    monitor = sit(power=power, wait=1).monitor
    monitor.is_disabled = is_disabled
    _, darken = parts.fade_off([monitor], 5)
    assert (darken(monitor) is not None) == is_darkened


def test_a_temperature_can_be_set_before_anything_is_known(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    assert not parts.has_temperature_preset(desk.monitor)
    assert desk.do(*parts.kelvin(5000)).has_succeeded
    assert desk.panel[COLOR_TEMPERATURE.opcode] == 24


def test_a_temperature_does_not_wait_for_a_read_of_a_preset_that_is_right(sit):
    desk = sit("UN552S", periodic=False)
    desk.do(*parts.kelvin(5000))
    assert desk.requests(get(COLOR_PRESET), "E") == [put(COLOR_TEMPERATURE, 24)]


def test_a_blink_goes_up_to_the_panels_own_maximum(sit):
    desk = sit("M40", periodic=False)
    desk.do(parts.blink)
    desk.wait(10)
    assert set(desk.requests("E")) == {put(BACKLIGHT, each) for each in (0, 255, 128)}


@pytest.mark.parametrize(
    ("model", "blinks"), [("UN552S", SCREEN_MUTE), ("M40", BACKLIGHT)]
)
def test_without_a_backlight_the_picture_blinks_if_it_can_be_muted(sit, model, blinks):
    desk = sit(model, wait=0, periodic=False)
    without(desk, BACKLIGHT)
    assert parts.blink(desk.monitor).setting is blinks


def test_a_blink_flips_each_second_from_whenever_it_began():
    blink = Blink(6, values=(0, 100))
    blink.begin(0.4, 50)
    assert [blink.value_at(now, 50) for now in (0.5, 1.3, 1.5, 2.5)] == [0, 0, 100, 0]


@pytest.mark.parametrize(("ends_off", "end"), [(False, 40), (True, 0)])
def test_a_fade_stays_at_its_end_once_its_time_is_up(ends_off, end):
    fade = Fade(2, ends_off=ends_off)
    fade.begin(0, 100)
    assert [fade.value_at(now, 40) for now in (fade.ends_at, 9)] == [end, end]


def test_a_fade_counts_as_moving_once_it_has_begun():
    fade = Fade(2)
    assert not fade.is_moving
    fade.begin(0, 100)
    assert fade.is_moving


def test_a_fade_to_off_that_has_not_begun_takes_nothing_away_but_black():
    assert list(Fade(2, ends_off=True).temporary_values) == [0]


def starts_of(monitors):
    part = parts.fade_to(monitors, 90, 10)
    return [part(each).fade.start for each in monitors]


def panels(*backlights):
    made = [Monitor("M551", number) for number in range(1, len(backlights) + 1)]
    for panel, backlight in zip(made, backlights, strict=True):
        panel[BACKLIGHT.opcode] = backlight
    return made


@pytest.fixture
def lit(mount):
    async def lit(*panels, broadcast=True):
        rack = await mount(*panels, broadcast=broadcast, periodic=False, wait=0)
        rack.shown = (BACKLIGHT,)
        await rack.settle(10)
        return rack

    return lit


@pytest.mark.parametrize(("broadcast", "start"), [(True, 20), (False, None)])
async def test_members_fade_from_their_mean_if_one_frame_can_move_them(
    lit, broadcast, start
):
    rack = await lit(*panels(0, 40), broadcast=broadcast)
    assert starts_of(rack.monitors) == [start, start]


async def test_members_of_two_links_fade_each_from_its_own_backlight(lit):
    first, second = [await lit(each) for each in (*panels(0), *panels(40))]
    assert starts_of(first.monitors + second.monitors) == [None, None]


async def test_members_with_different_ranges_fade_each_from_its_own_backlight(lit):
    first, second = panels(0, 40)
    parameters = second.profile.parameters | {BACKLIGHT.opcode: (255, 40)}
    second.profile = replace(second.profile, parameters=parameters)
    assert starts_of((await lit(first, second)).monitors) == [None, None]


@pytest.mark.parametrize("trouble", ["is off", "has not reported"])
@pytest.mark.parametrize(("others", "start"), [((0, 40), 20), ((40,), None)])
async def test_only_members_that_show_a_known_backlight_count_for_the_mean(
    lit, trouble, others, start
):
    odd, *rest = panels(100, *others)
    odd.power = OFF if trouble == "is off" else ON
    rack = await lit(odd, *rest)
    if trouble == "has not reported":
        del rack.monitors[0].facts.values[BACKLIGHT]
    assert set(starts_of(rack.monitors)) == {start}
