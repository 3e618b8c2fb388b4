"""The drawing of a wall, by itself."""

from typing import get_args
from xml.etree import ElementTree

from hypothesis import given, strategies as st
import pytest

from custom_components.nec_display.presentation.wall_map import Panel, PowerWord, draw

POWERS = get_args(PowerWord.__value__)


def places(panels, columns):
    return list(ElementTree.fromstring(draw(panels, columns)))


def lines(place):
    return [each.text for each in place.findall("{*}text")]


def on(name, **rest):
    return Panel(name, "on", "On", **rest)


def contrast(*colours):
    """Return the contrast ratio of WCAG 2."""

    def luminance(colour):
        channels = (each / 255 for each in bytes.fromhex(colour[1:]))
        red, green, blue = (
            each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4
            for each in channels
        )
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    dark, light = sorted(map(luminance, colours))
    return (light + 0.05) / (dark + 0.05)


def test_panels_are_drawn_row_by_row_from_the_top_left():
    drawn = places([on("A"), on("B"), on("C"), None, on("E"), on("F")], 3)

    assert [lines(each)[:1] for each in drawn] == [
        [*each] for each in [*"ABC", "", *"EF"]
    ]
    corners = [(int(each.get("y")), int(each.get("x"))) for each in drawn]
    ys, xs = (sorted(set(each)) for each in zip(*corners, strict=True))
    assert (len(ys), len(xs)) == (2, 3)
    assert corners == [(y, x) for y in ys for x in xs]
    assert {int(each.get("width")) / int(each.get("height")) for each in drawn} == {
        16 / 9
    }


def test_a_tall_wall_does_not_make_a_tall_card():
    picture = ElementTree.fromstring(draw([on("A")] * 6, 1))
    assert picture.get("width") == picture.get("height")


def test_a_panel_shows_its_name_power_input_and_fault():
    panels = [on("Left", source="HDMI 1", fault="Fan 1"), Panel("Right", "off", "Aus")]
    assert [lines(each) for each in places(panels, 2)] == [
        ["Left", "On · HDMI 1", "Fan 1"],
        ["Right", "Aus"],
    ]


def test_nothing_is_left_out_at_ten_by_ten():
    worst = Panel(
        "Lobby display 17", "power_save", "Power save", "DisplayPort 1", "Fan 1"
    )
    first, second, *_ = places([worst] + [on("Lobby display 18")] * 99, 10)
    assert lines(first) == ["…display 17", "Power save", "DisplayPort 1", "Fan 1"]
    assert lines(second) == ["Lobby", "display 18", "On"]


@pytest.mark.parametrize("fault", [None, "Fan 1"])
@pytest.mark.parametrize(
    "name",
    [
        "Lobby display {}",
        "NEC UN552S 192.168.0.{}",
        "{} of the displays in the main entrance hall",
        "The main entrance hall, display {} of the wall behind the reception desk",
        "main_entrance_hall_video_wall_display_{}",
        "正面玄関ロビーのビデオウォールのディスプレイ{}",
    ],
)
def test_a_hundred_long_names_tell_apart(name, fault):
    panels = [
        on(name.format(n), source="DisplayPort 1", fault=fault) for n in range(100)
    ]
    shown = {tuple(lines(each)) for each in places(panels, 10)}
    assert len(shown) == 100
    assert max(len(line) for each in shown for line in each) <= 16


def test_each_state_has_its_own_shape_and_reads_on_any_theme():
    drawn = places([Panel("A", power, "B") for power in POWERS], 2)

    assert len({each.find("{*}path").get("d") for each in drawn}) == len(POWERS)
    for place in drawn:
        background = place.find("{*}rect").get("fill")
        for text in place.findall("{*}text"):
            assert contrast(text.get("fill"), background) >= 4.5


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("<script>a()</script>", "<script>a()</script>"),
        ('R&D &amp; "it\'s"', 'R&D &amp; "it\'s"'),
        ("]]><!-- </svg>", "]]><!-- </svg>"),
        ("A\x00\x1b\ud800\uffffB\nC", "AB C"),
    ],
)
def test_names_stay_text(name, shown):
    (place,) = places([Panel(name, "on", name, None, name)], 1)
    assert lines(place) == [shown] * 3


@given(st.lists(st.text(st.characters(), max_size=400), min_size=4, max_size=4))
def test_any_text_gives_the_same_kinds_of_elements(texts):
    name, status, source, fault = texts
    picture = draw([Panel(name, "on", status, source, fault), on(name + "2")], 10)
    tags = {
        each.tag.partition("}")[2] for each in ElementTree.fromstring(picture).iter()
    }
    assert tags == {"svg", "title", "rect", "path", "text"}


def test_an_endless_name_makes_no_endless_picture():
    assert len(draw([on("x " * 10_000), on("\u200b" * 10_000)], 2)) < 5000
