"""Runs simulated monitors by themselves: python -m tests.simulator --help."""

import argparse
import asyncio
from contextlib import suppress
from itertools import chain
from pathlib import Path
import sys
import tempfile
import threading

from . import PROFILES, Line, Monitor, PtyPort, TcpPort, console
from .diagnostics import UnusableDiagnostics, read_report
from .monitor import now

_HEARTBEAT = 0.005


def _links(text):
    """Return the monitors of each link. Only a wall's file gives several links."""
    # A browser may save the file as .json.txt.
    if not Path(text).suffix:
        return [_monitors(text)]
    try:
        report = read_report(text)
    except UnusableDiagnostics as error:
        raise argparse.ArgumentTypeError(f"{text}: {error}") from error
    for sentence in report.left_out:
        print(f"{text}: {sentence} It is left out.", file=sys.stderr)
    return report.links


def _monitors(text):
    monitors = []
    for group in text.split("+"):
        model, _, ids = group.partition(":")
        if model not in PROFILES:
            raise argparse.ArgumentTypeError(f"the models are {', '.join(PROFILES)}")
        first, _, last = (ids or "1").partition("-")
        monitors += (
            Monitor(model, n) for n in range(int(first), int(last or first) + 1)
        )
    return monitors


def _parse_arguments():
    parser = argparse.ArgumentParser(
        prog="python -m tests.simulator",
        description="Prints the address of each link, then takes commands: type help.",
    )
    parser.add_argument(
        "links",
        nargs="+",
        type=_links,
        metavar="LINK",
        help="the monitors on one link, such as M551, P461:13, UN552S:1-4+M40:7, "
        "or the diagnostics file of a link or a wall, such as report.json",
    )
    parser.add_argument("--pty", action="store_true", help="use ptys, and not TCP")
    return parser.parse_args()


async def _watch_own_delay(lines):
    """A busy machine makes this process late, which is not the controller's fault."""
    while True:
        awake_at = now()
        for line in lines:
            line.own_delay = lambda since=awake_at: now() - since
        await asyncio.sleep(_HEARTBEAT)


async def _serve(arguments, folder):
    lines = {}
    for number, monitors in enumerate(chain.from_iterable(arguments.links)):
        line = Line(*monitors)
        is_serial = arguments.pty or not monitors[0].profile.has_network
        port = PtyPort(line, f"{folder}/tty{number}") if is_serial else TcpPort(line)
        await port.plug()
        lines[port.url] = line
        print(port.url, flush=True)
    loop = asyncio.get_running_loop()
    watcher = asyncio.create_task(_watch_own_delay(lines.values()))

    def answer(text):
        print(text, end="\n\n", flush=True)

    def obey(command):
        if command.startswith("await"):
            console.await_request(lines, command, answer)
        else:
            answer(console.run(lines, command))

    def read_commands():
        for command in sys.stdin:
            loop.call_soon_threadsafe(obey, command)
        # The end of a pipe means that whoever started us has gone.
        if Path("/dev/stdin").is_fifo():
            loop.call_soon_threadsafe(watcher.cancel)

    threading.Thread(target=read_commands, daemon=True).start()
    await watcher


if __name__ == "__main__":
    with (
        suppress(KeyboardInterrupt, asyncio.CancelledError),
        tempfile.TemporaryDirectory() as folder,
    ):
        asyncio.run(_serve(_parse_arguments(), folder))
