"""Loaded before the pytest plugin, so that the plugin also runs on a newer core."""

# Home Assistant refuses to be imported after httpx, which the plugin imports first.
import homeassistant  # noqa: F401
from homeassistant.components import logger
from homeassistant.components.logger import helpers

if not hasattr(logger, "_clear_logger_overwrites"):
    logger._clear_logger_overwrites = helpers._clear_logger_overwrites  # noqa: SLF001
