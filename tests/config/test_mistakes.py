"""A mistake fails at `esphome config`, with the limit and the fix."""

import pytest

from tools.firmware import ESPHOME

TM1934 = {"chipset": "TM1934"}
DMX = {"chipset": "TM512BCE"}
UART = {"tx_pin": 0, "baud_rate": 250_000}

ONE_STRING = [
    ({"current": "9mA"}, "take 10mA to 41mA, not 9mA"),
    ({"current": "42mA"}, "take 10mA to 41mA, not 42mA"),
    ({"current": {"red": "20mA", "green": "42mA", "blue": "20mA"}}, "not 42mA"),
    ({"current": 20}, "'20' has no unit. Write 20mA"),
    ({"current": "lots"}, "Write a number and its unit, such as 20mA"),
    ({"current": "20.5mA"}, "Write 20mA or 21mA"),
    ({"current": "30mA", "max_current": "25mA"}, "Raise 'max_current' or lower 'current'"),
    ({"tied_outputs": True, "current": "124mA"}, "take 30mA to 123mA"),
    ({"channel_colors": "GRBW"}, "Write R, G and B once each"),
    ({"num_leds": 20_001}, "must be from 1 to 20000"),
    ({"max_zones": 21}, "must be from 0 to 20"),
    ({"max_refresh_rate": "50Hz"}, "For 50 frames/s, write 20ms"),
    ({"current_budget": "29mA"}, "draw 30mA with every LED off"),
    ({"current_budget": 5}, "Write 5mA or 5A"),
    ({"current_budget": "1A", "idle_current": "1A"}, "one dark pixel: 50mA at most"),
    ({"current_budget": "49mA", "idle_current": "5mA"}, "draw 50mA with every LED off"),
    ({"current_budget": "29mA", "supply_voltage": "12V"}, "Raise it above 47mA"),
    ({"refresh_interval": "0ms"}, "takes 1ms to 60000ms"),
    (DMX | {"refresh_interval": "1s"}, "takes 1ms to 800ms"),
    ({"supply_voltage": "230V"}, "1V to 60V"),
    ({"backup_pin": 23}, "Only a TM1934 has a backup input"),
    ({"use_dma": True}, "Only the ESP32-S3 and ESP32-P4"),
    ({"chipset": "WS2812"}, "must be one of TM1829, TM1934, TM512BCE"),
    ({"chipset": None}, "must be one of TM1829, TM1934, TM512BCE"),
    ({"rgb_order": "GRB"}, "Write 'channel_colors: GRB' instead"),
    (TM1934 | {"speed": "high"}, "Only a TM1829 has two speeds. Remove it"),
    (TM1934 | {"current": "20mA"}, "fixed at 15mA. Remove 'current'"),
    (DMX | {"num_leds": 1365, "start_channel": 3}, "end at slot 4097, and a bus has 4096"),
    (DMX | {"start_channel": 4097}, "must be from 1 to 4094"),
    (DMX | {"channel_step": 2}, "Each chip reads 3 slots"),
    (DMX | {"rext": 100}, "Use 200Ohm to 15600Ohm"),
    (DMX | {"rext": "2k", "current": "20mA"}, "Keep 'rext' or 'current', not both"),
    (DMX | {"pin": 4}, "Make this the 'tx_pin' of a 'uart:' bus"),
]


def refusal(result):
    assert not result.ok, result.output
    return result.output


@pytest.mark.parametrize(("light", "message"), ONE_STRING, ids=[str(row[0]) for row in ONE_STRING])
def test_a_strings_mistake_is_named(esphome, device, light, message):
    assert message in refusal(esphome(device(light)))


@pytest.mark.parametrize(
    ("uart", "message"),
    [
        (UART | {"baud_rate": 115_200}, "takes 200000 to 1000000 baud, not 115200"),
        (UART | {"parity": "EVEN"}, "DMX is 8N2. Remove 'parity'"),
        (UART | {"data_bits": 7}, "DMX is 8N2. Remove 'data_bits'"),
        (UART | {"flow_control_pin": 4}, "Make it the light's 'enable_pin'"),
        ({"rx_pin": 4, "baud_rate": 250_000}, "to declare a tx_pin"),
        (None, "needs a 'uart:' bus"),
    ],
)
def test_a_bus_that_cannot_carry_dmx_is_refused(esphome, device, uart, message):
    assert message in refusal(esphome(device(DMX, uart=uart)))


def test_the_host_has_the_same_baud_rates(esphome, device):
    text = device(DMX | {"baud_rate": 115_200}, variant="host")
    assert "not 115200" in refusal(esphome(text))


def test_overlapping_slots_are_refused_with_a_free_one(esphome, device):
    output = refusal(esphome(device(DMX, DMX | {"start_channel": 30})))
    assert "'String 1' and 'String 0' both use slot 30 of their bus. 'start_channel: 31'" in output


def test_a_shared_budget_must_cover_all_its_chips(esphome, device):
    shared = {"supplies": [{"id": "psu", "current_budget": "41mA"}]}
    text = device({"supply_id": "psu"}, TM1934 | {"supply_id": "psu"}, tm_leds=shared)
    assert "'String 0', 'String 1' draw 42mA" in refusal(esphome(text))


def test_a_string_on_a_shared_supply_has_no_budget_of_its_own(esphome, device):
    text = device({"supply_id": "psu", "current_budget": "1A"}, tm_leds={"supplies": {"id": "psu"}})
    assert "Move 'current_budget' to that supply's entry" in refusal(esphome(text))


@pytest.mark.parametrize("variant", ["esp32c2", "esp32c61"])
def test_a_variant_with_no_rmt_is_refused(esphome, device, variant):
    assert "needs the RMT peripheral" in refusal(esphome(device({}, variant=variant)))


def test_another_platform_is_refused(esphome, device):
    text = device({}, esp32=None, esp8266={"board": "d1_mini"})
    assert "Use an ESP32 board" in refusal(esphome(text))


def test_a_neopixelbus_block_is_told_what_to_write(esphome, device):
    output = refusal(esphome(device({"chipset": None, "type": "BRG", "variant": "TM1829"})))
    assert "Write 'channel_colors: BRG' instead" in output
    assert "Write 'chipset:' instead" in output


@pytest.mark.parametrize(
    ("light", "fields", "message"),
    [
        ({}, {"red": "21mA"}, "from 10mA to 20mA, not 21mA"),
        ({}, {"total": "60mA"}, "it takes 'red', 'green', 'blue', not 'total'"),
        (TM1934, {"red": "15mA"}, "cannot be set by data"),
    ],
)
def test_an_action_that_would_be_refused_fails_early(esphome, device, light, fields, message):
    interval = {"interval": "1s", "then": [{"tm_leds.set_current": {"id": "s0", **fields}}]}
    assert message in refusal(esphome(device(light, interval=interval)))


def test_a_power_sensor_needs_a_voltage(esphome, device):
    text = device({}, sensor={"platform": "tm_leds", "power": {"name": "Power"}})
    assert "Power needs a voltage" in refusal(esphome(text))


def test_an_old_esphome_is_told_to_update(esphome, device):
    pretend = (
        "import sys, esphome.const; esphome.const.__version__ = '2026.9.3'\n"
        "from esphome.__main__ import main; sys.exit(main())"
    )
    result = esphome(device({}), command=[ESPHOME.with_name("python"), "-c", pretend])
    assert "needs ESPHome 2026.10.0 or later, and this is 2026.9.3" in refusal(result)
