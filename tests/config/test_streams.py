"""The `stream:` key."""

import pytest

WIFI = {"ssid": "home", "password": "12345678"}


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
    assert "tm_leds=3" in result.output
    assert "USE_WIFI_RUNTIME_POWER_SAVE" in result.generated("src/esphome/core/defines.h")
    assert "allow_network(3232235776" in result.generated("src/main.cpp")


def test_a_frame_longer_than_the_queue_gets_a_warning(esphome, device):
    result = esphome(device({"num_leds": 12000, "stream": {"e131": None}}, wifi=WIFI))
    assert result.ok
    assert "takes 71 packets, and an ESP32 queues 64" in result.output


def test_without_the_key_none_of_it_is_built(esphome, device):
    result = esphome(device({}, wifi=WIFI), generate=True)
    sources = [path.name for path in result.folder.glob("data/build/*/src/**/tm_leds/*")]
    assert "engine.cpp" in sources
    assert not [name for name in sources if "stream" in name]
    assert "RECVMBOX" not in result.generated("sdkconfig.test").replace("TCP_RECVMBOX", "")
