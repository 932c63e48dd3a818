"""A line that has failed comes back by itself. tests/native has the same on the ESP32's lines."""

import pytest

from tests.firmware.common import CHIPS, DMX, GREEN, LINEAR, animates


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


async def test_a_string_with_one_frame_is_not_kept_from_a_new_one_by_its_repeats(boot, shim):
    # Its packet outlasts its refresh interval, and its frames are the only blocks of this size.
    env = {"LD_PRELOAD": shim("heap"), "REFUSE_FROM": "4098", "REFUSE_TO": "4098", "GRANT": "1"}
    rig = await boot(DMX, env=env)
    await rig["longest"].record(0.3)
    await rig["longest"].light(color=GREEN)

    await rig["longest"].shows(GREEN, seconds=5)
    assert "slower for lack of memory" in rig.device.log()
