"""The sensor Detection: that learning is under way, and why an entity is missing."""

import asyncio
from dataclasses import replace
from math import inf

import pytest

from .helpers.site import CONTRAST, LEARNING, m551s
from .simulator import PROFILES, Monitor, faults
from .simulator.monitor import OFF

DETECTION = "sensor.detection"


def missing(site, of=None):
    return site.attributes(DETECTION, of)["missing"]


async def test_it_detects_until_the_last_entity_has_appeared(install):
    site = await install(*m551s(power=OFF), wait=0)
    states = site.watch(DETECTION)
    await asyncio.sleep(LEARNING)
    assert site.state(DETECTION) == "detecting"

    await site.call("light", "turn_on")
    while site.state(DETECTION) == "detecting":  # noqa: ASYNC110
        await asyncio.sleep(1)
    entities = site.entities().keys()
    await asyncio.sleep(LEARNING)

    assert site.entities().keys() == entities
    assert states[-1:] == ["known_model"]
    assert states.count("known_model") == 1
    assert missing(site) == {}


async def test_it_stays_through_a_standby_and_a_reload_but_not_a_new_detection(install):
    (monitor,) = m551s()
    monitor.refused.add(CONTRAST)
    site = await install(monitor)
    states = site.watch(DETECTION)
    await site.call("light", "turn_off")
    await asyncio.sleep(30)
    await site.call("light", "turn_on")
    await asyncio.sleep(30)
    assert "detecting" not in states
    await site.reload()
    await asyncio.sleep(2)
    assert site.state(DETECTION) == "known_model"
    assert missing(site) == {"contrast": "refused"}

    monitor.refused.clear()
    await site.call("button.learn_again", "press")
    await asyncio.sleep(1)
    assert site.state(DETECTION) == "detecting"
    await asyncio.sleep(LEARNING)
    assert (site.state(DETECTION), missing(site)) == ("known_model", {})


async def test_each_missing_entity_has_its_reason(install):
    monitor = Monitor(replace(PROFILES["M551"], model="ZX431"))
    monitor.refused |= {CONTRAST, 0x0278}
    monitor.replies |= {"AB1": "BBE", "C008C": "D00008C00"}
    site = await install(monitor, wait=0)
    site.line.inject(faults.lose_request, on="C0270", times=inf)
    await asyncio.sleep(LEARNING)

    assert site.state(DETECTION) == "unknown_model"
    assert missing(site) == {
        "aspect": "no_reply",
        "contrast": "refused",
        "diagnosis": "unknown_command",
        "problem": "unknown_command",
        "sharpness": "odd_reply",
        "temperature_1": "refused",
    }


@pytest.mark.parametrize("model", ["M40", "V484"])
async def test_it_names_exactly_the_default_entities_that_are_missing(install, model):
    full, sparse = await install("M551"), await install(model)

    def enabled(site):
        entries = site.entities().values()
        return {e.unique_id.split("_", 2)[2] for e in entries if not e.disabled}

    assert missing(sparse).keys() == enabled(full) - enabled(sparse) != set()


async def test_panels_that_learn_from_each_other_all_finish(install):
    site = await install(*m551s(3))
    assert [site.state(DETECTION, of) for of in (1, 2, 3)] == ["known_model"] * 3
    assert [site.state("number.contrast", of) for of in (1, 2, 3)] == ["50"] * 3
