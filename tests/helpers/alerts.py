"""An automation that notes every alert, and a restart of Home Assistant around it."""

import asyncio

from homeassistant.const import (
    EVENT_HOMEASSISTANT_FINAL_WRITE,
    EVENT_HOMEASSISTANT_STARTED,
)
from homeassistant.core import CoreState
from homeassistant.helpers.trigger import (
    async_initialize_triggers,
    async_validate_trigger_config,
)

from custom_components.nec_display import async_setup

from .site import DOMAIN
from .walls import start

TRIGGERS = ("fault_detected", "signal_lost", "unreachable", "recovered")


class Heard(list):
    """The trigger and the message of each alert. `variables` has all of the last."""

    def take(self):
        """Return the triggers that have fired since the last call."""
        triggers = [trigger for trigger, _ in self]
        self.clear()
        return triggers


async def listen(hass, **target):
    heard = Heard()

    async def note(variables, context=None):
        heard.variables = variables["trigger"]
        heard.append((heard.variables["id"], heard.variables["message"]))

    config = await async_validate_trigger_config(
        hass,
        [
            {"platform": f"{DOMAIN}.{each}", "id": each, "target": target}
            for each in TRIGGERS
        ],
    )
    assert await async_initialize_triggers(hass, config, note, "test", "test", print)
    return heard


async def restart(*sites, down_for=60, starting_for=0):
    """Stop, and start again with nothing but what is on disk."""
    hass = sites[0].hass
    hass.set_state(CoreState.stopping)
    for site in sites:
        await site.unload()
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await asyncio.sleep(down_for)
    hass.set_state(CoreState.not_running)
    assert await async_setup(hass, {})
    await start(*sites)
    await asyncio.sleep(starting_for)
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
