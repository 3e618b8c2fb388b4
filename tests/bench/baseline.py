"""NEC's SDK as existing integrations use it: everything in turn, under one lock."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
import logging
import time

from nec_pd_sdk.nec_pd_sdk import NECPD
from nec_pd_sdk.protocol import PDError

from tests.rig.simulation import Simulation

# The SDK logs each timeout, and one scenario is about timeouts.
logging.disable(logging.ERROR)

POLL_PERIOD = 30
# What our default entities show, besides power, signal, diagnosis and temperature.
OPCODES = (0x10, 0x60, 0x62, 0x8D, 0x54, 0x14, 0x12, 0x92, 0x8C, 0x21A, 0x270, 0x10B6)


class Client:
    """One worker thread is the lock: first come, first served."""

    def __init__(self, simulation, size, gap):
        self.simulation, self.ids = simulation, range(1, size + 1)
        self.queue = ThreadPoolExecutor(1)
        self._sdk = NECPD.from_ip_address("127.0.0.1", simulation.port)
        self._gap, self._sent_at = gap, 0

    def ask(self, monitor_id, command, *arguments):
        # The SDK does not pace itself, and a request that is too early would be lost.
        time.sleep(max(self._sent_at + self._gap - time.monotonic(), 0))
        self._sent_at = time.monotonic()
        self._sdk.helper_set_destination_monitor_id(monitor_id)
        return getattr(self._sdk, f"command_{command}")(*arguments)

    def set_backlight(self, monitor_id=1):
        return self.queue.submit(self.ask, monitor_id, "set_parameter", 0x10, 80)

    def poll(self):
        return self.queue.submit(self._poll)

    def _poll(self):
        for monitor_id in self.ids:
            with suppress(PDError, OSError):
                if self.ask(monitor_id, "power_status_read") != 1:
                    continue
                for opcode in OPCODES:
                    self.ask(monitor_id, "get_parameter", opcode)
                self.ask(monitor_id, "get_timing_report")
                self.ask(monitor_id, "self_diagnosis_status_read")
                self.ask(monitor_id, "set_parameter", 0x278, 1)
                self.ask(monitor_id, "get_parameter", 0x279)


@contextmanager
def _client(model="M551", size=1):
    with Simulation(f"{model}:1-{size}") as simulation:
        client = Client(simulation, size, gap=0.61 if model == "M551" else 0)
        with client.queue:
            yield client


def action(model, size, unplugged=()):
    with _client(model, size) as client:
        for monitor_id in unplugged:
            client.simulation.tell(f"unplug {monitor_id}")
        client.poll()
        asked_at = time.monotonic()
        client.set_backlight().result()
        return client.simulation.arrivals("E0010")[-1] - asked_at


def slider():
    with _client() as client:
        for _ in range(20):
            time.sleep(0.1)
            last, asked_at = client.set_backlight(), time.monotonic()
        last.result()
        sets = client.simulation.arrivals("E0010")
        return sets[-1] - asked_at, len(sets)


def first_values():
    """Such an integration has no entities until its first poll is done."""
    with _client() as client:
        started = time.monotonic()
        client.poll().result()
        return time.monotonic() - started


def idle():
    """Return the requests of a minute, and the longest wait for a power read."""
    with _client() as client:
        for _ in range(60 // POLL_PERIOD):
            client.poll()
            time.sleep(POLL_PERIOD)
        first, second = client.simulation.arrivals("A01D6")
        return len(client.simulation.arrivals("")), second - first


def wall(size):
    with _client(size=size) as client:
        for write in [client.set_backlight(each) for each in client.ids]:
            write.result()
        return len(client.simulation.arrivals("E0010"))


def start(pool, names):
    """Begin to measure, and return a future for each name that has a baseline."""
    work = {
        "action-1": lambda: action("M551", 1),
        "action-9": lambda: action("M551", 9),
        "action-100": lambda: action("M551", 100),
        "action-reply-paced": lambda: action("UN552S", 9),
        "action-unplugged": lambda: action("M551", 9, (2, 5, 8)),
        "slider-late": lambda: slider()[0],
        "slider-sets": lambda: slider()[1],
        "form": first_values,
        "restart": first_values,
        "idle": lambda: idle()[0],
        "remote-1": lambda: idle()[1],
        # It comes back to a monitor only after a whole round of polls.
        "remote-9": lambda: action("M551", 9),
        "remote-100": lambda: action("M551", 100),
        "frames-wall-9": lambda: wall(9),
        "frames-wall-100": lambda: wall(100),
    }
    return {name: pool.submit(work[name]) for name in names if name in work}
