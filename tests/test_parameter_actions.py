"""get_parameter, set_parameter, get_settings and apply_settings."""

import asyncio
import csv

from homeassistant.util.yaml import parse_yaml
import pytest

from .helpers.reference import SHARED
from .helpers.site import BACKLIGHT, CONTRAST, DOMAIN, SAVE, fails_with
from .simulator import Monitor, faults
from .simulator.monitor import OFF


@pytest.mark.parametrize(
    "typed", ["02-1A", "021a", "0x021A", "0X021a", " 02 1a ", "02\u20131A", "02h 1Ah"]
)
async def test_an_op_code_is_read_in_any_spelling(site, typed):
    response = await site.act("get_parameter", opcode=typed)
    assert response == {"opcode": "02-1A", "value": 31, "maximum": 31}


@pytest.mark.parametrize(("yaml", "opcode"), [("0x10B6", "10-B6"), ("1081", "10-81")])
async def test_an_op_code_that_yaml_made_a_number(site, yaml, opcode):
    response = await site.act("get_parameter", **parse_yaml(f"opcode: {yaml}"))
    assert response["opcode"] == opcode


@pytest.mark.parametrize("yaml", ["0010", "0x0010"])
async def test_a_number_that_could_be_several_op_codes_is_refused(site, yaml):
    with fails_with("unquoted_opcode"):
        await site.act("set_parameter", value=1, **parse_yaml(f"opcode: {yaml}"))
    assert site.writes() == []


@pytest.mark.parametrize("typed", ["", "10", "00-1G", "00-10-01", "backlight", None])
async def test_a_bad_op_code_is_refused(site, typed):
    with fails_with("invalid_opcode"):
        await site.act("get_parameter", opcode=typed)


@pytest.mark.parametrize("value", [80, 80.0, "80", " 0x50 "])
async def test_a_raw_change_is_shown_confirmed_and_saved(site, value):
    await site.act("set_parameter", opcode="00-10", value=value)
    assert site.state("number.backlight") == "80"
    await asyncio.sleep(5)
    assert site.line.requests("E0010", "C0010", SAVE)[-3:] == [
        "E00100050",
        "C0010",
        SAVE,
    ]


@pytest.mark.parametrize("value", [-1, 1.5, "high", 70000, True])
async def test_a_bad_value_is_refused(site, value):
    with fails_with("invalid_value"):
        await site.act("set_parameter", opcode="00-10", value=value)


@pytest.mark.parametrize("opcode", ["00-10", "02-D0"])
async def test_a_value_beyond_the_maximum_is_not_sent(site, opcode):
    with fails_with("out_of_range", "101"):
        await site.act("set_parameter", opcode=opcode, value=101)
    assert site.writes() == []


async def test_a_bad_value_does_not_displace_a_good_one(site):
    calls = [
        site.act("set_parameter", opcode="00-10", value=each) for each in (10, 20, 999)
    ]
    results = await asyncio.gather(*calls, return_exceptions=True)
    assert [bool(each) for each in results] == [False, False, True]
    assert site.monitor[BACKLIGHT] == 20


async def test_an_unsupported_op_code_says_so(site):
    with fails_with("unsupported"):
        await site.act("get_parameter", opcode="10-00")


async def test_every_op_code_that_the_reference_marks_as_risky_needs_force(site):
    if not SHARED.exists():
        pytest.skip("parameters.tsv is kept outside the repository")
    with (SHARED / "parameters.tsv").open() as table:
        risky = [row for row in csv.DictReader(table, delimiter="\t") if row["risk"]]
    assert len(risky) > 10
    for row in risky:
        with fails_with("cut_off" if row["risk"] == "cutoff" else "destructive"):
            await site.act("set_parameter", opcode=row["page"] + row["code"], value=1)
    assert site.writes() == []


async def test_a_forced_reset_is_sent_once_and_given_time(site):
    await site.call("number.contrast", "set_value", value=9)
    with fails_with("destructive"):
        await site.act("set_parameter", opcode="02-CB", value=1)

    await site.act("set_parameter", opcode="02-CB", value=1, force=True)
    await asyncio.sleep(30)
    assert site.state("number.contrast") == "50"

    site.line.inject(faults.lose_reply, on="E02CB")
    with fails_with("no_reply"):
        await site.act("set_parameter", opcode="02-CB", value=1, force=True)
    assert len(site.line.requests("E02CB")) == 2


async def test_a_raw_input_change_is_given_time_and_shown(site):
    await site.act("set_parameter", opcode="00-60", value=18)
    await asyncio.sleep(20)
    assert site.attributes("media_player")["source"] == "HDMI 2"
    assert site.line.disturbances == []


async def test_settings_are_copied_to_other_panels(install):
    site = await install(*(Monitor("M551", each) for each in (1, 2, 3)))
    site.monitor.current.values |= {0x021A: 28, BACKLIGHT: 50, CONTRAST: 33, 0x0054: 14}
    copy = await site.act("get_settings")
    assert copy.items() >= {"picture_mode": "retail", "color_temperature": 4000}.items()

    response = await site.hass.services.async_call(
        DOMAIN,
        "apply_settings",
        {
            "entity_id": [site.entity_id("media_player", each) for each in (2, 3)],
            "settings": {site.entity_id("media_player"): copy},
        },
        blocking=True,
        return_response=True,
    )
    await asyncio.sleep(15)

    assert [each["not_applied"] for each in response.values()] == [{}, {}]
    # The mode moves the backlight away from 50, so that has to be written after all.
    assert site.writes(2) == ["E021A001C", "E0054000E", "E00120021", "E00100032", SAVE]
    assert await site.act("get_settings", of=3) == copy


async def test_applying_what_is_in_force_writes_nothing(site):
    response = await site.act("apply_settings", settings=await site.act("get_settings"))
    await asyncio.sleep(10)
    assert (response["not_applied"], site.writes()) == ({}, [])


async def test_what_cannot_be_applied_is_named_and_the_rest_is_applied(site):
    site.monitor.replies["E008F0002"] = "F00008F00000A0002"
    site.monitor.refused.add(0x0091)
    settings = {
        "contrast": "61",
        "sharpness": 41,
        "tint": 3,
        "bass": 3,
        "treble": 2,
        "picture_mode": "cinema",
        "auto_brightness": True,
        "hue": 1,
    }

    response = await site.act("apply_settings", settings=settings)

    assert response == {
        "not_applied": {
            "sharpness": "out_of_range",
            "tint": "unsupported",
            "bass": "unsupported",
            "treble": "not_taken",
            "picture_mode": "invalid_value",
            "hue": "unknown_setting",
        },
        "monitor_ids": [1],
    }
    assert (site.monitor[CONTRAST], site.monitor[0x022D]) == (61, 1)


async def test_a_response_from_several_monitors_is_refused(site):
    with fails_with("several_copies"):
        await site.act("apply_settings", settings={"a": {"bass": 1}, "b": {"bass": 2}})


async def test_settings_need_a_monitor_that_is_on(install):
    site = await install(Monitor("P462", power=OFF))
    with fails_with("powered_off"):
        await site.act("get_settings")
    with fails_with("powered_off"):
        await site.act("get_parameter", opcode="00-10")
