"""Whom a wall's call waits for, and what it reports about them."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import POWER
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    CONTRAST,
    PICTURE_MODE,
    SCREEN_MUTE,
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import get, put
from tests.helpers.rack import abandon, errors_of
from tests.helpers.site import within
from tests.simulator import Monitor

ON, OFF = PowerMode.ON, PowerMode.OFF
POWER_SAVE = PowerMode(2)


@pytest.fixture
def pair(mount):
    """Return a function that starts two monitors in a state each; None is unplugged."""

    async def pair(*powers, models=("M551", "M551"), **options):
        panels = [
            Monitor(model, number, power=power or ON)
            for number, (model, power) in enumerate(zip(models, powers, strict=True), 1)
        ]
        for panel, power in zip(panels, powers, strict=True):
            panel.plugged_in = power is not None
        return await mount(*panels, periodic=False, **options)

    return pair


async def power_of(context):
    return context.power


@pytest.mark.parametrize(
    ("powers", "waited_for", "failed"),
    [
        ((ON, ON), [1, 2], {}),
        ((ON, OFF), [1], {}),
        ((ON, None), [1], {}),
        ((POWER_SAVE, ON), [2], {}),
        ((POWER_SAVE, OFF), [1], {}),
        ((OFF, None), [], {1: errors.PoweredOff}),
        ((None, None), [], {1: errors.NoReply, 2: errors.NoReply}),
    ],
)
async def test_a_value_waits_for_those_that_are_most_awake(
    pair, powers, waited_for, failed
):
    rack = await pair(*powers)
    assert await errors_of(rack.wall.ask(parts.value(VOLUME, 1))) == failed
    assert rack.targets("E") == waited_for


async def test_it_waits_for_a_member_that_has_not_reported_its_state_yet(mount):
    rack = await mount("M551", "M551", wait=0.3)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.values(VOLUME) == [1, 1]


async def test_it_waits_for_those_that_it_wakes(pair):
    rack = await pair(ON, OFF)
    await rack.wall.ask(parts.wake(rack.monitors), parts.value(VOLUME, 1))
    assert rack.values(VOLUME) == [1, 1]


@pytest.mark.parametrize(
    ("powers", "woken"),
    [((ON, POWER_SAVE), []), ((OFF, POWER_SAVE), [1, 2]), ((None, POWER_SAVE), [2])],
)
async def test_power_save_sleeps_on_only_beside_a_picture(pair, powers, woken):
    rack = await pair(ON if powers[0] is None else powers[0], powers[1])
    if powers[0] is None:
        rack.panels[0].plugged_in = False
        await rack.wall.refresh([])
        await rack.settle(40)
    await rack.wall.ask(parts.wake(rack.monitors))
    assert rack.targets(sent.ON) == woken


async def test_power_waits_for_no_member_that_is_there_already(pair):
    rack = await pair(OFF, ON)
    rack.panels[0].plugged_in = False
    with within(10):
        await rack.wall.ask(parts.power(OFF))


async def test_it_does_not_wait_to_check_a_member_that_seems_to_have_it(pair):
    rack = await pair(ON, ON)
    await rack.member(2).ask(parts.value(VOLUME, 1))
    await rack.settle()
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.line.requests() == [put(VOLUME, 1)]
    await rack.settle()
    await rack.wall.ask(parts.value(VOLUME, 1, is_forced=True))
    assert rack.targets("E") == [1, 2]


async def test_one_that_only_seemed_to_have_it_cannot_make_a_call_true(pair):
    rack = await pair(ON, ON)
    for panel in rack.panels:
        panel.refused.add(VOLUME.opcode)
    failed = await errors_of(rack.wall.ask(parts.value(VOLUME, 20)))
    assert failed == {1: errors.Refused, 2: errors.Refused}


async def test_what_a_member_has_missed_outlives_a_call_that_fails(pair):
    rack = await pair(ON, OFF)
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert await errors_of(rack.member(2).ask(parts.value(VOLUME, 2)))
    await rack.member(2).ask(parts.power(ON))
    await asyncio.sleep(30)
    assert rack.line.requests("E", target=2) == [put(VOLUME, 1)]


async def test_a_member_that_lacks_a_setting_is_asked_only_if_all_do(pair):
    rack = await pair(ON, ON, models=("M551", "M40"))
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.member(2).ask(parts.value(VOLUME, 1, is_optional=True))
    await asyncio.sleep(10)
    assert 2 not in rack.targets("")
    assert list(await errors_of(rack.member(2).ask(parts.value(VOLUME, 1)))) == [2]


async def test_a_bad_value_is_refused_before_anything_is_wished(pair):
    rack = await pair(ON, OFF)
    work = rack.wall.ask(parts.value(CONTRAST, 1), parts.value(VOLUME, 999))
    assert await errors_of(work) == {1: errors.Invalid, 2: errors.Invalid}
    await rack.wall.ask(parts.each(VOLUME, lambda each: each.monitor_id**9))
    await asyncio.sleep(5)
    assert rack.line.requests("E") == [put(VOLUME, 1)]


async def test_a_step_is_not_taken_for_a_value(pair):
    rack = await pair(ON, ON)
    await rack.wall.ask(parts.delta(VOLUME, 1))
    assert rack.values(VOLUME) == [21, 21]


async def test_a_call_with_nothing_to_wait_for_ends(pair):
    rack = await pair(ON, ON)
    with within(0.01):
        await rack.wall.ask(parts.end_power_save)
    assert rack.targets("") == []


@pytest.mark.parametrize(
    ("powers", "reported"), [((ON, OFF), {1: ON, 2: OFF}), ((None, OFF), {2: OFF})]
)
async def test_a_job_runs_on_those_that_are_there(pair, powers, reported):
    rack = await pair(*powers)
    results = await rack.wall.run(power_of, needs_on=False)
    assert {each.monitor_id: power for each, power in results.items()} == reported


async def test_a_job_with_nobody_there_fails(pair):
    rack = await pair(None, None)
    assert list(await errors_of(rack.wall.run(power_of))) == [1, 2]


async def test_a_refresh_waits_for_every_member(pair):
    rack = await pair(ON, ON)
    await rack.wall.refresh([VOLUME])
    assert rack.targets(get(VOLUME)) == [1, 2]


async def test_a_wall_leaves_to_a_member_what_the_scene_names_for_it(pair):
    rack = await pair(ON, ON)
    wall = replace(rack.wall, scene_settings={rack.monitors[1]: [VOLUME]})
    await wall.ask(parts.value(VOLUME, 1))
    assert rack.values(VOLUME) == [1, 20]


@pytest.mark.parametrize(("mode", "written"), [(3, [CONTRAST]), (None, [])])
async def test_a_new_mode_is_followed_by_what_the_scene_names(pair, mode, written):
    rack = await pair(ON, ON)
    monitor, panel = rack.monitors[0], rack.panels[0]
    screen = rack.member(
        1, scene_settings={monitor: [POWER, PICTURE_MODE, CONTRAST, VOLUME]}
    )
    mode = mode or panel[PICTURE_MODE.opcode]
    await screen.ask(parts.value(PICTURE_MODE, mode), parts.value(VOLUME, 1))
    assert (panel[CONTRAST.opcode], panel[VOLUME.opcode]) == (50, 1)
    await asyncio.sleep(1)
    assert rack.line.requests(put(CONTRAST), get(CONTRAST))[:1] == [
        get(each) for each in written
    ]


async def test_a_wall_fades_off_unread_and_restores_only_who_shows(pair):
    rack = await pair(ON, OFF)
    await rack.wall.ask(*parts.fade_off(rack.monitors, 4))
    await asyncio.sleep(30)
    assert rack.targets(get(BACKLIGHT)) == []
    deferred = [each.promises for each in rack.chain.stored_monitors().values()]
    assert [{k: p.value for k, p in each.items()} for each in deferred] == [
        {"backlight": 50},
        {},
    ]


async def test_a_temperature_is_kept_in_range_and_needs_no_preset_where_none_is(mount):
    rack = await mount("M40", periodic=False)
    await rack.wall.ask(*parts.kelvin(99999))
    maximum = rack.monitors[0].facts.maximum(COLOR_TEMPERATURE)
    assert rack.line.requests("E") == [put(COLOR_TEMPERATURE, maximum)]
    assert put(COLOR_PRESET) not in rack.line.requests()


@pytest.mark.parametrize("is_locked", [False, True])
async def test_the_picture_blinks_only_where_the_backlight_cannot(mount, is_locked):
    panel = Monitor("UN552S")
    panel.refused |= {BACKLIGHT.opcode} if is_locked else set()
    rack = await mount(panel, wait=60)
    await rack.wall.ask(parts.blink)
    assert rack.targets(put(SCREEN_MUTE if is_locked else BACKLIGHT)) == [1]


@pytest.mark.parametrize("part", [parts.value(CONTRAST, 1), parts.power(OFF)])
async def test_only_a_power_on_makes_a_call_wait_for_a_sleeper(pair, part):
    rack = await pair(ON, OFF)
    await rack.wall.ask(part, parts.value(VOLUME, 1))
    assert set(rack.targets("E")) == {1}


@pytest.mark.parametrize("first", [ON, POWER_SAVE])
async def test_a_member_that_is_awake_is_the_one_to_say_that_it_cannot(pair, first):
    rack = await pair(first, OFF, models=("M40", "M40"))
    assert list(await errors_of(rack.wall.ask(parts.value(VOLUME, 1)))) == [1]


async def test_a_fade_to_off_keeps_only_the_off_for_an_unreachable_member(pair):
    rack = await pair(ON, ON)
    rack.panels[1].plugged_in = False
    await rack.wall.refresh([])
    await rack.settle(40)
    await rack.wall.ask(*parts.fade_off(rack.monitors, 4))
    assert rack.chain.stored_monitors()[2].promises == {}
    rack.panels[1].plugged_in = True
    await asyncio.sleep(30)
    assert rack.line.requests("E", sent.OFF, target=2) == [sent.OFF]


async def test_a_scene_keeps_only_what_its_new_mode_may_change(pair):
    rack = await pair(ON, ON)
    kept = [INPUT, PICTURE_MODE, COLOR_PRESET, CONTRAST]
    screen = rack.member(1, scene_settings={rack.monitors[0]: kept})
    rack.panels[0][CONTRAST.opcode] = rack.panels[0][PICTURE_MODE.opcode] = 9
    await screen.ask(parts.value(COLOR_PRESET, 1))
    assert rack.line.requests() == [
        put(COLOR_PRESET, 1),
        get(CONTRAST),
        put(CONTRAST, 50),
    ]


async def test_a_kept_value_that_is_refused_does_not_fail_the_scene(pair):
    rack = await pair(ON, ON)
    rack.panels[0].locked.add(CONTRAST.opcode)
    screen = rack.member(1, scene_settings={rack.monitors[0]: [CONTRAST]})
    assert await errors_of(screen.ask(parts.value(PICTURE_MODE, 3))) == {}


async def test_a_kept_value_yields_to_one_that_another_call_asks_for(pair):
    rack = await pair(ON, ON)
    screen = rack.member(1, scene_settings={rack.monitors[0]: [CONTRAST]})
    await asyncio.gather(
        rack.member(1).ask(parts.delta(CONTRAST, 1)),
        screen.ask(parts.value(PICTURE_MODE, 3)),
    )
    assert rack.values(CONTRAST)[0] == 44


async def test_a_wall_does_not_wait_for_what_a_scene_keeps_on_a_sleeper(pair):
    rack = await pair(ON, OFF)
    wall = replace(rack.wall, scene_settings={rack.monitors[1]: [CONTRAST]})
    with within(0.9):
        await wall.ask(parts.value(PICTURE_MODE, 3))


async def test_a_bad_value_for_a_member_that_is_not_waited_for_is_left_out(pair):
    rack = await pair(ON, OFF)
    await rack.wall.ask(parts.each(VOLUME, lambda each: each.monitor_id**9))
    assert rack.chain.stored_monitors()[2].promises == {}


async def test_a_wall_does_not_wait_for_a_member_that_seems_to_be_on(pair):
    rack = await pair(OFF, ON)
    rack.panels[1].plugged_in = False
    with within(2):
        await rack.wall.ask(parts.power(ON))


async def test_a_wall_waits_for_a_member_whose_off_is_still_on_its_way(pair):
    rack = await pair(OFF, ON)
    await abandon(rack.member(2).ask(parts.power(OFF)))
    await rack.wall.ask(parts.power(OFF))
    assert rack.panels[1].power == OFF
