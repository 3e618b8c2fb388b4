"""Placing simulated panels in the browser, as an installer who watches them does."""

from playwright.sync_api import expect

from tests.rig.instance import wait_for

from .conftest import press

CONTRAST, POSITION, TILES = "0012", "02D2", "02D3"


def saved(simulation, opcode):
    """Return the value that each link's panel has saved."""
    links = simulation.seen_by_all()
    return [panel[opcode] for link in links for panel in link["saved"].values()]


def writes(simulation, start=("E", "A0C")):
    """Return how many Sets and Saves each link has had, but for its sensors."""
    return [
        sum(t.startswith(start) and t[:4] != "E027" for _, _, t in link["requests"])
        for link in simulation.seen_by_all()
    ]


def place_by_blinking(page, simulation, places, columns, look=lambda _: None):
    """Answer each form with the place of the link that is seen to blink."""
    for number in range(1, len(places) + 1):
        expect(page.get_by_text(f"({number} of {len(places)})")).to_be_visible()
        before = writes(simulation, "E0010")

        def blinking(before=before):
            # The last panel may still get its backlight back, which is one Set.
            counts = zip(before, writes(simulation, "E0010"), strict=True)
            return [n for n, (old, new) in enumerate(counts) if new >= old + 2]

        (link,) = wait_for(blinking, pause=0.2)
        row, column = divmod(places[link] - 1, columns)
        page.get_by_text(f"Row {row + 1}, column {column + 1}", exact=True).click()
        if number == 2:
            look("wall-place")
        press(page, "Next")
