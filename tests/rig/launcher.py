"""Starts Home Assistant with everything that would use the network taken out.

Run as a file, so that the checkout is not on Python's path.
"""

import sys
from types import SimpleNamespace

# serialx loads this wherever it is installed. The benchmark's instance without any
# monitor needs it too, or its size would count as ours.
import aioesphomeapi  # noqa: F401
from homeassistant import bootstrap
from homeassistant.__main__ import main
from homeassistant.components import brands
from homeassistant.components.network import util as network

LEFT_OUT = {"analytics", "cloud", "marketplace", "infrared", "radio_frequency"}


async def _no_download(*_, **__):
    return None


if __name__ == "__main__":
    bootstrap.DEFAULT_INTEGRATIONS -= LEFT_OUT
    bootstrap.DEFAULT_INTEGRATIONS_RECOVERY_MODE -= LEFT_OUT
    brands._BrandsBaseView._fetch_and_cache = _no_download  # noqa: SLF001
    network.async_get_source_ip = lambda _: "127.0.0.1"
    # The web interface waits for these. They serve only audio, and need a compiler.
    # Assist makes a `MicroVad` even for a typed sentence, but never uses it then.
    sys.modules["pymicro_vad"] = SimpleNamespace(MicroVad=object)
    sys.modules["pyspeex_noise"] = SimpleNamespace(AudioProcessor=None)
    sys.exit(main())
