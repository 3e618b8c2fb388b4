"""Power, sources, volume and mute."""

import asyncio

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from homeassistant.core import Context
from homeassistant.helpers.script import Script
import pytest

from .helpers.flows import fields, set_options
from .helpers.site import INPUT, MUTE, POWER_OFF, VOLUME, fails_with
from .simulator import Monitor
from .simulator.monitor import OFF, ON, POWER_SAVE


@pytest.mark.parametrize("model", ["M551", "UN552S", "M751"])
async def test_a_script_from_standby_ends_with_everything_in_force(install, model):
    site = await install(Monitor(model, power=OFF))
    target = {"entity_id": site.entity_id("media_player")}
    steps = [
        {"action": "media_player.turn_on", **target},
        {
            "action": "media_player.select_source",
            "data": {"source": "HDMI 2"},
            **target,
        },
        {"action": "media_player.volume_set", "data": {"volume_level": 0.35}, **target},
    ]

    await Script(site.hass, steps, "Morning", "script").async_run(context=Context())
    await asyncio.sleep(20)

    saved = site.monitor.saved.values
    assert (site.monitor.power, saved[INPUT], saved[VOLUME]) == (ON, 18, 35)
    shown = site.attributes("media_player")
    assert (shown["source"], shown["volume_level"]) == ("HDMI 2", 0.35)
    assert site.line.disturbances == []


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            "M751",
            "Option, DisplayPort 1, DisplayPort 2, HDMI 1, HDMI 2, Compute module",
        ),
        ("M551", "Option, DisplayPort 1, HDMI 1, HDMI 2"),
        (
            "P462",
            "VGA, RGB/HV, DVI, Video, Video 2, S-Video, Component, Option, "
            "Component 2, DisplayPort, HDMI",
        ),
    ],
)
async def test_sources_come_from_the_monitor_or_its_family(install, model, expected):
    site = await install(model)
    assert site.sources() == expected.split(", ")


async def test_names_from_the_monitors_menu_are_used_as_plain_text(install):
    monitor = Monitor("M551")
    monitor.input_names |= {15: "PC", 17: "<b>Signage", 18: "PC"}
    site = await install(monitor)
    assert site.sources() == ["Option", "PC", "bSignage", "PC (18)"]
    await site.select_source("PC (18)")
    assert monitor[INPUT] == 18


@pytest.mark.parametrize(
    ("typed", "code"),
    [("hdmi2", 18), ("HDMI-2", 18), ("DP", 15), ("displayport", 15), ("13", 13)],
)
async def test_a_source_can_be_spelled_loosely(site, typed, code):
    await site.select_source(typed)
    assert site.monitor[INPUT] == code


async def test_an_unknown_source_is_refused_with_the_choices(site):
    with fails_with("unknown_source", "HDMI 9", "DisplayPort 1, HDMI 1"):
        await site.select_source("HDMI 9")
    assert site.writes() == []


async def test_an_input_without_a_name_shows_its_number(site):
    site.monitor[INPUT] = 0x55
    await asyncio.sleep(35)
    assert site.attributes("media_player")["source"] == "85"
    assert "85" in site.sources()


async def test_options_hide_add_and_rename_sources(site):
    await set_options(
        site,
        sources=["HDMI 1", "HDMI 2", "Media player"],
        source_names=[{"source": "HDMI 2", "name": " Laptop "}],
    )
    await asyncio.sleep(5)
    assert site.sources() == ["HDMI 1", "Laptop", "Media player"]

    await site.select_source("HDMI 2")
    assert site.attributes("media_player")["source"] == "Laptop"
    await site.select_source("Option")
    assert site.attributes("media_player")["source"] == "Option"

    await set_options(site, save="manual")
    await asyncio.sleep(30)
    assert site.sources() == ["HDMI 1", "Laptop", "Media player"]


@pytest.mark.parametrize(
    "renames",
    [
        [("HDMI 1", " ")],
        [("HDMI 1", "PC"), ("HDMI 2", "pc")],
        [("HDMI 1", "A"), ("HDMI 1", "B")],
    ],
)
async def test_unclear_names_are_refused_and_kept_in_the_form(site, renames):
    names = [{"source": source, "name": name} for source, name in renames]
    step = await set_options(site, source_names=names, pacing="slow")
    assert step["errors"] == {"source_names": "invalid_source_names"}
    assert fields(step)["pacing"] == "slow"
    assert len(fields(step)["source_names"]) == len(names)


async def test_untouched_options_store_no_choice_of_sources(site):
    await set_options(site)
    assert site.entry.options == {
        "save": "automatic",
        "pacing": "auto",
        "source_names": [],
    }


async def test_options_need_a_loaded_entry(site):
    await site.unload()
    step = await site.hass.config_entries.options.async_init(site.entry.entry_id)
    assert step["reason"] == "not_loaded"


async def test_volume_steps_add_up_and_stop_at_the_ends(site):
    await asyncio.gather(*(site.call("media_player", "volume_up") for _ in range(10)))
    assert site.monitor[VOLUME] == 30
    assert len(site.writes()) <= 2

    await site.call("media_player", "volume_set", volume_level=0)
    await site.call("media_player", "volume_down")
    assert site.monitor[VOLUME] == 0


async def test_mute(site):
    await site.call("media_player", "volume_mute", is_volume_muted=True)
    assert (site.monitor[MUTE], site.attributes("media_player")["is_volume_muted"]) == (
        1,
        True,
    )
    await site.call("media_player", "volume_mute", is_volume_muted=False)
    assert site.monitor[MUTE] == 2

    site.monitor[MUTE] = 0
    await asyncio.sleep(35)
    assert site.attributes("media_player")["is_volume_muted"] is False


@pytest.mark.parametrize(
    ("model", "volume", "mute"),
    [("M40", False, False), ("M751", True, False), ("P461", True, True)],
)
async def test_features_follow_the_monitor(install, model, volume, mute):
    features = (await install(model)).attributes("media_player")["supported_features"]
    assert (Feature.VOLUME_SET in features, Feature.VOLUME_MUTE in features) == (
        volume,
        mute,
    )


async def test_power_save_is_not_on_and_can_be_switched_off(site):
    await site.enable("sensor.power_mode")
    site.monitor.power = POWER_SAVE
    await asyncio.sleep(11)
    assert (site.state("media_player"), site.state("sensor.power_mode")) == (
        "off",
        "standby",
    )

    await site.call("media_player", "turn_off")

    assert site.writes() == [POWER_OFF]


async def test_turning_off_what_is_off_sends_nothing(install):
    site = await install(Monitor("M551", power=OFF))
    await site.call("media_player", "turn_off")
    assert site.writes() == []


async def test_a_monitor_that_starts_without_a_signal_ends_in_power_save(install):
    site = await install(Monitor("UN552S", power=OFF))
    await site.call("media_player", "turn_on")
    site.monitor.power = POWER_SAVE

    await site.select_source("HDMI 2")

    assert site.monitor[INPUT] == 18


async def test_a_change_while_off_says_so(install):
    site = await install(Monitor("M551", power=OFF))
    with fails_with("powered_off"):
        await site.call("media_player", "volume_set", volume_level=0.5)

    site.monitor.power = ON
    await site.call("media_player", "volume_set", volume_level=0.5)
    assert site.monitor[VOLUME] == 50
