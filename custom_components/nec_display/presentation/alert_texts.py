"""The words of an alert, in Home Assistant's language."""

from collections.abc import Collection, Sequence

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.translation import async_get_cached_translations
from homeassistant.util import slugify

from ..const import DOMAIN
from ..control.troubles import Status
from ..protocol.families import UNKNOWN, Family
from ..protocol.faults import words_for
from .errors import listed


@callback
def async_describe(
    hass: HomeAssistant,
    trouble: Status,
    codes: Collection[int] = (),
    family: Family = UNKNOWN,
    *,
    has_ended: bool,
) -> str:
    """Return what has happened. A fault also takes its codes."""
    faults = "; ".join(
        _text(hass, "fault_with_code", fault=_fault(hass, c, family), code=f"{c:02X}")
        for c in sorted(codes)
    )
    key = f"alert_{trouble}_ended" if has_ended else f"alert_{trouble}"
    return _text(hass, key, faults=faults)


@callback
def async_message(
    hass: HomeAssistant, text: str, name: str, members: Sequence[str] = ()
) -> str:
    """Put a display's name to a text. A wall also names the members concerned."""
    key = "alert_of_wall" if members else "alert_of_monitor"
    return _text(hass, key, text=text, name=name, members=listed(members))


def _fault(hass: HomeAssistant, code: int, family: Family) -> str:
    return _text(hass, f"fault_{slugify(words_for(code, family))}")


def _text(hass: HomeAssistant, key: str, **placeholders: str) -> str:
    """Core loads the texts of a new language later, so English may have to do."""
    for language in (hass.config.language, "en"):
        texts = async_get_cached_translations(hass, language, "common", DOMAIN)
        if text := texts.get(f"component.{DOMAIN}.common.{key}"):
            return text.format(**placeholders)
    return key
