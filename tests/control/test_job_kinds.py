"""Keys, raw op codes, copies of the settings and tiles, on a chain by itself."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.jobs import backup, keys, raw, tiles
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    COLOR_PRESET,
    CONTRAST,
    VOLUME,
)
from tests import oracles
from tests.simulator import Monitor, faults

from .desk import SAVE, put
from .rack import errors_of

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
async def test_a_power_key_has_what_is_owed_saved_first_if_it_is_on(mount, power):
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
async def test_a_copy_tells_what_became_of_a_setting(mount, after, reason):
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
    profile = replace(profile, parameters=profile.parameters | {0x02D2: (1, 1)})
    rack = await mount("UN552S", Monitor(profile, 2))
    rack.monitors[1].facts.memory.supported.pop(tiles.LAYOUT[2].key, None)
    layout = tiles.Layout(2, rack.monitors)
    work = tiles.set_layout(rack.wall, layout, bezel_compensation=False, enabled=True)
    assert (await errors_of(work), rack.targets()) == ({2: errors.Invalid}, [])


@pytest.mark.parametrize(
    ("told", "has_layout"),
    [
        ({0x02D0: 2}, True),
        ({0x02D0: 11}, False),
        ({0x02D0: None}, False),
        ({0x02D0: 2, 0x02D2: None}, False),
    ],
)
async def test_panels_tell_a_layout_only_if_it_is_whole_and_sane(
    mount, told, has_layout
):
    panels = [Monitor("UN552S", each) for each in (1, 2)]
    for panel in panels:
        panel.current.values |= {0x02D2: panel.monitor_id} | told
        panel.refused |= {opcode for opcode, value in told.items() if value is None}
    rack = await mount(*panels, wait=0)
    rack.shown = tiles.LAYOUT
    await asyncio.sleep(60)
    assert (tiles.layout_told_by(rack.monitors) is not None) == has_layout


async def test_a_member_that_is_away_has_no_say_in_whether_it_is_tiled(mount):
    rack = await mount("UN552S", "UN552S", wait=0)
    rack.shown = (*tiles.LAYOUT, tiles.MATRIX)
    layout, first = tiles.Layout(2, rack.monitors), rack.monitors[:1]
    await tiles.tile(rack.wall.of(first), layout, enabled=True)
    await asyncio.sleep(60)
    assert tiles.is_tiled(first, layout)
    assert not tiles.is_tiled(rack.monitors, layout)
