"""How long a call waits for its monitors, and which of their errors make it fail."""

import asyncio
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from ..protocol.errors import NecError, TimedOut
from .monitor import Call, CallFuture, Monitor

# The futures of one part of a call.
type Futures = Mapping[Monitor, CallFuture]

# At the deadline itself each monitor fails its wishes, with a better error than ours.
_GRACE = 0.05


async def wait_for_all(futures: Futures, deadline: float | None) -> None:
    """Wait for every future, or until the deadline."""
    with _cancelling_the_rest([futures]):
        async with asyncio.timeout_at(deadline):
            for future in futures.values():
                await future


async def wait_for_parts(
    parts: Sequence[Futures], call: Call
) -> dict[Monitor, NecError]:
    """Wait until each part is taken by some member, and by all that are required.

    Return the errors because of which the call fails.
    """
    with _cancelling_the_rest(parts):
        async with asyncio.timeout_at(call.deadline + _GRACE):
            for futures in parts:
                await _first_success(futures)
                for future in futures.values():
                    if future.is_required:
                        await future
    return _errors_of(parts, call)


def _errors_of(parts: Sequence[Futures], call: Call) -> dict[Monitor, NecError]:
    errors: dict[Monitor, NecError] = {}
    # A wall's members that have only run out of time get a deferred write instead.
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
def _cancelling_the_rest(parts: Sequence[Futures]) -> Iterator[None]:
    """Cancel the futures that are left at the end, which shows that nobody waits."""
    try:
        with suppress(TimeoutError):
            yield
    finally:
        for futures in parts:
            for future in futures.values():
                future.cancel()
