"""Real Home Assistants whose monitors have learned all, on the controlled clock."""

from contextlib import contextmanager
import tempfile

from tests.rig import INTEGRATION
from tests.rig.instance import Instance
from tests.rig.simulation import Simulation

from .clocked import learned

_LOG_SET_UP = "logger:\n  logs:\n    homeassistant.setup: info\n"
_ENTRIES_FORMAT = {"version": 1, "minor_version": 5}

WALL_LIGHT = "light.wall_brightness"


@contextmanager
def running(**links):
    """Run Home Assistant with links, each a name and (URL, model, size)."""
    with tempfile.TemporaryDirectory() as folder:
        home = Instance(folder, configuration=_LOG_SET_UP)
        entries = []
        for name, (url, model, size) in links.items():
            known = learned(model.removesuffix("-quick"), size)
            data = known["entry"]["data"] | {"device": url}
            own = {"entry_id": name, "title": name, "data": data}
            entries.append(known["entry"] | own)
            home.write_store(f"{INTEGRATION.name}.{name}", known["store"])
        home.write_store(
            "core.config_entries", _ENTRIES_FORMAT | {"data": {"entries": entries}}
        )
        with home:
            yield home


@contextmanager
def chain_of(size):
    """Yield Home Assistant and the simulator, for M551s on a link called `chain`."""
    with (
        Simulation(f"M551:1-{size}") as simulation,
        running(chain=(simulation.urls[0], "M551", size)) as home,
    ):
        yield home, simulation


@contextmanager
def wall_on_addresses():
    """Yield the same for a wall of 10 by 10 M551s, each with an address of its own."""
    with Simulation(*["M551"] * 100, addresses=True) as simulation:
        links = {f"panel{n}": (url, "M551", 1) for n, url in enumerate(simulation.urls)}
        with running(**links) as home:
            members = [home.device_of(f"media_player.{name}") for name in links]
            home.add_wall("Wall", members, 10)
            yield home, simulation
