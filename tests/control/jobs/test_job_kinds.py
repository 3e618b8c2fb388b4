"""Keys, raw op codes, copies of the settings and tiles, on a chain by itself."""

import asyncio
from dataclasses import replace
from datetime import UTC, datetime, time
from functools import partial

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.jobs import backup, keys, raw, tiles, timer
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.keys import INPUT_KEYS
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    CONTRAST,
    MUTE,
    VOLUME,
)
from custom_components.nec_display.protocol.programs import Program
from tests import oracles
from tests.helpers.desk import SAVE, get, put
from tests.helpers.rack import errors_of
from tests.simulator import Monitor, faults

ON, OFF = PowerMode.ON, PowerMode.OFF
KEY = "AC210"


def pressing(rack):
    return replace(rack.wall, job_wants={oracles.KEY: oracles.Presses([oracles.ANY])})


@pytest.mark.parametrize(
    ("before", "key", "after"),
    [
        (ON, "power", OFF),
        (OFF, "power", ON),
        (ON, "power_on", ON),
        (OFF, "power_on", ON),
        (ON, "standby", OFF),
    ],
)
async def test_a_power_key_shows_at_once(mount, before, key, after):
    rack = await mount(Monitor("UN552S", power=before))
    await keys.press(pressing(rack), key)
    assert rack.monitors[0].power == rack.panels[0].power == after
    assert rack.targets(SAVE) == []


async def test_standby_in_standby_wakes_nothing(mount):
    rack = await mount(Monitor("UN552S", power=OFF))
    rack.panels[0].profile = replace(rack.panels[0].profile, standby_requests=(KEY,))
    await keys.press(pressing(rack), "standby")
    assert rack.monitors[0].power is OFF


@pytest.mark.parametrize("power", [ON, OFF])
async def test_a_power_key_has_changes_saved_first_if_the_monitor_is_on(mount, power):
    rack = await mount("UN552S")
    await rack.wall.ask(parts.value(VOLUME, 1))
    rack.panels[0].power = power
    await rack.wall.refresh([])
    await keys.press(pressing(rack), "power")
    assert rack.targets(SAVE, KEY) == ([1, 1] if power is ON else [1])


async def test_a_momentary_op_code_that_needs_quiet_gets_it(mount):
    profile = Monitor("UN552S").profile
    profile = replace(profile, parameters=profile.parameters | {0x001E: (1, 0)})
    rack = await mount(Monitor(profile))
    wall = replace(rack.wall, job_wants={0x001E: oracles.Maybe(1)})
    await raw.set_raw(wall, 0x001E, 1, force=False)
    assert not rack.monitors[0].is_settled


async def test_a_copy_has_maxima_only_for_what_is_scaled(mount):
    rack = await mount("UN552S")
    (copy,) = (await rack.wall.run(backup.copy_settings)).values()
    assert {"contrast", "picture_mode", "color_temperature"} <= copy.keys()
    assert {"picture_mode", "color_temperature"}.isdisjoint(copy["maxima"])


@pytest.mark.parametrize(
    ("copy", "opcode", "value"),
    [
        ({"picture_mode": 3, "maxima": {"picture_mode": 6}}, 0x021A, 3),
        ({"contrast": 0, "maxima": {"contrast": 0}}, CONTRAST.opcode, 0),
        ({"contrast": 50, "maxima": {"contrast": 200}}, CONTRAST.opcode, 25),
    ],
)
async def test_only_ranges_are_scaled_and_always(mount, copy, opcode, value):
    rack = await mount("UN552S")
    assert await backup.apply_settings(rack.wall, copy) == {}
    assert rack.panels[0][opcode] == value


async def test_a_gain_does_not_cost_a_copy_the_preset_that_was_right(mount):
    rack = await mount("UN552S")
    preset = rack.panels[0][COLOR_PRESET.opcode]
    await backup.apply_settings(rack.wall, {"red_gain": 9, "color_preset": preset})
    assert rack.panels[0][COLOR_PRESET.opcode] == preset


@pytest.mark.parametrize(
    ("after", "reason"), [("C", "unsupported"), ("E", "not_taken")]
)
async def test_a_copy_reports_what_became_of_a_setting(mount, after, reason):
    rack = await mount("UN552S", periodic=False)
    applying = asyncio.create_task(backup.apply_settings(rack.wall, {"contrast": 1}))
    await rack.arrival_of(after)
    rack.panels[0].refused.add(CONTRAST.opcode)
    assert await applying == {"contrast": reason}


async def test_a_copy_fails_as_a_whole_if_the_monitor_falls_silent(mount):
    rack = await mount("UN552S", periodic=False)
    rack.line.inject(faults.lose_request, on=put(CONTRAST), times=99)
    with pytest.raises(errors.NoReply):
        await backup.apply_settings(rack.wall, {"contrast": 1})


async def test_a_layout_is_checked_on_every_monitor_before_any_is_written(mount):
    profile = Monitor("UN552S").profile
    profile = replace(profile, parameters=profile.parameters | {0x02D0: (1, 1)})
    rack = await mount("UN552S", Monitor(profile, 2))
    rack.monitors[1].facts.stored.supported.pop(tiles.LAYOUT[0].key, None)
    layout = tiles.Layout(2, rack.monitors)
    work = tiles.set_layout(rack.wall, layout, bezel_compensation=False, enabled=True)
    assert (await errors_of(work), rack.targets()) == ({2: errors.Invalid}, [])


@pytest.mark.parametrize(
    ("reported", "has_layout"),
    [
        ({0x02D0: 2}, True),
        ({0x02D0: 11}, False),
        ({0x02D0: None}, False),
        ({0x02D0: 2, 0x02D2: None}, False),
    ],
)
async def test_a_reported_layout_counts_only_if_it_is_whole_and_sane(
    mount, reported, has_layout
):
    panels = [Monitor("UN552S", each) for each in (1, 2)]
    for panel in panels:
        panel.current.values |= {0x02D2: panel.monitor_id} | reported
        panel.refused |= {opcode for opcode, value in reported.items() if value is None}
    rack = await mount(*panels, wait=0)
    rack.shown = tiles.LAYOUT
    await asyncio.sleep(60)
    assert (tiles.reported_layout(rack.monitors) is not None) == has_layout


async def test_an_inactive_member_has_no_say_in_whether_it_is_tiled(mount):
    rack = await mount("UN552S", "UN552S", wait=0)
    rack.shown = (*tiles.LAYOUT, tiles.MATRIX)
    layout, first = tiles.Layout(2, rack.monitors), rack.monitors[:1]
    await tiles.tile(rack.wall.of(first), layout, enabled=True)
    await asyncio.sleep(60)
    assert tiles.is_tiled(first, layout)
    assert not tiles.is_tiled(rack.monitors, layout)


def press(desk, key):
    screen = desk.screen(job_wants={oracles.KEY: oracles.Presses([oracles.ANY])})
    return desk.end_of(desk.call(keys.press(screen, key)))


def set_raw(desk, opcode, value, *, force=False):
    screen = desk.screen(job_wants={opcode: oracles.Maybe(value)})
    return desk.end_of(desk.call(raw.set_raw(screen, opcode, value, force=force)))


def test_a_key_is_pressed_once_and_what_it_may_change_is_read(quiet):
    assert press(quiet, "1").has_succeeded
    assert quiet.monitor.is_settled
    quiet.wait(5)
    key, *reads = quiet.requests()
    assert key.startswith(KEY)
    assert sorted(reads) == sorted(map(get, (BACKLIGHT, INPUT, VOLUME, MUTE)))


def test_the_key_of_an_input_gets_the_quiet_of_a_change_of_input(sit):
    desk = sit("UN552S", periodic=False)
    press(desk, next(iter(INPUT_KEYS)))
    desk.wait(20)
    pressed_at, next_at, *_ = desk.times()
    assert 10 <= next_at - pressed_at < 10.5


def test_only_a_power_key_is_pressed_in_standby(sleeper):
    assert isinstance(press(sleeper, "1").error, errors.PoweredOff)
    assert sleeper.requests(KEY) == []


def test_a_power_key_is_pressed_although_the_save_before_it_fails(sit):
    desk = sit("UN552S", periodic=False)
    desk.do(parts.value(VOLUME, 1))
    desk.inject(faults.busy, on=SAVE, times=99)
    assert press(desk, "standby").has_succeeded
    assert desk.panel.power == OFF


async def test_a_harmful_op_code_needs_force(mount):
    rack = await mount("M551", periodic=False)
    with pytest.raises(errors.Invalid) as raised:
        await raw.set_raw(rack.wall, 0x023E, 1, force=False)
    assert (raised.value.reason, rack.targets()) == ("cut_off", [])
    await raw.set_raw(rack.wall, 0x023E, 1, force=True)
    assert rack.line.requests("E") == ["E023E0001"]


@pytest.mark.parametrize(("opcode", "saves"), [(0x1157, 0), (0x119E, 0), (0x0FFF, 1)])
def test_a_raw_write_is_saved_unless_it_changes_nothing_to_store(quiet, opcode, saves):
    profile = quiet.panel.profile
    parameters = profile.parameters | {opcode: (1, 0)}
    quiet.panel.profile = replace(profile, parameters=parameters)
    quiet.panel[opcode] = 0
    quiet.end_of(quiet.call(raw.set_raw(quiet.screen(), opcode, 1, force=False)))
    quiet.wait(10)
    assert (quiet.panel[opcode], quiet.panel.saves) == (1, saves)


@pytest.mark.parametrize(("value", "written"), [(2, ["E02780002"]), (3, [])])
def test_a_sensors_selector_is_checked_set_once_and_not_saved(quiet, value, written):
    assert set_raw(quiet, 0x0278, value).has_succeeded == bool(written)
    quiet.wait(10)
    assert quiet.requests() == ["C0278", *written]


@pytest.mark.parametrize(
    ("year", "is_set"), [(1999, False), (2000, True), (2099, True), (2100, False)]
)
def test_the_clock_is_set_only_to_a_year_that_it_can_hold(quiet, year, is_set):
    moment = datetime(year, 1, 2, tzinfo=UTC)
    asked = quiet.end_of(quiet.run(partial(timer.set_clock, lambda: moment)))
    quiet.wait(5)
    assert [each[:5] for each in quiet.requests()[1:]] == ["AC212", "AC211"] * is_set
    assert is_set or asked.error.reason == "host_clock"


def test_a_timer_program_is_written_saved_and_read_back(quiet):
    times = {"on_time": time(8), "off_time": None, "days": frozenset({0})}
    program = Program(number=1, input=17, enabled=True, **times)
    assert quiet.end_of(quiet.run(partial(timer.write_timer, program))).has_succeeded
    quiet.wait(5)
    assert (bool(quiet.panel.saved.programs), quiet.panel.saves) == (True, 1)
    assert quiet.end_of(quiet.run(partial(timer.read_timer, 1))).result == [program]
