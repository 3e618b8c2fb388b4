"""Fixtures for the pure core."""

import asyncio
from contextlib import ExitStack

import pytest

from custom_components.nec_display.control.fleet import Fleet
from custom_components.nec_display.protocol.messages import PowerMode
from tests import oracles
from tests.conftest import AFTERMATH
from tests.helpers.desk import REPLY_TIME, Desk
from tests.helpers.rack import Rack
from tests.helpers.site import now
from tests.simulator import Monitor


@pytest.fixture
def sit():
    """Return a function that gives a desk whose monitor has been polled for a while."""
    with ExitStack() as stack:

        def sit(*arguments, wait=42, power=None, **options):
            desk = stack.enter_context(Desk(*arguments, **options))
            desk.panel.power = power or desk.panel.power
            desk.wait(wait)
            desk.log.clear()
            return desk

        yield sit


@pytest.fixture
def desk(sit):
    """One M551 that is on."""
    return sit()


@pytest.fixture
def quiet(sit):
    """One M551 that is on, is read only for a reason, and has no gap between frames."""
    desk = sit(periodic=False)
    desk.slot = REPLY_TIME
    return desk


@pytest.fixture
def sleeper(sit):
    """One M551 that is off, and of which nothing is polled."""
    return sit(power=PowerMode.OFF, periodic=False, shown=())


@pytest.fixture
async def mount(plug):
    """Return a function that starts a chain, of models by name or of panels."""
    asyncio.get_running_loop().set_debug(False)
    fleet, racks, ledger = Fleet(), [], oracles.Ledger()
    watch = {"ledger": ledger, "panels": {}}

    async def mount(*models, wait=None, **options):
        panels = [
            Monitor(each, number) if isinstance(each, str) else each
            for number, each in enumerate(models, 1)
        ]
        for panel in panels:
            panel.deaf_for, panel.ready_after = 3, 5
        rack = Rack(await plug(*panels), fleet, watch, **options)
        racks.append(rack)
        rack.chain.start()
        if wait != 0:
            await rack.settle(wait or 15 * len(panels))
        return rack

    yield mount
    if ledger.calls:
        await asyncio.sleep(AFTERMATH)
    for rack in racks:
        await rack.stop()
    oracles.check(ledger, now())


@pytest.fixture
async def rack(mount):
    """Three M551s with `broadcast`, which are read only for a reason."""
    return await mount("M551", "M551", "M551", broadcast=True, periodic=False)
