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
from .sequence import Dialogue
from .stored import Memory

# A value of these from before a standby or a restart would mislead.
_LIVE = (ILLUMINANCE, LIGHT_LEVEL, PRESENCE, TIMING, CLOCK, *TEMPERATURES, *FANS)
# Every model has these, so a refusal is likely a lock, such as a CEC receiver's.
_BASIC = (BACKLIGHT, VOLUME, MUTE, INPUT)
_MOST_SEEN = 16


class News(Flag):
    """What the rest of the world has to hear about."""

    NONE = 0
    # What is shown has changed.
    SHOWN = auto()
    # The memory has changed, and may be stored at leisure.
    LEARNED = auto()
    # A crash would now leave the monitor with a wrong value.
    OWED = auto()
    # A deferred write that expires has changed. Dimming does that all day.
    DEFERRED = auto()
    # It went on or off without being asked.
    SURPRISE = auto()


@dataclass
class Kin:
    """What the panels of one model and firmware have learned, by reading key."""

    supported: set[str] = field(default_factory=set)
    tried: set[str] = field(default_factory=set)


class Facts:
    """Changed by replies alone."""

    def __init__(self, memory: Memory) -> None:
        """Start from what was stored, with the settings' last values."""
        self.memory = memory
        self.family = family_of(memory.identity.get(MODEL.key, ""))
        self.kin = Kin()
        self.news = News.NONE
        # What the last read of each has shown.
        self.values: dict[Reading[Any], Any] = {}
        # A value that is missing here may be out of date.
        self.read_at: dict[Reading[Any], float] = {}
        # What is to be read once from a certain time on, whatever its period.
        self.due_at: dict[Reading[Any], float] = {}
        self.failing: set[Reading[Any]] = set()
        self.second_serial: str | None = None
        for key, transcript in memory.transcripts.items():
            if (setting := setting_of(key)) and setting not in _LIVE:
                dialogue = self.ask_for(setting)
                dialogue.replay(transcript)
                if dialogue.value:
                    self.values[setting] = dialogue.value

    @property
    def shares_its_id(self) -> bool:
        """Whether two serial numbers have answered to this Monitor ID."""
        known = self.memory.identity.get(SERIAL.key)
        return known is not None and self.second_serial not in (None, known)

    def ask_for(self, reading: Reading[Any]) -> Dialogue:
        """Begin to fetch a reading."""
        known = dict(self.memory.transcripts.get(reading.key, ()))
        return Dialogue(partial(reading.read, family=self.family), known)

    def value[T](self, reading: Reading[T]) -> T | None:
        """Return the latest value of a reading, which may be the echo of a Set."""
        value, echo = self.values.get(reading), self.memory.echoes.get(reading.key)
        if isinstance(value, Level) and echo is not None:
            value = Level(echo, value.maximum)
        return cast("T | None", value)

    def maximum(self, setting: Setting) -> int | None:
        """Return a setting's maximum, if this very panel has told it."""
        return self.memory.supported.get(setting.key)

    def supports(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading has ever worked here, or is likely to by its kin."""
        return reading.key in self.memory.supported or (
            reading.key in self.kin.supported and not self.lacks(reading)
        )

    def lacks(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading was tried here and has never worked."""
        return reading.key in self.memory.unsupported

    def knows(self, reading: Reading[Any]) -> bool:
        """Tell whether it is settled if the monitor has a reading."""
        return self.supports(reading) or self.lacks(reading)

    def expects(self, reading: Reading[Any]) -> bool:
        """Tell whether NULL in reply to a reading is likelier to mean busy."""
        return self.supports(reading) or (reading.everyday and not self.lacks(reading))

    def refresh(self, *readings: Reading[Any]) -> None:
        """Have readings fetched soon."""
        self.due_at.update(dict.fromkeys(readings, -inf))

    def outdate(self, readings: Iterable[Reading[Any]]) -> None:
        """Have readings fetched again, if they are shown."""
        for reading in list(readings):
            if not self.lacks(reading):
                self.read_at.pop(reading, None)

    def relearn(self) -> None:
        """Have everything asked again. What has worked before stays known."""
        self.memory.unsupported.clear()
        self.refresh(*READINGS)
        self.second_serial = None
        self.news |= News.SHOWN | News.LEARNED

    def ask_again_if_refused(self) -> None:
        """Have the basic settings fetched that were refused, as a lock may be gone."""
        declined = self.memory.unsupported
        self.refresh(*(each for each in _BASIC if declined.get(each.key) == "refused"))

    def woken(self) -> None:
        """Have fetched what a start may have unlocked, and the power-on delay."""
        self.ask_again_if_refused()
        self.refresh(*filter(self.supports, [POWER_ON_DELAY]))

    def forget_live_values(self) -> None:
        """Forget what the sensors have measured."""
        self.outdate(_LIVE)
        for reading in self.values.keys() & _LIVE:
            del self.values[reading]
            self.news |= News.SHOWN

    def record(
        self, reading: Reading[Any], value: Any, said: list[tuple[str, str]], now: float
    ) -> None:
        """Take in a value that the monitor has reported, and learn from it."""
        memory, before = self.memory, self.value(reading)
        if reading in IDENTITY:
            self._identify(reading, value)
        elif reading is INPUT_LIST:
            memory.inputs = value
        elif isinstance(reading, Setting):
            self._note_setting(reading, value)
        maximum = value.maximum if isinstance(value, Level) else None
        if memory.supported.get(reading.key, -1) != maximum or reading is INPUT_LIST:
            self.news |= News.SHOWN | News.LEARNED
        if before != value or reading in self.failing:
            self.news |= News.SHOWN
        memory.supported[reading.key] = maximum
        memory.unsupported.pop(reading.key, None)
        memory.transcripts[reading.key] = said
        memory.echoes.pop(reading.key, None)
        self.values[reading], self.read_at[reading] = value, now
        self.due_at.pop(reading, None)
        self.failing.discard(reading)

    def _note_setting(self, setting: Setting, level: Level) -> None:
        if setting.is_mode and self.value(setting) not in (None, level):
            self.outdate(each for each in self.read_at if isinstance(each, Setting))
            self.ask_again_if_refused()
        # Keep what was once shown, so that a scene can put it back.
        listed = setting.choices(self.family, level.maximum)
        if (setting.names or setting.settles) and level.value not in listed:
            seen = self.memory.seen.setdefault(setting.key, [])
            if level.value not in seen:
                seen[:] = [*seen, level.value][-_MOST_SEEN:]

    def _identify(self, reading: Reading[Any], text: str) -> None:
        memory = self.memory
        known = memory.identity.get(reading.key)
        if known not in (None, text):
            if reading is MODEL:
                memory.identity, memory.supported, memory.transcripts = {}, {}, {}
                memory.echoes, memory.inputs, memory.seen, self.values = {}, {}, {}, {}
            self.relearn()
        memory.identity[reading.key] = text
        if reading is MODEL:
            self.family = family_of(text)
