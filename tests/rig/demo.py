"""Home Assistant with a single monitor and a 2 by 2 wall, all of them simulated."""

import argparse
from contextlib import suppress
import shutil
import signal
import sys
import tempfile

from . import ROOT
from .instance import PASSWORD, USER, Instance, wait_for
from .simulation import Simulation

_DASHBOARD = """
lovelace:
  dashboards:
    nec-displays:
      mode: yaml
      title: Displays
      icon: mdi:monitor-multiple
      filename: dashboard.yaml
"""


def _run(port, folder):
    shutil.copy(ROOT / "docs" / "dashboard.yaml", folder)
    shutil.copytree(ROOT / "blueprints", f"{folder}/blueprints")
    with (
        Simulation("M551:5", "UN552S:1-4") as simulation,
        Instance(folder, port=port, configuration=_DASHBOARD) as home,
    ):
        home.add_link(simulation.urls[0], "5")
        home.add_link(simulation.urls[1], "1-4", broadcast=True)
        wait_for(lambda: home.state("light.nec_m551_brightness").get("brightness"))
        print(
            f"\nOpen {home.url}/nec-displays and log in as {USER}, password {PASSWORD}."
        )
        print(
            "Ctrl-C stops everything. These commands act on the simulated monitors:\n"
        )
        print(simulation.tell("help"), end="\n\n", flush=True)
        for command in sys.stdin:
            print(simulation.tell(command.strip()), end="\n\n", flush=True)
        home.process.wait()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="script/demo", description=__doc__)
    parser.add_argument(
        "--port", type=int, default=8123, help="any other if it is taken"
    )
    arguments = parser.parse_args()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    print("Starting Home Assistant, which takes about 20 seconds.", flush=True)
    with suppress(KeyboardInterrupt), tempfile.TemporaryDirectory() as folder:
        _run(arguments.port, folder)
