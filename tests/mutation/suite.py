"""Collects tests once, and runs any of them in any order."""

from pathlib import Path

from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings
import pytest

from tests.rig import ROOT

_OPTIONS = (
    *("--capture=no", "--assert=plain", "--tb=no", "--timeout=0", "-qq"),
    *("--disable-warnings", "-p", "no:cacheprovider"),
)
# Home Assistant's fixtures double the time of these tests, which need none of them.
_WITHOUT_HOME_ASSISTANT = (ROOT / "tests/control", ROOT / "tests/protocol")
_FEW_PLUGINS = (
    *("--disable-plugin-autoload", "--allow-hosts=127.0.0.1"),
    *("-p", "pytest_asyncio.plugin", "-p", "pytest_socket", "-p", "pytest_timeout"),
)


def file_of(test):
    return test.partition("::")[0]


def with_tests(paths, work):
    """Call `work` with pytest's items by their IDs. Return whether they were found."""
    is_light = all(
        any(map(Path(file_of(path)).resolve().is_relative_to, _WITHOUT_HOME_ASSISTANT))
        for path in paths
    )
    plugin = _InPlaceOfTheRun(work)
    pytest.main([*_OPTIONS, *(_FEW_PLUGINS if is_light else ()), *paths], [plugin])
    if plugin.error:
        raise plugin.error
    return plugin.has_run


def passes(item, following):
    """Run a test, and keep the fixtures that the following one shares."""
    reports = runtestprotocol(item, log=False, nextitem=following)
    return not any(report.failed for report in reports)


class _InPlaceOfTheRun:
    def __init__(self, work):
        self._work = work
        self.has_run = False
        self.error = None

    def pytest_sessionstart(self):
        # Any failing example will do, so none is shrunk.
        phases = Phase.explicit, Phase.generate
        settings.register_profile("mutation", settings.default, phases=phases)
        settings.load_profile("mutation")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        # pytest would describe the failure, which takes longer than most tests.
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            place = item.nodeid, item.location
            return pytest.TestReport(*place, {}, "failed", "", call.when)
        return None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        if session.items and not session.testsfailed:
            self.has_run = True
            try:
                self._work({item.nodeid: item for item in session.items})
            except BaseException as error:  # noqa: BLE001
                # pytest would report it as an error of its own, and carry on.
                self.error = error
        return True
