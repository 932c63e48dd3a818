"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "tm_leds"
LOGGER = logging.getLogger(__package__)

CONF_ENCRYPTION_KEY: Final = "encryption_key"
CONF_NODE_NAME: Final = "node_name"
DEFAULT_PORT: Final = 6053

SUBENTRY_ZONE: Final = "zone"
CONF_STRING: Final = "string"
CONF_START: Final = "start"
CONF_COUNT: Final = "count"
CONF_REVERSED: Final = "reversed"

IDENTIFY_MS: Final = 10_000
