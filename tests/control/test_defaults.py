"""A link for which the user has chosen nothing."""

import asyncio

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import StoredMonitor
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import VOLUME
from tests.helpers.desk import READ_POWER, SAVE
from tests.helpers.site import within
from tests.simulator import Monitor


async def test_fast_models_are_written_quickly_one_by_one_saved_and_polled(mount):
    rack = await mount("UN552S", "UN552S", wait=10)
    with within(0.6):
        await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(25)
    assert (sorted(rack.targets("E")), sorted(rack.targets(SAVE))) == ([1, 2], [1, 2])
    assert rack.targets(READ_POWER).count(1) >= 2


async def test_power_on_is_not_staggered(mount):
    panels = [Monitor("M551", each, power=PowerMode.OFF) for each in (1, 2)]
    rack = await mount(*panels, periodic=False, wait=5)
    await rack.wall.ask(parts.power(PowerMode.ON))
    first, second = (seen.time for seen in rack.line.log if "C203D6" in seen.text)
    assert second - first < 1


def test_a_monitor_that_was_only_learned_is_not_saved(sit):
    assert sit("M551", StoredMonitor(), wait=20).panel.saves == 0
