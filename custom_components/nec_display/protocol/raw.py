"""Get and Set for any op code, with a guard on those that do harm."""

from .errors import Invalid
from .health import SELECTORS
from .messages import Level, get_parameter, set_parameter
from .monitor import Monitor
from .opcodes import format_opcode, parameter_of
from .readings import Parameter
from .screen import Screen, for_each
from .slots import Priority
from .writing import resolve

# These lose settings or data.
_DESTRUCTIVE = {0x0004, 0x0006, 0x0008, 0x00B0, 0x0231, 0x02CB, 0x02E4, 0x10C3}
_DESTRUCTIVE |= {0x117C, 0x11DA}
# These can lock the controller out.
_CUT_OFF = {0x023E, 0x029A, 0x103E, 0x1041, 0x107F, 0x1085, 0x10BD, 0x10BF, 0x10D3}
_CUT_OFF |= {0x114F, 0x11CF, 0x11D1, 0x11EE, 0x11F4}
# These act once: they are never merged, resent, confirmed or saved.
_MOMENTARY = {0x0004, 0x0006, 0x0008, 0x001E, 0x008B, 0x00B0, 0x0231, 0x0276, 0x02CB}
_MOMENTARY |= {0x02E4, 0x02E5, 0x02E6, 0x10AD, 0x10BD, 0x10BF, 0x10C3}


async def get_raw(monitor: Monitor, opcode: int) -> Level:
    """Read an op code."""
    return await monitor.read(parameter_of(opcode))


async def set_raw(screen: Screen, opcode: int, value: int, *, force: bool) -> None:
    """Write an op code."""
    if not force and opcode in _DESTRUCTIVE | _CUT_OFF:
        reason = "destructive" if opcode in _DESTRUCTIVE else "cut_off"
        raise Invalid(reason, opcode=format_opcode(opcode))
    parameter = parameter_of(opcode)
    if opcode in _MOMENTARY or parameter in SELECTORS:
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
