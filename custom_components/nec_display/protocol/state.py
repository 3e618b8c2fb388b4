"""What is known about one monitor right now."""

from collections.abc import Callable
from math import inf
from typing import Any, cast

from .catalogue import READING_BY_KEY
from .families import Family, family_of
from .identity import IDENTITY, MODEL, SERIAL
from .inputs import INPUT_LIST
from .memory import Memory
from .messages import Level, PowerMode
from .readings import Reading, Setting
from .tasks import Signal, now


class MonitorState:
    """Shared by the parts that drive a monitor. It sends nothing itself."""

    def __init__(self, monitor_id: int, memory: Memory) -> None:
        """Start from what was stored, with no values yet."""
        self.monitor_id = monitor_id
        self.memory = memory
        self.family: Family = family_of(memory.identity.get(MODEL.key, ""))
        self.news = Signal()
        self.on_change: Callable[[], None] = lambda: None
        self.on_learn: Callable[[], None] = lambda: None

        self.power: PowerMode | None = None
        self.seen_on_at = -inf
        self.power_due_at = -inf
        # Whether the last power read got a reply of any kind.
        self.answering = False
        self.absent = False
        # Silent since we switched it off, which is how deep standby looks.
        self.dark = False
        self.settled = True
        self.quiet_until = -inf
        # Until then a failure says nothing: the monitor may still be starting.
        self.starting_until = -inf

        self.values: dict[Reading[Any], Any] = {}
        self.read_at: dict[Reading[Any], float] = {}
        # What is to be read once from a certain time on, whatever its period.
        self.due_at: dict[Reading[Any], float] = {}
        self.failing: set[Reading[Any]] = set()
        self.model_checked = False
        self.second_serial: str | None = None

    @property
    def is_on(self) -> bool:
        """Whether it shows a picture. Power save does not."""
        return self.power is PowerMode.ON

    @property
    def is_starting(self) -> bool:
        """Whether it may be deaf after a change of power or input."""
        return now() < self.starting_until

    @property
    def shares_its_id(self) -> bool:
        """Whether two serial numbers have answered to this Monitor ID."""
        known = self.memory.identity.get(SERIAL.key)
        return known is not None and self.second_serial not in (None, known)

    def value[T](self, reading: Reading[T]) -> T | None:
        """Return the latest value of a reading."""
        return cast("T | None", self.values.get(reading))

    def maximum(self, setting: Setting) -> int | None:
        """Return a setting's maximum, if that has been learned."""
        level = self.value(setting)
        return level.maximum if level else self.memory.supported.get(setting.key)

    def supports(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading has ever worked."""
        return reading.key in self.memory.supported

    def lacks(self, reading: Reading[Any]) -> bool:
        """Tell whether a reading was tried and has never worked."""
        return reading.key in self.memory.unsupported

    async def until_settled(self) -> None:
        """Return once requests may be sent again."""
        await self.news.wait_for(lambda: self.settled)

    def changed(self) -> None:
        """Tell the background tasks and the listener that something is new."""
        self.news.fire()
        self.on_change()

    def refresh(self, reading: Reading[Any]) -> None:
        """Have a reading fetched soon."""
        self.due_at[reading] = -inf
        self.news.fire()

    def outdate_settings(self, but: Setting) -> None:
        """Have every other setting that is shown fetched again."""
        self.read_at = {
            reading: time
            for reading, time in self.read_at.items()
            if reading is but or not isinstance(reading, Setting)
        }

    def relearn(self) -> None:
        """Have everything asked again. What has worked before stays known."""
        self.memory.unsupported.clear()
        self.read_at.clear()
        known = (READING_BY_KEY.get(key) for key in self.memory.supported)
        self.due_at = dict.fromkeys(filter(None, known), -inf)
        self.second_serial = None
        self.on_learn()
        self.changed()

    def show[T](self, reading: Reading[T], value: T) -> None:
        """Make a value the present one."""
        is_new = self.values.get(reading) != value or reading in self.failing
        self.values[reading] = value
        self.failing.discard(reading)
        if is_new:
            self.changed()

    def record[T](
        self, reading: Reading[T], value: T, transcript: list[tuple[str, str]]
    ) -> None:
        """Take in a value that the monitor has reported, and learn from it."""
        if reading in IDENTITY:
            self._identify(reading, cast(str, value))
        elif reading is cast(object, INPUT_LIST):
            self.memory.inputs = cast("dict[int, str]", value)
        elif (
            isinstance(reading, Setting)
            and reading.is_mode
            and self.values.get(reading) not in (None, value)
        ):
            self.outdate_settings(but=reading)
        maximum = value.maximum if isinstance(value, Level) else None
        is_news = self.memory.supported.get(reading.key, -1) != maximum
        self.memory.supported[reading.key] = maximum
        self.memory.unsupported.pop(reading.key, None)
        self.memory.transcripts[reading.key] = transcript
        self.read_at[reading] = now()
        self.due_at.pop(reading, None)
        if is_news or reading is cast(object, INPUT_LIST):
            self.values.pop(reading, None)
            self.on_learn()
        self.show(reading, value)

    def _identify(self, reading: Reading[Any], text: str) -> None:
        memory = self.memory
        known = memory.identity.get(reading.key)
        if known not in (None, text):
            if reading is MODEL:
                for learned in (memory.identity, memory.supported, memory.transcripts):
                    learned.clear()
                memory.inputs = {}
                self.values.clear()
            self.relearn()
        memory.identity[reading.key] = text
        if reading is MODEL:
            self.family, self.model_checked = family_of(text), True
        if known != text:
            self.on_learn()
