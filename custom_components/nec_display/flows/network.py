"""The steps that take one network address, or add an entry for each of many."""

import asyncio
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import SOURCE_IMPORT, ConfigEntry, ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT

from ..const import CONF_MONITOR_IDS, DOMAIN, NEW_ENTRY_OPTIONS
from ..fields.address_lists import (
    InvalidAddress,
    TooManyAddresses,
    format_addresses,
    read_addresses,
)
from ..fields.monitor_ids import format_monitor_ids
from ..presentation.markdown import as_text
from ..runtime.entries import async_monitor_devices
from ..runtime.titles import title_of, with_address
from .causes import Failure
from .duplicates import async_entries_at
from .explaining import async_explainer, help_url
from .link import LinkSteps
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
        # The entry of each address that is set up already.
        self._known: dict[str, ConfigEntry] = {}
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
        self._known = await async_entries_at(self.hass, self._urls)
        if len(self._known) == len(self._urls):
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
        failures = _by_failure(self._surveyed)
        has_none = not any(each.panels for each in self._surveyed)
        if has_none and len(failures) == 1:
            return await self._show_failure(*failures[0])
        explainer = await async_explainer(self.hass, self._form)
        causes = [explainer.sentences(*each) for each in failures]
        if has_none:
            # An error is shown as one paragraph, so numbers set its causes apart.
            text = " ".join(f"({n}) {each}" for n, each in enumerate(causes, 1))
            return self._show_form({"base": "none_answered"}, causes=text)
        added = [
            f"{entry.title} ({format_monitor_ids(entry.data[CONF_MONITOR_IDS])})"
            for entry in self._added
        ]
        settled = {each.url for each in self._surveyed if each.failure}
        settled |= {entry.data[CONF_DEVICE] for entry in self._added}
        known = format_addresses(url for url in self._urls if url not in settled)
        return self.async_abort(
            reason="addresses_added",
            description_placeholders={
                "added": _as_list(added),
                "causes": _as_list(causes),
                "known": as_text(known) or _EMPTY_LIST,
                "help_url": help_url(self.hass),
            },
        )

    async def async_step_import(self, found: dict[str, Any]) -> ConfigFlowResult:
        """Add one surveyed address. Each needs its own flow, which makes one entry."""
        if await async_entries_at(self.hass, [found[CONF_DEVICE]]):
            return self.async_abort(reason="already_configured")
        return self.async_create_entry(
            title=found.pop(CONF_NAME), data=found, options=NEW_ENTRY_OPTIONS
        )

    def _panels_of(self, link: ConfigEntry) -> frozenset[Panel]:
        devices = async_monitor_devices(self.hass, link).items()
        return frozenset((key, each.serial_number or "") for key, each in devices)

    async def _survey(self) -> None:
        self._surveyed = await async_survey(
            [url for url in self._urls if url not in self._known],
            self._monitor_ids,
            self.async_update_progress,
        )
        answered = [each for each in self._surveyed if each.panels]
        neighbours = [each.panels for each in answered]
        neighbours += map(self._panels_of, self._known.values())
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
                    CONF_NAME: with_address(title, address.url),
                    CONF_DEVICE: address.url,
                    CONF_MONITOR_IDS: monitor_ids,
                },
            )
            if entry := result.get("result"):
                self._added.append(entry)


def _by_failure(addresses: list[Address]) -> list[tuple[Failure, list[str]]]:
    """Group the addresses that failed in the same way. The first one is quoted."""
    groups: dict[Failure, tuple[Failure, list[str]]] = {}
    for each in addresses:
        if each.failure:
            way = replace(each.failure, quote="")
            groups.setdefault(way, (each.failure, []))[1].append(each.url)
    return list(groups.values())


def _as_list(lines: list[str]) -> str:
    return "\n".join(f"- {as_text(each)}" for each in lines) or _EMPTY_LIST
