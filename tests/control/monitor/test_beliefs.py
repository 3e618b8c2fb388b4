"""What a setting is shown and taken to have, while that is not what was last read."""

from copy import deepcopy
from dataclasses import replace
from math import inf

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.control.monitor import (
    Change,
    Stagger,
    StoredMonitor,
    StoredWrite,
)
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.link import SLOT
from custom_components.nec_display.protocol.messages import Level, PowerMode
from custom_components.nec_display.protocol.opcodes import parameter_of
from custom_components.nec_display.protocol.parameters import BACKLIGHT, VOLUME
from tests.helpers.desk import SAVE, get, learned, put
from tests.helpers.records import miss, plant
from tests.simulator import faults
from tests.simulator.parameters import refusal
from tests.simulator.profiles import PROFILES

ON, OFF = PowerMode.ON, PowerMode.OFF


def test_a_value_shows_from_its_call_on(quiet):
    quiet.ask(parts.value(VOLUME, 1))
    assert quiet.monitor.value(VOLUME) == Level(1, 100)


def test_a_value_that_an_unreachable_member_has_missed_does_not_show(quiet):
    quiet.set_link(is_down=True)
    quiet.wait(1)
    miss(quiet, parts.value(VOLUME, 1))
    assert quiet.monitor.value(VOLUME) == Level(20, 100)


def test_a_stored_value_does_not_show_while_its_maximum_is_unknown(sleeper):
    setting = parameter_of(0x0FFF)
    plant(sleeper, **{setting.key: StoredWrite(1)})
    assert sleeper.monitor.value(setting) is None


def test_a_fade_that_is_refused_midway_shows_its_last_step_not_an_unsaved_value(quiet):
    quiet.do(parts.value(BACKLIGHT, 70))
    quiet.do(parts.fade_to([quiet.monitor], 0, 10))
    quiet.wait(1)
    quiet.panel.locked.add(BACKLIGHT.opcode)
    quiet.wait(1)
    assert quiet.monitor.value(BACKLIGHT).value == quiet.panel[BACKLIGHT.opcode] < 70


def test_a_value_whose_set_may_have_arrived_is_read_before_it_is_sent_again(quiet):
    quiet.inject(faults.lose_reply, on="E")
    quiet.ask(parts.value(VOLUME, 1))
    quiet.wait(0.5)
    assert quiet.do(parts.value(VOLUME, 1)).has_succeeded
    assert quiet.requests("E") == [put(VOLUME, 1)]


def test_a_power_on_delay_that_was_never_read_adds_nothing_to_a_deadline(sit):
    never = Stagger(0, next_on_at=inf)
    desk = sit(
        "M551", StoredMonitor(), power=OFF, stagger=never, periodic=False, wait=2
    )
    assert desk.do(parts.power(ON)).took == pytest.approx(60 + 2 * SLOT, abs=0.01)


def test_a_value_whose_save_is_put_off_is_stored_in_good_time(quiet):
    quiet.inject(faults.busy, on=SAVE)
    quiet.do(parts.value(VOLUME, 1))
    quiet.wait(2)
    assert Change.DEFERRED not in quiet.take_changes()
    quiet.wait(2)
    assert Change.DEFERRED in quiet.take_changes()


def test_the_stored_maximum_gives_hdmi_its_second_code_before_the_input_is_read(sit):
    stored = deepcopy(learned("P461"))
    stored.identity["model"] = "Z999"
    del stored.transcripts[INPUT.key]
    desk = sit(replace(PROFILES["P461"], model="Z999"), stored, wait=0)
    desk.panel.replies[put(INPUT, 17)] = refusal(put(INPUT, 17))
    assert desk.do(parts.value(INPUT, 17)).has_succeeded
    assert desk.requests("E", get(INPUT)) == [put(INPUT, 17), put(INPUT, 4)]
