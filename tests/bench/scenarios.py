"""What is timed in a real Home Assistant. Both processes read one monotonic clock."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from random import Random
import re
import time

import psutil

from tests.rig.instance import wait_for

_IDLE_SAMPLE = 60


class Link:
    """One entry, and the simulator behind it."""

    def __init__(self, home, name, simulation, size):
        self._home, self._name, self._size = home, name, size
        self.simulation = simulation
        self._random = Random(size)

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
            self.simulation.tell(f"await {after}")
            asked_at = self._dim(
                self._random.choice(among or range(1, self._size + 1)), percent
            )
            worst = max(worst, self.simulation.arrivals("E0010")[-1] - asked_at)
        return worst

    def action_with_a_third_unplugged(self):
        for monitor_id in (2, 5, 8):
            self.simulation.tell(f"unplug {monitor_id}")
        return self.action(12, after="[258]:", among=(1, 3, 4, 6, 7, 9))

    def slider(self):
        """Return the worst lateness and count of Sets, over several drags."""
        lateness, counts = [], []
        for drag in range(8):
            time.sleep(5)
            self.simulation.tell("await .")
            time.sleep(0.08 * drag)
            before = len(self.simulation.arrivals("E0010"))
            with ThreadPoolExecutor(20) as pool:
                for percent in range(61, 81):
                    last = pool.submit(self._dim, 1, percent)
                    time.sleep(0.1)
            sets = self.simulation.arrivals("E0010")[before:]
            assert self.simulation.seen()["backlights"]["1"][0] == 80
            lateness.append(sets[-1] - last.result())
            counts.append(len(sets))
        return max(lateness), max(counts)

    def busiest_minute(self):
        started = time.monotonic()
        time.sleep(300)
        times = [each for each in self.simulation.arrivals("") if each > started]
        return max(sum(start <= each < start + 60 for each in times) for start in times)

    def power_by_remote(self, samples):
        """Return the worst wait, when it is switched off just after a power read."""
        worst = 0
        for _ in range(samples):
            self.simulation.tell("await 1:A01D6")
            self.simulation.tell("off 1")
            switched_at = time.monotonic()
            wait_for(lambda: self._home.state(self._light(1))["state"] == "off", 600)
            worst = max(worst, time.monotonic() - switched_at)
            self.simulation.tell("on 1")
            wait_for(lambda: self._home.state(self._light(1))["state"] == "on", 600, 1)
            time.sleep(self._random.uniform(30, 45))
        return worst

    def wall(self):
        """Return how many Sets it took until every member had the new brightness."""
        before = len(self.simulation.arrivals("E0010"))
        self._dim("wall", 77)
        assert {now for now, _ in self.simulation.seen()["backlights"].values()} == {77}
        return len(self.simulation.arrivals("E0010")) - before


def usable_after_restart(home, name):
    """Count from the log line with which Home Assistant begins to set us up."""
    home.stop()
    home.start()
    entity = f"number.{name}_backlight"
    wait_for(lambda: home.state(entity).get("state") == "50")
    began = re.findall(r"(\S+ \S+) INFO .* Setting up nec_display", home.log)[-1]
    shown = home.api(f"states/{entity}")["last_changed"]
    return (
        datetime.fromisoformat(shown).timestamp()
        - datetime.fromisoformat(began).timestamp()
    )


def footprint(home):
    """Return megabytes and the percentage of a core, once a restart has calmed down."""
    home.stop()
    home.start()
    time.sleep(30)
    process = psutil.Process(home.process.pid)
    share = process.cpu_percent(_IDLE_SAMPLE)
    return process.memory_info().rss / 1e6, share
