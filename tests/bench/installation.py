"""Home Assistants whose monitors are already learned, which would take a wall hours."""

from contextlib import contextmanager
import json
from pathlib import Path
import tempfile
import time

from tests.rig.instance import Instance, wait_for
from tests.rig.simulation import Simulation

_ENTRIES = "core.config_entries"
_LOG_SET_UP = "logger:\n  logs:\n    homeassistant.setup: info\n"


class Template:
    """One monitor of each model, added through the form and left to learn."""

    def __init__(self):
        with (
            tempfile.TemporaryDirectory() as folder,
            Simulation("M551", "UN552S") as simulation,
        ):
            with Instance(folder) as home:
                sent_at = time.monotonic()
                entry_ids = {"M551": home.add_link(simulation.urls[0], "1")}
                wait_for(
                    lambda: home.state("number.nec_m551_backlight").get("state") == "50"
                )
                self.usable_after_form = time.monotonic() - sent_at
                entry_ids["UN552S"] = home.add_link(simulation.urls[1], "1")
                wait_for(lambda: simulation.arrivals("AC22A45"), timeout=300, pause=1)
                time.sleep(20)
            storage = Path(folder, ".storage")
            self._entries = json.loads((storage / _ENTRIES).read_text())
            self._stores = {
                model: json.loads((storage / f"nec_display.{entry_id}").read_text())
                for model, entry_id in entry_ids.items()
            }

    @contextmanager
    def running(self, **links):
        """Run Home Assistant with links, each a name and (simulation, model, size)."""
        *others, ours, _ = self._entries["data"]["entries"]
        entries = [each for each in others if each["domain"] != "nec_display"]
        with tempfile.TemporaryDirectory() as folder:
            home = Instance(folder, configuration=_LOG_SET_UP)
            for name, (simulation, model, size) in links.items():
                ids = list(range(1, size + 1))
                data = {"device": simulation.urls[0], "monitor_ids": ids}
                own = {"entry_id": name, "title": name, "options": {"broadcast": True}}
                entries.append(ours | own | {"data": data})
                home.write_store(f"nec_display.{name}", self._store_for(model, ids))
            home.write_store(_ENTRIES, self._entries | {"data": {"entries": entries}})
            with home:
                yield home

    def _store_for(self, model, ids):
        store = self._stores[model]
        # Another's serial number would make each monitor learn afresh.
        memory = store["data"]["monitors"]["1"] | {"identity": {"model": model}}
        return store | {"data": {"monitors": dict.fromkeys(map(str, ids), memory)}}
