"""From four panels on a network to a tiled wall, in the browser."""

from playwright.sync_api import expect

from tests.rig.instance import wait_for
from tests.rig.simulation import Simulation

from .conftest import field, log_in, press, running

PANELS = [f"UN552S:{monitor_id}" for monitor_id in range(1, 5)]
# Row by row from the top left, which is not the order of their addresses.
HANGING = (12, 11, 13, 14)


def begin(page, home, choice):
    page.goto(f"{home.url}/config/integrations/dashboard/add?domain=nec_display")
    press(page, "OK")
    page.get_by_text(choice, exact=True).click()


def sets(simulation, address, opcode):
    """Return the values that a panel was sent for an op code."""
    texts = (text for _, _, text in simulation.seen(address - 11)["requests"])
    return [int(each[5:], 16) for each in texts if each.startswith(f"E{opcode}")]


def open_device(page, home, player):
    page.goto(f"{home.url}/config/devices/device/{home.device_of(player)}")


def test_add_a_range_make_a_wall_identify_a_panel_and_tile(page, look, tmp_path):
    with (
        Simulation(*PANELS, addresses=True) as simulation,
        running(tmp_path) as home,
    ):
        port = simulation.port
        log_in(page, home)
        begin(page, home, "Network (LAN)")
        field(page, "host").fill("127.0.0.11-15")
        page.get_by_role("spinbutton").fill(str(port))
        look("range-form")
        press(page, "Submit")
        expect(page.get_by_text("Asking every address")).to_be_visible()
        look("range-progress")
        expect(page.get_by_text(f"Could not open 127.0.0.15:{port}")).to_be_visible()
        added = page.locator("step-flow-abort ul").first
        expect(added.locator("li")).to_have_count(4)
        look("range-added")

        begin(page, home, "Video wall")
        field(page, "name").fill("Lobby wall")
        for address in HANGING:
            page.locator("ha-devices-picker ha-device-picker").last.click()
            page.locator("ha-picker-combo-box").get_by_text(
                f"NEC UN552S 127.0.0.{address}:"
            ).click()
            expect(page.locator("ha-picker-combo-box")).to_have_count(0)
        page.get_by_role("spinbutton").fill("2")
        look("wall-form")
        press(page, "Submit")
        expect(page.get_by_text("Name and assign")).to_be_visible()
        look("wall-done")

        open_device(page, home, f"media_player.nec_un552s_127_0_0_12_{port}")
        page.locator("hui-button-entity-row", has_text="Identify").get_by_role(
            "button", name="Press"
        ).click()
        wait_for(lambda: len(set(sets(simulation, 12, "0010"))) > 1)
        look("identify")
        assert [each for each in HANGING if sets(simulation, each, "0010")] == [12]

        open_device(page, home, "media_player.lobby_wall")
        tiles = page.locator("hui-toggle-entity-row", has_text="Tiles")
        wait_for(lambda: home.state("switch.lobby_wall_tiles").get("state") == "off")
        tiles.locator("ha-switch").click()
        wait_for(
            lambda: all(sets(simulation, each, "02D3")[-1:] == [2] for each in HANGING)
        )
        # A panel that is at its position already needs no Set.
        places = [[1, *sets(simulation, each, "02D2")][-1] for each in HANGING]
        assert places == [1, 2, 3, 4]
        wait_for(lambda: home.state("switch.lobby_wall_tiles")["state"] == "on")
        look("wall-device")

        page.locator("ha-device-entities-card").get_by_text("Map", exact=True).click()
        expect(page.locator("more-info-image img")).not_to_have_js_property(
            "naturalWidth", 0
        )
        look("wall-map")

        wait_for(lambda: simulation.seen(1)["backlights"] == {"2": [50, 50]})
        assert simulation.violations() == []
