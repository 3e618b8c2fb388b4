"""What is kept about a monitor from one run to the next."""

from dataclasses import dataclass, field


@dataclass(kw_only=True)
class Memory:
    """The first six fields are a cache, which learning can rebuild."""

    # Model, serial number, firmware and MAC address, by reading key.
    identity: dict[str, str] = field(default_factory=dict)
    # The maximum of each reading that has ever worked; None where there is none.
    supported: dict[str, int | None] = field(default_factory=dict)
    # The way in which each of the others was declined.
    unsupported: dict[str, str] = field(default_factory=dict)
    # The last requests and replies of each supported reading, which hold its value.
    transcripts: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    inputs: dict[int, str] = field(default_factory=dict)
    # Values that a choice has had although its family does not list them.
    seen: dict[str, list[int]] = field(default_factory=dict)

    save_owed: bool = False
    # Values that were reported as set, and that the monitor may not have got.
    intended: dict[str, int] = field(default_factory=dict)
    # The Unix time at which each of those lapses, if it does.
    lapses: dict[str, float] = field(default_factory=dict)
    # Which of those is only to be put back after a blink, with no Save.
    blinking: str = ""
    # A power command that it may not have got, with the Unix time at which it lapses.
    intended_power: tuple[int, float] | None = None
    # How many times in a row it fell silent when we switched it off.
    dark_standbys: int = 0
