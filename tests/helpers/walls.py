"""Monitors on several links, and the walls that are made of them."""

import asyncio
from copy import copy
from itertools import count
from xml.etree import ElementTree

from homeassistant.components.image import async_get_image
from homeassistant.helpers import area_registry as ar, device_registry as dr
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.simulator import Monitor

from .site import DOMAIN, LEARNING, WALL, Site

COLUMNS, ROWS, POSITION, TILES = 0x02D0, 0x02D1, 0x02D2, 0x02D3

_numbers = count(1)


def panel(model="M551", monitor_id=1, **state):
    """Return a monitor whose serial number and MAC address no other has."""
    monitor, number = Monitor(model, monitor_id, **state), next(_numbers)
    monitor.serial, monitor.mac = f"PANEL{number:05}", f"02005E{number:06X}"
    return monitor


def chain(size, model="M551"):
    return [panel(model, monitor_id) for monitor_id in range(1, size + 1)]


def members_of(site):
    """Return the site once for each of its monitors, as if that were the first."""
    members = [copy(site) for _ in site.line.monitors]
    for member, monitor in zip(members, site.line.monitors, strict=True):
        member.monitor = monitor
    return members


async def apart(install, *monitors, **options):
    """Give each monitor, or model, a link of its own and a name that ends in A, B..."""
    sites = []
    for letter, each in zip("ABCDEFGHI", monitors, strict=False):
        monitor = panel(each) if isinstance(each, str) else each
        sites.append(site := await install(monitor, wait=0, **options))
        rename(site, f"Lobby display {letter}")
    return sites


def rename(site, name):
    dr.async_get(site.hass).async_update_device(site.device().id, name_by_user=name)


def put_in_an_area(*sites):
    hass = sites[0].hass
    area = ar.async_get(hass).async_get_or_create("Lobby")
    for site in sites:
        dr.async_get(hass).async_update_device(site.device().id, area_id=area.id)
    return area.id


async def settle(*sites, wait=LEARNING):
    """Let the monitors learn, and clear the logs."""
    await asyncio.sleep(wait)
    for site in sites:
        site.line.log.clear()


async def start(*sites):
    """Load entries that were unloaded, in this order."""
    for site in sites:
        assert await site.hass.config_entries.async_setup(site.entry.entry_id)
        await site.hass.async_block_till_done()


async def remove(site):
    await site.hass.config_entries.async_remove(site.entry.entry_id)
    await site.hass.async_block_till_done()


async def drawn(site):
    """Return the texts in each place of a wall's map: name, then state, then fault."""
    image = await async_get_image(site.hass, site.entity_id("image.map", WALL))
    assert image.content_type == "image/svg+xml"
    return [
        (place.findtext("{*}title") or "").splitlines()
        for place in ElementTree.fromstring(image.content)
    ]


class Wall(Site):
    """A wall that is an entry of its own. Its members are sites."""

    def __init__(self, members):
        self.hass = members[0].hass
        self.members = members
        self.monitors = [each.monitor for each in members]
        self.entry = None

    @classmethod
    async def of(cls, members, columns=2, *, wait=LEARNING, **options):
        wall = cls(members)
        wall.entry = MockConfigEntry(
            domain=DOMAIN,
            title="Lobby display wall",
            data={
                "members": [each.device().id for each in members],
                "columns": columns,
            },
            options=options,
        )
        wall.entry.add_to_hass(wall.hass)
        await start(wall)
        await settle(*members, wait=wait)
        return wall

    def device(self, of=WALL):
        return super().device(of)

    def entity_id(self, name, of=None):
        return super().entity_id(name, WALL)

    def values(self, opcode):
        return [monitor[opcode] for monitor in self.monitors]

    def saved(self, opcode):
        return [monitor.saved.values[opcode] for monitor in self.monitors]

    def powers(self):
        return [monitor.power for monitor in self.monitors]

    def writes(self):
        """Return what was addressed to each member by its Monitor ID."""
        return [each.writes(each.monitor.monitor_id) for each in self.members]
