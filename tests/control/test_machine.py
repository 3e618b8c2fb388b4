"""Any mix of wishes, faults and the remote, checked against a model of a few lines.

A longer run, with another seed each time:
NEC_EXAMPLES=20000 script/test tests/control/test_machine.py --timeout 0
"""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
import os

from hypothesis import HealthCheck, settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.phase import Phase
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from tests.simulator import faults

from .desk import COMMANDS, READ_POWER, REPLY_TIME, SAVE, SHOWN, Asked, Desk

ON, OFF = PowerMode.ON, PowerMode.OFF
DARKENING = (Phase.STOPPING, Phase.STOPPED, Phase.DARK)
TOGETHER = 1
# Well within the ten minutes after which a wish lapses.
LONGEST_ROUND = 240
SAVES_IN_HAND = 20

levels = st.sampled_from((50, 20, 80, 99))
# By key, so that a failure prints briefly.
SETTINGS = {setting.key: setting for setting in SHOWN}
choices = st.one_of(
    st.tuples(st.sampled_from(("backlight", "contrast", "volume")), levels),
    st.tuples(st.just("input"), st.sampled_from((17, 15))),
    st.tuples(st.just("picture_mode"), st.sampled_from((3, 8))),
)
pauses = st.sampled_from((0, 0.1, 0.4, 0.7, 1.5, 2.5, 4, 12, 30))
seconds = st.sampled_from((1, 4, 12))


@dataclass
class Change:
    """Something that moves a value: a call, the remote, or a picture mode."""

    at: float
    move: Callable[[int], int]
    asked: Asked | None = None
    # Otherwise it has raced with something, and either may win.
    is_certain: bool = True
    # What is shown while its caller waits.
    shows: int | None = None
    # Where it may stop if it fails.
    on_the_way: range = range(0)


def possible(start, changes):
    """The model: a call that succeeds counts, and one that fails may have counted."""
    values = {start}
    for change in sorted(changes, key=lambda change: change.at):
        moved = set(map(change.move, values))
        counts = change.is_certain and not (change.asked and change.asked.error)
        values = moved if counts else {*values, *moved, *change.on_the_way}
    return values


class Core(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.desk = None

    @initialize(
        model=st.sampled_from(("M551", "P461", "P462", "UN552S")),
        is_on=st.booleans(),
        pause=pauses,
    )
    def plug_in(self, model, is_on, pause):
        self.desk = self.stack.enter_context(Desk(model))
        self.panel = self.desk.panel
        self.panel.power = ON if is_on else OFF
        self.desk.wait(10 + pause)
        self.begin_round()

    def teardown(self):
        with self.stack:
            if self.desk:
                self.settle()

    def begin_round(self):
        self.began_at = self.desk.now
        self.start = {setting: self.actual(setting) for setting in (POWER, *SHOWN)}
        self.changes = {setting: [] for setting in self.start}
        self.calls = []
        self.desk.log.clear()

    def actual(self, setting):
        if setting is POWER:
            return OFF if self.panel.power == OFF else ON
        return self.panel[setting.opcode]

    def note(self, setting, value, asked=None, *, is_certain=True):
        change = Change(self.desk.now, lambda _: value, asked, is_certain, value)
        self.changes[setting].append(change)
        if setting is PICTURE_MODE:
            # It brings its own picture, but spares what is asked together with it.
            for other, base in ((BACKLIGHT, 60), (CONTRAST, 40)):
                at = self.desk.now - TOGETHER
                own = Change(at, lambda _, v=base + value: v, is_certain=False)
                self.changes[other].append(own)
        return change

    def note_remote(self, setting, value):
        """It may overtake a call that is on its way, or be overtaken."""
        changes = self.changes[setting]
        for call in [each.asked for each in changes if each.asked]:
            if call.is_waiting:
                changes.append(Change(call.at - 1e-9, lambda _: value, None, False))
        self.note(setting, value, is_certain=not changes)

    def ask(self, *asked):
        self.calls.append(call := self.desk.ask(*asked))
        return call

    def ask_for_power(self, mode, *asked):
        """Silence after a power-off looks like eco standby, even if it was woken."""
        may_be_dark = (
            self.desk.is_down or self.desk.monitor.state.power.phase in DARKENING
        )
        seems_off = may_be_dark and self.shown(POWER) is OFF
        is_hidden = mode is OFF and seems_off and self.actual(POWER) is ON
        self.note(POWER, mode, self.ask(*asked), is_certain=not is_hidden)

    def go_on(self, pause):
        self.desk.wait(pause)
        if self.desk.now > self.began_at + LONGEST_ROUND:
            self.settle()

    @rule(choice=choices, pause=pauses)
    def set(self, choice, pause):
        setting, value = SETTINGS[choice[0]], choice[1]
        # A monitor that is off cannot tell what the remote did after the last read.
        is_stale = self.shown(setting) == value != self.actual(setting)
        is_hidden = is_stale and self.actual(POWER) is OFF
        asked = self.ask(parts.value(setting, value))
        self.note(setting, value, asked, is_certain=not is_hidden)
        self.go_on(pause)

    @rule(scene=st.lists(choices, min_size=1, max_size=3), place=st.integers(0, 3))
    def scene(self, scene, place):
        for choice in (*scene[:place], None, *scene[place:]):
            if choice:
                self.set(choice, 0.01)
            else:
                self.switch(ON, 0.01)

    @rule(by=st.sampled_from((1, -1, 5)), pause=pauses)
    def step(self, by, pause):
        asked = self.ask(parts.step(VOLUME, by))
        self.changes[VOLUME].append(
            Change(self.desk.now, lambda value: min(max(value + by, 0), 100), asked)
        )
        self.go_on(pause)

    @rule(mode=st.sampled_from((ON, OFF)), pause=pauses)
    def switch(self, mode, pause):
        self.ask_for_power(mode, parts.power(mode))
        self.go_on(pause)

    @rule(level=levels, seconds=seconds, pause=pauses)
    def fade(self, level, seconds, pause):
        monitors = [self.desk.monitor]
        asked = self.ask(parts.wake(monitors), parts.fade_to(monitors, level, seconds))
        self.note(POWER, ON, asked)
        self.note(BACKLIGHT, level, asked).on_the_way = range(101)
        self.go_on(pause)

    @rule(seconds=seconds, pause=pauses)
    def fade_off(self, seconds, pause):
        self.ask_for_power(OFF, *parts.fade_off([self.desk.monitor], seconds))
        self.go_on(pause)

    @rule(
        fault=st.sampled_from((faults.lose_request, faults.lose_reply, faults.busy)),
        on=st.sampled_from(("", "E", "C", SAVE, READ_POWER, "AC203D6")),
        times=st.sampled_from((1, 2, 4)),
    )
    def spoil_line(self, fault, on, times):
        self.desk.inject(fault, on=on, times=times)

    @rule(pause=pauses)
    def pull_or_plug_cable(self, pause):
        self.desk.set_link(is_down=not self.desk.is_down)
        self.go_on(pause)

    @rule(level=st.sampled_from((10, 70)), pause=pauses)
    def remote_sets_volume(self, level, pause):
        if self.panel.power == ON and self.panel.has_mains:
            self.panel[VOLUME.opcode] = self.panel.saved.values[VOLUME.opcode] = level
            self.note_remote(VOLUME, level)
        self.go_on(pause)

    @rule(pause=pauses)
    def remote_toggles_power(self, pause):
        if self.panel.has_mains:
            self.panel.switch(mode := ON if self.panel.power == OFF else OFF)
            self.note_remote(POWER, mode)
            # A reply that is on its way tells of the time before.
            self.desk.wait(REPLY_TIME)
        self.go_on(pause)

    @rule(pause=pauses)
    def source_stops_or_starts(self, pause):
        panel = self.panel
        panel.lose_signal() if panel.has_signal else panel.regain_signal()
        self.go_on(pause)

    @rule(out_for=st.sampled_from((0, 5, 40)), pause=pauses)
    def cut_mains(self, out_for, pause):
        self.panel.lose_mains()
        self.desk.wait(out_for)
        self.panel.regain_mains()
        self.go_on(pause)

    @rule(pause=pauses)
    def restart(self, pause):
        self.desk.restart()
        # No run knows when the last one sent a command.
        self.panel.quiet_until = 0
        self.go_on(pause)

    @invariant()
    def pacing_holds(self):
        assert self.desk.disturbances == []

    @invariant()
    def a_wish_shows_while_its_caller_waits(self):
        for setting, changes in self.changes.items():
            last = next((each for each in reversed(changes) if each.asked), None)
            if last and last.asked.is_waiting and last.shows is not None:
                assert self.shown(setting) == last.shows, setting.key

    def shown(self, setting):
        monitor = self.desk.monitor
        if setting is POWER:
            return monitor.power and (OFF if monitor.power is OFF else ON)
        return monitor.value(setting).value

    @rule()
    def settle(self):
        desk, panel = self.desk, self.panel
        desk.wait(300, until=lambda: not any(call.is_waiting for call in self.calls))
        assert not any(call.is_waiting for call in self.calls)
        desk.mend()
        panel.regain_signal()
        desk.wait(90)
        self.check(POWER)
        if panel.power == OFF:
            # What is owed to a monitor that is off is due once it is on.
            panel.switch(ON)
            desk.wait(70)
        for setting in SHOWN:
            self.check(setting)
            if panel.saves < SAVES_IN_HAND and self.is_promised(setting):
                assert panel.saved.values[setting.opcode] == self.actual(setting), (
                    f"{setting.key} is not saved"
                )
        desk.log.clear()
        desk.wait(30)
        assert desk.requests(*COMMANDS) == []
        assert len(desk.log) <= 12
        # A failed call may have left a value that nobody was promised.
        panel.save()
        self.begin_round()

    def is_promised(self, setting):
        calls = [change.asked for change in self.changes[setting] if change.asked]
        return calls and calls[-1].has_succeeded

    def check(self, setting):
        actual = self.actual(setting)
        values = possible(self.start[setting], self.changes[setting])
        assert actual in values, f"{setting.key} is not in force"
        assert self.shown(setting) == actual, f"{setting.key} is not shown"


def test_the_core_agrees_with_the_model():
    examples = int(os.environ.get("NEC_EXAMPLES", "0"))
    run_state_machine_as_test(
        Core,
        settings=settings(
            max_examples=examples or 100,
            stateful_step_count=12,
            derandomize=not examples,
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
