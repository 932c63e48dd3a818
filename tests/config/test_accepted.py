"""What people type gives the clean result, and the examples generate for each variant."""

import re

import pytest

from tools.firmware import COMPONENTS, ROOT

DMX = {"chipset": "TM512BCE"}


def code_of(result):
    assert result.ok, result.output
    return " ".join(result.generated("src/main.cpp").split())


def currents_ua(code):
    return [
        [int(number) for number in re.findall(r"\d+", call)]
        for call in re.findall(r"set_currents\((.*?)\);", code)
    ]


@pytest.mark.parametrize("variant", ["esp32", "esp32s3", "esp32c3", "esp32c6"])
@pytest.mark.parametrize("chip", ["tm1829", "tm1934", "tm512bce"])
def test_each_example_generates(esphome, chip, variant):
    text = (ROOT / f"examples/{chip}.yaml").read_text()
    text = text.replace("../esphome_components", str(COMPONENTS))
    result = esphome(text, generate=True, options=["-s", "variant", variant])
    code = code_of(result)

    assert f"USE_ESP32_VARIANT_{variant.upper()}" in result.generated("CMakeLists.txt")
    assert 'MDNS_STR("_tm-leds")' in code
    copied = {
        path.name for path in result.folder.glob("data/build/*/src/**/tm_leds/wire_line*.cpp")
    }
    assert copied == {"wire_line_uart.cpp" if chip == "tm512bce" else "wire_line_rmt.cpp"}


def test_currents_are_read_as_people_write_them(esphome, device):
    typed = ["20 mA", "0.02A", "20ma", " 20MA ", ".020 a"]
    lights = [{"chipset": "tm1829", "channel_colors": "brg", "current": each} for each in typed]
    code = code_of(esphome(device(*lights), generate=True))

    assert currents_ua(code) == [[20_000] * 6] * len(typed)
    assert code.count(".colors = {2, 0, 1}") == len(typed)


def test_resistors_are_read_as_people_write_them(esphome, device):
    typed = ["2k", "2kΩ", "2 k\u2126", "2K", "2kOhm", "2k0", 2000, "2000 ohms"]
    lights = [DMX | {"rext": each, "start_channel": 1 + 30 * i} for i, each in enumerate(typed)]
    code = code_of(esphome(device(*lights), generate=True))

    assert currents_ua(code) == [[20_000] * 6] * len(typed)


def test_default_currents_and_tied_totals(esphome, device):
    lights = [
        {},
        {"max_current": "15mA"},
        {"tied_outputs": True, "current": "100mA", "max_current": "123mA"},
        {"chipset": "TM1934", "tied_outputs": True, "current": "45mA"},
        DMX,
        DMX | {"tied_outputs": True, "current": "150mA", "start_channel": 31},
    ]
    assert sorted(currents_ua(code_of(esphome(device(*lights), generate=True)))) == [
        [15_000] * 6,
        [15_000] * 6,
        [18_000] * 6,
        [20_000] * 6,
        [34_000, 33_000, 33_000, 41_000, 41_000, 41_000],
        [50_000] * 6,
    ]


def test_a_windows_file_with_one_mapping_and_a_foreign_name_is_read(esphome, device):
    light = {"platform": "tm_leds", "chipset": "TM1829", "pin": "GPIO4", "num_leds": "10"}
    text = device(light=light | {"name": "Façade 屋根"})
    result = esphome(b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode())

    assert result.ok, result.output
    assert "name: Façade 屋根" in result.output


@pytest.mark.parametrize("given", [{}, {"stop_bits": 1, "tx_buffer_size": 200}])
def test_the_bus_gets_two_stop_bits_and_its_buffer(esphome, device, given):
    uart = {"tx_pin": 4, "baud_rate": 1_000_000, **given}
    text = device(DMX | {"num_leds": 1365, "start_channel": 2}, uart=uart)
    code = code_of(esphome(text, generate=True))

    assert "set_stop_bits(2)" in code
    assert "set_tx_buffer_size(8260)" in code


def test_strings_may_interleave_on_a_bus_and_need_no_rmt(esphome, device):
    lights = [DMX | {"channel_step": 6, "start_channel": start} for start in (1, 4)]
    code = code_of(esphome(device(*lights, variant="esp32c2"), generate=True))

    assert (code.count("tm_leds::DmxBus("), code.count("tm_leds::DmxDriver(")) == (1, 2)


def test_the_arduino_framework_generates_too(esphome, device):
    text = device({}, esp32={"variant": "esp32", "framework": {"type": "arduino"}})
    assert "tm_leds::RmtLine(" in code_of(esphome(text, generate=True))


def test_a_refresh_interval_reaches_its_driver_and_a_bus_takes_the_shortest(esphome, device):
    lights = [
        {"refresh_interval": "5ms"},
        {"chipset": "TM1934", "refresh_interval": "1min"},
        {"chipset": "TM1934"},
        DMX,
        DMX | {"start_channel": 31, "refresh_interval": "0.8s"},
        DMX | {"start_channel": 61, "refresh_interval": "100ms"},
    ]
    code = code_of(esphome(device(*lights), generate=True))

    calls = re.findall(r"_(driver|bus)->set_refresh_interval_us\((\d+)\)", code)
    assert sorted(calls) == [("bus", "100000"), ("driver", "5000"), ("driver", "60000000")]
