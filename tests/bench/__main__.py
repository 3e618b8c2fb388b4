"""Measures the figures, prints them as a table, and fails if a goal is missed."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from fnmatch import filter as matching
import sys
import traceback

from . import baseline, clocked, footprints, links, starts
from .figures import FIGURES

# Each takes the names that are wanted, and yields names with what was measured.
_STAGES = (clocked.measure, starts.measure, links.measure, footprints.measure)
_SECONDS = {"min": 60}


def _names_like(pattern):
    names = matching(FIGURES, pattern) or matching(FIGURES, f"{pattern}-*")
    if not names:
        raise argparse.ArgumentTypeError(f"no figure is called {pattern}")
    return names


def _parse_arguments():
    parser = argparse.ArgumentParser(
        prog="script/bench",
        description=__doc__,
        epilog="\n".join(f"{name:22}{each.work}" for name, each in FIGURES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "figures",
        nargs="*",
        type=_names_like,
        metavar="FIGURE",
        help="a name from the list below, or its first word; by default, all",
    )
    parser.add_argument(
        "--baseline",
        action="store_true",
        help="also measure NEC's SDK, which takes 18 minutes to poll 100 monitors",
    )
    return parser.parse_args()


def _measure(wanted):
    measured = {}
    for stage in _STAGES:
        try:
            for name, value in stage(wanted):
                measured[name] = value / _SECONDS.get(FIGURES[name].unit, 1)
                print(f"{name}: {_cell(measured[name], FIGURES[name])}", flush=True)
        except Exception:  # noqa: BLE001
            # The other stages still have their figures to give.
            traceback.print_exc()
    return measured


def _cell(value, figure):
    if value is None:
        return ""
    digits = 3 if value < 0.1 else 2 if value < 10 else 1
    return f"{round(value, digits):g} {figure.unit}".strip()


def main():
    arguments = _parse_arguments()
    wanted = {name for names in arguments.figures for name in names} or set(FIGURES)
    with ThreadPoolExecutor(len(FIGURES)) as pool:
        running = baseline.start(pool, wanted if arguments.baseline else ())
        ours = _measure(wanted)
        baselines = {name: each.result() for name, each in running.items()}
    missed = []
    print("\n| Name | Work | Baseline | Limit | Goal | Ours |")
    print("|---|---|--:|--:|--:|--:|")
    for name, figure in FIGURES.items():
        if name not in wanted and name not in ours:
            continue
        goal = figure.goal_among(ours)
        values = baselines.get(name), figure.limit, goal, ours.get(name)
        cells = " | ".join(_cell(each, figure) for each in values)
        print(f"| `{name}` | {figure.work} | {cells} |")
        if name not in ours or (goal is not None and ours[name] > goal):
            missed.append(name)
    sys.exit(f"\nMissed: {' '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
