"""The link by itself, against a simulated monitor's network port."""

import asyncio

import pytest

from custom_components.nec_display.protocol.link import Link
from tests.simulator import wire

POWER_IS_ON = wire.reply_from(1, "B0200D60000040001")


@pytest.mark.parametrize("cut", [1, 10, len(POWER_IS_ON) - 1])
@pytest.mark.parametrize("reconnects", [True, False])
async def test_half_a_frame_does_not_survive_a_reconnection(plug, reconnects, cut):
    port, frames = await plug("M551"), []
    link = Link(port.url, on_stray=frames.append)
    link.start()
    try:
        await asyncio.sleep(5)
        port.line.send(POWER_IS_ON[:cut])
        await asyncio.sleep(0.1)
        if reconnects:
            for client in list(port.clients):
                client.close()
        await asyncio.sleep(5)

        # The whole frame at the end shows that the link listens.
        port.line.send(POWER_IS_ON[cut:] + POWER_IS_ON)
        await asyncio.sleep(0.1)
    finally:
        await link.close()

    assert (port.connections, len(frames)) == ((2, 1) if reconnects else (1, 2))
