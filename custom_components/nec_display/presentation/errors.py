"""Turns the protocol's errors into translated ones that name the monitor."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..control.monitor import Monitor
from ..protocol import errors
from .texts import async_text, listed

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
_MOST_CAUSES = 10


class _Coordinator(Protocol):
    hass: HomeAssistant

    @property
    def device_name(self) -> str: ...

    def name_of(self, monitor: Monitor) -> str: ...


@contextmanager
def translated_errors(coordinator: _Coordinator) -> Iterator[None]:
    """Translate an action's errors. Each names the failed monitors, or the device."""
    try:
        yield
    except errors.MonitorsFailed as failure:
        raise _translate_failure(coordinator, failure) from failure
    except errors.NecError as error:
        raise _translate(error, coordinator.device_name) from error


def describe_failure(coordinator: _Coordinator, failure: errors.MonitorsFailed) -> str:
    """Return the message of an action's error, for a form to show."""
    error = _translate_failure(coordinator, failure)
    key, placeholders = error.translation_key, error.translation_placeholders or {}
    return async_text(coordinator.hass, f"{key}.message", "exceptions", **placeholders)


def _translate_failure(
    coordinator: _Coordinator, failure: errors.MonitorsFailed
) -> HomeAssistantError:
    """Give the first cause as the error, and any others in further sentences."""
    hass = coordinator.hass
    causes: dict[object, tuple[errors.NecError, list[str]]] = {}
    for monitor, error in failure.errors.items():
        cause = _key_of(error), *_details_of(error).values()
        causes.setdefault(cause, (error, []))[1].append(coordinator.name_of(monitor))
    (first, names), *others = causes.values()
    sentences = [
        async_text(
            hass,
            f"{_key_of(error)}.message",
            "exceptions",
            monitor=listed(own_names),
            more="",
            **_details_of(error),
        )
        for error, own_names in others[:_MOST_CAUSES]
    ]
    if failure.others_done:
        sentences.append(async_text(hass, "done_on_the_rest"))
    return _translate(first, listed(names), "".join(f" {each}" for each in sentences))


def _key_of(error: errors.NecError) -> str:
    return error.reason if isinstance(error, errors.Invalid) else _KEYS[type(error)]


def _details_of(error: errors.NecError) -> dict[str, str]:
    if isinstance(error, errors.OddReply):
        return {"reply": error.reply}
    return error.details if isinstance(error, errors.Invalid) else {}


def _translate(
    error: errors.NecError, monitor: str, more: str = ""
) -> HomeAssistantError:
    is_invalid = isinstance(error, errors.Invalid)
    return (ServiceValidationError if is_invalid else HomeAssistantError)(
        translation_domain=DOMAIN,
        translation_key=_key_of(error),
        translation_placeholders={
            "monitor": monitor,
            "more": more,
            **_details_of(error),
        },
    )
