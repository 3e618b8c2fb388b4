"""`python -m tests.simulator`, with two additions that the rig needs.

`--addresses` gives each link a loopback address of its own, all on one port, as the
panels of a wall have. The model `M551-quick` is silent for just 5 s after power-on.
"""

from dataclasses import replace
from itertools import count
import runpy
import sys

from tests import simulator

_FIRST_ADDRESS = 11


class _AddressedPort(simulator.TcpPort):
    _numbers = count(_FIRST_ADDRESS)
    _shared_port = 0

    def __init__(self, line):
        super().__init__(line, self._shared_port, f"127.0.0.{next(self._numbers)}")

    async def plug(self):
        await super().plug()
        _AddressedPort._shared_port = self.port


if __name__ == "__main__":
    simulator.PROFILES["M551-quick"] = replace(
        simulator.PROFILES["M551"], deaf_for=5, ready_after=5
    )
    if "--addresses" in sys.argv:
        sys.argv.remove("--addresses")
        simulator.TcpPort = _AddressedPort
    runpy.run_module("tests.simulator", run_name="__main__")
