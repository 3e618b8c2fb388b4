"""The simulator, driven by clients that are not ours."""

import asyncio

from nec_pd_sdk.nec_pd_sdk import NECPD
import pytest
import serial_asyncio

from tests.rig.simulation import Simulation
from tests.simulator import Monitor, console
from tests.simulator.monitor import OFF, ON, POWER_SAVE, now

# From NEC's manuals: Get backlight, Set it to 80, Save, and read the power state.
PRINTED = [
    (
        "01 30 41 30 43 30 36 02 30 30 31 30 03 04 0D",
        "01 30 30 41 44 31 32 02 30 30 30 30 31 30 30 30 30 30 36 34 30 30 33 32 03 05 0D",
    ),
    (
        "01 30 41 30 45 30 41 02 30 30 31 30 30 30 35 30 03 70 0D",
        "01 30 30 41 46 31 32 02 30 30 30 30 31 30 30 30 30 30 36 34 30 30 35 30 03 03 0D",
    ),
    (
        "01 30 41 30 41 30 34 02 30 43 03 76 0D",
        "01 30 30 41 42 30 36 02 30 30 30 43 03 77 0D",
    ),
    (
        "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D",
        "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D",
    ),
]
NULL = "01 30 30 41 42 30 34 02 42 45 03 01 0D"


async def play(port, exchanges, pause):
    reader, writer = await serial_asyncio.open_serial_connection(
        url=port.url, baudrate=9600
    )
    for request, reply in exchanges:
        writer.write(bytes.fromhex(request))
        assert await reader.readexactly(len(reply.split())) == bytes.fromhex(reply)
        await asyncio.sleep(pause)
    writer.close()
    await asyncio.sleep(1)


async def test_it_answers_the_manuals_bytes(plug):
    port = await plug("P461", over="pty")
    await play(port, PRINTED, pause=0.5)
    assert port.line[1].saved.values[0x0010] == 80


async def test_a_wrong_check_code_gets_null(plug):
    port = await plug("P461", over="pty")
    await play(port, [(PRINTED[1][0].replace("70 0D", "71 0D"), NULL)], pause=0.5)
    assert port.line[1][0x0010] == 50


@pytest.mark.parametrize(("model", "violations"), [("P461", 3), ("UN552S", 0)])
async def test_it_records_a_client_that_hurries(plug, model, violations):
    port = await plug(model, over="pty")
    await play(port, PRINTED, pause=0.4)
    assert len(port.line.violations) == violations
    port.line.violations.clear()


async def test_a_mains_cut_shows_what_was_not_saved(plug):
    port = await plug("P461", over="pty")
    await play(port, PRINTED[:2], pause=0.5)
    lines = {"here": port.line}
    assert console.run(lines, "status").endswith("backlight 80 (saved: 50)")
    console.run(lines, "cut")
    assert console.run(lines, "status").endswith("backlight 50 (saved: 50)")


async def test_it_sleeps_for_as_long_as_its_signal_is_gone(plug):
    lines = {"here": (await plug("M551")).line}
    monitor = lines["here"][1]
    console.run(lines, "signal 1 off")
    await asyncio.sleep(4)
    assert monitor.power == ON
    await asyncio.sleep(2)
    assert "is in power save" in console.run(lines, "status")

    assert monitor.answer("E00100050") == "F0000100000640050"
    assert monitor.answer("A01D6") == "B0200D60000040002"
    monitor.declines_in_power_save = True
    assert monitor.answer("C0010") is None

    monitor.answer("AC203D60001")
    assert monitor.power == ON
    await asyncio.sleep(6)
    assert monitor.power == POWER_SAVE

    console.run(lines, "signal 1 on")
    await asyncio.sleep(60)
    assert (monitor.power, monitor[0x0010]) == (ON, 80)


@pytest.mark.parametrize(
    ("model", "request_", "without", "afterwards"),
    [
        ("P461", "E00E10000", ON, ON),
        ("M551", "ACA0B0102", ON, ON),
        ("M551", "ACA0B0101", OFF, OFF),
        ("M551", "AC203D60004", OFF, OFF),
    ],
)
async def test_its_settings_decide_what_a_lost_signal_does(
    model, request_, without, afterwards
):
    monitor = Monitor(model)
    monitor.answer(request_)
    monitor.lose_signal()
    await asyncio.sleep(10)
    assert monitor.power == without
    monitor.regain_signal()
    assert monitor.power == afterwards


async def test_without_mains_its_network_port_is_dead_too(plug):
    port = await plug("P461")
    monitor, lines = port.line[1], {"here": port.line}
    monitor[0x0010] = 80
    reader, writer = await asyncio.open_connection(port.host, port.port)
    await asyncio.sleep(1)

    assert console.run(lines, "cut 30") == "The mains is off for 30 s."
    assert console.run(lines, "cut 5") == "The mains is off already."
    assert await reader.read() == b""
    writer.close()
    assert monitor.answer("A01D6") is None
    assert "is without mains" in console.run(lines, "status")
    await asyncio.sleep(37)
    with pytest.raises(ConnectionRefusedError):
        await asyncio.open_connection(port.host, port.port)

    await asyncio.sleep(2)
    reader, writer = await asyncio.open_connection(port.host, port.port)
    request, reply = map(bytes.fromhex, PRINTED[0])
    writer.write(request)
    assert await reader.readexactly(len(reply)) == reply
    writer.close()


@pytest.mark.parametrize("power", [ON, OFF])
async def test_it_can_be_silent_as_the_mains_returns(power):
    monitor = Monitor("P461", power=power)
    monitor.lose_mains()
    monitor.regain_mains(silent_for=25)
    await asyncio.sleep(24)
    assert monitor.answer("A01D6") is None
    await asyncio.sleep(2)
    assert monitor.answer("A01D6") == f"B0200D6000004000{power}"


@pytest.mark.parametrize("command", ["cut x", "cut -1", "cut 1e9", "signal 1 maybe"])
async def test_the_console_answers_nonsense_with_its_help(plug, command):
    assert console.run({"here": (await plug("P461")).line}, command) == console.HELP


@pytest.mark.parametrize(
    ("model", "request_", "wakes"),
    [
        ("P461", "E029A0001", True),
        ("P461", "E029A0002", False),
        ("X841UHD", "E10D30001", False),
        ("X841UHD", "E10D30002", True),
    ],
)
async def test_deep_standby_follows_its_own_setting(model, request_, wakes):
    monitor = Monitor(model)
    monitor.answer(request_)
    monitor.switch(OFF)
    await asyncio.sleep(5)
    monitor.answer("AC203D60001")
    assert monitor.power == (ON if wakes else OFF)


@pytest.mark.parametrize(
    ("request_", "seconds"),
    [("AC203D60004", 15), ("E0060000F", 10), ("E0273000F", 10), ("E02CB0001", 10)],
)
async def test_only_some_families_ask_to_be_left_alone(request_, seconds):
    asks, does_not = Monitor("X841UHD"), Monitor("P461")
    for monitor in (asks, does_not):
        monitor.answer(request_)
    assert asks.quiet_until == now() + seconds
    assert does_not.quiet_until < now()


async def test_a_picture_mode_brings_its_own_backlight_and_contrast():
    monitor = Monitor("M551")
    monitor.answer("E021A001C")
    assert (monitor[0x0010], monitor[0x0012]) == (88, 68)


@pytest.mark.parametrize("pty", [False, True])
def test_necs_own_sdk_can_drive_it(socket_enabled, pty):
    with Simulation("UN552S:13", pty=pty) as simulation:
        (url,) = simulation.urls
        if pty:
            sdk = NECPD.from_com_port(url)
        else:
            sdk = NECPD.from_ip_address("127.0.0.1", int(url.rpartition(":")[2]))
        sdk.helper_set_destination_monitor_id(13)

        assert sdk.command_model_name_read() == "UN552S"
        assert sdk.command_serial_number_read() == "SIM00013"
        assert sdk.command_firmware_version_read(0) == "R3.400"
        assert sdk.command_power_status_read() == 1
        assert sdk.helper_get_temperature_sensor_values() == [31.5, 28.0, 35.0]
        assert sdk.command_advanced_schedule_read(0).hour == 24
        sdk.command_set_parameter(0x0010, 80)
        assert sdk.command_get_parameter(0x0010).current_value == 80
        sdk.command_save_current_settings()
        sdk.close()

        seen = simulation.seen()
    assert seen["backlights"] == {"13": [80, 80]}
    assert seen["violations"] == []
