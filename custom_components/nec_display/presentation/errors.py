"""Turns the protocol's errors into translated ones that name the monitor."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..control.monitor import Monitor
from ..protocol import errors

_KEYS: dict[type[errors.NecError], str] = {
    errors.LinkDown: "link_down",
    errors.PortBusy: "port_busy",
    errors.Stopped: "stopped",
    errors.NoReply: "no_reply",
    errors.OddReply: "odd_reply",
    errors.NotReady: "not_ready",
    errors.Refused: "unsupported",
    errors.PoweredOff: "powered_off",
    errors.NotWoken: "not_woken",
    errors.WrongMonitor: "wrong_monitor",
    errors.Overloaded: "overloaded",
    errors.TimedOut: "timed_out",
    errors.Unexpected: "unexpected",
}
_MOST_NAMES = 10


class _Coordinator(Protocol):
    @property
    def device_name(self) -> str: ...

    def name_of(self, monitor: Monitor) -> str: ...


def listed(names: Sequence[str]) -> str:
    """Join as many names as a message has room for, and count the rest."""
    more = [f"+{len(names) - _MOST_NAMES}"] if len(names) > _MOST_NAMES else []
    return ", ".join([*names[:_MOST_NAMES], *more])


@contextmanager
def translated_errors(coordinator: _Coordinator) -> Iterator[None]:
    """Translate an action's errors. Each names the failed monitors, or the device."""
    try:
        yield
    except errors.MonitorsFailed as failure:
        names = [coordinator.name_of(each) for each in failure.errors]
        # A message has room for one cause, so the first is shown even if they differ.
        first = next(iter(failure.errors.values()))
        raise _translate(first, listed(names)) from failure
    except errors.NecError as error:
        raise _translate(error, coordinator.device_name) from error


def _translate(error: errors.NecError, monitor: str) -> HomeAssistantError:
    if isinstance(error, errors.Invalid):
        return ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key=error.reason,
            translation_placeholders={"monitor": monitor, **error.details},
        )
    details = {"reply": error.reply} if isinstance(error, errors.OddReply) else {}
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=_KEYS[type(error)],
        translation_placeholders={"monitor": monitor, **details},
    )
