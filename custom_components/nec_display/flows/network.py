"""The steps that take one network address, or add an entry for each of many."""

import asyncio
from typing import Any

from homeassistant.config_entries import SOURCE_IMPORT, ConfigEntry, ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT

from ..const import CONF_MONITOR_IDS, DOMAIN
from ..fields.address_lists import (
    InvalidAddress,
    TooManyAddresses,
    format_addresses,
    read_addresses,
)
from ..fields.addresses import endpoint
from ..fields.monitor_ids import format_monitor_ids
from ..runtime.entries import async_link_entries, async_monitor_devices
from .link import LinkSteps, title_of
from .survey import Address, Panel, async_survey, own_monitor_ids

_EMPTY_LIST = "\u2014"


class NetworkSteps(LinkSteps):
    """Handles the network form.

    A single address continues like any other link. Several addresses are surveyed, each
    gets its own entry, and a report ends the flow.
    """

    def __init__(self) -> None:
        """Start with no addresses."""
        super().__init__()
        self._urls: list[str] = []
        self._surveyed: list[Address] = []
        self._added: list[ConfigEntry] = []

    async def async_step_network(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a host, or for a list or range of them."""
        self._form = "network"
        if user_input is None:
            return self._show_form()
        self._typed = user_input
        try:
            self._urls = read_addresses(
                user_input[CONF_HOST], int(user_input[CONF_PORT])
            )
        except TooManyAddresses:
            return self._show_form({CONF_HOST: "too_many_addresses"})
        except InvalidAddress as error:
            return self._show_form({CONF_HOST: "invalid_host"}, bad_host=error.item)
        if len(self._urls) == 1:
            return await self._submit(self._urls[0])
        if self._entry:
            return self._show_form({CONF_HOST: "one_address_only"})
        if error_form := self._parse_monitor_ids():
            return error_form
        if len(self._entries_at(self._urls)) == len(self._urls):
            return self.async_abort(reason="all_configured")
        return await self.async_step_survey()

    async def async_step_survey(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show a progress bar while the addresses are asked and added."""
        return self._show_progress_of(
            self._survey, step_id="survey", action="survey", next_step_id="surveyed"
        )

    async def async_step_surveyed(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what became of each address."""
        report = {
            key: format_addresses(urls) or _EMPTY_LIST
            for key, urls in self._not_added().items()
        }
        if not any(each.panels for each in self._surveyed):
            return self._show_form({"base": "none_answered"}, **report)
        added = "\n".join(
            f"- {entry.title} ({format_monitor_ids(entry.data[CONF_MONITOR_IDS])})"
            for entry in self._added
        )
        return self.async_abort(
            reason="addresses_added",
            description_placeholders=report | {"added": added or _EMPTY_LIST},
        )

    def _not_added(self) -> dict[str, list[str]]:
        """Return the addresses that were not added, by the reason."""
        empty = [each for each in self._surveyed if not each.panels]
        settled = {each.url for each in empty} | {
            entry.data[CONF_DEVICE] for entry in self._added
        }
        return {
            "unreachable": [each.url for each in empty if not each.opened],
            "unanswered": [each.url for each in empty if each.opened],
            "known": [url for url in self._urls if url not in settled],
        }

    async def async_step_import(self, found: dict[str, Any]) -> ConfigFlowResult:
        """Add one surveyed address. Each needs its own flow, which makes one entry."""
        if self._entries_at([found[CONF_DEVICE]]):
            return self.async_abort(reason="already_configured")
        return self.async_create_entry(title=found.pop(CONF_NAME), data=found)

    def _entries_at(self, urls: list[str]) -> dict[str, ConfigEntry]:
        """Return the entry for each of these URLs that is set up already."""
        links = {
            endpoint(entry.data[CONF_DEVICE]): entry
            for entry in async_link_entries(self.hass)
        }
        return {url: entry for url in urls if (entry := links.get(endpoint(url)))}

    def _panels_of(self, link: ConfigEntry) -> frozenset[Panel]:
        devices = async_monitor_devices(self.hass, link).items()
        return frozenset((key, each.serial_number or "") for key, each in devices)

    async def _survey(self) -> None:
        known = self._entries_at(self._urls)
        self._surveyed = await async_survey(
            [url for url in self._urls if url not in known],
            self._monitor_ids,
            self.async_update_progress,
        )
        answered = [each for each in self._surveyed if each.panels]
        neighbours = [each.panels for each in answered]
        neighbours += map(self._panels_of, known.values())
        # Closing the dialog now must not leave an entry half set up.
        await asyncio.shield(
            self.hass.async_create_task(self._add(answered, neighbours))
        )

    async def _add(
        self, answered: list[Address], neighbours: list[frozenset[Panel]]
    ) -> None:
        for address in answered:
            monitor_ids = own_monitor_ids(address.panels, neighbours)
            title = title_of(monitor_ids, address.model)
            result = await self.hass.config_entries.flow.async_init(
                DOMAIN,
                context={"source": SOURCE_IMPORT},
                data={
                    CONF_NAME: f"{title} {format_addresses([address.url])}",
                    CONF_DEVICE: address.url,
                    CONF_MONITOR_IDS: monitor_ids,
                },
            )
            if entry := result.get("result"):
                self._added.append(entry)
