"""Figures that would take hours, on the controlled clock. `clocked.py` runs these."""

import asyncio
import json
from math import inf

from homeassistant.const import EVENT_STATE_CHANGED, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import callback
from homeassistant.helpers.entity_registry import EVENT_ENTITY_REGISTRY_UPDATED
import pytest

from tests.helpers.site import BACKLIGHT, DOMAIN, READ_POWER, WALL, now
from tests.simulator import PROFILES, Monitor
from tests.simulator.monitor import OFF, ON

from .figures import HOUR, SLOT


async def until_shown(site, state, monitors):
    """Return how long it takes until the lights of all these show a state."""
    began = now()
    for monitor in monitors:
        while site.state("light", monitor.monitor_id) != state:
            assert now() - began < HOUR
            await asyncio.sleep(0.02)
    return now() - began


def default_entities(site):
    """Return the monitors' enabled entities by Monitor ID and key."""
    found = {}
    for entity in site.entities().values():
        _, owner, key = entity.unique_id.split("_", 2)
        if owner != WALL and not entity.disabled:
            found[int(owner), key] = entity
    return found


def note_first_times(home):
    """Return when each entity is created from now on, and when it gets a value."""
    created, filled = {}, {}

    @callback
    def note_entity(event):
        created.setdefault(event.data["entity_id"], now())

    @callback
    def note_value(event):
        state = event.data["new_state"]
        if state and state.state not in (STATE_UNKNOWN, STATE_UNAVAILABLE):
            filled.setdefault(state.entity_id, now())

    home.bus.async_listen(EVENT_ENTITY_REGISTRY_UPDATED, note_entity)
    home.bus.async_listen(EVENT_STATE_CHANGED, note_value)
    return created, filled


@pytest.mark.parametrize("size", [9, 100])
async def test_learning(home, chain, record, size):
    created, filled = note_first_times(home)
    began = now()
    ours = default_entities(await chain(size))
    # A lone monitor shows which entities to expect. It comes second, or the chain
    # would learn from it.
    keys = [key for _, key in default_entities(await chain(1))]
    entities = [ours.get((each + 1, key)) for each in range(size) for key in keys]

    def last_of(times, entities):
        return max(times.get(each and each.entity_id, inf) for each in entities) - began

    record(f"entities-{size}", last_of(created, entities))
    # A button has no value until it is pressed.
    with_values = [each for each in entities if not each or each.domain != "button"]
    record(f"values-{size}", last_of(filled, with_values))


async def test_silent_model(home, install, record):
    _, filled = note_first_times(home)

    async def learn(monitor):
        """Return the seconds until each default entity has a value, by its key."""
        began = now()
        site = await install(monitor, wait=300)
        waits = {
            key: filled.get(entity.entity_id, inf) - began
            for (_, key), entity in default_entities(site).items()
            if entity.domain != "button"
        }
        # The next monitor must not be taught by this one, nor get its times.
        await home.config_entries.async_remove(site.entry.entry_id)
        filled.clear()
        return waits

    waits = []
    for model in PROFILES:
        # A monitor that declines what it does not know shows which entities to expect.
        expected = await learn(Monitor(model))
        for kinds in ("A", "ACE"):
            monitor = Monitor(model)
            monitor.ignores_unknown = kinds
            found = await learn(monitor)
            waits += [found.get(key, inf) for key in expected]
    record("values-silent", max(waits))


@pytest.mark.parametrize("way", ["serial", "network"])
async def test_mains(chain, record, way):
    site = await chain(1, over="pty" if way == "serial" else "tcp")
    waits = []
    for sample, outage in enumerate([60] * 15 + [300] * 5 + [HOUR]):
        site.line.lose_mains()
        await asyncio.sleep(outage + 1.37 * sample)
        assert site.state("light") == STATE_UNAVAILABLE
        site.line.regain_mains(silent_for=0)
        waits.append(await until_shown(site, "on", site.line.monitors))
        await site.dim(1 + sample)
        assert site.monitor[BACKLIGHT] == 1 + sample
        await asyncio.sleep(60)
    record(f"mains-{way}", max(waits))


async def test_idle(chain, record):
    site = await chain(1)
    site.line.log.clear()
    await asyncio.sleep(300)
    times = [seen.time for seen in site.line.log]
    record("idle", max(sum(at <= each < at + 60 for each in times) for at in times))


async def worst_wait_for_off(site, monitors):
    """Switch monitors off just after a power read, at several points of the round."""
    size, waits = len(site.line.monitors), []
    for sample in range(12 if size < 100 else 3):
        site.line.log.clear()
        target = monitors[sample * 37 % len(monitors)].monitor_id
        while not site.line.requests(READ_POWER, target=target):  # noqa: ASYNC110
            await asyncio.sleep(0.02)
        for monitor in monitors:
            monitor.switch(OFF)
        waits.append(await until_shown(site, "off", monitors))
        await asyncio.sleep(30)
        for monitor in monitors:
            monitor.switch(ON)
        await until_shown(site, "on", monitors)
        # Power-on has every setting read again.
        await asyncio.sleep(60 + 3.3 * sample + SLOT * (size + 40 * len(monitors)))
    return max(waits)


@pytest.mark.parametrize("size", [1, 9, 100])
async def test_remote(chain, record, size):
    site = await chain(size)
    record(f"remote-{size}", await worst_wait_for_off(site, [site.monitor]))


@pytest.mark.parametrize("size", [9, 20, 100])
async def test_all_off(chain, record, size):
    site = await chain(size)
    record(f"all-off-{size}", await worst_wait_for_off(site, site.line.monitors))


@pytest.mark.parametrize("size", [1, 9, 10, 100])
@pytest.mark.parametrize("model", ["M551", "UN552S"])
async def test_store(hass_storage, chain, record, model, size):
    site = await chain(size, model)
    await site.unload()
    record("entry", json.loads(json.dumps(site.entry.as_dict())))
    record("store", hass_storage[f"{DOMAIN}.{site.entry.entry_id}"])
