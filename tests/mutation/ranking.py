"""Which tests can kill a mutant, and which of them to try first."""

from collections import Counter, defaultdict
from functools import cache
import re

from .mutants import lines_of

# How much a kill says about the next mutant of the same file, owner and line.
_WEIGHTS = 1, 10, 30
_OVERHEAD = 0.02


def _scopes(key):
    """Return the file, the owner and the line of a mutant's key, or of a place."""
    parts = key.split("|")
    return [tuple(parts[:length]) for length in (1, 2, 3)]


class Ranking:
    def __init__(self, reach, run_by_import, killers, *, is_map_old):
        self._reach, self._run_by_import = reach, run_by_import
        self._is_map_old = is_map_old
        self._last_killers = dict(killers)
        self._kills = defaultdict(Counter)
        for key, test in killers.items():
            self.note(key, test)
        self._places_in = defaultdict(list)
        for place in reach.tests_at:
            for scope in _scopes(place):
                self._places_in[scope].append(place)
        self._focus_on = cache(lambda scope: self._focus(self._places_in[scope]))

    def note(self, key, killer):
        for scope in _scopes(key):
            self._kills[scope][killer] += 1

    def needs_import(self, mutant):
        """Tell whether the change has had its effect before any test begins."""
        return not mutant.function or any(
            mutant.source.place(line) in self._run_by_import
            for statement in mutant.function.body
            for line in lines_of(statement)
        )

    def tests_for(self, mutant):
        """Return the tests, by their chance of a kill for each second they take."""
        seconds, chances = self._reach.seconds, Counter()
        for scope, weight in zip(_scopes(mutant.key), _WEIGHTS, strict=True):
            for test, share in self._focus_on(scope).items():
                chances[test] += weight * share
            for test, kills in self._kills[scope].items():
                chances[test] += weight * kills**0.5 / 5
        if self.needs_import(mutant):
            tests = seconds
            for test, share in self._focus(self._mentions(mutant)).items():
                chances[test] += _WEIGHTS[-1] * share
        else:
            tests = self._covering(mutant)
        last = self._last_killers.get(mutant.key)
        return sorted(
            tests,
            key=lambda t: (t != last, -chances[t] / (seconds[t] + _OVERHEAD), t),
        )

    def _covering(self, mutant):
        # A line with nothing but a constant may have no instruction of its own.
        nodes = [mutant.old, mutant.statement]
        if self._is_map_old:
            nodes.append(mutant.function)
        for node in nodes:
            places = map(mutant.source.place, lines_of(node))
            if tests := {t for p in places for t in self._reach.tests_at.get(p, ())}:
                return tests
        return set()

    def _mentions(self, mutant):
        """Return the places that use the name of a constant or a field."""
        name = re.compile(rf"\b{str(mutant.owner).rpartition('.')[2]}\b")
        return [place for place in self._reach.tests_at if name.search(place)]

    def _focus(self, places):
        """Share out 1 among the tests. A line that few tests run says most of them."""
        shares = Counter()
        for place in places:
            tests = self._reach.tests_at[place]
            for test in tests:
                shares[test] += 1 / len(tests) / len(places)
        return shares
