"""sigrok, which shares no code with the firmware or the models, reads the same traces."""

import re
import subprocess

import numpy as np
import pytest

from tests.firmware.common import DMX, WIRING, picture

_UNIT_NS = {"ns": 1, "μs": 1e3, "ms": 1e6, "s": 1e9}
PICTURE = bytes(part for colour in picture(4) for part in colour)


def sigrok(path, decoder, annotations):
    # Without `compress`, sigrok would make a billion samples of each idle second.
    source = ["-i", path, "-I", "vcd:compress=1000000"]
    result = subprocess.run(
        ["sigrok-cli", *source, "-P", decoder, "-A", annotations],
        capture_output=True,
        text=True,
        check=True,
    )
    # A wrong channel name only warns.
    assert result.stderr == ""
    return [line.split(": ", 1)[1] for line in result.stdout.splitlines()]


async def record(rig, name, colours):
    await rig[name].request("paint", start=0, colors=colours)
    await rig[name].shows(colours)
    rig.device.stop()
    return rig[name]


@pytest.mark.parametrize(
    ("name", "zero", "one", "period", "reset"),
    [
        ("tm1829_rgb", (150, 450), (600, 1000), 1200, 140_000),
        ("fast", (50, 250), (300, 550), 600, 140_000),
        ("tm1934_rgb", (310, 410), (650, 1000), 1250, 200_000),
    ],
)
async def test_sigrok_measures_legal_pulses_with_the_same_bits(
    boot, name, zero, one, period, reset
):
    string = await record(await boot(WIRING), name, picture(4))
    lines = sigrok(string.path, "timing:data=data", "timing=time")
    measured = (re.match(r"([\d.]+) (\S+)", line).groups() for line in lines)
    lengths = np.array([round(float(number) * _UNIT_NS[unit]) for number, unit in measured])
    widths, pauses = lengths[::2], lengths[1::2]

    ones = (one[0] <= widths) & (widths <= one[1])
    assert (ones | (zero[0] <= widths) & (widths <= zero[1])).all()
    assert (widths[:-1] + pauses >= period).all()
    assert (pauses[95::96] >= reset).all()
    assert np.packbits(ones).tobytes() == b"".join(state.frame.data for state in string.states)
    assert PICTURE in np.packbits(ones).tobytes()


@pytest.mark.parametrize(
    ("name", "signal"), [("tm1934_grb", "data"), ("tm1934_inverted", "backup")]
)
async def test_sigroks_led_decoder_reads_a_tm1934(boot, name, signal):
    string = await record(await boot(WIRING), name, picture(4))
    colours = sigrok(string.path, f"rgb_led_ws281x:din={signal}", "rgb_led_ws281x=rgb")
    # The decoder takes the wire's order to be GRB.
    shape = "#{0:02x}{1:02x}{2:02x}" if name.endswith("grb") else "#{1:02x}{0:02x}{2:02x}"
    assert colours[-4:] == [shape.format(*colour) for colour in picture(4)]


@pytest.mark.parametrize("rate", [200, 250, 1000])
async def test_sigroks_uart_decoder_reads_the_same_dmx_packets(boot, rate):
    string = await record(await boot(DMX), f"rate_{rate}", [(0x12, 0xFF, 0x80)])
    # A parity bit that must be one checks the first of the two stop bits.
    decoder = f"uart:rx=data:baudrate={rate * 1000}:parity=one"
    text = " ".join(sigrok(string.path, decoder, "uart=rx-data:rx-break:rx-parity-err"))
    # sigrok reads the start of each break as one more slot.
    _, *packets, rest = text.split("00 Parity error Break condition")
    assert rest == ""
    slots = [bytes.fromhex(packet) for packet in packets]
    assert slots == [b"\0" + state.frame.data for state in string.states]
    assert slots[-1].startswith(bytes.fromhex("00 12 FF 80"))
