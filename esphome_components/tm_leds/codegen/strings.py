"""Finding the strings and the outputs in a whole configuration, and blaming one of them."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import esphome.config_validation as cv
from esphome.const import CONF_CHIPSET, CONF_ID, CONF_NAME, CONF_NUM_LEDS, CONF_PLATFORM, CONF_SPEED

from .chips import CHIPS, Chip, PulseTiming
from .const import CONF_NUM_CHIPS, DOMAIN

Config = dict[str, Any]


def invalid_at(path: list[Any], message: str) -> Exception:
    """An error, found in the final pass, that is shown at another component's YAML."""
    error: Exception = cv.FinalExternalInvalid(message, path=[cv.ROOT_CONFIG_PATH, *path])
    return error


def chip_count(config: Config) -> int:
    """A string's `num_leds`, which has another name once a layout gives other pixels."""
    return int(config[CONF_NUM_CHIPS if CONF_NUM_CHIPS in config else CONF_NUM_LEDS])


@dataclass(frozen=True, eq=False)
class Entry:
    """A validated entry of ours, in the list of one of ESPHome's domains."""

    domain: ClassVar[str]
    index: int
    config: Config

    @property
    def label(self) -> str:
        return f"'{self.config.get(CONF_NAME) or self.config[CONF_ID]}'"

    def invalid(self, message: str, *keys: str) -> Exception:
        return invalid_at([self.domain, self.index, *keys], message)

    @classmethod
    def all_in(cls, full_config: Config) -> list[Self]:
        entries = enumerate(full_config.get(cls.domain, []))
        return [cls(index, config) for index, config in entries if config[CONF_PLATFORM] == DOMAIN]


class Output(Entry):
    domain = "output"


class String(Entry):
    domain = "light"

    @property
    def chip(self) -> Chip:
        return CHIPS[self.config[CONF_CHIPSET]]

    @property
    def timing(self) -> PulseTiming:
        return self.chip.timings[self.config.get(CONF_SPEED, next(iter(self.chip.timings)))]


def strings_in(full_config: Config) -> list[String]:
    return String.all_in(full_config)


def string_with_id(full_config: Config, light_id: Any) -> String:
    return next(each for each in strings_in(full_config) if each.config[CONF_ID] == light_id)
