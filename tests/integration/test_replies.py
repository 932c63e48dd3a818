"""The reader of device replies: what released firmware sends, and anything else."""

import copy
import json
from dataclasses import asdict

import pytest
from homeassistant.helpers.json import json_bytes
from hypothesis import example, given, settings
from hypothesis import strategies as st

from custom_components.tm_leds.client import (
    REST,
    IncompatibleError,
    Join,
    Look,
    ReplyError,
    Span,
    String,
    pictures,
    replies,
)
from custom_components.tm_leds.client.look_bytes import Codec
from custom_components.tm_leds.client.models import Dmx
from custom_components.tm_leds.compat import statuses

from .support import BLUE, RED, fixture

RECORDED = fixture("replies") | fixture("replies", 3)
FACTS = replies.read_facts(replies.Fields(RECORDED["describe"]))
FACADE = String("Facade", "", ("Rainbow", "Color Wipe"), FACTS)
SETTINGS = [replies.read_setting(replies.Fields(row)) for row in RECORDED["settings"]]
RAINBOW = replies.read_built_in(replies.Fields(RECORDED["effect"]), FACADE, SETTINGS)
CODEC = Codec(FACADE.effects, dict([RAINBOW]), SETTINGS)
RECORDED["setting"] = RECORDED["settings"][0]
READERS = {
    "snapshot": lambda reply: replies.read_status(reply, FACADE, CODEC),
    "setting": replies.read_setting,
    "hello": replies.read_hello,
    "describe": replies.read_facts,
    "status": lambda reply: statuses.read_status(reply, FACADE, {}, {}),
    "wire": lambda reply: replies.read_frame(reply, FACTS.pixels),
    "refusal": replies.read_refusal,
}
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=1000)


def read(kind, answer):
    return READERS[kind](replies.decode(json.dumps(answer)))


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def changed(kind, path, value=...):
    """Return a recorded answer with one value replaced or, by default, removed."""
    answer = parent = copy.deepcopy(RECORDED[kind])
    for key in path[:-1]:
        parent = parent[key]
    if value is ...:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return answer


def test_the_replies_of_protocol_1_are_read():
    assert read("hello", RECORDED["hello"]).strings == 3
    assert (FACTS.chipset, FACTS.pixels, FACTS.gamma) == ("TM512BCE", 12, 2.2)
    assert (FACTS.dmx, FACTS.voltage_mv) == (Dmx(10, 3, 250_000), 24_000)
    status = read("status", RECORDED["status"])
    assert status.light == Look(color=BLUE, picture=statuses.UNREAD)
    assert status.spans == {7: Span(2, 3, True)}
    assert status.looks == {REST: status.light, 7: Look(color=RED)}
    assert status.currents_ma == {"red": 20, "green": 20, "blue": 20, "total": 60}
    assert read("wire", RECORDED["wire"]).colors == bytes(BLUE * 2 + RED * 3 + BLUE * 7)
    refusal = read("refusal", RECORDED["refusal"])
    assert (refusal.code, refusal.field, refusal.limits) == ("range", "red", (10, 30))


def test_the_replies_of_protocol_3_are_read():
    status = read("snapshot", RECORDED["snapshot"])
    assert status.spans == {7: Span(2, 3, True)}
    assert status.looks[REST].picture == pictures.id_of(pictures.encode([BLUE] * 12))
    assert status.looks[7] == Look(
        level=100 * 257,
        effect="Rainbow",
        colors=(RED, BLUE),
        settings={"speed": 30, "size": 5, "reverse": True},
        along_string=False,
        join=Join(4, 50),
        epoch=1_800_000_000_000,
        keeps_step=True,
        saved=99,
        share=1234,
    )
    assert CODEC.encode(status.looks[7]) == RECORDED["snapshot"]["zones"][0][-1]


@pytest.mark.parametrize(
    ("kind", "path", "value", "complaint"),
    [
        ("hello", ("boot",), ..., "boot is missing"),
        ("hello", ("strings",), 10**9, "strings is 1000000000"),
        ("describe", ("pixels",), 0, "pixels is 0"),
        ("describe", ("pixels",), True, "pixels is True"),
        ("describe", ("pixels",), 12.0, "pixels is 12.0"),
        ("describe", ("gamma",), float("nan"), "gamma is nan"),
        ("describe", ("order",), "RRB", "order is RRB"),
        ("describe", ("chipset",), "<b>", "not a name"),
        ("describe", ("max_ma",), [20, 20], "not three numbers"),
        ("status", ("light", "effect"), 3, "effect is 3"),
        ("status", ("light", "on"), 1, "not true or false"),
        ("status", ("zones", 0, "count"), 11, "count is 11"),
        ("status", ("zones",), RECORDED["status"]["zones"] * 2, "listed twice"),
        ("status", ("energy_uwh",), -1, "energy_uwh is -1"),
        ("status", ("energy_uwh",), 2**64, "energy_uwh is"),
        ("snapshot", ("rest",), "AAAA", "not a look"),
        ("snapshot", ("rest",), "é", "not a look"),
        ("snapshot", ("zones", 0, 2), 11, "count is 11"),
        ("setting", ("kind",), "choice", "not a word for each value"),
        ("wire", ("colors",), "", "0 colours"),
        ("wire", ("colors",), "AAA=", "not base64"),
        ("wire", ("colors",), "AAAA" * 13, "13 colours"),
        ("wire", ("colors",), "AA A", "not base64"),
        ("wire", ("colors",), "éééé", "not base64"),
        ("refusal", ("max",), ..., "max is missing"),
    ],
)
def test_a_reply_outside_the_protocol_is_refused(kind, path, value, complaint):
    with pytest.raises(ReplyError, match=complaint):
        read(kind, changed(kind, path, value))


@seeded
@given(
    st.sampled_from([(kind, path) for kind in READERS for path in places(RECORDED[kind]) if path]),
    st.just(...)
    | st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()),
        lambda items: st.lists(items, max_size=4) | st.dictionaries(st.text(), items, max_size=2),
    ),
)
@example(("refusal", ("field",)), "\ud800")
def test_any_changed_reply_is_refused_or_fit_to_serve(place, value):
    kind, path = place
    try:
        result = read(kind, changed(kind, path, value))
    except ReplyError, IncompatibleError:
        return
    if kind == "wire":
        assert len(result.colors) in range(3, 37, 3)
    else:
        # Home Assistant's encoder raises for numbers and text that it cannot send or store.
        assert json_bytes(str(result) if kind == "refusal" else asdict(result))


@seeded
@given(st.text() | st.text('{}[]",:019.e-truNa\\'))
@example("[" * 4000)
@example('{"a":' * 800)
@example('{"protocol":' + "9" * 4080 + "}")
@example(" " * 4097 + "{}")
def test_any_text_that_is_no_reply_is_refused(text):
    for reader in READERS.values():
        with pytest.raises(ReplyError):
            reader(replies.decode(text))
