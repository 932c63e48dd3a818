"""On a short heap, what is needed gets its memory before what is only faster or finer."""

import pytest

from tests.firmware.conftest import shim as shim
from tests.harness import eventually
from tools.packets import ddp

# The only blocks of 4600 to 7100 bytes are each string's two frames, canvas and stream, and the
# room for the pages of `wire`.
TWO_STREAMS = """
.string: &string {platform: tm_leds, chipset: TM1934, stream: {ddp: }}
light:
  - {<<: *string, id: first, name: First, pin: 1, num_leds: 1600}
  - {<<: *string, id: second, name: Second, pin: 2, num_leds: 1700}
"""


@pytest.mark.parametrize(
    ("blocks", "streams", "second_frames", "whole"),
    [(5, 1, 0, 768), (6, 2, 0, 768), (7, 2, 1, 768), (8, 2, 2, 768), (9, 2, 2, 2304)],
)
async def test_each_further_block_goes_to_what_matters_most(
    boot, shim, send, blocks, streams, second_frames, whole
):
    heap = {"REFUSE_FROM": "4600", "REFUSE_TO": "7100", "GRANT": str(blocks)}
    rig = await boot(TWO_STREAMS, trace=False, env={"LD_PRELOAD": shim("heap"), **heap})

    async def are_shown():
        send("ddp", ddp(b"\xff" * 30, push=True))
        states = [(await string.status())["stream"][0] for string in rig.strings.values()]
        return states.count("ddp") == streams

    await eventually(are_shown)
    log = await eventually(lambda: "string 'Second'" in (text := rig.device.log()) and text)
    assert ("Not enough memory for a stream" in log) == (streams < 2)
    assert log.count("slower for lack of memory") == 2 - second_frames
    assert (await rig["first"].request("wire", start=0))["whole"] == whole
