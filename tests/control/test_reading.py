"""Polls, learning and jobs, request by request."""

from functools import partial

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.facts import News
from custom_components.nec_display.control.jobs.turn import Turn
from custom_components.nec_display.control.memory import Memory
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.health import ILLUMINANCE, TEMPERATURES
from custom_components.nec_display.protocol.identity import MODEL
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode, get_parameter
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests import simulator
from tests.simulator import faults

from . import desk as sent
from .desk import READ_POWER, SAVE, SHOWN, get, put

ON, OFF = PowerMode.ON, PowerMode.OFF
HOUR = 3600


async def read(reading, turn):
    return await turn.read(reading)


async def ask_once(turn):
    return await turn.ask_once(get_parameter(SHARPNESS.opcode))


def test_what_is_shown_is_polled_and_nothing_else(desk):
    desk.wait(HOUR)
    assert 115 < len(desk.requests(get(BACKLIGHT))) <= 120
    assert 2 <= len(desk.requests(get(CONTRAST))) <= 6
    assert desk.requests(get(SHARPNESS)) == []


def test_only_a_change_is_news(desk):
    desk.wait(60)
    desk.take_news()
    desk.wait(60)
    assert desk.take_news() == News.NONE
    desk.panel[VOLUME.opcode] = 1
    desk.wait(31)
    assert desk.take_news() == News.SHOWN


def test_without_periodic_polls_it_is_read_only_for_a_reason(sit):
    desk = sit(periodic=False)
    desk.wait(4 * HOUR)
    assert desk.requests() == []
    desk.end_of(desk.refresh(VOLUME))
    assert desk.requests() == [READ_POWER, get(VOLUME)]


@pytest.mark.parametrize("trouble", ["off", "silent", "starting"])
def test_a_refresh_ends_when_there_is_nothing_to_read(sit, trouble):
    desk = sit(power=ON if trouble == "silent" else OFF)
    desk.panel.plugged_in = trouble != "silent"
    if trouble == "starting":
        desk.do(parts.power(ON))
    assert desk.end_of(desk.refresh(VOLUME)).took < (8 if trouble == "silent" else 2)
    assert desk.requests("C") == []


def test_learning_begins_with_who_it_is_and_ends(sit):
    desk = sit("M551", Memory(), wait=0)
    assert not desk.monitor.available
    desk.wait(5)
    assert desk.requests()[:4] == [READ_POWER, get(BACKLIGHT), "AC217", "ACA0200"]
    assert News.LEARNED in desk.take_news()
    desk.wait(200)
    desk.log.clear()
    desk.wait(600)
    assert len(desk.requests()) < 160
    assert set(desk.stored().unsupported.values()) <= {"refused", "null"}


@pytest.mark.parametrize(
    ("fault", "way"), [(faults.busy, "null"), (faults.lose_request, "silence")]
)
@pytest.mark.parametrize("times", [1, 2])
def test_only_a_second_failure_says_that_it_lacks_a_reading(sit, fault, way, times):
    desk = sit("M551", Memory(), wait=0)
    desk.inject(fault, on=get(SHARPNESS), times=times)
    desk.wait(300)
    assert desk.stored().unsupported.get("sharpness") == (way if times == 2 else None)
    assert len(desk.requests(get(SHARPNESS))) == 2


def test_a_refusal_is_believed_at_once_and_asked_again_after_hours(sit):
    desk = sit("M551", Memory(), wait=0)
    desk.panel.refused.add(SHARPNESS.opcode)
    desk.wait(2 * HOUR)
    assert len(desk.requests(get(SHARPNESS))) == 1
    desk.panel.refused.clear()
    desk.take_news()
    desk.wait(2 * HOUR)
    assert "sharpness" in desk.stored().supported.keys() - desk.stored().unsupported
    assert desk.take_news() == News.SHOWN | News.LEARNED


def test_what_fails_because_it_went_off_is_not_judged(sit):
    desk = sit("M551", Memory(), wait=5)
    desk.panel.power = OFF
    desk.wait(60)
    desk.panel.switch(ON)
    desk.wait(300)
    assert desk.stored().unsupported == sit().stored().unsupported


@pytest.mark.parametrize("mended_by", ["a poll", "a start"])
def test_a_reading_that_keeps_failing_is_marked_until_it_is_mended(desk, mended_by):
    desk.panel.refused.add(VOLUME.opcode)
    desk.take_news()
    desk.wait(90)
    assert desk.monitor.facts.failing == {VOLUME}
    assert News.SHOWN in desk.take_news()
    assert len(desk.requests(get(VOLUME))) <= 4
    if mended_by == "a poll":
        desk.panel.refused.clear()
        desk.wait(45)
    else:
        desk.panel.switch(OFF)
        desk.wait(11)
        desk.panel.switch(ON)
        desk.wait(40, until=lambda: desk.monitor.is_on)
    assert desk.monitor.facts.failing == set()
    assert News.SHOWN in desk.take_news()


def test_failures_far_apart_do_not_add_up(desk):
    for _ in range(3):
        desk.inject(faults.busy, on=get(VOLUME))
        desk.wait(60, until=lambda: desk.monitor.facts.failing)
        assert desk.monitor.facts.failing == set()


def test_another_model_is_learned_afresh(desk):
    desk.panel = simulator.Monitor("P461")
    desk.panel.serial = "ANOTHER"
    desk.end_of(desk.refresh(MODEL))
    assert desk.monitor.value(CONTRAST) is None
    desk.wait(400)
    assert desk.stored().supported == sent.learned("P461").supported
    assert desk.monitor.facts.family.tag == "PSX"


def test_learning_again_asks_for_what_was_missing(sit):
    desk = sit("M40")
    desk.monitor.relearn()
    assert desk.take_news() == News.SHOWN | News.LEARNED
    desk.wait(200)
    assert desk.requests(get(VOLUME))
    assert desk.requests(get(SHARPNESS))


def test_a_value_that_no_list_has_stays_a_choice(desk):
    for mode in (17, 3):
        desk.panel[PICTURE_MODE.opcode] = mode
        desk.end_of(desk.refresh(PICTURE_MODE))
    desk.restart()
    assert desk.stored().seen["picture_mode"].count(17) == 1
    assert 3 not in desk.stored().seen["picture_mode"]
    assert 17 in desk.monitor.choices(PICTURE_MODE)
    assert "contrast" not in desk.stored().seen


def test_settings_show_after_a_restart_but_not_the_light_in_the_room(sit):
    desk = sit("UN552S", wait=0)
    assert desk.monitor.value(CONTRAST).value == 50
    assert desk.monitor.value(ILLUMINANCE) is None


def test_a_job_waits_for_what_was_asked_before_and_power_off_for_the_job(desk):
    desk.inject(faults.busy, on="E", times=2)
    desk.ask(parts.value(VOLUME, 1))
    job = desk.run(ask_once)
    desk.do(parts.power(OFF))
    assert job.has_succeeded
    assert desk.requests("E", get(SHARPNESS), sent.OFF)[2:] == [
        put(VOLUME, 1),
        get(SHARPNESS),
        sent.OFF,
    ]


def test_a_job_does_not_wait_for_a_fade_or_a_promise(desk):
    desk.inject(faults.busy, on=put(CONTRAST), times=9)
    desk.ask(parts.value(CONTRAST, 1, is_waited_for=False))
    desk.ask(parts.fade_to([desk.monitor], 90, 30))
    assert desk.end_of(desk.run(ask_once)).took < 2


def test_what_a_job_reads_shows(desk):
    desk.panel[SHARPNESS.opcode] = 3
    job = desk.end_of(desk.run(partial(read, SHARPNESS)))
    assert job.result.value == desk.monitor.value(SHARPNESS).value == 3


def test_a_jobs_read_does_not_take_back_an_input(desk):
    desk.panel.input_lag = 8
    desk.do(parts.value(INPUT, 15))
    desk.end_of(desk.run(partial(read, INPUT)))
    assert desk.monitor.value(INPUT).value == 15


@pytest.mark.parametrize(
    ("work", "fault", "tries", "succeeds"),
    [
        (ask_once, faults.lose_reply, 1, False),
        (partial(read, SHARPNESS), faults.lose_reply, 3, False),
        (partial(read, SHARPNESS), faults.busy, 6, True),
        (lambda turn: turn.ask(get_parameter(SHARPNESS.opcode)), faults.busy, 3, False),
    ],
)
def test_how_often_a_job_tries(desk, work, fault, tries, succeeds):
    desk.inject(fault, on=get(SHARPNESS), times=5)
    assert desk.end_of(desk.run(work)).has_succeeded == succeeds
    assert len(desk.requests(get(SHARPNESS))) == tries


@pytest.mark.parametrize(
    ("needs_on", "error"), [(True, errors.PoweredOff), (False, type(None))]
)
def test_a_job_on_a_monitor_that_is_off(sit, needs_on, error):
    async def work(turn):
        return turn.power

    desk = sit(power=OFF)
    assert type(desk.end_of(desk.run(work, needs_on=needs_on)).error) is error


def test_a_job_that_saves_settles_what_was_owed(desk):
    desk.inject(faults.busy, on=SAVE, times=5)
    desk.do(parts.value(VOLUME, 1))
    assert desk.end_of(desk.run(Turn.save)).has_succeeded
    desk.wait(30)
    assert desk.panel.saves == 1


def test_too_many_jobs_are_refused(desk):
    jobs = [desk.run(ask_once) for _ in range(65)]
    assert isinstance(jobs.pop().error, errors.Overloaded)
    assert desk.end_of(jobs[-1]).has_succeeded


def test_no_job_comes_between_selecting_a_sensor_and_reading_it(sit):
    desk = sit(shown=(*SHOWN, TEMPERATURES[0]))
    desk.wait(400, until=lambda: desk.requests("E0278"))
    desk.log.clear()
    desk.end_of(desk.run(ask_once))
    assert desk.requests() == ["C0279", get(SHARPNESS)]
