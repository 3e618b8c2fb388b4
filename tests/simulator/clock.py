"""A simulated monitor's clock. It stands still until it is set."""

from datetime import datetime, timedelta

_MINUTE = timedelta(minutes=1)


def record_of(time, flag="00"):
    """Return a time as the clock's commands spell it."""
    fields = time.year - 2000, time.month, time.day, time.isoweekday() % 7
    return bytes((*fields, time.hour, time.minute)).hex().upper() + flag


class Clock:
    def __init__(self, record):
        self.stop_at(record)
        # Its seconds in a real second.
        self.rate = 1

    def stop_at(self, record):
        """Show any record, valid or not, as after a mains cut with a flat battery."""
        self._record, self._minute = record, None

    def start_at(self, record, now):
        """Run on from the start of a minute, since the record has no seconds."""
        year, month, day, _, hour, minute, _ = bytes.fromhex(record)
        self._minute = datetime(2000 + year, month, day, hour, minute)  # noqa: DTZ001
        self._record, self._minute_began_at = record, now

    @property
    def is_running(self):
        return self._minute is not None

    @property
    def record(self):
        if self.is_running:
            return record_of(self._minute, self._record[12:])
        return self._record

    def advance(self, now):
        """Yield each minute that has begun since the last call, and when it began."""
        while (began_at := self._minute_began_at + 60 / self.rate) <= now:
            self._minute, self._minute_began_at = self._minute + _MINUTE, began_at
            yield self._minute, began_at
