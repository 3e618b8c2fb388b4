"""A wall of any monitors: across links, of part of a chain, and as they come and go."""

import asyncio
from itertools import pairwise, permutations

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
import pytest

from tests.helpers.flows import add_link, reconfigure, submit
from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    INPUT,
    MUTE,
    POWER_OFF,
    POWER_ON,
    READ_POWER,
    SAVE,
    VOLUME,
    WALL,
    fails_with,
    now,
    our_tasks,
)
from tests.helpers.walls import (
    Wall,
    apart,
    chain,
    members_of,
    panel,
    remove,
    settle,
    start,
)
from tests.simulator.monitor import OFF, ON


@pytest.fixture
async def wall(install):
    """Four M551s that have a link each."""
    return await Wall.of(await apart(install, *["M551"] * 4))


def repairs(hass):
    return [
        each
        for each in ir.async_get(hass).issues.values()
        if each.translation_key == "member_gone"
    ]


async def disable(site, by=ConfigEntryDisabler.USER):
    await site.hass.config_entries.async_set_disabled_by(site.entry.entry_id, by)
    await site.hass.async_block_till_done()


async def test_one_form_makes_a_wall_whose_links_work_side_by_side(home, install):
    wall = Wall(await apart(install, *["M551"] * 4))
    devices = [each.device().id for each in wall.members]
    result = await add_link(home, "wall", name="Hall", members=devices, columns=2)
    wall.entry = result["result"]
    await settle(*wall.members)

    assert (wall.device().name, wall.device().model) == ("Hall", "Video wall")
    assert {
        (each.domain, each.translation_key)
        for each in wall.entities().values()
        if not each.disabled
    } == {
        ("light", "wall"),
        ("media_player", "wall"),
        ("binary_sensor", "problem"),
        ("sensor", "status"),
        ("select", "source"),
        ("switch", "tiles"),
        ("image", "map"),
        ("switch", "bezel_compensation"),
        ("switch", "screen_mute"),
        ("select", "picture_mode"),
        ("select", "aspect"),
        *(("number", each) for each in ("backlight", "contrast", "black_level")),
        *(("number", each) for each in ("sharpness", "color_temperature")),
    }
    for percent in range(60, 70):
        await asyncio.sleep(3.7)
        asked = now()
        await wall.dim(percent)
        assert now() - asked < 0.8
        assert wall.values(BACKLIGHT) == [percent] * 4


async def test_it_follows_its_members_as_a_group_does(wall):
    first, second, third, fourth = wall.members
    assert wall.attributes("media_player")["source"] == "HDMI 1"

    first.monitor[BACKLIGHT], second.monitor[BACKLIGHT] = 20, 60
    second.monitor[INPUT], third.monitor.power = 18, OFF
    await fourth.port.unplug()
    await asyncio.sleep(60)
    assert (wall.state("light"), wall.attributes("light")["brightness"]) == ("on", 102)
    assert "source" not in wall.attributes("media_player")

    first.monitor.power = second.monitor.power = OFF
    await asyncio.sleep(20)
    assert wall.state("media_player") == "off"

    for member in (first, second, third):
        await member.port.unplug()
    await asyncio.sleep(60)
    assert wall.state("light") == "unavailable"


async def test_the_problem_sensor_tells_apart_members_with_one_monitor_id(wall):
    assert wall.state("binary_sensor.problem") == "off"
    wall.monitors[1].faults = [0x80]
    await wall.members[3].port.unplug()
    await asyncio.sleep(130)

    shown = wall.attributes("binary_sensor.problem")
    assert wall.state("binary_sensor.problem") == "on"
    assert shown["monitors"] == ["Lobby display B", "Lobby display D"]
    assert shown["faults"] == [
        "Lobby display B: Fan 1 (80)",
        "Lobby display D: No reply",
    ]


async def test_each_model_gets_its_own_steps_and_codes(install):
    wall = await Wall.of(await apart(install, "M40", "UN552S", "P461"), 3)
    wall.monitors[1][INPUT] = 15
    await asyncio.sleep(40)

    await wall.dim(80)
    await wall.call("media_player", "volume_set", volume_level=0.6)
    await wall.call("media_player", "select_source", source="HDMI")
    await asyncio.sleep(90)

    assert wall.saved(BACKLIGHT) == [204, 80, 80]
    assert wall.saved(INPUT) == [17] * 3
    assert [each[VOLUME] for each in wall.monitors[1:]] == [60, 60]


async def test_the_player_and_the_actions_reach_every_member(pair):
    await pair.act("set_parameter", opcode="00-12", value=7)
    await pair.act("apply_settings", settings={"bass": 2})
    await pair.act("set_schedule", program=1, on_time="08:00", source="HDMI 2")
    await pair.call("media_player", "volume_up")
    await pair.call("media_player", "volume_mute", is_volume_muted=True)

    for monitor in pair.monitors:
        assert [monitor[each] for each in (CONTRAST, 0x0091, VOLUME, MUTE)] == [
            7,
            2,
            21,
            1,
        ]
        assert monitor.current.programs
    with fails_with("not_for_wall"):
        await pair.act("get_schedule")


async def test_it_goes_off_and_comes_on_at_a_brightness(pair):
    await pair.call("light", "turn_off")
    assert pair.powers() == [OFF, OFF]
    await asyncio.sleep(30)
    states = pair.watch("light")

    await pair.dim(40)
    await asyncio.sleep(60)

    assert pair.writes() == [[POWER_OFF, POWER_ON, "E00100028", SAVE]] * 2
    assert (pair.saved(BACKLIGHT), states) == ([40, 40], ["on"])


async def test_a_fade_runs_on_every_link_and_is_saved_once(pair):
    await pair.dim(90, transition=5)
    await asyncio.sleep(20)
    assert all(len(each.line.requests("E0010")) >= 6 for each in pair.members)
    assert pair.saved(BACKLIGHT) == [90, 90]
    assert [each.saves for each in pair.monitors] == [1, 1]


async def test_a_failure_names_the_members_and_spares_the_rest(wall):
    wall.monitors[0].plugged_in = wall.monitors[2].plugged_in = False
    with fails_with("no_reply", "Lobby display A, Lobby display C"):
        await asyncio.wait_for(wall.dim(80), 120)
    assert wall.values(BACKLIGHT) == [50, 80, 50, 80]


async def test_part_of_a_chain_is_never_sent_a_broadcast(install):
    site = await install(*chain(3), broadcast=True, wait=0)
    wall = await Wall.of(members_of(site)[:2], wait=240)

    await wall.dim(80)
    await wall.dim(20, transition=3)
    await asyncio.sleep(5)
    await wall.call("media_player", "turn_off")
    await asyncio.sleep(10)
    await wall.call("media_player", "turn_on")
    await asyncio.sleep(40)
    await wall.call("media_player", "turn_off")

    assert (site.writes("*"), site.writes(3)) == ([], [])
    assert (wall.saved(BACKLIGHT), wall.powers()) == ([20, 20], [OFF, OFF])
    assert (site.state("light", WALL), site.state("light", 3)) == ("on", "on")


async def test_a_whole_chain_gets_one_frame_where_its_option_allows(install):
    sites = [await install(*chain(2), broadcast=each, wait=0) for each in (True, False)]
    members = [member for site in sites for member in members_of(site)[::-1]]
    wall = await Wall.of(members, wait=180)

    await wall.dim(80)
    await asyncio.sleep(20)

    assert [
        [seen.target for seen in site.line.log if seen.text == "E00100050"]
        for site in sites
    ] in ([["*"], [1, 2]], [["*"], [2, 1]])
    assert wall.saved(BACKLIGHT) == [80] * 4


async def test_power_on_is_staggered_across_the_links(install):
    wall = await Wall.of(await apart(install, *["M551"] * 3), 3, stagger=5)
    await wall.call("light", "turn_off")
    await asyncio.sleep(30)

    await wall.dim(40)
    await asyncio.sleep(30)

    times = sorted(
        seen.time
        for member in wall.members
        for seen in member.line.log
        if seen.text == POWER_ON
    )
    assert len(times) == 3
    assert all(4.3 < later - earlier < 6.1 for earlier, later in pairwise(times))
    assert wall.saved(BACKLIGHT) == [40] * 3


async def test_a_stagger_is_kept_on_a_chain_that_takes_broadcasts(install):
    site = await install(*chain(2), broadcast=True, wait=0)
    wall = await Wall.of(members_of(site), stagger=5)
    await wall.call("light", "turn_off")
    await asyncio.sleep(30)

    await wall.call("light", "turn_on")
    await asyncio.sleep(10)

    first, second = (seen for seen in site.line.log if seen.text == POWER_ON)
    assert (first.target, second.target) == (1, 2)
    assert second.time - first.time > 4.3


async def test_turning_off_ends_a_stagger(install):
    wall = await Wall.of(await apart(install, *["M551"] * 3), 3, stagger=20)
    await wall.call("light", "turn_off")
    await asyncio.sleep(30)

    turning_on = asyncio.create_task(wall.call("light", "turn_on"))
    await asyncio.sleep(3)
    await wall.call("light", "turn_off")
    await turning_on
    await asyncio.sleep(90)

    assert wall.powers() == [OFF] * 3
    assert wall.writes()[1:] == [[POWER_OFF]] * 2


async def test_a_monitor_can_be_in_two_walls(install):
    first, middle, last = await apart(install, *["M551"] * 3)
    left, right = await Wall.of([first, middle], wait=0), await Wall.of([middle, last])

    await left.dim(20)
    await right.dim(60)
    await asyncio.sleep(1)
    assert left.attributes("light")["brightness"] == 102

    await remove(right)
    await left.dim(80)
    assert [each.monitor[BACKLIGHT] for each in (first, middle, last)] == [80, 80, 60]


@pytest.mark.parametrize("trouble", ["unplugged", "unloaded", "disabled"])
async def test_it_works_without_a_member_and_takes_it_back(pair, trouble):
    member, states = pair.members[0], pair.watch("light")
    leave, come_back = {
        "unplugged": (member.port.unplug, member.port.plug),
        "unloaded": (member.unload, lambda: start(member)),
        "disabled": (lambda: disable(member), lambda: disable(member, None)),
    }[trouble]

    await leave()
    await asyncio.sleep(60)
    await pair.dim(80)
    assert pair.values(BACKLIGHT) == [50, 80]
    assert pair.attributes("light")["brightness"] == 204
    assert pair.attributes("binary_sensor.problem")["monitors"] == ["Lobby display A"]
    assert repairs(pair.hass) == []

    await come_back()
    await asyncio.sleep(70)
    await pair.dim(30)
    assert pair.values(BACKLIGHT) == [30, 30]
    assert (pair.state("binary_sensor.problem"), states) == ("off", ["on"])


async def test_a_member_that_is_reloaded_is_followed_and_commanded_again(pair):
    for member in pair.members:
        await member.reload()
        await asyncio.sleep(3)

    await pair.dim(80)
    assert pair.values(BACKLIGHT) == [80, 80]

    pair.monitors[0][BACKLIGHT] = 0
    await asyncio.sleep(60)
    assert pair.attributes("light")["brightness"] == 102


async def test_a_member_that_leaves_during_a_fade_stops_nobody(pair):
    await pair.dim(90, transition=10)
    await asyncio.sleep(3)
    await remove(pair.members[0])
    await asyncio.sleep(20)
    assert pair.saved(BACKLIGHT)[1] == 90


async def test_a_member_that_is_removed_raises_a_repair_until_it_is_replaced(
    home, install, wall
):
    await remove(wall.members[1])
    await wall.dim(80)
    assert wall.values(BACKLIGHT) == [80, 50, 80, 80]
    (repair,) = repairs(home)
    assert "Lobby display wall" in repair.translation_placeholders.values()

    await wall.reload()
    await wall.dim(70)
    assert (wall.values(BACKLIGHT), len(repairs(home))) == ([70, 50, 70, 70], 1)

    wall.members[1] = new = await install(panel(), wait=30)
    step = await reconfigure(wall, "wall")
    devices = [each.device().id for each in wall.members]
    await submit(home, step, name="Hall", members=devices, columns=2)
    await wall.dim(60)
    assert (new.monitor[BACKLIGHT], repairs(home)) == (60, [])
    assert wall.device().name == "Hall"


async def test_a_member_that_is_taken_off_its_chain_counts_as_removed(home, install):
    site = await install(*chain(3), wait=0)
    wall = await Wall.of(members_of(site)[1:], wait=60)

    step = await reconfigure(site, "serial")
    step = await submit(home, step, device=site.port.url, monitor_ids="1-2")
    await submit(home, step, broadcast=False)
    await asyncio.sleep(10)
    await wall.dim(80)

    assert (wall.values(BACKLIGHT), len(repairs(home))) == ([80, 50], 1)


async def test_with_no_member_left_it_is_unavailable_and_its_repair_goes_with_it(
    home, pair
):
    for member in pair.members:
        await remove(member)
    await asyncio.sleep(1)
    assert (pair.state("light"), pair.state("media_player")) == ("unavailable",) * 2
    await pair.reload()
    assert pair.entry.state is ConfigEntryState.LOADED
    assert repairs(home)

    await remove(pair)
    assert (repairs(home), our_tasks()) == ([], [])


async def test_an_action_that_no_member_took_raises(pair):
    for monitor in pair.monitors:
        monitor.plugged_in = False
    await pair.members[0].unload()
    with pytest.raises(HomeAssistantError, match="Lobby display B"):
        await asyncio.wait_for(pair.dim(80), 120)


async def test_entries_load_in_any_order(home, pair):
    for percent, order in enumerate(permutations([pair, *pair.members]), 60):
        for site in order:
            await site.unload()
        for site in order:
            await start(site)
            await asyncio.sleep(2)
            assert repairs(home) == []

        await pair.dim(percent)
        assert (pair.state("light"), pair.values(BACKLIGHT)) == ("on", [percent] * 2)


async def test_removing_a_wall_leaves_its_members_and_polls_no_more_for_it(pair):
    await remove(pair)
    await settle(*pair.members, wait=5)
    await pair.members[0].dim(80)
    await asyncio.sleep(1500)

    assert pair.saved(BACKLIGHT) == [80, 50]
    assert [each.line.requests("C02D3") for each in pair.members] == [[], []]


@pytest.mark.parametrize(("power", "state"), [(OFF, "off"), (ON, "on")])
async def test_when_one_member_is_switched_the_other_links_are_asked_at_once(
    install, power, state
):
    members = []
    for _ in range(3):
        members += await apart(install, panel(power=ON if power == OFF else OFF))
        # So that their polls do not fall together.
        await asyncio.sleep(3.3)
    wall = await Wall.of(members, 3)

    for _ in range(4):
        await members[1].next_request(READ_POWER)
        await asyncio.sleep(0.7)
    for monitor in wall.monitors:
        monitor.power = power
    while all(each.state("light") != state for each in members):  # noqa: ASYNC110
        await asyncio.sleep(0.1)
    await asyncio.sleep(1)

    assert [each.state("light") for each in (wall, *members)] == [state] * 4


async def test_a_chain_that_the_remote_switches_off_takes_a_slot_a_monitor(install):
    site = await install(*chain(12), wait=40)
    lights = [site.watch("light", each) for each in range(1, 13)]

    for monitor in site.line.monitors:
        monitor.power = OFF
    while not any(lights):  # noqa: ASYNC110
        await asyncio.sleep(0.1)
    site.line.log.clear()
    while not all(lights):  # noqa: ASYNC110
        await asyncio.sleep(0.1)

    assert len(site.line.log) <= 12
    assert site.state("light", WALL) == "off"
