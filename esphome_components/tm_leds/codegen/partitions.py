"""ESPHome's `partition` lights over our strings."""

import logging
from typing import Any

from esphome.const import (
    CONF_GAMMA_CORRECT,
    CONF_ID,
    CONF_NAME,
    CONF_PLATFORM,
    CONF_SEGMENTS,
    CONF_SINGLE_LIGHT_ID,
    CONF_TO,
)

from .layout import pixel_count
from .strings import Config, invalid_at, strings_in

_LOGGER = logging.getLogger(__name__)


def _lights_under(partitions: dict[Any, Config], partition_id: Any) -> set[Any]:
    """The ids of the lights that a partition writes to, through other partitions too."""
    found = set()
    unread = [partition_id]
    while unread:
        for segment in partitions[unread.pop()][CONF_SEGMENTS]:
            light_id = segment.get(CONF_ID) or segment[CONF_SINGLE_LIGHT_ID]
            if light_id in partitions and light_id not in found:
                unread.append(light_id)
            found.add(light_id)
    return found


def check_ranges(full_config: Config) -> None:
    """ESPHome checks them only against `num_leds`, which a string with a layout may not have."""
    strings = {string.config[CONF_ID]: string for string in strings_in(full_config)}
    for index, light in enumerate(full_config.get("light", [])):
        segments = light[CONF_SEGMENTS] if light[CONF_PLATFORM] == "partition" else []
        for number, segment in enumerate(segments):
            string = strings.get(segment.get(CONF_ID))
            if string and segment[CONF_TO] >= (pixels := pixel_count(string.config)):
                raise invalid_at(
                    ["light", index, CONF_SEGMENTS, number, CONF_TO],
                    f"{string.label} has pixels 0 to {pixels - 1}, and this ends at "
                    f"{segment[CONF_TO]}. A partition counts pixels as the layout gives them.",
                )


def warn_of_double_gamma(full_config: Config) -> None:
    """A partition applies its own gamma, 2.8 by default, in place of the string's."""
    lights = full_config.get("light", [])
    partitions = {each[CONF_ID]: each for each in lights if each[CONF_PLATFORM] == "partition"}
    with_own_gamma = [string for string in strings_in(full_config) if string.chip.gamma != 1]
    for partition_id, partition in partitions.items():
        under = _lights_under(partitions, partition_id)
        for string in with_own_gamma:
            # To ESPHome, 0 also means no gamma.
            wanted = string.config[CONF_GAMMA_CORRECT] or 1.0
            if string.config[CONF_ID] in under and partition[CONF_GAMMA_CORRECT] > max(wanted, 1):
                _LOGGER.warning(
                    "tm_leds: The partition '%s' adds gamma %g to the %g that the %s chips of %s "
                    "apply themselves, so dim colours come out far too dark. Give the partition "
                    "'gamma_correct: %s', and put any other chips in a partition of their own.",
                    partition.get(CONF_NAME) or partition_id,
                    partition[CONF_GAMMA_CORRECT],
                    string.chip.gamma,
                    string.chip.name,
                    string.label,
                    wanted,
                )
