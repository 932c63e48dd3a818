"""Which effects a string gets, and the mistakes in `tm_leds.play`."""

import re

import pytest

OWN = [{"addressable_rainbow": {"name": "rainbow"}}]


def names(result):
    assert result.ok, result.output
    return re.findall(r"- (?:tm_leds|addressable_rainbow): name: (\w+)", result.output)


def test_built_in_effects_follow_the_yamls_own_unless_it_says_otherwise(esphome, device):
    assert names(esphome(device({"effects": OWN})))[:3] == ["rainbow", "Color", "Scan"]
    lights = [
        {"effects": []},
        {"builtin_effects": False},
        {"effects": OWN, "builtin_effects": False},
    ]
    assert names(esphome(device(*lights))) == ["rainbow"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"effect": "Disco"}, "has no built-in effect 'Disco'. It has Color Wipe, Scan"),
        ({"effect": "Rainbow"}, "start it with light.turn_on"),
        ({"speed": 101}, "speed is 101, but must be from 0 to 100"),
        ({"palette": "Candy Crane"}, "Candy Cane"),
        ({"colors": [None]}, "Quote one with a #"),
    ],
)
def test_a_mistake_in_play_is_named(esphome, device, fields, message):
    on_turn_on = [{"tm_leds.play": {"id": "s0", **fields}}]
    result = esphome(device({"effects": OWN, "on_turn_on": on_turn_on}))
    assert not result.ok
    assert message in result.output
