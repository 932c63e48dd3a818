"""The sensor, the diagnostics and the repair for frames that a late refill has spoiled."""

import pytest
from homeassistant.helpers import entity_registry as er

from custom_components.tm_leds.diagnostics import async_get_config_entry_diagnostics
from tests.harness import STANDARD
from tools import released

from .home import MINUTE_S, once_a_minute
from .support import EAVES, RED, becomes, has, repairs, set_up, turn_on

LATE = "sensor.tm_leds_eaves_late_refills"
# A still string is sent again at each step, which is all that these tests need.
STEP = {"step_s": 1.0}


async def test_a_lasting_fault_is_counted_and_raises_a_repair_until_it_is_cured(hass, move_in):
    home = await move_in(TM_LEDS_FAULT="eaves:late")
    changes = await home.watch(2 * MINUTE_S, **STEP)
    assert home.value(LATE) > 30
    assert once_a_minute(changes[LATE])
    assert changes.keys() <= {LATE, "sensor.tm_leds_eaves_energy", "sensor.tm_leds_facade_energy"}
    assert has(hass, "sensor.tm_leds_stairs_late_refills", "0")
    assert not repairs(hass)
    await home.run(MINUTE_S, **STEP)
    text = repairs(hass)["late_refills"]
    for words in ("Eaves", "heap_in_iram", "rmt_symbols", "speed: low", "SET", "DMA", "Ethernet"):
        assert words in text
    assert r"tm\-leds" in text
    statuses = (await async_get_config_entry_diagnostics(hass, home.entry))["statuses"]
    assert statuses["0/Eaves"]["late_refills"] >= home.value(LATE)
    assert 2 <= home.rig.device.log().count("'Eaves': late refills") <= 4

    del home.rig.device.env["TM_LEDS_FAULT"]
    await home.rig.reboot()
    await becomes(hass, LATE, "0", state_class="total_increasing")
    await home.run(8 * MINUTE_S, step_s=3)
    assert repairs(hass)
    await home.run(3 * MINUTE_S, step_s=3)
    assert not repairs(hass)


async def test_the_repair_goes_with_its_entry(hass, move_in):
    home = await move_in(TM_LEDS_FAULT="eaves:late")
    await home.run(3 * MINUTE_S + 5, **STEP)
    assert repairs(hass)
    await hass.config_entries.async_remove(home.entry.entry_id)
    assert not repairs(hass)


async def test_one_late_refill_is_counted_and_logged_and_no_more(hass, move_in):
    home = await move_in(TM_LEDS_FAULT="eaves:late_once")
    await home.run(4 * MINUTE_S, **STEP)
    assert has(hass, LATE, "1")
    assert has(hass, "binary_sensor.tm_leds_eaves_problem", "off")
    assert home.rig.device.log().count("late refills") == 1
    assert not repairs(hass)


@pytest.mark.parametrize(
    ("each_minute", "is_raised"),
    [([2] * 12, False), ([500, 500, 0, 0], False), ([3] * 10, True), ([28, 0, 0, 1, 0, 1], True)],
    ids=["a trickle", "a burst", "steady", "the least"],
)
async def test_a_repair_takes_30_in_3_of_10_minutes(
    hass, move_in, make_link, each_minute, is_raised
):
    home, count = await move_in(), 1000

    def with_count(request, answer):
        for status in answer["strings"] if request.startswith("watch") else [answer]:
            if status.get("string") == 0:
                status["late_refills"] = count
        return answer

    link = await make_link(home.rig)
    link.rewrite = with_count
    await hass.config_entries.async_remove(home.entry.entry_id)
    await set_up(hass, link.port)
    await home.run(5, **STEP)
    for more in each_minute:
        assert not repairs(hass)
        count += more
        await turn_on(hass, EAVES, RED)
        await home.run(MINUTE_S, step_s=2)
    assert home.value(LATE) == count
    assert bool(repairs(hass)) == is_raised


async def test_the_sensor_is_only_where_refills_are_counted(hass, move_in):
    home = await move_in(commit=released.SECOND)
    assert not [entity for entity in hass.states.async_entity_ids() if "late" in entity]
    await home.rig.reboot(text=STANDARD)
    await becomes(hass, LATE, "0")
    assert er.async_get(hass).async_get(LATE).entity_category == "diagnostic"
    assert hass.states.get("sensor.tm_leds_facade_late_refills") is None
