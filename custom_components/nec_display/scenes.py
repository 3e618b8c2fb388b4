"""Which entities the scene behind a call names.

Core calls only those that show another state. But a mode, or a wall, may then change
what was right already, so a call has to know of the others.
"""

import asyncio
from collections.abc import Collection
from contextvars import ContextVar
from dataclasses import dataclass

from homeassistant.components.homeassistant.scene import entities_in_scene
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE_DATA,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)


@dataclass(frozen=True)
class _Scene:
    context: Context
    caller: asyncio.Task[object] | None
    entity_ids: set[str]


# A script's later steps have the scene's context too, but do not descend from its task.
_RUNNING = ContextVar[_Scene | None]("scene", default=None)


@callback
def async_watch_scenes(hass: HomeAssistant) -> None:
    """Take note of each scene as it is called."""

    @callback
    def note(event: Event) -> None:
        running, caller = _RUNNING.get(), asyncio.current_task()
        if event.data[ATTR_DOMAIN] == Platform.SCENE:
            data = event.data[ATTR_SERVICE_DATA]
            named = async_extract_referenced_entity_ids(hass, TargetSelection(data))
            entity_ids = {*data.get(CONF_ENTITIES, ())}
            for scene in named.referenced | named.indirectly_referenced:
                entity_ids.update(entities_in_scene(hass, scene))
            _RUNNING.set(_Scene(event.context, caller, entity_ids))
        elif running and running.caller is caller:
            _RUNNING.set(None)

    hass.bus.async_listen(EVENT_CALL_SERVICE, note)


def named_by_scene(context: Context | None) -> Collection[str]:
    """Return the entities of the scene that makes this call, if one does."""
    scene = _RUNNING.get()
    return scene.entity_ids if scene and scene.context is context else ()
