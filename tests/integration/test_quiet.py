"""Effects write few states, and commands show at once, with this firmware and the released ones.

Minutes pass in steps. `eventually` gives up long before a minute, so what it sees came at once.
"""

from itertools import product

import pytest
from homeassistant.helpers import entity_registry as er

from tests.harness import config, eventually
from tools import released

from .home import MINUTE_S, once_a_minute
from .support import (
    EAVES,
    ENERGY,
    FACADE,
    RED,
    STAIRS,
    WHITE,
    add_zone,
    becomes,
    call,
    has,
    set_up,
    turn_off,
    turn_on,
)

CURRENT, POWER = "sensor.tm_leds_eaves_estimated_current", "sensor.tm_leds_eaves_power"
FRAME_RATE = "sensor.tm_leds_eaves_frame_rate"
LIMITING = "binary_sensor.tm_leds_eaves_budget_limiting"
every_firmware = pytest.mark.parametrize("commit", [None, *released.COMMITS])


async def follows(home, draw_ma=None):
    """Wait for Eaves to show a draw, by default the one that the device has now."""

    async def agrees():
        ma = draw_ma or (await home.rig["eaves"].status())["draw_ma"]
        return has(home.hass, EAVES, estimated_current_ma=ma) and (
            [home.value(CURRENT), home.value(POWER)] == pytest.approx([ma, ma * 0.012])
        )

    await eventually(agrees, describe=lambda: str(home.hass.states.get(CURRENT)))
    return home.value(CURRENT)


@every_firmware
async def test_effects_change_each_state_once_a_minute(hass, move_in, commit):
    home = await move_in(commit=commit)
    assert hass.states.get(FRAME_RATE) is None
    er.async_get(hass).async_update_entity(FRAME_RATE, disabled_by=None)
    # Home Assistant then loads the entry again.
    await home.run(35, step_s=1)
    await becomes(hass, FRAME_RATE)
    await add_zone(hass, home.entry, "Corner", 0, 1, "0/Eaves")
    # The budget then limits the top of each pulse.
    await call(hass, "set_current", EAVES, red=30, green=30, blue=30)
    await turn_on(hass, [EAVES, STAIRS, FACADE], WHITE, effect="Pulse")
    await turn_on(hass, "light.corner", effect="Twinkle")
    await home.run(10)
    assert home.value(FRAME_RATE) > 0

    statuses = set()
    status = home.entry.runtime_data.status
    changes = await home.watch(3 * MINUTE_S, each=lambda: statuses.add(status("0/Eaves").draw_ma))
    assert {EAVES, CURRENT, POWER} <= changes.keys()
    for entity_id, times in changes.items():
        assert entity_id.endswith("_energy") or once_a_minute(times), entity_id
    assert has(hass, LIMITING, "on")
    assert "light.corner" not in changes
    # What the card and the energy total read is as live as ever.
    assert len(statuses) > 20
    assert 5 <= len(changes[ENERGY]) <= 7


@every_firmware
@pytest.mark.parametrize("light", [EAVES, STAIRS], ids=["with a voltage", "without"])
async def test_the_sensors_give_the_mean_of_a_minute(hass, move_in, commit, light):
    home = await move_in(commit=commit)
    string, sensor = home.rig[light.split("_")[-1]], f"sensor.{light[6:]}_estimated_current"
    dark_ma = home.value(sensor)
    await turn_on(hass, light, RED)
    await eventually(lambda: home.value(sensor) > dark_ma + 100)
    lit_ma = home.value(sensor)
    await turn_off(hass, light)
    # Lit for half of the time, so that no single reading is near the mean.
    await string.request("overlay", pattern="flash", color=RED, period=7000, duration=3_600_000)
    await home.run(2 * MINUTE_S + 10)
    assert home.value(sensor) == pytest.approx((dark_ma + lit_ma) / 2, abs=(lit_ma - dark_ma) / 10)
    assert has(hass, light, estimated_current_ma=home.value(sensor))


@every_firmware
async def test_a_command_from_anywhere_shows_at_once_during_an_effect(hass, move_in, commit):
    home = await move_in(commit=commit)
    eaves = home.rig["eaves"]
    await add_zone(hass, home.entry, "Corner", 0, 10, "0/Eaves")
    draws = [await follows(home)]
    # It keeps the string moving, in a zone that is too dim to change the draw.
    await turn_on(hass, "light.corner", RED, brightness=1, effect="Scan")
    await add_zone(hass, home.entry, "Side", 10, 20, "0/Eaves")
    zone = max((await eaves.status())["zones"], key=lambda zone: zone["start"])["id"]
    for command in (
        lambda: turn_on(hass, "light.side", RED),
        lambda: call(hass, "set_current", EAVES, red=30),
        lambda: eaves.request("current", red=10),
        lambda: eaves.light(zone=zone, color=WHITE),
        lambda: call(hass, "set_pixels", "light.side", colors=["black"] * 5),
        lambda: call(hass, "set_pixels", "light.side", colors=["black"] * 10),
        lambda: eaves.native(state=False),
    ):
        await home.run(5)
        await command()
        await eventually(lambda: abs(home.value(CURRENT) - draws[-1]) > 20)
        draws.append(await follows(home))


# The first release has no transition into an effect.
@pytest.mark.parametrize(
    ("commit", "effect"),
    [(released.FIRST, "off"), *product([None, released.SECOND], ["off", "Scan"])],
)
async def test_the_end_of_a_long_transition_shows_at_once(hass, move_in, commit, effect):
    home = await move_in(commit=commit)
    dark_ma = await follows(home)
    await turn_on(hass, EAVES, RED, effect=effect)
    await eventually(lambda: home.value(CURRENT) > dark_ma)
    end_ma = await follows(home)
    await turn_on(hass, EAVES, WHITE, effect="off")
    await turn_on(hass, EAVES, RED, effect=effect, transition=80)
    changes = await home.watch(70)
    assert len(changes[CURRENT]) == 1
    assert home.value(CURRENT) > end_ma + 100
    await home.run(7)
    await follows(home, end_ma)


async def test_the_end_of_each_zones_transition_shows_at_once(hass, move_in):
    home = await move_in()
    await add_zone(hass, home.entry, "Quick", 0, 29, "0/Eaves")
    await add_zone(hass, home.entry, "Slow", 29, 1, "0/Eaves")
    await turn_on(hass, "light.quick", RED, transition=10)
    await turn_on(hass, "light.slow", RED, transition=6000)
    await home.run(11)
    assert await follows(home) > 600


@every_firmware
async def test_the_end_of_a_notification_shows_at_once(hass, move_in, commit):
    home = await move_in(commit=commit)
    dark_ma = await follows(home)
    await call(hass, "identify", EAVES)
    await eventually(lambda: home.value(CURRENT) > dark_ma)
    await home.run(15)
    await follows(home, dark_ma)


@pytest.mark.parametrize("says_quiet", [True, False], ids=["this firmware", "older firmware"])
async def test_colours_that_a_yaml_effect_sets_change_the_light_once_a_minute(
    hass, move_in, make_link, says_quiet
):
    home, light = await move_in(config("stock")), "light.tm_leds_parent"
    if not says_quiet:
        link = await make_link(home.rig)
        link.rewrite = without_quiet
        await hass.config_entries.async_remove(home.entry.entry_id)
        await set_up(hass, link.port)
    await turn_on(hass, light, effect="Random")
    changes = await home.watch(2 * MINUTE_S + 5)
    assert len(changes[light]) == 2
    await turn_on(hass, light, brightness=77)
    assert has(hass, light, brightness=77)
    await home.rig["parent"].native(state=False)
    await becomes(hass, light, "off")


def without_quiet(request, answer):
    for status in answer["strings"] if request.startswith("watch") else [answer]:
        status.pop("quiet", None)
    return answer


async def test_a_command_from_esphome_shows_at_once_during_a_yaml_effect(hass, move_in):
    home, light = await move_in(config("stock")), "light.tm_leds_parent"
    await turn_on(hass, light, effect="Random")
    for brightness in (51, 102):
        await home.run(5)
        await home.rig["parent"].native(brightness=brightness / 255)
        await becomes(hass, light, brightness=brightness)
