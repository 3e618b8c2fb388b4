"""Names that several modules share."""

import logging

DOMAIN = "nec_display"
LOGGER = logging.getLogger(__package__)
DEFAULT_PORT = 7142

CONF_MONITOR_IDS = "monitor_ids"
CONF_MEMBERS = "members"
CONF_COLUMNS = "columns"
CONF_REMOVED = "removed"

CONF_SAVE = "save"
CONF_PACING = "pacing"
CONF_BROADCAST = "broadcast"
CONF_STAGGER = "stagger"
CONF_SWITCHED_MAINS = "switched_mains"
CONF_KEEP_CLOCK = "keep_clock"
CONF_SOURCE_WAKES = "source_wakes"
CONF_SOURCES = "sources"
CONF_ADDED_SOURCES = "added_sources"
CONF_SOURCE_NAMES = "source_names"

SAVE_AUTOMATIC = "automatic"
SAVE_MANUAL = "manual"
PACING_AUTO = "auto"

# Entries from before this option do not have it, so their automations work as they did.
NEW_ENTRY_OPTIONS = {CONF_SOURCE_WAKES: True}
