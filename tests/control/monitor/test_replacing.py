"""When a wish is met, and how it stands to an earlier one and to other settings."""

from itertools import combinations, product

import pytest

from custom_components.nec_display.control.monitor import (
    Blink,
    Call,
    Fade,
    Wish,
    may_change,
)
from custom_components.nec_display.control.monitor.wishes import Event, Stage, Wishes
from custom_components.nec_display.protocol.inputs import INPUT
from custom_components.nec_display.protocol.parameters import (
    BACKLIGHT,
    COLOR_PRESET,
    PICTURE_MODE,
    RED_GAIN,
)


def wish(at=0, *, is_wall=False, value=1, **how):
    return Wish(BACKLIGHT, value=value, call=Call(at, is_wall=is_wall), **how)


@pytest.mark.parametrize(
    ("earlier", "later", "yields"),
    [
        ({}, {}, True),
        ({}, {"at": 1}, True),
        ({}, {"at": 1.01}, False),
        ({}, {"value": 2}, False),
        ({"value": None}, {"value": None}, False),
        ({"is_wall": False}, {}, False),
        ({}, {"is_wall": True}, False),
        ({"fade": Fade(5)}, {}, False),
        ({}, {"fade": Fade(5)}, False),
        ({}, {"is_forced": True}, False),
        ({"stage": Stage.UNANSWERED}, {}, True),
        ({"stage": Stage.CONFIRMING}, {}, False),
        ({"stage": Stage.UNDELIVERED}, {}, False),
    ],
)
def test_a_member_yields_only_to_the_same_plain_value_that_its_wall_has_just_asked(
    earlier, later, yields
):
    assert wish(**later).yields_to(wish(**{"is_wall": True} | earlier)) == yields


@pytest.mark.parametrize(
    ("by", "is_wall", "stage", "yields"),
    [
        (1, False, Stage.READY, True),
        (0, False, Stage.READY, False),
        (1, False, Stage.UNDELIVERED, False),
        (None, True, Stage.READY, True),
        (None, True, Stage.UNDELIVERED, False),
    ],
)
def test_an_action_that_comes_by_two_ways_counts_again_if_the_first_has_failed(
    by, is_wall, stage, yields
):
    first = Wish(BACKLIGHT, stage=stage, call=Call(0, context_id="area", target=1))
    call = Call(0, context_id="area", target=2, is_wall=is_wall)
    assert Wish(BACKLIGHT, delta=by, call=call).yields_to(first) == yields


@pytest.mark.parametrize(
    ("own", "earlier", "stage", "owes"),
    [
        (False, True, Stage.READY, True),
        (False, True, Stage.CONFIRMING, False),
        (False, False, Stage.READY, False),
        (True, False, Stage.READY, True),
    ],
)
def test_a_save_is_taken_over_only_from_a_value_that_was_still_to_be_written(
    own, earlier, stage, owes
):
    later = wish(owes_save=own)
    later.inherit_from(wish(owes_save=earlier, stage=stage), 100)
    assert later.owes_save == owes


@pytest.mark.parametrize(
    ("earlier", "maximum", "value", "by"),
    [
        ({"value": 7}, 100, 9, 2),
        ({"value": 7}, None, None, 2),
        ({"value": None}, 100, None, 2),
        ({"value": None, "delta": 3}, 100, None, 5),
    ],
)
def test_a_step_goes_on_from_a_known_value_and_else_adds_to_the_step_before(
    earlier, maximum, value, by
):
    step = Wish(BACKLIGHT, delta=2)
    step.inherit_from(wish(**earlier), maximum)
    assert (step.value, step.delta) == (value, by)


def test_the_end_of_a_replaced_wish_leaves_its_successor():
    wishes, first, second = Wishes(), wish(), wish()
    wishes.put(first)
    wishes.put(second)
    assert first.stage is Stage.ENDED
    wishes.move(first, Event.MATCHES)
    assert list(wishes) == [second]


@pytest.mark.parametrize(
    ("how", "is_met"),
    [
        ({}, True),
        ({"value": 2}, False),
        ({"is_forced": True}, False),
        ({"fade": Fade(5)}, True),
        ({"fade": Fade(5, began_at=0)}, False),
        ({"fade": Fade(5, ends_off=True)}, False),
        ({"fade": Blink(5, values=(0, 1))}, False),
    ],
)
def test_the_value_in_force_meets_a_wish_unless_it_is_outright_or_moving(how, is_met):
    assert wish(**how).is_met_by(1) == is_met


def test_a_setting_may_change_only_those_that_are_written_after_it():
    order = INPUT, PICTURE_MODE, RED_GAIN, COLOR_PRESET, BACKLIGHT
    wiping = [pair for pair in product(order, order) if may_change(*pair)]
    assert wiping == list(combinations(order, 2))
