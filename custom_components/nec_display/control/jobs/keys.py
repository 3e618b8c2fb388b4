"""Pressing a key of the remote control."""

from contextlib import suppress
from functools import partial

from ...protocol.errors import NecError
from ...protocol.inputs import INPUT
from ...protocol.keys import INPUT_KEYS, POWER_KEYS, key_press
from ...protocol.messages import PowerMode
from ...protocol.parameters import BACKLIGHT, MUTE, VOLUME
from ..monitor import JobContext
from ..screen import Screen

_CHANGED_BY_KEYS = (BACKLIGHT, INPUT, VOLUME, MUTE)


async def press(screen: Screen, key: str) -> None:
    """Press a key once. It is never sent again, as it might then count twice."""
    if key in POWER_KEYS:
        await screen.run(partial(_press_power, key), needs_on=False)
    else:
        await screen.run(partial(_press, key))


async def _press(key: str, context: JobContext) -> None:
    await context.ask_once(key_press(key))
    if key in INPUT_KEYS:
        context.changed(INPUT)
    facts = context.facts
    facts.refresh(*filter(facts.supports, map(facts.in_place_of, _CHANGED_BY_KEYS)))


async def _press_power(key: str, context: JobContext) -> None:
    wakes = key == "power_on" or (key == "power" and context.power is PowerMode.OFF)
    if context.owes_save and context.power is PowerMode.ON:
        with suppress(NecError):
            await context.save()
    await context.ask_once(key_press(key))
    context.commanded(PowerMode.ON if wakes else PowerMode.OFF)
