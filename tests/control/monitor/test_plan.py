"""Which requests a plan names for a state, how urgently, and for when."""

from math import inf

import pytest

from custom_components.nec_display.control.monitor import (
    TOGETHER,
    Call,
    Fade,
    Purpose,
    Step,
    phase as phases,
)
from custom_components.nec_display.control.monitor.deferred import Deferred, Reason
from custom_components.nec_display.control.monitor.plan import plan
from custom_components.nec_display.control.monitor.power_wish import Stage as PowerStage
from custom_components.nec_display.control.monitor.retries import Retries
from custom_components.nec_display.control.monitor.wishes import Stage
from custom_components.nec_display.protocol.errors import NoReply, NotReady
from custom_components.nec_display.protocol.health import TEMPERATURES
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import Priority
from custom_components.nec_display.protocol.messages import Level, PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests.helpers.states import NOW, power_wish_for, queue_job, state_in, want

ON, OFF = PowerMode.ON, PowerMode.OFF
FAILED = {"count": 1, "has_failed": True, "last_at": NOW - 5}


def named(state, purpose, now=NOW):
    return [step for step in plan(state, now) if step.purpose is purpose]


def due(state, now=NOW):
    return [
        (step.purpose, step.priority) for step in plan(state, now) if step.due <= now
    ]


def actions(state):
    return [purpose for purpose, priority in due(state) if priority is Priority.ACTION]


def defer(state):
    state.deferred[SHARPNESS] = Deferred(Reason.MISSED, 1, None, Call())


def test_a_doubt_about_the_power_state_holds_back_values_and_polls():
    state = state_in()
    want(state, CONTRAST)
    state.facts.refresh(VOLUME)
    assert due(state) == [
        (Purpose.WRITE, Priority.ACTION),
        (Purpose.POLL, Priority.STATE),
    ]
    state.power.read_needed_at = NOW
    assert {purpose for purpose, _ in due(state)} == {Purpose.READ_POWER}


@pytest.mark.parametrize(
    ("stage", "is_awaited", "step"),
    [
        (Stage.UNREAD, True, (Purpose.READ_FOR_WISH, Priority.ACTION)),
        (Stage.UNREAD, False, (Purpose.READ_FOR_WISH, Priority.FOLLOW_UP)),
        (Stage.READY, False, (Purpose.WRITE, Priority.FADE)),
        (Stage.CONFIRMING, False, (Purpose.READ_FOR_WISH, Priority.FOLLOW_UP)),
    ],
)
def test_what_nobody_waits_for_is_less_urgent_and_a_read_least(stage, is_awaited, step):
    want(state := state_in(), VOLUME, stage=stage, is_awaited=is_awaited)
    assert due(state) == [step]


def test_a_foreign_monitor_is_asked_who_it_is_while_its_power_is_in_doubt():
    state = state_in()
    state.identity.is_pending, state.power.read_needed_at = True, NOW
    assert not named(state, Purpose.READ_SERIAL)
    state.identity.foreign_serial = "another"
    assert named(state, Purpose.READ_SERIAL)


@pytest.mark.parametrize("phase", [phases.OFF, *phases.COMMANDED])
def test_a_monitor_that_is_busy_with_a_command_is_not_asked_who_it_is(phase):
    want(state := state_in(phase), VOLUME)
    state.identity.is_pending = True
    assert bool(named(state, Purpose.READ_SERIAL)) == (phase is phases.OFF)


@pytest.mark.parametrize(
    ("phase", "error", "stage", "first"),
    [
        (phases.ON, None, PowerStage.UNSENT, [Purpose.READ_POWER]),
        (phases.WARMING, NoReply(), PowerStage.UNSENT, [Purpose.READ_POWER]),
        (phases.ON, NotReady(), PowerStage.UNSENT, [Purpose.SET_POWER]),
        (phases.OFF, None, PowerStage.RETRY, [Purpose.SET_POWER]),
        (phases.OFF, None, PowerStage.UNANSWERED, []),
        (phases.MAYBE_STARTING, NoReply(), PowerStage.UNSENT, [Purpose.SET_POWER]),
        (phases.MAYBE_STARTING, NoReply(), PowerStage.RETRY, [Purpose.READ_POWER]),
        (phases.SWITCHING, None, PowerStage.UNSENT, [Purpose.READ_POWER]),
    ],
)
def test_a_power_on_is_not_sent_to_what_may_be_on_or_starting(
    phase, error, stage, first
):
    state = state_in(phase, error=error)
    state.power_wish = power_wish_for(ON, stage=stage)
    assert actions(state)[:1] == first


def test_a_power_on_waits_for_the_read_that_settles_a_doubt():
    state = state_in(phases.FALTERING, error=NoReply())
    state.power_wish, state.power.read_needed_at = power_wish_for(ON), NOW
    assert actions(state) == [Purpose.READ_POWER]


@pytest.mark.parametrize(("failed_at", "is_sent"), [(NOW - 2, True), (NOW, False)])
def test_a_power_on_that_has_failed_is_repeated_only_after_a_read(failed_at, is_sent):
    state = state_in(phases.OFF)
    state.power_wish = power_wish_for(
        ON, retries=Retries(has_failed=True, last_at=failed_at)
    )
    assert bool(named(state, Purpose.SET_POWER)) == is_sent


@pytest.mark.parametrize(
    ("error", "identity_retries", "first"),
    [
        (None, None, Purpose.WRITE),
        (NoReply(), None, Purpose.WRITE),
        (NotReady(), None, Purpose.SET_POWER),
        (None, Retries(**FAILED), Purpose.READ_POWER),
    ],
)
def test_a_set_shows_that_it_is_on_unless_it_is_busy_or_may_be_another(
    error, identity_retries, first
):
    want(state := state_in(error=error), VOLUME)
    state.power_wish = power_wish_for(ON)
    if identity_retries:
        state.identity.is_pending, state.identity.retries = True, identity_retries
    assert actions(state)[0] is first


def test_the_last_read_of_an_off_goes_first_and_then_power_on_by_id():
    def rank(mode, phase, stage, monitor_id):
        state = state_in(phase, monitor_id=monitor_id)
        state.power_wish = power_wish_for(mode, stage=stage)
        state.power.read_needed_at = NOW if mode is OFF else -inf
        return next(plan(state, NOW)).rank

    assert (
        rank(OFF, phases.FALTERING, PowerStage.SILENT, 50)
        < rank(ON, phases.OFF, PowerStage.UNSENT, 1)
        < rank(ON, phases.OFF, PowerStage.UNSENT, 100)
        < rank(OFF, phases.FALTERING, PowerStage.UNANSWERED, 50)
    )


def test_a_value_that_seems_in_force_is_read_after_the_others_are_written():
    state = state_in()
    want(state, VOLUME, stage=Stage.UNREAD)
    want(state, CONTRAST, stage=Stage.UNREAD, value=None, delta=1)
    want(state, SHARPNESS)
    order = [step.wish.setting for step in plan(state, NOW) if step.wish]
    assert order == [CONTRAST, SHARPNESS, VOLUME]


@pytest.mark.parametrize("setting", [PICTURE_MODE, VOLUME])
@pytest.mark.parametrize("is_awaited", [False, True])
@pytest.mark.parametrize("has_check", [False, True])
def test_only_an_unawaited_mode_waits_for_the_reads_of_deferred_writes(
    setting, is_awaited, has_check
):
    want(state := state_in(), setting, is_awaited=is_awaited)
    if has_check:
        defer(state)
    waits = (setting, is_awaited, has_check) == (PICTURE_MODE, False, True)
    assert bool(named(state, Purpose.WRITE)) != waits


def test_a_fade_to_black_sends_its_last_step_when_black_is_nearest():
    state, fade = state_in(), Fade(100, start=1, began_at=NOW)
    state.facts.values[BACKLIGHT] = Level(1, 100)
    want(state, BACKLIGHT, value=0, fade=fade, stage=Stage.FADING, is_awaited=False)
    assert not named(state, Purpose.FADE, NOW + 45)
    assert named(state, Purpose.FADE, NOW + 55)


@pytest.mark.parametrize(
    ("setting", "stage", "wait"),
    [
        (INPUT, Stage.CONFIRMING, 10),
        (INPUT, Stage.UNREAD, 0),
        (VOLUME, Stage.CONFIRMING, 0),
    ],
)
def test_only_the_read_that_follows_a_set_of_the_input_waits(setting, stage, wait):
    want(state := state_in(), setting, stage=stage, value=None)
    state.written_at[setting] = NOW
    assert [step.due for step in named(state, Purpose.READ_FOR_WISH)] == [NOW + wait]


def test_a_job_hurries_the_read_of_a_selected_sensor_and_waits_for_it():
    queue_job(state := state_in())
    assert due(state) == [(Purpose.JOB, Priority.ACTION)]
    step = Step(Purpose.POLL, Priority.BACKGROUND, reading=TEMPERATURES[0])
    state.polling.begin(step, NOW)
    assert min(due(state), key=lambda each: each[1]) == (
        Purpose.POLL,
        Priority.FOLLOW_UP,
    )


@pytest.mark.parametrize(
    ("error", "has_been_read", "is_saved"),
    [(None, True, True), (NotReady(), True, False), (None, False, False)],
)
def test_a_save_needs_a_power_read_that_has_worked(error, has_been_read, is_saved):
    state = state_in(error=error)
    state.power.has_been_read = has_been_read
    state.saving.owe(CONTRAST, NOW)
    assert bool(named(state, Purpose.SAVE)) == is_saved


@pytest.mark.parametrize(
    ("wish", "waits"),
    [
        ({"at": NOW + 3}, True),
        ({"at": NOW + 3.1}, False),
        ({"is_awaited": False}, True),
        ({"retries": Retries(**FAILED)}, True),
        ({"retries": Retries(**FAILED), "is_awaited": False}, False),
        ({"fade": Fade(60)}, False),
        ({"fade": Fade(60), "owes_save": False}, True),
    ],
)
def test_a_save_waits_for_earlier_values_and_a_blink_but_not_for_a_fade(wish, waits):
    want(state := state_in(), BACKLIGHT, **wish)
    state.saving.owe(CONTRAST, NOW)
    assert bool(named(state, Purpose.SAVE)) != waits


def test_a_save_waits_for_the_first_read_of_a_deferred_write():
    defer(state := state_in())
    state.saving.owe(CONTRAST, NOW - 60)
    assert due(state) == [(Purpose.READ_FOR_DEFERRED, Priority.FOLLOW_UP)]


@pytest.mark.parametrize("is_stopping", [False, True])
def test_a_save_is_urgent_only_before_leaving(is_stopping):
    state = state_in()
    state.saving.owe(CONTRAST, NOW)
    state.is_stopping = is_stopping
    priorities = {step.priority for step in named(state, Purpose.SAVE)}
    assert (Priority.ACTION in priorities) == is_stopping


@pytest.mark.parametrize(("error", "is_sent"), [(NotReady(), True), (NoReply(), False)])
def test_an_off_is_sent_after_null_but_not_after_silence(error, is_sent):
    state = state_in(error=error)
    state.power_wish = power_wish_for(OFF)
    assert bool(named(state, Purpose.SET_POWER)) == is_sent


@pytest.mark.parametrize(
    ("add", "waits"),
    [
        (lambda state: queue_job(state, at=NOW + TOGETHER), True),
        (lambda state: queue_job(state, at=NOW + 2), False),
        (lambda state: queue_job(state, at=NOW + 2, has_begun=True), True),
        (lambda state: want(state, BACKLIGHT, at=NOW + TOGETHER), True),
        (lambda state: want(state, BACKLIGHT, at=NOW + 2), False),
        (lambda state: want(state, BACKLIGHT, at=NOW + 2, fade=Fade(9)), True),
        (lambda state: want(state, BACKLIGHT, at=NOW + 2, owes_save=False), True),
    ],
)
def test_an_off_waits_for_what_came_with_it_and_for_what_must_be_finished(add, waits):
    add(state := state_in())
    state.power_wish = power_wish_for(OFF)
    assert bool(named(state, Purpose.SET_POWER)) != waits


@pytest.mark.parametrize(
    ("is_awaited", "priority", "pause"),
    [(True, Priority.ACTION, 0.5), (False, Priority.FOLLOW_UP, 2)],
)
def test_a_start_is_watched_more_closely_for_a_caller(is_awaited, priority, pause):
    want(state := state_in(phases.STARTING), VOLUME, is_awaited=is_awaited)
    at = state.power.last_read_at + pause
    power_reads = {step.priority: step.due for step in named(state, Purpose.READ_POWER)}
    assert power_reads == {priority: at, Priority.POWER: at}


@pytest.mark.parametrize(("silent_for", "pause"), [(1, 10), (25, 25), (900, 60)])
def test_a_monitor_is_read_more_rarely_the_longer_it_is_unreachable(silent_for, pause):
    state = state_in(phases.UNREACHABLE, error=NoReply())
    state.power.since, state.power.last_read_at = NOW - silent_for, NOW
    power_reads = {step.priority: step.due for step in named(state, Purpose.READ_POWER)}
    assert power_reads[Priority.POWER] == NOW + pause


@pytest.mark.parametrize(("read_at", "next_at"), [(4, 13), (10, 13), (11, 21)])
def test_a_power_read_falls_on_the_monitors_offset_unless_that_is_near(
    read_at, next_at
):
    state = state_in()
    state.poll_offset, state.power.last_read_at = 3, NOW + read_at
    assert [step.due for step in named(state, Purpose.READ_POWER)] == [NOW + next_at]


def test_without_periodic_polls_a_failed_poll_still_brings_a_power_read():
    state = state_in(periodic=False)
    assert not named(state, Purpose.READ_POWER)
    state.polling.failed(VOLUME, NoReply(), NOW, is_excused=False)
    assert named(state, Purpose.READ_POWER)


@pytest.mark.parametrize(
    ("phase", "error", "is_stopping"),
    [
        (phases.POWER_SAVE, None, False),
        (phases.ON, NotReady(), False),
        (phases.ON, None, True),
    ],
)
def test_nothing_is_polled_without_a_picture_or_at_shutdown(phase, error, is_stopping):
    state = state_in(phase, error=error)
    state.is_stopping = is_stopping
    state.facts.refresh(VOLUME)
    assert not named(state, Purpose.POLL)


@pytest.mark.parametrize(("ahead", "is_polled"), [(1, True), (0.5, False), (0, True)])
def test_no_poll_begins_in_the_second_before_a_power_read(ahead, is_polled):
    state = state_in()
    state.facts.refresh(VOLUME)
    (power_read,) = named(state, Purpose.READ_POWER)
    assert bool(named(state, Purpose.POLL, power_read.due - ahead)) == is_polled
