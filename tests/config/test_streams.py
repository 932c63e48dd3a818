"""The `stream:` key."""

import re

import pytest

WIFI = {"ssid": "home", "password": "12345678"}
ETHERNET = {
    "type": "LAN8720",
    "mdc_pin": 23,
    "mdio_pin": 18,
    "clk": {"pin": 0, "mode": "CLK_EXT_IN"},
}
QUEUE, BUFFERS = "CONFIG_LWIP_UDP_RECVMBOX_SIZE", "CONFIG_ESP_WIFI_DYNAMIC_RX_BUFFER_NUM"


@pytest.mark.parametrize(
    ("keys", "sections", "message"),
    [
        ({}, {}, "Name at least one of ddp, e131, artnet"),
        ({"ddp": None}, {"wifi": None}, "A stream needs a network"),
        ({"e131": None}, {"e131": {}}, "ESPHome's 'e131:' listens on port 5568 too"),
        ({"artnet": None}, {"udp": {"port": 6454}}, "ESPHome's 'udp:' listens on port 6454 too"),
        ({"e131": {"universe": 0}}, {}, "must be from 1 to 63999"),
        ({"artnet": {"universe": 32767}}, {}, "would end in universe 32768, past 32767"),
        ({"e131": {"start_channel": 1201}}, {}, "Write 'universe: 3' and 'start_channel: 181'"),
        ({"e131": {"channels_per_universe": 3}}, {}, "would take 300 universes"),
        ({"ddp": None, "allow_from": "pc.local"}, {}, "no IPv4 address or network"),
        ({"ddp": None, "allow_from": []}, {}, "List an address, or remove the key"),
    ],
)
def test_what_cannot_work_is_refused(esphome, device, keys, sections, message):
    result = esphome(device({"num_leds": 300, "stream": keys}, **{"wifi": WIFI} | sections))
    assert not result.ok
    assert message in result.output


def test_an_esp32_gets_a_queue_and_sockets_for_its_frames(esphome, device):
    stream = {"ddp": None, "e131": None, "artnet": None, "allow_from": ["192.168.1.7/24"]}
    lights = [{"num_leds": 2048, "stream": stream}, {"num_leds": 170, "stream": {"e131": None}}]
    result = esphome(device(*lights, variant="esp32c3", wifi=WIFI), generate=True, options=["-v"])
    assert result.ok, result.output
    # 13 universes, one of them mirrored, and four to spare.
    assert "CONFIG_LWIP_UDP_RECVMBOX_SIZE=17" in result.generated("sdkconfig.test")
    # Three full queues, and six for Wi-Fi itself.
    assert "CONFIG_ESP_WIFI_DYNAMIC_RX_BUFFER_NUM=57" in result.generated("sdkconfig.test")
    assert "tm_leds=3" in result.output
    assert "USE_WIFI_RUNTIME_POWER_SAVE" in result.generated("src/esphome/core/defines.h")
    assert "allow_network(3232235776" in result.generated("src/main.cpp")


@pytest.mark.parametrize(
    ("protocols", "given", "sections", "queue", "buffers"),
    [
        (["e131"], {}, {}, 26, None),
        (["ddp", "e131", "artnet"], {}, {}, 19, 63),
        (["ddp", "e131"], {BUFFERS: "24"}, {}, 9, 24),
        (["e131"], {BUFFERS: "0"}, {}, 64, 0),
        (["e131"], {QUEUE: "40"}, {}, 40, 46),
        (["e131"], {}, {"wifi": None, "ethernet": ETHERNET}, 64, None),
    ],
)
def test_full_queues_leave_wifi_six_buffers(
    esphome, device, protocols, given, sections, queue, buffers
):
    board = {"variant": "esp32", "framework": {"type": "esp-idf", "sdkconfig_options": given}}
    sections = {"wifi": WIFI, "esp32": board, "ota": {"platform": "esphome"}} | sections
    light = {"num_leds": 12000, "stream": dict.fromkeys(protocols)}
    result = esphome(device(light, **sections), generate=True)
    assert result.ok, result.output
    options = re.findall(r"(\w+)=(\d+)\n", result.generated("sdkconfig.test"))
    numbers = {name: int(value) for name, value in options}
    assert (numbers[QUEUE], numbers.get(BUFFERS)) == (queue, buffers)
    assert f"takes 71 packets, and this ESP32 queues {queue}," in result.output
    assert "may stall" not in result.output
    assert "USE_OTA_STATE_LISTENER" in result.generated("src/esphome/core/defines.h")


def test_options_that_can_starve_wifi_get_a_warning(esphome, device):
    framework = {"type": "esp-idf", "sdkconfig_options": {QUEUE: "32", BUFFERS: "32"}}
    board = {"variant": "esp32", "framework": framework}
    result = esphome(device({"stream": {"ddp": None}}, wifi=WIFI, esp32=board))
    assert result.ok
    assert "can hold 32 of Wi-Fi's receive buffers. It has 32 and needs 6" in result.output


def test_without_the_key_none_of_it_is_built(esphome, device):
    result = esphome(device({}, wifi=WIFI), generate=True)
    sources = [path.name for path in result.folder.glob("data/build/*/src/**/tm_leds/*")]
    assert "engine.cpp" in sources
    assert not [name for name in sources if "stream" in name]
    assert "RECVMBOX" not in result.generated("sdkconfig.test").replace("TCP_RECVMBOX", "")
