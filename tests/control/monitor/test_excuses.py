"""Which failures count, what follows them, and which are logged."""

from dataclasses import dataclass
from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import SHARPNESS, VOLUME
from custom_components.nec_display.protocol.readings import Parameter
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


@dataclass(frozen=True, kw_only=True, eq=False)
class BrokenParameter(Parameter):
    async def read(self, ask, family):
        await super().read(ask, family)
        raise ZeroDivisionError


def logged(caplog):
    return [record.getMessage() for record in caplog.records if record.exc_info]


@pytest.mark.parametrize(
    ("is_known", "trouble", "succeeds"),
    [(True, "refuses", True), (False, "refuses", False), (False, "is busy", True)],
)
def test_a_start_excuses_any_failure_but_the_refusal_of_an_unknown_setting(
    sleeper, is_known, trouble, succeeds
):
    if not is_known:
        del sleeper.monitor.facts.stored.supported[SHARPNESS.key]
    sleeper.do(parts.power(ON), parts.value(VOLUME, 1))
    if trouble == "refuses":
        sleeper.panel.refused.add(SHARPNESS.opcode)
    else:
        sleeper.inject(faults.busy, on=get(SHARPNESS), times=5)
    asked = sleeper.ask(parts.value(SHARPNESS, 1))
    sleeper.wait(8)
    sleeper.panel.refused.clear()
    assert sleeper.end_of(asked).has_succeeded == succeeds


def test_the_first_timeout_after_our_own_start_is_taken_for_a_lost_frame(sit):
    desk = sit(wait=0)
    desk.inject(faults.lose_request)
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests()[:3] == [put(VOLUME, 1), get(VOLUME), put(VOLUME, 1)]


def test_a_power_command_that_is_declined_needs_no_quiet(sit):
    desk = sit("UN552S", periodic=False)
    desk.inject(faults.busy, on=sent.OFF)
    assert desk.do(parts.power(OFF)).took < 5


@pytest.mark.parametrize(("is_awaited", "pause"), [(True, 0.625), (False, 2)])
def test_a_busy_start_is_watched_more_closely_while_a_caller_waits(
    sleeper, is_awaited, pause
):
    sleeper.panel.deaf_for, sleeper.panel.ready_after = 0, 10
    sleeper.do(parts.power(ON))
    sleeper.log.clear()
    (sleeper.ask if is_awaited else sleeper.abandon)(parts.value(VOLUME, 1))
    sleeper.wait(8)
    pauses = {round(b - a, 3) for a, b in pairwise(sleeper.times(READ_POWER))}
    assert pauses == {pause}


def test_an_exception_in_the_read_for_a_value_is_logged(quiet, caplog):
    broken = BrokenParameter(key="broken", opcode=SHARPNESS.opcode)
    assert isinstance(quiet.do(parts.value(broken, 1)).error, errors.Unexpected)
    assert logged(caplog) == ["Unexpected error for monitor 1"]


def test_a_line_that_raises_is_logged_once_whoever_has_called_it(quiet, caplog):
    def break_down():
        raise ZeroDivisionError

    async def one(_):
        break_down()

    async def another(_):
        break_down()

    for work in (one, another):
        assert isinstance(quiet.end_of(quiet.run(work)).error, errors.Unexpected)
    assert len(logged(caplog)) == 1


def test_a_request_gets_four_seconds_however_many_have_timed_out(quiet):
    quiet.inject(faults.lose_request, times=99)
    quiet.do(parts.value(VOLUME, 1))
    waits = [after.time - seen.time for seen, after in pairwise(quiet.log)]
    assert (len(waits) > 4, round(max(waits))) == (True, 4)
