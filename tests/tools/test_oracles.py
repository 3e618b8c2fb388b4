"""The oracles themselves: each rule passes a good record and fails a bad one."""

import ast
from asyncio import CancelledError
from pathlib import Path

import pytest

from tests import oracles
from tests.helpers.site import (
    BACKLIGHT,
    CONTRAST,
    INPUT,
    PICTURE_MODE,
    POWER_OFF,
    POWER_ON,
    READ_POWER,
    SAVE as SAVE_REQUEST,
    VOLUME,
)
from tests.oracles import (
    ANY,
    BLINK,
    CLOCK,
    FADE_OUT,
    KEY,
    POWER,
    SAVE,
    Ledger,
    Link,
    Outcome,
    Presses,
    Raw,
    Step,
)
from tests.oracles.actions import dimming
from tests.oracles.opcodes import LUMINANCE
from tests.simulator import Monitor
from tests.simulator.monitor import OFF, ON

MENU = "AC210002003"


class Hand:
    """Plays the integration by hand, on an M551 at backlight 50 and volume 20."""

    def __init__(self, model="M551"):
        self.now = 0
        self.panel = Monitor(model)
        self.panel.deaf_for = self.panel.ready_after = 0
        self.ledger = Ledger()
        self.ledger.watch(self.panel)

    def begin(self, wants, **about):
        self.now += 2
        return self.ledger.begin(self.now, [self.panel], wants, **about)

    def end(self, call, outcome=Outcome.SUCCESS):
        self.ledger.end(call, self.now, outcome)

    def send(self, text, *, loses_reply=False, **how):
        self.now += 1
        self.panel.answer(text, **how)
        if loses_reply:
            self.panel.record.lose_reply()

    def put(self, opcode, value, **how):
        self.send(f"E{opcode:04X}{value:04X}", **how)

    def read(self, opcode):
        self.send(f"C{opcode:04X}")

    def do(self, opcode, value):
        call = self.begin({opcode: value})
        self.put(opcode, value)
        self.end(call)

    def miss(self, opcode, value):
        """Have a wall's call succeed without this member."""
        self.read(opcode)
        call = self.begin({opcode: value}, is_wall=True)
        self.now += 1
        self.end(call)

    def fade_off(self):
        self.read(BACKLIGHT)
        call = self.begin({POWER: OFF, BACKLIGHT: FADE_OUT}, transition=3)
        for value in (50, 25, 0):
            self.put(BACKLIGHT, value)
        self.send(POWER_OFF)
        self.end(call)
        self.now += 3600
        self.panel.switch(ON)

    def time_out(self, times):
        for _ in range(times):
            self.now += 7
            self.panel.miss(READ_POWER)

    def poll(self, seconds=100):
        for _ in range(seconds // 10):
            self.now += 9
            self.send(READ_POWER)

    def verdict(self):
        return {
            each.partition(":")[0] for each in oracles.faults(self.ledger, self.now)
        }


UNASKED, LOST, FINE = {"Unasked"}, {"Lost"}, set()


@pytest.fixture
def hand(monkeypatch):
    monkeypatch.setattr("tests.simulator.monitor.now", lambda: hand.now)
    hand = Hand()
    return hand


def test_they_import_nothing_from_the_integration():
    for path in Path(oracles.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "custom_components" not in ast.unparse(node), path


def test_check_raises_and_names_the_write(hand):
    hand.put(VOLUME, 80)
    with pytest.raises(AssertionError, match=r"M551 1: E00620050 at 1\.0: nobody"):
        oracles.check(hand.ledger, hand.now)


@pytest.mark.parametrize(
    "text",
    ["E00100010", POWER_OFF, MENU, SAVE_REQUEST, "AC212190C1F03173B01", "ACA0B0101"],
)
def test_a_write_needs_a_call(hand, text):
    hand.send(text)
    assert hand.verdict() == UNASKED


def test_reading_and_selecting_a_sensor_need_none(hand):
    hand.read(VOLUME)
    hand.put(0x0278, 2)
    assert hand.verdict() == FINE


@pytest.mark.parametrize(
    ("after", "value", "verdict"), [(50, 80, FINE), (70, 80, UNASKED), (1, 81, UNASKED)]
)
def test_a_write_has_the_calls_value_and_deadline(hand, after, value, verdict):
    hand.end(hand.begin({VOLUME: 80}), Outcome.CANCELLED)
    hand.now += after
    hand.put(VOLUME, value)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("loses_reply", "verdict"), [(True, FINE), (False, UNASKED)])
def test_only_what_is_unacknowledged_is_sent_again(hand, loses_reply, verdict):
    call = hand.begin({VOLUME: 80})
    hand.put(VOLUME, 80, loses_reply=loses_reply)
    hand.panel[VOLUME] = 10
    hand.put(VOLUME, 80)
    hand.end(call)
    assert hand.verdict() == verdict


def test_a_change_that_has_been_read_is_not_overwritten(hand):
    call = hand.begin({VOLUME: 80})
    hand.read(VOLUME)
    hand.panel[VOLUME] = 10
    hand.read(VOLUME)
    hand.put(VOLUME, 80)
    hand.end(call)
    assert hand.verdict() == UNASKED


def test_there_is_no_older_wish_to_fall_back_to(hand):
    hand.do(VOLUME, 30)
    call = hand.begin({VOLUME: 80})
    hand.put(VOLUME, 80, loses_reply=True)
    hand.end(call, Outcome.ERROR)
    hand.put(VOLUME, 30)
    assert hand.verdict() == UNASKED


def test_a_call_that_has_failed_writes_nothing_more(hand):
    call = hand.begin({VOLUME: 80})
    hand.now += 1
    hand.end(call, Outcome.ERROR)
    hand.put(VOLUME, 80)
    assert hand.verdict() == UNASKED


@pytest.mark.parametrize(("value", "verdict"), [(21, FINE), (22, UNASKED)])
def test_a_step_starts_from_the_value_in_force(hand, value, verdict):
    call = hand.begin({VOLUME: Step(1)})
    hand.put(VOLUME, value)
    hand.end(call)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("step", "verdict"), [(70, FINE), (40, UNASKED)])
def test_a_fade_stays_on_its_way(hand, step, verdict):
    call = hand.begin({BACKLIGHT: 90}, transition=5)
    hand.put(BACKLIGHT, 50)
    hand.end(call)
    hand.put(BACKLIGHT, step)
    hand.put(BACKLIGHT, 90)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("apart", "writes_again", "verdict"),
    [(0.5, True, FINE), (0.5, False, LOST), (5, True, UNASKED), (5, False, FINE)],
)
def test_a_mode_reopens_only_what_came_with_it(hand, apart, writes_again, verdict):
    call = hand.begin({CONTRAST: 33})
    hand.panel.answer("E00120021")
    hand.end(call)
    hand.now += apart - 2
    hand.do(PICTURE_MODE, 3)
    if writes_again:
        hand.put(CONTRAST, 33)
    hand.poll()
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("after", "chosen", "verdict"),
    [(500, None, FINE), (700, None, UNASKED), (100, 10, UNASKED), (100, 20, FINE)],
)
def test_what_was_missed_is_conditional_and_expires(hand, after, chosen, verdict):
    hand.miss(VOLUME, 80)
    hand.now += after
    if chosen:
        hand.panel[VOLUME] = 99
        hand.panel[VOLUME] = chosen
    hand.read(VOLUME)
    hand.put(VOLUME, 80)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("outcome", "verdict"), [(Outcome.SUCCESS, UNASKED), (Outcome.ERROR, FINE)]
)
def test_only_a_success_replaces_what_was_missed(hand, outcome, verdict):
    hand.miss(VOLUME, 80)
    call = hand.begin({VOLUME: 20})
    hand.now += 1
    hand.end(call, outcome)
    hand.put(VOLUME, 80)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("unreachable_for", "restarts", "verdict"),
    [(100, False, LOST), (700, False, FINE), (100, True, FINE)],
)
def test_what_was_missed_has_to_arrive(hand, unreachable_for, restarts, verdict):
    hand.miss(VOLUME, 80)
    if restarts:
        hand.ledger.restart(hand.now)
    hand.now += unreachable_for
    hand.poll()
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("chosen", "puts_back", "verdict"),
    [(None, True, FINE), (None, False, LOST), (25, True, UNASKED), (25, False, FINE)],
)
def test_a_fade_to_off_restores_its_backlight_however_late(
    hand, chosen, puts_back, verdict
):
    hand.fade_off()
    hand.ledger.restart(hand.now)
    if chosen:
        hand.panel[BACKLIGHT] = chosen
    hand.read(BACKLIGHT)
    if puts_back:
        hand.put(BACKLIGHT, 50)
    hand.poll()
    assert hand.verdict() == verdict


def test_a_call_that_replaces_that_debt_never_expires_either(hand):
    hand.fade_off()
    hand.miss(BACKLIGHT, 80)
    hand.now += 3600
    hand.poll()
    assert hand.verdict() == LOST
    hand.put(BACKLIGHT, 80)
    assert hand.verdict() == FINE


@pytest.mark.parametrize(
    ("last", "saves", "verdict"),
    [(50, False, FINE), (0, False, LOST), (50, True, UNASKED)],
)
def test_a_blink_leaves_no_trace(hand, last, saves, verdict):
    call = hand.begin({BACKLIGHT: BLINK})
    for value in (0, 100, last):
        hand.put(BACKLIGHT, value)
    hand.end(call)
    if saves:
        hand.send(SAVE_REQUEST)
    hand.poll()
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("timeouts", "restores", "verdict"),
    [(2, True, FINE), (2, False, LOST), (1, False, FINE)],
)
def test_a_mains_cut_that_shows_loses_nothing(hand, timeouts, restores, verdict):
    hand.do(VOLUME, 80)
    hand.panel.cut_mains()
    hand.time_out(timeouts)
    if restores:
        hand.put(VOLUME, 80)
    hand.poll()
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("opcode", "chosen", "is_saved", "verdict"),
    [
        (VOLUME, 10, False, UNASKED),
        (VOLUME, 20, False, FINE),
        (VOLUME, 20, True, UNASKED),
        (INPUT, 17, False, UNASKED),
    ],
)
def test_a_person_is_not_taken_for_a_mains_cut(hand, opcode, chosen, is_saved, verdict):
    hand.do(opcode, 18)
    hand.now += 5
    if is_saved:
        hand.send(SAVE_REQUEST)
    hand.panel[opcode] = chosen
    hand.time_out(2)
    hand.read(opcode)
    hand.put(opcode, 18)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("timeouts", "verdict"), [(1, UNASKED), (2, FINE)])
def test_the_saved_value_is_overwritten_only_after_a_sign_of_a_cut(
    hand, timeouts, verdict
):
    hand.do(VOLUME, 80)
    hand.panel[VOLUME] = 20
    hand.time_out(timeouts)
    hand.read(VOLUME)
    hand.put(VOLUME, 80)
    assert hand.verdict() == verdict


def test_a_power_call_that_has_returned_sends_nothing_more(hand):
    hand.panel.power = OFF
    hand.end(hand.begin({POWER: OFF}))
    hand.panel.switch(ON)
    hand.send(READ_POWER)
    hand.send(POWER_OFF)
    assert hand.verdict() == UNASKED


@pytest.mark.parametrize(("unreachable_for", "verdict"), [(20, LOST), (120, FINE)])
def test_the_off_of_a_fade_waits_until_its_deadline(hand, unreachable_for, verdict):
    hand.read(BACKLIGHT)
    hand.end(hand.begin({POWER: OFF}, transition=10))
    hand.now += unreachable_for
    hand.poll()
    assert hand.verdict() == verdict


def test_a_change_behind_the_simulators_back_is_a_persons_too(hand):
    hand.do(VOLUME, 80)
    hand.panel.current.values |= {VOLUME: 10}
    hand.poll()
    assert hand.verdict() == FINE
    hand.put(VOLUME, 80)
    assert hand.verdict() == UNASKED


@pytest.mark.parametrize(
    ("timeouts", "reads", "verdict"),
    [(0, True, FINE), (0, False, UNASKED), (2, True, UNASKED)],
)
def test_an_off_is_repeated_only_after_a_read_says_on(hand, timeouts, reads, verdict):
    call = hand.begin({POWER: OFF})
    hand.panel.miss(POWER_OFF)
    hand.time_out(timeouts)
    if reads:
        hand.send(READ_POWER)
    hand.send(POWER_OFF)
    hand.end(call)
    assert hand.verdict() == verdict


def test_a_wall_that_a_person_wakes_stays_on(hand):
    call = hand.begin({POWER: OFF}, is_wall=True)
    hand.send(POWER_OFF, is_broadcast=True)
    hand.end(call)
    hand.time_out(3)
    hand.panel.switch(ON)
    hand.poll()
    assert hand.verdict() == FINE
    hand.send(POWER_OFF)
    assert hand.verdict() == UNASKED


def test_a_power_on_that_succeeds_unsent_is_lost(hand):
    hand.panel.power = OFF
    hand.end(hand.begin({POWER: ON}))
    hand.poll()
    assert hand.verdict() == LOST
    hand.send(POWER_ON)
    assert hand.verdict() == UNASKED


@pytest.mark.parametrize(("is_wall", "verdict"), [(False, LOST), (True, FINE)])
def test_a_refusal_is_no_success(hand, is_wall, verdict):
    hand.panel.refused.add(BACKLIGHT)
    call = hand.begin({BACKLIGHT: 80}, transition=2, is_wall=is_wall)
    hand.end(call)
    hand.put(BACKLIGHT, 50)
    hand.poll()
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("delay", "transition", "verdict"), [(0, 0, LOST), (50, 0, FINE), (0, 50, FINE)]
)
def test_a_call_ends_by_its_deadline(hand, delay, transition, verdict):
    hand.panel[0x02D8] = delay
    hand.begin({POWER: ON}, transition=transition)
    hand.now += 100
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("presses", "verdict"), [(0, LOST), (1, FINE), (2, UNASKED)])
def test_a_key_is_pressed_once(hand, presses, verdict):
    call = hand.begin({KEY: Presses([0x20])})
    for _ in range(presses):
        hand.send(MENU)
    hand.end(call)
    assert hand.verdict() == verdict


def test_a_cancelled_key_is_not_pressed(hand):
    hand.end(hand.begin({KEY: Presses([0x20])}), Outcome.CANCELLED)
    hand.send(MENU)
    assert hand.verdict() == UNASKED


def test_a_clock_that_was_set_may_be_kept(hand):
    call = hand.begin({CLOCK: ANY})
    hand.send("AC212190C1F03173B01")
    hand.end(call)
    hand.now += 86400
    hand.send("AC212190C1F03173B01")
    assert hand.verdict() == FINE


@pytest.mark.parametrize(
    ("opcode", "count", "verdict"),
    [(VOLUME, 20, FINE), (VOLUME, 21, UNASKED), (CONTRAST, 21, FINE)],
)
def test_saves_are_rate_limited_whether_acknowledged_or_not(
    hand, opcode, count, verdict
):
    for value in range(count):
        hand.do(opcode, value)
        hand.send(SAVE_REQUEST, loses_reply=True)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("attempts", "verdict"), [(3, FINE), (4, UNASKED)])
def test_a_save_gets_three_attempts(hand, attempts, verdict):
    hand.panel.replies[SAVE_REQUEST] = "BBE"
    hand.do(CONTRAST, 33)
    for _ in range(attempts):
        hand.send(SAVE_REQUEST)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("value", "verdict"), [(50, UNASKED), (51, FINE)])
def test_a_raw_write_of_the_value_in_force_owes_no_save(hand, value, verdict):
    call = hand.begin({CONTRAST: Raw(value)})
    hand.read(CONTRAST)
    hand.put(CONTRAST, value)
    hand.end(call)
    hand.send(SAVE_REQUEST)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(("is_asked", "verdict"), [(True, FINE), (False, UNASKED)])
def test_manual_saving_waits_for_the_button(hand, is_asked, verdict):
    hand.ledger.watch(hand.panel, Link(saves_automatically=False))
    hand.do(CONTRAST, 33)
    call = hand.begin({SAVE: ANY} if is_asked else {})
    hand.send(SAVE_REQUEST)
    hand.end(call)
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("value", "expected", "verdict"),
    [(80, None, FINE), (80, {20}, FINE), (80, {5}, UNASKED), (60000, None, UNASKED)],
)
def test_a_stored_record_is_conditional_and_checked(hand, value, expected, verdict):
    hand.ledger.plant(hand.now, hand.panel, VOLUME, value, expected=expected)
    hand.read(VOLUME)
    hand.put(VOLUME, value)
    assert hand.verdict() == verdict


def test_a_save_is_judged_by_the_options_of_its_time(hand):
    hand.do(CONTRAST, 33)
    hand.send(SAVE_REQUEST)
    hand.ledger.watch(hand.panel, Link(saves_automatically=False))
    assert hand.verdict() == FINE


def test_a_reset_is_no_mode_and_needs_no_rewrite_of_what_came_with_it(hand):
    hand.do(CONTRAST, 33)
    hand.now -= 2.5
    hand.do(0x02CB, 1)
    hand.poll()
    assert hand.verdict() == FINE


@pytest.mark.parametrize(("step", "verdict"), [(30, FINE), (10, UNASKED)])
def test_a_walls_fade_may_pass_what_any_member_had(hand, step, verdict):
    other = Monitor("M551", 2)
    other[BACKLIGHT] = 20
    hand.ledger.watch(other)
    for value in (90, 95):
        with hand.ledger.calling(
            lambda: hand.now,
            [hand.panel, other],
            {BACKLIGHT: value},
            transition=5,
            is_wall=True,
        ):
            hand.put(BACKLIGHT, step if value == 90 else 90)
        hand.put(BACKLIGHT, value)
        other.answer(f"E0010{value:04X}")
    assert hand.verdict() == verdict


@pytest.mark.parametrize(
    ("error", "outcome"),
    [(ValueError, Outcome.ERROR), (CancelledError, Outcome.CANCELLED)],
)
def test_the_ledger_notes_how_an_awaited_call_has_ended(hand, error, outcome):
    calling = hand.ledger.calling(lambda: hand.now, [hand.panel], {VOLUME: 80})
    with pytest.raises(error), calling as call:
        raise error
    assert call.outcome is outcome


async def test_home_assistants_actions_reach_the_ledger(site, ledger):
    await site.dim(80, transition=2)
    await site.call("media_player", "select_source", source="HDMI 2")

    asks = [(a.key, a.want, a.call.outcome) for a in ledger.asks[site.monitor]]
    assert asks == [
        (BACKLIGHT, 80, Outcome.SUCCESS),
        (POWER, ON, Outcome.SUCCESS),
        (INPUT, 18, Outcome.SUCCESS),
    ]
    site.line.log.clear()
    assert any(
        each.key == INPUT and each.is_write for each in site.monitor.record.requests
    )


@pytest.mark.parametrize(
    ("mode", "is_read", "written", "verdict"),
    [
        (4, True, [BACKLIGHT], FINE),
        (4, True, [BACKLIGHT, LUMINANCE], UNASKED),
        (13, True, [LUMINANCE], FINE),
        (13, True, [BACKLIGHT, LUMINANCE], UNASKED),
        (13, False, [BACKLIGHT, LUMINANCE], FINE),
        (13, False, [BACKLIGHT], LOST),
    ],
)
def test_a_brightness_goes_to_the_setting_that_dims(
    monkeypatch, mode, is_read, written, verdict
):
    monkeypatch.setattr("tests.simulator.monitor.now", lambda: hand.now)
    hand = Hand("X841UHD")
    hand.panel[PICTURE_MODE] = mode
    if is_read:
        hand.read(PICTURE_MODE)
    call = hand.begin(dimming(lambda _: 70))
    for opcode in written:
        hand.put(opcode, 70)
    hand.end(call)
    hand.poll()
    assert hand.verdict() == verdict
