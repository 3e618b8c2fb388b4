"""The diagnostics file of an entry, as a user downloads it."""

import json

from custom_components.nec_display.diagnostics import async_get_config_entry_diagnostics


async def download(site):
    return json.loads(
        json.dumps(await async_get_config_entry_diagnostics(site.hass, site.entry))
    )
