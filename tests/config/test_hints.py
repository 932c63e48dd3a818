"""Whatever an error proposes is accepted."""

import re

import pytest
import yaml

TM1934 = {"chipset": "TM1934"}
DMX = {"chipset": "TM512BCE"}
TIED = {"tied_outputs": True}
CHIPS = [{}, TM1934, DMX]

# A string that is right but for one key, that key, and its value.
MISTAKES = [
    *(({}, key, order) for key in ("type", "rgb_order") for order in ("GRBW", "wrgb", "brg", "RG")),
    ({}, "channel_colors", "GRBW"),
    *(
        (chip | tied, "current", value)
        for chip in CHIPS
        for tied in ({}, TIED)
        for value in (5, 15, 0.02, 20.5, 45, 500, "lots")
    ),
    ({}, "current", "40.5mA"),
    ({}, "max_current", 300),
    (TIED, "max_current", "lots"),
    *(({"num_leds": 1}, "current_budget", value) for value in (5, 5000, "lots")),
    *(({}, "idle_current", value) for value in (4.3, 0.004, 400, "some")),
    ({}, "supply_voltage", "mains"),
    ({}, "current_budget", "10mA"),
    ({}, "max_refresh_rate", "50Hz"),
    *((chip, "refresh_interval", "30Hz") for chip in CHIPS),
    (DMX, "rext", "brown"),
    (DMX, "rext", 100),
    (DMX, "baud_rate", 9600),
]
QUANTITY = r"\b\d[\d.]*(?:mA|A|V|k?Ohm|ms)\b"


def proposals(message, key):
    """The keys and values that a message says to write."""
    if quoted := re.findall(r"'(\w+: [^']+)'", message):
        return [yaml.safe_load(each) for each in quoted]
    advice = re.split(r"\b(?:[Ww]rite|Use|Raise it above) ", message, maxsplit=1)[1]
    return [{key: value} for value in re.findall(rf"{QUANTITY}|\b[RGB]{{3}}\b", advice)]


def test_each_value_that_a_strings_error_proposes_is_accepted(errors_of):
    errors = errors_of([light | {key: value} for light, key, value in MISTAKES])
    mended = []
    for (light, key, _), error in zip(MISTAKES, errors, strict=True):
        fixes = proposals(error, key)
        assert fixes, error
        mended += [light | fix for fix in fixes]
    assert [pair for pair in zip(mended, errors_of(mended), strict=True) if pair[1]] == []


@pytest.mark.parametrize("light", [{}, DMX], ids=["single wire", "DMX"])
def test_a_foreign_pin_key_is_pointed_to_a_key_that_the_chip_has(esphome, device, light):
    output = esphome(device(light | {"data_pin": 34, "invert": True})).output
    assert ("'pin'" in output, "'pin:'" in output) == (not light,) * 2
    assert ("'tx_pin'" in output, "'tx_pin:'" in output) == (bool(light),) * 2


def test_a_neopixelbus_block_with_no_type_is_told_of_its_default(esphome, device):
    output = esphome(device({"chipset": None, "variant": "TM1829"})).output
    assert "Add 'channel_colors: GRB' too" in output


@pytest.mark.parametrize(
    "others",
    [
        [{"start_channel": 4067}],
        [{"start_channel": 4067}, {"start_channel": 1}, {"start_channel": 40}],
    ],
)
def test_a_proposed_start_channel_fits_the_bus_and_all_its_strings(esphome, device, others):
    def run(start):
        first, *rest = (DMX | other for other in others)
        return esphome(device(first, DMX | {"start_channel": start}, *rest))

    assert run(int(re.search(r"'start_channel: (\d+)' is free", run(4060).output)[1])).ok


def test_a_full_bus_gets_no_start_channel_proposed(esphome, device):
    output = esphome(device(DMX | {"num_leds": 1360}, DMX)).output
    assert "no room left for 'String 1'" in output
