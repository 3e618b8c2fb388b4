"""Settings that newer models keep behind commands instead of op codes."""

from dataclasses import dataclass
from typing import override

from .families import Family
from .messages import STATUS, Ask, Level, Request, command, hex_of, query
from .readings import Setting


@dataclass(frozen=True, kw_only=True, eq=False)
class _PowerSaveMode(Setting):
    @override
    async def read(self, ask: Ask, family: Family) -> Level:
        return Level((await ask(query("CA0B00", "CB0B00")))[0], max(self.names))

    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        return (command(f"CA0B01{value:02X}", f"CB0B01{STATUS}"),)


_UNLOCKED, _CUSTOM = 0, 4
_MODE_UNLOCKED, _MODE_CUSTOM, _MODE_LOCKED = range(3)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Lock(Setting):
    """The record starts with what is locked and how; the rest is the custom mode's."""

    @override
    async def read(self, ask: Ask, family: Family) -> Level:
        record = await ask(query("CA32", "CB32", size=7))
        what, mode = record[:2]
        value = {_MODE_UNLOCKED: _UNLOCKED, _MODE_LOCKED: what + 1}.get(mode, _CUSTOM)
        return Level(value, _CUSTOM, record)

    @override
    def writes(
        self, value: int, family: Family, level: Level
    ) -> tuple[Request[Level | None], ...]:
        if value in (_UNLOCKED, _CUSTOM):
            what = level.record[0]
            mode = _MODE_CUSTOM if value == _CUSTOM else _MODE_UNLOCKED
        else:
            what, mode = value - 1, _MODE_LOCKED
        record = hex_of(what, mode, *level.record[2:])
        # The manuals give the reply as CB33, and NEC's own software expects CB32.
        return (command(f"CA33{record}", f"CB3[23]{STATUS}"),)


POWER_SAVE_MODE = _PowerSaveMode(
    key="power_save_mode",
    names={0: "power_save", 1: "standby", 2: "off"},
    families={"PN-ME": (0, 2)},
)
LOCK = _Lock(
    key="lock",
    in_record=True,
    names={_UNLOCKED: "unlocked", 1: "keys", 2: "remote", 3: "both", _CUSTOM: "custom"},
)
