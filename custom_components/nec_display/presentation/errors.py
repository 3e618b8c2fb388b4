"""Turns the protocol's errors into translated ones that name the monitor."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..control.monitor import Monitor
from ..protocol import errors

_KEYS: dict[type[errors.NecError], str] = {
    errors.LinkDown: "link_down",
    errors.PortBusy: "port_busy",
    errors.Stopped: "stopped",
    errors.NoReply: "no_reply",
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


@contextmanager
def translated_errors(name_of: Callable[[Monitor | None], str]) -> Iterator[None]:
    """Wrap an action. `name_of` names a monitor, or else the action's own device."""
    try:
        yield
    except errors.MonitorsFailed as failure:
        names = [name_of(each) for each in failure.errors]
        if len(names) > _MOST_NAMES:
            names[_MOST_NAMES:] = [f"+{len(names) - _MOST_NAMES}"]
        # Where the causes differ, the first has to speak for them all.
        first = next(iter(failure.errors.values()))
        raise _translate(first, ", ".join(names)) from failure
    except errors.NecError as error:
        raise _translate(error, name_of(None)) from error


def _translate(error: errors.NecError, monitor: str) -> HomeAssistantError:
    if isinstance(error, errors.Invalid):
        return ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key=error.reason,
            translation_placeholders={"monitor": monitor, **error.details},
        )
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=_KEYS[type(error)],
        translation_placeholders={"monitor": monitor},
    )
