"""Makes and changes combined lights, for the action and for the forms."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import probatio
from homeassistant.config_entries import SOURCE_SYSTEM, ConfigEntry
from homeassistant.const import ATTR_ENTITY_ID, CONF_NAME, Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.util import slugify

from ... import names
from ...client import requests
from ...const import CONF_REVERSED, DOMAIN
from ...device.target import Target, async_get_target
from ...errors import refusal
from .combined import Combined, async_get_combined
from .definition import ARRANGEMENTS, END_TO_END, Definition, Member, combined_entries
from .shapes import lights_on

CONF_LIGHTS, CONF_ARRANGEMENT, CONF_PATHS = "lights", "arrangement", "paths"
MAX_NAME_LENGTH = 100
MOST_MEMBERS = 64
_MOST_PATHS, _MOST_POINTS = 256, 256


def _lights(value: Any) -> list[Any]:
    entries = value.split(",") if isinstance(value, str) else cv.ensure_list(value)
    return [{ATTR_ENTITY_ID: each.strip()} if isinstance(each, str) else each for each in entries]


def _number(low: float, high: float) -> Any:
    return probatio.All(probatio.Coerce(float), probatio.Range(low, high))


_POINT = probatio.All([_number(0, 100)], probatio.Length(min=2, max=2), probatio.Coerce(tuple))
_LIGHT = {
    probatio.Required(ATTR_ENTITY_ID): cv.entity_id,
    probatio.Optional(CONF_REVERSED, default=False): cv.boolean,
}
_PATH = {
    probatio.Required("entity"): cv.entity_id,
    probatio.Required("points"): probatio.All(
        [_POINT], probatio.Length(max=_MOST_POINTS), probatio.Coerce(tuple)
    ),
}
SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_NAME): cv.string,
        probatio.Required(CONF_LIGHTS): probatio.All(_lights, [_LIGHT]),
        probatio.Optional(CONF_REVERSED, default=list): cv.entity_ids,
        probatio.Optional(CONF_ARRANGEMENT, default=END_TO_END): probatio.All(
            cv.string, slugify, probatio.In(ARRANGEMENTS)
        ),
        probatio.Optional(CONF_PATHS): probatio.All([_PATH], probatio.Length(max=_MOST_PATHS)),
        probatio.Optional("aspect", default=1.5): _number(0.05, 20),
        probatio.Optional("center"): _POINT,
    }
)


def as_data(combined: Combined) -> dict[str, Any]:
    """Return the data that would make it as it is, without its deleted members."""
    definition = combined.definition
    members = {key: x for x in definition.members if (key := combined.entity_id_of(x.light))}
    return {
        CONF_NAME: combined.name,
        CONF_LIGHTS: list(members),
        CONF_REVERSED: [key for key, member in members.items() if member.reversed],
        CONF_ARRANGEMENT: definition.arrangement,
        CONF_PATHS: [{"entity": key, "points": x} for key in members for x in members[key].paths],
        "center": definition.center,
    }


def entry_called(hass: HomeAssistant, name: str) -> ConfigEntry | None:
    """Return the combined light with a name, in any case."""
    entries = combined_entries(hass)
    return next((x for x in entries if names.fold(x.title) == names.fold(name)), None)


def _free_name(hass: HomeAssistant, typed: str, own: ConfigEntry | None) -> str:
    if not 0 < len(name := names.clean(typed) or "") <= MAX_NAME_LENGTH:
        raise refusal("combined_name", max=MAX_NAME_LENGTH)
    if own and names.fold(own.title) == names.fold(name):
        return name
    registry, wanted_id = er.async_get(hass), f"{Platform.LIGHT}.{slugify(name)}"
    own_id = own and registry.async_get_entity_id(Platform.LIGHT, DOMAIN, own.unique_id or "")
    lights = hass.states.async_all(Platform.LIGHT)
    taken = {x.entity_id for x in lights if names.fold(x.name) == names.fold(name)}
    # A name in another script has no entity id of its own.
    if wanted_id != f"{Platform.LIGHT}.unknown" and (
        registry.async_is_registered(wanted_id) or hass.states.get(wanted_id)
    ):
        taken.add(wanted_id)
    if (others := taken - {own_id}) or entry_called(hass, name):
        raise refusal("combined_name_taken", name=name, light=min(others, default=name))
    return name


def _member(hass: HomeAssistant, entity_id: str, old: Mapping[str, Member]) -> Member:
    try:
        target = async_get_target(hass, entity_id)
    except ServiceValidationError as err:
        if err.translation_key == "not_for_combined":
            raise refusal("combined_inside", name=entity_id) from None
        # One whose device is not set up just now can stay.
        entity = er.async_get(hass).async_get(entity_id)
        if err.translation_key == "not_loaded" and entity and entity.unique_id in old:
            return old[entity.unique_id]
        raise
    paths = old[target.unique_id].paths if target.unique_id in old else ()
    return Member(target.unique_id, target.label, target.pixel_count, paths=paths)


def _check_members(hass: HomeAssistant, members: Mapping[str, Member], new: Definition) -> None:
    others = [x for x in combined_entries(hass).values() if x.id != new.id and x.has_positions]
    traced = [member.light for each in (*others, new) for member in each.members]
    for entity_id, member in members.items():
        try:
            target = async_get_target(hass, entity_id)
        except ServiceValidationError:
            continue
        string = Target(target.hub, target.string)
        if target.zone and string.unique_id in new.places:
            raise refusal("combined_own_zone", zone=target.name, string=string.name)
        if member.reversed:
            target.check_lines("a reversed member")
        if new.has_positions:
            target.check_lines("positions")
            if sum(map(traced.count, lights_on(string))) > requests.MOST_SHAPES:
                raise refusal("too_many_shapes", string=string.name, max=requests.MOST_SHAPES)


def _with_paths(members: dict[str, Member], paths: Sequence[Mapping[str, Any]]) -> None:
    for entity_id, member in members.items():
        own = tuple(x["points"] for x in paths if x["entity"] == entity_id and x["points"])
        if paths and not own:
            raise refusal("combined_no_path", name=member.name)
        members[entity_id] = replace(member, paths=own)


def checked(
    hass: HomeAssistant, data: Mapping[str, Any], entry: ConfigEntry | None
) -> tuple[str, Definition]:
    """Return the name and the definition for data of SCHEMA, or raise why there is none."""
    existing = combined_entries(hass)
    old = existing[entry] if entry else None
    name = _free_name(hass, data[CONF_NAME], entry)
    if not 0 < len(data[CONF_LIGHTS]) <= MOST_MEMBERS:
        raise refusal("combined_count", count=len(data[CONF_LIGHTS]), max=MOST_MEMBERS)

    members: dict[str, Member] = {}
    known = {member.light: member for member in old.members} if old else {}
    for light in data[CONF_LIGHTS]:
        if (entity_id := light[ATTR_ENTITY_ID]) in members:
            raise refusal("combined_twice", name=members[entity_id].name)
        is_reversed = light[CONF_REVERSED] or entity_id in data[CONF_REVERSED]
        members[entity_id] = replace(_member(hass, entity_id, known), reversed=is_reversed)
    for entity_id in (*data[CONF_REVERSED], *(x["entity"] for x in data.get(CONF_PATHS, ()))):
        if entity_id not in members:
            raise refusal("combined_not_member", name=entity_id)

    photo = data["aspect"], data.get("center")
    if CONF_PATHS in data:
        _with_paths(members, data[CONF_PATHS])
    elif old:
        photo = old.aspect, data.get("center", old.center)
    line = old.id if old else _new_id([each.id for each in existing.values()])
    new = Definition(line, tuple(members.values()), data[CONF_ARRANGEMENT], *photo)
    if new.length > requests.MAX_JOINED_PIXELS:
        raise refusal("join_too_long", length=new.length, max=requests.MAX_JOINED_PIXELS)
    _check_members(hass, members, new)
    return name, new


def _new_id(taken: Sequence[int]) -> int:
    # Random, so that a new one does not inherit what devices keep of a deleted one.
    while (line := 1 + secrets.randbelow(requests.MAX_LINE_ID)) in taken:
        pass
    return line


async def async_define(
    hass: HomeAssistant, data: Mapping[str, Any], entry: ConfigEntry | None
) -> str | None:
    """Make a combined light or change `entry`'s, and return its entity id."""
    name, definition = checked(hass, data, entry)
    if entry is None:
        await hass.config_entries.flow.async_init(
            DOMAIN, context={"source": SOURCE_SYSTEM}, data={CONF_NAME: name, **definition.data}
        )
    else:
        hass.config_entries.async_update_entry(entry, title=name, data=definition.data)
        if combined := async_get_combined(hass, _entity_id(hass, definition) or ""):
            # Its follower is now bringing the devices up to date.
            async with combined.turn():
                pass
    return _entity_id(hass, definition)


def _entity_id(hass: HomeAssistant, definition: Definition) -> str | None:
    return er.async_get(hass).async_get_entity_id(Platform.LIGHT, DOMAIN, definition.unique_id)
