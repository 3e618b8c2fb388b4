"""The settings that decide whether a monitor that is off can be turned on again."""

from collections.abc import Mapping

from .parameters import LAN_POWER, STANDBY_DEPTH, STANDBY_MODE
from .readings import Parameter

# Plain standby, LAN power on, and normal power save.
REACHABLE_IN_STANDBY: Mapping[Parameter, int] = {
    STANDBY_MODE: 1,
    LAN_POWER: 2,
    STANDBY_DEPTH: 2,
}
# ECO standby, LAN power off, and low power. Any other value says nothing.
UNREACHABLE_IN_STANDBY: Mapping[Parameter, int] = {
    STANDBY_MODE: 2,
    LAN_POWER: 1,
    STANDBY_DEPTH: 1,
}
