"""Fixtures for the pure core."""

from contextlib import ExitStack

import pytest

from .desk import Desk


@pytest.fixture
def sit():
    """Return a function that gives a desk whose monitor has been polled for a while."""
    with ExitStack() as stack:

        def sit(*arguments, wait=42, power=None, **options):
            desk = stack.enter_context(Desk(*arguments, **options))
            desk.panel.power = power or desk.panel.power
            desk.wait(wait)
            desk.log.clear()
            return desk

        yield sit


@pytest.fixture
def desk(sit):
    """One M551 that is on."""
    return sit()
