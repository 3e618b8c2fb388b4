"""How long calls take when frames are lost, or while a monitor is being learned."""

import asyncio
from itertools import count
from math import inf
from random import Random

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
import pytest

from tests.helpers.site import BACKLIGHT, LEARNING, VOLUME, now
from tests.simulator import faults

from .figures import HOUR

_ONE_IN = 5


@pytest.mark.parametrize("lost", ["request", "reply"])
async def test_lost_once(chain, record, lost):
    site, waits = await chain(1), []
    for percent in range(1, 13):
        await asyncio.sleep(30)
        await site.next_request("")
        site.line.inject(getattr(faults, f"lose_{lost}"), on="E0010")
        began = now()
        await site.dim(percent)
        waits.append(now() - began)
        assert site.monitor[BACKLIGHT] == percent
    record(f"lost-{lost}", max(waits))


def lose_one_reply_in_five(first):
    numbers = count()

    def fault(request, deliver):
        replies = deliver()
        return [] if next(numbers) % _ONE_IN == first else replies

    return fault


async def test_lossy(chain, record):
    site, waits, failed = await chain(1), [], 0
    for first in range(_ONE_IN):
        site.line.inject(lose_one_reply_in_five(first), times=inf)
        random = Random(first)
        for percent in range(1, 31):
            await asyncio.sleep(random.uniform(1, 10))
            began = now()
            try:
                await site.dim(percent)
            except HomeAssistantError:
                failed += 1
            else:
                failed += site.monitor[BACKLIGHT] != percent
            waits.append(now() - began)
        site.line.mend()
        await asyncio.sleep(LEARNING)
    record("lossy-slowest", max(waits))
    record("lossy-failed", failed)


async def test_update_while_learning(home, install, record, monkeypatch):
    # Home Assistant's warning of an update over 10 s would void a figure that misses.
    monkeypatch.setattr("homeassistant.helpers.entity.SLOW_UPDATE_WARNING", HOUR)
    assert await async_setup_component(home, "homeassistant", {})
    waits = []
    for after in (0, 1, 2, 4, 8, 16, 24, 32):
        site = await install("M551", wait=0)
        await asyncio.sleep(after)
        shows_volume = "volume_level" in site.attributes("media_player")
        site.monitor[VOLUME] = 43
        began = now()
        player = {"entity_id": site.entity_id("media_player")}
        await home.services.async_call("homeassistant", "update_entity", player, True)
        waits.append(now() - began)
        # A call that gives up in time has not done its work.
        assert site.state("media_player") == "on"
        if shows_volume:
            assert site.attributes("media_player")["volume_level"] == 0.43
        # The next monitor must not be taught by this one.
        await home.config_entries.async_remove(site.entry.entry_id)
    record("update-learning", max(waits))
