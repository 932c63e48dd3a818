"""What a light shows, as a value.

A string is made of parts: its zones, and the rest, which is the pixels outside them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.components.light import EFFECT_OFF

from .client import Color, Light, ReplyError, String, Style, requests
from .client.replies import Fields, read_style
from .errors import refusal

# Shown as the effect while a light is not one look. Given back, it returns to that look.
EFFECT_MIXED = "mixed"
# Behind an effect's name while its settings are neither its defaults nor a saved look's.
CUSTOM = " (custom)"
# A built-in effect's, beside its colours.
SETTINGS = ("speed", "size", "spacing", "reverse")
# The attribute that holds a joined light's place, for scenes.
ATTR_JOIN = "join"
# The string's attribute in which a scene carries the looks of its parts.
ATTR_PARTS = "parts"
# A part is named by its zone's id, which is never 0. A request to the rest reaches every part.
REST = 0

type Parts = Mapping[int, Look]


@dataclass(frozen=True, slots=True)
class Look:
    """A light's state or, with None for what it leaves as it is, a command.

    The effect goes by its name, which outlasts a reflash, as its number does not.
    """

    on: bool
    brightness: int | None = None
    color: Color | None = None
    kelvin: int | None = None
    effect: str | None = None
    picture: bool = False
    style: Style | None = None
    # Only in a command: a saved picture to paint, as R, G, B bytes.
    pixels: bytes | None = None

    @classmethod
    def of(cls, light: Light, string: String) -> Look:
        """Return the look that the device reports."""
        return cls(
            light.on,
            light.brightness,
            None if string.facts.tied else light.color,
            light.kelvin or None,
            string.effects[light.effect - 1] if light.effect else EFFECT_OFF,
            light.picture and not light.effect,
            light.style,
        )

    def has_content_of(self, other: Look) -> bool:
        """Return whether switching this on and dimming it would give `other`."""
        if other.pixels:
            return False
        if self.picture or other.picture:
            return self.picture and other.picture
        # A light that is off does not say which effect it would resume.
        return self.on and (self.color, self.kelvin, self.effect, self.style) == (
            other.color,
            other.kelvin,
            other.effect,
            other.style,
        )


def effect_numbers(string: String, part: int) -> dict[str, int]:
    """Return the effects that a string or one of its zones can run."""
    barred = () if part == REST else string.facts.string_effects
    numbered = enumerate(string.effects, 1)
    return {EFFECT_OFF: 0} | {name: number for number, name in numbered if number not in barred}


def effect_number(string: String, part: int, effect: str, name: str) -> int:
    """Return an effect's number, or raise an error about the light called `name`."""
    effects = effect_numbers(string, part)
    # ESPHome's own light calls it "None", and ignores case.
    folded = {"none": 0} | {known.casefold(): number for known, number in effects.items()}
    if (number := effects.get(effect, folded.get(effect.strip().casefold()))) is None:
        raise refusal("unknown_effect", name=name, effect=effect, effects=", ".join(effects))
    return number


def write_parts(parts: Parts) -> list[dict[str, Any]]:
    """Return looks as plain data. Stored scenes hold it, so keys may only be added."""
    return [
        {
            "zone": None if part == REST else part,
            "lit": look.on,
            "brightness": look.brightness,
            "color": look.color and list(look.color),
            "kelvin": look.kelvin,
            "effect": look.effect,
            "picture": look.picture,
            **({"style": requests.style_fields(look.style)} if look.style else {}),
        }
        for part, look in parts.items()
    ]


def read_parts(saved: Fields, key: str) -> Parts:
    """Read what `write_parts` gave, or raise ReplyError."""
    return {
        part.integer("zone") if part.has("zone") else REST: _read_look(part)
        for part in saved.children(key)
    }


def _read_look(saved: Fields) -> Look:
    color = saved.triple("color") if saved.has("color") else None
    if color and max(color) > 255:
        raise ReplyError(f"color is {color}, not a colour")
    return Look(
        saved.flag("lit"),
        saved.integer("brightness", 1, 255),
        color,
        saved.integer("kelvin", requests.MIN_KELVIN, requests.MAX_KELVIN)
        if saved.has("kelvin")
        else None,
        saved.text("effect"),
        saved.flag("picture"),
        read_style(saved.child("style")) if saved.has("style") else None,
    )
