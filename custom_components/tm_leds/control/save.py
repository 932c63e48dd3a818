"""The action `save_look`: makes a saved look of what some lights show."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from homeassistant.core import Context, HomeAssistant

from .. import names
from ..client import FULL_LEVEL, Look, pictures, requests
from ..device.target import Target
from ..errors import refusal
from ..looks.library import LIBRARY
from ..looks.saved import Place, SavedLook, SavedPart
from . import effects
from .batch import Batch
from .calls import CALLS
from .combined.combined import async_get_combined

MAX_NAME_LENGTH = 255


def is_effects_name(name: str, folded_effects: Container[str]) -> bool:
    """Return whether a light's `effect` could be this without any saved look."""
    folded = names.fold(name)
    is_special = folded in (*effects.NO_EFFECT, effects.EFFECT_MIXED)
    return is_special or folded.removesuffix(effects.CUSTOM) in folded_effects


def free_name(hass: HomeAssistant, typed: str) -> str:
    """Return a name for a look as it will be kept, or raise if it cannot be one."""
    name = names.clean(typed) if len(typed) <= 4 * MAX_NAME_LENGTH else None
    if name is None or len(name) > MAX_NAME_LENGTH:
        raise refusal("look_name", max=MAX_NAME_LENGTH)
    if is_effects_name(name, effects.effects_in_house(hass)):
        raise refusal("look_name_taken", look=name)
    return name


async def async_save_look(targets: Sequence[Target], typed: str, context: Context) -> None:
    """Save it, and tell the lights that they now show it."""
    hass = targets[0].hub.hass
    name = free_name(hass, typed)
    shown = [(target, part, each) for target in targets for part, each in _parts_of(target).items()]
    top_level = max((each.look.level for _, _, each in shown if each.look.on), default=None)
    if top_level is None:
        raise refusal("save_dark", name=", ".join(target.name for target in targets))

    known: dict[int, str] = {}
    parts: dict[Place | None, SavedPart]
    looks = [_off_line(target, each.look) for target, _, each in shown]
    if whole := await _async_combined_picture(targets, looks):
        target, picture_id = targets[0], pictures.id_of(whole)
        known[picture_id] = whole
        look = Look(color=looks[0].color, kelvin=looks[0].kelvin, picture=picture_id)
        parts = {Place(target.string_key, target.zone_id): SavedPart(look, len(whole) // 4)}
    elif len(shown) == 1 or all(_is_same(look, looks[0]) for look in looks):
        target = shown[0][0]
        look = _as_one(target, looks[0], known)
        parts = {Place(target.string_key, target.zone_id): SavedPart(look, target.pixel_count)}
    else:
        parts = {}
        for target, part, each in shown:
            look = each.look
            share = max(round(look.level * FULL_LEVEL / max(top_level, 1)), 1) if look.on else 0
            look = replace(_with_picture(target, part, look, known), share=share)
            parts[Place(target.string_key, part)] = each._replace(look=look)
    saved = SavedLook.new(name, parts, known)
    await hass.data[LIBRARY].async_save(saved, context)

    batch = Batch(context)
    for target, part, each in shown:
        # Storing it takes a while, and a light that has changed since shows something else.
        # So does one that plays a playlist.
        if (status := target.status) and status.looks.get(part) == each.look:
            own = parts.get(Place(target.string_key, part))
            batch.add(target, requests.name(saved.id, own.look.share if own else None).to(part))
    await hass.data[CALLS].async_send(batch)


def _parts_of(target: Target) -> Mapping[int, SavedPart]:
    status, _ = target.connected()
    sizes = status.sizes(target.string)
    parts = [target.zone.id] if target.zone else sizes
    starts = {zone: span.start for zone, span in status.spans.items()}
    return {
        part: SavedPart(status.looks[part].out_of_playlist(), sizes[part], starts.get(part))
        for part in parts
    }


def _off_line(target: Target, look: Look) -> Look:
    """A member's share of an effect along a combined light is that effect."""
    is_share = target.place and look.join == target.place
    return replace(look, join=None, along_string=True) if is_share else look


async def _async_combined_picture(targets: Sequence[Target], looks: Sequence[Look]) -> str | None:
    """Return the picture that a combined light shows, if that is all that there is to save."""
    owners = {target.member.entity_id if target.member else "" for target in targets}
    combined = async_get_combined(targets[0].hub.hass, owners.pop())
    is_one = all(look.on and look.picture and look.level == looks[0].level for look in looks)
    if owners or combined is None or not is_one or combined.definition.is_side_by_side:
        return None
    return pictures.encode(await combined.async_pixels())


def _is_same(look: Look, other: Look) -> bool:
    """Zones that each have their own copy of an effect are not one look along their string."""
    if look.settings.get("speed") != 0:
        look = replace(look, epoch=other.epoch, keeps_step=other.keeps_step)
    look = replace(look, saved=other.saved, share=other.share, wants_picture=other.wants_picture)
    return look.along_string and look == other


def _as_one(target: Target, look: Look, known: dict[int, str]) -> Look:
    """Return a look that any light can show."""
    if effect := target.built_in.get(look.effect or ""):
        look = replace(look, colors=effect.colors_in(look))
    elif look.effect:
        raise refusal("save_yaml_effect", effect=look.effect, name=target.name)
    look = replace(_with_picture(target, target.zone_id, look, known), share=None)
    if look.picture and target.zone and look.along_string:
        own = pictures.cut(known.pop(look.picture), target.string.facts.pixels, target.zone.span)
        known[pictures.id_of(own)] = own
        return replace(look, picture=pictures.id_of(own), along_string=False)
    return look


def _with_picture(target: Target, part: int | None, look: Look, known: dict[int, str]) -> Look:
    """Add a look's picture to those that are `known`, and leave out what is only true for now."""
    look = replace(look, saved=0, wants_picture=False, runs_dark=False).started_at(0)
    if picture := target.hub.looks.pictures.get(look.picture):
        known[look.picture] = picture
    elif look.picture and look.on:
        raise refusal("picture_gone", name=target.hub.part_name(target.string, part))
    else:
        look = replace(look, picture=0)
    return look
