"""How many clicks it takes from an empty Home Assistant to a tiled wall of nine."""

from playwright.sync_api import expect

from tests.rig.instance import wait_for
from tests.rig.simulation import Simulation

from .conftest import field, log_in, press, running
from .walls import POSITION, TILES, place_by_blinking, saved

PANELS = [f"UN552S:{monitor_id}" for monitor_id in range(1, 10)]
IN_ORDER, SHUFFLED = list(range(1, 10)), [5, 9, 1, 7, 3, 8, 2, 6, 4]
# The browser counts, so that no click of this test can go uncounted.
COUNTING = """addEventListener("pointerdown", () => {
    sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1
}, true)"""


def clicks(page):
    return int(page.evaluate("sessionStorage.clicks"))


def add_integration(page):
    press(page, "Add integration")
    expect(
        page.locator("dialog-add-integration").get_by_role("textbox")
    ).to_be_focused()
    page.keyboard.type("NEC Disp")
    page.locator("dialog-add-integration").get_by_text("NEC Display").click()


def begin_wall(page):
    add_integration(page)
    page.get_by_text("Video wall, step by step").click()
    expect(field(page, "name")).to_have_value("Video wall")


def finish_wall(page, home, simulation, places):
    expect(page.get_by_text("Finish the wall")).to_be_visible()
    press(page, "Submit")
    page.get_by_role("button", name="finish").click()
    wait_for(lambda: saved(simulation, POSITION) == places)
    wait_for(lambda: saved(simulation, TILES) == [2] * 9)
    for address, place in enumerate(places, 11):
        player = f"media_player.nec_un552s_127_0_0_{address}_{simulation.port}"
        row, column = divmod(place - 1, 3)
        name = f"Video wall row {row + 1} column {column + 1}"
        assert home.state(player)["friendly_name"] == name


def test_nine_panels_take_15_clicks_in_order_and_35_if_shuffled(page, look, tmp_path):
    with Simulation(*PANELS, addresses=True) as simulation, running(tmp_path) as home:
        log_in(page, home)
        page.add_init_script(COUNTING)
        page.goto(home.url)
        page.locator("#sidebar-config").click()
        page.locator("ha-list-item-button", has_text="Devices & services").click()
        add_integration(page)
        page.get_by_text("Network (LAN)").click()
        field(page, "host").click()
        page.keyboard.type(f"127.0.0.11-19:{simulation.port}")
        press(page, "Submit")
        expect(page.locator("step-flow-abort li")).to_have_count(9)
        press(page, "Close")
        for_the_panels = clicks(page)

        begin_wall(page)
        look("wall-size")
        press(page, "Submit")
        look("wall-order")
        page.get_by_text("Yes, this is the order").click()
        finish_wall(page, home, simulation, IN_ORDER)
        in_order = clicks(page)

        (wall,) = (
            each["entry_id"]
            for each in home.api("config/config_entries/entry?domain=nec_display")
            if each["title"] == "Video wall"
        )
        home.api(f"config/config_entries/entry/{wall}", method="DELETE")
        page.goto(f"{home.url}/config/integrations/dashboard")
        begin_wall(page)
        press(page, "Submit")
        page.get_by_text("No, or I am not sure").click()
        place_by_blinking(page, simulation, SHUFFLED, 3)
        finish_wall(page, home, simulation, SHUFFLED)
        shuffled = for_the_panels + clicks(page) - in_order

        print(f"Clicks: {in_order} in order, {shuffled} shuffled")
        assert (in_order <= 15, shuffled <= 35) == (True, True)
        assert simulation.violations() == []
