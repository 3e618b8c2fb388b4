"""script/demo, as somebody who has just cloned the project runs it."""

import os
import re
import signal
import subprocess

from playwright.sync_api import expect
import psutil
import pytest

from tests.rig import ROOT
from tests.rig.instance import wait_for


@pytest.fixture
def demo():
    with subprocess.Popen(
        [ROOT / "script" / "demo", "--port", "0"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        yield process
        process.terminate()


def read_answer(demo):
    return "".join(iter(demo.stdout.readline, "\n"))


def tell(demo, command):
    print(command, file=demo.stdin, flush=True)
    return read_answer(demo)


def test_a_dragged_slider_survives_a_mains_cut(page, look, demo):
    read_answer(demo)
    url, user, password = re.search(
        r"Open (\S+) .* as (\w+), password (\w+)", read_answer(demo)
    ).groups()
    assert "mains cut" in read_answer(demo)
    page.goto(url)
    page.locator("input[name=username]").fill(user)
    page.locator("input[name=password]").fill(password)
    page.keyboard.press("Enter")

    slider = page.locator("hui-light-brightness-card-feature").first.get_by_role(
        "slider"
    )
    expect(slider).to_have_attribute("aria-valuenow", "50")
    box = slider.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] * 0.5, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.8, middle, steps=10)
    page.mouse.up()

    kept = r"M551 .* backlight (79|8[01]) \(saved: \1\)"
    wait_for(lambda: re.search(kept, tell(demo, "status")))
    expect(page.get_by_text("Bottom right")).to_be_visible()
    expect(page.get_by_text("Temperature")).to_be_visible()
    expect(page.locator("hui-error-card, hui-warning")).to_have_count(0)
    look("dashboard")
    tell(demo, "cut")
    assert re.search(kept, tell(demo, "status"))

    everything = psutil.Process(demo.pid).children(recursive=True)
    addresses = {
        address.ip
        for process in everything
        for connection in process.net_connections()
        for address in (connection.laddr, connection.raddr)
        if address
    }
    assert addresses == {"127.0.0.1"}

    os.killpg(demo.pid, signal.SIGINT)
    assert demo.wait(60) == 0
    assert not [process for process in everything if process.is_running()]
