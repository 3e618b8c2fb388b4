"""Polls and learning, request by request."""

from itertools import pairwise

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import Change, StoredMonitor
from custom_components.nec_display.protocol.health import ILLUMINANCE
from custom_components.nec_display.protocol.identity import MODEL
from custom_components.nec_display.protocol.inputs import INPUT, INPUT_LIST
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from custom_components.nec_display.protocol.parameters import (
    AUDIO_DELAY,
    AUDIO_DELAY_TIME,
    BACKLIGHT,
    CONTRAST,
    PICTURE_MODE,
    SHARPNESS,
    VOLUME,
)
from tests import simulator
from tests.helpers import desk as sent
from tests.helpers.desk import READ_POWER, SHOWN, get
from tests.simulator import faults

ON, OFF = PowerMode.ON, PowerMode.OFF
HOUR = 3600


def test_what_is_shown_is_polled_and_nothing_else(desk):
    desk.wait(HOUR)
    assert 115 < len(desk.requests(get(BACKLIGHT))) <= 120
    assert 2 <= len(desk.requests(get(CONTRAST))) <= 6
    assert desk.requests(get(SHARPNESS)) == []


def test_only_a_value_that_differs_is_a_change(desk):
    desk.wait(60)
    desk.take_changes()
    desk.wait(60)
    assert desk.take_changes() == Change.NONE
    desk.panel[VOLUME.opcode] = 1
    desk.wait(31)
    assert desk.take_changes() == Change.SHOWN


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
    desk = sit("M551", StoredMonitor(), wait=0)
    assert (desk.monitor.available, desk.monitor.is_answering) == (True, False)
    desk.wait(5)
    assert desk.requests()[:4] == [READ_POWER, get(BACKLIGHT), "AC217", "ACA0200"]
    assert Change.LEARNED in desk.take_changes()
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
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.inject(fault, on=get(SHARPNESS), times=times)
    desk.wait(300)
    assert desk.stored().unsupported.get("sharpness") == (way if times == 2 else None)
    assert len(desk.requests(get(SHARPNESS))) == 2


def test_a_refusal_is_believed_at_once_and_asked_again_after_hours(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.panel.refused.add(SHARPNESS.opcode)
    desk.wait(2 * HOUR)
    assert len(desk.requests(get(SHARPNESS))) == 1
    desk.panel.refused.clear()
    desk.take_changes()
    desk.wait(2 * HOUR)
    assert "sharpness" in desk.stored().supported.keys() - desk.stored().unsupported
    assert desk.take_changes() == Change.SHOWN | Change.LEARNED


def test_what_fails_because_it_went_off_is_not_judged(sit):
    desk = sit("M551", StoredMonitor(), wait=5)
    desk.panel.power = OFF
    desk.wait(60)
    desk.panel.switch(ON)
    desk.wait(300)
    assert desk.stored().unsupported == sit().stored().unsupported


@pytest.mark.parametrize("mended_by", ["a poll", "a start"])
def test_a_reading_that_keeps_failing_is_marked_until_it_is_mended(desk, mended_by):
    desk.panel.refused.add(VOLUME.opcode)
    desk.take_changes()
    desk.wait(90)
    assert desk.monitor.facts.failing == {VOLUME}
    assert Change.SHOWN in desk.take_changes()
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
    assert Change.SHOWN in desk.take_changes()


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
    assert desk.take_changes() == Change.SHOWN | Change.LEARNED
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


def test_a_mode_has_only_the_other_settings_read_again(sit):
    desk = sit(periodic=False)
    desk.panel[PICTURE_MODE.opcode] = 3
    desk.end_of(desk.refresh(PICTURE_MODE))
    desk.wait(60)
    assert sorted(desk.requests()) == sorted([READ_POWER, *map(get, SHOWN)])


def test_a_refresh_finds_a_monitor_that_the_remote_has_woken(sit):
    desk = sit(power=OFF, periodic=False)
    desk.panel.power, desk.panel[VOLUME.opcode] = ON, 1
    desk.end_of(desk.refresh(VOLUME))
    assert desk.monitor.value(VOLUME).value == 1


@pytest.mark.parametrize("trouble", ["declines", "stops", "switches"])
def test_a_refresh_does_not_wait_for_polls_that_will_not_come(desk, trouble):
    if trouble == "declines":
        desk.inject(faults.busy, on=READ_POWER, times=9)
    elif trouble == "stops":
        desk.finish()
    else:
        desk.do(parts.value(INPUT, 15))
    assert desk.end_of(desk.refresh(VOLUME)).took < (
        0.01 if trouble == "switches" else 1
    )


def test_slow_polls_are_spread_evenly(desk):
    desk.wait(2 * HOUR)
    desk.log.clear()
    desk.wait(HOUR)
    slow = desk.times(get(CONTRAST), get(PICTURE_MODE), "AC216")
    assert min(b - a for a, b in pairwise(slow)) > 30


def test_what_was_refused_in_an_earlier_run_is_asked_again_only_after_hours(sit):
    desk = sit("M40", wait=0)
    desk.wait(2.9 * HOUR)
    assert desk.requests(get(VOLUME)) == []
    desk.wait(2 * HOUR)
    assert len(desk.requests(get(VOLUME))) == 1
    desk.monitor.relearn()
    assert desk.stored().unsupported == {}


def test_new_names_of_inputs_are_a_change_and_are_stored(desk):
    desk.panel.input_names[17] = "PLAYER"
    desk.take_changes()
    desk.end_of(desk.refresh(INPUT_LIST))
    assert Change.LEARNED in desk.take_changes()
    assert desk.stored().inputs[17] == "PLAYER"


def test_an_input_that_no_list_has_is_remembered(desk):
    desk.panel[INPUT.opcode] = 99
    desk.end_of(desk.refresh(INPUT))
    assert 99 in desk.stored().seen["input"]


def test_the_choices_are_its_familys_and_what_is_wished(desk):
    before = desk.monitor.choices(PICTURE_MODE)
    desk.ask(parts.value(PICTURE_MODE, 17))
    assert desk.monitor.choices(PICTURE_MODE) == before | {17: "spectraview_5"}
    assert 3 in before


def test_a_verdict_is_a_change_and_comes_without_periodic_polls(sit):
    desk = sit("M551", StoredMonitor(), wait=0, periodic=False)
    desk.wait(300)
    assert desk.stored().unsupported == sent.learned("M551").unsupported
    desk.monitor.relearn()
    desk.take_changes()
    desk.wait(300, until=lambda: desk.monitor.facts.stored.unsupported)
    assert Change.LEARNED in desk.take_changes()


@pytest.mark.parametrize("fault", [faults.busy, faults.lose_request])
def test_a_poll_that_has_failed_is_tried_again_after_a_busy_spell(sit, fault):
    desk = sit(periodic=False)
    desk.inject(fault, on=get(VOLUME))
    desk.refresh(VOLUME)
    desk.wait(60)
    first, second = desk.times(get(VOLUME))
    assert second - first >= 12


def test_a_known_reading_is_not_marked_for_one_refusal(desk):
    desk.panel.refused.add(VOLUME.opcode)
    desk.wait(31, until=lambda: desk.requests(get(VOLUME)))
    desk.wait(11)
    assert desk.monitor.facts.failing == set()


@pytest.mark.parametrize("excuse", ["a start", "standby", "the link"])
def test_failures_that_have_another_explanation_mark_nothing(sit, excuse):
    desk = sit(power=OFF if excuse == "a start" else ON)
    desk.inject(faults.busy, on=get(VOLUME), times=2)
    if excuse == "a start":
        desk.panel.power = ON
    else:
        desk.wait(31, until=lambda: desk.requests(get(VOLUME)))
        desk.wait(11 if excuse == "standby" else 0.2)
        desk.panel.power = OFF
        desk.set_link(is_down=excuse == "the link")
        desk.end_of(desk.refresh())
        desk.set_link(is_down=False)
        desk.panel.power = ON
    desk.wait(90, until=lambda: desk.monitor.facts.failing)
    assert desk.monitor.facts.failing == set()


def test_a_reading_that_is_under_way_is_dropped_when_it_goes_off(desk):
    desk.refresh(INPUT_LIST)
    desk.wait(5, until=lambda: desk.requests("ACA04"))
    desk.do(parts.power(OFF))
    desk.do(parts.power(ON))
    desk.log.clear()
    desk.wait(60)
    assert desk.requests("ACA0F", "ACA04")[0] == "ACA0F00"


def test_nothing_is_polled_while_it_is_written_or_power_reads_fail(desk):
    desk.ask(parts.fade_to([desk.monitor], 90, 100))
    desk.wait(90)
    assert desk.requests(get(BACKLIGHT)) == []
    desk.wait(20)
    desk.inject(faults.busy, on=READ_POWER, times=10)
    desk.wait(11, until=lambda: desk.monitor.state.power.last_read_error)
    desk.log.clear()
    desk.monitor.facts.refresh(VOLUME)
    desk.wait(15)
    assert set(desk.requests()) == {READ_POWER}


@pytest.mark.parametrize("failures", [1, 2])
def test_failures_before_standby_do_not_count_after_it(sit, failures):
    desk = sit(periodic=False)
    desk.inject(faults.busy, on=get(VOLUME), times=failures)
    desk.refresh(VOLUME)
    desk.wait(60, until=lambda: len(desk.requests(get(VOLUME))) == failures)
    desk.wait(0.2 if failures == 2 else 11)
    desk.panel.power = OFF
    desk.end_of(desk.refresh())
    desk.wait(60)
    desk.panel.power = ON
    desk.inject(faults.busy, on=get(VOLUME), times=999)
    desk.end_of(desk.refresh())
    desk.log.clear()
    desk.wait(120, until=lambda: desk.monitor.facts.failing)
    assert len([at for at in desk.times(get(VOLUME)) if at > desk.now - 25]) >= 2
    assert desk.monitor.facts.failing == {VOLUME}


def test_learning_waits_out_a_busy_spell_before_it_asks_again(sit):
    desk = sit("M551", StoredMonitor(), wait=0)
    desk.inject(faults.busy, on=get(SHARPNESS))
    desk.wait(300)
    first, second = desk.times(get(SHARPNESS))
    assert second - first >= 12


def test_a_link_that_goes_down_during_learning_is_no_verdict(sit):
    desk = sit("M551", StoredMonitor(), wait=5)
    for _ in range(3):
        desk.set_link(is_down=True)
        desk.wait(1)
        desk.mend()
        desk.wait(40)
    desk.wait(300)
    assert desk.stored().unsupported == sent.learned("M551").unsupported


def test_what_it_lacks_takes_one_request_to_lack_again(sit):
    desk = sit("P461", wait=0)
    desk.wait(5.5 * HOUR)
    assert desk.stored().unsupported["firmware"] != "refused"
    assert len(desk.requests("ACA0200")) == 1


def test_two_unlisted_values_of_one_name_get_a_choice_each(quiet):
    monitor = quiet.monitor
    listed = monitor.choices(PICTURE_MODE)
    for mode in range(32):
        quiet.panel[PICTURE_MODE.opcode] = mode
        quiet.end_of(quiet.refresh(PICTURE_MODE))
        choices = monitor.choices(PICTURE_MODE)
        assert len(set(choices.values())) == len(choices)
        assert choices.items() >= listed.items()


def test_what_needs_a_setting_that_the_monitor_lacks_is_not_asked_for(sit):
    desk = sit("M40", StoredMonitor(), wait=0)
    desk.wait(300)
    assert desk.requests(get(AUDIO_DELAY))
    assert desk.requests(get(AUDIO_DELAY_TIME)) == []


def test_an_op_code_that_no_list_has_is_polled_while_it_is_shown(sit):
    extra = parameter_of(0x02D2)
    desk = sit(shown=(*SHOWN, extra))
    desk.panel[extra.opcode] = 7
    desk.wait(HOUR / 2)
    assert desk.monitor.value(extra).value == 7
