"""An unexpected exception fails what has raised it, and nothing else."""

from dataclasses import replace
import logging

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Fade, JobContext
from custom_components.nec_display.protocol import errors, messages
from custom_components.nec_display.protocol.messages import (
    PowerMode,
    get_parameter,
)
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    SHARPNESS,
    VOLUME,
)
from custom_components.nec_display.protocol.readings import Report
from tests.helpers import desk as sent
from tests.helpers.desk import SAVE, SHOWN, get
from tests.helpers.rack import errors_of
from tests.helpers.site import within

ON, OFF = PowerMode.ON, PowerMode.OFF


class BrokenFade(Fade):
    def begin(self, now, value):
        raise ZeroDivisionError


def broken_fade(monitor):
    return replace(parts.value(BACKLIGHT, 90)(monitor), fade=BrokenFade(5))


async def break_down(_):
    raise ZeroDivisionError


async def break_down_later(ask):
    await ask(get_parameter(SHARPNESS.opcode))
    raise ZeroDivisionError


def logged(caplog):
    return [
        record.exc_info[0]
        for record in caplog.records
        if record.levelno >= logging.ERROR and record.exc_info
    ]


def test_an_exception_in_planning_fails_all_that_the_monitor_is_asked(quiet, caplog):
    calls = [
        quiet.ask(parts.value(VOLUME, 1)),
        quiet.ask(parts.power(OFF)),
        quiet.run(JobContext.save),
    ]
    refresh = quiet.refresh(CONTRAST)
    quiet.ask(broken_fade)
    quiet.wait(0.5)
    quiet.end_of(calls[-1])
    assert [type(each.error) for each in calls[1:]] == [errors.Unexpected] * 2
    assert (refresh.has_succeeded, logged(caplog)) == (True, [ZeroDivisionError])
    assert quiet.requests(sent.OFF, SAVE) == []


def test_after_an_exception_a_monitor_rests_for_two_seconds(quiet):
    assert isinstance(quiet.do(broken_fade).error, errors.Unexpected)
    assert quiet.do(parts.value(VOLUME, 1)).took == pytest.approx(2.15, abs=0.01)


def test_planning_is_tried_again_by_itself(sit):
    desk = sit()
    desk.shown = None
    desk.wait(30)
    desk.shown = SHOWN
    desk.log.clear()
    desk.wait(40)
    assert desk.requests(get(VOLUME))


def test_each_line_that_raises_is_logged_once(quiet, caplog):
    for _ in range(2):
        quiet.do(broken_fade)
        quiet.end_of(quiet.run(break_down))
    assert logged(caplog) == [ZeroDivisionError] * 2


def test_an_exception_in_a_job_fails_that_job_alone(quiet, caplog):
    broken, sound = (
        quiet.run(break_down),
        quiet.run(lambda context: context.read(CONTRAST)),
    )
    assert quiet.do(parts.value(VOLUME, 1)).took < 1
    quiet.end_of(sound)
    assert (type(broken.error), sound.has_succeeded) == (errors.Unexpected, True)
    assert logged(caplog) == [ZeroDivisionError]


def test_a_request_that_cannot_be_encoded_fails_its_job_unsent(quiet):
    async def work(context):
        await context.ask(replace(messages.READ_POWER, body="\N{DEGREE SIGN}"))

    assert isinstance(quiet.end_of(quiet.run(work)).error, errors.Unexpected)
    assert quiet.requests() == []


def test_a_reply_that_breaks_its_decoder_fails_the_job_at_once(quiet, caplog):
    async def work(context):
        await context.ask(
            replace(get_parameter(SHARPNESS.opcode), parse=lambda _: 1 / 0)
        )

    assert isinstance(quiet.end_of(quiet.run(work)).error, errors.Unexpected)
    assert quiet.requests("C") == [get(SHARPNESS)]
    assert logged(caplog) == [ZeroDivisionError]


def test_an_exception_in_a_reading_costs_only_that_reading(sit, caplog):
    broken = Report(key="broken", forms=(break_down_later,))
    desk = sit(shown=(*SHOWN, broken), wait=0)
    desk.wait(90)
    assert desk.stored().unsupported["broken"] == "error"
    assert logged(caplog) == [ZeroDivisionError]
    assert desk.do(parts.value(VOLUME, 1)).took < 1


def test_a_reading_that_raises_before_its_first_request_costs_only_itself(sit):
    desk = sit(shown=(*SHOWN, Report(key="broken", forms=(break_down,))), wait=90)
    assert desk.stored().unsupported["broken"] == "error"


async def test_the_other_monitors_of_a_link_go_on(mount, caplog):
    rack = await mount("M551", "M551", periodic=False)
    assert await errors_of(rack.member(1).ask(broken_fade)) == {1: errors.Unexpected}
    with within(0.5):
        await rack.member(2).ask(parts.value(VOLUME, 1))
    assert logged(caplog) == [ZeroDivisionError]


async def test_an_exception_over_a_reply_fails_that_monitors_call(mount):
    rack = await mount("M551", "M551", periodic=False)
    rack.monitors[0].facts.stored.supported.pop(SHARPNESS.key)
    work = rack.member(1).ask(parts.value(SHARPNESS, lambda _: 1 // 0))
    assert await errors_of(work) == {1: errors.Unexpected}
    await rack.wall.ask(parts.value(VOLUME, 1))
    assert rack.values(VOLUME) == [1, 1]


async def test_an_exception_in_a_listener_does_not_stop_the_link(mount, caplog):
    rack = await mount("M551", periodic=False)
    rack.on_changes = lambda *_: 1 / 0
    await errors_of(rack.wall.ask(parts.value(VOLUME, 1)))
    del rack.on_changes
    await rack.wall.ask(parts.value(VOLUME, 2))
    assert logged(caplog) == [ZeroDivisionError]
