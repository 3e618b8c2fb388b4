"""Turns a user's diagnostics file into monitors that answer as theirs did."""

from collections import defaultdict
import json
from pathlib import Path
from typing import NamedTuple

from .monitor import OFF, ON, Monitor
from .profiles import Profile

# The simulator answers these itself: they were redacted, or they can be written.
_OWN_COMMANDS = {
    "AC22A02": ("C22A02",),
    "AC22000": ("C22000",),
    "AC22A45": ("C22A45",),
    "ACA0B00": ("CA0B",),
    "ACA32": ("CA32", "CA33"),
    "AC211": ("C211", "C212"),
    "ACA0403": ("CA0403",),
}


class UnusableDiagnostics(Exception):
    """A file cannot be simulated. The message says why, and what to do."""


class Report(NamedTuple):
    """The monitors of each link, and a sentence for each monitor that was left out."""

    links: list[list[Monitor]]
    left_out: list[str]


def read_report(path):
    try:
        # Given bytes, json also reads the UTF-16 and the BOM that Windows writes.
        diagnostics = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise UnusableDiagnostics(f"It cannot be read: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise UnusableDiagnostics(
            f"It is not JSON, or only a part of it ({error}). "
            "Ask for the whole file from Download diagnostics."
        ) from error
    return report_from(diagnostics)


def report_from(diagnostics):
    """Take the file's JSON, with or without Home Assistant's wrapper around it."""
    try:
        return _report(_unwrapped(diagnostics))
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise UnusableDiagnostics(
            f"It is damaged, or was edited ({type(error).__name__}: {error}). "
            "Ask for the file as it was downloaded."
        ) from error


def monitors_from(diagnostics):
    """Return all monitors in one list. `report_from` keeps a wall's links apart."""
    return [monitor for link in report_from(diagnostics).links for monitor in link]


def _unwrapped(diagnostics):
    wrapper = diagnostics if isinstance(diagnostics, dict) else {}
    domain = wrapper.get("integration_manifest", {}).get("domain", "nec_display")
    if domain != "nec_display":
        raise UnusableDiagnostics(
            f"It is from the integration {domain!r}, and not from NEC Display."
        )
    data = wrapper.get("data", wrapper)
    if isinstance(data, dict) and data.keys() & {"monitors", "members"}:
        return data
    if isinstance(data, dict) and data.keys() >= {"entry", "state"}:
        raise UnusableDiagnostics(
            f"Its entry was not loaded ({data['state']}), so it holds no monitor. "
            "Ask for a new file once the entry is loaded, or for a debug log."
        )
    raise UnusableDiagnostics("It is not a diagnostics file of NEC Display.")


def _report(data):
    links, left_out = defaultdict(list), []
    for name, described in _listed(data).items():
        if described is None:
            left_out.append(f"{name} was disabled, removed or not loaded.")
        elif not (described["model"] or described["replies"]):
            left_out.append(f"Nothing was learned yet about {name.lower()}.")
        else:
            links[described["link_index"]].append(_monitor(described))
    if not links:
        advice = (
            "Ask for a new file after a monitor has been on and connected for two "
            "minutes, or for a debug log."
        )
        raise UnusableDiagnostics(
            " ".join(["It holds no monitor to simulate.", *left_out, advice])
        )
    return Report(list(links.values()), left_out)


def _listed(data):
    """Return each monitor's description in the form of a wall's member, by a name."""
    if "monitors" in data:
        return {
            f"Monitor {key}": each | {"link_index": 0, "monitor_id": int(key)}
            for key, each in data["monitors"].items()
        }
    if "links" not in data:
        raise UnusableDiagnostics(
            "It is a wall's file from version 0.2.0, which lacks the links and Monitor "
            "IDs. Ask for the file from each member's device page, or for the wall's "
            "file after an update."
        )
    return {f"Member {n}": each for n, each in enumerate(data["members"], start=1)}


def _monitor(described):
    link, monitor_id = described["link_index"], described["monitor_id"]
    if monitor_id not in range(1, 101):
        raise ValueError(f"{monitor_id!r} is not a Monitor ID")
    power = OFF if described["power"] == "off" else ON
    monitor = Monitor(_profile(described), monitor_id, power=power)
    if link:
        # Both are made from the Monitor ID, which a monitor on another link may share.
        monitor.serial = f"SIM{link:02}{monitor_id:03}"
        monitor.mac = f"02005E{link:04X}{monitor_id:02X}"
    _take_over_sensors(monitor, described["replies"].values())
    _take_over_settings(monitor)
    return monitor


def _profile(described):
    recorded = dict(pair for pairs in described["replies"].values() for pair in pairs)
    commands = {
        request: reply for request, reply in recorded.items() if request[0] == "A"
    }
    own = [
        codes for start, codes in _OWN_COMMANDS.items() if start in " ".join(commands)
    ]
    listed = {int(code): name for code, name in described["inputs"].items()}
    replies = {"AC216": "BBE", "AC217": "BBE"} | commands
    return Profile(
        model=described["model"] or "",
        parameters={
            int(request[1:], 16): (int(reply[9:13], 16), int(reply[13:17], 16))
            for request, reply in recorded.items()
            if request[0] == "C"
        },
        inputs=listed or dict.fromkeys(range(1, 256), ""),
        commands=("C210", *(code for codes in own for code in codes)),
        # What the engine had locked is not among the parameters.
        engine_locks=(),
        needs_gap=not described["reply_paced"],
        replies={
            request: reply for request, reply in replies.items() if "*" not in reply
        },
    )


def _take_over_sensors(monitor, transcripts):
    for transcript in transcripts:
        match transcript:
            case [[selection, _], ["C0279", reply]]:
                halves = int.from_bytes(bytes.fromhex(reply[13:17]), signed=True)
                monitor.temperatures[int(selection[5:], 16) - 1] = halves / 2
            case [[selection, _], ["C027B", reply]]:
                monitor.fans[int(selection[5:], 16) - 1] = int(reply[13:17], 16)


def _take_over_settings(monitor):
    """Move what can be written out of the fixed replies."""
    if reply := monitor.replies.pop("ACA0B00", None):
        monitor.current.power_save_mode = int(reply[7:9], 16)
    if reply := monitor.replies.pop("ACA32", None):
        monitor.current.lock = reply[5:]
    if reply := monitor.replies.pop("AC211", None):
        monitor.clock = reply[5:]
    monitor.save()
    monitor.saves = 0
