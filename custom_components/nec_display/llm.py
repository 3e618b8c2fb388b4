"""A tool with which an LLM sets a display's source, picture mode and screen mute."""

from collections.abc import Iterator
from typing import Any, NamedTuple, override

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.components.llm import LLMTools
from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE, Platform
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import (
    config_validation as cv,
    entity_registry as er,
    intent,
    llm,
)
import voluptuous as vol

from .const import DOMAIN
from .coordinator import HUB, ScreenCoordinator
from .fields.action_text import excerpt, squeezed
from .presentation.errors import translated_errors
from .protocol.errors import Invalid, NoReply, Refused
from .protocol.parameters import PICTURE_MODE, SCREEN_MUTE


class _Call(NamedTuple):
    domain: str
    action: str
    data: dict[str, Any]


@callback
def async_get_tools(
    hass: HomeAssistant, llm_context: llm.LLMContext, api_id: str
) -> LLMTools | None:
    """Offer the tool if any display is exposed to the assistant."""
    if api_id != llm.LLM_API_ASSIST or not _exposed_displays(hass, llm_context):
        return None
    return LLMTools(tools=[SetDisplayTool()])


def _entity_id(device: ScreenCoordinator, platform: Platform, key: str) -> str | None:
    unique_id = device.unique_id_of(key)
    return er.async_get(device.hass).async_get_entity_id(platform, DOMAIN, unique_id)


def _state(device: ScreenCoordinator, platform: Platform, key: str) -> State | None:
    return device.hass.states.get(_entity_id(device, platform, key) or "")


def _is_available(state: State) -> bool:
    return state.state != STATE_UNAVAILABLE


def _exposed_displays(
    hass: HomeAssistant, llm_context: llm.LLMContext
) -> dict[str, tuple[State, ScreenCoordinator]]:
    """Return the displays whose media player is exposed, by its entity ID."""
    hub = hass.data[HUB]
    return {
        player.entity_id: (player, device)
        for device in (*hub.monitors.values(), *hub.walls)
        if (player := _state(device, Platform.MEDIA_PLAYER, "media_player"))
        and async_should_expose(hass, llm_context.assistant, player.entity_id)
    }


class SetDisplayTool(llm.Tool):
    """Calls the entities' own actions, so that permissions and the logbook apply."""

    name = f"{DOMAIN}__set_display"
    title = "Set a display"
    description = (
        "Sets the input source, the picture mode or the screen mute of an NEC display "
        "or video wall. If a value is not valid, the error lists those that are."
    )
    parameters = vol.Schema(
        {
            vol.Optional("name", description="The name of its media player"): cv.string,
            vol.Optional("area"): cv.string,
            vol.Optional("floor"): cv.string,
            vol.Optional("source", description="An input, such as HDMI 1"): cv.string,
            vol.Optional("picture_mode", description="Such as standard"): cv.string,
            vol.Optional(
                "screen_mute",
                description="True hides the picture, and false shows it again",
            ): cv.boolean,
        }
    )
    annotations = llm.ToolAnnotations(
        destructive=False, idempotent=True, open_world=False
    )
    integration = DOMAIN

    @override
    async def async_call(
        self,
        hass: HomeAssistant,
        tool_input: llm.ToolInput,
        llm_context: llm.LLMContext,
    ) -> llm.ToolResult:
        """Check all that is asked, and then set it."""
        given = tool_input.tool_args.items()
        args = self.parameters({k: v for k, v in given if v not in (None, "")})
        player, device = _match(hass, llm_context, args)
        with translated_errors(device):
            # Core would skip an unavailable entity, and we would report success.
            if not _is_available(player):
                raise NoReply
            if not (calls := list(_calls_for(player, device, args))):
                raise Invalid("nothing_asked")
        for domain, action, data in calls:
            await hass.services.async_call(
                domain, action, data, blocking=True, context=llm_context.context
            )
        return llm.ToolResult(data={"success": True, "display": player.name})


def _match(
    hass: HomeAssistant, llm_context: llm.LLMContext, args: dict[str, Any]
) -> tuple[State, ScreenCoordinator]:
    """Return the one exposed display that is meant."""
    displays = _exposed_displays(hass, llm_context)
    constraints = intent.MatchTargetsConstraints(
        name=args.get("name"),
        area_name=args.get("area"),
        floor_name=args.get("floor"),
        assistant=llm_context.assistant,
        single_target=True,
    )
    preferences = llm.async_get_match_preferences(hass, llm_context)
    players = [player for player, _ in displays.values()]
    result = intent.async_match_targets(hass, constraints, preferences, players)
    # Given no states, core looks at all that there are.
    if not (result.is_match and result.states[0].entity_id in displays):
        raise intent.MatchFailedError(result, constraints, preferences)
    return displays[result.states[0].entity_id]


def _calls_for(
    player: State, device: ScreenCoordinator, args: dict[str, Any]
) -> Iterator[_Call]:
    """Yield the calls in order. The source is first, since it may wake the display."""
    if "source" in args:
        data = {ATTR_ENTITY_ID: player.entity_id, "source": args["source"]}
        yield _Call(Platform.MEDIA_PLAYER, "select_source", data)
    if "picture_mode" in args:
        select = _control(device, Platform.SELECT, PICTURE_MODE.key)
        option = _picture_mode(select, args["picture_mode"])
        data = {ATTR_ENTITY_ID: select.entity_id, "option": option}
        yield _Call(Platform.SELECT, "select_option", data)
    if "screen_mute" in args:
        switch = _control(device, Platform.SWITCH, SCREEN_MUTE.key)
        action = "turn_on" if args["screen_mute"] else "turn_off"
        yield _Call(Platform.SWITCH, action, {ATTR_ENTITY_ID: switch.entity_id})


def _control(device: ScreenCoordinator, platform: Platform, key: str) -> State:
    if not (state := _state(device, platform, key)) or not _is_available(state):
        raise Refused
    return state


def _picture_mode(select: State, text: str) -> str:
    """Return the option that a text such as "High bright" names."""
    options: list[str] = select.attributes["options"]
    for option in options:
        if squeezed(option) == squeezed(text):
            return option
    raise Invalid("unknown_picture_mode", mode=excerpt(text), modes=", ".join(options))
