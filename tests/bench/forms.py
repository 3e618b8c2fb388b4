"""How long a form takes to fail, on the controlled clock. `clocked.py` runs this."""

from itertools import product

from tests.helpers.flows import CAUSES, add_link, spoil
from tests.helpers.site import now
from tests.simulator import Monitor


async def test_cause(home, plug, record):
    waits = []

    async def fail(port, typed, cause):
        began = now()
        step = await add_link(home, "serial", device=port.url, monitor_ids=typed)
        assert step["errors"] == {"base": cause}
        waits.append(now() - began)

    for over, typed in product(("pty", "tcp"), ("", "1", "1-9", "1-100")):
        for cause in CAUSES:
            spoil(port := await plug("M551", over=over), cause)
            await fail(port, typed, cause)
        if typed:
            port = await plug(monitor := Monitor("M551", 10), over=over)
            monitor.answers_all = False
            await fail(port, typed, "no_reply")
    record("cause", max(waits))
