"""What a monitor reports to the rest of the integration about itself."""

from dataclasses import replace

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import PowerWish, StoredMonitor, Wish
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.identity import SERIAL
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    PICTURE_MODE,
    VOLUME,
)
from tests.helpers.desk import READ_POWER, get, put
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF


def fall_silent(desk):
    desk.panel.plugged_in = False
    desk.refresh()
    desk.wait(40)


def miss_a_read(desk):
    desk.inject(faults.busy, on=READ_POWER)
    desk.end_of(desk.refresh())


def become_foreign(desk):
    desk.foreign, desk.panel.serial = ["OTHER"], "OTHER"
    desk.end_of(desk.refresh(SERIAL))


def disable(desk):
    desk.monitor.is_disabled = True
    desk.monitor.replan()


@pytest.mark.parametrize(
    ("event", "is_unreachable", "available", "is_answering"),
    [
        (lambda _: None, False, True, True),
        (miss_a_read, False, True, False),
        (fall_silent, True, False, False),
        (become_foreign, True, False, False),
        (disable, False, False, True),
        (lambda desk: desk.close(), False, False, True),
        (lambda desk: desk.start(desk.stored()), False, True, False),
    ],
    ids=["well", "busy", "silent", "foreign", "disabled", "closed", "not asked yet"],
)
def test_whether_it_is_there(quiet, event, is_unreachable, available, is_answering):
    event(quiet)
    monitor = quiet.monitor
    status = monitor.is_unreachable, monitor.available, monitor.is_answering
    assert status == (is_unreachable, available, is_answering)


@pytest.mark.parametrize(
    ("is_known", "is_awaited", "shown"),
    [(True, True, OFF), (True, False, OFF), (False, True, OFF), (False, False, None)],
)
def test_a_pending_off_shows_if_a_caller_waits_or_the_monitor_has_answered(
    sit, is_known, is_awaited, shown
):
    desk = sit(wait=5 * is_known)
    (desk.ask if is_awaited else desk.leave_behind)(parts.power(OFF))
    assert desk.monitor.power is shown


def test_an_off_that_has_ended_does_not_hide_that_a_person_has_switched_on(quiet):
    quiet.do(parts.power(OFF))
    quiet.wait(30)
    quiet.panel.power = ON
    quiet.end_of(quiet.refresh())
    assert quiet.monitor.power is ON


def test_it_seems_to_have_a_power_state_only_while_no_command_is_pending(quiet):
    def seems():
        return [quiet.monitor.seems_to_have(PowerWish(mode)) for mode in (ON, OFF)]

    assert seems() == [True, False]
    asked = quiet.ask(parts.power(OFF))
    assert seems() == [False, False]
    quiet.end_of(asked)
    assert seems() == [False, True]


@pytest.mark.parametrize(("value", "is_required"), [(20, False), (21, True)])
def test_a_call_has_to_wait_only_for_a_value_that_seems_to_differ(
    quiet, value, is_required
):
    async def future():
        return quiet.monitor.future_for(Wish(VOLUME, value=value))

    assert quiet.call(future()).result.is_required == is_required


@pytest.mark.parametrize("is_optional", [False, True])
def test_a_refusal_fails_the_call_unless_the_value_is_optional(quiet, is_optional):
    quiet.panel.locked.add(CONTRAST.opcode)
    asked = quiet.do(parts.value(CONTRAST, 1, is_optional=is_optional))
    assert asked.has_succeeded == is_optional


@pytest.mark.parametrize("is_wall", [False, True])
def test_it_has_missed_nothing_by_a_call_that_has_failed(quiet, is_wall):
    quiet.panel.locked.add(CONTRAST.opcode)
    asked = quiet.do(parts.value(CONTRAST, 1), is_wall=is_wall)
    assert (type(asked.error), quiet.monitor.missed) == (errors.Refused, [])


@pytest.mark.parametrize("is_wall", [False, True])
def test_a_value_that_is_not_taken_is_missed_only_by_a_walls_member(quiet, is_wall):
    quiet.panel.replies[put(CONTRAST, 1)] = "F0000120000640001"
    assert quiet.do(parts.value(CONTRAST, 1), is_wall=is_wall).has_succeeded
    quiet.wait(5)
    assert quiet.monitor.missed == [CONTRAST] * is_wall


def test_it_offers_no_choice_before_it_has_reported_its_range(sit):
    assert sit("M551", StoredMonitor(), wait=0).monitor.choices(PICTURE_MODE) == {}


@pytest.mark.parametrize("event", [become_foreign, disable])
def test_a_save_that_must_not_be_sent_holds_up_no_shutdown(sit, event):
    desk = sit(periodic=False)
    desk.do(parts.value(VOLUME, 1))
    assert desk.driver.has_work_left
    event(desk)
    assert not desk.driver.has_work_left
    desk.foreign, desk.panel.serial = [], desk.stored().identity["serial"]
    desk.restart()


def test_a_value_that_nobody_waits_for_holds_up_a_shutdown_until_it_fails(quiet):
    quiet.inject(faults.busy, on="E")
    quiet.leave_behind(parts.value(CONTRAST, 1))
    assert quiet.driver.has_work_left
    quiet.wait(0.7)
    assert (quiet.requests("E"), quiet.monitor.is_answering) == (
        [put(CONTRAST, 1)],
        True,
    )
    assert not quiet.driver.has_work_left


def test_closing_keeps_a_walls_value_that_has_not_gone_out_for_the_store(quiet):
    quiet.leave_behind(parts.value(CONTRAST, 1))
    quiet.close()
    stored = quiet.stored()
    assert stored.promises["contrast"].value == 1
    quiet.start(stored)


@pytest.mark.parametrize("call", ["a wall's, not waiting", "with nothing for it"])
def test_a_sleeper_is_not_read_for_a_call_that_does_not_wait_for_it(sleeper, call):
    if call == "with nothing for it":
        sleeper.do(parts.end_power_save)
    else:
        sleeper.leave_behind(parts.value(CONTRAST, 1))
    sleeper.wait(5)
    assert sleeper.requests() == []


def test_a_refresh_does_not_wait_for_a_monitor_that_is_starting(sleeper):
    sleeper.do(parts.power(ON))
    assert sleeper.end_of(sleeper.refresh(VOLUME)).took == 0


@pytest.mark.parametrize("is_closed", [False, True])
def test_silence_on_a_connection_that_closes_does_not_count_against_a_reading(
    sit, is_closed
):
    desk = sit(periodic=False)
    desk.inject(faults.lose_request, on=get(CONTRAST), times=2)
    desk.end_of(desk.refresh(CONTRAST))
    desk.wait(10, until=lambda: len(desk.requests(READ_POWER)) > 1)
    if is_closed:
        desk.driver.connection_closed(is_lost=False)
    desk.wait(60)
    assert (CONTRAST in desk.monitor.facts.failing) != is_closed


@pytest.mark.parametrize(
    ("known", "foreign", "is_asked"),
    [("A", ["B"], True), ("A", [], False), (None, ["B"], False)],
)
def test_it_is_asked_who_it_is_only_if_the_answer_could_show_a_foreign_monitor(
    quiet, known, foreign, is_asked
):
    quiet.foreign = foreign
    identity = {"serial": known} if known else {}
    quiet.start(replace(quiet.stored(), identity=identity))
    assert quiet.monitor.state.identity.is_pending == is_asked


@pytest.mark.parametrize(
    ("known", "answer", "foreign_serial"),
    [("A", "B", "B"), ("B", "B", None), ("A", "C", None), (None, "B", None)],
)
def test_a_foreign_monitor_has_another_links_serial_number_in_place_of_ours(
    quiet, known, answer, foreign_serial
):
    quiet.foreign, quiet.panel.serial = ["B"], answer
    quiet.start(replace(quiet.stored(), identity={"serial": known} if known else {}))
    quiet.end_of(quiet.refresh(SERIAL))
    assert quiet.monitor.foreign_serial == foreign_serial


def test_a_new_doubt_does_not_have_a_foreign_monitor_asked_any_sooner(quiet):
    become_foreign(quiet)
    quiet.wait(200)
    quiet.log.clear()
    quiet.monitor.state.identity.request()
    quiet.monitor.replan()
    quiet.wait(2)
    assert quiet.requests("AC216") == []
