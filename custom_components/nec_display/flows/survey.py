"""Finds the monitors at many network addresses at the same time."""

import asyncio
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from ..protocol.errors import LinkDown
from ..protocol.scan import Scanner

# A Monitor ID and a serial number, which is empty if the monitor reports none.
type Panel = tuple[int, str]


@dataclass(frozen=True, kw_only=True)
class Address:
    """What answered at one address."""

    url: str
    opened: bool = True
    panels: frozenset[Panel] = frozenset()
    # The model name of the monitor with the lowest ID.
    model: str = ""


async def async_survey(
    urls: Collection[str],
    monitor_ids: Collection[int],
    on_progress: Callable[[float], None],
) -> list[Address]:
    """Search each address, or try just these IDs there if any are given."""
    shares = dict.fromkeys(urls, 0.0)
    reported = 0.0

    def record_progress(url: str, share: float) -> None:
        nonlocal reported
        shares[url] = share
        # Each report is an event on the bus, and the bar shows whole percents.
        if (done := round(sum(shares.values()) / len(shares), 2)) > reported:
            on_progress(reported := done)

    async def visit(url: str) -> Address:
        address = await _visit(url, monitor_ids, partial(record_progress, url))
        record_progress(url, 1)
        return address

    return await asyncio.gather(*map(visit, urls))


async def _visit(
    url: str, monitor_ids: Collection[int], on_progress: Callable[[float], None]
) -> Address:
    try:
        async with Scanner(url, on_progress) as scanner:
            if monitor_ids:
                found = sorted(
                    {*monitor_ids} - {*await scanner.silent_among(monitor_ids)}
                )
            else:
                found = await scanner.scan()
            panels = [(each, await scanner.serial_of(each)) for each in found]
            model = await scanner.model_of(found[0]) if found else ""
    except LinkDown:
        return Address(url=url, opened=False)
    return Address(url=url, panels=frozenset(panels), model=model)


def own_monitor_ids(
    panels: frozenset[Panel], neighbours: Collection[frozenset[Panel]]
) -> list[int]:
    """Return the Monitor IDs that belong in this address's entry.

    The first monitor of a LAN chain has the lowest ID, and also forwards to the
    monitors behind it. A panel is left out if it also answers at an address further
    down the chain. `neighbours` holds the panels of each address.
    """
    own = panels.difference(*(each for each in neighbours if each < panels))
    return sorted(monitor_id for monitor_id, _ in own | {min(panels)})
