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
_PROGRESS_EVERY = 100


def _files_at(name):
    for path in (Path(name).resolve(), INTEGRATION / name):
        if path.exists() and path.is_relative_to(INTEGRATION):
            return sorted(path.rglob("*.py")) if path.is_dir() else [path]
    raise argparse.ArgumentTypeError(f"the integration has no {name}")


def _parse_arguments():
    parser = argparse.ArgumentParser(prog="script/mutate", description=__doc__)
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        type=_files_at,
        default=[_files_at("control")],
        metavar="PATH",
        help="a file or folder of the integration; by default, control",
    )
    add(
        "--tests",
        nargs="+",
        default=["tests/control"],
        metavar="PATH",
        help="by default, tests/control",
    )
    add("--sample", type=int, metavar="N", help="take only so many of the mutants")
    add("--seed", type=int, default=0, help="chooses the sample")
    add(
        "--survivors",
        action="store_true",
        help="skip the mutants that were killed when they were last tried",
    )
    add("--most", type=int, metavar="N", help="try only a mutant's N likeliest tests")
    add(
        "--keep-map",
        action="store_true",
        help="although the code has changed, map only the test files that have changed",
    )
    add("--jobs", type=int, default=os.process_cpu_count(), metavar="N")
    return parser.parse_args()


def _choose(sources, arguments):
    files = {file for files in arguments.paths for file in files}
    mutants = [m for each in sources if each.path in files for m in each.mutants()]

    # By hash, so that an edit elsewhere leaves the sample as it is.
    def lot(mutant):
        return sha256(f"{arguments.seed}{mutant.key}".encode()).digest()

    sample = set(sorted(mutants, key=lot)[: arguments.sample])
    return [each for each in mutants if each in sample]


def _describe(mutant):
    place = f"{mutant.source.path.relative_to(ROOT)}:{mutant.old.lineno}"
    return f"{place} {mutant.owner}: {mutant.change}"


class _Run:
    def __init__(self, arguments):
        self._arguments = arguments
        sources = [Source(path) for path in sorted(INTEGRATION.rglob("*.py"))]
        self._killers = json.loads(_KILLERS.read_text()) if _KILLERS.exists() else {}
        self._chosen = _choose(sources, arguments)
        self._to_try = [
            each
            for each in self._chosen
            if not (arguments.survivors and each.key in self._killers)
        ]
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
        try:
            self._try_all(ranking)
        finally:
            _KILLERS.write_text(json.dumps(self._killers, indent=0))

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
