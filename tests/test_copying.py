"""Copying settings between monitors that count in different steps."""

import asyncio
import json

from homeassistant.exceptions import HomeAssistantError
import pytest

from .helpers.site import BACKLIGHT, CONTRAST, DOMAIN
from .helpers.walls import Wall, apart, settle

RED, GREEN, BLUE, SHARPNESS, COLOR_TEMPERATURE = 0x16, 0x18, 0x1A, 0x8C, 0x54


async def apply_without_response(site, settings):
    data = {"entity_id": site.entity_id("media_player"), "settings": settings}
    await site.hass.services.async_call(DOMAIN, "apply_settings", data, True)


@pytest.fixture
async def unlike(install):
    """An M751, whose gains go up to 100, and an M551, whose gains go up to 255."""
    sites = await apart(install, "M751", "M551")
    await settle(*sites)
    return sites


@pytest.mark.parametrize(
    "settings", [{"contrast": 500}, {"tint": 3}, {"hue": 1, "aspect": "round"}]
)
async def test_applying_nothing_raises_unless_a_response_says_so(site, settings):
    with pytest.raises(HomeAssistantError) as caught:
        await apply_without_response(site, settings)
    assert caught.value.translation_key
    for word in ("Lobby display", *settings):
        assert word in str(caught.value)

    response = await site.act("apply_settings", settings=settings)
    assert (response["not_applied"].keys(), site.writes()) == (settings.keys(), [])


@pytest.mark.parametrize("contrast", [50, 61], ids=["in force", "new"])
async def test_applying_a_part_succeeds(site, contrast):
    await apply_without_response(site, {"contrast": contrast, "sharpness": 500})
    assert site.monitor[CONTRAST] == contrast


async def test_a_copy_carries_the_maxima_of_its_monitor(unlike):
    for site, gain in zip(unlike, (100, 255), strict=True):
        copy = await site.act("get_settings")
        assert (copy["red_gain"], copy["maxima"]["red_gain"]) == (gain, gain)
        assert copy["maxima"].keys() <= copy.keys()
        assert json.loads(json.dumps(copy)) == copy


@pytest.mark.parametrize("as_response", [False, True])
async def test_gains_are_scaled_up_and_down(unlike, as_response):
    small, large = unlike
    small.monitor.current.values |= {RED: 100, GREEN: 80, BLUE: 0}
    large.monitor[RED] = 10

    async def copy(source, target):
        settings = await source.act("get_settings")
        if as_response:
            settings = {source.entity_id("media_player"): settings}
        response = await target.act("apply_settings", settings=settings)
        assert not response["not_applied"].keys() & {"maxima", "red_gain"}
        return [target.monitor[each] for each in (RED, GREEN, BLUE)]

    assert await copy(small, large) == [255, 204, 0]
    large.monitor[BLUE] = 51
    assert await copy(large, small) == [100, 80, 20]


async def test_choices_and_kelvin_are_not_scaled(install):
    old, new = await apart(install, "P461", "M551")
    old.monitor.current.values |= {0x0268: 8, 0x0270: 4, COLOR_TEMPERATURE: 14}
    await settle(old, new)
    copy = await old.act("get_settings")
    copy["maxima"]["color_temperature"] = 148

    await new.act("apply_settings", settings=copy)

    assert [new.monitor[each] for each in (0x0268, 0x0270, COLOR_TEMPERATURE)] == [
        8,
        4,
        14,
    ]
    # From 41 out of 82.
    assert new.monitor[SHARPNESS] == 5


async def test_a_copy_without_maxima_applies_as_it_stands(site):
    response = await site.act("apply_settings", settings={"red_gain": 100})
    assert (response["not_applied"], site.monitor[RED]) == ({}, 100)


async def test_only_what_has_a_maximum_is_scaled(site):
    settings = {"red_gain": 40, "blue_gain": 40, "maxima": {"red_gain": 100}}
    await site.act("apply_settings", settings=settings)
    assert (site.monitor[RED], site.monitor[BLUE]) == (102, 40)


async def test_a_value_beyond_its_own_maximum_is_refused(site):
    settings = {"red_gain": 101, "maxima": {"red_gain": 100}}
    response = await site.act("apply_settings", settings=settings)
    assert response["not_applied"] == {"red_gain": "out_of_range"}


async def test_maxima_that_make_no_sense_write_nothing_else_and_break_nothing(site):
    for maxima in (7, "high", None, [], *({"contrast": m} for m in (0, -1, "x", None))):
        try:
            await apply_without_response(site, {"contrast": 61, "maxima": maxima})
        except HomeAssistantError as error:
            assert error.translation_key  # noqa: PT017
        assert site.monitor[CONTRAST] in (50, 61)


async def test_each_member_of_a_wall_gets_its_own_steps(install):
    wall = await Wall.of(await apart(install, "M40", "M551"))
    settings = {"backlight": 80, "maxima": {"backlight": 100}}

    await apply_without_response(wall, settings)
    await asyncio.sleep(15)

    assert wall.saved(BACKLIGHT) == [204, 80]


async def test_a_wall_raises_when_no_member_could_take_anything(install):
    wall = await Wall.of(await apart(install, "M40", "M551"))
    with pytest.raises(HomeAssistantError, match="contrast"):
        await apply_without_response(wall, {"contrast": 500})
    assert wall.writes() == [[], []]
