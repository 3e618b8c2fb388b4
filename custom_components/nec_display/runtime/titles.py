"""The titles that the integration gives to links, as opposed to a user's own."""

from collections.abc import Collection
import re

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE

from ..fields.address_lists import format_addresses


def title_of(monitor_ids: Collection[int], model: str) -> str:
    """Name a link after its monitor, if it has only one."""
    return f"NEC {(len(monitor_ids) <= 1 and model) or 'Display'}"


def with_address(title: str, url: str) -> str:
    """Add the address to a title, which tells the links of a range apart."""
    return f"{title} {format_addresses([url])}"


def title_after_move(entry: ConfigEntry, url: str) -> str:
    """Return an entry's title for a new address. A title by the user stays."""
    start = _before_address(entry)
    return with_address(start, url) if start else entry.title


def is_default_title(entry: ConfigEntry, model: str | None) -> bool:
    """Tell whether the entry of one monitor still has the title that we gave it."""
    usual = (title_of((), ""), title_of((), model or ""))
    return entry.title in usual or _before_address(entry) is not None


def _before_address(entry: ConfigEntry) -> str | None:
    address = re.escape(format_addresses([entry.data[CONF_DEVICE]]))
    match = re.fullmatch(rf"(NEC \S+) {address}", entry.title)
    return match[1] if match else None
