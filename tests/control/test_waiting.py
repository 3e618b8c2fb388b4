"""How long a call waits for its members' futures, and whose errors it reports."""

import asyncio

import pytest

from custom_components.nec_display.control import waiting
from custom_components.nec_display.control.monitor import Call, CallFuture
from custom_components.nec_display.protocol.errors import NoReply, TimedOut
from custom_components.nec_display.protocol.tasks import now

DEADLINE, NEVER = 60, 999


def future(after, error=None, *, is_required=True):
    made = CallFuture()
    made.is_required = is_required
    if after != NEVER:
        loop = asyncio.get_running_loop()
        timer = loop.call_later(after, made.end, error and error())
        made.add_done_callback(lambda _: timer.cancel())
    return made


async def outcome(*parts, is_wall=True):
    """Return when a call ends, and the kind of error of each member by its number."""
    call = Call(now(), now() + DEADLINE, is_wall=is_wall)
    errors = await waiting.wait_for_parts([dict(enumerate(p, 1)) for p in parts], call)
    assert all(each.done() for part in parts for each in part)
    took = pytest.approx(now() - call.asked_at, abs=0.1)
    return took, {member: type(error) for member, error in errors.items()}


@pytest.mark.parametrize(
    ("first", "second", "takes", "errors"),
    [
        ((1, None), (2, None), 1, {}),
        ((2, None), (1, None), 1, {}),
        ((1, NoReply), (2, None), 2, {}),
        ((1, NoReply), (2, NoReply), 2, {1: NoReply, 2: NoReply}),
        ((1, NoReply), (NEVER, None), DEADLINE, {1: NoReply, 2: TimedOut}),
    ],
)
async def test_if_all_seem_to_have_a_value_the_first_that_has_it_ends_the_call(
    first, second, takes, errors
):
    part = [future(*each, is_required=False) for each in (first, second)]
    assert await outcome(part) == (takes, errors)


async def test_a_single_member_is_waited_for_although_it_seems_to_have_the_value():
    assert await outcome([future(3, is_required=False)]) == (3, {})


@pytest.mark.parametrize(
    ("second", "is_wall", "takes", "errors"),
    [
        ((5, None), True, 5, {}),
        ((5, NoReply), True, 5, {2: NoReply}),
        ((NEVER, None), True, DEADLINE, {}),
        ((NEVER, None), False, DEADLINE, {2: TimedOut}),
    ],
)
async def test_a_wall_excuses_only_a_member_that_got_no_slot(
    second, is_wall, takes, errors
):
    part = [future(1), future(*second)]
    assert await outcome(part, is_wall=is_wall) == (takes, errors)


@pytest.mark.parametrize(("first", "errors"), [(1, {}), (NEVER, {1: TimedOut})])
async def test_a_wall_that_runs_out_of_time_fails_only_if_no_part_was_taken(
    first, errors
):
    assert await outcome([future(first)], [future(NEVER)]) == (DEADLINE, errors)


async def test_a_members_error_is_that_of_its_first_part():
    parts = [future(2, NoReply)], [future(1, TimedOut)]
    assert await outcome(*parts) == (2, {1: NoReply})


async def test_a_reason_that_is_given_at_the_deadline_reaches_the_caller():
    part = [future(DEADLINE + 0.01, NoReply)]
    assert await outcome(part) == (DEADLINE, {1: NoReply})


async def test_a_refresh_stops_waiting_at_its_deadline_and_says_so():
    began, futures = now(), {1: future(1), 2: future(NEVER)}
    await waiting.wait_for_all(futures, began + 5)
    assert now() - began == pytest.approx(5, abs=0.1)
    assert [each.cancelled() for each in futures.values()] == [False, True]
