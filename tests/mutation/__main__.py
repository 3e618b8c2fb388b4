"""Changes the code in small ways, and lists the changes that no test notices.

tests/mutation/operators.py says which changes are made, and which are left out.
"""

import argparse
from hashlib import sha256
import json
import os
from pathlib import Path
import sys
import time

from tests.rig import INTEGRATION, ROOT

from . import CACHE
from .forks import in_forks
from .loading import keep_compiled_code
from .mutants import Source
from .ranking import Ranking
from .reach import Reach, Tracer
from .suite import file_of, with_tests
from .trials import IMPORT, Runner, Trial

# The test that has killed each mutant, by the mutant's key.
_KILLERS = CACHE / "killers.json"
# The keys of the mutants that the last run chose, and the paths of its tests.
_LAST_RUN = CACHE / "last_run.json"
_DEFAULT_TESTS = ["tests/control"]
_PROGRESS_EVERY = 100


def _read(path):
    return json.loads(path.read_text()) if path.exists() else {}


def _write(path, data):
    # A run that is killed while it writes must not lose the earlier results.
    draft = path.with_suffix(".new")
    draft.write_text(json.dumps(data, indent=0))
    draft.replace(path)


def _files_at(name):
    for path in (Path(name).resolve(), (INTEGRATION / name).resolve()):
        if path.exists() and path.is_relative_to(INTEGRATION):
            return sorted(path.rglob("*.py")) if path.is_dir() else [path]
    raise argparse.ArgumentTypeError(f"the integration has no {name}")


def _positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def _parse_arguments():
    parser = argparse.ArgumentParser(prog="script/mutate", description=__doc__)
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        type=_files_at,
        metavar="PATH",
        help="a file or folder of the integration; by default, control",
    )
    add("--tests", nargs="+", metavar="PATH", help="by default, tests/control")
    add(
        "--sample", type=_positive, metavar="N", help="take only so many of the mutants"
    )
    add("--seed", type=int, default=0, help="chooses the sample")
    add(
        "--survivors",
        action="store_true",
        help="try only what the last run did not kill, by default with the same tests",
    )
    add(
        "--skip-killed",
        action="store_true",
        help="skip the mutants that any earlier run has killed, but try new ones",
    )
    add("--most", type=_positive, metavar="N", help="try only the N likeliest tests")
    add(
        "--keep-map",
        action="store_true",
        help="although the code has changed, map only the test files that have changed",
    )
    add("--jobs", type=_positive, default=os.process_cpu_count(), metavar="N")
    arguments = parser.parse_args()
    if arguments.survivors and not _LAST_RUN.exists():
        parser.error("--survivors needs an earlier run")
    if not arguments.tests:
        is_repeat = arguments.survivors
        arguments.tests = _read(_LAST_RUN)["tests"] if is_repeat else _DEFAULT_TESTS
    return arguments


def _choose(sources, arguments):
    paths = arguments.paths or [_files_at("." if arguments.survivors else "control")]
    files = {file for files in paths for file in files}
    mutants = [m for each in sources if each.path in files for m in each.mutants()]
    if arguments.survivors:
        keys = set(_read(_LAST_RUN)["mutants"])
        mutants = [each for each in mutants if each.key in keys]

    # By hash, so that an edit elsewhere leaves the sample as it is.
    def lot(mutant):
        return sha256(f"{arguments.seed}{mutant.key}".encode()).digest()

    sample = set(sorted(mutants, key=lot)[: arguments.sample])
    return [each for each in mutants if each in sample]


def _describe(mutant):
    place = f"{mutant.source.path.relative_to(ROOT)}:{mutant.old.lineno}"
    return f"{place} {mutant.owner or 'module'}: {mutant.change}"


class _Run:
    def __init__(self, arguments):
        self._arguments = arguments
        sources = [Source(path) for path in sorted(INTEGRATION.rglob("*.py"))]
        self._killers = _read(_KILLERS)
        self._chosen = _choose(sources, arguments)
        skipped = self._killers if arguments.survivors or arguments.skip_killed else ()
        self._to_try = [each for each in self._chosen if each.key not in skipped]
        self._timeouts = 0
        # The tests, and files of tests, that have passed alone without a mutant.
        self._trusted = set()
        self._runner = None
        self._tracer = Tracer(sources)
        self._tracer.start()

    def with_items(self, items):
        arguments, run_by_import = self._arguments, self._tracer.take()
        self._tracer.stop()
        reach = Reach(items, self._tracer, arguments.jobs, keep=arguments.keep_map)
        ranking = Ranking(
            reach, run_by_import, self._killers, is_map_old=arguments.keep_map
        )
        self._runner = Runner(items, reach.seconds)
        if not arguments.survivors:
            keys = [each.key for each in self._chosen]
            _write(_LAST_RUN, {"mutants": keys, "tests": arguments.tests})
        try:
            self._try_all(ranking)
        finally:
            _write(_KILLERS, self._killers)

    def _try_all(self, ranking):
        print(f"Trying {len(self._to_try)} of {len(self._chosen)} mutants", flush=True)
        most, jobs = self._arguments.most, self._arguments.jobs
        trials = (
            Trial(each, ranking.tests_for(each)[:most], ranking.needs_import(each))
            for each in self._to_try
        )
        outcomes = in_forks(self._runner.run, trials, jobs)
        for count, (trial, code, test) in enumerate(outcomes, 1):
            self._killers.pop(trial.mutant.key, None)
            if code:
                self._check_without_mutant(trial, test)
                self._killers[trial.mutant.key] = test
                self._timeouts += code < 0
                ranking.note(trial.mutant.key, test)
            else:
                untested = "" if trial.tests else "  (no test runs it)"
                print(_describe(trial.mutant) + untested, flush=True)
            if count % _PROGRESS_EVERY == 0:
                _write(_KILLERS, self._killers)
                print(f"{count} tried", file=sys.stderr, flush=True)

    def _check_without_mutant(self, trial, killer):
        """A test that fails whenever it is run alone would kill every mutant."""
        test = trial.tests[0] if killer == IMPORT else killer
        # Importing anew is slow, and goes the same way for all tests of a file.
        way = file_of(test) if trial.needs_import else test
        if way not in self._trusted:
            control = Trial(None, [test], trial.needs_import)
            [(_, code, _)] = in_forks(self._runner.run, [control], 1)
            if code:
                sys.exit(f"{test} fails without a mutant, when it is run alone")
            self._trusted.add(way)

    def summary(self):
        total = len(self._chosen)
        survivors = sum(each.key not in self._killers for each in self._chosen)
        return (
            f"{survivors} of {total} mutants survived"
            f" ({100 * survivors / max(total, 1):.1f} %)."
            f" Killed in an earlier run: {total - len(self._to_try)}."
            f" Killed by a time limit or a crash: {self._timeouts}."
        )


def main():
    began, arguments = time.monotonic(), _parse_arguments()
    CACHE.mkdir(exist_ok=True)
    keep_compiled_code()
    run = _Run(arguments)
    if not with_tests(arguments.tests, run.with_items):
        sys.exit("The tests could not be collected. Run pytest on them to see why.")
    print(f"{run.summary()} It took {time.monotonic() - began:.0f} s.")


if __name__ == "__main__":
    main()
