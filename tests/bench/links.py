"""Actions, timed in a real Home Assistant. All processes read one monotonic clock."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from random import Random
import time

from tests.rig.instance import wait_for
from tests.rig.simulation import Simulation

from .installation import WALL_LIGHT, running, wall_on_addresses

_SET_BACKLIGHT, _SET_VOLUME = "E0010", "E0062"


class Link:
    """One entry, and the simulator behind it."""

    def __init__(self, home, name, simulation, size):
        self._home, self._name, self._size = home, name, size
        self._simulation = simulation
        self._random = Random(size)
        self._player = f"media_player.{name}"

    def _light(self, of):
        return f"light.{self._name}{'' if self._size == 1 else f'_{of}'}_brightness"

    def _dim(self, of, percent):
        asked_at = time.monotonic()
        self._home.call("light.turn_on", self._light(of), brightness_pct=percent)
        return asked_at

    def action(self, samples=30, after=".", among=None):
        """Return the worst wait of actions that come just as a request has gone out."""
        worst = 0
        for percent in range(1, samples + 1):
            time.sleep(self._random.uniform(1, 4))
            self._simulation.tell(f"await {after}")
            asked_at = self._dim(
                self._random.choice(among or range(1, self._size + 1)), percent
            )
            worst = max(worst, _last(self._simulation, _SET_BACKLIGHT, asked_at))
        return worst

    def action_with_a_third_unplugged(self):
        for monitor_id in (2, 5, 8):
            self._simulation.tell(f"unplug {monitor_id}")
        return self.action(12, after="[258]:", among=(1, 3, 4, 6, 7, 9))

    def slider(self):
        """Return the worst lateness and count of Sets, over several drags."""
        lateness, counts = [], []
        for drag in range(8):
            time.sleep(5)
            self._simulation.tell("await .")
            time.sleep(0.08 * drag)
            before = len(self._simulation.arrivals(_SET_BACKLIGHT))
            with ThreadPoolExecutor(20) as pool:
                for percent in range(61, 81):
                    last = pool.submit(self._dim, 1, percent)
                    time.sleep(0.1)
            sets = self._simulation.arrivals(_SET_BACKLIGHT)[before:]
            assert self._simulation.backlights() == [80]
            lateness.append(sets[-1] - last.result())
            counts.append(len(sets))
        return max(lateness), max(counts)

    def volume_after_another_source(self):
        return max(
            self._volume_after(sample, "select_source", source=source)
            for sample, source in enumerate(["HDMI 2", "HDMI 1"] * 3)
        )

    def volume_after_the_same_source(self):
        return max(
            self._volume_after(sample, "select_source", source="HDMI 1")
            for sample in range(6)
        )

    def volume_after_power_on(self):
        waits = []
        for sample in range(5):
            self._home.call("media_player.turn_off", self._player)
            waits.append(self._volume_after(sample, "turn_on"))
        return max(waits)

    def _volume_after(self, sample, action, **data):
        """Return the time from an action's call until the volume after it arrives."""
        time.sleep(15)
        self._simulation.tell("await .")
        asked_at = time.monotonic()
        self._home.call(f"media_player.{action}", self._player, **data)
        volume = (30 + sample) / 100
        self._home.call("media_player.volume_set", self._player, volume_level=volume)
        # A Set that the monitor did not take is followed by another.
        time.sleep(5)
        assert self._home.state(self._player)["volume_level"] == volume
        return _last(self._simulation, _SET_VOLUME, asked_at)

    def frames_by_wall(self):
        return self._frames(77, "light.turn_on", self._light("wall"), brightness_pct=77)

    def frames_by_area(self):
        members = map(self._light, range(1, self._size + 1))
        area = self._home.add_area("Hall", map(self._home.device_of, members))
        return max(
            self._frames(percent, "light.turn_on", area_id=area, brightness_pct=percent)
            for percent in range(31, 36)
        )

    def frames_by_scene(self):
        members = list(map(self._light, range(1, self._size + 1)))
        wait_for(
            lambda: all(self._home.state(m).get("brightness") for m in members), 300, 1
        )
        self._home.call("scene.create", scene_id="before", snapshot_entities=members)
        counts = []
        for percent in range(31, 36):
            self._dim("wall", percent)
            counts.append(self._frames(50, "scene.turn_on", "scene.before"))
        return max(counts)

    def _frames(self, percent, *call, **data):
        """Return how many Sets it takes a call to give every member this backlight."""
        time.sleep(self._random.uniform(5, 8))
        before = len(self._simulation.arrivals(_SET_BACKLIGHT))
        self._home.call(*call, **data)
        wait_for(lambda: set(self._simulation.backlights()) == {percent}, pause=0.5)
        time.sleep(5)
        return len(self._simulation.arrivals(_SET_BACKLIGHT)) - before


# Each scenario has a link of its own: the figures that it gives, the model, the size.
_SCENARIOS = [
    (["action-1"], "M551", 1, Link.action),
    (["action-9"], "M551", 9, Link.action),
    (["action-100"], "M551", 100, Link.action),
    (["action-reply-paced"], "UN552S", 9, Link.action),
    (["action-unplugged"], "M551", 9, Link.action_with_a_third_unplugged),
    (["slider-late", "slider-sets"], "M551", 1, Link.slider),
    (["volume-other-source"], "M551", 1, Link.volume_after_another_source),
    (["volume-same-source"], "M551", 1, Link.volume_after_the_same_source),
    (["volume-power-on"], "M551-quick", 1, Link.volume_after_power_on),
    (["frames-wall-9"], "M551", 9, Link.frames_by_wall),
    (["frames-wall-100"], "M551", 100, Link.frames_by_wall),
    (["frames-area"], "M551", 9, Link.frames_by_area),
    (["frames-scene"], "M551", 9, Link.frames_by_scene),
]


def measure(wanted):
    """Pacing is watched in whatever runs. Asking for it runs everything."""
    violations = []
    chosen = [each for each in _SCENARIOS if wanted & {"pacing", *each[0]}]
    on_addresses = wanted & {"pacing", "addresses-dim"}
    if on_addresses:
        with wall_on_addresses() as (home, simulation):
            yield "addresses-dim", _dim_wall(home, simulation)
            violations += simulation.violations()
    if chosen:
        yield from _side_by_side(chosen, violations)
    if chosen or on_addresses:
        yield "pacing", len(violations)


def _side_by_side(scenarios, violations):
    with ExitStack() as stack:
        simulations, links = {}, {}
        for number, (_, model, size, _) in enumerate(scenarios):
            simulation = stack.enter_context(Simulation(f"{model}:1-{size}"))
            simulations[f"link{number}"] = simulation
            links[f"link{number}"] = simulation.urls[0], model, size
        home = stack.enter_context(running(**links))
        _wait_until_read(simulations.values())
        pool = stack.enter_context(ThreadPoolExecutor(len(scenarios)))
        started = [
            (names, pool.submit(scenario, Link(home, name, simulations[name], size)))
            for name, (names, _, size, scenario) in zip(links, scenarios, strict=True)
        ]
        # Those that went well come first, since a failure ends the stage.
        for names, run in sorted(started, key=lambda each: bool(each[1].exception())):
            values = run.result() if names[1:] else [run.result()]
            yield from zip(names, values, strict=True)
        for simulation in simulations.values():
            violations += simulation.violations()


def _dim_wall(home, simulation):
    """Return the worst wait for the last panel, just as a request has gone out."""
    _wait_until_read([simulation])
    worst, random = 0, Random(0)
    for percent in range(1, 11):
        time.sleep(random.uniform(1, 4))
        simulation.tell("await .")
        asked_at = time.monotonic()
        home.call("light.turn_on", WALL_LIGHT, brightness_pct=percent)
        assert set(simulation.backlights()) == {percent}
        worst = max(worst, _last(simulation, _SET_BACKLIGHT, asked_at))
    return worst


def _wait_until_read(simulations):
    """After a start, a monitor is read before anything is written to it."""

    def is_read(link):
        asked = {target for _, target, text in link["requests"] if text == "A01D6"}
        return len(asked) == len(link["backlights"])

    for each in simulations:
        wait_for(lambda each=each: all(map(is_read, each.seen_by_all())), 600, pause=1)
    time.sleep(10)


def _last(simulation, request, asked_at):
    """Return how long after it was asked for the last such request arrived."""
    wait = simulation.arrivals(request)[-1] - asked_at
    assert wait > 0
    return wait
