"""What jobs leave undone, and what they make of incomplete knowledge."""

from dataclasses import replace
from functools import partial

import pytest

from custom_components.nec_display.control.jobs import backup, raw, tiles
from custom_components.nec_display.protocol import errors
from custom_components.nec_display.protocol.messages import (
    PowerMode,
    get_parameter,
    set_parameter,
)
from custom_components.nec_display.protocol.parameters import (
    CONTRAST,
    SHARPNESS,
    VOLUME,
)
from tests import oracles
from tests.helpers.desk import SAVE, get
from tests.simulator import faults

READ_SHARPNESS = get_parameter(SHARPNESS.opcode)


async def ask(context):
    return await context.ask(READ_SHARPNESS)


async def read(reading, context):
    return await context.read(reading)


def test_a_job_that_is_cancelled_before_its_first_request_is_dropped(quiet):
    quiet.cancel(quiet.run(ask))
    quiet.wait(5)
    assert quiet.requests() == []


def test_a_job_that_was_refused_as_one_too_many_never_runs(quiet):
    jobs = [quiet.run(ask) for _ in range(65)]
    quiet.wait(12)
    assert len(quiet.requests()) == sum(each.has_succeeded for each in jobs) == 64


def test_a_bare_request_is_not_expected_to_work(quiet):
    quiet.inject(faults.busy, on=get(SHARPNESS), times=3)
    assert isinstance(quiet.end_of(quiet.run(ask)).error, errors.NotReady)


def test_a_request_that_stores_yields_its_reply(quiet):
    request = set_parameter(SHARPNESS.opcode, 3)
    job = quiet.run(lambda context: context.store(request), wants={SHARPNESS.opcode: 3})
    assert quiet.end_of(job).result.value == 3


def test_what_a_job_reads_first_outlasts_a_restart(quiet):
    quiet.panel[SHARPNESS.opcode] = 3
    quiet.end_of(quiet.run(partial(read, SHARPNESS)))
    quiet.restart()
    assert quiet.monitor.value(SHARPNESS).value == 3


def test_a_momentary_op_code_is_neither_sent_again_nor_saved(quiet):
    opcode = 0x10AD
    parameters = quiet.panel.profile.parameters | {opcode: (2, 0)}
    quiet.panel.profile = replace(quiet.panel.profile, parameters=parameters)
    quiet.panel[opcode] = 0
    quiet.inject(faults.lose_request, on="E")
    screen = quiet.screen(job_wants={opcode: oracles.Maybe(1)})
    asked = quiet.end_of(quiet.call(raw.set_raw(screen, opcode, 1, force=False)))
    quiet.wait(10)
    assert isinstance(asked.error, errors.NoReply)
    assert quiet.requests("E", SAVE) == ["E10AD0001"]


def test_a_copy_whose_mode_differs_among_other_things_keeps_what_was_right(quiet):
    copy = {"picture_mode": 3, "contrast": 50, "volume": 1}
    applied = quiet.end_of(quiet.call(backup.apply_settings(quiet.screen(), copy)))
    assert applied.result == {}
    assert (quiet.panel[CONTRAST.opcode], quiet.panel[VOLUME.opcode]) == (50, 1)


@pytest.mark.parametrize("unreported", [None, *tiles.LAYOUT])
def test_a_panel_holds_a_layout_only_once_it_has_reported_all_of_it(quiet, unreported):
    quiet.end_of(
        quiet.refresh(*(each for each in tiles.LAYOUT if each is not unreported))
    )
    assert (tiles.reported_layout([quiet.monitor]) is None) == bool(unreported)


def test_one_panel_that_has_reported_decides_whether_a_wall_is_tiled(sit):
    unreported, reported = sit(wait=0), sit(wait=0)
    reported.end_of(reported.refresh(tiles.MATRIX))
    monitors = [reported.monitor, unreported.monitor]
    assert tiles.is_tiled(monitors, tiles.Layout(2, monitors)) is False


def test_a_layout_is_checked_first_in_power_save_too(sit):
    desk = sit(power=PowerMode.STANDBY, periodic=False)
    layout = tiles.Layout(1, [desk.monitor, *[None] * 10])
    work = tiles.set_layout(
        desk.screen(), layout, bezel_compensation=True, enabled=True
    )
    assert isinstance(desk.end_of(desk.call(work)).error, errors.Invalid)
    assert desk.requests("E") == []


def test_tiles_are_not_waited_for_on_an_unreachable_monitor(quiet):
    quiet.panel.plugged_in = False
    quiet.refresh()
    quiet.wait(40)
    asked = quiet.end_of(quiet.call(tiles.turn_tiles_off(quiet.screen())))
    assert (type(asked.error), asked.took) == (errors.NoReply, 0)
