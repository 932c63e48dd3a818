"""The rules of a light, as the manual gives them. It shares nothing with the engine."""

from dataclasses import dataclass, replace

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
REST = None
# The effects of configs/rules.yaml.
BUILT_IN = {"Rainbow", "Scan", "Pattern"}
PAINTING = BUILT_IN | {"Ramp"}
OWN_COLOURS = {"Rainbow"}
STRING_ONLY = {"Idle"}


@dataclass(frozen=True)
class Look:
    on: bool = False
    brightness: int = 255
    colour: tuple = WHITE
    effect: str | None = None
    picture: bool = False
    last_effect: str | None = None
    # The effect runs within the zone, not along the string.
    own: bool = False
    # Pattern's settings, where they are not its defaults.
    colours: tuple = ()
    size: int = 1

    @property
    def state(self):
        return self.on, self.brightness, self.colour, self.effect, self.picture, self.settings

    @property
    def settings(self):
        return (self.colours, self.size) if self.effect else ((), 1)

    def after(self, on=True, brightness=None, colour=None, effect=..., resumes=True, play=None):
        """`effect` is left out, a name, or None to stop one."""
        if not on:
            last = self.effect if self.on else self.last_effect
            return replace(self, on=False, effect=None, last_effect=last)
        content = colour is not None or effect is not ...
        kept = {"colours": () if colour else self.colours, "size": self.size}
        settings = kept if effect is ... else {"colours": (), "size": 1}
        if effect is ...:
            effect = self.effect
            if colour and effect in OWN_COLOURS:
                effect = None
            if resumes and not self.on and not content and brightness is None:
                effect = self.last_effect
        return replace(
            self,
            on=True,
            brightness=brightness or self.brightness,
            colour=colour or self.colour,
            effect=effect,
            picture=self.picture and not content,
            **settings | (play or {}) if effect == "Pattern" else {"colours": (), "size": 1},
        )


class String:
    def __init__(self, size):
        self.size = size
        # Each zone's pixels in its own direction, and each part's look.
        self.zones = {}
        self.looks = {REST: Look()}
        # A picture's colours; None where one was taken from a moving effect.
        self.canvas = [BLACK] * size
        # What partitions have written, and the identifying patterns, by light.
        self.written = {}
        self.marks = {}

    def pixels_of(self, part):
        zoned = {pixel for pixels in self.zones.values() for pixel in pixels}
        return self.zones.get(part) or [pixel for pixel in range(self.size) if pixel not in zoned]

    def parts(self):
        """The looks that have pixels: the rest first, then the zones along the string."""
        order = [REST, *sorted(self.zones, key=lambda zone: min(self.zones[zone]))]
        return {part: self.looks[part] for part in order if self.pixels_of(part)}

    def whole(self):
        """The brightest lit part's look, with the effect that the whole string runs."""
        looks = list(self.parts().values())
        effects = {look.effect for look in looks}
        brightest = max(looks, key=lambda look: (look.on, look.brightness))
        lead = next((look for look in looks if look.effect and not look.own), None)
        lead = lead or (brightest if len(effects) == 1 else Look())
        return replace(
            brightest, effect=lead.effect, colours=lead.colours, size=lead.size, own=False
        )

    def is_mixed(self):
        looks = self.parts().values()
        return len({look.state for look in looks}) > 1 or any(look.picture for look in looks)

    def command(self, zone=REST, **fields):
        if zone is not REST:
            before = self.looks[zone]
            look = before.after(**fields)
            starts = fields.get("effect", before.effect) != before.effect or "play" in fields
            differs = (look.colour, look.brightness) != (before.colour, before.brightness)
            if starts or (differs and look.effect and look.effect not in BUILT_IN):
                effect = None if look.effect in STRING_ONLY else look.effect
                look = replace(look, own=True, effect=effect)
            new = {zone: look}
        elif fields.get("on", True) and fields.keys() & {"colour", "effect"}:
            new = dict.fromkeys(self.looks, self.whole().after(**fields))
        else:
            new = {part: look.after(**fields) for part, look in self.looks.items()}
        for part, look in new.items():
            if not (look.effect and fields.keys() <= {"resumes"} and look == self.looks[part]):
                self._repaint(part)
        self.looks |= new
        self._settle(zone)

    def resize(self, zone, size):
        """`play` with no effect: it reaches whatever runs, and switches nothing on."""
        for part in self.looks if zone is REST else [zone]:
            if self.looks[part].effect == "Pattern":
                self.looks[part] = replace(self.looks[part], size=size)
            self._repaint(part)
        self._settle(zone)

    def paint(self, zone, start, colours):
        pixels = self.zones.get(zone, range(self.size))[start : start + len(colours)]
        brightness = self.whole().brightness if len(colours) == self.size and not zone else None
        rest = self.looks[REST]
        for part, look in dict(self.looks).items():
            follows = look.state == rest.state and not (look.effect and look.own)
            shares_effect = look.effect and not look.own
            touched = set(pixels) & set(self.pixels_of(part))
            if part == zone or (zone is REST and (touched or follows or shares_effect)):
                self._freeze(part)
                look = look.after(brightness=brightness, effect=None)
                self.looks[part] = replace(look, picture=True, last_effect=None)
        for pixel, colour in zip(pixels, colours, strict=True):
            self.canvas[pixel] = colour
            self.written.pop(pixel, None)
        self._settle(zone)

    def set_zones(self, zones):
        for part in self.looks:
            self._freeze(part, stale=True)
        self.marks = {
            light: mark
            for light, mark in self.marks.items()
            if light is REST or set(zones.get(light, ())) == set(self.zones[light])
        }
        self.looks = {part: self.looks.get(part, self.looks[REST]) for part in (REST, *zones)}
        self.zones = zones
        self._settle(...)

    def write(self, pixels, colour):
        for pixel in pixels:
            self.written[pixel], self.canvas[pixel] = colour, None
        self._settle(...)

    def reboot(self):
        self.looks = {
            part: replace(look, picture=False, last_effect=None)
            for part, look in self.looks.items()
        }
        self.written, self.marks = {}, {}

    def _freeze(self, part, stale=False):
        """Put the part's pixels on the canvas as they show."""
        look = self.looks[part]
        for pixel in self.pixels_of(part):
            if not look.picture and pixel not in self.written:
                # A dark part's last effect may still be fading out.
                moves = look.effect in PAINTING or (stale and not look.on and look.last_effect)
                self.canvas[pixel] = None if moves else look.colour if look.on else BLACK

    def _repaint(self, part):
        for pixel in self.pixels_of(part):
            self.written.pop(pixel, None)

    def _settle(self, commanded):
        if commanded is not ...:
            self.marks = {
                light: mark
                for light, mark in self.marks.items()
                if REST not in (commanded, light) and light != commanded
            }
        if not self.pixels_of(REST) and not self.whole().on:
            self.looks[REST] = self.looks[REST].after(on=False)
        for part, look in self.looks.items():
            if look.effect in PAINTING:
                self._repaint(part)

    def shown(self):
        """Each pixel's colour; or the name of a built-in effect with its look; or None for any."""
        pixels = {}
        for part, look in self.parts().items():
            along = self.zones[part] if look.own and part else list(range(self.size))
            for pixel in self.pixels_of(part):
                if not look.on:
                    colour = BLACK
                elif look.effect == "Pattern":
                    colours = look.colours or [look.colour]
                    colour = colours[along.index(pixel) // look.size % len(colours)]
                elif look.effect in BUILT_IN:
                    pixels[pixel] = look
                    continue
                elif look.effect == "Ramp":
                    colour = (20 * along.index(pixel), look.colour[1], 20 * len(along))
                else:
                    colour = self.canvas[pixel] if look.picture else look.colour
                pixels[pixel] = colour and tuple(byte * look.brightness / 255 for byte in colour)
        pixels |= self.written
        for light in sorted(self.marks, key=lambda light: light is REST):
            for index, pixel in enumerate(self.zones.get(light, range(self.size))):
                pixels[pixel] = self.marks[light] if index == 0 else BLACK
        return [pixels[pixel] for pixel in range(self.size)]
