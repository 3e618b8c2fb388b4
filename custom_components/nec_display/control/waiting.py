"""How a call waits for its receipts, and what they mean for its caller."""

import asyncio
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from ..protocol.errors import NecError, TimedOut
from .monitor.calls import Origin, Receipt
from .monitor.monitor import Monitor

# The receipts of one part of a call.
type Receipts = Mapping[Monitor, Receipt]

# At the deadline itself the monitors end their wishes, and can tell why.
_GRACE = 0.05


async def until(receipts: Receipts, deadline: float | None) -> None:
    """Wait for every receipt, or until the deadline."""
    with _no_longer_than_needed([receipts]):
        async with asyncio.timeout_at(deadline):
            for receipt in receipts.values():
                await receipt


async def failures(
    parts: Sequence[Receipts], origin: Origin
) -> dict[Monitor, NecError]:
    """Wait until each part is taken by some member, and by all that are required."""
    with _no_longer_than_needed(parts):
        async with asyncio.timeout_at(origin.deadline + _GRACE):
            for receipts in parts:
                await _first_success(receipts)
                for receipt in receipts.values():
                    if receipt.is_required:
                        await receipt
    return _errors_of(parts, origin)


def _errors_of(parts: Sequence[Receipts], origin: Origin) -> dict[Monitor, NecError]:
    errors: dict[Monitor, NecError] = {}
    # A wall's members that only lacked their turn get the value as a deferred write.
    may_defer = origin.is_wall and any(map(_is_taken, parts))
    for receipts in parts:
        is_taken = _is_taken(receipts)
        for monitor, receipt in receipts.items():
            error = receipt.error
            is_deferred = may_defer and isinstance(error, TimedOut)
            if error and not (is_deferred if receipt.is_required else is_taken):
                errors.setdefault(monitor, error)
    return errors


def _is_taken(receipts: Receipts) -> bool:
    return any(receipt.error is None for receipt in receipts.values())


async def _first_success(receipts: Receipts) -> None:
    if len(receipts) == 1:
        await next(iter(receipts.values()))
    else:
        for each in asyncio.as_completed(receipts.values()):
            if await each is None:
                return


@contextmanager
def _no_longer_than_needed(parts: Sequence[Receipts]) -> Iterator[None]:
    """Cancel what is still open in the end, so that the monitors know nobody waits."""
    try:
        with suppress(TimeoutError):
            yield
    finally:
        for receipts in parts:
            for receipt in receipts.values():
                receipt.cancel()
