"""Seeded mixes of actions, faults, restarts and the remote, on a chain of three.

A longer run: script/test tests/test_stateful.py --steps 100000 --numprocesses auto
Add --show-capture=stdout to see the steps and requests that led to a failure.
"""

import asyncio
from random import Random

from .simulator import Monitor
from .site import our_tasks
from .stateful.calm import Calm
from .stateful.rough import Rough
from .stateful.round import IDS

# Each kind of round with its number of steps.
ROUNDS = ((Calm, 160), (Rough, 40), (Rough, 40), (Calm, 120), (Rough, 40))
POLLS = ("A01D6", "C", "A07", "AB1", "AC2", "ACA", "AC0", "E0278", "E027A")


def pytest_generate_tests(metafunc):
    seeds = metafunc.config.getoption("steps") // sum(steps for _, steps in ROUNDS)
    metafunc.parametrize("seed", range(max(seeds, 1)))


async def check_that_traffic_settles(site):
    await asyncio.sleep(90)
    site.line.log.clear()
    await asyncio.sleep(60)
    assert site.writes() == []
    assert site.line.requests(*POLLS) == site.line.requests()
    assert len(site.line.log) <= 25 * len(IDS)


async def test_nothing_is_lost(install, seed):
    models = ("M551", "P461", "UN552S") if seed % 3 else ("UN552S", "M751", "X841UHD")
    if seed % 5 == 1:
        # Only monitors that are alike take most things in one frame.
        models = ("M551",) * 3
    site = await install(
        *(Monitor(model, each) for each, model in zip(IDS, models, strict=True)),
        over="pty" if seed % 4 < 2 else "tcp",
        broadcast=bool(seed % 2),
        wait=90,
    )
    await site.put_in_area()
    site.line.on_request = lambda s: print(f"{s.time:.2f}\t\t{s.target} {s.text}")
    random, answers = Random(seed), []

    for kind, steps in ROUNDS:
        round_ = kind(site, random)
        for _ in range(steps):
            await round_.step()
        await round_.finish()
        answers += round_.answers
    await check_that_traffic_settles(site)

    assert answers.count(1) > 0.9 * len(answers)
    await site.unload()
    await asyncio.sleep(1)
    assert our_tasks() == []
    assert not getattr(site.port, "clients", None)
