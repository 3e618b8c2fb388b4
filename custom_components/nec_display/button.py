"""Buttons: save, set the clock, and learn again."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import NecConfigEntry
from .entity import MonitorEntity, NecDescription, async_add_as_learned
from .protocol.clock import CLOCK, write_clock
from .protocol.monitor import Monitor

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NecButtonDescription(NecDescription, ButtonEntityDescription):
    """Describes a button."""

    entity_category: EntityCategory | None = EntityCategory.CONFIG
    press_fn: Callable[[Monitor], Coroutine[Any, Any, None]]


async def _set_clock(monitor: Monitor) -> None:
    await monitor.in_turn(lambda: write_clock(monitor.ask, dt_util.now))
    monitor.state.refresh(CLOCK)


async def _learn_again(monitor: Monitor) -> None:
    monitor.state.relearn()


BUTTONS = (
    NecButtonDescription(key="save", press_fn=Monitor.save),
    NecButtonDescription(key="learn_again", press_fn=_learn_again),
    NecButtonDescription(key="set_clock", reading=CLOCK, press_fn=_set_clock),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each monitor's buttons."""
    async_add_as_learned(entry, async_add_entities, NecButton, BUTTONS)


class NecButton(MonitorEntity, ButtonEntity):
    """A button shows no reading, so it has none polled."""

    entity_description: NecButtonDescription
    _polls_its_reading = False

    @override
    async def async_press(self) -> None:
        """Do what it is for."""
        await self.perform(self.entity_description.press_fn(self.monitor))
