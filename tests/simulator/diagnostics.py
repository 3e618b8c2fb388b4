"""Turns a user's diagnostics file into monitors that answer as theirs did."""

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


def monitors_from(diagnostics):
    """Take the file's JSON, with or without Home Assistant's wrapper around it."""
    data = diagnostics.get("data", diagnostics)
    return [_monitor(int(key), each) for key, each in data["monitors"].items()]


def _monitor(monitor_id, described):
    power = OFF if described["power"] == "off" else ON
    monitor = Monitor(_profile(described), monitor_id, power=power)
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
