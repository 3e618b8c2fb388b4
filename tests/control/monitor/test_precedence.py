"""What a job and a Save wait for, and what they do not."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol.messages import PowerMode
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    CONTRAST,
    SHARPNESS,
)
from tests.helpers.desk import COMMANDS, SAVE, get, put


@pytest.mark.parametrize(
    ("earlier", "waits"), [("value", True), ("cancelled value", False), ("fade", False)]
)
def test_a_job_waits_only_for_a_plain_value_that_has_a_caller(quiet, earlier, waits):
    if earlier == "fade":
        quiet.ask(parts.fade_to([quiet.monitor], 90, 5))
    else:
        (quiet.ask if earlier == "value" else quiet.abandon)(parts.value(BACKLIGHT, 90))
    quiet.end_of(quiet.run(lambda context: context.read(SHARPNESS)))
    assert quiet.requests() == [put(BACKLIGHT, 90)] * waits + [get(SHARPNESS)]


def test_a_shutdown_does_not_wait_for_a_save_to_be_due(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    began_at = quiet.now
    quiet.finish()
    assert quiet.times(SAVE) == [pytest.approx(began_at, abs=0.2)]


def test_a_save_waits_until_a_blink_has_put_the_backlight_back(quiet):
    quiet.do(parts.value(CONTRAST, 33))
    quiet.do(parts.blink)
    quiet.wait(15)
    assert quiet.requests(*COMMANDS)[-2:] == [put(BACKLIGHT, 50), SAVE]
    assert quiet.panel.saves == 1


def test_a_members_on_outlasts_its_walls_fade_to_off(quiet, caplog):
    on = quiet.ask(parts.power(PowerMode.ON), context_id="scene", target="member")
    off = parts.fade_off([quiet.monitor], 3)
    quiet.ask(*off, context_id="scene", target="wall", is_wall=True)
    quiet.wait(20)
    assert (on.has_succeeded, quiet.panel.power) == (True, PowerMode.ON)
    assert quiet.panel[BACKLIGHT.opcode] == 50
    assert not any(record.exc_info for record in caplog.records)
