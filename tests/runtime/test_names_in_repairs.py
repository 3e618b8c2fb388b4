"""A repair's title is plain text, and its description is Markdown."""

import json

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from tests.helpers.site import DOMAIN
from tests.helpers.walls import remove, rename
from tests.rig import INTEGRATION
from tests.simulator import Monitor

TEXTS = json.loads((INTEGRATION / "translations" / "en.json").read_text())["issues"]
NAME = "Bar *left* [menu](http://127.0.0.1/)"
NAMES = {"monitor": NAME}


def only_issue(site):
    (issue,) = ir.async_get(site.hass).issues.values()
    return issue


def test_the_name_is_in_every_title_and_in_no_description():
    for issue in TEXTS.values():
        steps = issue.get("fix_flow", {}).get("step", {}).values()
        for texts in (issue, *steps):
            assert "{monitor}" in texts["title"]
            assert "{monitor}" not in texts.get("description", "")
        assert "{monitor}" not in str(issue.get("fix_flow", {}).get("abort"))


async def test_a_repair_and_its_fix_follow_the_name_of_a_monitor(install):
    monitor = Monitor("P461")
    monitor[0x029A] = 2
    site = await install(monitor)

    rename(site, NAME)

    assert only_issue(site).translation_placeholders == NAMES | {"id": "1"}
    assert await async_setup_component(site.hass, "repairs", {})
    form = await repairs_flow_manager(site.hass).async_init(
        DOMAIN, context={"issue_id": only_issue(site).issue_id}
    )
    assert form["description_placeholders"] == NAMES


async def test_a_repair_follows_the_name_of_its_own_wall_even_if_ignored(pair):
    rename(pair, NAME)
    await remove(pair.members[0])
    rename(pair.members[1], "Another device")
    place = {"panel": "Lobby display A", "row": "1", "column": "1"}
    assert only_issue(pair).translation_placeholders == NAMES | place

    ir.async_ignore_issue(pair.hass, DOMAIN, only_issue(pair).issue_id, True)
    await pair.unload()
    rename(pair, None)

    assert only_issue(pair).translation_placeholders["monitor"] == "Lobby display wall"
    assert only_issue(pair).dismissed_version
