"""A `Hall` is a `Rack` with the synchronous methods of a `Desk`.

Hypothesis rules cannot await, so the stateful model (`model.py`) drives a wall through
a hall. The hall has its own event loop, which runs on the test clock during `wait`.
"""

import asyncio
from contextlib import ExitStack

from custom_components.nec_display.control.fleet import Fleet
from tests import oracles, simulator

from . import clock
from .desk import AFTERMATH, Caller, clock_of
from .rack import Rack

_POLL = 0.5


class Hall(Caller):
    def __init__(self, models, **options):
        self.panels = [simulator.Monitor(m, n) for n, m in enumerate(models, 1)]
        self.line = simulator.Line(*self.panels)
        self.log, self.disturbances = self.line.log, self.line.disturbances
        self.inject, self.requests = self.line.inject, self.line.requests
        self.is_down = False
        self.ledger = oracles.Ledger()
        self._port = simulator.TcpPort(self.line)
        self._options = options
        self._stack = ExitStack()

    def __enter__(self):
        self._loop = self._stack.enter_context(
            asyncio.Runner(debug=False, loop_factory=asyncio.SelectorEventLoop)
        ).get_loop()
        self._stack.enter_context(clock.in_control_of(self._loop))
        # The model changes panels between two runs of the loop.
        self._stack.enter_context(clock_of(self._loop.time))
        self._run(self._start())
        return self

    def __exit__(self, kind, *_):
        with self._stack:
            if not kind:
                self.wait(AFTERMATH)
            self._run(self._rack.stop())
            self._run(self._port.unplug())
            self.raise_crashes()
            if not kind:
                assert self.line.violations == []
                oracles.check(self.ledger, self.now)

    @property
    def now(self):
        return self._loop.time()

    @property
    def monitors(self):
        return self._rack.monitors

    def screen_at(self, place):
        """Return a member's screen, or for a place beyond the last the wall's."""
        is_wall = place >= len(self.panels)
        return self._rack.wall if is_wall else self._rack.member(place + 1)

    def wait(self, seconds, until=None):
        async def waiting():
            ends_at = self.now + seconds
            while self.now < ends_at and not (until and until()):  # noqa: ASYNC110
                await asyncio.sleep(_POLL if until else seconds)

        self._run(waiting())

    def set_link(self, *, is_down):
        if is_down != self.is_down:
            self.is_down = is_down
            self._run(self._port.unplug() if is_down else self._port.plug())

    def mend(self):
        self.line.mend()
        self.set_link(is_down=False)

    def restart(self):
        """Reload the entry."""

        async def reloading():
            await self._rack.stop()
            await asyncio.sleep(1)
            self._rack.start_anew()

        self._run(reloading())

    def catch_up(self):
        self._run(asyncio.sleep(0))

    async def _start(self):
        await self._port.plug()
        watch = {"ledger": self.ledger, "panels": {}}
        self._rack = Rack(self._port, Fleet(), watch, **self._options)
        self._rack.chain.start()

    def _run(self, work):
        self._loop.run_until_complete(work)
