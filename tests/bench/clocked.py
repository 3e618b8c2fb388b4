"""Runs the measurements that need the tests' fixtures, and collects their results."""

from functools import cache
import json
from pathlib import Path
import subprocess
import sys
import tempfile
from xml.etree import ElementTree

from tests.rig import ROOT

_LONG_WAITS = {
    "entities-9": "test_learning[9]",
    "values-9": "test_learning[9]",
    "entities-100": "test_learning[100]",
    "values-100": "test_learning[100]",
    "values-silent": "test_silent_model",
    "mains-serial": "test_mains[serial]",
    "mains-network": "test_mains[network]",
    "idle": "test_idle",
    **{f"remote-{size}": f"test_remote[{size}]" for size in (1, 9, 100)},
    **{f"all-off-{size}": f"test_all_off[{size}]" for size in (9, 20, 100)},
}
_TESTS = {
    **{name: f"long_waits.py::{test}" for name, test in _LONG_WAITS.items()},
    "lost-request": "delays.py::test_lost_once[request]",
    "lost-reply": "delays.py::test_lost_once[reply]",
    "lossy-slowest": "delays.py::test_lossy",
    "lossy-failed": "delays.py::test_lossy",
    "update-learning": "delays.py::test_update_while_learning",
    "cause": "forms.py::test_cause",
    "day-memory": "days.py::test_fades",
    "day-store": "days.py::test_dimming",
    "day-devices": "days.py::test_dimming",
}
# These count processor time, so nothing runs beside them.
_ALONE = {
    "load-stall": "load.py::test_stall",
    "load-dim": "load.py::test_stall",
    "load-calls": "load.py::test_calls",
}


def measure(wanted):
    if tests := {test for name, test in _TESTS.items() if name in wanted}:
        yield from _run(*sorted(tests))
    for test in sorted({test for name, test in _ALONE.items() if name in wanted}):
        yield from _run(test)


@cache
def learned(model, size):
    """Return the config entry and the store of a chain that has learned all."""
    return dict(_run(f"long_waits.py::test_store[{model}-{size}]"))


def _run(*tests):
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        pytest = subprocess.run(
            [
                *(sys.executable, "-m", "pytest", "--quiet", "--timeout=1800"),
                *(f"--junitxml={report}", "--override-ini=junit_family=legacy"),
                *(["--numprocesses=2", "--dist=worksteal"] if tests[1:] else []),
                *(f"tests/bench/{test}" for test in tests),
            ],
            cwd=ROOT,
            stdout=subprocess.PIPE,
            text=True,
            check=False,
        )
        if pytest.returncode:
            print(pytest.stdout, file=sys.stderr)
        cases = ElementTree.parse(report).iter("testcase")
    # A pacing violation or a logged warning voids the figures of that test.
    for case in cases:
        if case.find("failure") is None and case.find("error") is None:
            for each in case.iter("property"):
                yield each.get("name"), json.loads(each.get("value"))
