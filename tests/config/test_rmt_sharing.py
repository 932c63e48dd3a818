"""Strings share the RMT with each other and with other components, with no tuning."""

import re

import pytest

WIFI = {"ssid": "my-network"}
STOCK = {
    "platform": "esp32_rmt_led_strip",
    "chipset": "WS2812",
    "channel_colors": "GRB",
}
NEOPIXELBUS = {"platform": "neopixelbus", "chipset": None, "variant": "WS2812"}
FASTLED = {"platform": "fastled_clockless", "chipset": "WS2812"}
SMALL_STOCK = STOCK | {"rmt_symbols": 64}
HIGH = {"speed": "high"}


def arduino(variant):
    return {"variant": variant, "esp32": {"variant": variant, "framework": {"type": "arduino"}}}


def channels_of(result):
    """Each string's memory, with `d` for DMA, in the order in which they start."""
    assert result.ok, result.output
    code = " ".join(result.generated("src/main.cpp").split())
    found = re.findall(r"\.symbols = (\d+), \.dma = (\w+)", code)
    return [symbols + "d" * (dma == "true") for symbols, dma in found]


@pytest.mark.parametrize(
    ("variant", "lights", "channels"),
    [
        ("esp32", [{}], ["512"]),
        ("esp32", [{}] * 8, ["64"] * 8),
        ("esp32", [HIGH, {}], ["320", "192"]),
        ("esp32", [{"chipset": "TM1934", "backup_pin": 23}], ["256", "256"]),
        ("esp32", [{"rmt_symbols": 128}, {}], ["128", "384"]),
        ("esp32c3", [{}], ["192"]),
        # Only the last channel can reach into the receivers' memory, so the fast string takes it.
        ("esp32c3", [HIGH, {}], ["48", "144"]),
        ("esp32s3", [{}], ["1024d"]),
        ("esp32s3", [{"use_dma": False}], ["384"]),
        ("esp32s3", [{}] * 4, ["1024d", "48", "48", "48"]),
    ],
)
def test_memory_goes_where_the_deadline_is_shortest(esphome, device, variant, lights, channels):
    assert channels_of(esphome(device(*lights, variant=variant), generate=True)) == channels


@pytest.mark.parametrize(
    ("variant", "count"), [("esp32c3", 2), ("esp32s3", 4), ("esp32s2", 4), ("esp32", 8)]
)
def test_one_string_too_many_is_refused(esphome, device, variant, count):
    result = esphome(device(*[{}] * (count + 1), variant=variant))

    assert not result.ok
    assert f"No RMT channel is left for 'String {count}'" in result.output
    assert f"has {count} that can send" in result.output


def test_a_stock_strip_that_takes_every_channel_is_named_with_the_fix(esphome, device):
    refused = esphome(device(STOCK, {}, variant="esp32c3"))
    assert not refused.ok
    assert "esp32_rmt_led_strip also took channels and memory: 'rmt_symbols: 48'" in refused.output

    fixed = esphome(device(STOCK | {"rmt_symbols": 48}, {}, variant="esp32c3"), generate=True)
    assert channels_of(fixed) == ["144"]


def test_a_receiver_keeps_its_memory_and_its_interrupt_priority(esphome, device):
    result = esphome(device({}, variant="esp32c3", remote_receiver={"pin": 6}), generate=True)

    assert channels_of(result) == ["96"]
    assert ".interrupt_priority = 0" in result.generated("src/main.cpp")


def test_alone_the_interrupt_runs_through_flash_writes(esphome, device):
    result = esphome(device({}), generate=True)
    assert "CONFIG_RMT_TX_ISR_CACHE_SAFE=y" in result.generated("sdkconfig.test")


@pytest.mark.parametrize(
    ("lights", "sections"),
    [
        ([SMALL_STOCK], {}),
        ([SMALL_STOCK | {"use_psram": False}], {"psram": {}}),
        ([], {"remote_transmitter": {"pin": 23, "carrier_duty_percent": "50%"}, "psram": {}}),
        ([], {"remote_receiver": {"pin": 23}}),
    ],
)
def test_it_does_so_beside_esphomes_own_users_too(esphome, device, lights, sections):
    result = esphome(device({}, *lights, **sections), generate=True)
    options = result.generated("sdkconfig.test")

    assert "CONFIG_RMT_TX_ISR_CACHE_SAFE=y" in options
    for option in ("CONFIG_RMT_RX_ISR_CACHE_SAFE=y", "CONFIG_RMT_RECV_FUNC_IN_IRAM=y"):
        assert (option in options) == ("remote_receiver" in sections)
    assert "flash write" not in result.output


MALLOC_IN_PSRAM = {"type": "esp-idf", "sdkconfig_options": {"CONFIG_SPIRAM_USE_MALLOC": "y"}}


@pytest.mark.parametrize(
    ("lights", "sections", "fix"),
    [
        ([SMALL_STOCK], {"psram": {}}, "give it 'use_psram: false'"),
        ([FASTLED], arduino("esp32"), "use 'platform: esp32_rmt_led_strip'"),
        (
            [],
            {
                "remote_receiver": {"pin": 23},
                "psram": {},
                "esp32": {"variant": "esp32", "framework": MALLOC_IN_PSRAM},
            },
            "remove CONFIG_SPIRAM_USE_MALLOC",
        ),
    ],
)
def test_a_user_that_rules_that_out_is_named_with_the_fix(esphome, device, lights, sections, fix):
    result = esphome(device({}, *lights, **sections), generate=True)

    assert result.ok, result.output
    assert "can cut a frame of 'String 0' short" in result.output
    assert fix in result.output
    assert "ISR_CACHE_SAFE" not in result.generated("sdkconfig.test")


@pytest.mark.parametrize(
    ("variant", "method", "symbols"), [("esp32c3", None, 48), ("esp32", "ESP32_RMT_0", 64)]
)
def test_the_legacy_driver_is_refused_with_what_to_use(esphome, device, variant, method, symbols):
    refused = esphome(device({}, NEOPIXELBUS | {"method": method}, **arduino(variant)))
    assert not refused.ok
    assert f"Use 'platform: esp32_rmt_led_strip' with 'rmt_symbols: {symbols}'" in refused.output
    assert ("'method: esp32_i2s'" in refused.output) == (variant == "esp32")

    assert esphome(device({}, STOCK | {"rmt_symbols": symbols}, **arduino(variant))).ok


@pytest.mark.parametrize(
    ("ours", "method"), [({}, "esp32_i2s"), ({"chipset": "TM512BCE"}, "esp32_rmt")]
)
def test_neopixelbus_is_fine_unless_both_use_the_rmt(esphome, device, ours, method):
    result = esphome(device(ours, NEOPIXELBUS | {"method": method}, **arduino("esp32")))
    assert result.ok, result.output


@pytest.mark.parametrize(
    ("variant", "channels"), [("esp32", ["384"]), ("esp32s3", ["144"]), ("esp32c3", ["48"])]
)
def test_fastled_which_starts_last_is_left_a_channel(esphome, device, variant, channels):
    text = device({"use_dma": False}, FASTLED, **arduino(variant))
    assert channels_of(esphome(text, generate=True)) == channels


IN_FLASH = "CONFIG_HEAP_PLACE_FUNCTION_INTO_FLASH=y"


@pytest.mark.parametrize(
    ("variant", "lights", "in_iram"),
    [
        ("esp32c3", [HIGH], True),
        ("esp32c3", [{}, {"chipset": "TM1934"}], True),
        ("esp32", [{}] * 4, True),
        ("esp32c3", [{}], False),
        ("esp32s3", [HIGH], False),
        ("esp32c3", [{"chipset": "TM512BCE"}], False),
    ],
)
def test_the_allocator_is_in_iram_where_a_deadline_needs_it(
    esphome, device, variant, lights, in_iram
):
    result = esphome(device(*lights, variant=variant), generate=True)

    assert (IN_FLASH not in result.generated("sdkconfig.test")) == in_iram
    assert "will be late" not in result.output


@pytest.mark.parametrize(
    ("keys", "fix"),
    [
        ({"advanced": {"heap_in_iram": False}}, "Remove 'heap_in_iram: false'"),
        ({"sdkconfig_options": dict([IN_FLASH.split("=")])}, "Remove CONFIG_HEAP_PLACE_"),
        ({"advanced": {"heap_in_iram": True}}, None),
        ({"type": "arduino", "advanced": {"ringbuf_in_iram": True}}, None),
    ],
)
def test_a_user_who_has_put_it_in_flash_is_obeyed_and_warned(esphome, device, keys, fix):
    board = {"variant": "esp32c3", "framework": {"type": "esp-idf"} | keys}
    text = device(HIGH, variant="esp32c3", esp32=None, packages=[{"esp32": board}])
    result = esphome(text, generate=True)

    assert (IN_FLASH in result.generated("sdkconfig.test")) == bool(fix)
    assert ("refills of 'String 0' will be late" in result.output) == bool(fix)
    assert not fix or fix in result.output


def test_a_short_deadline_beside_wifi_gets_a_warning(esphome, device):
    result = esphome(device(HIGH, HIGH, variant="esp32c3", wifi=WIFI))

    assert result.ok
    assert "must be refilled within 14 us" in result.output
    assert "'speed: low' doubles the time" in result.output


@pytest.mark.parametrize(("lights", "wifi"), [([HIGH], WIFI), ([HIGH, HIGH], None)])
def test_a_long_deadline_or_no_wifi_gets_none(esphome, device, lights, wifi):
    result = esphome(device(*lights, variant="esp32c3", wifi=wifi))

    assert result.ok
    assert "must be refilled" not in result.output
