"""Adding a link, by hand or from discovery, and changing its port or its monitors."""

import asyncio
from typing import Any, override

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
import voluptuous as vol

from .addresses import describe_address, host_and_port, network_url, same_link
from .const import CONF_BROADCAST, CONF_MONITOR_IDS, DEFAULT_PORT, DOMAIN
from .discovery import async_follow_known_monitor
from .monitor_ids import InvalidMonitorIds, format_monitor_ids, read_monitor_ids
from .options_flow import NecOptionsFlow
from .probing import Finding, async_probe

_PORT = selector.NumberSelector(
    selector.NumberSelectorConfig(
        min=1, max=65535, mode=selector.NumberSelectorMode.BOX
    )
)
_IDS = {vol.Optional(CONF_MONITOR_IDS): selector.TextSelector()}
_FORMS = {
    "serial": vol.Schema(
        {vol.Required(CONF_DEVICE): selector.SerialPortSelector()} | _IDS
    ),
    "network": vol.Schema(
        {
            vol.Required(CONF_HOST): selector.TextSelector(),
            vol.Required(CONF_PORT, default=DEFAULT_PORT): _PORT,
        }
        | _IDS
    ),
    "confirm": vol.Schema(_IDS),
}
_WAYS = ["serial", "network"]


class NecConfigFlow(ConfigFlow, domain=DOMAIN):
    """A form, a probe behind a progress bar, and back to that form if it fails."""

    VERSION = 1

    def __init__(self) -> None:
        """Start with nothing known."""
        self._form = ""
        self._typed: dict[str, Any] = {}
        self._url = ""
        self._monitor_ids: list[int] = []
        # IDs that need no probe: they have answered, or are set up on this link.
        self._trusted: set[int] = set()
        self._probe: asyncio.Task[Finding] | None = None
        self._probe_ended = asyncio.Event()
        self._finding = Finding()

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> NecOptionsFlow:
        """Return the flow for a link's options."""
        return NecOptionsFlow()

    @override
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask how the monitors are connected."""
        return self.async_show_menu(step_id="user", menu_options=_WAYS)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same, and have the forms start from what is set up."""
        data = self._get_reconfigure_entry().data
        self._typed = {CONF_MONITOR_IDS: format_monitor_ids(data[CONF_MONITOR_IDS])}
        if network := host_and_port(data[CONF_DEVICE]):
            self._typed[CONF_HOST], self._typed[CONF_PORT] = network
        else:
            self._typed[CONF_DEVICE] = data[CONF_DEVICE]
        return self.async_show_menu(step_id="reconfigure", menu_options=_WAYS)

    @override
    async def async_step_dhcp(
        self, discovery_info: DhcpServiceInfo
    ) -> ConfigFlowResult:
        """Offer what answers our protocol: NEC's projectors use the same port."""
        mac = format_mac(discovery_info.macaddress)
        if async_follow_known_monitor(self.hass, mac, discovery_info.ip):
            return self.async_abort(reason="already_configured")
        await self.async_set_unique_id(mac)
        self._abort_if_unique_id_configured()
        self._url = network_url(discovery_info.ip, DEFAULT_PORT)
        self._finding = await async_probe(self.hass, self._url, ())
        if self._finding.error:
            return self.async_abort(reason="not_a_monitor")
        self.context["title_placeholders"] = {
            "name": self._title,
            "host": discovery_info.ip,
        }
        return self._offer_found()

    async def async_step_serial(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a serial port or a URL."""
        self._form = "serial"
        if user_input is None:
            return self._show_form()
        return await self._submit(user_input, user_input[CONF_DEVICE].strip())

    async def async_step_network(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a host."""
        self._form = "network"
        if user_input is None:
            return self._show_form()
        try:
            url = network_url(user_input[CONF_HOST], int(user_input[CONF_PORT]))
        except ValueError:
            self._typed = user_input
            return self._show_form({CONF_HOST: "invalid_host"})
        return await self._submit(user_input, url)

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Let the user confirm or edit what a scan found."""
        if user_input is None:
            return self._show_form()
        return await self._submit(user_input, self._url)

    async def async_step_probe(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show a progress bar while the link is tried."""
        if self._probe is None:
            untried = [each for each in self._monitor_ids if each not in self._trusted]
            self._probe = self.hass.async_create_task(
                async_probe(
                    self.hass,
                    self._url,
                    untried,
                    self.async_update_progress,
                    self._entry,
                ),
                eager_start=False,
            )
            # The task is done a moment before Home Assistant moves the flow on. A
            # client that polled just then would move it on too, and finish it twice.
            self._probe_ended.clear()
            self._probe.add_done_callback(lambda _: self._probe_ended.set())
        if not self._probe_ended.is_set():
            return self.async_show_progress(
                step_id="probe",
                progress_action="check" if self._monitor_ids else "scan",
                progress_task=self._probe,
            )
        self._finding, self._probe = self._probe.result(), None
        return self.async_show_progress_done(next_step_id="probed")

    async def async_step_probed(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Go on, or back to the form."""
        if self._finding.error:
            return self._show_form({"base": self._finding.error})
        if not self._monitor_ids:
            return self._offer_found()
        return await self._ask_or_finish()

    async def async_step_broadcast(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask whether a frame to ALL would reach only these monitors."""
        if user_input is not None:
            return await self._finish(user_input)
        return self.async_show_form(
            step_id="broadcast",
            data_schema=vol.Schema({vol.Required(CONF_BROADCAST, default=False): bool}),
            description_placeholders={"ids": format_monitor_ids(self._monitor_ids)},
        )

    @property
    def _entry(self) -> ConfigEntry | None:
        return (
            self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
        )

    @property
    def _title(self) -> str:
        alone = len(self._monitor_ids) <= 1
        return f"NEC {(alone and self._finding.model) or 'Display'}"

    def _show_form(
        self, errors: dict[str, str] | None = None, bad_id: str = ""
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=self._form,
            data_schema=self.add_suggested_values_to_schema(
                _FORMS[self._form], self._typed
            ),
            errors=errors,
            description_placeholders={
                "address": describe_address(self._url),
                "bad_id": bad_id,
                "found": format_monitor_ids(self._trusted),
                "silent": format_monitor_ids(self._finding.silent),
            },
        )

    def _offer_found(self) -> ConfigFlowResult:
        self._form, self._trusted = "confirm", set(self._finding.found)
        self._typed = {CONF_MONITOR_IDS: format_monitor_ids(self._trusted)}
        return self._show_form()

    async def _submit(self, typed: dict[str, Any], url: str) -> ConfigFlowResult:
        self._typed, self._url = typed, url
        try:
            self._monitor_ids = sorted(
                set(read_monitor_ids(typed.get(CONF_MONITOR_IDS, "")))
            )
        except InvalidMonitorIds as error:
            return self._show_form(
                {CONF_MONITOR_IDS: "invalid_monitor_ids"}, error.item
            )
        await self._abort_if_taken()
        if self._form != "confirm":
            stays = (entry := self._entry) and entry.data[CONF_DEVICE] == url
            self._trusted = set(entry.data[CONF_MONITOR_IDS] if entry and stays else ())
        if self._monitor_ids and self._trusted.issuperset(self._monitor_ids):
            return await self._ask_or_finish()
        return await self.async_step_probe()

    async def _abort_if_taken(self) -> None:
        for other in self._async_current_entries(include_ignore=False):
            if other is not self._entry and await self.hass.async_add_executor_job(
                same_link, other.data[CONF_DEVICE], self._url
            ):
                raise AbortFlow("already_configured")

    async def _ask_or_finish(self) -> ConfigFlowResult:
        entry = self._entry
        is_same_chain = entry and entry.data[CONF_MONITOR_IDS] == self._monitor_ids
        if len(self._monitor_ids) > 1 and not is_same_chain:
            return await self.async_step_broadcast()
        return await self._finish({})

    async def _finish(self, options: dict[str, Any]) -> ConfigFlowResult:
        await self._abort_if_taken()
        data = {CONF_DEVICE: self._url, CONF_MONITOR_IDS: self._monitor_ids}
        if not (entry := self._entry):
            return self.async_create_entry(
                title=self._title, data=data, options=options
            )
        return self.async_update_reload_and_abort(
            entry,
            data=data,
            options={**entry.options, **options},
            # The MAC address that discovery knew belongs to the old address.
            unique_id=entry.unique_id if entry.data[CONF_DEVICE] == self._url else None,
        )
