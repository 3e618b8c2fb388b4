"""What real monitors have been reported to do, a test for each kind of report.

The numbers are those of our protocol reference.
F7 is in tests/flows/test_config_flow.py.
"""

import asyncio
from dataclasses import replace

from homeassistant.helpers import issue_registry as ir
import pytest

from tests.helpers.flows import add_link, fields
from tests.helpers.site import BACKLIGHT, INPUT, READ_POWER, VOLUME, fails_with, now
from tests.simulator import PROFILES, Monitor, faults, wire
from tests.simulator.monitor import OFF, ON


def source(site):
    return site.attributes("media_player")["source"]


async def test_f1_silence_then_null_after_power_on_means_starting(install):
    site = await install(Monitor(replace(PROFILES["M551"], ready_after=30), power=OFF))
    states = site.watch("media_player")

    await site.call("media_player", "turn_on")
    await site.call("media_player", "volume_set", volume_level=0.3)
    await asyncio.sleep(120)

    assert (states, site.monitor[VOLUME]) == (["on"], 30)
    assert site.state("number.contrast") == "50"


async def test_f1_power_may_be_answered_before_anything_else_is(install):
    site = await install(Monitor("UN552S", power=OFF))
    await site.call("media_player", "turn_on")
    site.line.inject(faults.busy, on="C", times=25)

    await site.dim(30)
    await asyncio.sleep(120)

    assert (site.monitor[BACKLIGHT], site.state("number.contrast")) == (30, "50")


async def test_f2_upper_case_goes_out_and_either_case_comes_in(site):
    assert site.monitor.answer("A01d6") == wire.NULL
    site.monitor.replies["C0010"] = "D000010000064004b"
    await site.call("media_player", "select_source", source="DisplayPort 1")
    await asyncio.sleep(60)
    assert site.state("number.backlight") == "75"
    assert not any(seen.raw[4:-2] != seen.raw[4:-2].upper() for seen in site.line.log)


async def test_f3_power_reads_that_fail_after_a_power_change_do_not_flap(site):
    states = site.watch("light")
    for action in ("turn_off", "turn_on"):
        await site.call("light", action)
        for fault in (faults.lose_request, faults.busy) * 3:
            site.line.inject(fault, on=READ_POWER)
        await asyncio.sleep(90)
    assert (states, site.line.disturbances) == (["off", "on"], [])


async def test_f3_an_off_that_is_contradicted_stands_for_ten_seconds(site):
    await site.call("light", "turn_off")
    site.monitor.power = ON
    await asyncio.sleep(9)
    assert site.state("light") == "off"
    await asyncio.sleep(4)
    assert site.state("light") == "on"


async def test_f4_the_old_input_is_not_shown_and_the_new_one_is_not_forced(site):
    site.monitor.input_lag = 4
    shown = site.watch("media_player", attribute="source")

    await site.select_source("HDMI 2")
    await asyncio.sleep(40)
    site.monitor[INPUT] = 15
    await asyncio.sleep(40)

    assert shown == ["HDMI 2", "DisplayPort 1"]
    assert site.line.requests("E0060") == ["E00600012"]


@pytest.mark.parametrize("check_code", [0x00, 0x01, 0x02, 0x03, 0x0A, 0x0D])
async def test_f5_a_check_code_may_be_any_control_byte(site, check_code):
    volume = next(
        each
        for each in range(101)
        if wire.reply_from(1, f"D000062000064{each:04X}")[-2] == check_code
    )
    site.monitor[VOLUME] = volume
    await asyncio.sleep(35)
    assert site.attributes("media_player")["volume_level"] == volume / 100


@pytest.mark.parametrize("size", [1, 13])
async def test_f6_a_read_is_not_a_frame(site, size):
    site.line.inject(faults.in_pieces(size), times=99)
    await site.dim(80)
    await asyncio.sleep(5)
    assert site.writes() == ["E00100050", "A0C"]


async def test_f7_a_chain_shares_one_connection(install):
    site = await install(Monitor("P461", 1), Monitor("P461", 2))
    await site.reload()
    await asyncio.sleep(5)
    assert (site.port.connections, site.state("light", 2)) == (2, "on")


async def test_f8_a_connection_that_is_freed_slowly_is_no_outage(site):
    site.port.refuses_for = 2
    states = site.watch("light")
    for client in list(site.port.clients):
        client.close()
    await asyncio.sleep(0.1)

    await site.dim(80)

    assert (states, site.monitor[BACKLIGHT]) == (["on"], 80)


@pytest.mark.parametrize("in_standby", ["silence", "null", "refusal"])
async def test_f9_nothing_is_decided_while_off(install, in_standby):
    profile = replace(PROFILES["P461"], in_standby=in_standby)
    site = await install(Monitor(profile, power=OFF), wait=0)
    await asyncio.sleep(600)
    assert set(site.line.requests()) == {READ_POWER}

    await site.call("light", "turn_on")
    await asyncio.sleep(60)
    assert site.state("number.contrast") == "50"


async def test_f10_eco_standby_takes_the_network_down(site, caplog):
    issues = ir.async_get(site.hass).issues
    for night in (1, 2):
        await site.call("light", "turn_off")
        await site.port.unplug()
        await asyncio.sleep(3600)
        assert (site.state("light"), len(issues)) == ("off", night - 1)
        await site.call("light", "turn_off")
        with fails_with("not_woken", "Eco standby"):
            await site.call("light", "turn_on")

        site.monitor.switch(ON)
        await site.port.plug()
        await asyncio.sleep(120)
        assert site.state("light") == "on"

    assert [each.translation_key for each in issues.values()] == ["eco_standby"]
    assert "trying on" not in caplog.text
    await site.reload()
    await asyncio.sleep(5)
    assert len(issues) == 1

    await site.call("light", "turn_off")
    await asyncio.sleep(30)
    assert not issues


async def test_f11_silence_on_serial_is_not_success(install):
    site = await install("P461", over="pty")
    site.monitor.eco_standby = True
    await site.call("light", "turn_off")
    await asyncio.sleep(600)

    with fails_with("not_woken", "null-modem"):
        await site.call("light", "turn_on")
    assert site.state("light") == "off"

    site.monitor.power = ON
    await site.call("light", "turn_off")
    assert site.monitor.power == OFF


@pytest.mark.parametrize(
    ("model", "name", "frame", "code"),
    [("P461", "HDMI", "E00600004", 17), ("X841UHD", "DVI 2", "E00600004", 4)],
)
async def test_f12_code_4_is_hdmi_only_on_old_models(install, model, name, frame, code):
    site = await install(model)
    await site.select_source(name)
    await asyncio.sleep(30)
    assert (site.line.requests("E0060"), site.monitor[INPUT], source(site)) == (
        [frame],
        code,
        name,
    )


async def test_f12_an_old_model_that_we_do_not_know_gets_the_old_code_too(install):
    site = await install(Monitor(replace(PROFILES["P461"], model="Z9")))
    shown = site.watch("media_player", attribute="source")
    await site.select_source("HDMI")
    await asyncio.sleep(40)
    assert site.line.requests("E0060") == ["E00600011", "E00600004"]
    assert (site.monitor.saved.values[INPUT], shown) == (17, ["HDMI 1"])


@pytest.mark.parametrize(
    ("model", "frames"),
    [("X841UHD", ["E11060082"]), ("Z9", ["E00600082", "E11060082"])],
)
async def test_f13_high_inputs_go_through_the_second_op_code(install, model, frames):
    site = await install(Monitor(replace(PROFILES["X841UHD"], model=model)))
    await site.select_source("HDMI 3")
    await asyncio.sleep(30)
    assert (site.line.requests("E0060", "E1106"), source(site)) == (frames, "HDMI 3")


@pytest.mark.parametrize("maximum", [0x11, 0x80, 0x82, 0x86, 0x88])
async def test_f14_the_input_is_read_whatever_its_maximum(site, maximum):
    site.monitor.replies["C0060"] = f"D00006000{maximum:04X}000F"
    await asyncio.sleep(35)
    assert source(site) == "DisplayPort 1"
    assert len(site.attributes("media_player")["source_list"]) == 4


async def test_f15_an_echo_is_no_proof(install):
    site = await install("X841UHD")
    shown = site.watch("media_player", attribute="source")
    await site.select_source("Option")
    await asyncio.sleep(30)
    assert shown == ["Option", "HDMI 1"]


@pytest.mark.parametrize(
    "stray",
    [
        (1, "F00008D0000020000"),
        (1, "D0000120000640007"),
        (2, "D0000100000640007"),
        (1, "BC317"),
    ],
)
async def test_f16_a_reply_has_to_fit_in_source_type_and_op_code(site, stray):
    shown = site.watch("number.backlight")
    site.line.inject(faults.preceded_by(*stray), on="C0010", times=9)
    site.monitor[BACKLIGHT] = 60
    await asyncio.sleep(35)
    assert shown == ["60"]


async def test_f16_a_late_echo_does_not_pass_for_the_next_set(site):
    def answer_with_an_old_echo(request, deliver):
        return [(0, wire.reply_from(1, "F000010000064000A"))]

    site.line.inject(answer_with_an_old_echo, on="E0010")
    await site.dim(80)
    await asyncio.sleep(10)
    assert site.monitor.saved.values[BACKLIGHT] == 80


async def test_f17_all_is_answered_from_the_monitors_own_id(home, plug):
    port = await plug(Monitor("M551", 55), Monitor("M551", 77))
    step = await add_link(home, "serial", device=port.url)
    assert fields(step) == {"monitor_ids": "55, 77"}


async def test_f18_a_burst_of_commands_is_paced_and_merged(site):
    calls = []
    for step in range(1, 21):
        call = site.call("media_player", "volume_set", volume_level=step / 20)
        calls.append(asyncio.create_task(call))
        await asyncio.sleep(0.05)
    await asyncio.gather(*calls)
    assert (site.monitor[VOLUME], site.line.violations) == (100, [])
    assert len(site.writes()) <= 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [("4536353620200000", "E656"), ("45363", None), ("E656!", None), ("", None)],
)
async def test_f19_a_bad_model_or_serial_number_stops_nothing(install, text, expected):
    monitor = Monitor("P461")
    monitor.replies = {"AC217": f"BC317{text}", "AC216": f"BC316{text}"}
    site = await install(monitor)
    assert (site.device().model, site.device().serial_number) == (expected, expected)
    assert site.state("number.backlight") == "50"


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ("BCB020000R3.400\0\0", "R3.400"),
        ("BCB020000R3.400  ", "R3.400"),
        (wire.NULL, None),
    ],
)
async def test_f20_the_firmware_is_plain_text_and_optional(install, reply, expected):
    monitor = Monitor("M551")
    monitor.replies["ACA0200"] = reply
    assert (await install(monitor)).device().sw_version == expected


async def test_f21_the_older_key_reply_is_accepted(site):
    site.monitor.replies["AC210002003"] = "B00C210002003"
    await site.call("remote", "send_command", command="menu")
    assert site.writes() == ["AC210002003"]


async def test_f21_a_bare_command_code_means_unsupported(install):
    monitor = Monitor("UN552S")
    monitor.replies["AC22A45"] = "BC22A45"
    site = await install(monitor)
    assert site.entity_id("sensor.ip_address") is None
    assert site.state("light") == "on"


async def test_f21_a_monitor_that_knows_no_power_read_can_still_be_used(install):
    monitor = Monitor("M40")
    monitor.replies[READ_POWER] = wire.NULL
    site = await install(monitor)
    assert (site.state("light"), site.state("number.backlight")) == ("on", "128")


async def test_f22_a_refusal_can_be_temporary(install):
    site = await install("M751")
    shown = site.watch("number.backlight")

    site.monitor.refused.add(BACKLIGHT)
    await asyncio.sleep(60)
    assert site.state("light") == "on"
    site.monitor.refused.clear()
    await asyncio.sleep(60)

    assert shown == ["unavailable", "50"]


@pytest.mark.parametrize("fault", [faults.lose_request, faults.cut])
async def test_f23_a_dead_connection_ends_every_wait(site, fault):
    site.line.inject(fault, times=9999)
    asked = now()
    with fails_with("no_reply"):
        await site.dim(80)
    assert now() - asked < 30
    assert len(site.line.requests("E0010")) == 1
    assert site.port.connections > 1


async def test_f24_a_raw_command_gets_the_right_check_code(install):
    site = await install(Monitor("P461", 1), Monitor("P461", 2), broadcast=True)
    for monitor_id in (1, 2):
        await site.act("get_parameter", monitor_id, opcode="02-D3")
    await site.act("set_parameter", "wall", opcode="02-D3", value=2)
    (sent,) = (seen for seen in site.line.log if seen.target == "*")
    assert (sent.text, sent.raw[-2]) == ("E02D30002", 0x68)
