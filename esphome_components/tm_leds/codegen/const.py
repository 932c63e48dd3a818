"""Configuration keys and limits."""

DOMAIN = "tm_leds"

CONF_ADDRESSES = "addresses"
CONF_ALLOW_FROM = "allow_from"
CONF_BACKUP_PIN = "backup_pin"
CONF_CHANNEL_COLORS = "channel_colors"
CONF_CHANNEL_STEP = "channel_step"
CONF_CHANNELS_PER_UNIVERSE = "channels_per_universe"
CONF_CHIPS = "chips"
CONF_CURRENT_BUDGET = "current_budget"
CONF_DIM_WITH_CURRENT = "dim_with_current"
CONF_FIRST = "first"
CONF_GAP = "gap"
CONF_HUB_ID = "tm_leds_id"
CONF_IDLE_CURRENT = "idle_current"
CONF_LAYOUT = "layout"
CONF_LINES = "lines"
CONF_MATRIX = "matrix"
CONF_MAX_ZONES = "max_zones"
CONF_NUM_CHIPS = "num_chips"
CONF_REFRESH_INTERVAL = "refresh_interval"
CONF_REXT = "rext"
CONF_RMT_SYMBOLS = "rmt_symbols"
CONF_SERPENTINE = "serpentine"
CONF_START_CHANNEL = "start_channel"
CONF_STREAM = "stream"
CONF_SUPPLIES = "supplies"
CONF_SUPPLY_ID = "supply_id"
CONF_SUPPLY_VOLTAGE = "supply_voltage"
CONF_TIED_OUTPUTS = "tied_outputs"
CONF_TOTAL = "total"
CONF_UNIVERSE = "universe"
CONF_USE_DMA = "use_dma"

COLORS = ("red", "green", "blue")

MAX_PIXELS = 20_000
# A string's status must fit one reply. edge_api_request.h has the same number.
MAX_ZONES = 20
