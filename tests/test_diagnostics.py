"""Diagnostics, and the simulator's way back from them."""

import asyncio
import json
import subprocess
import sys

import pytest

from .helpers.diagnostics import download
from .helpers.walls import Wall, apart, chain, members_of
from .rig import ROOT
from .simulator import PROFILES, Monitor, wire
from .simulator.diagnostics import (
    UnusableDiagnostics,
    monitors_from,
    read_report,
    report_from,
)

# The least that describes a monitor, in the released format.
DESCRIBED = {
    "model": "M551",
    "power": "on",
    "reply_paced": False,
    "inputs": {},
    "replies": {"contrast": [["C0012", "D0000120000640021"]]},
}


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


async def test_the_simulator_becomes_the_links_of_a_wall(install):
    first, second = members_of(await install(*chain(2), wait=0))
    (third,) = await apart(install, "P461")
    wall = await Wall.of([second, third, first], columns=3)
    file = await download(wall)

    links, left_out = report_from({"data": file})

    assert [[(m.profile.model, m.monitor_id) for m in link] for link in links] == [
        [("M551", 2), ("M551", 1)],
        [("P461", 1)],
    ]
    assert left_out == []
    monitors = monitors_from(file)
    assert len({m.serial for m in monitors}) == len({m.mac for m in monitors}) == 3
    assert [each["entry"]["monitor_ids"] for each in file["links"]] == [[1, 2], [1]]
    assert all(each["link"]["frames"] for each in file["links"])
    for private in ("127.0.0.1", wire.pairs(third.monitor.serial)):
        assert private not in json.dumps(file)
    rebuilt = await install(*links[1])
    assert (
        rebuilt.attributes("light")["brightness"]
        == (third.attributes("light")["brightness"])
    )


async def test_members_that_are_unloaded_or_disabled_are_left_out(install):
    unloaded, disabled, loaded = await apart(install, "M551", "M551", "P461")
    wall = await Wall.of([unloaded, disabled, loaded], columns=3, wait=20)
    await unloaded.unload()
    await disabled.disable_device()

    ((monitor,),), left_out = report_from(await download(wall))

    assert monitor.profile.model == "P461"
    assert left_out == [
        f"Member {n} was disabled, removed or not loaded." for n in "12"
    ]
    await wall.unload()
    for site in (unloaded, wall):
        with pytest.raises(UnusableDiagnostics, match="entry was not loaded"):
            monitors_from(await download(site))


async def test_a_monitor_that_has_never_answered_is_refused_in_words(install):
    site = await install(Monitor("M551", 2), monitor_ids=[1], wait=20)
    with pytest.raises(UnusableDiagnostics, match="learned yet about monitor 1"):
        monitors_from(await download(site))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_may_have_been_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "report.json"
    path.write_text(json.dumps({"monitors": {"7": DESCRIBED}}), encoding)
    ((monitor,),) = read_report(path).links
    assert (monitor.monitor_id, monitor[0x0012]) == (7, 33)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "cannot be read"),
        (b"", "not JSON"),
        (b'{"data": {"monitors"', "not JSON"),
        (b"\x89PNG\r\n", "not JSON"),
        ([1], "not a diagnostics file"),
        ({"data": None}, "not a diagnostics file"),
        ({"integration_manifest": {"domain": "wled"}, "data": {}}, "'wled'"),
        ({"entry": {"columns": 2}, "members": [DESCRIBED, None]}, "member's device"),
        ({"monitors": {}}, "no monitor"),
        ({"monitors": {"1": {"model": "M551"}}}, "damaged"),
        ({"monitors": {"101": DESCRIBED}}, "101 is not a Monitor ID"),
        ({"monitors": {"1": DESCRIBED | {"replies": {"a": [["C0", ""]]}}}}, "damaged"),
    ],
)
def test_a_bad_file_is_refused_in_words(tmp_path, content, words):
    path = tmp_path / "report.json"
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif content:
        path.write_text(json.dumps(content))
    with pytest.raises(UnusableDiagnostics, match=words):
        read_report(path)


def simulate(path):
    command = [sys.executable, "-m", "tests.simulator", path]
    return subprocess.run(
        command, cwd=ROOT, input="", capture_output=True, text=True, check=False
    )


def test_the_command_serves_each_link_of_a_wall_or_says_why_not(tmp_path):
    path = tmp_path / "wall.json.txt"
    refused = simulate(path)
    assert refused.returncode == 2
    assert "wall.json.txt: It cannot be read" in refused.stderr

    members = [DESCRIBED | {"link_index": n, "monitor_id": 1} for n in (0, 1)]
    path.write_text(json.dumps({"members": [*members, None], "links": [{}, {}]}))
    served = simulate(path)
    assert served.stdout.count("socket://127.0.0.1:") == 2
    assert "Member 3 was disabled" in served.stderr
