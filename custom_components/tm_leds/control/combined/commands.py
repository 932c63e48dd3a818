"""A combined light's command, as one for each member."""

from collections.abc import Container, Sequence
from dataclasses import replace

from homeassistant.components.light import EFFECT_OFF

from ...client import FULL_LEVEL, LEVEL_STEP, Look, requests
from ...device.target import Target
from ..batch import Batch
from ..commands import Command, Commands
from .combined import Combined
from .report import parts_of


def add_command(
    batch: Batch, combined: Combined, command: Command, but: Container[str] = ()
) -> None:
    """Add it for every member that is there, `but` for some entity ids."""
    members = [x for x in combined.members() if x.entity_id not in but]
    if command.flash_ms or command.effect is not None or not command.on:
        commands, errors = Commands(batch, [(x, command) for x in members]), len(batch.errors)
        for member in members:
            commands.add(member, command)
        is_refused = len(batch.errors) - errors >= max(len(members), 1)
        if command.flash_ms or is_refused:
            return
        if command.on:
            combined.miss_look()
        else:
            _note_off(combined, members)
    elif command.color:
        combined.miss_look()
        _add_color(batch, members, command)
    else:
        _add_brightness(batch, combined, members, command)


def _note_off(combined: Combined, members: Sequence[Target]) -> None:
    """Remember which parts are dark already, unless all are."""
    memory, missing = combined.memory, combined.missing()
    parts = {member.unique_id: dict(parts_of(member)) for member in members}
    if any(look.on for own in parts.values() for look in own.values()):
        dark = {key: tuple(x for x in own if not own[x].on) for key, own in parts.items()}
        dark |= {light: memory.dark_while_away(light) for light in missing}
        memory.dark = {key: own for key, own in dark.items() if own}
    for missed in missing.values():
        missed.on = False


def _add_color(batch: Batch, members: Sequence[Target], command: Command) -> None:
    """As on a string: an effect along it takes the colour if it can, and any other ends."""
    commands = Commands(batch, [(member, command) for member in members])
    lights = [(member, member.connected()[1]) for member in members]
    along = next(((x, look) for x, look in lights if look.on and look.join == x.place), None)
    shared = {look.running for _, look in lights}
    for member in members:
        if along and along[1].effect in member.built_in:
            if not member.built_in[along[1].effect or ""].colors:
                commands.add_look(
                    member, command, replace(along[1], colors=(), saved=0, share=None)
                )
                continue
        elif len(shared) == 1:
            commands.add(member, command.for_member(member))
            continue
        commands.add(member, command._replace(effect=EFFECT_OFF))


def _add_brightness(
    batch: Batch, combined: Combined, members: Sequence[Target], command: Command
) -> None:
    """Scale the parts that are lit. If none is, light those that were."""
    parts = [(member, part, look) for member in members for part, look in parts_of(member)]
    lit = [each for each in parts if each[2].on]
    switches_on = not lit or command.brightness is None
    if switches_on:
        if lit:
            combined.memory.dark = {}
        wanted = (x for x in parts if x[1] not in combined.memory.dark.get(x[0].unique_id, ()))
        lit = [each for each in wanted if each[2].share != 0] or parts
    top = max((look.level for _, _, look in lit), default=0) or 1
    level = command.brightness * LEVEL_STEP if command.brightness else top
    for missed in combined.missing().values():
        missed.scale = min(missed.scale * level / top, FULL_LEVEL)
        missed.on = True if switches_on else missed.on

    def scaled(look: Look) -> int:
        return max(round((look.level or top) * level / top), 1)

    for member in members:
        own = [(part, look) for each, part, look in lit if each is member]
        if member.hub.connected_session().has_lines:
            levels: dict[int | None, int] = {part: scaled(look) for part, look in own}
            # The string's own command also reaches a rest that has no pixels.
            is_even = len(own) == len(list(parts_of(member))) and len({*levels.values()}) == 1
            for part, each in ({member.zone_id: scaled(own[0][1])} if is_even else levels).items():
                batch.add(member, requests.lit_at(each, command.transition_ms).to(part))
        elif own:
            brightness = Look(level=max(scaled(look) for _, look in own)).brightness
            is_same = brightness == member.connected()[1].brightness
            plain = command._replace(brightness=None if is_same else brightness)
            batch.add(member, plain.as_request().to(member.zone_id))
