"""Where the manuals allow a monitor to behave in more than one way."""

import asyncio
from dataclasses import replace

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import async_update_entity
import pytest

from tests.helpers.site import WALL, fails_with
from tests.helpers.walls import COLUMNS, POSITION, ROWS, TILES, Wall, apart, chain
from tests.simulator import PROFILES, Monitor, faults

SENSOR, FAN_CONTROL, SLOT_POWER, PIP_INPUT = 0x0278, 0x027D, 0x1041, 0x0273


def like(profile, parameters=None, **changes):
    profile = PROFILES[profile]
    parameters = profile.parameters | (parameters or {})
    return Monitor(replace(profile, parameters=parameters, **changes))


@pytest.mark.parametrize("model", ["P461", "P462"])
async def test_two_fresh_panels_can_be_tiled(install, model):
    site = await install(*chain(2, model), wait=40)
    await site.act("set_tile_layout", WALL, columns=2, rows=1)
    await asyncio.sleep(20)
    assert [site.saved(each) for each in (COLUMNS, ROWS, POSITION, TILES)] == [
        [2, 2],
        [1, 1],
        [1, 2],
        [2, 2],
    ]


async def test_the_switch_tiles_them_although_one_is_busy_at_first(install):
    wall = await Wall.of(await apart(install, "P461", "P461"))
    wall.members[1].line.inject(faults.busy, on="E02D0", times=3)
    await wall.call("switch.tiles", "turn_on")
    await asyncio.sleep(20)
    assert (wall.saved(POSITION), wall.state("switch.tiles")) == ([1, 2], "on")


@pytest.mark.parametrize("model", ["M551", "M751"], ids=["CB33", "CB32"])
async def test_either_reply_acknowledges_a_lock(install, model):
    site = await install(model)
    await site.enable("select.lock")
    call = asyncio.create_task(
        site.call("select.lock", "select_option", option="remote")
    )
    await site.next_request("ACA33")
    await asyncio.sleep(0.4)
    assert call.done()
    await call


@pytest.mark.parametrize(
    ("model", "record", "mode_at", "mode"),
    [
        ("P461", "00081E1200031F0605" + "00" * 7, 8, 5),
        ("UN552S", "0001081E111F0605640D2001000000", 7, 5),
        # What a deleted program has left behind is nobody's choice.
        ("P461", "00183C183C00000005" + "00" * 7, 8, 0),
    ],
    ids=["on and off", "event", "free"],
)
async def test_a_program_keeps_its_picture_mode(install, model, record, mode_at, mode):
    site = await install(model, wait=30)
    site.monitor.current.programs[0] = record
    await site.act("set_schedule", program=1, on_time="09:00", off_time="17:00")
    written = bytes.fromhex(site.monitor.current.programs[0])
    assert (9 in written[1:3], written[mode_at]) == (True, mode)


async def test_a_program_cannot_select_a_preset(install):
    site = await install("X841UHD", wait=30)
    with fails_with("schedule_source"):
        await site.act("set_schedule", program=1, on_time="09:00", source="Preset 1")
    assert site.monitor.current.programs == {}


@pytest.mark.parametrize("aliases", [{4: 17}, {}], ids=["as 17", "as 4"])
async def test_a_program_shows_hdmi_however_it_reads_back(install, aliases):
    site = await install(like("P461", input_aliases=aliases), wait=30)
    await site.act("set_schedule", program=1, on_time="09:00", source="HDMI")
    (program,) = (await site.act("get_schedule", program=1))["programs"]
    assert program["source"] == "HDMI"


@pytest.mark.parametrize("model", ["P461", "P462"])
async def test_hdmi_can_be_the_second_picture(install, model):
    site = await install(model)
    await site.enable("select.pip_input")
    await site.call("select.pip_input", "select_option", option="HDMI")
    await asyncio.sleep(20)
    assert (site.monitor[PIP_INPUT], site.state("select.pip_input")) == (17, "HDMI")


@pytest.mark.parametrize("has_offsets", [True, False])
async def test_fan_control_is_that_of_the_first_sensor(install, has_offsets):
    monitor = like("P461", has_fan_offsets=has_offsets)
    monitor.current.fan_offsets = others = {2: 6, 3: 7}
    site = await install(monitor)
    await site.enable("select.fan_control", "sensor.temperature_3")
    shown = site.watch("select.fan_control")
    others = dict(others)

    def update(name):
        return asyncio.create_task(async_update_entity(site.hass, site.entity_id(name)))

    # Each call comes at another point of the third sensor's reading.
    options = {"auto_minus_2": 3, "auto_minus_4": 4, "auto_minus_6": 5, "auto": 1}
    for delay, (option, value) in enumerate(options.items()):
        reading = update("sensor.temperature_3")
        await asyncio.sleep(0.1 + 0.7 * delay)
        await site.call("select.fan_control", "select_option", option=option)
        await reading
        await asyncio.sleep(10)
        assert (monitor[FAN_CONTROL], monitor.current.fan_offsets) == (value, others)
        assert site.state("sensor.temperature_3") == "35.0"
    await asyncio.gather(update("sensor.temperature_3"), update("select.fan_control"))
    await asyncio.sleep(1000)

    assert shown == list(options)


async def test_fan_control_waits_for_its_sensor_on_every_panel(install):
    site = await install(*chain(2, "P461"), broadcast=True, wait=150)
    await site.enable("select.fan_control")
    er.async_get(site.hass).async_update_entity(
        site.entity_id("select.fan_control", 2), disabled_by=None
    )
    await asyncio.sleep(60)
    for monitor in site.line.monitors:
        monitor[SENSOR] = 3
    site.line.inject(faults.lose_request, on="E02780001")

    await asyncio.gather(
        *(
            site.call("select.fan_control", "select_option", of, option="auto_minus_2")
            for of in (1, 2)
        )
    )

    assert site.in_force(FAN_CONTROL) == [3, 3]


async def test_slot_power_with_a_maximum_of_1_is_off_and_on(install):
    site = await install(like("P462", {SLOT_POWER: (1, 1)}, model="P463"))
    await site.enable("select.option_slot_power")
    assert site.attributes("select.option_slot_power")["options"] == ["off", "on"]
    assert site.state("select.option_slot_power") == "on"
    await site.call("select.option_slot_power", "select_option", option="off")
    assert site.monitor[SLOT_POWER] == 0


async def test_a_value_that_showed_as_its_number_still_answers_to_it(install):
    site = await install(like("V484", {0x0241: (3, 0)}, model="PN-ME432"))
    await site.enable("select.menu_rotation")
    await site.call("select.menu_rotation", "select_option", option="3")
    assert site.state("select.menu_rotation") == "rotate_180"


async def test_an_op_code_that_cannot_be_read_is_sent_all_the_same(install):
    site = await install("X841UHD", wait=30)
    await site.act("set_parameter", opcode="02-E5", value=1)
    for value, fault in enumerate((faults.busy, faults.lose_request), 2):
        site.line.inject(fault, on="C02E6", times=3)
        await site.act("set_parameter", opcode="02-E6", value=value)
    assert site.writes() == ["E02E50001", "E02E60002", "E02E60003"]


async def test_a_temperature_that_the_user_has_chosen_is_no_problem(install):
    monitors = chain(2)
    monitors[0].faults = [0xA2]
    site = await install(*monitors, wait=40)

    assert site.state("sensor.diagnosis") == "Temperature limit reached (A2)"
    assert site.state("binary_sensor.problem") == "off"
    assert site.state("binary_sensor.problem", WALL) == "off"


@pytest.mark.parametrize("is_plain", [True, False], ids=["plain", "hex"])
@pytest.mark.parametrize(
    ("model", "serial"), [("P461", "88000123NA"), ("E656", "12345678")]
)
async def test_model_and_serial_number_in_either_spelling(
    install, model, serial, is_plain
):
    monitor = like("P461", model=model, has_plain_identity=is_plain)
    monitor.serial = serial
    site = await install(monitor, wait=15)
    assert (site.device().model, site.device().serial_number) == (model, serial)


async def test_a_choice_that_is_no_longer_offered_is_still_taken(install):
    site = await install(like("P461", model="X431BT"), wait=30)
    assert "wide" not in site.attributes("select.aspect")["options"]
    await site.call("select.aspect", "select_option", option="wide")
    assert site.writes() == ["E02700003"]


async def test_a_model_without_a_tuner_still_takes_the_name_tv(install):
    site = await install(like("V484", model="E758", inputs={9: "", 17: ""}), wait=30)
    assert "TV" not in site.sources()
    await site.select_source("TV")
    assert site.writes() == ["E00600009"]
