"""Adding a link and reconfiguring it."""

import asyncio
from contextlib import asynccontextmanager

from homeassistant.config_entries import ConfigEntryState
import pytest
import serial_asyncio

from custom_components.nec_display.protocol.link import SLOT
from tests.helpers.flows import add_link, error_text, fields, reconfigure, submit
from tests.helpers.site import DOMAIN, WALL, now
from tests.simulator import Monitor, faults
from tests.simulator.monitor import OFF


async def test_a_serial_monitor_is_added(home, plug):
    port = await plug("P461", over="pty")

    result = await add_link(home, "serial", device=f" {port.url} ", monitor_ids="1")

    assert (result["type"], result["title"]) == ("create_entry", "NEC P461")
    assert result["data"] == {"device": port.url, "monitor_ids": [1]}
    await asyncio.sleep(3)
    assert home.states.get("light.nec_p461_brightness").attributes["brightness"] == 128


async def test_a_network_monitor_is_added(home, plug):
    port = await plug(Monitor("M551", 7))
    port.refuses_for = 2

    result = await add_link(
        home, "network", host="127.0.0.1", port=port.port, monitor_ids="7"
    )

    assert result["data"] == {"device": port.url, "monitor_ids": [7]}
    await asyncio.sleep(6)
    assert home.states.get("media_player.nec_m551").state == "on"


@pytest.mark.parametrize("answer", [True, False])
async def test_a_chain_is_asked_about_broadcast(home, plug, answer):
    port = await plug(Monitor("P461", 13), Monitor("P461", 100))

    step = await add_link(home, "serial", device=port.url, monitor_ids="100 13")
    assert (step["step_id"], fields(step)) == ("broadcast", {"broadcast": False})
    result = await submit(home, step, broadcast=answer)

    assert result["title"] == "NEC Display"
    assert result["data"]["monitor_ids"] == [13, 100]
    assert result["options"] == {"broadcast": answer, "source_wakes": True}


@pytest.mark.parametrize("trouble", ["off", "no model", "slow", "lost frame"])
async def test_an_awkward_monitor_can_be_added(home, plug, trouble):
    port = await plug("P461", reply_time=5 if trouble == "slow" else 0.15)
    if trouble == "off":
        port.line[1].power = OFF
    elif trouble == "no model":
        port.line[1].replies = {"AC217": "BBE", "AC216": "BBE"}
    elif trouble == "lost frame":
        port.line.inject(faults.lose_request)

    result = await add_link(home, "serial", device=port.url, monitor_ids="1")

    await asyncio.sleep(30)
    (light,) = home.states.async_all("light")
    assert result["type"] == "create_entry"
    assert light.state == ("off" if trouble == "off" else "on")


@pytest.mark.parametrize(
    ("ids", "answers_all", "power", "found"),
    [
        ([57], True, 1, "57"),
        ([57], True, OFF, "57"),
        ([1, 2, 3, 13, 24], False, 1, "1-3, 13"),
        ([1, 2, 50], True, 1, "1-2, 50"),
        (range(1, 101), False, 1, "1-100"),
    ],
)
async def test_a_scan_shows_what_it_found(home, plug, ids, answers_all, power, found):
    port = await plug(*(Monitor("P461", each, power=power) for each in ids))
    for monitor in port.line.monitors:
        monitor.answers_all = answers_all

    step = await add_link(home, "serial", device=port.url)

    assert (step["step_id"], fields(step)) == ("confirm", {"monitor_ids": found})
    assert port.line.log[0].target == "*"
    assert not port.line.requests("E", "A0C", "AC203")


async def test_a_scans_result_can_be_confirmed(home, plug):
    port = await plug(Monitor("M551", 5))
    step = await add_link(home, "network", host="127.0.0.1", port=port.port)
    result = await submit(home, step, monitor_ids="5")
    assert (result["title"], result["data"]["monitor_ids"]) == ("NEC M551", [5])


async def test_what_is_added_to_a_scans_result_is_checked(home, plug):
    port = await plug(Monitor("M551", 1), Monitor("P461", 40))
    port.line[40].answers_all = False
    step = await add_link(home, "serial", device=port.url)

    step = await submit(home, step, monitor_ids="1, 41")
    assert step["errors"] == {"base": "no_reply"}
    assert step["description_placeholders"]["silent"] == "41"
    assert fields(step) == {"monitor_ids": "1, 41"}

    step = await submit(home, step, monitor_ids="1, 40")
    result = await submit(home, step, broadcast=False)
    assert result["data"]["monitor_ids"] == [1, 40]


async def test_emptying_a_scans_result_scans_again(home, plug):
    port = await plug("M551")
    step = await add_link(home, "serial", device=port.url)
    port.line.monitors.append(Monitor("M551", 2))
    assert fields(await submit(home, step)) == {"monitor_ids": "1-2"}


@pytest.mark.parametrize(
    "typed",
    [
        "1,2,3,7",
        "1; 2; 3; 7;",
        " 7 3\t2 1 ",
        "1-3, 7,",
        "1 \u2013 3, 7",
        "3-1,7",
        "001-003, 07",
        "1-3, 2, 7, 7",
        "\uff11\uff0d\uff13\uff0c\u3000\uff17",
        "\ufeff1\u301c3\u30017",
    ],
)
async def test_ids_are_read_as_people_type_them(home, plug, typed):
    port = await plug(*(Monitor("P461", each) for each in (1, 2, 3, 7)))
    step = await add_link(home, "serial", device=port.url, monitor_ids=typed)
    assert (await submit(home, step))["data"]["monitor_ids"] == [1, 2, 3, 7]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("0", "0"),
        ("1, 101", "101"),
        ("A", "A"),
        ("1-99999999999", "1-99999999999"),
        ("2, 1-", "1-"),
        ("-1", "-1"),
        ("1-2-3", "1-2-3"),
        ("1.5", "1.5"),
        (",", ","),
        ("<*>", "?"),
        ("9" * 5000, "9" * 32),
    ],
)
async def test_bad_ids_are_refused_at_once(home, plug, typed, cause):
    port = await plug("P461")

    step = await add_link(home, "serial", device=port.url, monitor_ids=typed)

    assert step["errors"] == {"monitor_ids": "invalid_monitor_ids"}
    assert step["description_placeholders"]["bad_id"] == cause
    assert fields(step) == {"device": port.url, "monitor_ids": typed}
    assert port.connections == 0
    assert (await submit(home, step, device=port.url, monitor_ids="1"))[
        "type"
    ] == "create_entry"


@pytest.mark.parametrize(
    ("host", "in_field"),
    [
        (" 127.0.0.1 ", True),
        ("127.0.0.1:{port}", False),
        ("http://127.0.0.1/", True),
        ("HTTP://127.0.0.1:80/index.html", True),
        ("socket://127.0.0.1:{port}", False),
        ("127.000.000.001", True),
        ("\uff11\uff12\uff17\u3002\uff10\uff0e0.1", True),
    ],
)
async def test_hosts_are_read_as_people_type_them(home, plug, host, in_field):
    port = await plug("M551")
    typed = {
        "host": host.format(port=port.port),
        "port": port.port if in_field else 7142,
    }
    result = await add_link(home, "network", **typed, monitor_ids="1")
    assert result["data"]["device"] == port.url


@pytest.mark.parametrize(
    ("host", "address"),
    [
        ("::1", "[::1]:7142"),
        ("[0:0::1]:4001", "[::1]:4001"),
        ("http://[::1]/", "[::1]:7142"),
        ("::1%lo", "[::1%lo]:7142"),
        ("Lobby-Display.example.org.", "lobby-display.example.org:7142"),
    ],
)
async def test_names_and_ipv6_are_read_too(home, host, address):
    # The bad ID ends the step before anything is opened.
    step = await add_link(home, "network", host=host, monitor_ids="0")
    assert step["description_placeholders"]["address"] == address


@pytest.mark.parametrize(
    "host",
    [
        "",
        " ",
        "a b",
        "http://",
        "1.2.3",
        "300.1.1.1",
        "a:b",
        "a:0",
        "a:99999",
        "[::1",
        "a..b",
        "a!",
        "::1%a#b",
        "::1%a?b",
        "[::1%a b]:4001",
        "::1%a]b",
    ],
)
async def test_bad_hosts_are_refused(home, host):
    step = await add_link(home, "network", host=host, monitor_ids="1")
    assert step["errors"] == {"host": "invalid_host"}
    assert fields(step)["host"] == host


@pytest.mark.parametrize(
    "device", ["missing", "no-such-scheme://x", "socket://127.0.0.1", ""]
)
async def test_a_port_that_will_not_open(home, tmp_path, device):
    device = str(tmp_path / device) if device == "missing" else device
    step = await add_link(home, "serial", device=device, monitor_ids="1")
    assert step["errors"] == {"base": "cannot_connect"}


async def test_a_key_in_the_address_is_not_shown(home):
    step = await add_link(home, "serial", device="nothing://me:pw@proxy/?key=secret")
    assert step["description_placeholders"]["address"] == "nothing://proxy/"


async def test_a_refused_connection_can_be_tried_again(home, plug):
    port = await plug("M551")
    await port.unplug()
    typed = {"host": "127.0.0.1", "port": port.port, "monitor_ids": "1"}

    step = await add_link(home, "network", **typed)
    assert (step["errors"], fields(step)) == ({"base": "cannot_connect"}, typed)

    await port.plug()
    assert (await submit(home, step, **typed))["type"] == "create_entry"


async def test_a_port_that_another_program_holds(home, plug):
    port = await plug("P461", over="pty")
    _, holder = await serial_asyncio.open_serial_connection(
        url=port.url, exclusive=True
    )

    step = await add_link(home, "serial", device=port.url, monitor_ids="1")
    assert step["errors"] == {"base": "port_busy"}

    holder.close()
    await asyncio.sleep(1)
    assert (await submit(home, step, device=port.url, monitor_ids="1"))[
        "type"
    ] == "create_entry"


@pytest.mark.parametrize(("typed", "silent"), [("1-4, 9", "2-4, 9"), ("", "1-10")])
async def test_silence_names_the_ids(home, plug, typed, silent):
    port = await plug("P461")
    port.line[1].plugged_in = bool(typed)
    step = await add_link(home, "serial", device=port.url, monitor_ids=typed)
    assert step["errors"] == {"base": "no_reply"}
    assert step["description_placeholders"]["silent"] == silent


@asynccontextmanager
async def another_controller(port):
    _, writer = await asyncio.open_connection(port.host, port.port)
    yield
    writer.close()


@pytest.mark.parametrize(
    ("second_client", "error"),
    [("closed", "connection_closed"), ("silence", "no_reply")],
)
async def test_f7_another_controller_holds_the_connection(
    home, plug, second_client, error
):
    port = await plug("P461")
    port.second_client = second_client
    async with another_controller(port):
        step = await add_link(home, "serial", device=port.url, monitor_ids="1")
    assert step["errors"] == {"base": error}


async def test_closing_the_dialog_releases_the_port(home, plug):
    port = await plug("P461")
    step = await home.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    step = await submit(home, step, next_step_id="serial")
    step = await home.config_entries.flow.async_configure(
        step["flow_id"], {"device": port.url}
    )
    await asyncio.sleep(3)
    assert (step["progress_action"], len(port.clients)) == ("scan", 1)

    home.config_entries.flow.async_abort(step["flow_id"])
    await asyncio.sleep(1)

    assert not port.clients


async def test_a_link_is_set_up_only_once_whatever_it_is_called(install, tmp_path):
    serial, network = await install("P461", over="pty"), await install("M551")
    (tmp_path / "by-id").symlink_to(serial.port.url)

    for way, typed in (
        ("serial", {"device": str(tmp_path / "by-id")}),
        ("serial", {"device": network.port.url.replace("socket", "tcp")}),
        ("network", {"host": "http://127.0.0.1/", "port": network.port.port}),
    ):
        result = await add_link(serial.hass, way, **typed, monitor_ids="2")
        assert result["reason"] == "already_configured"


async def test_reconfigure_keeps_who_stays_and_removes_who_goes(install):
    monitors = [Monitor("P461", each) for each in (1, 2, 3)]
    site = await install(*monitors, over="pty", monitor_ids=[1, 2], save="manual")
    kept = site.entity_id("number.contrast", 1), site.device(1).id

    step = await reconfigure(site, "serial")
    assert fields(step) == {"device": site.port.url, "monitor_ids": "1-2"}
    step = await submit(site.hass, step, device=site.port.url, monitor_ids="1, 3")
    result = await submit(site.hass, step, broadcast=True)
    await asyncio.sleep(10)

    assert result["reason"] == "reconfigure_successful"
    assert site.entry.options == {"save": "manual", "broadcast": True}
    assert (site.entity_id("number.contrast", 1), site.device(1).id) == kept
    assert (site.device(2), site.entity_id("light", 2)) == (None, None)
    assert site.state("light", 3) == "on"


async def test_a_dead_monitor_does_not_stop_reconfiguring(install):
    site = await install(Monitor("P461", 1), Monitor("P461", 2))
    await site.port.unplug()

    step = await reconfigure(site, "network")
    await submit(site.hass, step, **fields(step) | {"monitor_ids": "1"})

    assert site.entry.data["monitor_ids"] == [1]
    assert (site.device(WALL), site.device(2)) == (None, None)


async def test_reconfigure_moves_to_another_port(install, plug):
    site = await install("M551", over="pty")
    light = site.entity_id("light")
    await site.port.unplug()
    port = await plug(site.monitor)

    step = await reconfigure(site, "network")
    await submit(site.hass, step, host="127.0.0.1", port=port.port, monitor_ids="1")
    await asyncio.sleep(10)

    assert site.entry.data["device"] == port.url
    assert site.hass.states.get(light).state == "on"


async def test_a_failed_reconfigure_leaves_the_entry_running(site):
    step = await reconfigure(site, "serial")
    step = await submit(site.hass, step, device=site.port.url, monitor_ids="1-2")
    await asyncio.sleep(5)

    assert step["errors"] == {"base": "no_reply"}
    assert site.entry.state is ConfigEntryState.LOADED
    assert site.state("light") == "on"


async def test_an_abandoned_reconfigure_leaves_the_entry_running(site):
    flows = site.hass.config_entries.flow
    step = await reconfigure(site, "serial")
    await flows.async_configure(step["flow_id"], {"device": site.port.url})
    await asyncio.sleep(3)

    flows.async_abort(step["flow_id"])
    await asyncio.sleep(5)

    assert site.state("light") == "on"


async def test_reconfigure_cannot_take_another_entrys_link(install):
    site, other = await install("M551"), await install("M551")
    step = await reconfigure(site, "serial")
    typed = {"device": other.port.url, "monitor_ids": "1"}
    step = await submit(site.hass, step, **typed)

    assert (step["errors"], fields(step)) == ({"base": "already_configured"}, typed)
    assert "as Lobby display" in error_text(step)
    result = await submit(site.hass, step, **typed | {"device": site.port.url})
    assert result["reason"] == "reconfigure_successful"


async def test_polling_just_as_the_probe_ends_finishes_the_flow_once(home, plug):
    port, flows = await plug("M551"), home.config_entries.flow
    step = await flows.async_init(DOMAIN, context={"source": "user"})
    await submit(home, step, next_step_id="serial")
    typed = {"device": port.url, "monitor_ids": "1"}
    step = await flows.async_configure(step["flow_id"], typed)
    await asyncio.sleep(1)

    # The probe ends a slot after its last request; from then on, poll at every turn.
    last = port.line.log[-1]
    await asyncio.sleep(last.time + len(last.raw) / 960 + SLOT - now())
    while step["type"] == "progress":
        await asyncio.sleep(0)
        step = await flows.async_configure(step["flow_id"])

    assert step["type"] == "create_entry"
    assert len(home.config_entries.async_entries(DOMAIN)) == 1
