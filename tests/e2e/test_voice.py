"""Assist, from a sentence to what reaches the monitor."""

import re
import shutil

import pytest

from tests.rig import ROOT
from tests.rig.instance import wait_for
from tests.rig.simulation import Simulation

from .conftest import running

CONFIGURATION = """
automation:
  use_blueprint:
    path: nec_display/voice.yaml
"""


@pytest.fixture(scope="module")
def say(tmp_path_factory):
    """Return a function that speaks, and returns the answer and what was written."""
    folder = tmp_path_factory.mktemp("voice")
    shutil.copytree(ROOT / "blueprints", folder / "blueprints")
    with (
        Simulation("UN552S") as simulation,
        running(folder, configuration=CONFIGURATION) as home,
    ):
        home.add_link(simulation.urls[0], "1")
        # Entities that appear later must not confuse Assist either.
        wait_for(lambda: home.state("button.nec_un552s_set_clock"))
        device = home.device_of("media_player.nec_un552s")
        home.update_device(device, name_by_user="Lobby display")

        def writes():
            texts = (text for _, _, text in simulation.seen()["requests"])
            return [each for each in texts if re.match("E(?!027[8A])|AC203", each)]

        def say(text, *, awaited=False):
            before = len(writes())
            reply = home.api(
                "services/conversation/process?return_response", {"text": text}
            )
            # Assist does not wait for every action that it starts.
            if awaited:
                wait_for(lambda: writes()[before:])
            speech = reply["service_response"]["response"]["speech"]["plain"]["speech"]
            return speech, writes()[before:]

        yield say
        assert simulation.seen()["violations"] == []


@pytest.mark.parametrize(
    ("sentence", "frame"),
    [
        ("set Lobby display brightness to 40 percent", "E00100028"),
        ("set the lobby display brightness to 41%", "E00100029"),
        ("set the brightness of Lobby display to 42 percent", "E0010002A"),
        ("Change the backlight of the lobby display to 43%.", "E0010002B"),
        ("set Lobby display volume to 22 percent", "E00620016"),
        ("set the volume of the lobby display to 21 percent", "E00620015"),
        ("mute Lobby display", "E008D0001"),
        ("unmute the lobby display", "E008D0002"),
        ("switch the lobby display to HDMI two", "E00600012"),
        ("set the input of Lobby display to display port", "E0060000F"),
    ],
)
def test_a_sentence_changes_the_right_thing(say, sentence, frame):
    speech, written = say(sentence, awaited=True)
    assert written == [frame], speech


@pytest.mark.parametrize(
    ("sentence", "answer"),
    [
        (
            "switch the lobby display to HDMI 7",
            "I cannot switch lobby display to hdmi 7.",
        ),
        ("switch the toaster to HDMI 1", "I know no display called toaster."),
    ],
)
def test_a_sentence_that_fits_nothing_changes_nothing(say, sentence, answer):
    assert say(sentence) == (answer, [])


def test_off_and_on(say):
    assert say("turn off Lobby display", awaited=True)[1] == ["AC203D60004"]
    assert say("turn on the lobby display", awaited=True)[1] == ["AC203D60001"]
