"""How soon monitors can be used after the form, and after a restart."""

from datetime import datetime
import re
import tempfile
import time

from tests.rig.instance import Instance, wait_for
from tests.rig.simulation import Simulation

from .installation import chain_of

_SETTINGS = ("number.chain", "select.chain", "switch.chain")


def measure(wanted):
    scenarios = {"form": _form, "restart": _restart, "restart-settings": _settings}
    for name, scenario in scenarios.items():
        if name in wanted:
            yield name, scenario()


def _form():
    with (
        tempfile.TemporaryDirectory() as folder,
        Simulation("M551") as simulation,
        Instance(folder) as home,
    ):
        sent_at = time.monotonic()
        home.add_link(simulation.urls[0], "1")
        wait_for(lambda: home.state("number.nec_m551_backlight").get("state") == "50")
        return time.monotonic() - sent_at


def _restart():
    backlight = "number.chain_backlight"
    with chain_of(1) as (home, simulation):
        home.stop()
        # The stored value would show before the monitor has been asked anything.
        simulation.tell("set 1 0010 37")
        home.start()
        wait_for(lambda: home.state(backlight).get("state") == "37")
        return _since_set_up(home, home.api(f"states/{backlight}"))


def _settings():
    def shown():
        states = [
            each
            for each in home.api("states")
            if each["entity_id"].startswith(_SETTINGS)
            and "wall" not in each["entity_id"]
        ]
        lacking = {"unknown", "unavailable"} & {each["state"] for each in states}
        return [] if lacking else states

    with chain_of(9) as (home, _):
        count = len(wait_for(shown, timeout=600, pause=1))
        home.stop()
        home.start()
        states = wait_for(shown, timeout=600, pause=1)
        assert len(states) == count
        return max(_since_set_up(home, each) for each in states)


def _since_set_up(home, state):
    """Count from the log line with which Home Assistant begins to set us up."""
    began = re.findall(r"(\S+ \S+) INFO .* Setting up nec_display", home.log)[-1]
    # The log is in the machine's time zone, which is what a bare time is taken for.
    return (
        datetime.fromisoformat(state["last_changed"]).timestamp()
        - datetime.fromisoformat(began).timestamp()
    )
