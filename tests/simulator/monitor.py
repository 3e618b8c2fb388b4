"""One simulated monitor: its power states, and its values in force and saved."""

import asyncio
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from math import inf

from . import commands, parameters, timer
from .clock import Clock
from .profiles import PROFILES, Profile
from .record import KEY, LOCK, POWER, POWER_SAVE_MODE, Cause, Outage, Record
from .wire import NULL

ON, POWER_SAVE, OFF = 1, 2, 4
_POWER_SAVE_SWITCH, _POWER_ON_DELAY, _VOLUME = 0x00E1, 0x02D8, 0x0062
# By power save mode: auto power save, auto standby, disabled.
_WITHOUT_SIGNAL = {0: POWER_SAVE, 1: OFF, 2: ON}
# ECO standby, LAN power off, and low power.
_DEEP_STANDBY = {0x029A: 2, 0x10D3: 1, 0x11EE: 1}


def now():
    return asyncio.get_running_loop().time()


@dataclass
class Settings:
    """Everything that a Save stores and a mains cut takes back."""

    values: dict[int, int]
    programs: dict[int, str] = field(default_factory=dict)
    power_save_mode: int = 0
    # Fan control of temperature sensors 2 and 3. That of sensor 1 is among `values`.
    fan_offsets: dict[int, int] = field(default_factory=lambda: {2: 1, 3: 1})
    lock: str = "02000000006400"


class Monitor:
    """Tests may change any attribute, as the remote, the room or a fault would."""

    def __init__(self, profile, monitor_id=1, *, power=ON):
        self.profile = profile if isinstance(profile, Profile) else PROFILES[profile]
        self.monitor_id = monitor_id
        # Off until `keep_record`, since it grows with every request.
        self.record = None
        self._cause = None
        self.timepiece = Clock("190C1F03173B01")
        self._is_in_timer = False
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
        # By itself this changes only what it reports: see `lose_signal`.
        self.has_signal = True
        # Seconds without a signal until it goes into power save.
        self.sleeps_after = 5
        # Whether power save answers as little as standby does.
        self.declines_in_power_save = False
        self._awaits_signal = False
        self.keys = []
        # Each step of the volume, as 1 or -1.
        self.volume_steps = []

        self.plugged_in = True
        self.has_mains = True
        self.answers_all = True
        # In eco standby nothing reaches it while it is off. This is for a menu setting
        # that has no op code; those of `_DEEP_STANDBY` do the same.
        self.eco_standby = False
        # Seconds in standby after which the monitors behind it on the line are cut off.
        self.cuts_chain_after = inf
        self._off_since = -inf
        # No NEC is known to decline the read of its power state in standby.
        self.reports_standby = True
        self.replies = dict(self.profile.replies)
        self.refused = set()
        # What it leaves unanswered if it does not know it: "A" for commands, and "CE"
        # for op codes. Otherwise it sends NULL or a refusal.
        self.ignores_unknown = ""
        # Op codes that it reports, but refuses to set.
        self.locked = set()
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
        self.update_record()

    @property
    def power(self):
        self._run_timer()
        if self._starts_at < inf and now() >= self._starts_at:
            self._start(self._starts_at)
        if self._sleeps_at < inf and now() >= self._sleeps_at:
            with self._changed_by(Cause.SIGNAL):
                self.power = self._power_without_signal()
        return self._power

    @power.setter
    def power(self, power):
        self._power, self._sleeps_at, self._starts_at = power, inf, inf
        self.update_record()

    @property
    def clock(self):
        """The clock's record. To assign one stops the clock there."""
        self._run_timer()
        return self.timepiece.record

    @clock.setter
    def clock(self, record):
        self._run_timer()
        self.timepiece.stop_at(record)

    def set_clock(self, record):
        """Start the clock, and with it the timer. Programs that it skips do not run."""
        self._run_timer()
        self.timepiece.start_at(record, now())

    @property
    def is_reachable(self):
        if not (self.plugged_in and self.has_mains):
            return False
        return not (self.power == OFF and self.has_deep_standby)

    @property
    def cuts_chain(self):
        if self.cuts_chain_after == inf:
            return False
        if self.power == OFF:
            return now() >= self._off_since + self.cuts_chain_after
        return now() < self.deaf_until

    @property
    def has_deep_standby(self):
        return self.eco_standby or any(
            self.current.values.get(opcode) == value
            for opcode, value in _DEEP_STANDBY.items()
        )

    def factory_values(self):
        return {opcode: value for opcode, (_, value) in self.profile.parameters.items()}

    def switch(self, power):
        """Turn it on or off, as the remote does."""
        if power == ON and self.power == OFF:
            # It goes on saying that it is off for as long as its power-on delay.
            if delay := self.current.values.get(_POWER_ON_DELAY):
                self._starts_at = min(self._starts_at, now() + delay)
                self.update_record()
            else:
                self._start(now())
            return
        if power == OFF and self.power != OFF:
            self.busy_until, self._off_since = now() + 2, now()
        self.power = power
        self._count_down_to_sleep()

    def lose_signal(self):
        """The source stops. No Set wakes it, and power-on only for `sleeps_after`."""
        self.has_signal, self._awaits_signal = False, True
        self._count_down_to_sleep()

    def regain_signal(self):
        if self.power == POWER_SAVE:
            with self._changed_by(Cause.SIGNAL):
                self.power = ON
        self.has_signal, self._awaits_signal, self._sleeps_at = True, False, inf

    def save(self):
        self.saved = deepcopy(self.current)
        self.saves += 1

    def cut_mains(self):
        """Lose what was not saved. It comes back in the power state that it had."""
        self._forget_unsaved()
        if self.power != OFF:
            with self._changed_by(Cause.MAINS):
                self.power = OFF
                self.switch(ON)

    def lose_mains(self):
        """Go silent until `regain_mains`. `power` is the state that it will resume."""
        self._run_timer()
        self.has_mains = False
        self._forget_unsaved()

    def regain_mains(self, silent_for=None):
        """Start as after power-on, or be silent for just so many seconds."""
        self._run_timer()
        self.has_mains = True
        self.cut_mains()
        if silent_for is not None:
            self.deaf_until = self.busy_until = now() + silent_for

    def keep_record(self):
        self.record = self.record or Record(self._values())

    def update_record(self):
        """Put down to a person whatever a test has changed since the last update."""
        if self.record and not self._cause:
            self.record.note_values(now(), self._values(), Cause.PERSON)

    def answer(self, text, *, is_broadcast=False):
        """Return the reply to a request, or None for silence."""
        if not self.record:
            return self._answer(text)
        # Reading the power state moves it on to the present.
        _ = self.power
        self.update_record()
        request = self.record.note_request(now(), text, is_broadcast=is_broadcast)
        if request.is_write:
            cause = Cause.PERSON if request.key == KEY else Cause.MODE
            with self._changed_by(cause, written=request.key):
                reply = self._answer(text)
        else:
            reply = self._answer(text)
        self.record.note_reply(request, reply)
        return reply

    def miss(self, text, reply=None, *, is_broadcast=False):
        """Note a request that did not get through, and any reply made up for it."""
        if self.record:
            self.update_record()
            request = self.record.note_request(now(), text, is_broadcast=is_broadcast)
            self.record.note_reply(request, reply)

    def lose_connection(self):
        """Note that the controller has been cut off, and knows it."""
        if self.record:
            self.record.outages.append(Outage(now(), is_of_mains=False))

    def _values(self):
        return {
            **self.current.values,
            # A monitor that waits out its power-on delay has obeyed.
            POWER: ON if self._starts_at < inf else self._power,
            POWER_SAVE_MODE: self.current.power_save_mode,
            LOCK: int(self.current.lock[:4], 16),
        }

    @contextmanager
    def _changed_by(self, cause, written=None):
        if not self.record or self._cause:
            yield
            return
        self.update_record()
        self._cause = cause
        try:
            yield
        finally:
            self._cause = None
            self.record.note_values(now(), self._values(), cause, written)

    def _forget_unsaved(self):
        with self._changed_by(Cause.MAINS):
            if self.record:
                self.record.outages.append(Outage(now(), is_of_mains=True))
            self.current = deepcopy(self.saved)

    def _answer(self, text):
        if not self.is_reachable or now() < self.deaf_until:
            return None
        if now() < self.busy_until:
            return NULL
        if self.power == OFF or (self.power != ON and self.declines_in_power_save):
            # The standby firmware, unlike the running one, takes lower case too.
            text = text.upper()
            works = ("AC203D6", "AC2100003", "AC2100052")
            works += ("A01D6",) if self.reports_standby else ()
            if not text.startswith((*works, *self.profile.standby_requests)):
                return self._decline_in_standby(text)
        if text in self.replies:
            return self.replies[text]
        if text != text.upper():
            return NULL
        reply = self._carry_out(text)
        is_unknown = reply == NULL or (
            text[0] in "CE" and int(text[1:5], 16) not in self.profile.parameters
        )
        return None if is_unknown and text[0] in self.ignores_unknown else reply

    def _carry_out(self, text):
        try:
            if text[0] == "A":
                return commands.answer(self, text[1:])
            return parameters.answer(self, text) if text[0] in "CE" else NULL
        except ValueError, IndexError:
            return NULL

    def leave_alone_for(self, seconds):
        if self.profile.needs_quiet:
            self.quiet_until = now() + seconds

    def step_volume(self, by):
        self.volume_steps.append(by)
        if _VOLUME in self.current.values:
            self[_VOLUME] += by

    def change_input(self, code):
        self.leave_alone_for(10)
        self.old_input = (self[0x0060], now() + self.input_lag)
        if not self.input_lag:
            self.busy_until = now() + self.profile.switching_for
        self[0x0060] = code

    def reported_input(self):
        code, until = self.old_input
        return code if now() < until else self[0x0060]

    def _run_timer(self):
        """Carry out the programs whose minutes have begun. They count as a person."""
        if self._is_in_timer or not self.timepiece.is_running:
            return
        self._is_in_timer = True
        for minute, began_at in self.timepiece.advance(now()):
            for is_on, source in timer.run(self, minute) if self.has_mains else ():
                if is_on and self._power == OFF:
                    self._start(began_at)
                elif not is_on:
                    self.switch(OFF)
                if source:
                    self[0x0060] = source
        self._is_in_timer = False

    def _start(self, time):
        self.deaf_until = time + self.deaf_for
        self.busy_until = time + self.ready_after
        self.power = ON
        self._count_down_to_sleep()

    def _count_down_to_sleep(self):
        if self._awaits_signal and self.power == ON:
            self._sleeps_at = max(now(), self.busy_until) + self.sleeps_after

    def _power_without_signal(self):
        if self.current.values.get(_POWER_SAVE_SWITCH) == 0:
            return ON
        return _WITHOUT_SIGNAL.get(self.current.power_save_mode, POWER_SAVE)

    def _decline_in_standby(self, text):
        if self.profile.in_standby == "refusal" and text[0] in "CE":
            return parameters.refusal(text)
        return None if self.profile.in_standby == "silence" else NULL
