"""What both kinds of round share."""

import asyncio

from ..site import BACKLIGHT, CONTRAST, INPUT, PICTURE_MODE, VOLUME, WALL, now

POWER = "power"
SETTINGS = (BACKLIGHT, CONTRAST, VOLUME, INPUT, PICTURE_MODE)
IDS = (1, 2, 3)
AREA = "area"
SOURCES = {"DisplayPort": 15, "HDMI": 17}
MODES = {
    "high_bright": 3,
    "standard": 4,
    "cinema": 5,
    "custom": 8,
    "retail": 28,
    "conferencing": 29,
    "native": 31,
}
_INPUT_BY_START = {"DVI": 3, "Dis": 15, "HDM": 17}


def members(of):
    return IDS if of in (WALL, AREA) else (of,)


class Round:
    def __init__(self, site, random):
        self.site, self.random = site, random
        self.calls = []
        # For each check that was made, how many answers it would have taken.
        self.answers = []

    async def take_one_of(self, steps):
        (step,) = self.random.choices(list(steps), steps.values())
        print(f"{now():.2f}", step.__name__)
        await step()

    def start(self, work):
        self.calls.append(call := asyncio.create_task(work, eager_start=True))
        return call

    def start_action(self, name, action, of, **data):
        print(" ", name, action, of, data)
        if of == AREA:
            return self.start(self.site.call_area(f"{name}.{action}", **data))
        return self.start(self.site.call(name, action, of, **data))

    def in_force(self, of):
        monitor = self.site.line[of]
        return {POWER: monitor.power} | {key: monitor[key] for key in SETTINGS}

    def shown(self, of):
        """Return the settings that the entities show, as the monitor counts them."""
        site = self.site
        player = site.attributes("media_player", of)
        backlight, contrast = (
            site.state(f"number.{name}", of) for name in ("backlight", "contrast")
        )
        return {
            BACKLIGHT: int(backlight) if backlight.isdigit() else None,
            CONTRAST: int(contrast) if contrast.isdigit() else None,
            VOLUME: round(100 * player.get("volume_level", -1)),
            INPUT: _INPUT_BY_START.get(player.get("source", "")[:3]),
            PICTURE_MODE: MODES.get(site.state("select.picture_mode", of)),
        }

    async def until_empty(self, differences, seconds):
        deadline = now() + seconds
        while (found := differences()) and now() < deadline:  # noqa: ASYNC110
            await asyncio.sleep(2)
        assert not found
