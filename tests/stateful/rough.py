"""A round in which anything may fail, and only an action that succeeded is owed."""

import asyncio
from collections import defaultdict
from dataclasses import dataclass

from homeassistant.exceptions import HomeAssistantError

from ..simulator import TcpPort, faults
from ..simulator.monitor import OFF, ON
from ..site import BACKLIGHT, CONTRAST, INPUT, VOLUME, WALL, now
from .round import AREA, IDS, POWER, SETTINGS, SOURCES, Round, members

LINE_FAULTS = (
    faults.lose_request,
    faults.lose_reply,
    faults.busy,
    faults.echo,
    faults.false_start,
    faults.damage,
    faults.cut,
    faults.double,
    faults.collide,
    faults.in_pieces(5),
    faults.late(2),
    faults.late(9),
)
CHANGED = (BACKLIGHT, CONTRAST, VOLUME, INPUT)


@dataclass
class Event:
    """Something that may have set a value. Only a call that succeeds promises to."""

    value: int
    call: asyncio.Task | None = None
    is_fade: bool = False

    @property
    def is_promise(self):
        return self.call and not self.call.cancelled() and not self.call.exception()


class Rough(Round):
    def __init__(self, site, random):
        super().__init__(site, random)
        self.events = defaultdict(list)
        self.is_plugged = True

    async def step(self):
        await self.take_one_of(
            {
                self.set_number: 4,
                self.dim: 4,
                self.set_volume: 2,
                self.select_source: 1,
                self.switch: 2,
                self.cancel: 1,
                self.spoil_line: 4,
                self.pull_cable: 1,
                self.pull_monitor: 1,
                self.cut_mains: 0.5,
                self.use_remote: 1,
                self.restart: 0.5,
            }
        )
        await asyncio.sleep(self.random.choice((0, 0, 0.1, 0.5, 1, 3, 12)))

    def call(self, name, action, of, promises, maybe=(), **data):
        """Start an action. Home Assistant itself passes over what is unavailable."""
        if self.site.state(name, WALL if of == AREA else of) == "unavailable":
            return
        promised = {
            (member, key): self.is_promised(member, key, value)
            for member in members(of)
            for key, value in promises.items()
        }
        call = self.start_action(name, action, of, **data)
        is_fade = bool(data.get("transition"))
        call.add_done_callback(lambda _: print(f"{now():.2f} ended", data, call))
        for member in members(of):
            for key, value in promises.items():
                promise = call if promised[member, key] else None
                self.events[member, key].append(Event(value, promise, is_fade))
            for key, value in maybe:
                self.events[member, key].append(Event(value))

    def is_promised(self, member, key, value):
        """A wall skips the unavailable, and off but silent looks like eco standby."""
        shown, monitor = self.site.state("light", member), self.site.line[member]
        if (key, value, shown) == (POWER, OFF, "off") and monitor.power == ON:
            return self.is_plugged and monitor.plugged_in
        return shown != "unavailable"

    async def set_number(self):
        name, key = self.random.choice(
            (("backlight", BACKLIGHT), ("contrast", CONTRAST))
        )
        value, of = self.random.randrange(101), self.random.choice(IDS)
        self.call(f"number.{name}", "set_value", of, {key: value}, value=value)

    async def dim(self):
        percent = self.random.randrange(1, 101)
        of = self.random.choice((*IDS, WALL, AREA))
        data = {
            "brightness_pct": percent,
            "transition": self.random.choice((0, 0, 0, 4)),
        }
        self.call("light", "turn_on", of, {BACKLIGHT: percent}, [(POWER, ON)], **data)

    async def set_volume(self):
        value, of = self.random.randrange(101), self.random.choice(IDS)
        self.call(
            "media_player", "volume_set", of, {VOLUME: value}, volume_level=value / 100
        )

    async def select_source(self):
        source, of = self.random.choice(list(SOURCES)), self.random.choice(IDS)
        self.call(
            "media_player", "select_source", of, {INPUT: SOURCES[source]}, source=source
        )

    async def switch(self):
        action, power = self.random.choice(
            (("turn_on", ON), ("turn_on", ON), ("turn_off", OFF))
        )
        of = self.random.choice((*IDS, WALL, AREA))
        self.call("media_player", action, of, {POWER: power})

    async def cancel(self):
        if waiting := [call for call in self.calls if not call.done()]:
            self.random.choice(waiting).cancel()

    async def spoil_line(self):
        fault = self.random.choice(LINE_FAULTS)
        start, times = self.random.choice(("", "E", "A0C")), self.random.randint(1, 4)
        print(" ", fault.__qualname__, start, times)
        self.site.line.inject(fault, on=start, times=times)

    async def pull_cable(self):
        port = self.site.port
        if self.is_plugged and isinstance(port, TcpPort) and self.random.random() < 0.4:
            port.go_half_open()
            return
        await (port.unplug() if self.is_plugged else port.plug())
        self.is_plugged = not self.is_plugged
        print(" ", self.is_plugged)

    async def pull_monitor(self):
        monitor = self.random.choice(self.site.line.monitors)
        monitor.plugged_in = not monitor.plugged_in
        print(" ", monitor.monitor_id, monitor.plugged_in)

    async def cut_mains(self):
        monitor = self.random.choice(self.site.line.monitors)
        monitor.cut_mains()
        print(" ", monitor.monitor_id)
        for key in CHANGED:
            self.events[monitor.monitor_id, key].append(Event(monitor[key]))

    async def use_remote(self):
        monitor = self.random.choice(self.site.line.monitors)
        key = self.random.choice((BACKLIGHT, VOLUME, POWER))
        if key == POWER:
            monitor.switch(value := self.random.choice((ON, OFF)))
        else:
            value = monitor[key] = self.random.randrange(101)
        print(" ", monitor.monitor_id, key, value)
        self.events[monitor.monitor_id, key].append(Event(value))

    async def restart(self):
        await self.site.reload()

    async def calm_down(self):
        self.site.line.mend()
        for monitor in self.site.line.monitors:
            monitor.plugged_in = True
        if not self.is_plugged:
            await self.pull_cable()
        if self.calls:
            _, stuck = await asyncio.wait(self.calls, timeout=600)
            assert not stuck
        for call in self.calls:
            assert call.cancelled() or isinstance(
                call.exception(), HomeAssistantError | None
            )
        await asyncio.sleep(75)

    def check(self, of, key, actual, saved):
        events = self.events[of, key]
        promised = [index for index, event in enumerate(events) if event.is_promise]
        if not promised:
            return
        since = events[promised[-1] :]
        answers = {event.value for event in since}
        if any(event.is_fade for event in since[1:]):
            # A fade whose call has failed stays where it had got to.
            answers = range(min(answers), max(answers) + 1)
        self.answers.append(len(answers))
        assert actual in answers, f"{key} of {of}"
        assert len(since) > 1 or saved == actual, f"{key} of {of} is not saved"

    def shown_wrongly(self):
        return [
            f"{key} of {of} is {actual[key]}, but shows {shown[key]}"
            for of in IDS
            for actual, shown in [(self.in_force(of), self.shown(of))]
            for key in SETTINGS
            if actual[key] != shown[key]
        ]

    async def finish(self):
        """Leave every monitor on, with what it shows saved."""
        await self.calm_down()
        site = self.site
        for of in IDS:
            power = site.line[of].power
            self.check(of, POWER, power, power)
            assert site.state("light", of) == ("on" if power == ON else "off")
        if OFF in site.powers():
            # What is owed to a monitor that is off is due once it is on.
            for monitor in site.line.monitors:
                monitor.switch(ON)
            await asyncio.sleep(60)
        # A cut that no poll ran into shows only at the next slow poll.
        await self.until_empty(self.shown_wrongly, 1800)
        # Saves that wait for their ration go out as the entry is unloaded.
        await site.reload()
        await self.until_empty(self.shown_wrongly, 60)
        for monitor in site.line.monitors:
            for key in CHANGED:
                saved = monitor.saved.values[key]
                self.check(monitor.monitor_id, key, monitor[key], saved)
            monitor.save()
