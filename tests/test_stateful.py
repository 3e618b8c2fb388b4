"""The stateful model of `tests/helpers/model.py`, on a chain of three and its wall.

A longer run: script/test tests/test_stateful.py --steps 100000 --numprocesses auto
"""

from .helpers.model import STEPS, run_model

_EXAMPLES_A_SEED = 30


def pytest_generate_tests(metafunc):
    seeds = metafunc.config.getoption("steps") // (_EXAMPLES_A_SEED * STEPS)
    metafunc.parametrize("seed", range(max(seeds, 1)))


def test_nothing_is_lost(seed, socket_enabled):
    run_model(_EXAMPLES_A_SEED, seed=seed, is_wall=True)
