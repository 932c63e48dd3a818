"""Looks that leave in a file, and those that come in one."""

import json

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.tm_leds.looks import library
from custom_components.tm_leds.looks.library import LIBRARY
from custom_components.tm_leds.looks.travel import reading, tables

from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    EAVES,
    GREEN,
    RED,
    STAIRS,
    TOP,
    WHITE,
    add_zone,
    ask,
    call,
    fixture,
    has,
    load_looks_again,
    pixels,
    refused,
    save,
    save_playlist,
    stairs,
    turn_off,
    turn_on,
)

PADDING = [{"stop": 0}] * 3


def preset(name, *segments, **keys):
    whole = {
        "start": 0,
        "stop": 20,
        "on": True,
        "bri": 255,
        "col": [RED, BLACK, BLACK],
        "fx": 0,
        "pal": 0,
    }
    return {
        "n": name,
        "on": True,
        "bri": 128,
        "seg": [whole | x for x in segments] + PADDING,
        **keys,
    }


def backup(*presets):
    text = json.dumps({"0": {}} | {str(key): each for key, each in enumerate(presets, 1)})
    return "\ufeff" + text.replace("}, ", "}," + " " * 200)


def names(entries):
    return [entry["name"] for entry in entries]


async def test_what_is_exported_shows_the_same_in_an_empty_home(
    hass, hass_storage, rig, linked, zones
):
    await call(hass, "play", STAIRS, effect="Pattern", palette="Pride", size=2, mirror=True)
    await save(hass, "<b>Bands</b>")
    await call(hass, "gradient", TOP, colors=[RED, BLUE])
    await turn_on(hass, TOP, brightness=128)
    await turn_off(hass, BOTTOM)
    await save(hass, "Parts")
    await save_playlist(hass, ["Parts", "Twinkle", "<b>Bands</b>"], each=[0, 2, 3], shuffle=True)
    shown = {}
    for name in ("<b>Bands</b>", "Parts", "December"):
        await turn_on(hass, STAIRS, effect=name, brightness=255)
        shown[name] = await pixels(hass, STAIRS), hass.states.get(TOP).attributes["brightness"]
    exported = await ask(hass, "export_looks")
    assert names((await ask(hass, "export_looks", names="december"))["looks"])[-1] == "December"

    del hass_storage["tm_leds.saved_looks"]
    await load_looks_again(hass)
    for subentry_id in zones.values():
        hass.config_entries.async_remove_subentry(linked, subentry_id)
    await hass.async_block_till_done()
    await add_zone(hass, linked, "Bottom", 0, 5)
    await add_zone(hass, linked, "Top", 15, 5, reversed=True)
    report = await ask(hass, "import_looks", data=json.dumps(exported))
    assert (set(names(report["imported"])), report["changed"]) == (shown.keys(), [])
    for name in ("<b>Bands</b>", "Parts"):
        await turn_on(hass, STAIRS, WHITE, effect="off")
        await turn_on(hass, STAIRS, effect=name, brightness=255)
        assert (await pixels(hass, STAIRS), hass.states.get(TOP).attributes["brightness"]) == shown[
            name
        ]
    assert await ask(hass, "export_looks") == exported
    assert (await ask(hass, "import_looks", data=exported))["imported"] == []


async def test_version_1_of_the_file_opens_whole(hass, rig, zones):
    report = await ask(hass, "import_looks", data=fixture("exported"))
    assert (report["changed"], report["skipped"]) == ([], [])
    await turn_on(hass, STAIRS, effect="All")
    for shown in (
        [RED, RED, BLUE, BLUE] * 5,
        stairs(BLACK, GREEN, (0, 0, 37)),
        [RED] * 10 + [WHITE] * 10,
    ):
        await rig["stairs"].shows(shown)
        await call(hass, "next_look", STAIRS)


async def test_a_taken_name_gets_a_suffix_unless_it_is_replaced(hass, rig, entry):
    await turn_on(hass, STAIRS, GREEN)
    await save(hass, "Mine")
    data = backup(
        preset("mine", {}),
        preset("Mine", {"col": [BLUE]}),
        preset("Twinkle", {"col": [WHITE]}),
        {"n": "List", "playlist": {"ps": [2, 3], "dur": 0}},
    )
    report = await ask(hass, "import_looks", data=data)
    assert names(report["imported"]) == ["mine 2", "Mine 3", "Twinkle 2", "List"]
    again = await ask(hass, "import_looks", data=data)
    assert (again["imported"], len(again["skipped"])) == ([], 4)
    for name, color in [("Mine", GREEN), ("List", BLUE)]:
        await turn_on(hass, STAIRS, effect=name)
        await rig["stairs"].shows(color)
    await ask(hass, "import_looks", data=backup(preset("Mine", {})), replace=True)
    await turn_on(hass, STAIRS, effect="Mine")
    await rig["stairs"].shows(RED)


async def test_wleds_presets_keep_their_colours_segments_and_settings(hass, rig, zones):
    halves = {"stop": 5, "col": ["00FF00"]}, {"start": 15, "bri": 128, "col": [[0, 0, 255, 0]]}
    data = backup(
        preset("Dotted", {"grp": 3, "spc": 2}),
        preset("Ends", *halves),
        preset(
            "Busy",
            halves[0],
            halves[1] | {"fx": 84, "ix": 0, "col": [RED, BLUE, GREEN], "rev": True},
        ),
        preset("Run", {"fx": 28, "pal": 48, "sx": 255, "grp": 2, "mi": True}),
        {"win": "FX=0&CL=h0000FF"},
        {
            "n": "Evening",
            "playlist": {"ps": [1, 9, 2], "dur": [300, 5], "transition": 7, "r": 1, "repeat": 2},
        },
    )
    report = await ask(hass, "import_looks", data=data)
    assert report["skipped"] == []
    for name, light, shown in [
        ("Dotted", STAIRS, ([RED] * 3 + [BLACK] * 2) * 4),
        ("Ends", STAIRS, stairs(GREEN, BLACK, (0, 0, 37))),
        ("Preset 5", STAIRS, BLUE),
    ]:
        await turn_on(hass, light, effect=name, brightness=255)
        await rig["stairs"].shows(shown)
    await turn_on(hass, STAIRS, effect="Busy")
    assert await pixels(hass, TOP) == [BLUE, RED, GREEN, BLUE, RED]
    await turn_on(hass, EAVES, effect="Ends")
    assert (await pixels(hass, EAVES))[::14] == [GREEN, BLACK, (0, 0, 128)]
    await turn_on(hass, STAIRS, effect="Run")
    assert has(hass, STAIRS, speed=100, size=8, mirror=True, reverse=True)

    changes = {entry["name"]: entry["changes"] for entry in report["changed"]}
    assert changes["Run"] == ["the palette C9 was replaced by Classic Bulbs"]
    assert changes["Evening"] == ["it repeats without end", "preset 9 was left out"]
    assert "grouping" in report["imported"][3]["kept"]
    evening = (await ask(hass, "export_looks", names=["Evening"]))["looks"][-1]
    assert (
        evening
        | {"looks": ["Dotted", "Ends"], "each": [30, 0.5], "transition": 0.7, "shuffle": True}
        == evening
    )


@pytest.mark.parametrize(
    ("written", "color"),
    [
        ({"seg": {"col": [[255, 0, 0, 16]]}}, (255, 16, 16)),
        ({"seg": {"col": [["255", "0", 64.0]]}}, (255, 0, 64)),
        ({"seg": {"col": [{"r": 255, "b": 9}, None, []]}}, (255, 0, 9)),
        ({"seg": {"col": ["FF000010", 0]}}, (255, 16, 16)),
        ({"seg": {"col": [2700]}}, (255, 167, 87)),
        ({"seg": {"col": ["r", "r"]}}, (255, 160, 0)),
        ({"win": "CL=16711681"}, (255, 0, 1)),
        ({"win": "CL=h10FF0000"}, (255, 16, 16)),
        ({"win": "CL=#FF"}, BLUE),
        ({"win": "K=2700"}, (255, 167, 87)),
    ],
)
def test_each_way_in_which_wled_writes_a_colour_is_read(written, color):
    (arrival,) = reading.read({"1": written})
    assert arrival.look.lead.color == color


async def test_every_effect_and_palette_of_wled_plays(hass, entry):
    effects = [{"fx": number} for number in [*tables.wled("effects"), 250]]
    palettes = [{"fx": 65, "pal": number} for number in range(73)]
    data = backup(*(preset(f"P{index}", each) for index, each in enumerate(effects + palettes)))
    assert (await ask(hass, "import_looks", data=data))["skipped"] == []
    for index in range(len(effects + palettes)):
        await turn_on(hass, STAIRS, effect=f"P{index}")
        assert has(hass, STAIRS, effect=f"P{index}")
    assert {row["palette"] for row in tables.wled("palettes").values()} <= tables.built_in()[
        "palettes"
    ].keys()


async def test_the_tables_are_the_firmwares(hass, entry):
    session, ours = entry.runtime_data.session, tables.built_in()
    assert ours["palettes"] == {
        name: [bytes(x).hex() for x in own] for name, own in session.palettes.items()
    }
    sizes = {
        name: effect.defaults.get("size") for name, effect in session.built_in["0/Stairs"].items()
    }
    assert {name: row["size"] for name, row in ours["effects"].items()} == sizes


async def test_a_broken_entry_is_named_and_the_others_come_in(hass, entry, monkeypatch):
    monkeypatch.setattr(library, "MAX_LOOKS", 1)
    data = backup(
        preset("Colour", {"col": [[300, 0, 0]]}),
        "text",
        {"n": "Off", "on": False},
        {"n": "Toggle", "win": "T=2"},
        preset("Good", {}),
        preset("Late", {"col": [BLUE]}),
        {"n": "Empty", "playlist": {"ps": [1]}},
    )
    report = await ask(hass, "import_looks", data=data)
    assert names(report["imported"]) == ["Good"]
    assert names(report["skipped"]) == ["Colour", "Preset 2", "Off", "Toggle", "Late", "Empty"]
    ours = {
        "version": 1,
        "looks": [5, {"name": "A", "parts": [{"picture": "red"}]}, {"name": "B", "looks": 1}],
    }
    assert names((await ask(hass, "import_looks", data=ours))["skipped"]) == ["Entry 1", "A", "B"]


async def test_what_is_no_backup_is_refused_and_changes_nothing(hass, entry, hass_read_only_user):
    for key, data in [
        ("import_not_json", "{'1': "),
        ("import_unknown", {"map": [0, 1]}),
        ("import_unknown", "[]"),
        ("import_unknown", None),
        ("import_version", {"version": 2, "looks": []}),
        ("import_too_large", " " * 8_000_001),
        ("import_too_large", "[" * 20 + "]" * 20),
        ("import_too_large", "[" * 900_000),
        ("import_too_large", {"version": 1, "looks": [{}] * 2001}),
    ]:
        await refused(key, ask(hass, "import_looks", data=data))
    with pytest.raises(Unauthorized):
        await ask(
            hass,
            "import_looks",
            Context(user_id=hass_read_only_user.id),
            data=backup(preset("A", {})),
        )
    assert hass.data[LIBRARY].names == []


KEYS = """n on seg win playlist ps dur transition start stop len col fx pal bri grp spc sx r
name parts looks each picture lit colors settings share string zone effect"""
ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 70_000)
    | st.floats()
    | st.sampled_from(["", "5", "~", "ff0000", "CL=99999999&R=²"]),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(KEYS.split()), inner, max_size=5)
    ),
    max_leaves=12,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from(KEYS.split()), ANYTHING, max_size=4))
def test_any_entry_is_read_or_skipped(keys):
    ours = [{"name": "A", **keys}, {"name": "B", "parts": [keys]}]
    wled = {
        "1": {"n": "A", **keys},
        "2": preset("B", keys),
        "3": preset("C", {}, keys),
        "4": {"playlist": {"ps": [1], **keys}},
    }
    arrivals = reading.read({"version": 1, "looks": ours}) + reading.read(wled)
    assert [bool(each.look) != bool(each.reason) for each in arrivals] == [True] * 6
