"""What a monitor has reported, when, and what it supports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import partial
from math import inf
from typing import Any, cast

from ...protocol.catalogue import READINGS
from ...protocol.clock import CLOCK
from ...protocol.families import family_of
from ...protocol.health import (
    FANS,
    ILLUMINANCE,
    LIGHT_LEVEL,
    PRESENCE,
    TEMPERATURES,
    TIMING,
)
from ...protocol.identity import IDENTITY, MODEL, SERIAL
from ...protocol.inputs import INPUT, INPUT_LIST
from ...protocol.messages import Level
from ...protocol.opcodes import setting_of
from ...protocol.parameters import BACKLIGHT, MUTE, POWER_ON_DELAY, VOLUME
from ...protocol.readings import Reading, Setting
from .sequence import RequestSequence
from .stored import StoredMonitor

# A value of these from before a standby or a restart would mislead.
_LIVE = (ILLUMINANCE, LIGHT_LEVEL, PRESENCE, TIMING, CLOCK, *TEMPERATURES, *FANS)
# Every model has these, so a refusal is likely a lock, such as a CEC receiver's.
_BASIC = (BACKLIGHT, VOLUME, MUTE, INPUT)
_MOST_SEEN = 16


class Change(Flag):
    """What the rest of the world has to hear about."""

    NONE = 0
    # What is shown has changed.
    SHOWN = auto()
    # The memory has changed, and may be stored at leisure.
    LEARNED = auto()
    # A crash would now leave the monitor with a wrong value.
    STORE_NOW = auto()
    # A deferred write that expires has changed. Dimming does that all day.
    DEFERRED = auto()
    # It went on or off without being asked.
    EXTERNAL_POWER = auto()


@dataclass
class ModelSupport:
    """What the panels of one model and firmware have learned, by reading key."""

    supported: set[str] = field(default_factory=set)
    tried: set[str] = field(default_factory=set)


class Facts:
    """Changed by replies alone."""

    def __init__(self, stored: StoredMonitor) -> None:
        """Start from what was stored, with the settings' last values."""
        self.stored = stored
        self.family = family_of(stored.identity.get(MODEL.key, ""))
        self.model_support = ModelSupport()
        self.changes = Change.NONE
        # What the last read of each has shown.
        self.values: dict[Reading[Any], Any] = {}
        # A value that is missing here may be out of date.
        self.read_at: dict[Reading[Any], float] = {}
        # What is to be read once from a certain time on, whatever its period.
        self.due_at: dict[Reading[Any], float] = {}
        self.failing: set[Reading[Any]] = set()
        self.second_serial: str | None = None
        for key, transcript in stored.transcripts.items():
            if (setting := setting_of(key)) and setting not in _LIVE:
                sequence = self.sequence_for(setting)
                sequence.replay(transcript)
                if sequence.value:
                    self.values[setting] = sequence.value

    @property
    def shares_its_id(self) -> bool:
        """Whether two serial numbers have answered to this Monitor ID."""
        known = self.stored.identity.get(SERIAL.key)
        return known is not None and self.second_serial not in (None, known)

    def sequence_for(self, reading: Reading[Any]) -> RequestSequence:
        """Begin to fetch a reading."""
        known = dict(self.stored.transcripts.get(reading.key, ()))
        return RequestSequence(partial(reading.read, family=self.family), known)

    def value[T](self, reading: Reading[T]) -> T | None:
        """Return the latest value of a reading, which may be the echo of a Set."""
        value, echo = self.values.get(reading), self.stored.echoes.get(reading.key)
        if isinstance(value, Level) and echo is not None:
            value = Level(echo, value.maximum)
        return cast("T | None", value)

    def maximum(self, setting: Setting) -> int | None:
        """Return a setting's maximum, if this very panel has told it."""
        return self.stored.supported.get(setting.key)

    def supports(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading has ever worked here, or is likely to by its kin."""
        return reading.key in self.stored.supported or (
            reading.key in self.model_support.supported and not self.lacks(reading)
        )

    def lacks(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading was tried here and has never worked."""
        return reading.key in self.stored.unsupported

    def knows(self, reading: Reading[Any]) -> bool:
        """Tell whether it is settled if the monitor has a reading."""
        return self.supports(reading) or self.lacks(reading)

    def expects(self, reading: Reading[Any]) -> bool:
        """Tell whether NULL in reply to a reading is likelier to mean busy."""
        return self.supports(reading) or (reading.everyday and not self.lacks(reading))

    def refresh(self, *readings: Reading[Any]) -> None:
        """Have readings fetched soon."""
        self.due_at.update(dict.fromkeys(readings, -inf))

    def mark_stale(self, readings: Iterable[Reading[Any]]) -> None:
        """Have readings fetched again, if they are shown."""
        for reading in list(readings):
            if not self.lacks(reading):
                self.read_at.pop(reading, None)

    def relearn(self) -> None:
        """Have everything asked again. What has worked before stays known."""
        self.stored.unsupported.clear()
        self.refresh(*READINGS)
        self.second_serial = None
        self.changes |= Change.SHOWN | Change.LEARNED

    def ask_again_if_refused(self) -> None:
        """Have the basic settings fetched that were refused, as a lock may be gone."""
        declined = self.stored.unsupported
        self.refresh(*(each for each in _BASIC if declined.get(each.key) == "refused"))

    def powered_on(self) -> None:
        """Have fetched what a start may have unlocked, and the power-on delay."""
        self.ask_again_if_refused()
        self.refresh(*filter(self.supports, [POWER_ON_DELAY]))

    def forget_live_values(self) -> None:
        """Forget what the sensors have measured."""
        self.mark_stale(_LIVE)
        for reading in self.values.keys() & _LIVE:
            del self.values[reading]
            self.changes |= Change.SHOWN

    def record(
        self, reading: Reading[Any], value: Any, said: list[tuple[str, str]], now: float
    ) -> None:
        """Take in a value that the monitor has reported, and learn from it."""
        stored, before = self.stored, self.value(reading)
        if reading in IDENTITY:
            self._identify(reading, value)
        elif reading is INPUT_LIST:
            stored.inputs = value
        elif isinstance(reading, Setting):
            self._note_setting(reading, value)
        maximum = value.maximum if isinstance(value, Level) else None
        if stored.supported.get(reading.key, -1) != maximum or reading is INPUT_LIST:
            self.changes |= Change.SHOWN | Change.LEARNED
        if before != value or reading in self.failing:
            self.changes |= Change.SHOWN
        stored.supported[reading.key] = maximum
        stored.unsupported.pop(reading.key, None)
        stored.transcripts[reading.key] = said
        stored.echoes.pop(reading.key, None)
        self.values[reading], self.read_at[reading] = value, now
        self.due_at.pop(reading, None)
        self.failing.discard(reading)

    def _note_setting(self, setting: Setting, level: Level) -> None:
        if setting.is_mode and self.value(setting) not in (None, level):
            self.mark_stale(each for each in self.read_at if isinstance(each, Setting))
            self.ask_again_if_refused()
        # Keep what was once shown, so that a scene can put it back.
        listed = setting.choices(self.family, level.maximum)
        if (setting.names or setting.settles) and level.value not in listed:
            seen = self.stored.seen.setdefault(setting.key, [])
            if level.value not in seen:
                seen[:] = [*seen, level.value][-_MOST_SEEN:]

    def _identify(self, reading: Reading[Any], text: str) -> None:
        stored = self.stored
        known = stored.identity.get(reading.key)
        if known not in (None, text):
            if reading is MODEL:
                stored.identity, stored.supported, stored.transcripts = {}, {}, {}
                stored.echoes, stored.inputs, stored.seen, self.values = {}, {}, {}, {}
            self.relearn()
        stored.identity[reading.key] = text
        if reading is MODEL:
            self.family = family_of(text)
