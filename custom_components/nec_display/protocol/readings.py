"""The kinds of thing that a monitor can be asked for or told."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import override

from .errors import NecError, NoReply, NotReady, Refused
from .families import Family
from .messages import Ask, Level, Request, get_parameter, set_parameter

MINUTE = 60
HOUR = 60 * MINUTE
OFTEN = 30
RARELY = 15 * MINUTE

# The highest value of each thing that a monitor supports; None where there is none.
type Maxima = Mapping[str, int | None]


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading[T]:
    """Something to poll. Its key names it in the store and in diagnostics."""

    key: str
    period: float = RARELY
    # Whether it is polled ahead of the long tail, and expected of any model.
    everyday: bool = False

    async def read(self, ask: Ask, family: Family) -> T:
        """Fetch the value, with as many requests as that takes."""
        raise NotImplementedError

    def may_exist(self, maxima: Maxima) -> bool:
        """Tell whether it makes sense to ask, given what is known so far."""
        return True


@dataclass(frozen=True, kw_only=True, eq=False)
class Report[T](Reading[T]):
    """A reading that cannot be written, in each of the forms that models know."""

    forms: tuple[Callable[[Ask], Awaitable[T]], ...]

    @override
    async def read(self, ask: Ask, family: Family) -> T:
        errors: list[NecError] = []
        for form in self.forms:
            try:
                return await form(ask)
            except (NoReply, NotReady, Refused) as error:
                errors.append(error)
        # Silence may have been a lost frame, so a later refusal decides nothing.
        raise next((each for each in errors if isinstance(each, NoReply)), errors[-1])


def asking[T](request: Request[T]) -> Callable[[Ask], Awaitable[T]]:
    """Return the form of a report that is a single request."""
    return lambda ask: ask(request)


@dataclass(frozen=True, kw_only=True, eq=False)
class Setting(Reading[Level]):
    """A reading that can be written: a range, or a choice if its values have names."""

    names: Mapping[int, str] = field(default_factory=dict)
    # For space-separated family tags: which names they offer, or names of their own.
    families: Mapping[str, tuple[int, ...] | Mapping[int, str]] = field(
        default_factory=dict
    )
    # For space-separated family tags: values that only an earlier version offered.
    earlier: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    # Names that hold in any family for a monitor that reports this maximum.
    by_maximum: Mapping[int, Mapping[int, str]] = field(default_factory=dict)
    # For space-separated family tags: where the range starts. No monitor reports it.
    minima: Mapping[str, int] = field(default_factory=dict)
    # Values that some models report in place of the one that is written.
    aliases: Mapping[int, int] = field(default_factory=dict)
    # A setting without which a monitor cannot have this one.
    needs: Setting | None = None
    # A mode changes other settings, so they are read again and keep their order.
    is_mode: bool = False
    # A single setting that writing this one may change.
    affects: Setting | None = None
    # Whether the monitor needs to be left alone after it is written.
    settles: bool = False
    # Whether a write has to start from the monitor's present record.
    in_record: bool = False

    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        """Return the requests that may set a value, the likeliest first."""
        raise NotImplementedError

    @override
    def may_exist(self, maxima: Maxima) -> bool:
        return self.needs is None or self.needs.key in maxima

    def minimum(self, family: Family) -> int:
        """Return the lowest value of a range."""
        return family.row_in(self.minima) or 0

    def allows(self, value: int, maximum: int) -> bool:
        """Tell whether a value may be sent."""
        return 0 <= value <= maximum

    def choices(self, family: Family, maximum: int) -> dict[int, str]:
        """Return the named values that a monitor can be expected to take."""
        named = self.by_maximum.get(maximum) or self._named_for(family)
        return {value: name for value, name in named.items() if value <= maximum}

    def values_by_name(self, family: Family, maximum: int) -> dict[str, int]:
        """Return the names that are taken, which can be more than those offered.

        Unless a whole manual rules it out, a value answers to its usual name too.
        """
        earlier = {each: self.names[each] for each in family.row_in(self.earlier) or ()}
        usual = earlier if family.fully_documented else self.names
        named = (*usual.items(), *self.choices(family, maximum).items())
        return {name: value for value, name in named if value <= maximum}

    def name_of(self, value: int, family: Family) -> str:
        """Return a value's name, or its number where we know none."""
        return self._named_for(family).get(value) or self.names.get(value, str(value))

    def _named_for(self, family: Family) -> Mapping[int, str]:
        row = family.row_in(self.families) or self.names
        if isinstance(row, Mapping):
            return row
        return {value: self.names[value] for value in row}


@dataclass(frozen=True, kw_only=True, eq=False)
class Parameter(Setting):
    """A setting behind an op code."""

    opcode: int

    @override
    async def read(self, ask: Ask, family: Family) -> Level:
        return await ask(get_parameter(self.opcode))

    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        return (set_parameter(self.opcode, value),)
