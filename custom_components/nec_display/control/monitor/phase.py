"""What a monitor is doing, as one table.

Only a read of the power state moves a monitor along its row. Three commands put it
in a phase from anywhere: power-on in STARTING, power-off in STOPPING, and a change
of input in SWITCHING. A phase that has outlasted its limit gives way before the
next read is looked at. A reply that contradicts a power command is not looked at
until the monitor has had time to act on the command (`power.py`).
"""

from enum import Enum, IntEnum, auto
from math import inf


class Phase(Enum):
    """What a monitor is doing."""

    UNKNOWN = auto()  # It has not told yet, or will not.
    OFF = auto()
    STARTING = auto()  # We switched it on, and it has not said so yet.
    WARMING = auto()  # On, but so lately that its failures mean nothing.
    ON = auto()
    SWITCHING = auto()  # It is changing its input.
    POWER_SAVE = auto()
    STOPPING = auto()  # We switched it off, and it has not said so yet.
    STOPPED = auto()  # Off, but so lately that deep standby may still come.
    FALTERING = auto()  # It was on, and has missed a read.
    UNSURE = auto()  # It was not on and has missed a read, so it may be starting.
    SILENT = auto()
    DARK = auto()  # Silent for a reason that we know, so it shows as off.


class Heard(IntEnum):
    """What came of a read of the power state: the table's columns."""

    ON = 0
    OFF = auto()
    POWER_SAVE = auto()
    NULL = auto()
    SILENCE = auto()
    LINK_DOWN = auto()


UNKNOWN, OFF, STARTING, WARMING, ON, SWITCHING, POWER_SAVE = list(Phase)[:7]
STOPPING, STOPPED, FALTERING, UNSURE, SILENT, DARK = list(Phase)[7:]
# The phase stays.
_: None = None

# fmt: off
_TABLE: dict[Phase, tuple[tuple[Phase | None, ...], float, Phase | None]] = {
    #             on       off      power save  NULL    silence    link down  limit
    UNKNOWN:    ((ON,      OFF,     POWER_SAVE, _,      SILENT,    SILENT), inf, _),
    OFF:        ((WARMING, _,       POWER_SAVE, UNSURE, UNSURE,    SILENT), inf, _),
    STARTING:   ((WARMING, OFF,     POWER_SAVE, _,      _,         _),      60, SILENT),
    WARMING:    ((_,       OFF,     POWER_SAVE, _,      _,         SILENT), 30, ON),
    ON:         ((_,       OFF,     POWER_SAVE, _,      FALTERING, SILENT), inf, _),
    SWITCHING:  ((WARMING, OFF,     POWER_SAVE, _,      _,         _),      60, SILENT),
    POWER_SAVE: ((WARMING, OFF,     _,          UNSURE, UNSURE,    SILENT), inf, _),
    STOPPING:   ((WARMING, STOPPED, POWER_SAVE, _,      _,         DARK),   60, DARK),
    STOPPED:    ((WARMING, _,       POWER_SAVE, UNSURE, DARK,      DARK),   12, OFF),
    FALTERING:  ((ON,      OFF,     POWER_SAVE, UNSURE, _,         SILENT), 20, SILENT),
    UNSURE:     ((WARMING, OFF,     POWER_SAVE, _,      _,         SILENT), 35, SILENT),
    SILENT:     ((WARMING, OFF,     POWER_SAVE, UNSURE, _,         _),      inf, _),
    DARK:       ((WARMING, OFF,     POWER_SAVE, UNSURE, _,         _),      inf, _),
}
# fmt: on

SHOWING = (WARMING, ON)
# It is sent what is wished.
AWAKE = (*SHOWING, POWER_SAVE, FALTERING, UNKNOWN)
COMMANDED = (STARTING, SWITCHING, STOPPING)
# It is asked until it answers, and wishes wait for that.
SETTLING = (*COMMANDED, UNSURE)
ASLEEP = (OFF, STOPPED, DARK)
GONE = (SILENT, DARK)


def at_age(phase: Phase, age: float) -> Phase:
    """Return what a phase has become after lasting so long."""
    _, limit, then = _TABLE[phase]
    return then if then and age >= limit else phase


def after(phase: Phase, heard: Heard) -> Phase:
    """Return the phase that follows a read."""
    return _TABLE[phase][0][heard] or phase
