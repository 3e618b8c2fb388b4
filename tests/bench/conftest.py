"""Fixtures for the figures that are measured on the controlled clock."""

import asyncio
import json

import pytest

from tests.helpers.site import LEARNING, Site
from tests.simulator import Monitor

from .figures import HOUR

# Well past the goals, so that a miss still gets its figure.
_LEARNING_A_MONITOR = 45


@pytest.fixture
def record(record_property):
    return lambda name, value: record_property(name, json.dumps(value))


@pytest.fixture
def chain(home, plug, monkeypatch):
    """Return a function that sets up a chain, and gives it time to learn all."""
    # Writing Home Assistant's registry after each new entity would slow the run a lot.
    monkeypatch.setattr("homeassistant.helpers.registry.SAVE_DELAY", HOUR)

    async def chain(size, model="M551", over="tcp"):
        monitors = (Monitor(model, each) for each in range(1, size + 1))
        site = Site(home, await plug(*monitors, over=over))
        await site.set_up(options={"broadcast": True})
        await asyncio.sleep(LEARNING + _LEARNING_A_MONITOR * size)
        return site

    return chain
