"""`layout`, `matrix`, `addresses` and outputs, as people type them and as they get them wrong."""

import json
import random
import re

import pytest
import yaml

from tools.firmware import COMPONENTS

DMX = {"chipset": "TM512BCE", "num_leds": None}
PARTITION = {"platform": "partition", "chipset": None, "num_leds": None, "pin": None}

MISTAKES = [
    (
        {"layout": ["0-5", "9-4"]},
        "Chip 5 is used twice: in entry 1 of 'layout', '0-5', and in entry 2",
    ),
    ({"layout": [0, "1-10"]}, "Chip 10 is past the end in entry 2 of 'layout', '1-10'"),
    ({"layout": ["0-999999999"]}, "the last of 10 is 9. Correct the entry, or raise 'num_leds'"),
    ({"layout": [0, "1-"]}, "In entry 2 of 'layout': Cannot read '1-'. Write a chip such as 21"),
    ({"layout": [True]}, "Cannot read 'True'"),
    ({"layout": [1.5]}, "Cannot read"),
    ({"layout": [0, {"gaps": 2}]}, "Cannot read {'gaps': 2}"),
    ({"layout": [0, {"gap": 2, "chips": 3}]}, "Cannot read"),
    ({"layout": [0, {"gap": -2}]}, "gap is -2, but must be from 0 to 20000"),
    ({"layout": [0, {"gap": 20_000}]}, "makes 20001 pixels, and a string has at most 20000"),
    ({"layout": [{"chips": 1, "channel_colors": "GRBW"}]}, "Write R, G and B once each"),
    ({"layout": [{"gap": 3}]}, "This names no chip"),
    ({"layout": []}, "This names no chip"),
    ({"layout": "ledmap.json"}, "write 'layout: !include ledmap.json'"),
    ({"layout": {"0": {}, "1": {"n": "A preset"}}}, "This is not a ledmap"),
    ({"layout": {"map": "0,1"}}, "This is not a ledmap"),
    ({"layout": {"map": [0, 1, 1]}}, "in entry 2 of 'map', '1', and in entry 3"),
    ({"layout": {"map": [0, 1, 2], "width": 2, "height": 2}}, "does not divide the ledmap's 3"),
    ({"layout": {"map": [0, 1, 2, 3], "width": 2, "height": 3}}, "a height of 2, not 3"),
    ({"layout": {"map": [0, 1], "width": 1}, "matrix": {"width": 2}}, "Remove 'matrix'"),
    ({"matrix": {"width": 4}}, "such as 2 or 5, or fill the last row with a gap of 2"),
    ({"layout": ["0-8"], "matrix": {"width": 5}}, "does not divide the string's 9 pixels"),
    ({"matrix": {"width": 5, "first": "middle"}}, "'top_left'"),
    ({"addresses": [1]}, "Only a TM512BCE is on a DMX bus"),
    (
        DMX | {"addresses": [1, "10-16", 12]},
        "fixture at 12 (entry 3 of 'addresses', '12') overlaps the one at 10",
    ),
    (
        DMX | {"addresses": [1, 4095]},
        "Entry 2 of 'addresses', '4095', has a fixture at 4095, which would end at slot 4097",
    ),
    (DMX | {"addresses": ["0-9"]}, "DMX channels count from 1"),
    (DMX | {"addresses": ["1-8"]}, "does not end at a fixture, in steps of 3. Write 1-7"),
    (DMX | {"addresses": ["first"]}, "Entry 1 of 'addresses', 'first', cannot be read"),
    (DMX | {"addresses": []}, "List each fixture's first channel"),
    (DMX | {"addresses": [1, 4], "num_leds": 3}, "'addresses' has 2 fixtures. Remove 'num_leds'"),
    (DMX | {"addresses": [1], "start_channel": 1}, "Remove 'start_channel'"),
    (DMX | {"addresses": [1, 4], "layout": [2]}, "Chip 2 is past the end"),
    ({"layout": [0, {"gap": 500}], "current_budget": "29mA"}, "draw 30mA with every LED off"),
]


def test_each_mistake_names_its_entry_and_its_fix(errors_of):
    errors = errors_of([light for light, _ in MISTAKES])
    assert [
        (x, error) for x, error in zip(MISTAKES, errors, strict=True) if x[1] not in error
    ] == []


def tables(result):
    """Return each string's tables, without their names."""
    assert result.ok, result.output
    found = {}
    for name, part, rows in re.findall(
        r"(\w+?)_(runs|listed|batches|fixtures)\[\] = (.*);", result.generated("src/main.cpp")
    ):
        found.setdefault(name, {})[part] = yaml.safe_load(rows.replace("{", "[").replace("}", "]"))
    return list(found.values())


def test_what_people_type_gives_the_same_tables_and_so_does_the_checked_yaml(esphome, device):
    typed = [
        ["0-3", {"gap": 2}, "9-6", 5],
        ["0 - 3", {"gap": "2"}, "9\u20136", "5"],
        [" 0 \u2014 3", -1, "-1", {"chips": "9 to 6"}, 5.0],
        [[0, 1, 2, 3], {"gap": 2}, {"gap": 0}, {"chips": ["9..6", 5], "channel_colors": "rgb"}],
        "0-3, -1, -1, 9-5",
        {"n": "Roof", "map": [0, 1, 2, 3, -1, -1, 9, 8, 7, 6, 5], "width": 0, "height": 0},
    ]
    lights = [{"layout": each} for each in typed]
    lights += [
        DMX | {"addresses": each} for each in (["1-7", 20], "1 \u2013 9, 20", ["1", 4, "7", "20"])
    ]
    found = tables(esphome(text := device(*lights, variant="host"), generate=True))
    assert found[3:] == [{"runs": [[4, 0, 3, [36]], [6, 65535, 0, [36]], [11, 27, -3, [36]]]}] * 6
    assert found[:3] == [{"fixtures": [[1, 0], [4, 1], [7, 2], [20, 3]]}] * 3

    checked = esphome(text).printed.partition("\nlight:\n")[2]
    checked = re.split(r"\n(?=\S)", checked)[0]
    again = f"{text.partition('light:')[0]}host:\nlight:\n{checked}\n"
    assert tables(esphome(again, generate=True)) == found


@pytest.mark.parametrize(("pixels", "indent"), [(6, "\t"), (20_000, None)])
def test_a_ledmap_is_taken_as_it_is_saved(esphome, device, tmp_path, pixels, indent):
    chips = random.Random(1).sample(range(pixels), pixels)
    ledmap = {"n": "T\u00fcr", "width": pixels // 2, "height": 2, "map": chips}
    saved = json.dumps(ledmap, indent=indent, separators=",:").replace("\n", "\r\n")
    (tmp_path / "ledmap.json").write_bytes(saved.encode("utf-8-sig"))
    text = device({"num_leds": pixels, "layout": "FILE"}).replace("FILE", "!include ledmap.json")
    result = esphome(text, generate=True)

    assert tables(result) == [{"runs": [[pixels, 0, -128, [36]]], "listed": [3 * x for x in chips]}]
    assert f".width = {pixels // 2}," in result.generated("src/main.cpp")


def test_a_layout_that_changes_nothing_costs_nothing(esphome, device):
    lights = {}, {"layout": ["0-4", "5-9"]}, {"matrix": {"width": 5, "serpentine": False}}
    assert tables(esphome(device(*lights), generate=True)) == []


def test_streams_and_partitions_count_pixels(esphome, device):
    def with_partition(last, **light):
        partition = PARTITION | {"segments": [{"id": "s0", "from": 0, "to": last}]}
        return device(light, partition, variant="host")

    text = with_partition(200, layout=[0, {"gap": 199}, 1], stream={"e131": {}})
    result = esphome(text, generate=True)
    assert result.ok, result.output
    assert ".universe_count = 2," in result.generated("src/main.cpp")
    assert (
        "has pixels 0 to 4, and this ends at 5" in esphome(with_partition(5, layout="0-4")).output
    )


@pytest.mark.parametrize(
    ("lights", "channels", "message"),
    [
        (
            [DMX | {"addresses": [1, 7]}],
            [9],
            "'o0' and 'String 0' both use slot 9 of their bus. 'channel: 4' is free",
        ),
        ([], [2, 2], "'o1' and 'o0' both use slot 2 of their bus. 'channel: 1' is free"),
        ([], [4097], "channel is 4097, but must be from 1 to 4096"),
        (
            [DMX | {"num_leds": 2}, DMX | {"addresses": [6]}],
            [],
            "Take that fixture out of 'addresses'",
        ),
    ],
)
def test_two_users_of_a_slot_are_refused(esphome, device, lights, channels, message):
    outputs = [{"platform": "tm_leds", "id": f"o{n}", "channel": x} for n, x in enumerate(channels)]
    result = esphome(device(*lights, output=outputs, uart={"tx_pin": 0, "baud_rate": 250_000}))
    assert not result.ok
    assert message in result.output


def test_an_output_needs_a_bus_and_no_string(esphome):
    text = f"""
        esphome: {{name: test}}
        esp32: {{variant: esp32c3}}
        external_components: [{{source: "{COMPONENTS}"}}]
        wifi: {{ssid: home}}
        api:
        output: [{{platform: tm_leds, id: fog, channel: 200, enable_pin: 4}}]
    """
    assert "A DMX output needs a 'uart:' bus" in esphome(text).output
    result = esphome(text + "    uart: {tx_pin: 1, baud_rate: 250000}", generate=True)
    assert result.ok, result.output
    code = result.generated("src/main.cpp")
    assert all(part in code for part in ("UartLine(", "add_bus(", "add_enable_pin(", "SlotOutput("))
    assert "_tm-leds" not in code
