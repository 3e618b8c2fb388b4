"""Long cables, cheap adapters and serial bridges."""

import asyncio
from random import Random

import pytest

from tests.helpers.site import (
    BACKLIGHT,
    DOMAIN,
    SAVE,
    WALL,
    Site,
    fails_with,
    now,
    our_tasks,
)
from tests.simulator import Monitor, faults
from tests.simulator.monitor import OFF, ON


def our_log(caplog):
    return [
        each.getMessage()
        for each in caplog.records
        if each.name.startswith("custom_comp")
    ]


@pytest.mark.parametrize("model", ["M551", "UN552S"])
@pytest.mark.parametrize("on", ["E0010", "C0010", SAVE])
@pytest.mark.parametrize(
    "fault",
    [
        faults.echo,
        faults.false_start,
        faults.damage,
        faults.cut,
        faults.double,
        faults.lose_request,
        faults.lose_reply,
        faults.busy,
        faults.late(3),
        faults.late(8),
    ],
)
async def test_a_change_survives_a_fault_at_any_step(install, model, on, fault):
    site = await install(model, wait=20)
    shown = site.watch("number.backlight")
    site.line.inject(fault, on=on, times=2)

    await site.dim(80)
    await asyncio.sleep(60)

    assert (site.monitor.saved.values[BACKLIGHT], shown) == (80, ["80"])


@pytest.mark.parametrize("fault", [faults.echo, faults.false_start, faults.double])
async def test_harmless_noise_costs_no_time(site, fault):
    site.line.inject(fault, times=9999)
    asked = now()
    await site.dim(80)
    assert now() - asked < 0.9


async def test_a_monitor_that_takes_5_s_to_reply_works(install):
    site = await install("M551", reply_time=5, wait=900)
    await site.dim(80)
    await site.call("light", "turn_off")
    await site.dim(70)
    await asyncio.sleep(60)
    assert (site.monitor.saved.values[BACKLIGHT], site.state("number.contrast")) == (
        70,
        "50",
    )
    assert site.line.requests("E0010") == ["E00100050", "E00100046"]


async def test_a_busy_monitor_is_waited_for(site):
    site.monitor.busy_until = now() + 10
    await site.dim(80)
    assert site.monitor[BACKLIGHT] == 80


@pytest.mark.parametrize("over", ["pty", "tcp"])
async def test_an_outage_logs_one_line_going_and_one_coming_back(install, caplog, over):
    site = await install(*(Monitor("P461", each) for each in (1, 2, 3)), over=over)
    states = site.watch("light", 2)

    await site.port.unplug()
    await asyncio.sleep(3600)
    await site.port.plug()
    await asyncio.sleep(15)

    going, coming = our_log(caplog)
    assert going.startswith("Cannot open")
    assert coming.endswith("answers again")
    assert states == ["unavailable", "on"]


@pytest.mark.parametrize(
    ("unplugged", "start"), [([2], "Monitor 2 on"), ([1, 2], "Nothing answers")]
)
async def test_silence_is_logged_once_too(install, caplog, unplugged, start):
    site = await install(Monitor("P461", 1), Monitor("P461", 2))
    for plugged_in, seconds in ((False, 3600), (True, 70)):
        for monitor_id in unplugged:
            site.line[monitor_id].plugged_in = plugged_in
        await asyncio.sleep(seconds)
    going, _ = our_log(caplog)
    assert going.startswith(start)
    assert site.state("light", 2) == "on"


async def test_a_lone_unreachable_monitor_is_asked_every_few_seconds(site):
    site.monitor.plugged_in = False
    await asyncio.sleep(300)
    site.line.log.clear()
    await asyncio.sleep(600)
    assert set(site.line.requests()) == {"A01D6"}
    assert 600 / 4 < len(site.line.requests()) <= 600 / 2


async def test_an_action_that_meets_an_unplugged_adapter_says_so(install):
    site = await install("P461", over="pty")
    site.line.inject(faults.lose_request, on="E0010", times=9)
    call = asyncio.create_task(site.dim(80))
    await asyncio.sleep(2)
    await site.port.unplug()
    with fails_with("link_down"):
        await call


@pytest.mark.parametrize("trouble", ["off", "link down"])
async def test_a_restart_in_bad_times_keeps_every_entity(site, trouble):
    entities = set(site.entities())
    await site.unload()
    site.monitor.switch(OFF)
    if trouble == "link down":
        await site.port.unplug()

    assert await site.hass.config_entries.async_setup(site.entry.entry_id)
    await asyncio.sleep(60)
    assert site.state("light") == ("off" if trouble == "off" else "unavailable")
    assert not [
        each for each in site.hass.states.async_all() if "restored" in each.attributes
    ]

    site.monitor.switch(ON)
    if trouble == "link down":
        await site.port.plug()
    await asyncio.sleep(120)
    assert set(site.entities()) == entities
    assert (site.state("light"), site.state("number.contrast")) == ("on", "50")


async def test_a_serial_proxy_that_is_not_loaded_yet_fails_nothing(home, plug):
    port = await plug("M551")
    port = type(
        "Proxy", (), {"line": port.line, "url": "esphome-hass://esphome/x?port_name=a"}
    )
    site = Site(home, port)
    await site.set_up()
    await asyncio.sleep(60)
    assert site.state("light") == "unavailable"


async def test_a_half_open_connection_is_replaced(site):
    states = site.watch("light")
    site.port.go_half_open()
    await site.dim(80)
    assert (site.monitor[BACKLIGHT], states) == (80, ["on"])


@pytest.mark.parametrize("polling", [True, False])
async def test_the_idle_drop_goes_unnoticed(home, plug, polling):
    site = Site(home, await plug("M551"))
    await site.set_up(pref_disable_polling=not polling)
    await asyncio.sleep(120)
    states = site.watch("light")
    await asyncio.sleep(20 * 60)
    await site.dim(80)
    assert (states, site.port.connections) == (["on"], 1 if polling else 2)


async def test_endless_rubbish_is_outlived(site):
    random = Random(1)
    site.line.inject(faults.damage, times=9999)
    for _ in range(1200):
        site.line.say(b"\x0100ADFF\x02" + random.randbytes(88))
        await asyncio.sleep(0.1)
    assert site.state("light") == "unavailable"

    site.line.mend()
    await asyncio.sleep(70)
    assert site.state("light") == "on"


@pytest.mark.parametrize("after", [0, 0.1])
async def test_an_action_that_is_cancelled_still_completes(site, after):
    await site.next_request("A01D6")
    await asyncio.sleep(after * 6.5)
    call = asyncio.create_task(site.dim(80), eager_start=True)
    await asyncio.sleep(0.01)
    call.cancel()
    await asyncio.sleep(10)
    assert call.cancelled()
    assert (site.monitor.saved.values[BACKLIGHT], site.state("number.backlight")) == (
        80,
        "80",
    )


async def test_unloading_during_warm_up_fails_who_waits_and_leaves_nothing(install):
    site = await install(Monitor("M551", power=OFF))
    call = asyncio.create_task(site.dim(40))
    await asyncio.sleep(5)

    started = now()
    await site.unload()

    assert now() - started < 1
    with fails_with("stopped"):
        await call
    assert our_tasks() == []


async def test_two_monitors_with_one_id_raise_a_repair(install, issue_registry):
    duplicate = Monitor("M551", 2)
    duplicate.serial = "DUPLICATE"
    site = await install(Monitor("M551", 1), Monitor("M551", 2), duplicate)

    (issue,) = issue_registry.issues.values()
    assert (issue.domain, issue.translation_key) == (DOMAIN, "shared_id")
    assert issue.translation_placeholders == {"monitor": "Lobby display 2", "id": "2"}
    await site.dim(80, of=WALL)

    site.line.monitors.remove(duplicate)
    await site.reload()
    await asyncio.sleep(60)
    assert not issue_registry.issues


async def test_a_panel_swapped_for_another_model(install):
    site = await install("UN552S")
    entities = {name: site.entity_id(name) for name in ("light", "number.sharpness")}
    site.monitor.plugged_in = False
    await asyncio.sleep(60)

    site.line.monitors = [Monitor("P461")]
    await asyncio.sleep(200)

    assert {name: site.entity_id(name) for name in entities} == entities
    assert (site.device().model, site.device().sw_version) == ("P461", None)
    assert site.attributes("number.sharpness")["max"] == 82
    assert site.state("switch.screen_mute") == "unavailable"
    assert "RGB/HV" in site.attributes("media_player")["source_list"]
