"""Reading traces and captures, in a test or from the command line."""

import re
import subprocess
import sys
from contextlib import closing

import pytest

from tests.models import TM1934, Reader, VcdError
from tests.models.__main__ import main
from tests.models.waveforms import decode, dmx, tm1829, tm1934, vcd
from tools.firmware import ROOT


def capture(folder, waveform, *, skip_ns=0):
    """Sample a waveform at 24 MHz on channel D2, and have sigrok export it as PulseView would."""
    samples, now = bytearray(), 0
    for level, length in waveform:
        now += length
        samples += bytes([level << 2]) * (now * 24 // 1000 - len(samples))
    (folder / "samples").write_bytes(samples[skip_ns * 24 // 1000 :])
    path = folder / "capture.vcd"
    source = ["-i", folder / "samples", "-I", "binary:numchannels=3:samplerate=24000000"]
    subprocess.run(
        ["sigrok-cli", *source, "-C", "0=D0,1=D1,2=D2", "-O", "vcd", "-o", path], check=True
    )
    return str(path)


def test_a_file_read_as_it_grows_gives_the_same_states(tmp_path):
    text = vcd(data=tm1934("010203", "040506"))
    path, chips, states = tmp_path / "growing.vcd", TM1934(1), []
    with path.open("w") as writer, closing(Reader(path)) as reader:
        for letter in text:
            print(letter, end="", file=writer, flush=True)
            states += [state for edges in reader.read() for state in chips.feed(edges)]
    assert [state.pixels for state in states] == [[(1, 2, 3)], [(4, 5, 6)]]
    assert [state.frame for state in states] == [state.frame for state in decode(TM1934(1), path)]


def test_other_writers_styles_are_read(tmp_path):
    path = tmp_path / "other.vcd"
    path.write_bytes(
        b"$timescale\r\n 10 us\r\n$end $var reg 1 $a Channel 0 $end $var reg 4 ! bus $end\r\n"
        b"$enddefinitions $end #0 $dumpvars x$a b10 ! $end #2 1$a $comment 0$a $end #3 b0 $a\r\n"
    )
    with closing(Reader(path, growing=False)) as reader:
        edges = next(reader.read())
    assert list(edges.signals) == ["Channel 0"]
    assert [part.tolist() for part in edges.signals["Channel 0"]] == [[20_000, 30_000], [1, 0]]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Time,D0\n0,1\n", "not a VCD file"),
        ("$enddefinitions $end\n", "no .timescale"),
        (vcd(data=[(0, 9)]) + "#8\n", "backwards"),
        (vcd(data=[(0, 9)]) + "#9.5\n", "not a whole number"),
        (vcd(D0=[(0, 9)]), r"no signal 'data'; the file has \['D0'\]"),
    ],
    ids=["csv", "timescale", "backwards", "fraction", "signal"],
)
def test_an_unreadable_file_is_named_as_such(tmp_path, text, complaint):
    (tmp_path / "bad.vcd").write_text(text)
    with pytest.raises(VcdError, match=complaint):
        decode(TM1934(1), tmp_path / "bad.vcd")


def test_the_command_reads_a_capture_that_starts_in_mid_frame(tmp_path):
    frames = ("FF5294" * 3, "00FE00" * 2 + "010203") * 2
    path = capture(tmp_path, tm1829("123456", *frames), skip_ns=510_000)
    options = ["--signal", "D2", "--order", "brg", "--tolerance", "42"]
    command = [sys.executable, "-m", "tests.models", "tm1829", path, *options]
    lines = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    assert lines[0].endswith("current  20/20/20mA x3")
    assert lines[1].endswith("pixels   FE0000 x2  020301")
    assert lines[3].startswith("4 frames for 3 pixels")
    assert re.search(r"D2 +1 pulse +79[12] to +83[34] ns", "\n".join(lines))


def test_a_coarse_capture_needs_its_tolerance(tmp_path, capsys):
    path = capture(tmp_path, tm1934("123456" * 9, zero=320))
    assert main(["TM1934", path, "--signal", "D2"]) == 1
    assert "0 pulse is 29" in capsys.readouterr().err
    assert main(["TM1934", path, "--signal", "D2", "--tolerance", "42"]) == 0
    assert "123456 x9" in capsys.readouterr().out


def test_the_command_reads_dmx_addresses(tmp_path, capsys):
    path = capture(tmp_path, dmx([9] + [1, 2, 3, 0] * 25, bit=1003))
    options = ["--signal", "D2", "--tolerance", "42", "--start", "2", "--step", "4"]
    assert main(["TM512BCE", path, *options]) == 0
    assert "pixels   010203 x25\n" in capsys.readouterr().out


def test_a_silent_channel_is_not_a_pass(tmp_path, capsys):
    assert main(["TM1934", capture(tmp_path, tm1934("123456"))]) == 1
    assert "no whole frame on 'D0'" in capsys.readouterr().err
