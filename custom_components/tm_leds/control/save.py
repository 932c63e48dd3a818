"""The action `save_look`: makes a saved look of what some lights show."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from homeassistant.core import Context, HomeAssistant

from .. import names
from ..client import FULL_LEVEL, Look, pictures, requests
from ..const import DOMAIN
from ..device.target import Target
from ..errors import refusal
from ..looks.library import LIBRARY
from ..looks.saved import Place, SavedLook, SavedPart
from . import effects
from .batch import Batch
from .calls import CALLS

MAX_NAME_LENGTH = 255


def free_name(hass: HomeAssistant, typed: str) -> str:
    """Return a name for a look as it will be kept, or raise if it cannot be one."""
    name = names.clean(typed) if len(typed) <= 4 * MAX_NAME_LENGTH else None
    if name is None or len(name) > MAX_NAME_LENGTH:
        raise refusal("look_name", max=MAX_NAME_LENGTH)
    taken = {
        names.fold(effect)
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        for string in entry.runtime_data.strings.values()
        for effect in string.effects
    }
    folded = names.fold(name)
    if folded.removesuffix(effects.CUSTOM) in taken or folded in (
        *effects.NO_EFFECT,
        effects.EFFECT_MIXED,
    ):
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
    if len(shown) == 1 or all(_is_same(each.look, shown[0][2].look) for _, _, each in shown):
        target, _, each = shown[0]
        look = _as_one(target, each.look, known)
        parts = {Place(target.string_key, target.zone_id): SavedPart(look, target.pixel_count)}
    else:
        parts = {}
        for target, part, (look, pixels) in shown:
            share = max(round(look.level * FULL_LEVEL / max(top_level, 1)), 1) if look.on else 0
            look = replace(_with_picture(target, part, look, known), share=share)
            parts[Place(target.string_key, part)] = SavedPart(look, pixels)
    saved = SavedLook.new(name, parts, known)
    await hass.data[LIBRARY].async_save(saved, context)

    batch = Batch(context)
    for target, part, each in shown:
        # Storing it takes a while, and a light that has changed since shows something else.
        if (status := target.status) and status.looks.get(part) == each.look:
            own = parts.get(Place(target.string_key, part))
            batch.add(target, requests.name(saved.id, own.look.share if own else None).to(part))
    await hass.data[CALLS].async_send(batch)


def _parts_of(target: Target) -> Mapping[int, SavedPart]:
    status, _ = target.connected()
    sizes = status.sizes(target.string)
    parts = [target.zone.id] if target.zone else sizes
    return {part: SavedPart(status.looks[part], sizes[part]) for part in parts}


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
