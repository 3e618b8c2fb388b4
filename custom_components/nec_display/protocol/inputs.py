"""Which inputs a monitor has, and how one is selected."""

from dataclasses import dataclass
from math import inf
from typing import override

from .errors import NoReply, NotReady, Refused
from .families import Family
from .messages import STATUS, Ask, Level, Request, hex_text, query, set_parameter
from .readings import OFTEN, Parameter, Reading

_SECOND_OPCODE = 0x1106
_HIGHEST_PLAIN_CODE = 127
# Old models read HDMI as 17 but select it with 4, which is DVI 2 on newer ones.
HDMI, OLD_HDMI = 17, 4
_MOST_INPUTS = 32
# These stand for arrangements of several pictures, so none can be one of the pictures.
PRESETS = (132, 133, 134)


@dataclass(frozen=True, kw_only=True, eq=False)
class InputChoice(Parameter):
    """A setting whose values are inputs."""

    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        usual = set_parameter(self.opcode, value)
        old_hdmi = set_parameter(self.opcode, OLD_HDMI)
        if value == HDMI and family.hdmi_is_set_as_4:
            return old_hdmi, usual
        if value == HDMI == level.maximum and OLD_HDMI not in family.inputs:
            return usual, old_hdmi
        return (usual,)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Input(InputChoice):
    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        if value <= _HIGHEST_PLAIN_CODE:
            return super().writes(value, family, level)
        usual = set_parameter(self.opcode, value)
        second = set_parameter(_SECOND_OPCODE, value)
        if family.prefers_second_input_opcode:
            return second, usual
        return usual, second

    @override
    def allows(self, value: int, maximum: int) -> bool:
        # The second op code reaches beyond the maximum of the first.
        return value <= maximum or _HIGHEST_PLAIN_CODE < value <= 0xFF


@dataclass(frozen=True, kw_only=True, eq=False)
class _InputList(Reading[dict[int, str]]):
    """The code of each input, with its name in the monitor's menu if it tells."""

    @override
    async def read(self, ask: Ask, family: Family) -> dict[int, str]:
        try:
            listed = await _ask_twice(ask, query("CA0F00", f"CB0F00{STATUS}"))
        except NoReply, NotReady, Refused:
            listed = b""
        codes = listed[1 : 1 + _MOST_INPUTS]
        inputs = dict.fromkeys(codes, "")
        for code in codes or {**family.inputs, **family.earlier_inputs}:
            try:
                inputs[code] = await _ask_twice(ask, _read_name(code))
            except Refused:
                continue
            except NoReply, NotReady:
                if not codes:
                    raise
                break
        if not inputs:
            raise Refused
        return inputs


async def _ask_twice[T](ask: Ask, request: Request[T]) -> T:
    """Ask again after silence, which may be a lost frame or an unknown command."""
    try:
        return await ask(request)
    except NoReply:
        return await ask(request)


def _read_name(code: int) -> Request[str]:
    # A refusal may name terminal 00 instead of the one that was asked for.
    reply = f"CB0403{STATUS}(?:{code:02X}(?P<name>.*)|(?<!00)00.*)?"
    return Request(
        "A", f"CA0403{code:02X}", reply, lambda match: hex_text(match["name"] or "")
    )


def family_inputs(family: Family, maximum: int | None) -> list[int]:
    """Return the inputs to offer for a monitor that cannot list its own."""
    return [code for code in family.inputs if code <= (maximum or 0xFF)]


INPUT = _Input(
    key="input", opcode=0x0060, period=OFTEN, everyday=True, is_mode=True, settles=True
)
INPUT_LIST = _InputList(key="input_list", period=inf)
