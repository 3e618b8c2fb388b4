"""What a call makes of members that differ, and of what a scene keeps on them."""

import asyncio
from dataclasses import replace
from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Stagger
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    PICTURE_MODE,
    RED_GAIN,
    VOLUME,
)
from tests.helpers.desk import get
from tests.helpers.rack import errors_of
from tests.helpers.site import now
from tests.simulator import Monitor

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_a_scene_keeps_a_value_through_a_power_on_and_a_mode(sleeper):
    kept = {sleeper.monitor: [CONTRAST]}
    sleeper.do(parts.power(ON), parts.value(PICTURE_MODE, 3), scene_settings=kept)
    assert sleeper.panel[CONTRAST.opcode] == 50


def test_a_scene_without_a_mode_does_not_read_what_it_keeps(quiet):
    quiet.do(parts.value(RED_GAIN, 100), scene_settings={quiet.monitor: [CONTRAST]})
    assert quiet.requests(get(CONTRAST)) == []


async def test_a_wall_has_the_deadline_of_its_slowest_member(mount):
    first, second = [
        await mount(
            Monitor("M551", power=OFF),
            stagger=Stagger(seconds, next_on_at=inf),
            periodic=False,
            wait=1,
        )
        for seconds in (0, 5)
    ]
    wall = replace(first.wall, monitors=first.monitors + second.monitors)
    began_at = now()
    assert await errors_of(wall.ask(parts.power(ON)))
    assert now() - began_at == pytest.approx(65 + 2 * SLOT, abs=0.03)


async def test_a_value_that_suits_no_member_is_an_error_of_the_unreachable_too(mount):
    unplugged = Monitor("M551", 2)
    unplugged.plugged_in = False
    rack = await mount("M551", unplugged, periodic=False)
    failed = await errors_of(rack.wall.ask(parts.value(VOLUME, 999)))
    assert failed == {1: errors.Invalid, 2: errors.Invalid}


async def test_a_member_that_has_never_been_on_gets_the_value_that_it_missed(mount):
    rack = await mount("M551", Monitor("M551", 2, power=OFF), is_new=True, wait=5)
    await rack.wall.ask(parts.value(VOLUME, 1))
    await rack.member(2).ask(parts.power(ON))
    await asyncio.sleep(20)
    assert rack.values(VOLUME) == [1, 1]
