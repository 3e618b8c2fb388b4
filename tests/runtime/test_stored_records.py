"""A deferred write from an earlier run is conditional, and is checked by itself."""

import asyncio
import time

import pytest

from tests.helpers.site import BACKLIGHT, CONTRAST, VOLUME
from tests.helpers.walls import start
from tests.simulator.monitor import OFF, ON

SCREEN_MUTE, HOUR = 0x10B6, 3600


@pytest.fixture
def start_with(site, hass_storage):
    """Return a function that starts an M551 at volume 20 again, with these records."""

    async def start_with(records, minor_version=3):
        await site.unload()
        stored = hass_storage[site.store_key]
        stored["minor_version"] = minor_version
        stored["data"]["monitors"]["1"]["promises"] = records
        await start(site)
        await asyncio.sleep(60)

    return start_with


@pytest.mark.parametrize(
    ("record", "sets"),
    [
        ({"value": 80, "expected": [20, 21]}, ["E00620050"]),
        ({"value": 80, "expected": [21]}, []),
        ({"value": 20, "expected": [21]}, []),
        ({"value": 80}, ["E00620050"]),
    ],
    ids=["expected", "changed", "has it", "any"],
)
async def test_a_record_is_written_only_over_what_it_expects(
    site, start_with, record, sets
):
    await start_with({"volume": record})
    assert site.line.requests("E0062") == sets


@pytest.mark.parametrize(("expires_in", "volume"), [(300, 80), (-1, 20)])
async def test_a_record_expires(site, start_with, expires_in, volume):
    record = {"value": 80, "expected": [20], "lapses_at": time.time() + expires_in}
    await start_with({"volume": record})
    assert site.monitor[VOLUME] == volume


async def test_a_record_of_format_1_2_is_written_over_any_value_once(
    site, start_with, hass_storage
):
    site.monitor[VOLUME] = 5
    record = {"value": 80, "lapses_at": None, "owes_save": True}
    await start_with({"volume": record}, minor_version=2)
    assert site.saved(VOLUME) == [80]

    site.monitor[VOLUME] = 5
    await site.reload()
    await asyncio.sleep(60)

    assert (site.monitor[VOLUME], site.records(hass_storage)) == (5, {})
    stored = hass_storage[site.store_key]
    assert (stored["version"], stored["minor_version"]) == (1, 3)


async def test_without_an_expiry_only_what_darkens_the_picture_outlasts_a_day(
    site, start_with
):
    site.monitor[SCREEN_MUTE] = 1
    site.monitor.switch(OFF)
    values = {"backlight": 80, "screen_mute": 2, "volume": 80}
    records = {key: {"value": each, "lapses_at": None} for key, each in values.items()}
    await start_with(records, minor_version=2)
    await asyncio.sleep(25 * HOUR)

    site.monitor.switch(ON)
    await asyncio.sleep(90)

    in_force = [site.monitor[each] for each in (BACKLIGHT, SCREEN_MUTE, VOLUME)]
    assert in_force == [80, 2, 20]


@pytest.mark.parametrize("minor_version", [2, 3])
@pytest.mark.parametrize(
    "damaged",
    [
        None,
        {},
        {"value": "loud"},
        {"value": -1},
        {"value": 80, "lapses_at": "soon"},
        {"value": 80, "expected": "any"},
        {"value": 80, "expected": [[20]]},
    ],
    ids=str,
)
async def test_a_damaged_record_costs_only_itself(
    site, start_with, damaged, minor_version
):
    await start_with({"volume": damaged, "contrast": {"value": 33}}, minor_version)

    assert site.line.requests("E0062") == []
    assert site.monitor[CONTRAST] == 33
    # Learning would ask for a setting that no entity shows.
    assert site.line.requests("C0016") == []


async def test_a_record_of_an_unknown_setting_costs_only_itself(site, start_with):
    await start_with({"nothing": {"value": 1}, "contrast": {"value": 33}})
    assert site.line.requests("E00") == ["E00120021"]
