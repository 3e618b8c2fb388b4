"""Finds the scene that a call belongs to, and the settings that the scene gives.

For a scene, core calls only the entities whose state differs from the scene's. But a
new picture mode, or a call to a wall, may then change a value that was already right.
So each call has to know the whole scene.

The context alone does not identify a scene's calls: the later steps of a script have
the same context, and core does not signal the end of a scene. But core makes the calls
for each entity in a separate task. So the rule is:

- A scene is recorded when its action is called, and is kept for 60 s.
- The first call with the scene's context that asks an entity for exactly its state in
  the scene marks its task as part of the scene.
- Later calls with that context in that task belong to the scene too.
"""

import asyncio
from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from homeassistant.components.homeassistant.scene import DATA_PLATFORM, STATES_SCHEMA
from homeassistant.components.light.const import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_TRANSITION,
)
from homeassistant.components.media_player.const import (
    ATTR_INPUT_SOURCE,
    ATTR_MEDIA_VOLUME_LEVEL,
    ATTR_MEDIA_VOLUME_MUTED,
)
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    CONF_ENTITIES,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.group import expand_entity_ids
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from ..protocol.inputs import INPUT
from ..protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    COLOR_TEMPERATURE,
    MUTE,
    VOLUME,
)
from ..protocol.readings import Setting

# Seconds. Core starts all of a scene's calls at once, but may first have to import an
# entity's domain.
_BEGINS_WITHIN = 60

# The effect of a wall whose panels differ in white. Asking for it changes no white.
OWN_WHITES = "individual"

# An effect is a colour preset, and a temperature needs a certain preset. So either
# attribute decides both colour settings.
_COLOUR = (ATTR_COLOR_TEMP_KELVIN, ATTR_EFFECT)
# The attributes that give a setting. Any other setting is given by the state itself.
_ATTRIBUTES: dict[tuple[str, Setting | str], Collection[str]] = {
    (Platform.LIGHT, BACKLIGHT): [ATTR_BRIGHTNESS],
    (Platform.LIGHT, COLOR_TEMPERATURE): _COLOUR,
    (Platform.LIGHT, COLOR_PRESET): _COLOUR,
    (Platform.MEDIA_PLAYER, INPUT): [ATTR_INPUT_SOURCE],
    (Platform.MEDIA_PLAYER, VOLUME): [ATTR_MEDIA_VOLUME_LEVEL],
    (Platform.MEDIA_PLAYER, MUTE): [ATTR_MEDIA_VOLUME_MUTED],
}


@dataclass(frozen=True)
class _Scene:
    context: Context
    began_at: float
    # The task that started the scene makes none of the scene's own calls.
    caller: asyncio.Task[object] | None
    states: Sequence[State]
    uncalled: list[State]

    def claims(self, action: str, data: Mapping[str, Any]) -> bool:
        """Tell whether this is the scene's first call to an entity, and record it."""
        if asyncio.current_task() is self.caller:
            return False
        for state in self.uncalled:
            if _reproduces(state, action, data):
                self.uncalled.remove(state)
                return True
        return False


_RUNNING = ContextVar[_Scene | None]("scene", default=None)


@callback
def async_watch_scenes(hass: HomeAssistant) -> None:
    """Listen to all action calls, to record scenes and mark the calls they make."""
    # Newest first. A context variable would not work: after a state trigger, core fires
    # the event for a scene's call outside the caller's task.
    recent = deque[_Scene]()

    @callback
    def on_action_call(event: Event) -> None:
        now = hass.loop.time()
        while recent and recent[-1].began_at < now - _BEGINS_WITHIN:
            recent.pop()
        action, data = event.data[ATTR_SERVICE], event.data[ATTR_SERVICE_DATA]
        if event.data[ATTR_DOMAIN] == Platform.SCENE:
            states = list(_without_groups(hass, _states_of(hass, action, data)))
            caller = asyncio.current_task()
            recent.appendleft(_Scene(event.context, now, caller, states, states.copy()))
            return
        for scene in recent:
            if scene.context is event.context and scene.claims(action, data):
                _RUNNING.set(scene)
                return

    hass.bus.async_listen(EVENT_CALL_SERVICE, on_action_call)


def states_in_scene(context: Context | None) -> Sequence[State]:
    """Return the states of the scene that makes this call, if one does."""
    scene = _RUNNING.get()
    return scene.states if scene and scene.context is context else ()


def has_value_for(state: State, setting: Setting | str) -> bool:
    """Tell whether an entity's state in a scene has a value for one of its settings."""
    if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return False
    if not (attributes := _ATTRIBUTES.get((state.domain, setting))):
        return True
    if attributes is _COLOUR and _leaves_whites(state):
        return False
    return state.state != STATE_OFF and any(
        state.attributes.get(each) is not None for each in attributes
    )


def names_preset(state: State, restored: Collection[Setting | str]) -> bool:
    """Tell whether a state in a scene has a colour preset, and not just implies one."""
    is_named = state.domain != Platform.LIGHT or state.attributes.get(ATTR_EFFECT)
    is_given = has_value_for(state, COLOR_PRESET) or _leaves_whites(state)
    return COLOR_PRESET in restored and is_given and bool(is_named)


def _leaves_whites(state: State) -> bool:
    has_temperature = state.attributes.get(ATTR_COLOR_TEMP_KELVIN) is not None
    return state.attributes.get(ATTR_EFFECT) == OWN_WHITES and not has_temperature


def _states_of(
    hass: HomeAssistant, action: str, data: Mapping[str, Any]
) -> list[State]:
    # The event has the data as it was typed, such as "scene.a, scene.b".
    if action == "apply":
        return list(STATES_SCHEMA(data[CONF_ENTITIES]).values())
    if action != SERVICE_TURN_ON or DATA_PLATFORM not in hass.data:
        return []
    scenes = hass.data[DATA_PLATFORM].entities
    entity_ids = cv.comp_entity_ids(data.get(ATTR_ENTITY_ID, []))
    if entity_ids == ENTITY_MATCH_ALL:
        entity_ids = list(scenes)
    target = TargetSelection({**data, ATTR_ENTITY_ID: entity_ids})
    named = async_extract_referenced_entity_ids(hass, target)
    return [
        state
        for each in scenes.keys() & (named.referenced | named.indirectly_referenced)
        for state in scenes[each].scene_config.states.values()
    ]


def _without_groups(hass: HomeAssistant, states: list[State]) -> Iterator[State]:
    """Give each member of a `group` entity the group's state, as core does."""
    for state in states:
        if state.domain != "group":
            yield state
            continue
        for entity_id in expand_entity_ids(hass, [state.entity_id]):
            yield State(entity_id, state.state, state.attributes)


def _reproduces(state: State, action: str, data: Mapping[str, Any]) -> bool:
    """Tell whether a call asks one entity for nothing but this state."""
    opposite = SERVICE_TURN_ON if state.state == STATE_OFF else SERVICE_TURN_OFF
    # A script's target arrives as a list, so it is never equal to the entity ID.
    return (
        data.get(ATTR_ENTITY_ID) == state.entity_id
        and action not in (opposite, SERVICE_TOGGLE)
        and all(
            data[key] == state.attributes.get(key, state.state)
            for key in data.keys() - {ATTR_ENTITY_ID, ATTR_TRANSITION}
        )
    )
