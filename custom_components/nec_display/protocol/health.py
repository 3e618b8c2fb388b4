"""What a monitor measures: heat, fans, hours, faults, signal and the room."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import override

from .errors import NotReady
from .families import Family
from .messages import Ask, get_parameter, query, set_parameter
from .readings import HOUR, MINUTE, OFTEN, Maxima, Parameter, Reading, Report

TEMPERATURE_SELECTOR = Parameter(key="temperature_selector", opcode=0x0278)
FAN_SELECTOR = Parameter(key="fan_selector", opcode=0x027A)
SELECTORS = (TEMPERATURE_SELECTOR, FAN_SELECTOR)


@dataclass(frozen=True, kw_only=True, eq=False)
class Selected[T](Reading[T]):
    """One of several sensors behind one op code. Nothing may select in between."""

    period: float = 5 * MINUTE
    selector: Parameter
    number: int
    opcode: int
    convert: Callable[[int], T]

    @override
    async def read(self, ask: Ask, family: Family) -> T:
        echo = await ask(set_parameter(self.selector.opcode, self.number))
        if echo.value != self.number:
            raise NotReady
        return self.convert((await ask(get_parameter(self.opcode))).value)

    @override
    def may_exist(self, maxima: Maxima) -> bool:
        return self.number <= (maxima.get(self.selector.key) or 0)


FAN_STATES = {0: "stopped", 1: "running", 2: "fault"}

TEMPERATURES = tuple(
    Selected(
        key=f"temperature_{number}",
        selector=TEMPERATURE_SELECTOR,
        number=number,
        opcode=0x0279,
        convert=lambda raw: int.from_bytes(raw.to_bytes(2), signed=True) / 2,
    )
    for number in (1, 2, 3)
)
# Selectors beyond 3 stand for combinations of fans.
FANS = tuple(
    Selected(
        key=f"fan_{number}",
        selector=FAN_SELECTOR,
        number=number,
        opcode=0x027B,
        convert=FAN_STATES.get,
    )
    for number in (1, 2, 3)
)


@dataclass(frozen=True, slots=True)
class Timing:
    """The incoming signal, in kilohertz and hertz."""

    has_signal: bool
    horizontal: float
    vertical: float

    def is_like(self, other: Timing) -> bool:
        """Tell whether two reports differ by no more than the measurement wavers."""
        moves = self.horizontal - other.horizontal, self.vertical - other.vertical
        return self.has_signal == other.has_signal and max(map(abs, moves)) < _WAVERS_BY


_OUT_OF_RANGE = 0x80
# Less than the step from 59.94 to 60 Hz, which is another signal.
_WAVERS_BY = 0.055
# A low word this small may have rolled over since the high word was read.
_JUST_ROLLED_OVER = 15


async def _read_timing(ask: Ask) -> Timing:
    report = await ask(query("07", "4E", size=5))
    horizontal, vertical = int.from_bytes(report[1:3]), int.from_bytes(report[3:5])
    if report[0] & _OUT_OF_RANGE or not horizontal or not vertical:
        return Timing(False, 0, 0)
    return Timing(True, horizontal / 100, vertical / 100)


async def _read_diagnosis(ask: Ask) -> tuple[int, ...]:
    return tuple(sorted(set(await ask(query("B1", "A1"))) - {0}))


async def _value(opcode: int, ask: Ask) -> int:
    return (await ask(get_parameter(opcode))).value


async def _two_part(opcode: int, low_opcode: int, base: int, ask: Ask) -> int:
    high, low = await _value(opcode, ask), await _value(low_opcode, ask)
    if low <= _JUST_ROLLED_OVER:
        high = await _value(opcode, ask)
    return high * base + low


type _Form = Callable[[Ask], Awaitable[float]]


def _hours(minutes_high: int, half_hours: int) -> tuple[_Form, _Form]:
    async def from_minutes(ask: Ask) -> float:
        minutes = await _two_part(minutes_high, minutes_high + 1, 0x10000, ask)
        return round(minutes / 60, 2)

    async def from_half_hours(ask: Ask) -> float:
        return await _value(half_hours, ask) / 2

    return from_minutes, from_half_hours


def _kilograms(whole: int) -> tuple[_Form, _Form]:
    async def with_grams(ask: Ask) -> float:
        return await _two_part(whole, whole - 1, 1000, ask) / 1000

    return with_grams, partial(_value, whole)


TIMING = Report(key="timing", period=MINUTE, everyday=True, forms=(_read_timing,))
DIAGNOSIS = Report(
    key="diagnosis", period=2 * MINUTE, everyday=True, forms=(_read_diagnosis,)
)
POWER_ON_HOURS = Report(key="power_on_hours", forms=_hours(0x11FE, 0x00FF))
TOTAL_HOURS = Report(key="total_hours", forms=_hours(0x11FA, 0x00FA))
CARBON_SAVINGS = Report(key="carbon_savings", period=HOUR, forms=_kilograms(0x1011))
CARBON_USAGE = Report(key="carbon_usage", period=HOUR, forms=_kilograms(0x1027))
ILLUMINANCE = Parameter(key="illuminance", opcode=0x02B4, period=MINUTE, everyday=True)
LIGHT_LEVEL = Parameter(key="light_level", opcode=0x02B5, period=MINUTE, everyday=True)
PRESENCE = Parameter(key="presence", opcode=0x114C, period=OFTEN, everyday=True)
SOMEBODY = 2
