"""The media player: power, source, volume and mute."""

from statistics import fmean
from typing import override

from homeassistant.components.media_player import MediaPlayerEntity
from homeassistant.components.media_player.const import (
    MediaPlayerDeviceClass,
    MediaPlayerEntityFeature as Feature,
    MediaPlayerState,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import parts
from .control.jobs.volume import step_volume
from .control.monitor import POWER
from .coordinator import NecConfigEntry, ScreenCoordinator, WallCoordinator
from .entity import SourceEntity
from .protocol.inputs import INPUT
from .protocol.messages import PowerMode
from .protocol.parameters import MUTE, VOLUME

PARALLEL_UPDATES = 0

_MUTED, _UNMUTED = 1, 2
_FEATURES = {
    INPUT: Feature.SELECT_SOURCE,
    VOLUME: Feature.VOLUME_SET,
    MUTE: Feature.VOLUME_MUTE,
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a media player for each monitor and for the wall."""
    async_add_entities(map(NecMediaPlayer, entry.runtime_data.screens))


class NecMediaPlayer(SourceEntity, MediaPlayerEntity):
    """The main entity of a monitor or a wall, which has the device's name."""

    _attr_device_class = MediaPlayerDeviceClass.TV
    _attr_name = None
    _restores = (POWER, *_FEATURES)

    def __init__(self, coordinator: ScreenCoordinator) -> None:
        """Set up the player of a monitor or a wall."""
        super().__init__(coordinator, "media_player", *_FEATURES)
        if isinstance(coordinator, WallCoordinator):
            self._attr_translation_key = "wall"

    @property
    @override
    def supported_features(self) -> Feature:
        """Every feature that is not known to be missing.

        A script can then use a feature before learning has finished. Whether a model
        takes steps of the volume cannot be learned without sending one.
        """
        features = Feature.TURN_ON | Feature.TURN_OFF | Feature.VOLUME_STEP
        for setting, feature in _FEATURES.items():
            if not (
                self.monitors and all(m.facts.lacks(setting) for m in self.monitors)
            ):
                features |= feature
        return features

    @callback
    @override
    def _update_attrs(self) -> None:
        """Copy the power state. Power save shows as off."""
        states = {True: MediaPlayerState.ON, False: MediaPlayerState.OFF, None: None}
        self._attr_state = states[self.any_is_on]

    @property
    @override
    def volume_level(self) -> float | None:
        """The volume, from 0 to 1."""
        shares = [level.value / (level.maximum or 1) for level in self.levels(VOLUME)]
        return min(fmean(shares), 1) if shares else None

    @property
    @override
    def is_volume_muted(self) -> bool | None:
        """Whether all members that are on are muted. Unmuted is 0 or 2, by model."""
        levels = self.levels(MUTE)
        return all(level.value == _MUTED for level in levels) if levels else None

    @property
    @override
    def source(self) -> str | None:
        """The input, if all members that are on show the same one."""
        return self.source_of(self.showing)

    @property
    @override
    def source_list(self) -> list[str]:
        """The sources to offer: on a wall, those that every member has."""
        return self.offered_sources

    @override
    async def async_turn_on(self) -> None:
        """Turn on."""
        await self.ask(parts.power(PowerMode.ON))

    @override
    async def async_turn_off(self) -> None:
        """Turn off, from power save too."""
        await self.ask(parts.power(PowerMode.OFF))

    @override
    async def async_set_volume_level(self, volume: float) -> None:
        """Set the volume."""
        await self.ask(parts.value(VOLUME, lambda maximum: round(volume * maximum)))

    @override
    async def async_volume_up(self) -> None:
        """Raise the volume by one of the monitor's steps."""
        with self.action():
            await step_volume(self.screen, 1)

    @override
    async def async_volume_down(self) -> None:
        """Lower the volume by one of the monitor's steps."""
        with self.action():
            await step_volume(self.screen, -1)

    @override
    async def async_mute_volume(self, mute: bool) -> None:
        """Mute or unmute."""
        await self.ask(parts.value(MUTE, _MUTED if mute else _UNMUTED))

    @override
    async def async_select_source(self, source: str) -> None:
        """Select an input. A hidden or renamed input also accepts its usual name."""
        await self.choose_source(source)
