"""Memory and processor time, beyond those of a Home Assistant without any monitor."""

from contextlib import ExitStack
import time

import psutil

from .installation import chain_of, running, wall_on_addresses

_CALMING, _SAMPLE = 30, 60


def measure(wanted):
    kinds = {
        name.partition("-")[2] for name in wanted if name.startswith(("memory", "core"))
    }
    if "100" in kinds:
        kinds.add("10")
    if not kinds:
        return
    with ExitStack() as stack:
        homes = {"bare": stack.enter_context(running())}
        for kind in sorted(kinds):
            setting = (
                wall_on_addresses() if kind == "addresses" else chain_of(int(kind))
            )
            homes[kind], _ = stack.enter_context(setting)
        for home in homes.values():
            home.stop()
            home.start()
        time.sleep(_CALMING)
        processes = {kind: psutil.Process(h.process.pid) for kind, h in homes.items()}
        for process in processes.values():
            process.cpu_percent()
        time.sleep(_SAMPLE)
        shares = {kind: each.cpu_percent() for kind, each in processes.items()}
        sizes = {kind: each.memory_info().rss / 1e6 for kind, each in processes.items()}
    for kind in sorted(kinds):
        yield f"memory-{kind}", sizes[kind] - sizes["bare"]
        yield f"core-{kind}", shares[kind] - shares["bare"]
