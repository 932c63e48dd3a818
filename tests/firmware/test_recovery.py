"""A line that has failed comes back by itself. tests/native has the same on the ESP32's lines."""

import pytest

from tests.firmware.common import CHIPS, GREEN, LINEAR, animates


async def test_each_kind_of_line_goes_on_after_a_stall(boot):
    rig = await boot(LINEAR, env={"TM_LEDS_FAULT": ",".join(f"{id}:stall_once" for id in CHIPS)})
    for chip in CHIPS:
        await rig[chip].light(effect="Rainbow")

    for chip in CHIPS:
        await animates(rig[chip], looks=10)
        assert (await rig[chip].status())["problem"] is None
    assert "The line does not send" in rig.device.log()


@pytest.mark.parametrize("chip", CHIPS[:2])
async def test_commands_show_while_every_other_frame_is_late(boot, chip):
    rig = await boot(LINEAR, env={"TM_LEDS_FAULT": f"{chip}:late"})
    await rig[chip].light(effect="Rainbow")
    await animates(rig[chip], looks=10)

    await rig[chip].light(effect=0, color=GREEN)
    await rig[chip].shows(GREEN)
