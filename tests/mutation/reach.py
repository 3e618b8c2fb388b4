"""The map of which tests run which lines. It is cached for each file of tests."""

from collections import defaultdict
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from itertools import zip_longest
import json
import re
import sys
import time

from tests.rig import INTEGRATION, ROOT

from . import CACHE
from .forks import in_forks, limit_time
from .loading import OUR_PACKAGES
from .suite import file_of, passes

_TOOL = 4
_LONGEST_TEST = 300


class Tracer:
    """Notes the places that run. Each line reports once, so it costs little."""

    def __init__(self, sources):
        self._sources = {str(each.path): each for each in sources}
        self._places = set()
        sys.monitoring.use_tool_id(_TOOL, "mutation")
        sys.monitoring.register_callback(_TOOL, sys.monitoring.events.LINE, self._note)

    def _note(self, code, line):
        if line and (source := self._sources.get(code.co_filename)):
            self._places.add(source.place(line))
        return sys.monitoring.DISABLE

    def start(self):
        sys.monitoring.set_events(_TOOL, sys.monitoring.events.LINE)

    def stop(self):
        sys.monitoring.set_events(_TOOL, 0)

    def take(self):
        """Return the places that have run since the last call."""
        places, self._places = self._places, set()
        sys.monitoring.restart_events()
        return places


class Reach:
    """`seconds` has the tests that pass, and `tests_at` those that run each place."""

    def __init__(self, items, tracer, jobs, *, keep):
        self._items, self._tracer = items, tracer
        self._tests_in = defaultdict(list)
        for test in items:
            self._tests_in[file_of(test)].append(test)
        helpers = (p for p in (ROOT / "tests").rglob("*.py") if _is_a_helper(p))
        self._code = _digest([*INTEGRATION.rglob("*.py"), *helpers])
        if stale := [f for f in self._tests_in if not self._is_cached(f, keep)]:
            print(f"Mapping {len(stale)} files of tests", flush=True)
        for file, code, test in in_forks(self._trace, stale, jobs):
            if code:
                raise RuntimeError(f"{test or file} does not end without a mutant")
        self.seconds, self.tests_at = {}, defaultdict(set)
        for file in self._tests_in:
            self._load(file)

    def _is_cached(self, file, keep):
        if not _cache_of(file).exists():
            return False
        cached = json.loads(_cache_of(file).read_text())
        return (
            cached["file"] == _digest([ROOT / file])
            and cached["tests"].keys() >= set(self._tests_in[file])
            and (keep or cached["code"] == self._code)
        )

    def _trace(self, file, child):
        items = [self._items[test] for test in self._tests_in[file]]
        imported, numbers, tests = set(sys.modules), {}, {}
        self._tracer.start()
        for item, following in zip_longest(items, items[1:]):
            child.note = item.nodeid
            limit_time(_LONGEST_TEST)
            began = time.process_time()
            has_passed = passes(item, following)
            places = [numbers.setdefault(p, len(numbers)) for p in self._tracer.take()]
            tests[item.nodeid] = has_passed, time.process_time() - began, places
        cached = {
            "file": _digest([ROOT / file]),
            "code": self._code,
            "imports": [name for name in sys.modules if name not in imported],
            "patterns": [key[1:] for key in re._cache if key[0] is str],  # noqa: SLF001
            "places": list(numbers),
            "tests": tests,
        }
        _cache_of(file).write_text(json.dumps(cached))

    def _load(self, file):
        cached = json.loads(_cache_of(file).read_text())
        for test in self._tests_in[file]:
            has_passed, seconds, places = cached["tests"][test]
            if not has_passed:
                print(f"Left out, as it fails without a mutant: {test}")
                continue
            self.seconds[test] = seconds
            for number in places:
                self.tests_at[cached["places"][number]].add(test)
        # What tests import and compile as they run is done once, not for each mutant.
        for pattern, flags in cached["patterns"]:
            re.compile(pattern, flags)
        for name in cached["imports"]:
            if not name.startswith(OUR_PACKAGES):
                with suppress(ImportError):
                    import_module(name)


def _is_a_helper(path):
    is_a_tool = path.parent.name in ("bench", "e2e", "mutation")
    return not (is_a_tool or path.name.startswith("test_"))


def _cache_of(file):
    return CACHE / f"{file.replace('/', '.')}.json"


def _digest(paths):
    return sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()
