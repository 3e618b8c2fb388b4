"""Fills a ledger from what Home Assistant's core asks of the integration.

It listens in on core's own functions, and changes nothing that they do. Areas, groups
and scenes all end as calls to single entities, so that is where it stands.
"""

from contextlib import ExitStack, contextmanager, nullcontext
from math import isfinite
from unittest.mock import patch

from homeassistant.components.homeassistant import scene
from homeassistant.components.repairs.issue_handler import RepairsFlowManager
from homeassistant.config_entries import ConfigEntriesFlowManager, ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import entity_registry as er, service
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.storage import Store

from ..simulator.monitor import OFF, ON, now
from ..simulator.record import CLOCK, POWER, SAVE, TIMER
from . import opcodes as op, stores
from .actions import KEYS_BY_NAME, Action, action_of, dimming
from .ledger import SLOT, Ledger, Outcome
from .wants import ANY, BLINK, KEEP, Maybe
from .whereabouts import DOMAIN, Whereabouts

_UPDATE_TAKES, _MOST_READINGS = 10, 6
# Plain standby, LAN power on, and normal power save.
_STANDBY_REPAIR = {
    0x029A: Maybe(1),
    0x10D3: Maybe(2),
    0x11EE: Maybe(2),
    SAVE: Maybe(ANY),
}
_RESTORED = """picture_mode ambient_light_sensing auto_brightness color_preset gamma
aspect color_temperature red_gain green_gain blue_gain backlight spectraview_luminance
contrast black_level sharpness color saturation tint audio_input line_out surround
treble bass balance volume"""
_TAKING_OVER = dict.fromkeys(
    (*map(op.BY_NAME.get, _RESTORED.split()), *op.TILES, TIMER, CLOCK, SAVE), Maybe(ANY)
)
_MOST_REQUESTS, _BLINKS_AT_MOST = 200, 600
_SCENE_ATTRIBUTES = {
    "brightness": op.DIMMERS,
    "color_temp_kelvin": (op.COLOR_TEMPERATURE, op.COLOR_PRESET),
    "effect": (op.COLOR_PRESET,),
    "source": (op.INPUT,),
    "volume_level": (op.VOLUME,),
    "is_volume_muted": (op.MUTE,),
}


class Observer:
    def __init__(self, hass, ports, storage):
        self.ledger = Ledger()
        self._hass, self._storage = hass, storage
        self._whereabouts = Whereabouts(hass, ports)
        # By context, for each running scene: the settings that it gives each monitor
        # itself. One action may start several scenes, in any order.
        self._scenes = {}
        self._written = set()
        self._entries = {}
        # By flow: the members of the wall that it makes.
        self._walls = {}

    def watch_all(self):
        for monitor in self._whereabouts.everybody():
            if monitor not in self.ledger.links:
                self.ledger.watch(monitor)

    @contextmanager
    def listening(self):
        wrappers = (
            (service, "_handle_single_entity_call", self._entity_call),
            (Entity, "async_device_update", self._update),
            (scene, "async_reproduce_state", self._scene),
            (RepairsFlowManager, "async_configure", self._repair),
            (ConfigEntriesFlowManager, "async_configure", self._guided),
            (ConfigEntry, "async_setup", self._setup),
            (ConfigEntry, "async_unload", self._unload),
            (HomeAssistant, "async_stop", self._stop),
            (Store, "async_load", self._load),
            (Store, "_async_write_data", self._write),
        )
        with ExitStack() as stack:
            for owner, name, wrapper in wrappers:
                wrapped = _around(getattr(owner, name), wrapper)
                stack.enter_context(patch.object(owner, name, wrapped))
            stop = self._hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._stopping)
            stack.callback(stop)
            yield self

    def _behind(self, device_id):
        self.watch_all()
        behind = self._whereabouts.behind(device_id)
        for monitor, entry in behind.items():
            self.ledger.watch(monitor, self._whereabouts.link_of(entry))
        return list(behind)

    async def _noting(self, work, device_id, action, **about):
        transition = action.transition if isfinite(action.transition) else 0
        with self.ledger.calling(
            now,
            self._behind(device_id),
            action.wants,
            transition=transition,
            requests=action.requests,
            pauses=action.pauses,
            is_wall=self._whereabouts.is_wall(device_id),
            **about,
        ):
            return await work()

    async def _entity_call(self, work, hass, entity, func, data):
        if not _is_ours(entry := entity.registry_entry):
            return await work()
        if isinstance(data, ServiceCall):
            name, data = data.service, data.data
        else:
            name = func.removeprefix("async_")
        action = action_of(entity, _key_of(entry), name, data)
        context_id = entity._context.id  # noqa: SLF001
        if name == "select_source" or _key_of(entry) == "source":
            action.wants[POWER] = self._may_wake
        if self._whereabouts.is_wall(entry.device_id):
            for named in self._scenes.get(context_id, ()):
                wants = action.wants.items()
                action.wants = {k: _unless(named, k, want) for k, want in wants}
        name = f"{entity.entity_id} {name}"
        with self._going_astray(entry.device_id, action, name):
            return await self._noting(
                work, entry.device_id, action, name=name, context_id=context_id
            )

    def _may_wake(self, monitor):
        return Maybe(ON) if self.ledger.links[monitor].source_wakes else None

    def _going_astray(self, device_id, action, name):
        """In standby a monitor may not report its identity, so power-on is allowed."""
        self.watch_all()
        others = self._whereabouts.in_its_place(device_id)
        asleep = [each for each in others if each.power == OFF]
        if not asleep or action.wants.get(POWER, OFF) == OFF:
            return nullcontext()
        return self.ledger.calling(now, asleep, {POWER: Maybe(ON)}, name=name)

    async def _update(self, work, entity, *_, **__):
        if not _is_ours(entry := entity.registry_entry):
            return await work()
        readings = _MOST_READINGS * len(self._behind(entry.device_id))
        name, limit = f"{entity.entity_id} update", _UPDATE_TAKES + readings * SLOT
        return await self._noting(
            work, entry.device_id, Action(), name=name, limit=limit
        )

    async def _scene(self, work, hass, states, *, context=None, **_):
        """Core calls only the entities that differ, but a scene asks for them all."""
        named, kept, registry = {}, {}, er.async_get(hass)
        for state in states:
            entry = registry.async_get(state.entity_id)
            for monitor in self._behind(entry.device_id) if _is_ours(entry) else ():
                kept.setdefault(monitor, set()).update(_named_by(entry, state))
                if not self._whereabouts.is_wall(entry.device_id):
                    named.setdefault(monitor, set()).update(_named_by(entry, state))
        for monitor, keys in kept.items():
            wants = dict.fromkeys(keys - {POWER}, KEEP)
            if op.BACKLIGHT in keys:
                wants |= dimming(lambda _: KEEP)
            call = self.ledger.begin(now(), [monitor], wants, name="a scene")
            self.ledger.end(call, now(), Outcome.SUCCESS)
        running = self._scenes.setdefault(context.id, [])
        running.append(named)
        try:
            return await work()
        finally:
            running.remove(named)

    async def _repair(self, work, manager, flow_id, user_input=None):
        flow = manager._progress.get(flow_id)  # noqa: SLF001
        device_id = flow and flow.handler == DOMAIN and flow.data["device_id"]
        if user_input is None or not device_id or not user_input.get("restore", True):
            return await work()
        action = Action(_STANDBY_REPAIR, requests=3)
        if "eco_standby" not in flow.issue_id:
            action = Action(_TAKING_OVER, requests=_MOST_REQUESTS)
        if "member_gone" in flow.issue_id:
            (picker, *_) = flow.cur_step["data_schema"].schema
            device_id = user_input.get("replacement") or picker.default()
        if not self._behind(device_id):
            return await work()
        return await self._noting(work, device_id, action, name="the repair")

    async def _guided(self, work, manager, flow_id, user_input=None):
        """Placing blinks each panel, and tiling writes to all. Both wake them."""
        flow = manager._progress.get(flow_id)  # noqa: SLF001
        step = (
            flow and flow.handler == DOMAIN and user_input is not None and flow.cur_step
        )
        step_id = step and step["step_id"]
        if step_id == "wall_size":
            self._walls[flow_id] = step["data_schema"](user_input)["members"]
        if step_id == "wall_order" and user_input["next_step_id"] == "wall_place":
            wants = {**dimming(lambda _: Maybe(BLINK)), op.SCREEN_MUTE: Maybe(BLINK)}
        elif step_id == "wall_done" and user_input.get("tile", True):
            wants = dict.fromkeys(op.TILES, Maybe(ANY))
        else:
            return await work()
        monitors = [m for each in self._walls[flow_id] for m in self._behind(each)]
        about = {"name": step_id, "is_wall": True, "pauses": _BLINKS_AT_MOST}
        with self.ledger.calling(now, monitors, wants | {POWER: Maybe(ON)}, **about):
            return await work()

    async def _setup(self, work, entry, *_, **__):
        if entry.domain == DOMAIN and "monitor_ids" in entry.data:
            self.watch_all()
            monitors = self._entries[entry.entry_id] = self._whereabouts.on_link(entry)
            for monitor in monitors:
                self.ledger.watch(monitor, self._whereabouts.link_of(entry))
            self.ledger.start(now(), monitors)
        return await work()

    async def _unload(self, work, entry, *_, **__):
        self.ledger.unload(now(), self._entries.get(entry.entry_id, ()))
        return await work()

    async def _stop(self, work, *_, **__):
        self._stopping(None)
        return await work()

    @callback
    def _stopping(self, _):
        self.ledger.restart(now())
        self.ledger.unload(now(), list(self.ledger.links))

    async def _load(self, work, store):
        if (entry_id := store.key.removeprefix(f"{DOMAIN}.")) in self._entries:
            stored = self._storage.get(store.key)
            records = stores.records_in(stored and stored.get("data"))
            for monitor_id, name, text in sorted(records):
                if (store.key, monitor_id, name, text) in self._written:
                    continue
                for monitor in self._entries[entry_id]:
                    if monitor.monitor_id == monitor_id:
                        stores.plant(self.ledger, now(), monitor, name, text)
        return await work()

    async def _write(self, work, store, *_):
        await work()
        if store.key.startswith(DOMAIN) and store.key in self._storage:
            records = stores.records_in(self._storage[store.key]["data"])
            self._written |= {(store.key, *each) for each in records}


def _around(function, wrapper):
    async def wrapped(*arguments, **named):
        return await wrapper(lambda: function(*arguments, **named), *arguments, **named)

    return wrapped


def _is_ours(registry_entry):
    return registry_entry is not None and registry_entry.platform == DOMAIN


def _key_of(registry_entry):
    entry_id = registry_entry.config_entry_id
    return registry_entry.unique_id.removeprefix(f"{entry_id}_").partition("_")[2]


def _named_by(registry_entry, state):
    """Return the settings that one entity's part of a scene gives its monitor."""
    if state.state in ("unavailable", "unknown"):
        return set()
    if (key := _key_of(registry_entry)) == "backlight":
        return {*op.DIMMERS}
    if key == "source":
        return {op.INPUT}
    if key in KEYS_BY_NAME:
        return {KEYS_BY_NAME[key]}
    if registry_entry.domain not in ("light", "media_player", "remote"):
        return set()
    nothing = (None, "individual")
    given = [name for name, value in state.attributes.items() if value not in nothing]
    return {POWER, *(key for name in given for key in _SCENE_ATTRIBUTES.get(name, ()))}


def _unless(named, key, want):
    """Leave out of a wall's call the members to which its scene gives their own."""

    def own(monitor):
        if key in named.get(monitor, ()):
            return None
        return want(monitor) if callable(want) else want

    return own
