"""Every figure that is measured, with the link's own limit and our goal."""

from dataclasses import dataclass

SLOT, REPLY = 0.62, 0.15
HOUR = 3600


@dataclass(frozen=True)
class Figure:
    work: str
    unit: str
    limit: float | None = None
    goal: float | None = None
    # The same figure for a tenth of the monitors: it may grow no faster than they do.
    tenth: str | None = None

    def goal_among(self, measured):
        if self.tenth in measured:
            return min(self.goal, 10 * measured[self.tenth])
        return self.goal


def _remote(size):
    work = f"Power by the remote shows, {size}"
    return Figure(work, "s", size * SLOT, 2.5 * size * SLOT)


def _all_off(size):
    work = f"A chain switched off by the remote shows, {size}"
    return Figure(work, "s", size * SLOT, 1.2 * size * SLOT + 3)


FIGURES = {
    "action-1": Figure("Action to monitor, 1 polled", "s", SLOT, 0.7),
    "action-9": Figure("Action to monitor, 9 polled", "s", SLOT, 0.7),
    "action-100": Figure("Action to monitor, 100 polled", "s", SLOT, 0.7),
    "action-reply-paced": Figure(
        "The same, 9 of a reply-paced family", "s", REPLY, 0.25
    ),
    "action-unplugged": Figure("The same, 3 of 9 unplugged", "s", SLOT, 1.5),
    "addresses-dim": Figure("The same, a wall on 100 addresses", "s", SLOT, 0.8),
    "slider-late": Figure("Slider: last value late by", "s", SLOT, 0.7),
    "slider-sets": Figure("Slider: Sets for 20 values", "", None, 6),
    "volume-other-source": Figure("Another source, then the volume", "s", 2.8, 4),
    "volume-same-source": Figure("The same source, then the volume", "s", 0.8, 2),
    "volume-power-on": Figure("On, then the volume", "s", 5.2, 8),
    "frames-wall-9": Figure("Frames to dim a wall of 9", "", 1, 1),
    "frames-wall-100": Figure("Frames to dim a wall of 100", "", 1, 1),
    "frames-area": Figure("Frames to dim 9 lights by their area", "", 1, 1),
    "frames-scene": Figure("Frames to dim 9 lights by a scene", "", 1, 1),
    "lost-request": Figure("An action whose request is lost once", "s", 1.8, 3),
    "lost-reply": Figure("An action whose reply is lost once", "s", 1.8, 3),
    "lossy-slowest": Figure(
        "One reply in five lost: slowest of 30 actions", "s", None, 7
    ),
    "lossy-failed": Figure("One reply in five lost: actions that fail", "", None, 0),
    "update-learning": Figure(
        "`update_entity` while a monitor is learned", "s", 2.5, 5
    ),
    "form": Figure("Backlight usable after the form", "s", 1.4, 5),
    "cause": Figure("A form that fails names the cause", "s", 10, 30),
    "entities-9": Figure("Default entities exist, 9", "s", 33, 60),
    "entities-100": Figure("Default entities exist, 100", "min", 3.4, 8),
    "values-9": Figure("They all have values, 9", "min", 2, 4),
    "values-100": Figure("They all have values, 100", "min", 23, 45),
    "values-silent": Figure(
        "The same, 1 that is silent to unknown commands", "s", None, 90
    ),
    "restart": Figure("Backlight usable after a restart", "s", 0.8, 2),
    "restart-settings": Figure("Settings show after a restart, 9", "s", 0, 3),
    "mains-serial": Figure("Usable after the mains returns, serial", "s", None, 6),
    "mains-network": Figure("Usable after the mains returns, network", "s", None, 6),
    "idle": Figure("Requests in an idle minute", "", None, 20),
    "remote-1": Figure("Power by the remote shows, 1", "s", None, 11),
    "remote-9": _remote(9),
    "remote-100": _remote(100),
    "all-off-9": _all_off(9),
    "all-off-20": _all_off(20),
    "all-off-100": _all_off(100),
    "pacing": Figure("Pacing violations", "", None, 0),
    "memory-10": Figure("Memory, 10 monitors", "MB"),
    "memory-100": Figure("Memory, 100 monitors", "MB", None, 60, "memory-10"),
    "memory-addresses": Figure("Memory, a wall on 100 addresses", "MB", None, 80),
    "core-10": Figure("Share of a core, 10 monitors", "%"),
    "core-100": Figure("Share of a core, 100 monitors", "%", None, 2, "core-10"),
    "core-addresses": Figure("Share of a core, a wall on 100 addresses", "%", None, 3),
    "load-stall": Figure("Loop held up by dimming a chain of 100", "s", None, 0.05),
    "load-dim": Figure("Processor time of that whole call", "s"),
    "load-calls": Figure("Processor time for ten times the calls", "times", 10, 12),
    "day-memory": Figure("Growth of memory in a day of fades", "MB", 0, 1),
    "day-store": Figure("Writes of the store in a day of dimming", "", None, 100),
    "day-devices": Figure("Writes of the device registry in that day", "", None, 0),
}
