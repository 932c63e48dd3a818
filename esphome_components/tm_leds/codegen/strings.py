"""Finding the strings in a whole configuration, and blaming one of them."""

from dataclasses import dataclass
from typing import Any

import esphome.config_validation as cv
from esphome.const import CONF_CHIPSET, CONF_ID, CONF_NAME, CONF_PLATFORM, CONF_SPEED

from .chips import CHIPS, Chip, PulseTiming
from .const import DOMAIN

Config = dict[str, Any]


def invalid_at(path: list[Any], message: str) -> Exception:
    """An error, found in the final pass, that is shown at another component's YAML."""
    error: Exception = cv.FinalExternalInvalid(message, path=[cv.ROOT_CONFIG_PATH, *path])
    return error


@dataclass(frozen=True, eq=False)
class String:
    """A validated `light:` entry of ours."""

    index: int
    config: Config

    @property
    def label(self) -> str:
        return f"'{self.config.get(CONF_NAME) or self.config[CONF_ID]}'"

    @property
    def chip(self) -> Chip:
        return CHIPS[self.config[CONF_CHIPSET]]

    @property
    def timing(self) -> PulseTiming:
        return self.chip.timings[self.config.get(CONF_SPEED, next(iter(self.chip.timings)))]

    def invalid(self, message: str, *keys: str) -> Exception:
        return invalid_at(["light", self.index, *keys], message)


def strings_in(full_config: Config) -> list[String]:
    return [
        String(index, config)
        for index, config in enumerate(full_config.get("light", []))
        if config[CONF_PLATFORM] == DOMAIN
    ]


def string_with_id(full_config: Config, light_id: Any) -> String:
    return next(each for each in strings_in(full_config) if each.config[CONF_ID] == light_id)
