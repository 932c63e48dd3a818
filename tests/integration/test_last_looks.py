"""What a string showed outlasts a reflash, a change of zones and a power cut."""

import copy

import pytest
from homeassistant.setup import async_setup_component

from custom_components.tm_leds.device import look_store
from tests.harness import config, eventually

from .support import (
    BLACK,
    BLUE,
    EAVES,
    FACADE,
    GREEN,
    RED,
    STAIRS,
    add_zone,
    as_stored,
    call,
    has,
    pixels,
    reboot,
    reload,
    restore,
    save,
    zone_flow,
)

PINK = (255, 100, 200)


async def cut_all_power(hass, hass_storage, rig, entry):
    """Home Assistant has no time to write, and starts again with what was on its disk."""
    on_disk = copy.deepcopy(hass_storage)
    await hass.config_entries.async_unload(entry.entry_id)
    hass_storage.clear()
    hass_storage.update(on_disk)
    rig.device.restart()
    await reload(hass, entry)


@pytest.fixture
def short_delay(monkeypatch):
    monkeypatch.setattr(look_store, "SAVE_DELAY_S", 0.3)


async def test_a_saved_look_outlasts_a_reflash_with_other_effects(hass, rig, entry):
    await call(hass, "play", EAVES, effect="Pattern", colors=[GREEN, BLUE], size=6)
    await save(hass, "Mine", EAVES)
    await reboot(hass, rig, EAVES, config("rules"))
    assert has(hass, EAVES, effect="Mine")
    await rig["eaves"].shows([GREEN] * 6 + [BLUE] * 6)


async def test_a_picture_is_stretched_to_another_length(hass, rig, entry):
    await call(hass, "progress", EAVES, percent=50, color=GREEN, background=BLUE)
    await reboot(hass, rig, EAVES, config("rules"))
    await rig["eaves"].shows([GREEN] * 6 + [BLUE] * 6)


async def test_a_busy_string_does_not_put_off_anothers_save(
    hass, hass_storage, rig, entry, short_delay
):
    await call(hass, "set_pixels", STAIRS, colors=[GREEN] * 20)
    percents = iter(range(10**6))

    async def is_saved():
        await call(hass, "progress", FACADE, percent=next(percents) % 100)
        return f"tm_leds.{entry.entry_id}.looks" in hass_storage

    await eventually(is_saved)
    await cut_all_power(hass, hass_storage, rig, entry)
    assert await pixels(hass, STAIRS) == [GREEN] * 20


async def test_a_stored_scenes_picture_outlasts_other_pictures_and_a_power_cut(
    hass, hass_storage, rig, entry, short_delay, monkeypatch
):
    monkeypatch.setattr(look_store, "SPARE_PICTURES", 2)
    await call(hass, "progress", FACADE, percent=50, color=RED)
    scene = {"name": "Saved", "entities": as_stored(hass, FACADE)}
    assert await async_setup_component(hass, "scene", {"scene": [scene]})
    for percent in range(10, 100, 10):
        await call(hass, "progress", FACADE, percent=percent, color=BLUE)
    pictures = entry.runtime_data.looks.pictures
    await eventually(lambda: len(pictures) == 4)
    await hass.async_block_till_done()
    await cut_all_power(hass, hass_storage, rig, entry)
    await restore(hass)
    await rig["facade"].shows([RED] * 6 + [BLACK] * 6)


@pytest.mark.parametrize("change", ["move", "delete"])
@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"rgb_color": PINK}),
        ("light.turn_off", {}),
        ("play", {"effect": "Fire"}),
        ("gradient", {"colors": [PINK, GREEN]}),
    ],
)
async def test_a_picture_shows_again_where_a_zone_was(hass, entry, change, action, data):
    await call(hass, "gradient", STAIRS, colors=[RED, BLUE])
    before = await pixels(hass, STAIRS)
    zone = await add_zone(hass, entry, "Pink", 2, 5)
    await call(hass, action, "light.pink", **data)
    if change == "move":
        await zone_flow(hass, entry, zone, name="Pink", string="0/Stairs", start=15, count=5)
    else:
        hass.config_entries.async_remove_subentry(entry, zone)
    await hass.async_block_till_done()
    assert (await pixels(hass, STAIRS))[:15] == before[:15]
