"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "tm_leds"
LOGGER = logging.getLogger(__package__)

CONF_ENCRYPTION_KEY: Final = "encryption_key"
CONF_NODE_NAME: Final = "node_name"
DEFAULT_PORT: Final = 6053
# In a form, a choice. In an entry's options, the ids of the strings that it was made for.
CONF_TAKE_OVER: Final = "take_over"

SUBENTRY_ZONE: Final = "zone"
CONF_STRING: Final = "string"
CONF_START: Final = "start"
CONF_COUNT: Final = "count"
CONF_LAST: Final = "last"
CONF_REVERSED: Final = "reversed"

# The unique id of a combined light, and of its config entry, begins so.
COMBINED_PREFIX: Final = "combined/"
SUBENTRY_COMBINED: Final = "combined"

LIGHT_KEY: Final = "light"
IDENTIFY_MS: Final = 10_000
