"""A `Rack` runs a real `Chain` against simulated panels, over a local socket.

Use it for what needs several monitors or a connection. The rack takes the place of Home
Assistant. Its monitors start with their models already learned, unless `is_new` is set.
The `mount` fixture in `tests/control/conftest.py` makes racks.
"""

import asyncio
from collections import defaultdict
from copy import deepcopy

from custom_components.nec_display.control.chain import Chain
from custom_components.nec_display.control.monitor import Change, Options, StoredMonitor
from custom_components.nec_display.protocol.errors import MonitorsFailed
from custom_components.nec_display.protocol.tasks import now
from tests import oracles

from .desk import COMMANDS, SHOWN, learned
from .watched import WatchedScreen


def stored_of(panel):
    stored = deepcopy(learned(panel.profile.model))
    own = {"serial": panel.serial, "mac": panel.mac.lower()}
    stored.identity |= {key: own[key] for key in own.keys() & stored.identity}
    return stored


async def errors_of(work):
    """Return the kind of error with which a call ends, by Monitor ID."""
    try:
        await work
    except MonitorsFailed as failed:
        return {each.monitor_id: type(error) for each, error in failed.errors.items()}
    return {}


async def abandon(work):
    """Make a call, and cancel it at once."""
    task = asyncio.create_task(work)
    await asyncio.sleep(0)
    task.cancel()
    await asyncio.wait([task])


class Rack:
    """`panels` are simulated, and `monitors` are what the core makes of them."""

    def __init__(self, port, fleet, watch, *, is_new=False, foreign=(), **options):
        self.port, self.line, self.panels = port, port.line, port.line.monitors
        self.foreign = foreign
        self.shown = SHOWN
        self.wall_staggers = ()
        self.changes = defaultdict(lambda: Change.NONE)
        stored_monitors = {
            each.monitor_id: StoredMonitor() if is_new else stored_of(each)
            for each in self.panels
        }
        # All racks of a test share the ledger, and the panels behind the monitors.
        self._watch, self._fleet = watch, fleet
        self._connect(stored_monitors, Options(**options))

    def _connect(self, stored_monitors, options):
        self.chain = Chain(self.port.url, stored_monitors, options, self._fleet, self)
        self.monitors = list(self.chain.monitors.values())
        link = oracles.Link(
            len(self.panels),
            options.stagger.seconds,
            options.automatic_save,
            options.switched_mains,
        )
        for monitor, panel in zip(self.monitors, self.panels, strict=True):
            self._watch["panels"][monitor] = panel
            self._watch["ledger"].watch(panel, link)
        self.wall = WatchedScreen(self.monitors, "wall", is_wall=True, **self._watch)

    def start_anew(self):
        """Load the entry again after `stop`."""
        earlier = self.monitors
        self._connect(deepcopy(self.chain.stored_monitors()), self.chain.options)
        for monitor, old in zip(self.monitors, earlier, strict=True):
            monitor.take_over(old)
        self._watch["ledger"].start(now(), self.panels)
        self.chain.start()

    def environment(self, _):
        return self

    def wanted(self):
        return self.shown

    def foreign_serials(self):
        return self.foreign

    def staggers(self):
        return self.wall_staggers

    def on_changes(self, monitor, changes):
        self.changes[monitor.monitor_id] |= changes

    def member(self, monitor_id, **about):
        monitor = self.chain.monitors[monitor_id]
        return WatchedScreen([monitor], monitor_id, **self._watch, **about)

    async def stop(self):
        self._watch["ledger"].unload(now(), self.panels)
        await self.chain.stop()

    async def settle(self, seconds=30):
        await asyncio.sleep(seconds)
        self.line.log.clear()
        self.changes.clear()

    async def arrival_of(self, start):
        """Return just after the next request that starts like this has arrived."""
        arrived = asyncio.Event()
        self.line.on_request = lambda seen: (
            seen.text.startswith(start) and arrived.set()
        )
        async with asyncio.timeout(600):
            await arrived.wait()

    def targets(self, *starts):
        """Return to whom the requests that start so have gone; by default, commands."""
        return [
            s.target for s in self.line.log if s.text.startswith(starts or COMMANDS)
        ]

    def values(self, setting):
        return [panel[setting.opcode] for panel in self.panels]
