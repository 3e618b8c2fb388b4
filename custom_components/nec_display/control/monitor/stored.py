"""What is kept about a monitor from one run to the next."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class StoredWrite:
    """A deferred write as it is stored."""

    value: int
    # In Unix time.
    lapses_at: float | None = None
    owes_save: bool = True
    # The values that the monitor may have meanwhile. None stands for any.
    expected: list[int] | None = None


@dataclass(kw_only=True)
class StoredMonitor:
    """All but the last three fields are a cache, which learning can rebuild."""

    # Model, serial number, firmware and MAC address, by reading key.
    identity: dict[str, str] = field(default_factory=dict)
    # The maximum of each reading that has ever worked; None where there is none.
    supported: dict[str, int | None] = field(default_factory=dict)
    # The way in which each of the others was declined.
    unsupported: dict[str, str] = field(default_factory=dict)
    # The last requests and replies of each supported reading, which hold its value.
    transcripts: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    # Newer values than those: the monitor has acknowledged them, and no read followed.
    echoes: dict[str, int] = field(default_factory=dict)
    inputs: dict[int, str] = field(default_factory=dict)
    # Values that a choice has had although its family does not list them.
    seen: dict[str, list[int]] = field(default_factory=dict)

    save_owed: bool = False
    promises: dict[str, StoredWrite] = field(default_factory=dict)
    # How many times in a row it fell silent when we switched it off.
    dark_standbys: int = 0
