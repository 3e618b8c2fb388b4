"""Processor time, for which the controlled clock leaves out only the waiting."""

import asyncio
from contextlib import contextmanager
import gc
import logging
from statistics import median
import time

import pytest

from tests.helpers.site import BACKLIGHT, WALL

_FEW, _MANY = 100, 1000


@pytest.fixture(autouse=True)
def _log_as_users_do(caplog):
    caplog.set_level(logging.WARNING)


@contextmanager
def without_collections():
    """A collection's length depends on all else that is in the process."""
    gc.collect()
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@contextmanager
def timing_the_loop():
    """Yield a list that gets the processor time between two looks at the sockets."""
    selector = asyncio.get_running_loop()._selector  # noqa: SLF001
    select, stretches, began = selector.select, [], time.thread_time()

    def timed_select(timeout):
        nonlocal began
        stretches.append(time.thread_time() - began)
        events = select(timeout)
        began = time.thread_time()
        return events

    selector.select = timed_select
    try:
        yield stretches
    finally:
        selector.select = select


async def test_stall(chain, record):
    site, longest, totals = await chain(100), [], []
    for percent in range(31, 36):
        with without_collections(), timing_the_loop() as stretches:
            began = time.thread_time()
            await site.dim(percent, WALL)
            totals.append(time.thread_time() - began)
            # Until every member has been confirmed and saved.
            await asyncio.sleep(180)
        assert set(site.in_force(BACKLIGHT)) == {percent}
        longest.append(max(stretches))
    record("load-stall", max(longest))
    record("load-dim", max(totals))


async def test_calls(chain, record):
    site = await chain(1)

    async def cost_of(calls, last):
        await asyncio.sleep(60)
        percents = [*(1 + each % 80 for each in range(calls - 1)), last]
        with without_collections():
            began = time.thread_time()
            await asyncio.gather(*map(site.dim, percents))
            spent = time.thread_time() - began
        assert site.monitor[BACKLIGHT] == last
        return spent

    ratios = [await cost_of(_MANY, 90) / await cost_of(_FEW, 95) for _ in range(7)]
    record("load-calls", median(ratios))
