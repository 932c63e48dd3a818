"""A light's command, and the entries that it becomes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..client import LEVEL_STEP, REST, Color, Look, Request, clock, requests
from ..device.target import Target
from ..errors import refusal
from ..looks.library import LIBRARY
from ..looks.playlist import Playlist
from ..names import fold
from . import effects, snapshots
from .batch import Batch
from .playlists import steps
from .put_back import put_back
from .recall import Recall


def transition_ms(seconds: float | None) -> int | None:
    """Return a light's `transition`. Core keeps it in range, but lets NaN through."""
    if seconds is not None and not math.isfinite(seconds):
        raise refusal("bad_value", field="transition", reason=f"{seconds} is not a time in seconds")
    return None if seconds is None else round(seconds * 1000)


class Command(NamedTuple):
    """A change that names only what it sets. `effect` is as it was typed."""

    on: bool
    brightness: int | None = None
    color: Color | None = None
    kelvin: int | None = None
    effect: str | None = None
    transition_ms: int | None = None
    # It then only flashes, in its colour.
    flash_ms: int | None = None

    def for_member(self, target: Target) -> Command:
        """A colour or an effect makes a combined light one again, as it does a string."""
        if (member := target.member) is None:
            return self
        color, kelvin = (self.color, self.kelvin) if self.color else (member.color, member.kelvin)
        brightness = self.brightness or member.brightness
        if target.string.facts.tied:
            return self._replace(brightness=brightness, color=None, kelvin=None)
        return self._replace(brightness=brightness, color=color, kelvin=kelvin or None)

    def as_request(self, effect: int | None = None, top_share: int | None = None) -> Request:
        """Return the request, with the effect's number."""
        if self.flash_ms:
            return requests.overlay("flash", self.flash_ms, color=self.color)
        return requests.light(
            self.on,
            brightness=self.brightness,
            color=self.color,
            kelvin=self.kelvin,
            effect=effect,
            transition_ms=self.transition_ms,
            top_share=top_share,
        )


class Commands:
    """Adds the commands of one call or scene to a batch.

    Lights that are given the same command share a saved look's start and its proportions.
    """

    def __init__(self, batch: Batch, given: Sequence[tuple[Target, Command]]) -> None:
        self._batch = batch
        self._lights: defaultdict[Command, list[Target]] = defaultdict(list)
        self._top_shares: dict[tuple[Command, int], int] = {}
        self._recalls: dict[Command, Recall] = {}
        self._now_ms = round(clock.now_ms())
        # By combined light, a look that runs along it.
        self._running: dict[int, Look] = {}
        for target, command in given:
            if (look := target.light) and look.on and target.place and look.join == target.place:
                self._running[target.place.line] = look
            self._lights[command].append(target)
            if (light := target.light) and light.share:
                key = command, light.saved
                self._top_shares[key] = max(self._top_shares.get(key, 0), light.share)

    def add(self, target: Target, command: Command) -> None:
        """Add one of those that were given, or note its error."""
        with self._batch.attempt(target):
            target.check_started()
            _, light = target.connected()
            if command.effect is None:
                top_share = self._top_shares.get((command, light.saved))
                self._batch.add(target, command.as_request(None, top_share).to(target.zone_id))
            else:
                self._add_named(target, command, command.effect)

    def _add_named(self, target: Target, command: Command, typed: str) -> None:
        folded = fold(typed)
        if effect := effects.find_effect(target, typed):
            if effect not in effects.effects_of(target.string, in_zone=bool(target.zone)):
                raise effects.unknown_effect(target, typed)
            self._add_plain(target, command, effect)
        elif folded in effects.NO_EFFECT:
            self._add_plain(target, command, None)
        elif folded == effects.EFFECT_MIXED:
            self._add_mixed(target, command)
        elif saved := target.hub.hass.data[LIBRARY].get(typed):
            if command not in self._recalls:
                lights = self._lights[command] or [target]
                self._recalls[command] = Recall(
                    saved, lights, command.for_member(target).brightness
                )
            self._recalls[command].add(
                self._batch, target, command.color, command.transition_ms or 0
            )
        elif isinstance(playlist := target.hub.hass.data[LIBRARY].find(typed), Playlist):
            self._add_playlist(target, command.for_member(target), playlist)
        elif effect := effects.custom_effect(target, typed):
            if last := last_custom(self._lights[command] if target.member else [target], effect):
                self.add_look(target, command, last)
            else:
                self._add_plain(target, command, effect)
        elif folded in effects.FOREIGN_NO_EFFECT:
            self._add_plain(target, command, None)
        else:
            raise effects.unknown_effect(target, typed)

    def add_look(self, target: Target, command: Command, look: Look) -> None:
        """Give the light an effect with settings, and what else the command names."""
        _, light = target.connected()
        command = command.for_member(target)
        if look.join is None or target.place:
            look = replace(look.started_at(self._now_ms), along_string=not target.zone)
        if place := target.place:
            running = self._running.get(place.line)
            # As on a string, an effect that is running already goes on undisturbed.
            if (
                running
                and running.effect == look.effect
                and running.settings.get("speed") == look.settings.get("speed")
            ):
                look = replace(look, epoch=running.epoch)
            look = replace(look, join=place)
        level = (command.brightness or 0) * LEVEL_STEP
        look = replace(look, on=True, level=level, color=light.color, kelvin=light.kelvin)
        if command.color:
            look = look.in_color(command.color, command.kelvin or 0)
        entry = snapshots.put(target, target.zone_id, look, command.transition_ms or 0)
        self._batch.add(target, entry)

    def _add_playlist(self, target: Target, command: Command, playlist: Playlist) -> None:
        _, light = target.connected()
        state = replace(light, level=(command.brightness or light.brightness) * LEVEL_STEP)
        state = state.in_color(command.color) if command.color else state
        for entry in steps.start(target, playlist, state, self._now_ms, command.transition_ms):
            self._batch.add(target, entry)

    def _add_plain(self, target: Target, command: Command, effect: str | None) -> None:
        if target.member and (built_in := target.built_in.get(effect or "")):
            self.add_look(target, command, Look(effect=effect, settings=built_in.defaults))
            return
        command = command.for_member(target)
        number = target.string.effects.index(effect) + 1 if effect else 0
        self._batch.add(target, command.as_request(number).to(target.zone_id))

    def _add_mixed(self, target: Target, command: Command) -> None:
        """Return to the last picture or mix of zones. With none, the colour has to do."""
        if target.zone is None and target.last.mixed:
            looks = snapshots.with_brightness(target.last.mixed, command.brightness)
        elif target.zone and (last := target.last.painted.get(target.zone.id)):
            level = (command.brightness or 0) * LEVEL_STEP
            looks = {target.zone.id: replace(last, on=True, level=level)}
        else:
            self._add_plain(target, command, None)
            return
        put_back(self._batch, target, looks, command.transition_ms)


def last_custom(lights: Sequence[Target], effect: str) -> Look | None:
    """Return the last settings with no name that a light, or the first of some, gave an effect."""
    looks = (light.last.custom.get((light.zone_id or REST, effect)) for light in lights)
    return next(filter(None, looks), None)
