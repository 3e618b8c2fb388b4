"""Deferred writes in a desk's store."""

from dataclasses import replace

from .desk import _UNIX_START

DAY = 24 * 3600


def unix_time(desk):
    return _UNIX_START + desk.now


def plant(desk, *, save_owed=False, **promises):
    """Start anew from a store that holds these records, by the key of their setting."""
    desk.plant(replace(desk.stored(), promises=promises, save_owed=save_owed))
