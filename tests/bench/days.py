"""What a whole day of use leaves behind, in memory and on disk."""

import asyncio
from collections import Counter, deque
import gc
import logging
from statistics import linear_regression
import sys
import tracemalloc

from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.storage import Store

from tests.helpers.site import BACKLIGHT, DOMAIN

from .figures import HOUR

_DAY = 24 * HOUR
_DIM_EVERY = 90
_FADE = 5
_WEIGH_EVERY, _WARM_UP = 300, 600


def note_writes(monkeypatch):
    """Return a count of writes by file. The tests' own mock would keep all the data."""
    writes = Counter()

    async def write(store, data):
        if "data_func" in data:
            data["data_func"]()
        writes[store.key] += 1

    monkeypatch.setattr(Store, "_async_write_data", write)
    return writes


def memory_in_use():
    # The interpreter's cache of attributes takes hours to fill with names.
    sys._clear_internal_caches()  # noqa: SLF001
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


async def test_fades(install, record, monkeypatch, caplog):
    site = await install("M551")
    # Neither the simulator's record nor the tests' log is the integration's memory.
    site.line.log = deque(maxlen=1)
    caplog.set_level(logging.WARNING)
    sizes = {}
    with monkeypatch.context() as patches:
        note_writes(patches)
        tracemalloc.start()
        # Otherwise a value that replaces one from before the tracing counts as growth.
        await site.reload()
        await asyncio.sleep(60)
        for second in range(_WARM_UP + HOUR + 1):
            percent = 10 + second * 37 % 81
            await asyncio.gather(site.dim(percent, transition=_FADE), asyncio.sleep(1))
            if second >= _WARM_UP and second % _WEIGH_EVERY == 0:
                sizes[second] = memory_in_use()
        tracemalloc.stop()
    await asyncio.sleep(2 * _FADE)
    assert site.monitor[BACKLIGHT] == percent
    # Two sizes alone would pass off one growth of a buffer as a trend.
    growth = linear_regression(list(sizes), list(sizes.values())).slope
    record("day-memory", growth * _DAY / 1e6)


async def test_dimming(install, record, monkeypatch):
    site = await install("M551")
    # What learning has left to write is not counted.
    await asyncio.sleep(HOUR)
    with monkeypatch.context() as patches:
        writes = note_writes(patches)
        for number in range(_DAY // _DIM_EVERY):
            percent = 10 + number * 37 % 81
            await asyncio.gather(site.dim(percent), asyncio.sleep(_DIM_EVERY))
            assert site.monitor[BACKLIGHT] == percent
    record("day-store", writes[f"{DOMAIN}.{site.entry.entry_id}"])
    record("day-devices", writes[dr.STORAGE_KEY])
