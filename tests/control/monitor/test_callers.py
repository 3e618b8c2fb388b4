"""Whose call counts when two meet, and which result each caller gets."""

import pytest

from custom_components.nec_display.control import parts
from custom_components.nec_display.protocol import errors, messages
from custom_components.nec_display.protocol.parameters import CONTRAST, VOLUME
from tests.helpers.desk import put
from tests.helpers.records import miss, wake


@pytest.mark.parametrize(
    ("members", "walls", "volume"),
    [("area", "area", 1), ("area", "another", 2), (None, None, 2)],
)
def test_a_wall_yields_to_its_member_only_within_one_action(
    quiet, members, walls, volume
):
    quiet.ask(parts.value(VOLUME, 1), target=1, context_id=members)
    quiet.do(parts.value(VOLUME, 2), target="wall", context_id=walls, is_wall=True)
    assert quiet.requests("E") == [put(VOLUME, volume)]


def test_a_caller_is_answered_although_the_one_before_has_cancelled(quiet):
    quiet.abandon(parts.value(VOLUME, 1))
    asked = quiet.do(parts.value(VOLUME, 2))
    assert (asked.error, asked.took < 1) == (None, True)


def test_a_value_that_nobody_waits_for_replaces_another(quiet):
    quiet.leave_behind(parts.value(VOLUME, 1))
    quiet.leave_behind(parts.value(VOLUME, 2))
    quiet.wait(5)
    assert quiet.requests("E") == [put(VOLUME, 2)]


def test_a_refusal_is_an_error_for_the_caller_of_a_job(quiet):
    async def work(context):
        await context.ask(messages.get_parameter(CONTRAST.opcode))

    quiet.panel.refused.add(CONTRAST.opcode)
    assert type(quiet.end_of(quiet.run(work)).error) is errors.Refused


def test_a_walls_value_that_is_refused_after_standby_counts_as_missed(sleeper):
    miss(sleeper, parts.value(CONTRAST, 33))
    assert sleeper.monitor.missed == []
    sleeper.panel.locked.add(CONTRAST.opcode)
    wake(sleeper, 60)
    assert sleeper.monitor.missed == [CONTRAST]
