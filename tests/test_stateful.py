"""Seeded mixes of actions, faults, restarts and the remote, on a chain of three.

A longer run: script/test tests/test_stateful.py --steps 100000 --numprocesses auto
Add --show-capture=stdout to see the steps that led to a failure.
"""

import asyncio
from collections import defaultdict
from dataclasses import dataclass
from random import Random

from homeassistant.exceptions import HomeAssistantError

from .simulator import Monitor, TcpPort, faults
from .simulator.monitor import OFF, ON
from .site import BACKLIGHT, CONTRAST, INPUT, VOLUME, WALL, now, our_tasks

ROUNDS, STEPS_A_ROUND = 5, 20
POWER = "power"
IDS = (1, 2, 3)
SOURCES = {"DisplayPort": 15, "HDMI": 17}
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


def pytest_generate_tests(metafunc):
    steps = metafunc.config.getoption("steps")
    metafunc.parametrize("seed", range(steps // (ROUNDS * STEPS_A_ROUND)))


@dataclass
class Event:
    """Something that may have set a value. Only a call that succeeds promises to."""

    value: int
    call: asyncio.Task | None = None

    @property
    def is_promise(self):
        return self.call and not self.call.cancelled() and not self.call.exception()


class Chaos:
    def __init__(self, site, random):
        self.site, self.random = site, random
        self.events = defaultdict(list)
        self.calls = []
        self.were_cut = set()
        self.is_plugged = True

    async def step(self):
        steps = {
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
        (step,) = self.random.choices(list(steps), steps.values())
        print(f"{now():.2f}", step.__name__)
        await step()
        await asyncio.sleep(self.random.choice((0, 0, 0.1, 0.5, 1, 3, 12)))

    def call(self, name, action, of, promises, maybe=(), **data):
        """Start an action. Home Assistant itself passes over what is unavailable."""
        site = self.site
        if site.state(name, of) == "unavailable":
            return
        call = asyncio.create_task(
            site.call(name, action, of, **data), eager_start=True
        )
        self.calls.append(call)
        print(name, action, of, data)
        call.add_done_callback(lambda _: print(f"{now():.2f} ended", data, call))
        for member in IDS if of == WALL else [of]:
            for key, value in promises.items():
                promise = call if self.is_promised(member, key, value) else None
                self.events[member, key].append(Event(value, promise))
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
        percent, of = self.random.randrange(1, 101), self.random.choice((*IDS, WALL))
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
        self.call(
            "media_player", action, self.random.choice((*IDS, WALL)), {POWER: power}
        )

    async def cancel(self):
        if waiting := [call for call in self.calls if not call.done()]:
            self.random.choice(waiting).cancel()

    async def spoil_line(self):
        fault, start = (
            self.random.choice(LINE_FAULTS),
            self.random.choice(("", "E", "A0C")),
        )
        print(fault.__qualname__, start)
        self.site.line.inject(fault, on=start, times=self.random.randint(1, 4))

    async def pull_cable(self):
        port = self.site.port
        if self.is_plugged and isinstance(port, TcpPort) and self.random.random() < 0.4:
            port.go_half_open()
            return
        await (port.unplug() if self.is_plugged else port.plug())
        self.is_plugged = not self.is_plugged

    async def pull_monitor(self):
        monitor = self.random.choice(self.site.line.monitors)
        monitor.plugged_in = not monitor.plugged_in
        print(monitor.monitor_id, monitor.plugged_in)

    async def cut_mains(self):
        monitor = self.random.choice(self.site.line.monitors)
        monitor.cut_mains()
        self.were_cut.add(monitor.monitor_id)
        print(monitor.monitor_id)
        for key in (BACKLIGHT, CONTRAST, VOLUME, INPUT):
            self.events[monitor.monitor_id, key].append(Event(monitor[key]))

    async def use_remote(self):
        monitor = self.random.choice(self.site.line.monitors)
        key = self.random.choice((BACKLIGHT, VOLUME, POWER))
        if key == POWER:
            monitor.switch(value := self.random.choice((ON, OFF)))
        else:
            value = monitor[key] = self.random.randrange(101)
        print(monitor.monitor_id, key, value)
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
        await asyncio.sleep(150)

    def check(self, monitor, key, actual, saved):
        events = self.events[monitor.monitor_id, key]
        promised = [index for index, event in enumerate(events) if event.is_promise]
        if not promised:
            return
        since = events[promised[-1] :]
        about = f"{key} of monitor {monitor.monitor_id}"
        assert actual in [event.value for event in since], about
        # The twenty-first Save waits for its ration.
        assert len(since) > 1 or saved == actual or monitor.saves >= 20, about

    async def check_all(self):
        site = self.site
        for monitor in site.line.monitors:
            self.check(monitor, POWER, monitor.power, monitor.power)
            shown = site.state("light", monitor.monitor_id)
            assert shown == ("on" if monitor.power == ON else "off")
            monitor.switch(ON)
        # What is owed to a monitor that is off is due once it is on.
        await asyncio.sleep(120)
        for monitor in site.line.monitors:
            for key in (BACKLIGHT, CONTRAST, VOLUME, INPUT):
                self.check(monitor, key, monitor[key], monitor.saved.values[key])
            await self.check_states(monitor, monitor.monitor_id)

    async def check_states(self, monitor, of):
        site = self.site
        player = site.attributes("media_player", of)
        assert site.state("number.backlight", of) == str(monitor[BACKLIGHT])
        assert round(100 * player["volume_level"]) == monitor[VOLUME]
        assert player["source"][:3] == {3: "DVI", 15: "Dis", 17: "HDM"}[monitor[INPUT]]
        if of in self.were_cut and site.state("number.contrast", of) != str(
            monitor[CONTRAST]
        ):
            # A cut that no poll ran into shows only at the next slow poll.
            await asyncio.sleep(1800)
        assert site.state("number.contrast", of) == str(monitor[CONTRAST])


async def test_nothing_is_lost(install, seed):
    models = ("M551", "P461", "UN552S") if seed % 3 else ("UN552S", "M751", "X841UHD")
    site = await install(
        *(Monitor(model, each) for each, model in zip(IDS, models, strict=True)),
        over="pty" if seed % 4 < 2 else "tcp",
        broadcast=bool(seed % 2),
        wait=40,
    )
    random = Random(seed)

    for _ in range(ROUNDS):
        chaos = Chaos(site, random)
        for _ in range(STEPS_A_ROUND):
            await chaos.step()
        await chaos.calm_down()
        await chaos.check_all()

    await site.unload()
    await asyncio.sleep(1)
    assert our_tasks() == []
    assert not getattr(site.port, "clients", None)
