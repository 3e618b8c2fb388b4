"""What the forms read as people type it, and what they refuse for its size."""

import pytest

from custom_components.nec_display.fields.address_lists import (
    InvalidAddress,
    TooManyAddresses,
    format_addresses,
    read_addresses,
)
from custom_components.nec_display.fields.addresses import serial_url
from tests.helpers.flows import add_link, fields, set_options

THREE = [f"socket://192.0.2.{each}:7142" for each in (11, 12, 13)]


@pytest.mark.parametrize(
    "typed",
    [
        "192.0.2.11-13",
        "192.0.2.11 \u2013 13",
        "192.0.2.11~13",
        "192.0.2.11 - 192.0.2.13",
        "192.000.002.011-013",
        "192.0.2.11,192.0.2.12; 192.0.2.13,",
        "192.0.2.11 192.0.2.12\u00a0192.0.2.13",
        "\ufeff192.0.2.11\r\n192.0.2.12\t192.0.2.13\r\n",
        '"192.0.2.11", "192.0.2.12" "192.0.2.13"',
        "192.0.2.11, 12-13",
        "192.0.2.11-12, 192.0.2.12-13",
        "http://192.0.2.11/,http://192.0.2.12/ http://192.0.2.13/index.html",
        "\uff11\uff19\uff12\u30020\u30022\u300211\u301c\uff11\uff12\u300113",
    ],
)
def test_lists_and_ranges_are_read_as_people_type_them(typed):
    assert read_addresses(typed, 7142) == THREE


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("192.0.2.12-11", "192.0.2.12, 192.0.2.11"),
        ("192.0.2.11-13:4001, 192.0.2.14", "192.0.2.11-13:4001, 192.0.2.14"),
        ("192.0.2.254-192.0.3.1", "192.0.2.254-255, 192.0.3.0-1"),
        ("192.0.2.0-255", "192.0.2.0-255"),
        ("Left, right:4001, ::1", "left, right:4001, [::1]"),
        ("panel-1-9", "panel-1-9"),
        ("192.0.2.11-13.example.org", "192.0.2.11-13.example.org"),
        ("192.0.2.11/24", "192.0.2.11"),
        ("http://192.0.2.11/page?tabs=a,b;c", "192.0.2.11"),
    ],
)
def test_what_a_text_stands_for(typed, read):
    assert format_addresses(read_addresses(typed, 7142)) == read


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("192.0.2.11-256", "192.0.2.11-256"),
        ("192.0.2.11-", "192.0.2.11-"),
        ("192.0.2.11-12-13", "192.0.2.11-12-13"),
        ("192.0.2-3.11", "192.0.2-3.11"),
        ("192.0.2.11 23", "192.0.2.11 23"),
        ("192.0.2,11", "192.0.2"),
        ("192.0.2.11, lobby, 12", "12"),
        ("192.0.2.11, <b>", "b"),
        ("\u5ba4" * 64, "\u5ba4" * 64),
        ("a." * 501, "a." * 32),
    ],
)
def test_the_part_at_fault_is_named(typed, cause):
    with pytest.raises(InvalidAddress) as caught:
        read_addresses(typed, 7142)
    assert caught.value.item == cause


@pytest.mark.parametrize("typed", ["192.0.2.0-192.0.3.0", "0.0.0.0-255.255.255.255"])
def test_more_than_256_addresses_are_refused(typed):
    with pytest.raises(TooManyAddresses):
        read_addresses(typed, 7142)


@pytest.mark.parametrize(
    ("typed", "url"),
    [
        ("\ufeff/dev/ttyUSB0\u00a0\r\n", "/dev/ttyUSB0"),
        ("\u201c/dev/ttyUSB0\u201d", "/dev/ttyUSB0"),
        ("/dev/serial/by-path/pci-0:1", "/dev/serial/by-path/pci-0:1"),
        ("bridge:4001", "socket://bridge:4001"),
        ("RFC2217://Bridge:2217/", "rfc2217://bridge:2217"),
        ("tcp://192.000.002.010\uff1a4001", "tcp://192.0.2.10:4001"),
        ("socket://bridge:0", "socket://bridge:0"),
        ("esphome://Proxy:6053/?key=Ab+/c=", "esphome://Proxy:6053/?key=Ab+/c="),
    ],
)
def test_ports_are_read_as_people_type_them(typed, url):
    assert serial_url(typed) == url


async def test_a_bridge_needs_no_scheme_and_ids_may_fill_their_limit(home, plug):
    port = await plug("M551")
    typed = {"device": f"127.0.0.1:{port.port}", "monitor_ids": "1".center(1000)}
    result = await add_link(home, "serial", **typed)
    assert result["data"] == {"device": port.url, "monitor_ids": [1]}


@pytest.mark.parametrize(
    ("way", "field", "text", "error"),
    [
        ("serial", "monitor_ids", "1" + " " * 30_000 + "x", "text_too_long"),
        ("serial", "monitor_ids", " " * 1000 + "1", "text_too_long"),
        ("serial", "device", "/" * 1001, "text_too_long"),
        ("serial", "device", "/tty\0", "invalid_device"),
        ("network", "host", "127.0.0.1" + " " * 20_000, "too_many_addresses"),
        ("network", "host", "127.0.0.1," * 257, "too_many_addresses"),
    ],
    ids=lambda each: each[:12].strip("\0"),
)
async def test_a_text_past_its_limit_is_refused_and_kept(
    home, plug, way, field, text, error
):
    port = await plug("M551")
    typed = {"device": port.url} if way == "serial" else {"port": port.port}

    step = await add_link(home, way, **typed | {field: text})

    assert (step["errors"], fields(step)[field]) == ({field: error}, text)
    assert port.connections == 0


def renames(*names):
    return [{"source": f"HDMI {n}", "name": name} for n, name in enumerate(names, 1)]


async def test_source_options_have_limits_and_no_lookalikes(install):
    site = await install("M551", wait=1)
    for field, typed, error in (
        ("source_names", renames("x" * 256), "name_too_long"),
        ("source_names", renames("x") * 257, "list_too_long"),
        ("sources", ["HDMI 1"] * 257, "list_too_long"),
        ("source_names", renames("\u200b"), "invalid_source_names"),
        (
            "source_names",
            renames("Caf\u00e9 1", "cafe\u0301\u00a01"),
            "invalid_source_names",
        ),
    ):
        assert (await set_options(site, **{field: typed}))["errors"] == {field: error}

    await set_options(site, source_names=renames("\ufeffPC\u00a0", "x" * 255))
    assert site.entry.options["source_names"] == renames("PC", "x" * 255)
