"""The stateful model: what callers, people, the line and the mains can do to a monitor.

The two oracles judge each example when its desk is left. The model adds what they do
not see: the pacing, what is shown, that changes get saved, and that the link settles.
"""

from contextlib import ExitStack

import hypothesis
from hypothesis import HealthCheck, note, settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.jobs import keys
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import VOLUME
from tests import oracles
from tests.simulator import faults
from tests.simulator.record import Cause

from .desk import COMMANDS, READ_POWER, REPLY_TIME, SAVE, SHOWN, Desk

STEPS = 12
ON, OFF = PowerMode.ON, PowerMode.OFF
_MENU_KEY = 0x20
_OURS = (Cause.WRITE, Cause.MODE)

# By key, so that a failure prints briefly.
SETTINGS = {setting.key: setting for setting in SHOWN}
levels = st.sampled_from((50, 20, 80, 99))
inputs = st.tuples(st.just("input"), st.sampled_from((17, 15)))
sliders = st.sampled_from(("backlight", "contrast", "volume"))
choices = st.one_of(
    st.tuples(sliders, levels),
    inputs,
    st.tuples(st.just("picture_mode"), st.sampled_from((3, 8))),
)
remote_choices = st.one_of(st.tuples(sliders, st.sampled_from((10, 70, 50))), inputs)
modes = st.sampled_from((ON, OFF))
pauses = st.sampled_from((0, 0.1, 0.4, 0.7, 1.5, 2.5, 4, 12, 30))
seconds = st.sampled_from((1, 4, 12))


class Model(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.desk = None
        self.calls = []
        # The last call for each setting that has named its value.
        self.latest = {}

    @initialize(
        model=st.sampled_from(("M551", "P461", "P462", "UN552S")),
        is_on=st.booleans(),
        has_eco_standby=st.sampled_from((False, False, True)),
        switched_mains=st.sampled_from((False, False, True)),
        pause=pauses,
    )
    def plug_in(self, model, is_on, has_eco_standby, switched_mains, pause):
        desk = Desk(model, switched_mains=switched_mains)
        self.desk, self.panel = self.stack.enter_context(desk), desk.panel
        self.panel.power = ON if is_on else OFF
        self.panel.eco_standby = has_eco_standby
        desk.wait(10 + pause)

    def teardown(self):
        try:
            with self.stack:
                if self.desk:
                    self.settle()
        except Exception:
            note(_timeline(self.desk))
            raise

    def ask(self, *asked, shows=None):
        self.calls.append(call := self.desk.ask(*asked))
        self.latest |= {key: (call, value) for key, value in (shows or {}).items()}

    @rule(choice=choices, pause=pauses)
    def set(self, choice, pause):
        key, value = choice
        self.ask(parts.value(SETTINGS[key], value), shows={key: value})
        self.desk.wait(pause)

    @rule(scene=st.lists(choices, min_size=1, max_size=3), place=st.integers(0, 3))
    def scene(self, scene, place):
        for choice in (*scene[:place], None, *scene[place:]):
            if choice:
                self.set(choice, 0.01)
            else:
                self.switch(ON, 0.01)

    @rule(by=st.sampled_from((1, -1, 5)), pause=pauses)
    def step(self, by, pause):
        self.ask(parts.step(VOLUME, by), shows={"volume": None})
        self.desk.wait(pause)

    @rule(mode=modes, pause=pauses)
    def switch(self, mode, pause):
        self.ask(parts.power(mode), shows={"power": mode})
        self.desk.wait(pause)

    @rule(level=levels, seconds=seconds, pause=pauses)
    def fade(self, level, seconds, pause):
        monitors = [self.desk.monitor]
        fade = parts.fade_to(monitors, level, seconds)
        self.ask(parts.wake(monitors), fade, shows={"power": None, "backlight": None})
        self.desk.wait(pause)

    @rule(seconds=seconds, pause=pauses)
    def fade_off(self, seconds, pause):
        fade = parts.fade_off([self.desk.monitor], seconds)
        self.ask(*fade, shows={"power": OFF, "backlight": None})
        self.desk.wait(pause)

    @rule(pause=pauses)
    def identify(self, pause):
        self.ask(parts.blink, shows={"backlight": None})
        self.desk.wait(pause)

    @rule(pause=pauses)
    def press_a_key(self, pause):
        wants = {oracles.KEY: oracles.Presses([_MENU_KEY])}
        screen = self.desk.screen(job_wants=wants)
        self.calls.append(self.desk.call(keys.press(screen, "menu")))
        self.desk.wait(pause)

    @precondition(lambda self: not self.desk.monitor.available)
    @rule(mode=modes, pause=pauses)
    def wall_is_switched_without_it(self, mode, pause):
        self.desk.leave_behind(parts.power(mode))
        self.latest.pop("power", None)
        self.desk.wait(pause)

    @precondition(lambda self: self.is_passed_over())
    @rule(choice=choices, pause=pauses)
    def wall_is_set_without_it(self, choice, pause):
        key, value = choice
        self.desk.leave_behind(parts.value(SETTINGS[key], value))
        self.latest.pop(key, None)
        self.desk.wait(pause)

    def is_passed_over(self):
        return not self.desk.monitor.available or self.desk.monitor.power is OFF

    @precondition(lambda self: self.waiting())
    @rule(pause=pauses)
    def cancel_a_call(self, pause):
        self.desk.cancel(self.waiting()[-1])
        self.desk.wait(pause)

    def waiting(self):
        return [call for call in self.calls if call.is_waiting]

    @rule(
        fault=st.sampled_from(
            (faults.lose_request, faults.lose_reply, faults.busy, faults.late(3))
        ),
        on=st.sampled_from(("", "E", "C", SAVE, READ_POWER, "AC203D6")),
        times=st.sampled_from((1, 2, 4)),
    )
    def spoil_line(self, fault, on, times):
        self.desk.inject(fault, on=on, times=times)

    @rule(pause=pauses)
    def pull_or_plug_cable(self, pause):
        self.desk.set_link(is_down=not self.desk.is_down)
        self.desk.wait(pause)

    @rule(choice=remote_choices, pause=pauses)
    def remote_sets(self, choice, pause):
        opcode, value = SETTINGS[choice[0]].opcode, choice[1]
        if self.panel.power == ON:
            self.panel[opcode] = self.panel.saved.values[opcode] = value
        self.desk.wait(pause)

    @rule(pause=pauses)
    def remote_toggles_power(self, pause):
        self.panel.switch(ON if self.panel.power == OFF else OFF)
        # A reply that is on its way tells of the time before.
        self.desk.wait(REPLY_TIME + pause)

    @rule(pause=pauses)
    def source_stops_or_starts(self, pause):
        panel = self.panel
        panel.lose_signal() if panel.has_signal else panel.regain_signal()
        self.desk.wait(pause)

    @rule(out_for=st.sampled_from((0, 5, 40)), pause=pauses)
    def cut_mains(self, out_for, pause):
        self.panel.lose_mains()
        self.desk.wait(out_for)
        self.panel.regain_mains()
        self.desk.wait(pause)

    @rule(is_killed=st.booleans(), pause=pauses)
    def restart(self, is_killed, pause):
        self.desk.crash() if is_killed else self.desk.restart()
        # No run knows when the last one sent a command.
        self.panel.quiet_until = 0
        self.desk.wait(pause)

    @rule(minutes=st.sampled_from((1, 11)))
    def time_passes(self, minutes):
        self.desk.wait(60 * minutes)

    @invariant()
    def pacing_holds(self):
        assert self.desk.disturbances == []

    @invariant()
    def a_value_shows_while_its_caller_waits(self):
        for key, (call, value) in self.latest.items():
            if call.is_waiting and value is not None:
                assert self.shown(key) == value, key

    def shown(self, key):
        monitor = self.desk.monitor
        if key == "power":
            return monitor.power and (OFF if monitor.power is OFF else ON)
        return monitor.value(SETTINGS[key]).value

    def settle(self):
        """Mend everything and turn the monitor on, so that all that is owed is due."""
        desk, panel = self.desk, self.panel
        desk.wait(300, until=lambda: not self.waiting())
        desk.mend()
        panel.regain_signal()
        desk.wait(90)
        while panel.power == OFF:
            panel.switch(ON)
            desk.wait(90)
        assert self.shown("power") is ON
        for key, setting in SETTINGS.items():
            changes = (c for c in panel.record.changes if c.key == setting.opcode)
            # What is polled seldom may have changed unseen.
            if setting.everyday or all(each.cause in _OURS for each in changes):
                assert self.shown(key) == panel[setting.opcode], f"{key} is not shown"
        desk.log.clear()
        desk.wait(30)
        assert desk.requests(*COMMANDS) == []
        assert len(desk.log) <= 12


def _timeline(desk):
    record = desk.panel.record
    events = [*desk.ledger.calls, *record.requests, *record.changes, *record.outages]
    events += desk.ledger.milestones[desk.panel]
    return "\n".join(
        f"{each.time:7.2f} {each}" for each in sorted(events, key=lambda e: e.order)
    )


def run_model(examples, *, seed):
    """Without a seed, each run tries other examples."""
    options = settings(
        max_examples=examples,
        stateful_step_count=STEPS,
        derandomize=False,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    model = Model if seed is None else hypothesis.seed(seed)(lambda: Model())
    run_state_machine_as_test(model, settings=options)
