"""Writes any op code. One that can do harm needs `force`."""

from contextlib import suppress
from functools import partial

from ...protocol.errors import Invalid, NoReply, NotReady, Refused
from ...protocol.guards import VOLATILE, traits_of
from ...protocol.health import SELECTORS
from ...protocol.messages import get_parameter, set_parameter
from ...protocol.opcodes import format_opcode, parameter_of
from ...protocol.readings import Parameter
from .. import parts
from ..monitor import JobContext, resolve
from ..screen import Screen
from .members import Round, name_those_without


async def set_raw(screen: Screen, opcode: int, value: int, *, force: bool) -> None:
    """Write an op code. One that triggers something is a job, and is sent only once."""
    traits = traits_of(opcode)
    if traits.harm and not force:
        raise Invalid(traits.harm, opcode=format_opcode(opcode))
    parameter = parameter_of(opcode)
    if traits.momentary or parameter in SELECTORS:
        members = Round(screen)
        await members.run(lambda _: partial(_set_once, parameter, value))
        members.end()
    else:
        # The effect of an op code may not show in its value, so it is always sent.
        how = {"is_forced": True, "owes_save": opcode not in VOLATILE}
        await screen.ask(parts.value(parameter, value, **how))
        name_those_without(screen, parameter)


async def _set_once(parameter: Parameter, value: int, context: JobContext) -> None:
    # Some op codes, such as 02-E5, can only be set. Their maximum is then unknown.
    with suppress(NoReply, NotReady, Refused):
        level = await context.ask(get_parameter(parameter.opcode))
        value = resolve(parameter, value, level.maximum)
    await context.ask_once(set_parameter(parameter.opcode, value))
    context.changed(parameter)
