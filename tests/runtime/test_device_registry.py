"""The device registry is written only when something differs."""

import asyncio

from homeassistant.helpers import device_registry as dr
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.helpers.site import LEARNING
from tests.helpers.walls import chain


@pytest.mark.parametrize("macs", ["own", "shared", "none"])
async def test_a_reload_and_dimming_write_nothing(install, hass_storage, macs):
    monitors = chain(2, "M40" if macs == "none" else "M551")
    if macs == "shared":
        monitors[1].mac = monitors[0].mac
    site = await install(*monitors)
    await asyncio.sleep(2 * LEARNING)
    events = async_capture_events(site.hass, dr.EVENT_DEVICE_REGISTRY_UPDATED)
    del hass_storage[dr.STORAGE_KEY]

    await site.reload()
    for percent in range(30, 60):
        await site.dim(percent, of=2)
        await asyncio.sleep(90)

    assert (events, dr.STORAGE_KEY in hass_storage) == ([], False)
