"""Runs every scenario beside its baseline, and prints the table. About 20 minutes."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
import sys
import time

from tests.rig.simulation import Simulation

from . import baseline, scenarios
from .installation import Template

SLOT, REPLY = 0.62, 0.15
LINKS = {
    "single": ("M551", 1),
    "slider": ("M551", 1),
    "idle": ("M551", 1),
    "fast": ("UN552S", 9),
    "nine": ("M551", 9),
    "holes": ("M551", 9),
    "hundred": ("M551", 100),
}


def start_baselines(pool):
    work = {
        "action 1": (baseline.action, "M551", 1),
        "action 9": (baseline.action, "M551", 9),
        "action 100": (baseline.action, "M551", 100),
        "fast": (baseline.action, "UN552S", 9),
        "holes": (baseline.action, "M551", 9, (2, 5, 8)),
        "slider": (baseline.slider,),
        "usable": (baseline.first_values,),
        "idle": (baseline.idle,),
        "wall 9": (baseline.wall, 9),
        "wall 100": (baseline.wall, 100),
    }
    return {name: pool.submit(*call) for name, call in work.items()}


def measure_timing(template, pool):
    """Run all links in one Home Assistant, each with its own series of scenarios."""

    def chain(link, size, samples):
        return {
            f"power {size}": link.power_by_remote(samples),
            f"action {size}": link.action(),
            f"wall {size}": link.wall(),
        }

    series = {
        "single": lambda link: {"action 1": link.action()},
        "slider": lambda link: {
            "slider": link.slider(),
            "power 1": link.power_by_remote(4),
        },
        "idle": lambda link: {"idle": link.busiest_minute()},
        "fast": lambda link: {"fast": link.action()},
        "nine": lambda link: chain(link, 9, samples=4),
        "holes": lambda link: {"holes": link.action_with_a_third_unplugged()},
        "hundred": lambda link: chain(link, 100, samples=1),
    }
    with ExitStack() as stack:
        links = {
            name: (stack.enter_context(Simulation(f"{model}:1-{size}")), model, size)
            for name, (model, size) in LINKS.items()
        }
        home = stack.enter_context(template.running(**links))
        time.sleep(60)
        running = [
            pool.submit(series[name], scenarios.Link(home, name, simulation, size))
            for name, (simulation, _, size) in links.items()
        ]
        figures = {
            name: value for each in running for name, value in each.result().items()
        }
        violations = [each.seen()["violations"] for each, *_ in links.values()]
    return figures | {"violations": sum(map(len, violations))}


def measure_footprint(template, size):
    with Simulation(f"M551:1-{size or 1}") as simulation:
        links = {"wall": (simulation, "M551", size)} if size else {}
        with template.running(**links) as home:
            return scenarios.footprint(home)


def measure_restart(template):
    with (
        Simulation("M551") as simulation,
        template.running(one=(simulation, "M551", 1)) as home,
    ):
        return scenarios.usable_after_restart(home, "one")


def rows(ours, base):
    """Yield work, unit, baseline, the link's limit, our goal, and what we reached."""
    for size in (1, 9, 100):
        name = f"action {size}"
        yield (
            f"Action to monitor, {size} polled",
            "s",
            base[name],
            SLOT,
            0.7,
            ours[name],
        )
    yield (
        "The same, 9 of a reply-paced family",
        "s",
        base["fast"],
        REPLY,
        0.25,
        ours["fast"],
    )
    yield "The same, 3 of 9 unplugged", "s", base["holes"], SLOT, 1.5, ours["holes"]
    yield (
        "Slider: last value late by",
        "s",
        base["slider"][0],
        SLOT,
        0.7,
        ours["slider"][0],
    )
    yield (
        "Slider: Sets for 20 values",
        "",
        base["slider"][1],
        None,
        6,
        ours["slider"][1],
    )
    yield "Backlight usable after the form", "s", base["usable"], 1.4, 5, ours["form"]
    yield (
        "Backlight usable after a restart",
        "s",
        base["usable"],
        0.8,
        2,
        ours["restart"],
    )
    yield "Requests in an idle minute", "", base["idle"][0], None, 20, ours["idle"]
    yield (
        "Power by the remote shows, 1",
        "s",
        base["idle"][1],
        None,
        11,
        ours["power 1"],
    )
    for size in (9, 100):
        # The baseline comes back to a monitor only after a whole round of polls.
        work, round_ = f"Power by the remote shows, {size}", base[f"action {size}"]
        yield work, "s", round_, size * SLOT, 2.5 * size * SLOT, ours[f"power {size}"]
    for size in (9, 100):
        name = f"wall {size}"
        yield f"Frames to dim a wall of {size}", "", base[name], 1, 1, ours[name]
    yield "Pacing violations", "", None, None, 0, ours["violations"]
    (memory_10, share_10), (memory, share) = (
        [more - bare for more, bare in zip(ours[size], ours[0], strict=True)]
        for size in (10, 100)
    )
    yield "Memory, 10 monitors", "MB", None, None, None, memory_10
    yield "Memory, 100 monitors", "MB", None, None, min(60, 10 * memory_10), memory
    yield "Share of a core, 10 monitors", "%", None, None, None, share_10
    yield "Share of a core, 100 monitors", "%", None, None, min(2, 10 * share_10), share


def main():
    with ThreadPoolExecutor(32) as pool:
        template = Template()
        base = start_baselines(pool)
        ours = {"form": template.usable_after_form} | measure_timing(template, pool)
        ours["restart"] = measure_restart(template)
        ours |= {size: measure_footprint(template, size) for size in (0, 10, 100)}
        base = {name: each.result() for name, each in base.items()}
    missed = []
    print("| Work | Baseline | Limit | Goal | Ours |\n|---|--:|--:|--:|--:|")
    for work, unit, *figures in rows(ours, base):
        cells = (
            ""
            if each is None
            else f"{round(each, 2 if each < 10 else 1):g} {unit}".strip()
            for each in figures
        )
        print(f"| {work} | {' | '.join(cells)} |")
        if figures[2] is not None and figures[3] > figures[2]:
            missed.append(work)
    sys.exit(f"\nMissed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    print(__doc__, end="\n\n", flush=True)
    main()
