"""A Hypothesis state machine that mixes calls, the remote, line faults and mains cuts.

It runs on a `Desk` with one monitor, or on a `Hall` with a wall of three. The two
oracles judge each example at its end. The model checks what they do not see: the
pacing, the values that are shown, and that the link settles.
"""

from contextlib import ExitStack
from dataclasses import replace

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
from .hall import Hall

STEPS = 12
ON, OFF = PowerMode.ON, PowerMode.OFF
_MENU_KEY = 0x20
_OURS = (Cause.WRITE, Cause.MODE)
_CHAINS = {
    "M551": ("M551", "M551", "M551"),
    "P461": ("M551", "P461", "UN552S"),
    "P462": ("P462", "P462", "P461"),
    "UN552S": ("UN552S", "UN552S", "UN552S"),
}
_FAULTS = {
    "lose request": faults.lose_request,
    "lose reply": faults.lose_reply,
    "busy": faults.busy,
    "late": faults.late(3),
}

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
rarely = st.sampled_from((False, False, True))
# A member's place. For a call, a place beyond the last member is the wall.
places = st.integers(0, 5)


class Model(RuleBasedStateMachine):
    def __init__(self, *, is_wall):
        super().__init__()
        self.is_wall = is_wall
        self.stack = ExitStack()
        self.rig = None
        self.calls = []
        # The last call for each setting, with its monitors and the value to show.
        self.latest = {}

    @initialize(
        model=st.sampled_from(sorted(_CHAINS)),
        is_off=rarely,
        has_eco_standby=rarely,
        switched_mains=rarely,
        broadcast=st.booleans(),
        pause=pauses,
    )
    def plug_in(self, model, is_off, has_eco_standby, switched_mains, broadcast, pause):
        options = {"switched_mains": switched_mains, "broadcast": broadcast}
        rig = (
            Hall(_CHAINS[model], **options) if self.is_wall else Desk(model, **options)
        )
        self.rig = self.stack.enter_context(rig)
        for panel in rig.panels:
            panel.power = OFF if is_off else ON
            panel.eco_standby = has_eco_standby
        rig.wait(10 + pause)

    def teardown(self):
        try:
            with self.stack:
                if self.rig:
                    self.settle()
        except Exception:
            for panel in self.rig.panels:
                note(timeline(self.rig.ledger, panel))
            raise

    def ask(self, at, pause, *asked, **shows):
        screen = self.rig.screen_at(at)
        self.calls.append(call := self.rig.call(screen.ask(*asked)))
        # A wall's call also waits for other members, so only a single one has to show.
        monitors = [] if screen.is_wall else screen.monitors
        self.latest |= {key: (call, monitors, value) for key, value in shows.items()}
        self.rig.wait(pause)

    def panel_at(self, place):
        return self.rig.panels[place % len(self.rig.panels)]

    @rule(at=places, choice=choices, pause=pauses)
    def set(self, at, choice, pause):
        key, value = choice
        self.ask(at, pause, parts.value(SETTINGS[key], value), **{key: value})

    @rule(
        at=places, scene=st.lists(choices, min_size=1, max_size=3), on=st.integers(0, 3)
    )
    def scene(self, at, scene, on):
        for choice in (*scene[:on], None, *scene[on:]):
            if choice:
                self.set(at, choice, 0.01)
            else:
                self.switch(at, ON, 0.01)

    @rule(at=places, delta=st.sampled_from((1, -1, 5)), pause=pauses)
    def step(self, at, delta, pause):
        self.ask(at, pause, parts.delta(VOLUME, delta), volume=None)

    @rule(at=places, mode=modes, pause=pauses)
    def switch(self, at, mode, pause):
        self.ask(at, pause, parts.power(mode), power=mode)

    @rule(at=places, level=levels, seconds=seconds, pause=pauses)
    def fade(self, at, level, seconds, pause):
        monitors = self.rig.screen_at(at).monitors
        fade = parts.wake(monitors), parts.fade_to(monitors, level, seconds)
        self.ask(at, pause, *fade, power=None, backlight=None)

    @rule(at=places, seconds=seconds, pause=pauses)
    def fade_off(self, at, seconds, pause):
        fade = parts.fade_off(self.rig.screen_at(at).monitors, seconds)
        self.ask(at, pause, *fade, power=OFF, backlight=None)

    @rule(at=st.integers(0, 2), pause=pauses)
    def identify(self, at, pause):
        self.ask(at, pause, parts.blink, backlight=None)

    @rule(at=places, pause=pauses)
    def press_a_key(self, at, pause):
        wants = {oracles.KEY: oracles.Presses([_MENU_KEY])}
        screen = replace(self.rig.screen_at(at), job_wants=wants)
        self.calls.append(self.rig.call(keys.press(screen, "menu")))
        self.rig.wait(pause)

    @precondition(lambda self: not self.is_wall and not self.rig.monitor.available)
    @rule(mode=modes, pause=pauses)
    def wall_is_switched_without_it(self, mode, pause):
        self.rig.leave_behind(parts.power(mode))
        self.latest.pop("power", None)
        self.rig.wait(pause)

    @precondition(lambda self: not self.is_wall and self.is_passed_over())
    @rule(choice=choices, pause=pauses)
    def wall_is_set_without_it(self, choice, pause):
        key, value = choice
        self.rig.leave_behind(parts.value(SETTINGS[key], value))
        self.latest.pop(key, None)
        self.rig.wait(pause)

    def is_passed_over(self):
        return not self.rig.monitor.available or self.rig.monitor.power is OFF

    @precondition(lambda self: self.waiting())
    @rule(pause=pauses)
    def cancel_a_call(self, pause):
        self.rig.cancel(self.waiting()[-1])
        self.rig.wait(pause)

    def waiting(self):
        return [call for call in self.calls if call.is_waiting]

    @rule(
        fault=st.sampled_from(sorted(_FAULTS)),
        on=st.sampled_from(("", "E", "C", SAVE, READ_POWER, "AC203D6")),
        times=st.sampled_from((1, 2, 4)),
    )
    def spoil_line(self, fault, on, times):
        self.rig.inject(_FAULTS[fault], on=on, times=times)

    @rule(pause=pauses)
    def pull_or_plug_cable(self, pause):
        self.rig.set_link(is_down=not self.rig.is_down)
        self.rig.wait(pause)

    @precondition(lambda self: self.is_wall)
    @rule(at=places, pause=pauses)
    def pull_or_plug_a_member(self, at, pause):
        self.panel_at(at).plugged_in ^= True
        self.rig.wait(pause)

    @rule(at=places, choice=remote_choices, pause=pauses)
    def remote_sets(self, at, choice, pause):
        panel, opcode = self.panel_at(at), SETTINGS[choice[0]].opcode
        if panel.power == ON:
            panel[opcode] = panel.saved.values[opcode] = choice[1]
        self.rig.wait(pause)

    @rule(at=places, pause=pauses)
    def remote_toggles_power(self, at, pause):
        panel = self.panel_at(at)
        panel.switch(ON if panel.power == OFF else OFF)
        # A reply that is on its way reports the earlier state.
        self.rig.wait(REPLY_TIME + pause)

    @rule(at=places, pause=pauses)
    def source_stops_or_starts(self, at, pause):
        panel = self.panel_at(at)
        panel.lose_signal() if panel.has_signal else panel.regain_signal()
        self.rig.wait(pause)

    @rule(at=places, out_for=st.sampled_from((0, 5, 40)), pause=pauses)
    def cut_mains(self, at, out_for, pause):
        self.panel_at(at).lose_mains()
        self.rig.wait(out_for)
        self.panel_at(at).regain_mains()
        self.rig.wait(pause)

    @rule(is_killed=st.booleans(), pause=pauses)
    def restart(self, is_killed, pause):
        self.rig.crash() if is_killed and not self.is_wall else self.rig.restart()
        # No run knows when the last one sent a command.
        for panel in self.rig.panels:
            panel.quiet_until = 0
        self.rig.wait(pause)

    @rule(minutes=st.sampled_from((1, 1, 11)))
    def time_passes(self, minutes):
        self.rig.wait(60 * minutes)

    @invariant()
    def pacing_holds(self):
        assert self.rig.disturbances == []

    @invariant()
    def a_value_shows_while_its_caller_waits(self):
        for key, (call, monitors, value) in self.latest.items():
            if call.is_waiting and value is not None:
                assert all(_shown(each, key) == value for each in monitors), key

    def settle(self):
        """Mend everything and turn the monitors on, so that deferred writes are due."""
        rig = self.rig
        rig.wait(300, until=lambda: not self.waiting())
        rig.mend()
        for panel in rig.panels:
            panel.plugged_in = True
            panel.regain_signal()
        rig.wait(90)
        while asleep := [panel for panel in rig.panels if panel.power == OFF]:
            for panel in asleep:
                panel.switch(ON)
            rig.wait(90)
        for monitor, panel in zip(rig.monitors, rig.panels, strict=True):
            _check_what_is_shown(monitor, panel)
        rig.log.clear()
        rig.wait(30)
        assert rig.requests(*COMMANDS) == []
        assert len(rig.log) <= 12 * len(rig.panels)


def _shown(monitor, key):
    if key == "power":
        return monitor.power and (OFF if monitor.power is OFF else ON)
    return monitor.value(SETTINGS[key]).value


def _check_what_is_shown(monitor, panel):
    assert _shown(monitor, "power") is ON
    for key, setting in SETTINGS.items():
        changes = (c for c in panel.record.changes if c.key == setting.opcode)
        # What is polled seldom may have changed unseen.
        if setting.everyday or all(each.cause in _OURS for each in changes):
            assert _shown(monitor, key) == panel[setting.opcode], f"{key} is not shown"


def timeline(ledger, panel):
    """Return all that has happened to a panel, for the report of a failure."""
    record = panel.record
    calls = [call for call in ledger.calls if panel in call.monitors]
    events = [*calls, *record.requests, *record.changes, *record.outages]
    events = sorted(events + ledger.milestones[panel], key=lambda each: each.order)
    return "\n".join(f"{each.time:7.2f} {each}" for each in events)


def run_model(examples, *, seed, is_wall=False):
    """Without a seed, each run tries other examples."""

    def model():
        return Model(is_wall=is_wall)

    options = settings(
        max_examples=examples,
        stateful_step_count=STEPS,
        derandomize=False,
        suppress_health_check=list(HealthCheck),
    )
    seeded = model if seed is None else hypothesis.seed(seed)(model)
    run_state_machine_as_test(seeded, settings=options)
