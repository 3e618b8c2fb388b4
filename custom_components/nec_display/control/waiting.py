"""How a call waits for its receipts, and what they mean for its caller."""

import asyncio
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from ..protocol.errors import NecError, TimedOut
from .monitor.calls import Call, CallFuture
from .monitor.monitor import Monitor

# The receipts of one part of a call.
type Futures = Mapping[Monitor, CallFuture]

# At the deadline itself the monitors end their wishes, and can tell why.
_GRACE = 0.05


async def until(futures: Futures, deadline: float | None) -> None:
    """Wait for every receipt, or until the deadline."""
    with _no_longer_than_needed([futures]):
        async with asyncio.timeout_at(deadline):
            for future in futures.values():
                await future


async def failures(parts: Sequence[Futures], call: Call) -> dict[Monitor, NecError]:
    """Wait until each part is taken by some member, and by all that are required."""
    with _no_longer_than_needed(parts):
        async with asyncio.timeout_at(call.deadline + _GRACE):
            for futures in parts:
                await _first_success(futures)
                for future in futures.values():
                    if future.is_required:
                        await future
    return _errors_of(parts, call)


def _errors_of(parts: Sequence[Futures], call: Call) -> dict[Monitor, NecError]:
    errors: dict[Monitor, NecError] = {}
    # A wall's members that only lacked their turn get the value as a deferred write.
    may_defer = call.is_wall and any(map(_is_taken, parts))
    for futures in parts:
        is_taken = _is_taken(futures)
        for monitor, future in futures.items():
            error = future.error
            is_deferred = may_defer and isinstance(error, TimedOut)
            if error and not (is_deferred if future.is_required else is_taken):
                errors.setdefault(monitor, error)
    return errors


def _is_taken(futures: Futures) -> bool:
    return any(future.error is None for future in futures.values())


async def _first_success(futures: Futures) -> None:
    if len(futures) == 1:
        await next(iter(futures.values()))
    else:
        for each in asyncio.as_completed(futures.values()):
            if await each is None:
                return


@contextmanager
def _no_longer_than_needed(parts: Sequence[Futures]) -> Iterator[None]:
    """Cancel what is still open in the end, so that the monitors know nobody waits."""
    try:
        with suppress(TimeoutError):
            yield
    finally:
        for futures in parts:
            for future in futures.values():
                future.cancel()
