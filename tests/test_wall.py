"""Walls: state, broadcasts, staggering and tiles."""

import asyncio
from itertools import pairwise

import pytest

from .helpers.flows import fields, set_options
from .helpers.site import (
    BACKLIGHT,
    INPUT,
    POWER_OFF,
    POWER_ON,
    SAVE,
    VOLUME,
    WALL,
    fails_with,
    m551s,
    now,
)
from .simulator import Monitor, faults
from .simulator.monitor import OFF, ON


def panels(*models):
    return [Monitor(model, monitor_id) for monitor_id, model in enumerate(models, 1)]


@pytest.fixture
async def wall(install):
    return await install(*panels(*["M551"] * 4), broadcast=True)


async def test_a_lone_monitor_has_no_wall(site):
    assert site.device(WALL) is None


async def test_the_wall_follows_its_members_as_a_group_does(wall):
    assert wall.entities()[wall.entity_id("light", WALL)].translation_key == "wall"
    assert (
        wall.entities()[wall.entity_id("media_player", WALL)].translation_key == "wall"
    )
    assert wall.attributes("media_player", WALL)["source"] == "HDMI 1"

    wall.line[1][BACKLIGHT], wall.line[2][BACKLIGHT], wall.line[2][INPUT] = 20, 60, 18
    wall.line[3].power, wall.line[4].plugged_in = OFF, False
    await asyncio.sleep(60)
    assert wall.state("light", WALL) == "on"
    assert wall.attributes("light", WALL)["brightness"] == 102
    assert "source" not in wall.attributes("media_player", WALL)

    wall.line[1].power = wall.line[2].power = OFF
    await asyncio.sleep(20)
    assert wall.state("media_player", WALL) == "off"

    await wall.port.unplug()
    await asyncio.sleep(5)
    assert wall.state("light", WALL) == "unavailable"


async def test_the_problem_sensor_names_who_is_at_fault(wall):
    assert wall.state("binary_sensor.problem", WALL) == "off"
    wall.line[1].has_signal, wall.line[2].faults, wall.line[4].plugged_in = (
        False,
        [0x80],
        False,
    )
    await asyncio.sleep(130)

    shown = wall.attributes("binary_sensor.problem", WALL)
    assert wall.state("binary_sensor.problem", WALL) == "on"
    assert shown["monitors"] == [f"Lobby display {each}" for each in (1, 2, 4)]
    assert shown["faults"] == [
        "Lobby display 1: No picture",
        "Lobby display 2: Fan 1 (80)",
        "Lobby display 4: No reply",
    ]


@pytest.mark.parametrize("replies", ["none", "one", "many", "garbled"])
async def test_one_frame_sets_the_wall_and_each_is_confirmed_and_saved(wall, replies):
    for monitor in wall.line.monitors[{"none": 0, "one": 1}.get(replies, 4) :]:
        monitor.answers_all = False
    if replies == "garbled":
        wall.line.inject(faults.collide, on="E0010")

    await wall.dim(80, of=WALL)
    assert wall.state("number.backlight", 3) == "80"
    await asyncio.sleep(8)

    assert wall.writes("*") == ["E00100050"]
    for monitor_id in (1, 2, 3, 4):
        assert wall.writes(monitor_id) == [SAVE]
        assert wall.line.requests("C0010", SAVE, target=monitor_id)[-2:] == [
            "C0010",
            SAVE,
        ]
    assert wall.saved(BACKLIGHT) == [80] * 4


async def test_a_reply_paced_wall_lets_the_replies_to_a_broadcast_end_first(install):
    site = await install(*panels(*["UN552S"] * 30), broadcast=True, wait=10)
    await site.dim(80, of=WALL)
    await asyncio.sleep(2)

    sent = list(site.line.log)
    (at,) = (index for index, seen in enumerate(sent) if seen.target == "*")
    # Thirty replies of 27 bytes take 0.84 s.
    assert sent[at + 1].time - sent[at].time > 1


async def test_a_member_that_missed_the_frame_is_mended(wall):
    wall.line[3].deaf_until = now() + 1.5
    await wall.dim(80, of=WALL)
    await asyncio.sleep(20)
    assert wall.writes(3) == ["E00100050", SAVE]
    assert wall.saved(BACKLIGHT) == [80] * 4


async def test_a_member_that_refuses_the_frame_does_not_go_on_showing_it(wall):
    wall.line[3].refused.add(BACKLIGHT)
    await wall.dim(80, of=WALL)
    await asyncio.sleep(120)
    assert wall.state("number.backlight", 3) == "unavailable"

    wall.line[3].refused.clear()
    await asyncio.sleep(60)
    assert wall.state("number.backlight", 3) == "50"


async def test_mending_outlives_a_restart(wall):
    await wall.act("set_parameter", WALL, opcode="02-D0", value=2)
    wall.line[3].plugged_in = False
    await wall.dim(80, of=WALL)
    await wall.act("set_parameter", WALL, opcode="02-D0", value=3)
    await wall.reload()
    wall.line[3].plugged_in = True
    await asyncio.sleep(60)
    assert (wall.saved(BACKLIGHT), wall.saved(0x02D0)) == ([80] * 4, [3] * 4)


async def test_without_the_option_nothing_is_broadcast(install):
    site = await install(*panels("M551", "M551", "M551"), monitor_ids=[1, 2])
    await site.dim(80, of=WALL, transition=3)
    await asyncio.sleep(5)
    await site.call("media_player", "turn_off", WALL)
    assert site.line.requests(target="*") == []
    assert site.saved(BACKLIGHT) == [80, 80, 50]


async def test_values_that_differ_are_sent_one_by_one(install):
    site = await install(*panels("M40", "M551"), broadcast=True)
    assert site.attributes("media_player", WALL)["source_list"] == ["Option", "HDMI"]
    site.line[2][INPUT] = 18

    await site.dim(80, of=WALL)
    await site.call("media_player", "volume_set", WALL, volume_level=0.6)
    await site.call("media_player", "select_source", WALL, source="HDMI")
    await asyncio.sleep(2)

    assert site.writes("*") == []
    assert [(each[BACKLIGHT], each[INPUT]) for each in site.line.monitors] == [
        (204, 17),
        (80, 17),
    ]
    assert site.line[2][VOLUME] == 60


async def test_power_and_source_go_out_once(wall):
    await wall.dim(70, of=2)
    await wall.call("media_player", "turn_off", WALL)
    assert wall.saved(BACKLIGHT) == [50, 70, 50, 50]
    await asyncio.sleep(30)
    states = wall.watch("light", WALL)

    await wall.dim(40, of=WALL)
    await wall.call("media_player", "select_source", WALL, source="HDMI 2")
    await asyncio.sleep(60)

    assert wall.writes("*") == [SAVE, POWER_OFF, POWER_ON, "E00100028", "E00600012"]
    assert (wall.saved(BACKLIGHT), wall.saved(INPUT), states) == (
        [40] * 4,
        [18] * 4,
        ["on"],
    )
    assert wall.line.disturbances == []


async def test_a_member_that_missed_power_on_is_mended(wall):
    await wall.call("light", "turn_off", WALL)
    await asyncio.sleep(30)
    wall.line[2].deaf_until = now() + 2

    await wall.dim(40, of=WALL)
    await asyncio.sleep(90)

    assert [each.power for each in wall.line.monitors] == [ON] * 4
    assert wall.saved(BACKLIGHT) == [40] * 4


@pytest.mark.parametrize(("unreachable_for", "power"), [(60, OFF), (700, ON)])
async def test_a_missed_power_command_is_mended_only_while_it_is_recent(
    wall, unreachable_for, power
):
    wall.line[2].plugged_in = False
    await asyncio.sleep(60)
    await wall.call("light", "turn_off", WALL)
    await asyncio.sleep(20)
    await wall.reload()
    await asyncio.sleep(unreachable_for)

    wall.line[2].plugged_in = True
    await asyncio.sleep(70)

    assert wall.line[2].power == power


async def test_turning_on_a_wall_that_seems_on_catches_a_member_that_is_not(wall):
    wall.line[2].power = OFF
    await wall.call("light", "turn_on", WALL)
    await asyncio.sleep(5)
    assert (wall.writes(), wall.line[2].power) == ([POWER_ON], ON)


async def test_a_slider_on_the_wall_merges(wall):
    calls = []
    for percent in range(61, 81):
        calls.append(asyncio.create_task(wall.dim(percent, of=WALL)))
        await asyncio.sleep(0.1)
    await asyncio.gather(*calls)
    assert wall.writes() == wall.writes("*")
    assert len(wall.writes()) <= 6
    assert wall.writes()[-1] == "E00100050"


@pytest.mark.parametrize("delay", [0, 0.1, 0.7])
async def test_a_members_newer_command_wins_over_the_walls(wall, delay):
    await wall.next_request("A01D6")
    first = asyncio.create_task(wall.dim(80, of=WALL))
    await asyncio.sleep(delay)
    await wall.dim(10, of=2)
    await first
    await asyncio.sleep(20)
    assert wall.saved(BACKLIGHT) == [80, 10, 80, 80]


async def test_a_fade_on_the_wall_is_one_frame_a_step(wall):
    await wall.dim(90, of=WALL, transition=5)
    await asyncio.sleep(20)
    assert wall.line.requests("E0010") == wall.writes("*")
    assert len(wall.writes("*")) >= 6
    assert wall.saved(BACKLIGHT) == [90] * 4
    assert [each.saves for each in wall.line.monitors] == [1] * 4

    await wall.call("light", "turn_off", WALL, transition=3)
    await asyncio.sleep(5)
    assert wall.writes()[-1] == wall.writes("*")[-1] == POWER_OFF


async def test_a_member_can_leave_the_walls_fade(wall):
    await wall.dim(90, of=WALL, transition=10)
    await asyncio.sleep(3)
    await wall.dim(5, of=2)
    await asyncio.sleep(30)
    assert wall.saved(BACKLIGHT) == [90, 5, 90, 90]


async def test_a_member_that_warms_up_holds_up_nobody_and_is_left_alone(wall):
    await wall.call("light", "turn_off", 1)
    await wall.call("light", "turn_on", 1)

    call = asyncio.create_task(wall.dim(80, of=WALL))
    await asyncio.sleep(3)
    assert [each[BACKLIGHT] for each in wall.line.monitors] == [50, 80, 80, 80]

    await call
    assert wall.line[1][BACKLIGHT] == 80
    assert wall.line.disturbances == []


async def test_a_failure_names_the_members_and_spares_the_rest(install):
    site = await install(*panels("M551", "M551", "M551"))
    site.line[1].plugged_in = site.line[3].plugged_in = False
    with fails_with("no_reply", "Lobby display 1, Lobby display 3"):
        await site.dim(80, of=WALL)
    assert site.line[2][BACKLIGHT] == 80


async def test_unloading_saves_a_wall_with_one_frame_first(wall):
    await wall.dim(80, of=WALL)
    await wall.unload()
    assert wall.writes("*")[-1] == SAVE
    assert wall.saved(BACKLIGHT) == [80] * 4


async def test_power_on_can_be_staggered(wall):
    step = await wall.hass.config_entries.options.async_init(wall.entry.entry_id)
    assert (fields(step)["broadcast"], fields(step)["stagger"]) == (True, 0)
    await set_options(wall, stagger=5)
    await asyncio.sleep(10)
    await wall.call("light", "turn_off", WALL)
    await asyncio.sleep(30)

    await wall.dim(40, of=WALL)

    woken = [seen for seen in wall.line.log if seen.text == POWER_ON]
    assert [seen.target for seen in woken] == [1, 2, 3, 4]
    assert all(5 <= b.time - a.time < 6.1 for a, b in pairwise(woken))
    await asyncio.sleep(30)
    assert wall.saved(BACKLIGHT) == [40] * 4


async def test_actions_on_the_wall_reach_every_member(wall):
    await wall.act("set_parameter", WALL, opcode="00-12", value=7)
    await wall.act("apply_settings", WALL, settings={"bass": 2})
    await wall.act("set_schedule", WALL, program=1, on_time="08:00")
    await wall.call("media_player", "volume_up", WALL)
    for monitor in wall.line.monitors:
        assert (monitor[0x0012], monitor[0x0091], monitor[VOLUME]) == (7, 2, 21)
        assert monitor.current.programs
    with fails_with("not_for_wall"):
        await wall.act("get_schedule", WALL)


@pytest.mark.parametrize(
    ("order", "positions"),
    [
        (None, [1, 2, 3, 4]),
        ("1, 2, 4-3", [1, 2, 4, 3]),
        ([[3, 1], [4, 2]], [2, 4, 1, 3]),
    ],
)
async def test_a_tile_layout_is_written_and_saved(wall, order, positions):
    ids = {"monitor_ids": order} if order else {}
    await wall.act(
        "set_tile_layout", WALL, columns=2, rows=2, bezel_compensation=True, **ids
    )
    await asyncio.sleep(60)
    assert wall.saved(0x02D2) == positions
    for opcode in (0x02D0, 0x02D1, 0x02D3, 0x02D5):
        assert wall.saved(opcode) == [2] * 4

    await wall.act("set_tile_layout", WALL, enabled=False)
    assert [(each[0x02D3], each[0x02D0]) for each in wall.line.monitors] == [(1, 2)] * 4


async def test_older_models_lose_their_frame_when_tiles_are_turned_off(install):
    site = await install(*panels("P461", "M551"), broadcast=True)
    await site.act("set_tile_layout", WALL, columns=2, rows=1, enabled=False)
    assert site.line.requests("E02D3") == ["E02D30003", "E02D30001"]


@pytest.mark.parametrize(
    ("data", "trouble", "error"),
    [
        ({"columns": 3}, None, "tile_count"),
        ({"monitor_ids": "1 2 3 9"}, None, "tile_unknown_id"),
        ({"monitor_ids": "1 2 3 3"}, None, "tile_repeated_id"),
        ({"monitor_ids": "1 2 x"}, None, "invalid_monitor_ids"),
        ({"rows": None}, None, "tile_size_missing"),
        ({}, ("power", OFF), "powered_off"),
        ({}, ("plugged_in", False), "no_reply"),
        ({}, ("refused", {0x02D5}), "unsupported"),
    ],
)
async def test_a_layout_with_any_fault_writes_nothing(wall, data, trouble, error):
    if trouble:
        setattr(wall.line[4], *trouble)
        await asyncio.sleep(45)
    data = {
        key: value for key, value in ({"columns": 2, "rows": 2} | data).items() if value
    }
    with fails_with(error):
        await wall.act("set_tile_layout", WALL, **data)
    assert wall.writes() == []


async def test_a_deferred_write_of_one_call_outlives_the_failure_of_another(install):
    site = await install(*m551s(3), broadcast=True)
    site.monitor.plugged_in = False
    calls = [
        site.dim(70, of=WALL),
        site.call("number.backlight", "set_value", value=70),
    ]
    result, failed = await asyncio.gather(*calls, return_exceptions=True)
    assert (result, failed.translation_key) == (None, "no_reply")

    site.monitor.plugged_in = True
    await asyncio.sleep(60)

    assert site.saved(BACKLIGHT) == [70] * 3
