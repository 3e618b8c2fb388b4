"""Adds entities later, when a reading is learned or a layout becomes known."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, Protocol

from homeassistant.core import callback
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..control.jobs.tiles import LAYOUT
from ..coordinator import MonitorCoordinator, NecConfigEntry, WallCoordinator
from ..protocol.readings import Reading


class _Description(Protocol):
    @property
    def key(self) -> str: ...
    @property
    def reading(self) -> Reading[Any] | None: ...
    @property
    def entity_registry_enabled_default(self) -> bool: ...


@callback
def async_add_as_learned[D: _Description](
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[MonitorCoordinator, D], Entity],
    descriptions: Collection[D],
) -> None:
    """Add each monitor's entities once it is known to support them."""
    entry.runtime_data.default_entities.update(
        (each.key, each.reading)
        for each in descriptions
        if each.reading and each.entity_registry_enabled_default
    )

    def make_supported(
        coordinator: MonitorCoordinator, waiting: list[D]
    ) -> list[Entity]:
        """Make the entities that are supported now, and remove them from `waiting`."""
        facts = coordinator.monitor.facts
        ready = [
            d
            for d in waiting
            if d.reading is None or facts.supports(facts.in_place_of(d.reading))
        ]
        for description in ready:
            waiting.remove(description)
        return [make(coordinator, description) for description in ready]

    @callback
    def add_new(coordinator: MonitorCoordinator, waiting: list[D]) -> None:
        if entities := make_supported(coordinator, waiting):
            async_add_entities(entities)

    known: list[Entity] = []
    for coordinator in entry.runtime_data.monitors.values():
        waiting = list(descriptions)
        known += make_supported(coordinator, waiting)
        if waiting:
            listener = partial(add_new, coordinator, waiting)
            entry.async_on_unload(coordinator.async_add_listener(listener))
    async_add_entities(known)


@callback
def async_add_with_layout(
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[WallCoordinator], Entity],
) -> None:
    """Add an entity to the entry's wall, if it has one, once the layout is known."""
    if not (wall := entry.runtime_data.wall):
        return
    waiting = [make]

    @callback
    def add() -> None:
        if waiting and wall.layout:
            async_add_entities([waiting.pop()(wall)])

    # Only a link's wall gets its layout from the panels, so only that one polls it.
    readings = LAYOUT if entry.runtime_data.chain else ()
    entry.async_on_unload(wall.async_add_listener(add, readings))
    add()
