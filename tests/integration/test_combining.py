"""Making, changing and deleting combined lights, and what is stored of them."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import Context, State
from homeassistant.exceptions import Unauthorized
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    mock_restore_cache_with_extra_data,
)

from custom_components.tm_leds.client import requests
from custom_components.tm_leds.const import DOMAIN
from custom_components.tm_leds.diagnostics import async_get_config_entry_diagnostics

from .combined import LEFT, LINE, MIDDLE, RIGHT, combine, entry_of
from .support import (
    BLACK,
    BLUE,
    GREEN,
    RED,
    TRANSLATIONS,
    add_zone,
    apply,
    becomes,
    call,
    fixture,
    form_errors,
    has,
    refused,
    reload,
    render,
    repairs,
    start_flow,
    submit,
    turn_on,
)


async def test_bad_input_is_refused_with_its_cause_and_changes_nothing(
    hass, pair, line, monkeypatch
):
    await add_zone(hass, pair.entries[0], "Porch", 0, 5, "0/tm1934")
    hass.states.async_set("light.kitchen", "on")
    before = dict(line.data)
    path = {"entity": LEFT, "points": [[0, 0], [9, 9]]}
    for key, named, lights, data in [
        ("not_ours", "light.kitchen", [LEFT, "light.kitchen"], {}),
        ("not_ours", "light.nowhere", ["light.nowhere"], {}),
        ("combined_twice", "tm1934", [LEFT, RIGHT, {"entity_id": LEFT, "reversed": True}], {}),
        ("combined_own_zone", "Porch", ["light.porch", RIGHT, LEFT], {}),
        ("combined_inside", LINE, [LINE, LEFT], {"name": "Outer"}),
        ("combined_name_taken", "light.kitchen", [LEFT], {"name": "KITCHEN"}),
        ("combined_name_taken", "light.porch", [LEFT], {"name": " porch "}),
        ("combined_name", "100", [LEFT], {"name": " "}),
        ("combined_count", "64", [], {}),
        ("combined_count", "65", [LEFT] * 65, {}),
        ("combined_not_member", RIGHT, [LEFT], {"reversed": RIGHT}),
        ("combined_no_path", "no_zones", [LEFT, MIDDLE], {"paths": [path]}),
    ]:
        assert named in await refused(key, combine(hass, lights, **data))
    monkeypatch.setattr(requests, "MAX_JOINED_PIXELS", 23)
    assert "24 pixels" in await refused("join_too_long", combine(hass, [LEFT, RIGHT]))
    assert line.data == before
    assert len(hass.config_entries.async_entries(DOMAIN)) == 3


async def test_only_an_administrator_combines(hass, pair, hass_read_only_user):
    with pytest.raises(Unauthorized):
        await combine(hass, [LEFT], context=Context(user_id=hass_read_only_user.id))


async def test_the_same_name_changes_it_and_a_running_effect_follows(hass, pair, line):
    await call(hass, "play", LINE, effect="Pattern", colors=[RED, BLUE], size=18)
    assert await combine(hass, f"{RIGHT}, {MIDDLE}, {LEFT}", "line") == LINE
    await pair.shows(BLUE, [RED] * 6 + [BLUE] * 6, RED)
    assert has(hass, LINE, friendly_name="line", group_entities=[RIGHT, MIDDLE, LEFT])


async def test_forms_make_change_and_rename_it(hass, pair):
    flows, texts = hass.config_entries.subentries, TRANSLATIONS["config_subentries"]["combined"]
    form = await flows.async_init(
        (pair.entries[0].entry_id, "combined"), context={"source": "user"}
    )
    fields = {"name": "Line", "lights": [LEFT, RIGHT]}
    form = await flows.async_configure(form["flow_id"], fields | {"reversed": [MIDDLE]})
    assert form_errors(form, texts) == {"reversed": "combined_not_member"}
    done = await flows.async_configure(form["flow_id"], fields)
    assert LINE in render(texts["abort"][done["reason"]], done["description_placeholders"])
    assert has(hass, LINE, pixel_count=24)

    form = await reconfigure(hass)
    shown = {
        key: (key.description or {}).get("suggested_value") for key in form["data_schema"].schema
    }
    assert shown == fields | {"reversed": [], "arrangement": "end_to_end"}
    form = await submit(hass, form, name="Roof", lights=[LEFT, LEFT])
    assert form_errors(form) == {"lights": "combined_twice"}
    done = await submit(hass, form, name="Roof", lights=[RIGHT])
    assert done["reason"] in TRANSLATIONS["config"]["abort"]
    assert has(hass, LINE, friendly_name="Roof", pixel_count=12)


async def reconfigure(hass):
    context = {"source": "reconfigure", "entry_id": entry_of(hass, LINE).entry_id}
    return await hass.config_entries.flow.async_init(DOMAIN, context=context)


async def test_a_deleted_member_keeps_its_place_and_raises_a_repair(hass, pair):
    zone = await add_zone(hass, pair.entries[0], "Porch *1*", 0, 12, "0/medium")
    await combine(hass, ["light.porch_1", RIGHT])
    hass.config_entries.async_remove_subentry(pair.entries[0], zone)
    await hass.async_block_till_done()
    assert r"Porch \*1\*" in repairs(hass)["member_gone"]
    await call(hass, "progress", LINE, percent=75, color=RED)
    await pair.wires[2].shows([RED] * 6 + [BLACK] * 6)
    await submit(hass, await reconfigure(hass), name="Line", lights=[RIGHT])
    assert repairs(hass) == {}


async def test_deleting_it_leaves_its_members_as_they_are(hass, pair, line):
    await turn_on(hass, LINE, RED)
    assert (await async_get_config_entry_diagnostics(hass, line))["entry"]["members"]
    again = await start_flow(hass, "import", {"host": "127.0.0.1", "port": pair.links[1].port})
    assert again["reason"] == "already_configured"
    await hass.config_entries.async_remove(line.entry_id)
    await hass.async_block_till_done()
    assert hass.states.get(LINE) is None
    assert has(hass, RIGHT, "on", rgb_color=RED)
    assert await combine(hass, [LEFT]) == LINE


async def test_version_1_opens_whole(hass, pair):
    stored = fixture("combined")
    mock_restore_cache_with_extra_data(hass, [(State(LINE, "off"), stored["memory"])])
    (entry := MockConfigEntry(**stored["entry"])).add_to_hass(hass)
    await reload(hass, entry)
    await becomes(hass, LINE, "off", pixel_count=36, group_entities=[LEFT, MIDDLE, RIGHT])
    await turn_on(hass, LINE)
    await pair.shows((255, 255, 255), BLACK, [RED] + [BLUE] * 11)
    await call(hass, "play", LINE, effect="Pattern", colors=[RED, BLUE], size=6, direction="down")
    await pair.shows([BLUE] * 6 + [RED] * 6, RED, [RED] * 6 + [BLUE] * 6)
    await apply(hass, stored["scene"])
    await pair.shows(RED, GREEN, [RED] * 6 + [BLUE] * 6)


async def test_one_from_a_later_release_is_kept_and_says_so(hass, caplog):
    stored = fixture("combined")["entry"]
    stored["data"] = {"version": 2}
    (entry := MockConfigEntry(**stored)).add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert entry.error_reason_translation_key == "stored_by_later_release"
    caplog.clear()
