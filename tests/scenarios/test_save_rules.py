"""What owes a Save, and what becomes of a Save that fails."""

import asyncio
from dataclasses import replace

import pytest

from tests.helpers.site import CONTRAST, SAVE, m551s
from tests.simulator import PROFILES, Monitor, faults, wire

CLOSE_MENU = 0x1157


@pytest.mark.parametrize("then", ["a change", "power-off", "a start"])
async def test_a_save_that_has_failed_three_times_stays_owed(site, then):
    site.monitor.replies[SAVE] = wire.NULL
    await site.call("number.contrast", "set_value", value=33)
    await asyncio.sleep(300)
    if then == "a start":
        assert site.line.requests(SAVE) == [SAVE] * 3
        await site.unload()
    del site.monitor.replies[SAVE]
    await asyncio.sleep(300)
    assert site.saved(CONTRAST) == [50]

    if then == "a change":
        await site.dim(80)
    elif then == "power-off":
        await site.call("light", "turn_off")
    else:
        await site.reload()
    await asyncio.sleep(60)

    assert site.saved(CONTRAST) == [33]


async def test_saves_count_against_the_rate_limit_without_a_reply_too(install):
    site = await install(*m551s(), over="pty")
    site.line.inject(faults.lose_reply, on=SAVE, times=1000)

    for percent in range(1, 26):
        await site.dim(percent)
        await asyncio.sleep(40)

    assert site.monitor.saves == 20


async def test_a_raw_write_of_the_value_in_force_is_sent_and_not_saved(site):
    await site.act("set_parameter", opcode="00-12", value=50)
    await asyncio.sleep(60)
    assert site.writes() == ["E00120032"]


async def test_closing_the_menu_is_not_saved(install):
    v484 = PROFILES["V484"]
    parameters = v484.parameters | {CLOSE_MENU: (1, 0)}
    site = await install(Monitor(replace(v484, parameters=parameters)))

    await site.act("set_parameter", opcode="11-57", value=1)
    await asyncio.sleep(60)

    assert site.writes() == ["E11570001"]
