"""The media player: power, source, volume and mute."""

from statistics import fmean
from typing import override

from homeassistant.components.media_player import MediaPlayerEntity
from homeassistant.components.media_player.const import (
    MediaPlayerDeviceClass,
    MediaPlayerEntityFeature as Feature,
    MediaPlayerState,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import NecConfigEntry, ScreenCoordinator, WallCoordinator
from .entity import ScreenEntity
from .protocol.inputs import INPUT
from .protocol.messages import PowerMode
from .protocol.parameters import MUTE, VOLUME
from .protocol.screen import for_each
from .sources import Sources

PARALLEL_UPDATES = 0

_MUTED, _UNMUTED = 1, 2
_FEATURES = {
    INPUT: Feature.SELECT_SOURCE,
    VOLUME: Feature.VOLUME_SET | Feature.VOLUME_STEP,
    MUTE: Feature.VOLUME_MUTE,
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NecConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a media player for each monitor and for the wall."""
    async_add_entities(map(NecMediaPlayer, entry.runtime_data.screens))


class NecMediaPlayer(ScreenEntity[ScreenCoordinator], MediaPlayerEntity):
    """It has its device's name."""

    _attr_device_class = MediaPlayerDeviceClass.TV
    _attr_name = None

    def __init__(self, coordinator: ScreenCoordinator) -> None:
        """Set up the player of a monitor or a wall."""
        super().__init__(coordinator, "media_player", *_FEATURES)
        self._sources = Sources(coordinator.config_entry.options)
        if isinstance(coordinator, WallCoordinator):
            self._attr_translation_key = "wall"

    @property
    @override
    def supported_features(self) -> Feature:
        """All that is not known to be missing, so a script need not await learning."""
        features = Feature.TURN_ON | Feature.TURN_OFF
        for setting, feature in _FEATURES.items():
            if not all(
                monitor.state.lacks(setting) for monitor in self.screen.monitors
            ):
                features |= feature
        return features

    @property
    @override
    def state(self) -> MediaPlayerState | None:
        """Power save shows as off."""
        if (is_on := self.any_is_on) is None:
            return None
        return MediaPlayerState.ON if is_on else MediaPlayerState.OFF

    @property
    @override
    def volume_level(self) -> float | None:
        """The volume, from 0 to 1."""
        shares = [level.value / (level.maximum or 1) for level in self.levels(VOLUME)]
        return min(fmean(shares), 1) if shares else None

    @property
    @override
    def is_volume_muted(self) -> bool | None:
        """Whether nothing can be heard. Models spell unmuted as 0 or 2."""
        levels = self.levels(MUTE)
        return all(level.value == _MUTED for level in levels) if levels else None

    @property
    @override
    def source(self) -> str | None:
        """The input, if all that are on show the same one."""
        shown = {
            level.value: state
            for state in reversed(self.member_states)
            if state.is_on and (level := state.value(INPUT))
        }
        if len(shown) != 1:
            return None
        ((code, state),) = shown.items()
        return self._sources.name_of(state, code)

    @property
    @override
    def source_list(self) -> list[str]:
        """The sources to offer: on a wall, those that every member has."""
        first, *others = (monitor.state for monitor in self.screen.monitors)
        # Members of one model and with the same inputs need only one look.
        kinds = {
            (each.family.tag, *each.memory.inputs.items()): each for each in others
        }
        return [
            name
            for name in self._sources.listed(first)
            if all(self._sources.code_of(state, name) for state in kinds.values())
        ]

    @override
    async def async_turn_on(self) -> None:
        """Turn on."""
        await self.perform(self.screen.switch(PowerMode.ON))

    @override
    async def async_turn_off(self) -> None:
        """Turn off, from power save too."""
        await self.perform(self.screen.switch(PowerMode.OFF))

    @override
    async def async_set_volume_level(self, volume: float) -> None:
        """Set the volume."""
        await self.perform(
            self.screen.set(VOLUME, lambda maximum: round(volume * maximum))
        )

    @override
    async def async_volume_up(self) -> None:
        """Raise the volume by one of the monitor's steps."""
        await self.perform(self._step_volume(1))

    @override
    async def async_volume_down(self) -> None:
        """Lower the volume by one of the monitor's steps."""
        await self.perform(self._step_volume(-1))

    @override
    async def async_mute_volume(self, mute: bool) -> None:
        """Mute or unmute."""
        await self.perform(self.screen.set(MUTE, _MUTED if mute else _UNMUTED))

    @override
    async def async_select_source(self, source: str) -> None:
        """Select an input. One that is hidden or renamed answers to its usual name."""
        await self.perform(self._select(source))

    async def _step_volume(self, by: int) -> None:
        await for_each(self.screen.able(VOLUME), lambda each: each.step(VOLUME, by))

    async def _select(self, source: str) -> None:
        monitors = self.screen.able(INPUT)
        codes = {each: self._sources.require(each.state, source) for each in monitors}
        await self.screen.set_each(INPUT, codes)
