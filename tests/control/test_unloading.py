"""What a chain does before its start and after its end."""

import asyncio

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.chain import Chain
from custom_components.nec_display.control.fleet import Fleet
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import VOLUME
from tests.helpers.rack import errors_of
from tests.helpers.site import within
from tests.simulator import Monitor


def timers_of(chain):
    timers = asyncio.get_running_loop()._scheduled  # noqa: SLF001
    callbacks = (each._callback for each in timers)  # noqa: SLF001
    return [each for each in callbacks if getattr(each, "__self__", None) is chain]


async def test_a_stopped_chain_leaves_no_timer_and_reports_no_more_changes(mount):
    rack = await mount("M551", "M551")
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(10)
    assert timers_of(rack.chain)
    await rack.stop()
    assert timers_of(rack.chain) == []
    rack.changes.clear()
    await errors_of(rack.wall.ask(parts.value(VOLUME, 2)))
    await asyncio.sleep(30)
    assert rack.changes == {}


async def test_a_chain_that_has_not_started_does_not_wait_for_an_owed_save(mount):
    rack = await mount("M551", periodic=False)
    await rack.stop()
    stored_monitors = rack.chain.stored_monitors()
    stored_monitors[1].save_owed = True
    chain = Chain(rack.port.url, stored_monitors, rack.chain.options, Fleet(), rack)
    with within(0.1):
        await chain.stop()
    assert chain.stored_monitors()[1].save_owed


async def test_a_shutdown_saves_at_once_what_would_be_saved_later(mount):
    rack = await mount("M551", periodic=False)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await asyncio.sleep(1.5)
    with within(0.5):
        await rack.chain.finish()
    assert rack.panels[0].saves == 1


async def test_a_new_chain_delivers_what_the_last_one_has_stored(mount):
    sleeper = Monitor("M551", 2, power=PowerMode.OFF)
    rack = await mount("M551", sleeper, periodic=False)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.stop()
    sleeper.power = PowerMode.ON
    rack.start_anew()
    await asyncio.sleep(10)
    assert rack.values(VOLUME) == [1, 1]
