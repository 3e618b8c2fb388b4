"""One simulated monitor: its power states, and its values in force and saved."""

import asyncio
from copy import deepcopy
from dataclasses import dataclass, field
from math import inf

from . import commands, parameters
from .profiles import PROFILES, Profile
from .wire import NULL

ON, POWER_SAVE, OFF = 1, 2, 4


def now():
    return asyncio.get_running_loop().time()


@dataclass
class Settings:
    """Everything that a Save stores and a mains cut takes back."""

    values: dict[int, int]
    programs: dict[int, str] = field(default_factory=dict)
    power_save_mode: int = 0
    lock: str = "02000000006400"


class Monitor:
    """Tests may change any attribute, as the remote, the room or a fault would."""

    def __init__(self, profile, monitor_id=1, *, power=ON):
        self.profile = profile if isinstance(profile, Profile) else PROFILES[profile]
        self.monitor_id = monitor_id
        self.power = power
        self.current = Settings(self.factory_values())
        self.saved = deepcopy(self.current)
        self.saves = 0
        self.serial = f"SIM{monitor_id:05}"
        self.firmware = self.profile.firmware
        self.mac = f"00005E0053{monitor_id:02X}"
        self.input_names = dict(self.profile.inputs)
        self.temperatures = [31.5, 28.0, 35.0]
        self.fans = [1, 1, 0]
        self.faults = []
        self.has_signal = True
        self.clock = "190C1F03173B01"
        self.keys = []

        self.plugged_in = True
        self.answers_all = True
        # In eco standby nothing reaches it while it is off.
        self.eco_standby = False
        self.replies = dict(self.profile.replies)
        self.refused = set()
        self.deaf_for = self.profile.deaf_for
        self.ready_after = self.profile.ready_after
        self.deaf_until = self.busy_until = -inf
        # It goes on reporting the old input for this long after a change.
        self.input_lag = 0
        self.old_input = (0, -inf)
        # The manuals ask to be left alone until then.
        self.quiet_until = -inf

    def __getitem__(self, opcode):
        return self.current.values[opcode]

    def __setitem__(self, opcode, value):
        self.current.values[opcode] = value

    @property
    def is_reachable(self):
        return self.plugged_in and not (self.eco_standby and self.power == OFF)

    def factory_values(self):
        return {opcode: value for opcode, (_, value) in self.profile.parameters.items()}

    def switch(self, power):
        """Turn it on or off, as the remote does."""
        if power == ON and self.power == OFF:
            self.deaf_until = now() + self.deaf_for
            self.busy_until = now() + self.ready_after
        elif power == OFF and self.power != OFF:
            self.busy_until = now() + 2
        self.power = power

    def save(self):
        self.saved = deepcopy(self.current)
        self.saves += 1

    def cut_mains(self):
        """Lose what was not saved. It comes back in the power state that it had."""
        self.current = deepcopy(self.saved)
        if self.power != OFF:
            self.power = OFF
            self.switch(ON)

    def answer(self, text):
        """Return the reply to a request, or None for silence."""
        if not self.is_reachable or now() < self.deaf_until:
            return None
        if now() < self.busy_until:
            return NULL
        if self.power == OFF:
            # The standby firmware, unlike the running one, takes lower case too.
            text = text.upper()
            works = ("A01D6", "AC203D6", "AC2100003", "AC2100052")
            if not text.startswith((*works, *self.profile.standby_requests)):
                return self._decline_in_standby(text)
        if text in self.replies:
            return self.replies[text]
        if text != text.upper():
            return NULL
        try:
            if text[0] == "A":
                return commands.answer(self, text[1:])
            return parameters.answer(self, text) if text[0] in "CE" else NULL
        except ValueError, IndexError:
            return NULL

    def leave_alone_for(self, seconds):
        if self.profile.needs_quiet:
            self.quiet_until = now() + seconds

    def change_input(self, code):
        self.leave_alone_for(10)
        self.old_input = (self[0x0060], now() + self.input_lag)
        if not self.input_lag:
            self.busy_until = now() + self.profile.switching_for
        self[0x0060] = code

    def reported_input(self):
        code, until = self.old_input
        return code if now() < until else self[0x0060]

    def _decline_in_standby(self, text):
        if self.profile.in_standby == "refusal" and text[0] in "CE":
            return parameters.refusal(text)
        return None if self.profile.in_standby == "silence" else NULL
