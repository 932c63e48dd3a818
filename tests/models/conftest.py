import pytest

from tests.models.waveforms import decode, vcd


@pytest.fixture
def play(tmp_path):
    """Writes waveforms to a file, and returns the states that the chips latch from it."""

    def play(chips, data, **others):
        path = tmp_path / "played.vcd"
        path.write_text(vcd(data=data, **others))
        for line in chips.lines:
            line.restart()
        return decode(chips, path)

    return play
