"""Whether the monitor that answers is ours, request by request."""

from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import JobContext
from custom_components.nec_display.protocol import errors, messages
from custom_components.nec_display.protocol.identity import SERIAL
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    VOLUME,
)
from tests.helpers import desk as sent
from tests.helpers.desk import COMMANDS, READ_POWER, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


@pytest.mark.parametrize("power", [ON, OFF])
def test_another_entrys_monitor_is_sent_no_command(sit, power):
    desk = sit("UN552S", power=power)
    desk.panel.replies["AC216"] = "BC316" + b"OTHER".hex().upper()
    desk.panel.profile = replace(desk.panel.profile, standby_requests=("AC216",))
    desk.foreign = ["OTHER"]
    desk.restart()
    calls = [
        desk.ask(parts.power(ON), parts.value(VOLUME, 1)),
        desk.run(JobContext.save, needs_on=False),
    ]
    desk.wait(30)
    assert {type(each.error) for each in calls} == {errors.WrongMonitor}
    assert (desk.requests(*COMMANDS), desk.monitor.foreign_serial) == ([], "OTHER")
    assert desk.monitor.is_unreachable
    assert not desk.monitor.is_answering
    assert desk.end_of(desk.refresh(VOLUME)).took == 0

    del desk.panel.replies["AC216"]
    desk.wait(200)
    assert (desk.monitor.foreign_serial, desk.monitor.is_answering) == (None, True)


@pytest.mark.parametrize("fault", [faults.busy, faults.lose_request])
def test_a_replacement_that_reports_no_serial_number_takes_over(desk, fault):
    desk.foreign = ["OTHER"]
    desk.inject(fault, on="AC216", times=99)
    desk.restart()
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert len(desk.requests("AC216")) >= 3


@pytest.mark.parametrize("is_awaited", [False, True])
def test_in_standby_it_is_asked_once_who_it_is_and_again_once_awake(sit, is_awaited):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(30)
    assert desk.requests("AC216") == []
    (desk.ask if is_awaited else desk.abandon)(parts.power(ON))
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests("AC216", *COMMANDS) == [
        "AC216",
        sent.ON,
        "AC216",
        put(VOLUME, 1),
    ]


@pytest.mark.parametrize(("foreign", "asks"), [([], False), (["OTHER"], True)])
def test_after_silence_it_is_asked_who_it_is_if_it_could_be_another(
    desk, foreign, asks
):
    desk.foreign = foreign
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.panel.plugged_in = True
    desk.do(parts.value(VOLUME, 1))
    assert bool(desk.requests("AC216")) == asks


def test_what_an_earlier_run_left_is_not_sent_to_a_foreign_monitor(desk):
    desk.do(parts.value(VOLUME, 1))
    desk.panel.replies["AC216"] = "BC316" + b"OTHER".hex().upper()
    desk.foreign = ["OTHER"]
    desk.log.clear()
    desk.start(desk.stored())
    desk.wait(30)
    assert desk.requests()[:2] == [READ_POWER, "AC216"]
    assert desk.requests(*COMMANDS) == []


def test_a_replacement_is_asked_once_and_takes_over(desk):
    desk.foreign, desk.panel.serial = ["OTHER"], "NEW"
    desk.restart()
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert desk.requests() == ["AC216", put(VOLUME, 1)]


@pytest.mark.parametrize("is_known", [False, True])
def test_a_monitor_that_two_links_reach_is_foreign_to_neither(desk, is_known):
    stored, desk.foreign = desk.stored(), [desk.panel.serial]
    if not is_known:
        del stored.identity["serial"]
    desk.start(stored)
    assert desk.do(parts.value(VOLUME, 1)).has_succeeded
    assert bool(desk.requests("AC216")) == is_known
    desk.wait(60)
    assert desk.monitor.foreign_serial is None


def test_a_monitor_found_foreign_is_asked_nothing_else_and_ever_more_rarely(desk):
    desk.foreign, desk.panel.serial = ["OTHER"], "OTHER"
    desk.end_of(desk.refresh(SERIAL))
    desk.log.clear()
    desk.wait(600)
    assert set(desk.requests()) == {READ_POWER, "AC216"}
    assert 10 < len(desk.requests("AC216")) < 20
    assert not desk.driver.has_work_left


@pytest.mark.parametrize("trouble", ["standby", "silence", "link"])
def test_only_a_monitor_that_is_awake_is_taken_for_one_without_a_serial(desk, trouble):
    desk.foreign = ["OTHER"]
    desk.panel.power = OFF if trouble == "standby" else ON
    desk.panel.plugged_in = trouble != "silence"
    desk.restart()
    desk.set_link(is_down=trouble == "link")
    for _ in range(20):
        desk.do(parts.value(VOLUME, 1))
    desk.mend()
    desk.panel.power, desk.panel.plugged_in, desk.panel.serial = ON, True, "OTHER"
    assert isinstance(desk.do(parts.value(VOLUME, 1)).error, errors.WrongMonitor)


def test_an_undelivered_power_on_asks_who_it_is_first(sit):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.leave_behind(parts.power(ON))
    desk.wait(10)
    assert desk.requests("AC216", *COMMANDS) == ["AC216", sent.ON]


def test_a_power_on_that_is_sent_again_asks_again(sit):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(1)
    desk.inject(faults.lose_request, on=sent.ON)
    desk.do(parts.power(ON))
    assert desk.requests("AC216", sent.ON) == ["AC216", sent.ON] * 2


def test_a_job_in_standby_asks_who_it_is_first(sit):
    async def work(context):
        await context.ask(messages.READ_POWER)

    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(1)
    assert desk.end_of(desk.run(work, needs_on=False)).has_succeeded
    assert desk.requests("AC216") == ["AC216"]


def test_the_model_is_read_again_after_the_monitor_was_unreachable(sit):
    desk = sit("UN552S")
    desk.panel.plugged_in = False
    desk.wait(60)
    desk.panel.plugged_in = True
    desk.wait(5, until=lambda: desk.monitor.is_answering)
    assert not desk.driver.allows_reply_pacing


def test_a_standby_that_refuses_its_serial_number_is_not_trusted_for_that(sit):
    desk = sit(power=OFF)
    desk.panel.profile = replace(desk.panel.profile, in_standby="null")
    desk.panel.deaf_for = desk.panel.ready_after = 0
    desk.foreign, desk.panel.serial = ["OTHER"], "OTHER"
    desk.restart()
    desk.wait(1)
    desk.inject(faults.busy, on=sent.ON, times=12)
    desk.do(parts.power(ON), parts.value(VOLUME, 1))
    assert (len(desk.requests("AC216")) > 12, desk.requests("E")) == (True, [])


def test_a_monitor_that_starts_is_asked_who_it_is_only_once_it_is_on(sit):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(1)
    desk.do(parts.power(ON))
    desk.log.clear()
    desk.ask(parts.power(ON), parts.value(VOLUME, 1))
    desk.wait(20)
    assert set(desk.requests()) == {READ_POWER}


def test_a_silent_monitor_is_not_asked_who_it_is_for_a_missed_power_on(desk):
    desk.foreign, desk.panel.plugged_in = ["OTHER"], False
    desk.wait(60)
    desk.leave_behind(parts.power(ON))
    desk.wait(60)
    assert desk.requests("AC216") == []


def test_one_failed_read_of_the_serial_number_lets_a_power_on_pass(sit):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(1)
    assert desk.do(parts.power(ON)).took < 2.5
    assert desk.requests("AC216", sent.ON) == ["AC216", sent.ON]


def test_a_lost_connection_has_a_monitor_in_standby_asked_who_it_is_again(sit):
    desk = sit(power=OFF)
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.do(parts.value(VOLUME, 1))
    desk.set_link(is_down=True)
    desk.wait(1)
    desk.mend()
    desk.wait(5)
    desk.log.clear()
    desk.do(parts.power(ON))
    assert desk.requests("AC216", sent.ON) == ["AC216", sent.ON]


def test_a_monitor_that_is_awake_gets_the_full_time_to_report_who_it_is(desk):
    desk.foreign = ["OTHER"]
    desk.inject(faults.late(5), on="AC216")
    desk.restart()
    desk.do(parts.value(VOLUME, 1))
    assert desk.requests() == ["AC216", put(VOLUME, 1)]


@pytest.mark.parametrize("power", [ON, OFF])
def test_a_call_for_power_alone_fails_at_once_on_a_foreign_monitor(desk, power):
    desk.foreign, desk.panel.serial = ["OTHER"], "OTHER"
    desk.end_of(desk.refresh(SERIAL))
    asked = desk.do(parts.power(power))
    assert (type(asked.error), asked.took) == (errors.WrongMonitor, 0)


def test_a_serial_number_that_comes_too_late_in_standby_is_passed_over(sit):
    desk = sit(power=OFF, periodic=False)
    desk.panel.profile = replace(desk.panel.profile, standby_requests=("AC216",))
    desk.foreign = ["OTHER"]
    desk.restart()
    desk.wait(1)
    desk.inject(faults.late(2), on="AC216")
    assert desk.do(parts.power(ON), parts.value(VOLUME, 1)).has_succeeded
    assert desk.requests("AC216", sent.ON) == ["AC216", sent.ON, "AC216"]
