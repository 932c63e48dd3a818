"""The action `play`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import probatio
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from .. import values
from ..client import LEVEL_STEP, Color, Join, Look, SettingValue, clock, pictures, requests
from ..device.target import Target, async_get_target
from ..errors import refusal
from ..looks.library import LIBRARY
from ..looks.playlist import Playlist
from ..names import fold
from . import effects, settings, snapshots
from .batch import Batch
from .combined.combined import async_get_combined
from .commands import Command, Commands, last_custom
from .recall import Recall

# It takes the settings that each light's device describes too.
FIELDS: VolDictType = {
    probatio.Optional(field): cv.match_all
    for field in ("effect", "palette", effects.ATTR_COLORS, "join", "brightness", "transition")
}
_LISTED = "listed"
_DIRECTION, _ALONG = "direction", "along"
_TRANSITION = values.milliseconds(0, requests.MAX_TRANSITION_MS)


def with_order(data: dict[str, Any]) -> dict[str, Any]:
    """Copy the order of the lights into a call's data, from which Home Assistant takes them."""
    listed = data.get(ATTR_ENTITY_ID)
    return data | {_LISTED: listed if isinstance(listed, list) else []}


@dataclass(frozen=True, slots=True)
class _Tuning:
    """What the call sets about one light's effect."""

    colors: tuple[Color, ...]
    settings: Mapping[str, SettingValue]
    join: Join | None

    def __bool__(self) -> bool:
        return bool(self.colors or self.settings or self.join)

    def of(self, look: Look, place: Join | None) -> Look:
        """Return a look with it. Only a join leaves it the saved look that it was."""
        is_changed = bool(self.colors or self.settings)
        return replace(
            look,
            colors=self.colors or look.colors,
            settings={**look.settings, **self.settings},
            join=self.join or place,
            saved=0 if is_changed else look.saved,
        )


def plan_play(batch: Batch, targets: Sequence[Target], call: ServiceCall) -> None:
    """Start or adjust an effect, at one moment of the clock that the devices share."""
    given = dict(call.data)
    listed = given.pop(_LISTED)

    def take(field: str, validate: Any) -> Any:
        return settings.checked(field, given.pop(field), validate) if field in given else None

    brightness = None
    if "brightness" in given:
        brightness = settings.checked_number("brightness", given.pop("brightness"), 1, 255)
    effect, transition_ms = take("effect", cv.string), take("transition", _TRANSITION)
    command = Command(True, brightness, effect=effect, transition_ms=transition_ms)
    joins = _places(call.hass, listed, targets) if take("join", cv.boolean) else {}
    palette = take("palette", cv.string)
    if palette is not None and effects.ATTR_COLORS in given:
        raise refusal("colors_or_palette")

    batch.is_one_line = bool(joins)
    if effect is None and not joins:
        targets = _without_idle_members(targets)
    play = _Play(batch, targets, command)
    for target in targets:
        target.check_plays()
        colors, numbers = settings.check(target, given)
        colors = colors if palette is None else _palette(target, palette)
        join = joins.get(target)
        is_placed = target.has_positions and (join is None or join.length == target.pixel_count)
        if numbers.get(_DIRECTION, _ALONG) != _ALONG and not is_placed:
            raise refusal("no_positions", name=target.line_name, direction=numbers[_DIRECTION])
        play.add(target, _Tuning(colors, numbers, join))


def _parts_playing(target: Target) -> bool:
    status, light = target.connected()
    looks = [light] if target.zone else [status.looks[x] for x in status.sizes(target.string)]
    return any(look.running in target.built_in for look in looks)


def _without_idle_members(targets: Sequence[Target]) -> list[Target]:
    """As with a string's zones, settings reach those members that have an effect."""
    kept = [target for target in targets if not target.member or _parts_playing(target)]
    playing = {target.member.name for target in kept if target.member}
    for target in targets:
        if target.member and target.member.name not in playing:
            raise refusal("nothing_playing", name=target.member.name)
    return kept


class _Play:
    def __init__(self, batch: Batch, targets: Sequence[Target], command: Command) -> None:
        self._batch = batch
        self._targets = targets
        self._command = command
        self._commands = Commands(batch, [(target, command) for target in targets])
        self._now_ms = round(clock.now_ms())

    def add(self, target: Target, tuning: _Tuning) -> None:
        if (typed := self._command.effect) is None:
            self._check_playing(target, tuning)
            self._add_request(target, None, tuning)
        elif (name := effects.find_effect(target, typed)) in target.built_in:
            self._add_request(target, name, tuning)
        elif not tuning:
            self._commands.add(target, self._command)
        elif _joins_playlist(target, typed, tuning):
            self._commands.add(target.placed(tuning.join), self._command)
        elif name is None and (look := self._look_called(target, typed)):
            look = tuning.of(look, target.place)
            look = replace(look, along_string=not target.zone, epoch=0).started_at(self._now_ms)
            length_ms = self._command.transition_ms or 0
            self._batch.add(target, snapshots.put(target, target.zone_id, look, length_ms))
        elif name := effects.custom_effect(target, typed):
            self._add_request(target, name, tuning)
        else:
            # It may be no effect at all, which is the more useful thing to hear.
            self._commands.add(target, self._command)
            self._batch.raise_first()
            raise refusal("no_settings", effect=typed, name=target.name)

    def _look_called(self, target: Target, typed: str) -> Look | None:
        """Return the built-in effect that a saved look or `(custom)` stands for."""
        _, light = target.connected()
        command = self._command.for_member(target)
        saved = target.hub.hass.data[LIBRARY].get(typed)
        if saved and not saved.has_several_parts and (saved.lead.colors or saved.lead.settings):
            recall = Recall(saved, self._targets, command.brightness)
            ((part, look),) = recall.looks_for(target, None)
            recall.check(target, part, look)
            return look
        lights = self._targets if target.member else [target]
        if last := last_custom(lights, effects.custom_effect(target, typed) or ""):
            level, color = LEVEL_STEP * (command.brightness or 0), command.color or light.color
            return replace(last, level=level, color=color, kelvin=light.kelvin, join=None)
        return None

    def _add_request(self, target: Target, effect: str | None, tuning: _Tuning) -> None:
        rows = {row.name: row for row in target.settings}
        command = self._command.for_member(target) if effect else self._command
        request = requests.play(
            target.built_in[effect].number if effect else None,
            tuning.colors,
            {name: rows[name].number_of(value) or 0 for name, value in tuning.settings.items()},
            epoch_ms=self._now_ms,
            brightness=command.brightness,
            color=command.color,
            kelvin=command.kelvin,
            transition_ms=command.transition_ms,
            join=tuning.join or (target.place if effect else None),
        )
        self._batch.add(target, request.to(target.zone_id))

    @staticmethod
    def _check_playing(target: Target, tuning: _Tuning) -> None:
        """A string's settings reach each part that has an effect, but it is joined only as one."""
        status, light = target.connected()
        is_one = light.running in target.built_in and bool(target.zone or not status.mixed)
        if not (is_one if tuning.join else _parts_playing(target)):
            raise refusal("nothing_playing", name=target.name)


def _joins_playlist(target: Target, typed: str, tuning: _Tuning) -> bool:
    is_playlist = isinstance(target.hub.hass.data[LIBRARY].find(typed), Playlist)
    return is_playlist and not (tuning.colors or tuning.settings)


def _palette(target: Target, typed: str) -> tuple[Color, ...]:
    palettes = target.hub.connected_session().palettes
    for name, colors in palettes.items():
        if fold(name) == fold(typed):
            return colors
    if saved := target.hub.hass.data[LIBRARY].get(typed):
        looks = (part.look for part in saved.parts.values() if part.look.on)
        own = (
            pictures.decode(pictures.stretched(picture, requests.MAX_EFFECT_COLORS))
            if (picture := saved.pictures.get(look.picture))
            else look.colors or [look.color]
            for look in looks
        )
        distinct = tuple(dict.fromkeys(chain(*own)))[: requests.MAX_EFFECT_COLORS]
        return distinct if saved.has_several_parts else saved.lead.colors or distinct
    raise refusal("unknown_palette", palette=typed, palettes=", ".join(palettes))


def _places(
    hass: HomeAssistant, listed: list[str], targets: Sequence[Target]
) -> dict[Target, Join]:
    """Return each light's place among the joined ones. One that is away counts."""
    lights: dict[str, list[Target]] = {entity_id: [] for entity_id in listed}
    for target in targets:
        entity_id = target.member.entity_id if target.member else target.entity_id
        lights.setdefault(entity_id or "", []).append(target)
    places, length = {}, 0
    for entity_id, own in lights.items():
        for target in own:
            places[target] = replace(target.line, offset=length + target.line.offset, line=0)
        length += places[own[0]].length if own else _pixels_if_away(hass, entity_id)
    if length > requests.MAX_JOINED_PIXELS:
        raise refusal("join_too_long", length=length, max=requests.MAX_JOINED_PIXELS)
    return {target: replace(place, length=length) for target, place in places.items()}


def _pixels_if_away(hass: HomeAssistant, entity_id: str) -> int:
    if combined := async_get_combined(hass, entity_id):
        return combined.definition.length
    try:
        target = async_get_target(hass, entity_id)
    except HomeAssistantError:
        return 0
    return 0 if target.light else target.pixel_count
