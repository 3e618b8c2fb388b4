"""Tries one mutant against tests, in a fork, until the first of them fails."""

from collections import defaultdict
from dataclasses import dataclass
import gc
from itertools import zip_longest
import os
from types import CodeType, FunctionType

from tests.rig import INTEGRATION

from .forks import limit_time
from .loading import forget_modules
from .mutants import Mutant
from .suite import file_of, passes, with_tests

IMPORT = "the import"
_KILLED = 1
# A test may take this many times its usual processor time, and a little more.
_TIMES, _MORE_SECONDS = 4, 1.5
_LONGEST_IMPORT = 30
# Collecting takes longer than most kills, so the likeliest tests are collected first.
_FIRST_BATCH = 8


@dataclass
class Trial:
    # None shows that the tests pass as they are run here.
    mutant: Mutant | None
    tests: list[str]
    needs_import: bool = False


class Runner:
    def __init__(self, items, seconds):
        self._items, self._seconds = items, seconds
        self._functions = defaultdict(list)
        for each in gc.get_objects():
            if type(each) is FunctionType:
                code = each.__code__
                if code.co_filename.startswith(str(INTEGRATION)):
                    self._functions[_name_of(code)].append(each)

    def run(self, trial, child):
        """End the process at a failure, with the test as its note."""
        code = trial.mutant and trial.mutant.compile()
        if trial.needs_import or (code and not self._swap(trial.mutant, code)):
            self._import_anew(trial.tests, code, child)
        else:
            self._try(self._items, trial.tests, child)

    def _swap(self, mutant, module):
        """Give the function that is loaded its new code, if that can be done."""
        has_swapped = False
        for code in _codes_in(module):
            if code.co_qualname == mutant.owner:
                for function in self._functions[_name_of(code)]:
                    if function.__code__.co_freevars != code.co_freevars:
                        return False
                    function.__code__, has_swapped = code, True
        return has_swapped

    def _import_anew(self, tests, code, child):
        forget_modules(code)
        for batch in filter(None, (tests[:_FIRST_BATCH], tests[_FIRST_BATCH:])):
            child.note = IMPORT
            limit_time(_LONGEST_IMPORT)
            files = sorted(set(map(file_of, batch)))
            if not with_tests(files, lambda items, b=batch: self._try(items, b, child)):
                os._exit(_KILLED)

    def _try(self, items, tests, child):
        # A mutant may change the parameters of a test, and with them its ID.
        chosen = [items[test] for test in tests if test in items]
        for item, following in zip_longest(chosen, chosen[1:]):
            child.note = item.nodeid
            limit_time(_TIMES * self._seconds[item.nodeid] + _MORE_SECONDS)
            if not passes(item, following):
                os._exit(_KILLED)
        limit_time(0)


def _name_of(code):
    return code.co_filename, code.co_qualname, code.co_firstlineno


def _codes_in(code):
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield each
            yield from _codes_in(each)
