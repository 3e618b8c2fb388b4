"""Pressing a key of the remote control."""

from contextlib import suppress
from functools import partial

from ...protocol.errors import NecError
from ...protocol.inputs import INPUT
from ...protocol.keys import INPUT_KEYS, POWER_KEYS, key_press
from ...protocol.messages import PowerMode
from ...protocol.parameters import BACKLIGHT, MUTE, VOLUME
from ..monitor.job_context import Turn
from ..screen import Screen


async def press(screen: Screen, key: str) -> None:
    """Press a key once. It is never sent again, as it might then count twice."""
    if key in POWER_KEYS:
        await screen.run(partial(_press_power, key), needs_on=False)
    else:
        await screen.run(partial(_press, key))


async def _press(key: str, turn: Turn) -> None:
    await turn.ask_once(key_press(key))
    if key in INPUT_KEYS:
        turn.changed(INPUT)
    turn.facts.refresh(*filter(turn.facts.supports, (BACKLIGHT, INPUT, VOLUME, MUTE)))


async def _press_power(key: str, turn: Turn) -> None:
    wakes = key == "power_on" or (key == "power" and turn.power is PowerMode.OFF)
    if turn.owes_save and turn.power is PowerMode.ON:
        with suppress(NecError):
            await turn.save()
    await turn.ask_once(key_press(key))
    turn.commanded(PowerMode.ON if wakes else PowerMode.OFF)
