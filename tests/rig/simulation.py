"""The simulator as a child process."""

import json
import subprocess
import sys
from threading import Lock
from urllib.parse import urlsplit

from . import ROOT


class Simulation:
    """Takes the links and options as `python -m tests.rig.simulator` does."""

    def __init__(self, *links, pty=False, addresses=False):
        options = ["--pty"] * pty + ["--addresses"] * addresses
        self._process = subprocess.Popen(
            [sys.executable, "-m", "tests.rig.simulator", *links, *options],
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

    @property
    def port(self):
        """The TCP port of the first link, which with `addresses` is that of all."""
        return urlsplit(self.urls[0]).port

    def tell(self, command):
        """Give the simulator's console a command, and return its answer."""
        with self._lock:
            print(command, file=self._process.stdin, flush=True)
            return "".join(iter(self._process.stdout.readline, "\n")).rstrip()

    def seen_by_all(self):
        """Return each link's requests, pacing violations and backlights."""
        return list(json.loads(self.tell("dump")).values())

    def seen(self, link=0):
        return self.seen_by_all()[link]

    def arrivals(self, start):
        """Return when each request that starts like this arrived, on any link."""
        return sorted(
            at
            for link in self.seen_by_all()
            for at, _, text in link["requests"]
            if text.startswith(start)
        )

    def backlights(self):
        """Return the backlight that is in force on each monitor."""
        links = self.seen_by_all()
        return [now for link in links for now, _ in link["backlights"].values()]

    def violations(self):
        return [each for link in self.seen_by_all() for each in link["violations"]]
