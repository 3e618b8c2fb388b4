"""Diagnostics, and the simulator's way back from them."""

import asyncio
import json

import pytest

from .helpers.diagnostics import download
from .simulator import PROFILES, Monitor, wire
from .simulator.diagnostics import monitors_from


def everything_shown(site):
    shown = {}
    for entity_id, entry in site.entities().items():
        state = site.hass.states.get(entity_id)
        key = entry.domain, entry.unique_id.removeprefix(site.entry.entry_id)
        shown[key] = state.state, dict(state.attributes)
    return shown


@pytest.mark.parametrize("model", PROFILES)
async def test_the_simulator_becomes_the_monitor_in_a_report(install, model):
    original = Monitor(model, 4)
    original.current.values |= {0x0010: 77, 0x0012: 3, 0x0060: 3}
    original.current.lock, original.current.power_save_mode = "01020000006400", 1
    original.temperatures, original.fans, original.faults = (
        [-2.5, 9, 60],
        [2, 0, 1],
        [0x81],
    )
    original.input_names |= {17: "Signage"} if 17 in original.input_names else {}
    reported = await install(original)
    await reported.enable()

    rebuilt = await install(*monitors_from({"data": await download(reported)}))
    await rebuilt.enable()

    assert everything_shown(rebuilt) == everything_shown(reported)
    await rebuilt.dim(20)
    await asyncio.sleep(5)
    assert rebuilt.attributes("light")["brightness"] == 51


@pytest.mark.parametrize(("model", "over"), [("UN552S", "tcp"), ("M751", "pty")])
async def test_nothing_private_is_in_it(install, model, over):
    site = await install(model, over=over, wait=40)
    text = json.dumps(await download(site))
    serial = site.monitor.serial
    for private in (
        serial,
        wire.pairs(serial),
        site.monitor.mac,
        "C000020A",
        "127.0.0.1",
        "tty",
    ):
        assert private.lower() not in text.lower().replace(":", "")
    assert "BC316**REDACTED**" in text


async def test_it_reports_what_the_link_did(site):
    await site.dim(80)
    report = await download(site)

    assert [
        (each["event"], each["monitor"], each["text"])
        for each in report["link"]["frames"][-2:]
    ] == [
        ("sent", 1, "E00100050"),
        ("received", 1, "F0000100000640050"),
    ]
    assert (
        report["link"]["counters"]["sent"]
        == report["link"]["counters"]["received"]
        > 50
    )
    monitor = report["monitors"]["1"]
    assert (monitor["family"], monitor["unsupported"]["tint"]) == ("MME", "refused")
    assert monitor["replies"]["contrast"] == [["C0012", "D0000120000640032"]]
