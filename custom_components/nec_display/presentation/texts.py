"""Texts that code puts together, in Home Assistant's language."""

from collections.abc import Sequence

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.translation import async_get_cached_translations

from ..const import DOMAIN

_MOST_NAMES = 10


def listed(names: Sequence[str]) -> str:
    """Join as many names as a message has room for, and count the rest."""
    more = [f"+{len(names) - _MOST_NAMES}"] if len(names) > _MOST_NAMES else []
    return ", ".join([*names[:_MOST_NAMES], *more])


@callback
def async_text(
    hass: HomeAssistant, key: str, category: str = "common", /, **placeholders: object
) -> str:
    """Return a text. Core loads those of a new language later, so English may do."""
    for language in (hass.config.language, "en"):
        texts = async_get_cached_translations(hass, language, category, DOMAIN)
        if text := texts.get(f"component.{DOMAIN}.{category}.{key}"):
            return text.format(**placeholders)
    return key
