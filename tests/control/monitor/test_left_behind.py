"""What is left of a wish that fails, or that is still pending when its call ends."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Call,
    CallStatus,
    Driver,
    Fade,
    Purpose,
    StoredMonitor,
    StoredWrite,
    Wish,
)
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    VOLUME,
)
from tests.helpers.desk import get, put
from tests.helpers.records import plant, wake
from tests.simulator import faults

ON = PowerMode.ON
UNKNOWN = parameter_of(0x0FFF)


def stored_values(desk):
    return {key: each.value for key, each in desk.stored().promises.items()}


def begin_call(desk, wish):
    call = Call(desk.now, desk.now + 60, is_wall=True)
    desk.monitor.add_wishes([wish], call)
    return call


def succeed(desk, call):
    call.status = CallStatus.SUCCEEDED
    desk.monitor.call_ended(call)


def wait_for_the_end_of_wishes(desk):
    desk.wait(70, until=lambda: not list(desk.monitor.state.wishes))


@pytest.mark.parametrize(
    ("setting", "fault", "is_given_up"),
    [
        (UNKNOWN, faults.busy, True),
        (UNKNOWN, faults.lose_request, False),
        (CONTRAST, faults.busy, False),
    ],
)
def test_null_rules_out_a_later_write_only_for_what_the_monitor_may_lack(
    quiet, setting, fault, is_given_up
):
    for start in (get(setting), put(setting)):
        quiet.inject(fault, on=start, times=40)
    succeed(quiet, begin_call(quiet, Wish(setting, 1)))
    wait_for_the_end_of_wishes(quiet)
    assert quiet.monitor.missed == [setting] * is_given_up
    assert bool(stored_values(quiet)) != is_given_up


@pytest.mark.parametrize("is_acknowledged", [False, True])
def test_a_value_that_was_sent_and_could_not_be_read_is_read_later(
    quiet, is_acknowledged
):
    quiet.inject(faults.lose_reply, on="E", times=not is_acknowledged)
    quiet.inject(faults.busy, on=get(CONTRAST), times=99)
    quiet.ask(parts.value(CONTRAST, 33))
    wait_for_the_end_of_wishes(quiet)
    quiet.mend()
    quiet.panel[CONTRAST.opcode] = 10
    quiet.wait(5)
    assert quiet.monitor.value(CONTRAST).value == 10


def test_a_value_whose_confirmation_is_refused_is_not_missed(quiet):
    quiet.panel.replies[get(CONTRAST)] = f"D01{CONTRAST.opcode:04X}0000000000"
    quiet.do(parts.value(CONTRAST, 33), is_wall=True)
    quiet.wait(5)
    assert quiet.monitor.missed == []


@pytest.mark.parametrize(("is_wall", "contrast"), [(True, 33), (False, 50)])
def test_an_optional_value_that_fails_is_written_later_only_for_a_wall(
    quiet, is_wall, contrast
):
    quiet.inject(faults.busy, on="E", times=99)
    part = parts.value(CONTRAST, 33, is_optional=True)
    assert quiet.do(part, is_wall=is_wall).has_succeeded
    quiet.mend()
    quiet.wait(10)
    assert quiet.panel[CONTRAST.opcode] == contrast


def test_a_fade_that_fails_after_its_call_has_returned_is_deferred(quiet):
    quiet.do(parts.fade_to([quiet.monitor], 90, 5))
    quiet.inject(faults.busy, on="E", times=99)
    wait_for_the_end_of_wishes(quiet)
    assert stored_values(quiet) == {"backlight": 90}


def test_a_cancelled_value_waits_for_a_power_on_whatever_other_call_ends(sleeper):
    sleeper.abandon(parts.value(VOLUME, 1))
    sleeper.leave_behind(parts.value(CONTRAST, 33))
    sleeper.do(parts.power(ON))
    sleeper.wait(30)
    assert sleeper.panel[VOLUME.opcode] == 1


def test_a_caller_that_a_walls_value_has_taken_over_is_told_why_it_fails(sleeper):
    asked = sleeper.ask(parts.value(VOLUME, 1))
    sleeper.leave_behind(parts.value(VOLUME, 2))
    assert type(sleeper.end_of(asked).error) is errors.PoweredOff


def test_a_value_that_comes_with_a_power_on_depends_on_no_read(sleeper):
    sleeper.panel[CONTRAST.opcode] = 10
    sleeper.leave_behind(parts.power(ON), parts.value(CONTRAST, 33))
    sleeper.wait(40)
    assert sleeper.panel[CONTRAST.opcode] == 33


@pytest.mark.parametrize(
    ("sender", "is_read", "deferred"),
    [
        (Driver.send_broadcast, False, {"volume": 1}),
        (Driver.send_broadcast, True, {}),
        (Driver.send, False, {}),
    ],
)
def test_only_a_broadcast_that_no_read_has_followed_leaves_a_deferred_write(
    quiet, sender, is_read, deferred
):
    call = begin_call(quiet, Wish(VOLUME, 1, value=1))
    due, _ = quiet.driver.next_steps(quiet.now)
    [step] = (each for each in due.values() if each.purpose is Purpose.WRITE)
    sender(quiet.driver, step, quiet.now).on_outcome(None, quiet.now)
    quiet.monitor.replan()
    quiet.inject(faults.busy, on="E")
    quiet.wait(0.5 * is_read)
    succeed(quiet, call)
    assert stored_values(quiet) == deferred


@pytest.mark.parametrize(
    ("how", "backlight"),
    [
        ({"wanted": 44}, 44),
        ({"delta": 1}, 33),
        ({"wanted": 44, "fade": Fade(5, ends_off=True)}, 33),
    ],
)
def test_only_a_plain_value_replaces_a_due_record_before_it_is_written(
    quiet, how, backlight
):
    plant(quiet, backlight=StoredWrite(33))
    quiet.wait(5, until=lambda: quiet.monitor.is_on)
    succeed(quiet, begin_call(quiet, Wish(BACKLIGHT, **how)))
    assert stored_values(quiet) == {"backlight": backlight}


def test_a_call_that_succeeds_replaces_a_value_that_awaits_its_save(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.leave_behind(parts.value(CONTRAST, 44))
    assert stored_values(quiet) == {"contrast": 44}


def test_a_missed_share_is_stored_once_the_maximum_has_been_read(sit):
    desk = sit("M551", StoredMonitor(), power=PowerMode.OFF)
    succeed(desk, begin_call(desk, Wish(VOLUME, lambda maximum: maximum // 2)))
    desk.inject(faults.busy, on="E", times=99)
    wake(desk, 0)
    desk.wait(30, until=lambda: desk.requests("E"))
    assert stored_values(desk) == {"volume": 50}
