"""Get and Set for any op code, with a guard on those that do harm."""

from .errors import Invalid
from .guards import traits_of
from .health import SELECTORS
from .messages import Level, get_parameter, set_parameter
from .monitor import Monitor
from .opcodes import format_opcode, parameter_of
from .readings import Parameter
from .screen import Screen, for_each
from .slots import Priority
from .writing import resolve


async def get_raw(monitor: Monitor, opcode: int) -> Level:
    """Read an op code."""
    return await monitor.read(parameter_of(opcode))


async def set_raw(screen: Screen, opcode: int, value: int, *, force: bool) -> None:
    """Write an op code."""
    traits = traits_of(opcode)
    if traits.harm and not force:
        raise Invalid(traits.harm, opcode=format_opcode(opcode))
    parameter = parameter_of(opcode)
    if traits.momentary or parameter in SELECTORS:
        await for_each(
            screen.able(parameter),
            lambda each: each.in_turn(lambda: _set_once(each, parameter, value)),
        )
    else:
        await screen.set(parameter, value)


async def _set_once(monitor: Monitor, parameter: Parameter, value: int) -> None:
    await monitor.writer.require_awake()
    level = await monitor.ask(get_parameter(parameter.opcode))
    request = set_parameter(parameter.opcode, resolve(parameter, value, level.maximum))
    async with monitor.channel.selection:
        await monitor.channel.ask(lambda: request, Priority.ACTION)
    if parameter.settles:
        monitor.power.settling.after_input()
    if parameter.is_mode:
        monitor.state.outdate_settings(but=parameter)
