"""What is on disk: every released format keeps loading, and damage is outlived."""

import asyncio
import json
from pathlib import Path
import time

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from .simulator import Monitor
from .simulator.monitor import OFF, ON
from .site import BACKLIGHT, DOMAIN, Site, m551s
from .walls import POSITION, Wall, members_of, start

# One installation in each format. Never edit these: a new format gets a new folder.
RELEASED = sorted(Path(__file__).with_name("released").iterdir())


def released(folder, name):
    return json.loads((folder / f"{name}.json").read_text())


def store_key(site):
    return f"{DOMAIN}.{site.entry.entry_id}"


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.name)
async def test_released_data_loads_whole(home, plug, hass_storage, folder):
    entry, store, unique_ids = (
        released(folder, name) for name in ("entry", "store", "entities")
    )
    hass_storage[store["key"]] = json.loads(json.dumps(store))
    site = Site(
        home, await plug(Monitor("M551", 1, power=OFF), Monitor("P461", 13, power=OFF))
    )

    await site.set_up(
        entry["data"]["monitor_ids"],
        entry["options"],
        entry_id=entry["entry_id"],
        version=entry["version"],
        minor_version=entry["minor_version"],
    )
    await asyncio.sleep(5)
    await site.reload()

    written = hass_storage[store["key"]]["data"]
    assert written == released(RELEASED[-1], "store")["data"]
    for monitor_id, memory in store["data"]["monitors"].items():
        for key in memory.keys() - {"intended", "intended_power"}:
            assert written["monitors"][monitor_id][key] == memory[key]
    assert {f"{e.domain} {e.unique_id}" for e in site.entities().values()} >= set(
        unique_ids
    )
    assert site.attributes("number.sharpness", 13)["max"] == 82
    assert site.attributes("media_player", 1)["source_list"] == [
        "Signage",
        "Laptop",
        "USB-C",
    ]

    site.line[13].switch(ON)
    await asyncio.sleep(60)
    assert site.line[13].saved.values[BACKLIGHT] == 80


async def test_a_released_wall_loads(install):
    site = await install(*m551s(2))
    stored = released(RELEASED[1], "wall")
    assert len(stored["data"]["members"]) == 2
    stored["data"]["members"] = [site.device(each).id for each in (2, 1)]
    wall = Wall(members_of(site))
    wall.entry = MockConfigEntry(domain=DOMAIN, **stored)
    wall.entry.add_to_hass(site.hass)
    await start(wall)

    await wall.call("switch.tiles", "turn_on")

    assert wall.values(POSITION) == [2, 1]


@pytest.mark.parametrize(("lapses_in", "power"), [(300, ON), (-1, OFF)])
async def test_a_power_command_of_format_1_1_is_delivered_until_it_lapses(
    site, hass_storage, lapses_in, power
):
    await site.unload()
    site.monitor.power = OFF
    owed = {"intended_power": [ON, time.time() + lapses_in]}
    hass_storage[store_key(site)] = {"version": 1, "data": {"monitors": {"1": owed}}}

    await start(site)
    await asyncio.sleep(60)

    assert site.monitor.power == power


@pytest.mark.parametrize(
    "damage",
    [
        None,
        {"version": 99, "data": {}},
        {"version": 0, "data": {}},
        {"version": 1, "data": ["x"]},
        {"version": 1, "data": {"monitors": 7}},
        {"version": 1, "data": {"monitors": {"1": "x"}}},
        {
            "version": 1,
            "data": {"monitors": {"1": {"supported": {"backlight": "high"}}}},
        },
        {
            "version": 1,
            "data": {"monitors": {"1": {"intended": {"nothing": 1, "model": 2}}}},
        },
        {"version": 1, "data": {"monitors": {"1": {"supported": {"backlight": 0}}}}},
        {"version": 1, "data": {"monitors": {"1": {"promises": {"volume": {}}}}}},
        {
            "version": 1,
            "data": {"monitors": {"1": {"promises": {"power": {"value": 9}}}}},
        },
    ],
)
async def test_a_damaged_store_is_rebuilt(site, hass_storage, damage):
    await site.unload()
    whole = hass_storage.pop(store_key(site))
    if damage:
        hass_storage[store_key(site)] = damage

    assert await site.hass.config_entries.async_setup(site.entry.entry_id)
    await asyncio.sleep(150)

    assert site.state("number.contrast") == "50"
    rebuilt, original = (
        each["data"]["monitors"]["1"] for each in (hass_storage[store_key(site)], whole)
    )
    assert rebuilt["supported"] == original["supported"]


async def test_removing_the_entry_removes_its_store(site, hass_storage):
    assert store_key(site) in hass_storage
    await site.hass.config_entries.async_remove(site.entry.entry_id)
    await asyncio.sleep(60)
    assert store_key(site) not in hass_storage
