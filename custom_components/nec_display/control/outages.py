"""Logs one line when a link or a monitor stops answering, and one when it is back."""

import logging

from ..protocol.link import Line
from ..protocol.tasks import now
from .monitor import Monitor

_LOGGER = logging.getLogger(__name__)

# Routine power reads come more often, so a working link is not silent for this long.
_LINK_SILENT_AFTER = 15.0


class OutageLog:
    """If no monitor answers, the link is logged, and not each of a hundred monitors."""

    def __init__(self, link: Line, name: str) -> None:
        """`name` is the link's address, without any password."""
        self._link = link
        self._name = name
        self._link_is_out = False
        self._unreachable: set[int] = set()

    def note(self, monitor: Monitor) -> None:
        """Log an outage or its end, if a monitor's state shows one."""
        if monitor.is_unreachable and not monitor.foreign_serial:
            self._note_unreachable(monitor.monitor_id)
        elif monitor.is_answering and self._link_is_out and not self._link.error:
            self._link_is_out = False
            _LOGGER.info("%s answers again", self._name)
        elif monitor.is_answering and monitor.monitor_id in self._unreachable:
            self._unreachable.remove(monitor.monitor_id)
            _LOGGER.info("Monitor %d on %s is back", monitor.monitor_id, self._name)

    def _note_unreachable(self, monitor_id: int) -> None:
        link = self._link
        if self._link_is_out or monitor_id in self._unreachable:
            return
        if link.error:
            self._link_is_out = True
            _LOGGER.info("Cannot open %s (%s); trying on", self._name, link.error)
        elif now() - link.heard_at >= _LINK_SILENT_AFTER:
            self._link_is_out = True
            _LOGGER.info("Nothing answers on %s; trying on", self._name)
        else:
            self._unreachable.add(monitor_id)
            _LOGGER.info("Monitor %d on %s does not answer", monitor_id, self._name)
