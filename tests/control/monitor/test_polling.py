"""Which reading is named next, for when, and what its failures come to."""

from itertools import pairwise

import pytest

from custom_components.nec_display.control.monitor import Purpose, Step, StoredMonitor
from custom_components.nec_display.control.monitor.facts import Facts
from custom_components.nec_display.control.monitor.polling import Polling
from custom_components.nec_display.control.monitor.retries import BUSY_FOR
from custom_components.nec_display.protocol.catalogue import READINGS
from custom_components.nec_display.protocol.errors import (
    LinkDown,
    NoReply,
    NotReady,
    Refused,
)
from custom_components.nec_display.protocol.health import (
    DIAGNOSIS,
    FAN_SELECTOR,
    TEMPERATURES,
    TOTAL_HOURS,
)
from custom_components.nec_display.protocol.identity import FIRMWARE, MODEL, SERIAL
from custom_components.nec_display.protocol.inputs import INPUT_LIST
from custom_components.nec_display.protocol.link import Answer, Priority
from custom_components.nec_display.protocol.messages import Level
from custom_components.nec_display.protocol.parameters import (
    AUDIO_DELAY,
    AUDIO_DELAY_TIME,
    BACKLIGHT,
    CONTRAST,
    POWER_ON_DELAY,
    SHARPNESS,
    VOLUME,
)
from custom_components.nec_display.protocol.readings import HOUR

START = 1000
ANSWER = Answer(Level(1, 100), ("", ""))


class Poller:
    """A monitor that has read all that it has at the start, and knows no `new` yet."""

    def __init__(self, *shown, new=(), lacks=(), monitor_id=1):
        known = [each for each in READINGS if each not in (*new, *lacks)]
        self.stored = StoredMonitor(
            supported={each.key: 100 for each in known},
            unsupported={each.key: "refused" for each in lacks},
        )
        self.facts = Facts(self.stored)
        self.facts.read_at = dict.fromkeys(known, START)
        self.polling = Polling(self.facts, monitor_id, is_periodic=True)
        self.shown = shown

    def steps(self, now=START):
        return list(self.polling.steps(self.shown, (), now))

    def polls(self, now=START):
        return [step for step in self.steps(now) if step.reading]

    def answer(self, step, now):
        self.polling.begin(step, now)
        del self.polling.in_progress[step.reading]
        self.stored.supported[step.reading.key] = 100
        self.facts.read_at[step.reading] = now
        self.facts.pending_reads.pop(step.reading, None)

    def read_all(self, now):
        readings = []
        while polls := self.polls(now):
            self.answer(polls[0], now)
            readings.append(polls[0].reading)
        return readings

    def begin(self, reading):
        return self.polling.begin(
            Step(Purpose.POLL, Priority.STATE, reading=reading), START
        )

    def fail(self, reading, error, now=START):
        self.polling.failed(reading, error, now, is_excused=False)

    def fail_while_on(self, reading, error, now=START):
        self.fail(reading, error, now)
        self.polling.confirm_failures(now)


def test_what_it_lacks_is_asked_again_three_hours_after_the_start():
    poller = Poller(lacks=[SHARPNESS])
    for now in (START, START + HOUR, START + 3 * HOUR - 1):
        assert SHARPNESS not in poller.read_all(now)
    assert poller.read_all(START + 3 * HOUR) == [SHARPNESS]


def test_what_it_still_lacks_is_left_alone_for_three_more_hours():
    poller = Poller(lacks=[SHARPNESS])
    poller.steps()
    poller.fail_while_on(SHARPNESS, NotReady(), START + 3 * HOUR)
    assert SHARPNESS not in poller.read_all(START + 6 * HOUR - 1)
    assert poller.read_all(START + 6 * HOUR) == [SHARPNESS]


@pytest.mark.parametrize("reading", [VOLUME, TEMPERATURES[0]])
def test_the_next_plan_is_made_when_the_first_reading_falls_due(reading):
    poller, due_at = Poller(reading), START + reading.period
    assert [step.due for step in poller.steps()] == [due_at]
    poll, replan = poller.steps(due_at)
    assert (poll.reading, replan.reading, replan.due > due_at) == (reading, None, True)


def test_everyday_readings_go_before_the_long_tail():
    polls = Poller(VOLUME, TEMPERATURES[0]).polls(START + 600)
    assert {step.priority: step.reading for step in polls} == {
        Priority.STATE: VOLUME,
        Priority.BACKGROUND: TEMPERATURES[0],
    }


@pytest.mark.parametrize(("periods", "first"), [(1.5, VOLUME), (2.5, DIAGNOSIS)])
def test_the_reading_that_has_missed_the_most_periods_goes_first(periods, first):
    poller = Poller(VOLUME, DIAGNOSIS)
    poller.facts.read_at[VOLUME] = START - 2 * VOLUME.period
    poller.facts.read_at[DIAGNOSIS] = START - periods * DIAGNOSIS.period
    assert [step.reading for step in poller.polls()] == [first]


def test_slow_readings_that_fall_due_together_are_spread_over_their_period():
    poller, times = Poller(CONTRAST, VOLUME), [START + CONTRAST.period]
    for _ in range(3):
        polls = {step.priority: step for step in poller.polls(times[-1])}
        times.append(max(polls[Priority.BACKGROUND].due, times[-1]))
        poller.answer(polls[Priority.BACKGROUND], times[-1])
        if everyday := polls.get(Priority.STATE):
            poller.answer(everyday, times[-1] + 1)
    gap = CONTRAST.period / len([CONTRAST, SERIAL, FIRMWARE])
    assert [b - a for a, b in pairwise(times)] == pytest.approx([0, gap, gap])


def test_a_reading_that_was_asked_for_goes_before_another_monitors_routine_poll():
    asked, routine = Poller(VOLUME), Poller(VOLUME)
    asked.facts.refresh(VOLUME)
    assert asked.polls()[0].rank < routine.polls(START + 60)[0].rank


def learning_rank(
    reading, monitor_id=1, *, model_has_it=None, shown=(), has_failed=False
):
    """Return a new reading's place in line.

    `model_has_it` is what other panels of the model have found, if any has tried.
    """
    poller = Poller(*shown, new=[reading], monitor_id=monitor_id)
    if model_has_it is not None:
        poller.facts.model_support.tried.add(reading.key)
    if model_has_it:
        poller.facts.model_support.supported.add(reading.key)
    if has_failed:
        poller.fail_while_on(reading, NoReply(), START - BUSY_FOR)
    return next((step.rank for step in poller.polls()), None)


@pytest.mark.parametrize(
    ("reading", "about"),
    [
        (TOTAL_HOURS, {}),
        (TOTAL_HOURS, {"model_has_it": True, "shown": [TOTAL_HOURS]}),
        (INPUT_LIST, {}),
        (BACKLIGHT, {"has_failed": True}),
    ],
)
def test_a_link_learns_names_then_common_readings_then_the_rest_by_id(reading, about):
    assert (
        learning_rank(MODEL, 100)
        < learning_rank(VOLUME, 1)
        < learning_rank(VOLUME, 100)
        < learning_rank(VOLUME, 100, model_has_it=True, shown=[VOLUME])
        < learning_rank(reading, 1, **about)
        < learning_rank(reading, 2, **about)
    )


@pytest.mark.parametrize(
    ("reading", "is_read"),
    [(POWER_ON_DELAY, True), (FAN_SELECTOR, True), (SHARPNESS, False)],
)
def test_of_what_the_model_has_and_nothing_shows_only_the_needed_is_read(
    reading, is_read
):
    assert (learning_rank(reading, model_has_it=True) is not None) == is_read


def test_a_new_reading_is_not_asked_for_without_the_setting_that_it_needs():
    assert Poller(new=[AUDIO_DELAY_TIME]).polls()
    assert not Poller(new=[AUDIO_DELAY_TIME], lacks=[AUDIO_DELAY]).polls()


def test_the_read_that_judges_a_failure_comes_when_there_is_no_more_to_learn():
    def learning():
        return [step for step in poller.steps() if step.priority is Priority.LEARN]

    poller = Poller(new=[SHARPNESS, TOTAL_HOURS], monitor_id=2)
    poller.fail(SHARPNESS, NotReady())
    (poll,) = learning()
    poller.answer(poll, START)
    (power_read,) = learning()
    assert (poll.reading, power_read.purpose, power_read.rank) == (
        TOTAL_HOURS,
        Purpose.READ_POWER,
        poll.rank,
    )


@pytest.mark.parametrize("kind", ["new", "lacks"])
def test_a_failure_that_is_excused_is_followed_by_a_pause(kind):
    poller = Poller(**{kind: [SHARPNESS]})
    poller.polling.failed(SHARPNESS, NotReady(), START, is_excused=True)
    assert poller.read_all(START + BUSY_FOR - 1) == []
    assert poller.read_all(START + BUSY_FOR) == [SHARPNESS]


@pytest.mark.parametrize(
    ("errors", "verdict"),
    [
        ([Refused], "refused"),
        ([NotReady], None),
        ([NotReady, NotReady], "null"),
        ([LinkDown, LinkDown], None),
    ],
)
def test_which_failures_show_that_it_lacks_a_reading(errors, verdict):
    poller = Poller(new=[SHARPNESS])
    for error in errors:
        poller.fail_while_on(SHARPNESS, error())
    assert poller.stored.unsupported.get(SHARPNESS.key) == verdict


@pytest.mark.parametrize("is_judged", [False, True])
@pytest.mark.parametrize(
    "clear", [Polling.forget_failures, lambda polling: polling.succeeded(VOLUME)]
)
def test_a_failure_is_forgotten_once_it_is_explained_or_mended(clear, is_judged):
    poller = Poller(VOLUME)
    (poller.fail_while_on if is_judged else poller.fail)(VOLUME, NoReply())
    clear(poller.polling)
    poller.polling.confirm_failures(START)
    poller.fail_while_on(VOLUME, NoReply())
    assert not poller.facts.failing


@pytest.mark.parametrize(("late", "is_mended"), [(ANSWER, True), (NotReady(), False)])
def test_only_a_late_value_takes_back_a_timeout(late, is_mended):
    poller = Poller(VOLUME)
    sequence = poller.begin(VOLUME)
    sequence.take(NoReply())
    poller.fail(VOLUME, sequence.error)
    poller.polling.take_late(VOLUME, sequence, late)
    assert (VOLUME in poller.polling.slow) == is_mended
    assert (VOLUME in poller.polling.unconfirmed_failures) != is_mended


def test_a_reply_to_a_dropped_reading_does_not_count_for_its_next_attempt():
    poller = Poller(VOLUME)
    dropped = poller.begin(VOLUME)
    poller.polling.forget_failures()
    current = poller.begin(VOLUME)
    assert not poller.polling.is_running(VOLUME, dropped)
    assert poller.polling.is_running(VOLUME, current)


def test_a_selected_sensor_is_read_before_a_reading_that_began_earlier():
    poller = Poller()
    poller.begin(TOTAL_HOURS)
    poller.begin(TEMPERATURES[0])
    assert [step.reading for step in poller.steps()] == [TEMPERATURES[0]]
