"""Repairs and their Fix buttons, and panels that are exchanged for spares."""

import asyncio

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from .site import DOMAIN


def repairs(hass, key=None):
    issues = ir.async_get(hass).issues.values()
    return [each for each in issues if key in (None, each.translation_key)]


async def open_fix(hass, key, issue=None):
    """Press Fix on this repair, or the only one of its kind, and return its form."""
    assert await async_setup_component(hass, "repairs", {})
    (issue,) = [issue] if issue else repairs(hass, key)
    context = {"issue_id": issue.issue_id}
    return await repairs_flow_manager(hass).async_init(DOMAIN, context=context)


async def confirm(hass, step, **typed):
    return await repairs_flow_manager(hass).async_configure(step["flow_id"], typed)


async def fix(hass, key, **typed):
    return await confirm(hass, await open_fix(hass, key), **typed)


async def swap(site, spare, dark_for=60):
    """Take a site's monitor out, and hang a spare in its place. Return the old one."""
    old = site.monitor
    old.plugged_in = False
    await asyncio.sleep(dark_for)
    site.line.monitors[site.line.monitors.index(old)] = site.monitor = spare
    old.plugged_in = True
    site.line.log.clear()
    return old
