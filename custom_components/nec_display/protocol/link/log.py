"""The debug log of a link: every frame, and whatever else happens on it."""

import logging
import re

from ..frame import CONTROLLER, Frame, damaged_frame
from ..meanings import meaning_of, monitor_of

_LOGGER = logging.getLogger(__package__)

# More than the longest frame. A port that is no monitor may send far more.
_MOST_BYTES = 300
# A URL's user, password and query, which may hold an encryption key.
_SECRETS = re.compile(r"(?<=://)[^/?#]*@|\?.*", re.DOTALL)


class LinkLog:
    """Writes one line for each event. With debug logging off, it formats nothing."""

    def __init__(self, url: str) -> None:
        """Take the link's address, with which each line begins."""
        self._name = _SECRETS.sub("", url)

    def event(self, message: str, *details: object) -> None:
        """Log something that has no bytes, such as a lost connection."""
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("%s: %s", self._name, message % details)

    def sent(self, raw: bytes, frame: Frame) -> None:
        """Log a request."""
        if _LOGGER.isEnabledFor(logging.DEBUG):
            self.event("sent to %s: %s", monitor_of(frame), _spelled(raw, frame))

    def received(self, raw: bytes, frame: Frame | None) -> None:
        """Log a frame that has come, or bytes that are no frame."""
        if not _LOGGER.isEnabledFor(logging.DEBUG):
            return
        if not frame:
            why = "a damaged frame" if damaged_frame(raw) else "no frame"
            self.event("threw away %d bytes, %s: %s", len(raw), why, _spelled(raw))
        elif frame.destination == CONTROLLER:
            self.event("received from %s: %s", monitor_of(frame), _spelled(raw, frame))
        else:
            self.event("threw away an echo: %s", _spelled(raw, frame))

    def remark(self, remark: str, frame: Frame) -> None:
        """Log what has become of a frame that is in the log already."""
        if _LOGGER.isEnabledFor(logging.DEBUG):
            self.event("%s, %s: %s", monitor_of(frame), meaning_of(frame), remark)


def _spelled(raw: bytes, frame: Frame | None = None) -> str:
    shown = raw[:_MOST_BYTES]
    digits = shown.hex(" ").upper() + (" ..." if shown != raw else "")
    if frame:
        return f"{meaning_of(frame)} {frame.text!a} [{digits}]"
    return f"{shown.decode('latin-1')!a} [{digits}]"
