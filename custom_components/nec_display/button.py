"""Buttons: save, identify, set the clock, learn again, and control a slot computer."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from functools import partial
from typing import Any, override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.components.button.const import ButtonDeviceClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .control import parts
from .control.jobs.clock import set_clock
from .control.jobs.raw import set_raw
from .control.monitor import JobContext
from .control.screen import Screen
from .coordinator import NecConfigEntry
from .entity import MonitorEntity, NecDescription
from .protocol.clock import CLOCK
from .protocol.parameters import COMPUTE_MODULE_SUPPLY, OPTION_SLOT_SUPPLY
from .runtime.adding import async_add_as_learned

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecButtonDescription(NecDescription, ButtonEntityDescription):
    """Describes a button."""

    entity_category: EntityCategory | None = EntityCategory.CONFIG
    press_fn: Callable[[Screen], Coroutine[Any, Any, object]]


@dataclass(frozen=True, kw_only=True)
class NecSlotButtonDescription(NecDescription, ButtonEntityDescription):
    """Describes a button of a slot computer. It exists if `reading` is supported."""

    entity_category: EntityCategory | None = EntityCategory.CONFIG
    entity_registry_enabled_default: bool = False
    opcode: int


async def _learn_again(screen: Screen) -> None:
    for monitor in screen.monitors:
        monitor.relearn()


BUTTONS = (
    NecButtonDescription(
        key="save", press_fn=lambda screen: screen.run(JobContext.save)
    ),
    NecButtonDescription(
        key="identify",
        device_class=ButtonDeviceClass.IDENTIFY,
        entity_category=EntityCategory.DIAGNOSTIC,
        press_fn=lambda screen: screen.ask(parts.end_power_save, parts.blink),
    ),
    NecButtonDescription(key="learn_again", press_fn=_learn_again),
    NecButtonDescription(
        key="set_clock",
        reading=CLOCK,
        press_fn=lambda screen: screen.run(partial(set_clock, dt_util.now)),
    ),
)
SLOT_BUTTONS = tuple(
    NecSlotButtonDescription(key=key, reading=supply, opcode=opcode)
    for key, supply, opcode in (
        ("option_slot_power_button", OPTION_SLOT_SUPPLY, 0x11DB),
        ("option_slot_reset", OPTION_SLOT_SUPPLY, 0x11DC),
        ("compute_module_power_button", COMPUTE_MODULE_SUPPLY, 0x11E0),
        ("compute_module_reset", COMPUTE_MODULE_SUPPLY, 0x11E1),
    )
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each monitor's buttons."""
    async_add_as_learned(entry, async_add_entities, NecButton, BUTTONS)
    async_add_as_learned(entry, async_add_entities, NecSlotButton, SLOT_BUTTONS)


class NecButton(MonitorEntity, ButtonEntity):
    """A monitor's button. Its reading is not polled, since a button shows no value."""

    entity_description: NecButtonDescription
    _polls_its_reading = False

    @override
    async def async_press(self) -> None:
        """Run the description's `press_fn`."""
        with self.action():
            await self.entity_description.press_fn(self.screen)


class NecSlotButton(MonitorEntity, ButtonEntity):
    """The power or reset button of a slot computer, disabled by default.

    `set_parameter` sends these op codes only with `force`. Here the user gives the same
    consent by enabling the entity.
    """

    entity_description: NecSlotButtonDescription
    _polls_its_reading = False

    @override
    async def async_press(self) -> None:
        """Send the op code once."""
        opcode = self.entity_description.opcode
        with self.action():
            await set_raw(self.screen, opcode, 1, force=True)
