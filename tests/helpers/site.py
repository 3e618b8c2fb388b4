"""A link as a user has it: monitors, a port, and the entry in Home Assistant."""

import asyncio
from contextlib import contextmanager
from copy import deepcopy

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Context, State, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.helpers.state import async_reproduce_state
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.simulator import Monitor
from tests.simulator.monitor import ON

DOMAIN = "nec_display"
WALL = "wall"
# Long enough for one monitor to learn all that it has.
LEARNING = 120

BACKLIGHT, CONTRAST, INPUT, VOLUME, MUTE = 0x0010, 0x0012, 0x0060, 0x0062, 0x008D
COLOR_PRESET, COLOR_TEMPERATURE, PICTURE_MODE = 0x0014, 0x0054, 0x021A
SAVE, POWER_ON, POWER_OFF, READ_POWER = "A0C", "AC203D60001", "AC203D60004", "A01D6"


@contextmanager
def fails_with(key, *words):
    """Expect a translated error that names the monitor, and holds these words."""
    with pytest.raises(HomeAssistantError) as caught:
        yield
    assert caught.value.translation_key == key
    for word in ("Lobby display", *words):
        assert word in str(caught.value)
    assert "{" not in str(caught.value)


def our_tasks():
    files = (task.get_coro().cr_code.co_filename for task in asyncio.all_tasks())
    return [file for file in files if DOMAIN in file or "serialx" in file]


def now():
    return asyncio.get_running_loop().time()


@contextmanager
def within(seconds):
    started = now()
    yield
    assert now() - started < seconds


def m551s(count=1, power=ON):
    """Return M551s that start in 5 s, at backlight 50 and volume 30."""
    monitors = [Monitor("M551", each + 1, power=power) for each in range(count)]
    for monitor in monitors:
        monitor.deaf_for, monitor.ready_after = 3, 5
        monitor[VOLUME] = monitor.saved.values[VOLUME] = 30
    return monitors


class Site:
    """Entities are named `platform` or `platform.key`, on the first monitor or `of`."""

    def __init__(self, hass, port):
        self.hass = hass
        self.port = port
        self.line = port.line
        self.monitor = self.line.monitors[0]
        self.entry = None

    async def set_up(self, monitor_ids=None, options=None, **entry):
        ids = monitor_ids or sorted({each.monitor_id for each in self.line.monitors})
        self.entry = MockConfigEntry(
            domain=DOMAIN,
            title="Lobby display",
            data={"device": self.port.url, "monitor_ids": ids},
            options=options or {},
            **entry,
        )
        self.entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.hass.async_block_till_done()

    async def unload(self):
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)

    async def disable(self, by=ConfigEntryDisabler.USER):
        """Disable the entry, or with None enable it again."""
        await self.hass.config_entries.async_set_disabled_by(self.entry.entry_id, by)
        await self.hass.async_block_till_done()

    async def crash(self, storage, ledger):
        """Start again as after a kill, with no last request and no last store."""
        on_disk = deepcopy(storage[self.store_key])
        await self.port.unplug()
        await self.unload()
        storage[self.store_key] = on_disk
        ledger.restart(now())
        for monitor in self.line.monitors:
            if on_disk["data"]["monitors"][str(monitor.monitor_id)]["save_owed"]:
                ledger.plant_save(now(), monitor)
        await self.port.plug()
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)

    async def disable_device(self, of=None, by=dr.DeviceEntryDisabler.USER):
        """Disable a monitor's device, or with None enable it, and await the reload."""
        dr.async_get(self.hass).async_update_device(self.device(of).id, disabled_by=by)
        await asyncio.sleep(60)

    async def reach_the_rate_limit(self):
        """Dim until the Save of a further brightness or volume has to wait."""
        for percent in range(1, 22):
            await self.dim(percent)
            await asyncio.sleep(5)

    async def set_volume(self, percent, of=None):
        await self.call("media_player", "volume_set", of, volume_level=percent / 100)

    async def select_source(self, source):
        await self.call("media_player", "select_source", source=source)

    def sources(self):
        return self.attributes("media_player")["source_list"]

    def records(self, storage):
        """Return the monitor's deferred writes, as the store has them."""
        monitors = storage[self.store_key]["data"]["monitors"]
        return monitors[str(self.monitor.monitor_id)]["promises"]

    @property
    def store_key(self):
        return f"{DOMAIN}.{self.entry.entry_id}"

    async def enable(self, *names):
        """Enable these entities, or all, and wait until they have values."""
        registry = er.async_get(self.hass)
        for entity_id in map(self.entity_id, names) if names else self.entities():
            registry.async_update_entity(entity_id, disabled_by=None)
        await asyncio.sleep(LEARNING)

    def entities(self):
        entries = er.async_entries_for_config_entry(
            er.async_get(self.hass), self.entry.entry_id
        )
        return {each.entity_id: each for each in entries}

    def device(self, of=None):
        identifier = DOMAIN, f"{self.entry.entry_id}_{of or self.monitor.monitor_id}"
        devices = dr.async_entries_for_config_entry(
            dr.async_get(self.hass), self.entry.entry_id
        )
        return next((each for each in devices if identifier in each.identifiers), None)

    def entity_id(self, name, of=None):
        platform, _, key = name.partition(".")
        unique_id = (
            f"{self.entry.entry_id}_{of or self.monitor.monitor_id}_{key or platform}"
        )
        return er.async_get(self.hass).async_get_entity_id(platform, DOMAIN, unique_id)

    def state(self, name, of=None):
        return self.hass.states.get(self.entity_id(name, of)).state

    def attributes(self, name, of=None):
        return self.hass.states.get(self.entity_id(name, of)).attributes

    def watch(self, name, of=None, attribute=None):
        """Return a list that gets each new state, or value of an attribute."""
        entity_id, seen = self.entity_id(name, of), []

        @callback
        def note(event):
            if event.data["entity_id"] == entity_id and (
                state := event.data["new_state"]
            ):
                value = state.attributes.get(attribute) if attribute else state.state
                if seen[-1:] != [value]:
                    seen.append(value)

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
        return seen

    async def call(self, name, action, of=None, **data):
        data["entity_id"] = self.entity_id(name, of)
        await self.hass.services.async_call(name.partition(".")[0], action, data, True)

    async def act(self, action, of=None, **data):
        """Call one of the integration's own actions, and return its response."""
        data["entity_id"] = entity_id = self.entity_id("media_player", of)
        responds = action.startswith(("get", "apply"))
        response = await self.hass.services.async_call(
            DOMAIN, action, data, True, return_response=responds
        )
        return response and response[entity_id]

    async def dim(self, percent, of=None, **data):
        await self.call("light", "turn_on", of, brightness_pct=percent, **data)

    async def put_in_area(self):
        """Put every device of the entry, a wall too, in the area of `call_area`."""
        assert await async_setup_component(self.hass, "homeassistant", {})
        area = ar.async_get(self.hass).async_get_or_create("Lobby")
        devices = dr.async_get(self.hass)
        for each in dr.async_entries_for_config_entry(devices, self.entry.entry_id):
            devices.async_update_device(each.id, area_id=area.id)

    async def call_area(self, action, **data):
        data["area_id"] = "lobby"
        await self.hass.services.async_call(*action.split("."), data, True)

    def wanted(self, name, state, of=None, **attributes):
        """Return one entity's part of a scene."""
        return State(self.entity_id(name, of), str(state), attributes)

    async def restore_in_order(self, states, apart=0):
        """Restore as a scene does, but in a chosen order: a scene has none."""
        context, calls = Context(), []
        for state in states:
            work = async_reproduce_state(self.hass, state, context=context)
            calls.append(asyncio.create_task(work))
            await asyncio.sleep(apart)
        for outcome in await asyncio.gather(*calls, return_exceptions=True):
            if outcome:
                raise outcome

    async def snapshot(self, *entity_ids):
        """Make the scene that `restore` turns on."""
        assert await async_setup_component(self.hass, "scene", {})
        await self.hass.async_block_till_done()
        data = {"scene_id": "before", "snapshot_entities": list(entity_ids)}
        await self.hass.services.async_call("scene", "create", data, True)

    async def restore(self, **data):
        data["entity_id"] = "scene.before"
        await self.hass.services.async_call("scene", "turn_on", data, True)

    def in_force(self, opcode):
        return [monitor[opcode] for monitor in self.line.monitors]

    def saved(self, opcode):
        return [monitor.saved.values[opcode] for monitor in self.line.monitors]

    def powers(self):
        return [monitor.power for monitor in self.line.monitors]

    async def next_request(self, start):
        """Return just after the next request that starts like this has arrived."""
        before = len(self.line.requests(start))
        while len(self.line.requests(start)) == before:  # noqa: ASYNC110
            await asyncio.sleep(0.05)

    def writes(self, target=None):
        """Return what changed a monitor: Sets but for sensors, power, keys and Save."""
        requests = self.line.requests("E", SAVE, "AC203", "AC210", target=target)
        return [each for each in requests if not each.startswith(("E0278", "E027A"))]
