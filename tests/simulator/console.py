"""Commands, one to a line, that do to monitors what people and power cuts would."""

import asyncio
from itertools import count
import json
from math import inf
import re

from . import faults
from .monitor import OFF, ON, POWER_SAVE, Monitor

# Seconds from the return of the mains until a network port takes connections.
_NETWORK_AFTER = 8
_LONGEST_CUT = 86_400
_REPLACING_TAKES = 5
_spares = count(1)
_POWER_NAMES = {ON: "on", POWER_SAVE: "in power save"}

HELP = """\
status            what each monitor shows, and what it has saved
cut               a mains cut: whatever was not saved is lost
cut SECONDS       the same for so long, and the network takes 8 s more
signal ID off     the source stops, and the monitor goes into power save
signal ID on      the source is back, and wakes it
on ID, off ID     the remote's power keys
set ID OP VALUE   change a value as the menu would, such as: set 1 0010 30
unplug ID, plug ID
replace ID        a spare takes its place, while the link has no mains for 5 s
fault ID CODE     a self-diagnosis code, such as 80 for a fan; 00 clears it
break ID HOW      spoil the link of that monitor. HOW is the error that a form gives:
                  no_reply, only_echo, garbled, other_protocol, damaged_replies
                  or connection_closed
mend ID           the link works again"""

_BAD_LINES = {
    "no_reply": faults.lose_request,
    "only_echo": faults.loop_back,
    # What a reply may look like at the wrong speed.
    "garbled": faults.instead(bytes.fromhex("80 F8 00 78 FE 80 00 F8 78 80")),
    # A Sharp-badged display that is set to its text protocol.
    "other_protocol": faults.instead(b"ERR\r\n"),
    "damaged_replies": faults.damage,
}


def run(lines, command):
    """Carry out a command on named lines, and return one answer to print."""
    word, *arguments = command.split() or ["help"]
    monitors = [monitor for line in lines.values() for monitor in line.monitors]
    if word == "status":
        return "\n".join(
            f"{name}: {_describe(monitor)}"
            for name, line in lines.items()
            for monitor in line.monitors
        )
    if word == "dump":
        return json.dumps({name: _dump(line) for name, line in lines.items()})
    if word == "cut" and arguments:
        return _cut_for(lines.values(), arguments[0])
    if word == "cut":
        for monitor in monitors:
            monitor.cut_mains()
        return "The mains went and came back."
    try:
        return _run_by_id(lines.values(), word, int(arguments[0]), arguments[1:])
    except IndexError, KeyError, TypeError, ValueError:
        return HELP


def _run_by_id(lines, word, monitor_id, arguments):
    chosen = [
        (line, monitor)
        for line in lines
        for monitor in line.monitors
        if monitor.monitor_id == monitor_id
    ]
    for line, monitor in chosen:
        if word == "replace":
            _replace(line, monitor, *arguments)
        elif word in _ON_ITS_LINE:
            _ON_ITS_LINE[word](line, *arguments)
        else:
            _ON_ONE[word](monitor, *arguments)
    return "Done." if chosen else "No monitor has that ID."


def await_request(lines, command, answer):
    """For `await PATTERN`: answer once a request fits, written as in `13:C0010`."""
    pattern = re.compile(command.removeprefix("await").strip())

    def answer_if_it_fits(seen):
        if pattern.match(text := f"{seen.target}:{seen.text}"):
            for line in lines.values():
                line.on_request = lambda _: None
            answer(text)

    for line in lines.values():
        line.on_request = answer_if_it_fits


def _cut_for(lines, text):
    if not (re.fullmatch("[0-9]{1,5}", text) and int(text) <= _LONGEST_CUT):
        return HELP
    if not all(monitor.has_mains for line in lines for monitor in line.monitors):
        return "The mains is off already."
    loop = asyncio.get_running_loop()
    for line in lines:
        line.lose_mains()
        loop.call_later(int(text), line.regain_mains, None, _NETWORK_AFTER)
    return f"The mains is off for {int(text)} s."


def _replace(line, monitor):
    spare, number = Monitor(monitor.profile, monitor.monitor_id), next(_spares)
    spare.serial, spare.mac = f"SPARE{number:03}", f"02005E53{number:04X}"
    line.monitors[line.monitors.index(monitor)] = spare
    line.lose_mains()
    asyncio.get_running_loop().call_later(_REPLACING_TAKES, line.regain_mains)


def _set_signal(monitor, word):
    {"on": monitor.regain_signal, "off": monitor.lose_signal}[word]()


def _set_fault(monitor, code):
    monitor.faults = [int(code, 16)] if int(code, 16) else []


def _break(line, how):
    fault = None if how == "connection_closed" else _BAD_LINES[how]
    line.mend()
    if fault:
        line.inject(fault, times=inf)
    else:
        line.drops_clients = True


_ON_ITS_LINE = {"break": _break, "mend": lambda line: line.mend()}
_ON_ONE = {
    "on": lambda monitor: monitor.switch(ON),
    "off": lambda monitor: monitor.switch(OFF),
    "set": lambda monitor, op, value: monitor.__setitem__(int(op, 16), int(value)),
    "plug": lambda monitor: setattr(monitor, "plugged_in", True),
    "unplug": lambda monitor: setattr(monitor, "plugged_in", False),
    "signal": _set_signal,
    "fault": _set_fault,
}


def _describe(monitor):
    power = _POWER_NAMES.get(monitor.power, "off")
    return (
        f"{monitor.profile.model} with ID {monitor.monitor_id} is "
        f"{power if monitor.has_mains else 'without mains'}, input {monitor[0x0060]}, "
        f"backlight {monitor[0x0010]} (saved: {monitor.saved.values[0x0010]})"
    )


def _dump(line):
    """Everything that a program in another process may want to check."""
    return {
        "requests": [(seen.time, seen.target, seen.text) for seen in line.log],
        "violations": line.violations,
        "saved": {
            monitor.monitor_id: {f"{k:04X}": v for k, v in monitor.saved.values.items()}
            for monitor in line.monitors
        },
        "backlights": {
            monitor.monitor_id: [monitor[0x0010], monitor.saved.values[0x0010]]
            for monitor in line.monitors
        },
    }
