"""The tool for LLMs, called as a conversation agent calls it."""

import asyncio

from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.core import Context
from homeassistant.helpers import intent, llm
from homeassistant.setup import async_setup_component
import pytest

from .helpers.site import INPUT, PICTURE_MODE, fails_with, m551s
from .simulator.monitor import OFF, ON

TOOL, SCREEN_MUTE = "nec_display__set_display", 0x10B6
CONTEXT = llm.LLMContext("test", Context(), "en", "conversation", None)


@pytest.fixture
async def tools(home):
    for domain in ("homeassistant", "llm"):
        assert await async_setup_component(home, domain, {})

    async def tools():
        api = await llm.async_get_api(home, llm.LLM_API_ASSIST, CONTEXT)
        return {each.name: each for each in api.tools}

    return tools


@pytest.fixture
def ask(home, tools):
    async def ask(**arguments):
        tool = (await tools())[TOOL]
        return await tool.async_call(home, llm.ToolInput(TOOL, arguments), CONTEXT)

    return ask


async def test_source_picture_mode_and_screen_mute_from_standby(install, ask):
    site = await install(*m551s(), source_wakes=True)
    site.monitor.switch(OFF)
    await asyncio.sleep(20)

    result = await ask(
        name="lobby display",
        area="",
        source="hdmi 2",
        picture_mode="Retail",
        screen_mute=True,
    )

    assert result.data == {"success": True, "display": "Lobby display"}
    values = [site.monitor[each] for each in (INPUT, PICTURE_MODE, SCREEN_MUTE)]
    assert (site.monitor.power, values) == (ON, [18, 28, 1])
    await ask(screen_mute=False)
    assert site.monitor[SCREEN_MUTE] == 2


async def test_a_wall_and_no_guess_among_several(pair, ask):
    with pytest.raises(intent.MatchFailedError):
        await ask(source="HDMI 2")
    await ask(name="Lobby display wall", source="HDMI 2", picture_mode="retail")
    assert (pair.values(INPUT), pair.values(PICTURE_MODE)) == ([18, 18], [28, 28])


async def test_only_what_is_exposed(pair, ask, tools):
    def hide(site):
        player = site.entity_id("media_player")
        async_expose_entity(pair.hass, "conversation", player, False)

    hide(pair.members[0])
    with pytest.raises(intent.MatchFailedError):
        await ask(name="Lobby display A", screen_mute=True)
    assert pair.writes() == [[], []]

    hide(pair.members[1])
    hide(pair)
    assert TOOL not in await tools()


@pytest.mark.parametrize(
    ("model", "arguments", "error", "words"),
    [
        ("M551", {"source": "Tape", "screen_mute": True}, "unknown_source", "HDMI 1"),
        (
            "M551",
            {"source": "HDMI 2", "picture_mode": "x"},
            "unknown_picture_mode",
            "retail",
        ),
        ("M751", {"source": "HDMI 2", "screen_mute": True}, "unsupported", ""),
        ("M551", {}, "nothing_asked", ""),
    ],
)
async def test_a_bad_request_changes_nothing(
    install, ask, model, arguments, error, words
):
    site = await install(model)
    with fails_with(error, words):
        await ask(**arguments)
    assert site.writes() == []


async def test_an_unreachable_display_is_no_success(site, ask):
    await site.port.unplug()
    await asyncio.sleep(10)
    with fails_with("no_reply"):
        await ask(source="HDMI 2")
