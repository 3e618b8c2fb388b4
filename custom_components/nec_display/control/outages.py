"""One line in the log when something goes away, and one when it is back."""

import logging

from ..protocol.link import Line
from ..protocol.tasks import now
from .monitor.monitor import Monitor

_LOGGER = logging.getLogger(__name__)

# Every monitor is asked for its power state more often than this.
_LINK_SILENT_AFTER = 15.0


class OutageLog:
    """Blames the link if nothing answers, so that a wall does not log a hundred."""

    def __init__(self, link: Line, name: str) -> None:
        """Take the link's name as it may be shown."""
        self._link = link
        self._name = name
        self._link_is_out = False
        self._missing: set[int] = set()

    def note(self, monitor: Monitor) -> None:
        """Look at a monitor whose state may have changed."""
        if monitor.is_unreachable and not monitor.foreign_serial:
            self._note_absent(monitor.monitor_id)
        elif monitor.is_answering and self._link_is_out and not self._link.error:
            self._link_is_out = False
            _LOGGER.info("%s answers again", self._name)
        elif monitor.is_answering and monitor.monitor_id in self._missing:
            self._missing.remove(monitor.monitor_id)
            _LOGGER.info("Monitor %d on %s is back", monitor.monitor_id, self._name)

    def _note_absent(self, monitor_id: int) -> None:
        link = self._link
        if self._link_is_out or monitor_id in self._missing:
            return
        if link.error:
            self._link_is_out = True
            _LOGGER.info("Cannot open %s (%s); trying on", self._name, link.error)
        elif now() - link.heard_at >= _LINK_SILENT_AFTER:
            self._link_is_out = True
            _LOGGER.info("Nothing answers on %s; trying on", self._name)
        else:
            self._missing.add(monitor_id)
            _LOGGER.info("Monitor %d on %s does not answer", monitor_id, self._name)
