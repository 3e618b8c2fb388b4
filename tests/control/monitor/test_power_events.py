"""What one call, command or read of the power state does to a monitor's state."""

import pytest

from custom_components.nec_display.control.monitor import (
    Change,
    Fade,
    phase as phases,
    wishes,
)
from custom_components.nec_display.control.monitor.identity import IdentityCheck
from custom_components.nec_display.control.monitor.power import Power
from custom_components.nec_display.control.monitor.power_events import (
    add,
    commanded,
    reported,
)
from custom_components.nec_display.control.monitor.power_wish import Stage
from custom_components.nec_display.control.monitor.retries import Retries
from custom_components.nec_display.protocol.errors import LinkDown, NoReply, NotReady
from custom_components.nec_display.protocol.health import ILLUMINANCE
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    POWER_ON_DELAY,
    VOLUME,
)
from tests.helpers.states import NOW, power_wish_for, queue_job, state_in, want

ON, OFF, STANDBY = PowerMode.ON, PowerMode.OFF, PowerMode.STANDBY


@pytest.mark.parametrize(("seconds", "is_declining"), [(29.9, False), (30, True)])
def test_null_means_busy_for_thirty_seconds(seconds, is_declining):
    power = Power(declined_since=NOW, last_read_at=NOW + seconds)
    assert power.keeps_declining == is_declining


@pytest.mark.parametrize(
    ("command", "said", "delay", "lag"), [(ON, OFF, 5, 25), (OFF, ON, 0, 10)]
)
def test_the_old_state_is_believed_once_the_monitor_has_had_time(
    command, said, delay, lag
):
    state = state_in()
    state.power.commanded(command, NOW, delay)
    reported(state, NoReply(), NOW + 1)
    assert state.power.has_timed_out
    reported(state, said, NOW + lag - 0.1)
    assert (state.power.mode, state.power.has_timed_out) == (command, False)
    reported(state, said, NOW + lag)
    assert state.power.mode is said


def test_a_state_that_is_forgotten_keeps_nothing_waiting():
    power = Power()
    power.commanded(ON, NOW, 0)
    power.forget(NOW + 1)
    assert (power.mode, power.is_stable) == (None, True)


@pytest.mark.parametrize(
    ("mode", "after", "joins"), [(ON, 1, True), (ON, 1.1, False), (OFF, 0, False)]
)
def test_a_call_joins_only_the_same_command_of_the_last_second(mode, after, joins):
    commanded(state := state_in(phases.OFF), ON, NOW)
    add(state, wish := power_wish_for(mode), NOW + after)
    assert wish.is_awaited != joins


@pytest.mark.parametrize(
    ("phase", "said", "after", "is_met"),
    [
        (phases.ASSUMED_OFF, NoReply(), 0, True),
        (phases.STOPPING, NoReply(), 9.9, False),
        (phases.STOPPING, NoReply(), 10, True),
        (phases.STOPPING, NotReady(), 10, False),
        (phases.STOPPED, NoReply(), 9.9, False),
        (phases.STOPPED, NoReply(), 10, True),
    ],
)
def test_when_silence_meets_a_second_off(phase, said, after, is_met):
    state = state_in(phase)
    state.power_wish = power_wish_for(OFF, stage=Stage.ENDED, is_awaited=False)
    add(state, off := power_wish_for(OFF), NOW)
    assert off.is_awaited
    reported(state, said, NOW + after)
    assert off.is_awaited != is_met


def test_silence_no_longer_meets_an_off_once_the_monitor_has_said_on():
    add(state := state_in(phases.ASSUMED_OFF), off := power_wish_for(OFF), NOW)
    reported(state, ON, NOW + 1)
    reported(state, NoReply(), NOW + 2)
    assert off.is_to_be_sent


@pytest.mark.parametrize(
    ("mode", "stage", "failures"),
    [(ON, Stage.RETRY, 2), (ON, Stage.ENDED, 0), (OFF, Stage.RETRY, 0)],
)
def test_a_power_on_inherits_the_failures_of_a_running_one_alone(mode, stage, failures):
    state = state_in(phases.OFF)
    state.power_wish = power_wish_for(
        mode, stage=stage, retries=Retries(count=2, has_failed=True)
    )
    add(state, on := power_wish_for(ON), NOW)
    assert on.retries.count == failures


@pytest.mark.parametrize(
    ("mode", "fade", "stage", "is_awaited"),
    [
        (OFF, None, wishes.Stage.READY, True),
        (OFF, Fade(9), wishes.Stage.FADING, True),
        (OFF, Fade(9), wishes.Stage.READY, False),
        (ON, Fade(9, ends_off=True), wishes.Stage.FADING, True),
    ],
)
def test_power_makes_one_write_of_a_fade_that_is_awaited_or_has_not_begun(
    mode, fade, stage, is_awaited
):
    state = state_in()
    wish = want(state, BACKLIGHT, fade=fade, stage=stage, is_awaited=is_awaited)
    add(state, power_wish_for(mode), NOW)
    assert (wish.stage, wish.fade, state.deferred) == (wishes.Stage.READY, None, {})


@pytest.mark.parametrize(
    ("happen", "phase", "said", "is_kept"),
    [
        (commanded, phases.ON, OFF, False),
        (commanded, phases.ON, ON, True),
        (reported, phases.ON, OFF, False),
        (reported, phases.ON, LinkDown(), False),
        (reported, phases.ON, NoReply(), True),
        (reported, phases.FALTERING, ON, True),
    ],
)
def test_a_measurement_goes_when_the_monitor_is_off_or_unreachable(
    happen, phase, said, is_kept
):
    state = state_in(phase)
    state.facts.values[ILLUMINANCE] = 7
    happen(state, said, NOW)
    assert (state.facts.value(ILLUMINANCE) == 7) == is_kept


@pytest.mark.parametrize(
    ("phase", "doubts"), [(phases.ON, True), (phases.ASSUMED_OFF, False)]
)
def test_who_it_is_comes_into_doubt_when_it_goes_and_not_at_each_read(phase, doubts):
    state = state_in(phase)
    state.facts.stored.identity["serial"] = "ours"
    state.identity = IdentityCheck(state.facts, lambda: ["another"])
    reported(state, LinkDown(), NOW)
    assert state.identity.is_pending == doubts


@pytest.mark.parametrize(("said", "counts"), [(ON, True), (OFF, False)])
def test_failed_polls_count_only_if_it_was_on_all_the_while(said, counts):
    state = state_in()
    for each in (said, ON):
        state.polling.failed(VOLUME, NotReady(), NOW, is_excused=False)
        reported(state, each, NOW)
        assert not state.polling.unconfirmed_failures
    assert (VOLUME in state.facts.failing) == counts


@pytest.mark.parametrize(
    ("phase", "said", "is_anew"),
    [
        (phases.SWITCHING, ON, True),
        (phases.POWER_SAVE, ON, True),
        (phases.FALTERING, ON, True),
        (phases.ON, ON, False),
        (phases.OFF, NotReady(), False),
    ],
)
def test_a_wish_gets_new_attempts_when_the_power_state_may_explain_its_failures(
    phase, said, is_anew
):
    wish = want(
        state := state_in(phase), VOLUME, retries=Retries(count=2, has_failed=True)
    )
    reported(state, said, NOW)
    assert wish.retries.count == (0 if is_anew else 2)


@pytest.mark.parametrize(
    ("said", "is_once", "failures"), [(ON, False, 0), (ON, True, 1), (OFF, False, 1)]
)
def test_a_job_gets_new_attempts_after_a_start_if_it_may_be_repeated(
    said, is_once, failures
):
    state = state_in(phases.POWER_SAVE)
    job = queue_job(state, is_once=is_once, retries=Retries(count=1, has_failed=True))
    reported(state, said, NOW)
    assert job.retries.count == failures


@pytest.mark.parametrize(("said", "request_index"), [(OFF, 0), (STANDBY, 1)])
def test_a_refusal_in_standby_does_not_rule_out_an_inputs_first_op_code(
    said, request_index
):
    wish = want(state := state_in(), INPUT, request_index=1)
    reported(state, said, NOW)
    assert wish.request_index == request_index


@pytest.mark.parametrize(
    ("phase", "error", "rereads_values", "rereads_delay"),
    [
        (phases.ON, None, False, False),
        (phases.ON, NotReady(), True, False),
        (phases.UNKNOWN, None, True, False),
        (phases.OFF, None, True, True),
    ],
)
def test_what_is_read_again_when_it_says_on(
    phase, error, rereads_values, rereads_delay
):
    reported(state := state_in(phase, error=error), ON, NOW)
    assert (VOLUME not in state.facts.read_at) == rereads_values
    assert (POWER_ON_DELAY in state.facts.pending_reads) == rereads_delay


@pytest.mark.parametrize(
    ("phase", "is_read_needed", "is_external"),
    [
        (phases.OFF, False, True),
        (phases.OFF, True, False),
        (phases.UNKNOWN, False, False),
        (phases.FALTERING, False, False),
    ],
)
def test_only_a_change_that_a_routine_read_finds_is_external(
    phase, is_read_needed, is_external
):
    state = state_in(phase)
    if is_read_needed:
        state.power.read_needed_at = NOW
    reported(state, ON, NOW)
    assert (Change.EXTERNAL_POWER in state.facts.changes) == is_external


def test_silence_after_a_power_on_has_the_command_sent_again():
    state = state_in(phases.UNREACHABLE)
    state.power_wish = power_wish_for(ON, stage=Stage.UNANSWERED)
    reported(state, NoReply(), NOW)
    assert state.power_wish.is_to_be_sent


def test_one_timeout_after_an_off_has_the_power_state_read_again_at_once():
    state = state_in()
    state.power_wish = power_wish_for(OFF, stage=Stage.UNANSWERED)
    reported(state, NoReply(), NOW)
    assert state.power.needs_read


def test_an_off_that_ends_on_a_monitor_assumed_off_begins_no_wait_for_standby():
    state = state_in(phases.ASSUMED_OFF)
    state.power_wish = power_wish_for(OFF, stage=Stage.SILENT)
    reported(state, NoReply(), NOW)
    assert (state.power_wish.is_pending, state.power.phase) == (
        False,
        phases.ASSUMED_OFF,
    )


@pytest.mark.parametrize(
    ("phase", "said", "after", "count"),
    [
        (phases.STOPPED, NoReply(), 1, 3),
        (phases.STOPPED, OFF, 1, 2),
        (phases.STOPPED, OFF, 20, 0),
        (phases.ON, OFF, 20, 2),
    ],
)
def test_deep_standbys_are_counted_until_one_keeps_answering(phase, said, after, count):
    state = state_in(phase)
    state.facts.stored.dark_standbys = 2
    reported(state, said, NOW + after)
    assert state.facts.stored.dark_standbys == count
