"""Makes Home Assistant's local time follow the controlled clock."""

import asyncio
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

from homeassistant.util import dt as dt_util

from .site import now


def _in_utc(text):
    local = datetime.fromisoformat(text).replace(tzinfo=dt_util.get_default_time_zone())
    return local.astimezone(UTC)


def shown_by(monitor):
    """Return the time on a simulated monitor's clock."""
    year, month, day, _, hour, minute, _ = bytes.fromhex(monitor.clock)
    return datetime(2000 + year, month, day, hour, minute)  # noqa: DTZ001


class Calendar:
    """Times are local, and written as in "2027-03-28 09:00"."""

    def jump_to(self, text):
        self._at_zero = _in_utc(text) - timedelta(seconds=now())

    def now(self, time_zone=None):
        time = self._at_zero + timedelta(seconds=now())
        return time.astimezone(time_zone or dt_util.get_default_time_zone())

    def seconds_until(self, text):
        return (_in_utc(text) - self.now(UTC)).total_seconds()

    async def sleep_until(self, text):
        await asyncio.sleep(self.seconds_until(text))

    def minutes_slow(self, monitor):
        behind = self.now().replace(tzinfo=None) - shown_by(monitor)
        return behind // timedelta(minutes=1)

    @contextmanager
    def in_force(self):
        with patch.object(dt_util, "now", self.now):
            yield self
