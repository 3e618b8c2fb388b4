"""Functions that give a `Desk` deferred writes, and wake its panel to receive them."""

from dataclasses import replace

from custom_components.nec_display.protocol.messages import PowerMode

from .desk import UNIX_START

DAY = 24 * 3600


def unix_time(desk):
    return UNIX_START + desk.now


def plant(desk, *, save_owed=False, **records):
    """Start anew from a store that holds these records, by their setting's key."""
    desk.plant(replace(desk.stored(), promises=records, save_owed=save_owed))


def miss(desk, *parts):
    """Have a wall's call succeed while this member is off or unreachable."""
    desk.leave_behind(*parts)
    desk.wait(2)


def wake(desk, seconds=30):
    """Switch the panel on as the remote would, and have that noticed."""
    desk.panel.plugged_in, desk.panel.power = True, PowerMode.ON
    desk.refresh()
    desk.wait(seconds)
