"""Op codes that need `force`, that are sent only once, or that need time."""

import asyncio
from dataclasses import replace
import re

from custom_components.nec_display.protocol.guards import GUARDS, traits_of
from custom_components.nec_display.protocol.opcodes import format_opcode, parameter_of

from .helpers.site import SAVE, fails_with
from .rig import ROOT
from .simulator import PROFILES, Monitor, faults


def opcodes(text):
    return {int(each, 16) for each in text.split()}


DESTRUCTIVE = opcodes(
    "0004 0006 0008 00B0 0231 02CB 02E4 02F8 1070 1071 10C3 117C 11DA 11DB 11DC 11E0"
    " 11E1 11D9 119B 117E 11B5 10E0 10E1 10E2 10E3 10E4 10E5"
    " 1098 1099 109A 109B 109C 109D 109E 109F 10A0"
)
CUT_OFF = opcodes(
    "023E 029A 103E 1041 107F 1085 10BD 10BF 10D3 114F 1173 1180 11CF 11D1 11EE 11F4"
    " 1323 1325 1328 1329 132A 11D0 00D6"
)
MOMENTARY = opcodes(
    "0004 0006 0008 00B0 0231 02CB 02E4 02F8 1070 1071 10C3 11DB 11DC 11E0 11E1"
    " 001E 008B 0276 02E5 02E6 1002 10AD 10BD 10BF 10C2 1179"
)
SETTLING = opcodes("0004 001E 0060 00B0 0273 02CB 1106 110E 110F 1110 1111")


def monitor_with(extra):
    profile = PROFILES["M751"]
    parameters = dict.fromkeys(extra, (17, 0)) | profile.parameters
    return Monitor(replace(profile, parameters=parameters))


def test_the_table_holds_these_and_no_others():
    assert GUARDS.keys() == DESTRUCTIVE | CUT_OFF | MOMENTARY | SETTLING
    assert {each for each in GUARDS if traits_of(each).momentary} == MOMENTARY
    assert {each for each in GUARDS if traits_of(each).settles} == SETTLING
    assert {each for each in GUARDS if parameter_of(each).settles} == SETTLING


async def test_a_harmful_op_code_is_refused_without_force(install):
    site = await install(monitor_with(DESTRUCTIVE | CUT_OFF))
    for reason, harmful in (("destructive", DESTRUCTIVE), ("cut_off", CUT_OFF)):
        for opcode in map(format_opcode, harmful):
            with fails_with(reason, opcode):
                await site.act("set_parameter", opcode=opcode, value=1)
    await asyncio.sleep(10)
    assert site.writes() == []


async def test_a_momentary_op_code_is_sent_once_even_if_its_reply_is_lost(install):
    site = await install(monitor_with(MOMENTARY))
    for opcode in sorted(MOMENTARY):
        site.line.inject(faults.lose_reply, on=f"E{opcode:04X}")
        with fails_with("no_reply"):
            await site.act(
                "set_parameter",
                opcode=format_opcode(opcode),
                value=1,
                force=opcode in DESTRUCTIVE | CUT_OFF,
            )
        await asyncio.sleep(15)
    assert site.writes() == [f"E{opcode:04X}0001" for opcode in sorted(MOMENTARY)]
    assert not site.line.requests(SAVE)


async def test_a_new_picture_input_and_the_input_key_are_given_time(install):
    site = await install(monitor_with({0x110E}))
    for command in (
        site.act("set_parameter", opcode="11-0E", value=17),
        site.call("remote", "send_command", command=["input"]),
    ):
        await command
        site.line.log.clear()
        await asyncio.sleep(9.5)
        assert site.line.requests() == []
        await asyncio.sleep(30)


def test_the_docs_agree_with_the_table():
    page = (ROOT / "docs" / "guards.md").read_text()
    yes = {True: "Yes", False: ""}
    force = {"destructive": "Destructive", "cut_off": "Cut-off", None: ""}
    rows = re.findall(r"^\| (\w\w-\w\w \|.*)\|$", page, re.MULTILINE)
    assert [[cell.strip() for cell in row.split("|")] for row in rows] == [
        [
            format_opcode(opcode),
            traits.name,
            force[traits.harm],
            yes[traits.momentary],
            yes[traits.settles],
        ]
        for opcode, traits in sorted(GUARDS.items())
    ]
