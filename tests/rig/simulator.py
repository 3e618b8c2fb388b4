"""`python -m tests.simulator`, with additions that the rig needs.

`--addresses` gives each link a loopback address of its own, all on one port, as the
panels of a wall have. The model `M551-quick` is silent for just 5 s after power-on.
The model `M551-spare` is the same, but listens on the real port 7142 if that is free.
"""

from dataclasses import replace
from itertools import count
import runpy
import sys

from tests import simulator

_FIRST_ADDRESS = 11
_REAL_PORT = 7142
_SPARE = replace(simulator.PROFILES["M551"], deaf_for=5, ready_after=5)


class _AddressedPort(simulator.TcpPort):
    _numbers = count(_FIRST_ADDRESS)
    _shared_port = 0

    def __init__(self, line):
        super().__init__(line, self._shared_port, f"127.0.0.{next(self._numbers)}")

    async def plug(self):
        if self.line.monitors[0].profile is _SPARE:
            await self._plug_at_real_port()
        else:
            await super().plug()
            _AddressedPort._shared_port = self.port

    async def _plug_at_real_port(self):
        self.port = _REAL_PORT
        try:
            await super().plug()
        except OSError:
            self.port = self._shared_port
            await super().plug()


if __name__ == "__main__":
    simulator.PROFILES["M551-quick"] = replace(_SPARE)
    simulator.PROFILES["M551-spare"] = _SPARE
    if "--addresses" in sys.argv:
        sys.argv.remove("--addresses")
        simulator.TcpPort = _AddressedPort
    runpy.run_module("tests.simulator", run_name="__main__")
