"""Whether the monitor that answers is the one that was set up here."""

from collections.abc import Callable, Collection

from ...protocol.errors import WrongMonitor
from ...protocol.identity import SERIAL
from .facts import Facts
from .retries import Retries


class Identity:
    """A panel that nobody knows is a replacement. One of another link is a stranger."""

    def __init__(
        self, facts: Facts, foreign_serials: Callable[[], Collection[str]]
    ) -> None:
        """`foreign_serials` tells the serial numbers of other links' monitors."""
        self._facts = facts
        self._foreign_serials = foreign_serials
        # Set while it has yet to show that it is ours. No command is sent until then.
        self.retries: Retries | None = None
        self.foreign_serial: str | None = None

    @property
    def _known(self) -> str | None:
        return self._facts.stored.identity.get(SERIAL.key)

    def doubt(self) -> None:
        """Have it asked who it is, if there is anybody to mistake it for."""
        if self._known and self._foreign_serials():
            self.retries = self.retries or Retries()

    def trust(self) -> None:
        """Take it for ours."""
        self.retries = self.foreign_serial = None

    def is_ours(self, serial: str, now: float) -> bool:
        """Take in the serial number that has answered."""
        if self._known and serial != self._known and serial in self._foreign_serials():
            self.foreign_serial, self.retries = serial, self.retries or Retries()
            self.retries.fail(WrongMonitor(), now)
        else:
            self.trust()
        return not self.foreign_serial
