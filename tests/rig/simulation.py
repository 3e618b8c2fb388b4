"""The simulator as a child process."""

import json
import subprocess
import sys
from threading import Lock

from . import ROOT


class Simulation:
    """Takes the links as `python -m tests.simulator` does."""

    def __init__(self, *links, pty=False):
        self._process = subprocess.Popen(
            [sys.executable, "-m", "tests.simulator", *links, *(["--pty"] * pty)],
            cwd=ROOT,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            # Ctrl-C must not end it before Home Assistant has sent its last Save.
            start_new_session=True,
        )
        self._lock = Lock()
        self.urls = [self._process.stdout.readline().strip() for _ in links]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=10)

    def tell(self, command):
        """Give the simulator's console a command, and return its answer."""
        with self._lock:
            print(command, file=self._process.stdin, flush=True)
            return "".join(iter(self._process.stdout.readline, "\n")).rstrip()

    def seen(self, link=0):
        """Return a link's requests, pacing violations and backlights."""
        return json.loads(self.tell("dump"))[self.urls[link]]

    def arrivals(self, start):
        """Return when each request that starts like this arrived on the first link."""
        return [at for at, _, text in self.seen()["requests"] if text.startswith(start)]
