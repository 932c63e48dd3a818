"""What the client knows about a device."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

type Color = tuple[int, int, int]
type SettingValue = int | bool | str

WHITE: Color = (255, 255, 255)
FULL_LEVEL = 65_535
# The levels in one of a brightness's 255 steps.
LEVEL_STEP = 257
# A part is known by its zone's id, which is never 0. This one is the pixels outside the zones.
REST = 0


@dataclass(frozen=True, slots=True)
class Address:
    """How to reach a device."""

    host: str
    port: int
    key: str | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class Dmx:
    """Where a TM512BCE string sits on its bus."""

    start: int
    step: int
    baud: int


@dataclass(frozen=True, slots=True)
class Layout:
    """How a string is mounted, as far as that shows."""

    chips: int
    # Of a matrix; 0 for a line.
    width: int
    # For each range of pixels that have no chip, its first pixel and then its length.
    gaps: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Facts:
    """What only a reflash changes about a string. The fields are the keys of `describe`."""

    key: int
    device_id: int
    chipset: str
    pixels: int
    order: str
    tied: bool
    gamma: float
    adjustable: bool
    min_ma: int
    max_ma: tuple[int, int, int]
    voltage_mv: int
    budget_ma: int
    max_zones: int
    string_effects: tuple[int, ...]
    dmx: Dmx | None
    # The first firmware does not say.
    restores: bool | None = None
    streams: bool = False
    counts_late_refills: bool = False
    layout: Layout | None = None

    @property
    def chips(self) -> int:
        """The number of chips on the wire."""
        return self.layout.chips if self.layout else self.pixels

    @property
    def current_limits_ma(self) -> dict[str, tuple[int, int]]:
        """The fields that `current` takes, each with its lowest and highest value."""
        if not self.adjustable:
            return {}
        if self.tied:
            return {"total": (3 * self.min_ma, sum(self.max_ma))}
        return {
            output: (self.min_ma, max_ma)
            for output, max_ma in zip(("red", "green", "blue"), self.max_ma, strict=True)
        }


@dataclass(frozen=True)
class String:
    """A string, as ESPHome lists it and the component describes it."""

    name: str
    sub_device: str
    effects: tuple[str, ...]
    facts: Facts

    @cached_property
    def id(self) -> str:
        """Survives a reflash that adds, removes or reorders strings, as the index does not."""
        return f"{self.facts.device_id}/{self.name}"


@dataclass(frozen=True, slots=True)
class Device:
    """A device and its strings."""

    mac: str
    name: str
    friendly_name: str
    manufacturer: str
    model: str
    esphome_version: str
    strings: tuple[String, ...]


@dataclass(frozen=True, slots=True)
class Setting:
    """One thing that can be set about a built-in effect, as the device describes it.

    Its `kind` is `flag`, `choice`, `pixels` or `number`. Any other is taken for a number.
    """

    name: str
    kind: str
    low: int
    high: int
    label: str
    about: str
    choices: tuple[str, ...] = ()

    def value_of(self, number: int) -> SettingValue:
        """Return what users call one of the device's numbers."""
        if self.choices:
            return self.choices[min(number, self.high)]
        return bool(number) if self.kind == "flag" else number

    def number_of(self, value: SettingValue) -> int | None:
        """Return the device's number, or None if the value is not one of this setting's."""
        if isinstance(value, str):
            return self.choices.index(value) if value in self.choices else None
        return int(value) if self.low <= value <= self.high else None


@dataclass(frozen=True, slots=True)
class Join:
    """A light's place among those that run one effect."""

    offset: int
    length: int
    # The id of the combined light that they are; 0 for none.
    line: int = 0
    # The light's last pixel comes first.
    backwards: bool = False

    def span(self, count: int) -> Span:
        """Return the pixels of the line that a light of this length has."""
        return Span(self.offset, count, self.backwards)

    def unless_whole(self, count: int) -> Join | None:
        """Return itself, or None if a light of this length is the line as it stands."""
        return None if self.length == count and not self.backwards else self


@dataclass(frozen=True, slots=True)
class Shape:
    """Where a member of a combined light is. Lengths are eighths of a place on an effect's line."""

    zone: int
    line: int
    # Of the whole combined light: its width and height, its centre, and its reach from there.
    extent: tuple[int, int, int, int, int]
    # A pixel, and its x and y. Those between two lie evenly between them.
    knots: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True, slots=True)
class Run:
    """How a light plays a playlist."""

    # The turn with this number began at that shared time. The others follow from it.
    since_ms: int
    turn: int = 0
    seed: int = 0
    # For the looks that have none of their own.
    color: Color = WHITE
    # The looks lie along the string, or else within a zone, and perhaps along a longer line.
    along_string: bool = True
    place: Join | None = None


@dataclass(frozen=True, slots=True)
class Turn:
    """A part's place in the playlist that it plays."""

    step: int
    # Of the light's brightness, in 65535ths.
    share: int = FULL_LEVEL
    run: Run | None = None


@dataclass(frozen=True, slots=True)
class KeptPlaylist:
    """What a device says of a light's last playlist. `edition` stands for its content."""

    id: int
    edition: int
    run: Run


@dataclass(frozen=True, slots=True)
class Look:
    """All that decides what one part shows."""

    on: bool = True
    # The brightness, in 65535ths. In a request, 0 leaves it as it is.
    level: int = FULL_LEVEL
    color: Color = WHITE
    kelvin: int = 0
    # By name, which outlasts a reflash. While the light is off, the one that it would resume.
    effect: str | None = None
    # It goes on while the light is off, and needs no resuming.
    runs_dark: bool = False
    # With none, a built-in effect has its own colours or the light's.
    colors: tuple[Color, ...] = ()
    settings: Mapping[str, SettingValue] = field(default_factory=dict)
    # The effect or the picture runs along the whole string, and not within one zone.
    along_string: bool = True
    join: Join | None = None
    # The shared time at which the effect began or, at a speed of 0, where it stands.
    epoch: int = 0
    keeps_step: bool = False
    # The ids of its picture and of the saved look that set it; 0 for none.
    picture: int = 0
    saved: int = 0
    # In a saved look of several parts: its level there, where the brightest has FULL_LEVEL.
    share: int | None = None
    # The device lacks some of the picture or, with none, may have lost one when it started.
    wants_picture: bool = False
    # While `saved` is a playlist.
    turn: Turn | None = None

    @property
    def brightness(self) -> int:
        """From 1 to 255."""
        return max((self.level + 128) // LEVEL_STEP, 1)

    @property
    def running(self) -> str | None:
        """The effect that is seen."""
        return self.effect if self.on else None

    def in_color(self, color: Color, kelvin: int = 0) -> Look:
        """Return it with a colour that a user gave. As in a command, that has no brightness."""
        top = max(*color, 1)
        red, green, blue = ((part * 255 + top // 2) // top for part in color)
        return replace(self, color=(red, green, blue), kelvin=kelvin)

    def scaled(self, factor: float) -> Look:
        """Return it brighter or dimmer, as far as a level goes."""
        return replace(self, level=min(max(round(self.level * factor), 1), FULL_LEVEL))

    def out_of_playlist(self) -> Look:
        """Return what it shows just now, as a look of its own."""
        if (turn := self.turn) is None:
            return self
        level = max(self.level * turn.share // FULL_LEVEL, 1)
        return replace(self, on=self.on and turn.share > 0, level=level, saved=0, turn=None)

    def started_at(self, now_ms: int) -> Look:
        """Return it from its start. One that stands still stays where it is."""
        if self.settings.get("speed") == 0:
            return self
        return replace(self, epoch=now_ms, keeps_step=True)


@dataclass(frozen=True, slots=True)
class BuiltIn:
    """A built-in effect. With no `colors` of its own, it takes the light's."""

    number: int
    about: str
    colors: tuple[Color, ...]
    # Only the settings that mean something to it.
    defaults: Mapping[str, SettingValue]
    flashes: bool

    def is_changed_in(self, look: Look) -> bool:
        """Return whether a look gives it other colours or settings than its own."""
        return bool(look.colors) or look.settings != self.defaults

    def settings_in(self, look: Look) -> dict[str, SettingValue]:
        """Return the settings that it works with. A stored look may have more, or fewer."""
        return {name: look.settings.get(name, usual) for name, usual in self.defaults.items()}

    def colors_in(self, look: Look) -> tuple[Color, ...]:
        """Return the colours that it works with."""
        return look.colors or self.colors or (look.color,)


@dataclass(frozen=True, slots=True)
class Span:
    """The pixels of a zone."""

    start: int
    count: int
    reversed: bool = False

    @property
    def end(self) -> int:
        """The first pixel past the zone."""
        return self.start + self.count

    def overlaps(self, other: Span) -> bool:
        """Return whether the two share a pixel."""
        return self.start < other.end and other.start < self.end


@dataclass(frozen=True, slots=True)
class Stream:
    """A string's live input. `protocol` and `sender` are there while its pixels are shown."""

    allowed: bool = False
    protocol: str | None = None
    sender: str | None = None


@dataclass(frozen=True, slots=True)
class Quiet:
    """A string's readings as its entities show them: a command's result, or a minute's mean."""

    draw_ma: int
    limiting: bool
    fps: float
    # Changes with each command, and once a minute while an effect runs.
    edition: int


@dataclass(frozen=True, slots=True)
class Status:
    """The state of a string. `looks` is its snapshot, by part, and `spans` has its zones."""

    index: int
    revision: int
    # What the string as a whole reports, and whether it shows a picture or its parts differ.
    light: Look
    mixed: bool
    spans: Mapping[int, Span]
    looks: Mapping[int, Look]
    current_ua: tuple[int, int, int]
    draw_ma: int
    limiting: bool
    fps: float
    frames: int
    energy_uwh: int
    problem: str | None
    probe: int
    stream: Stream = Stream()
    # None before 0.3.0.
    quiet: Quiet | None = None
    # None before 0.3.0 too, and for a string on a DMX bus.
    late_refills: int | None = None
    # By zone, or REST for the string.
    playlists: Mapping[int, KeptPlaylist] = field(default_factory=dict)

    def sizes(self, string: String) -> dict[int, int]:
        """Return the number of pixels in each part that has any."""
        zones = {zone: span.count for zone, span in self.spans.items()}
        rest = string.facts.pixels - sum(zones.values())
        return {REST: rest, **zones} if rest > 0 else zones

    @property
    def currents_ma(self) -> dict[str, float]:
        """The set current of each output, and their total."""
        red, green, blue = self.current_ua
        parts = {"red": red, "green": green, "blue": blue, "total": red + green + blue}
        return {name: ua / 1000 if ua % 1000 else ua // 1000 for name, ua in parts.items()}


@dataclass(frozen=True, slots=True)
class Frame:
    """The last frame sent to a string: R, G, B bytes, and each colour's scale in thousandths."""

    colors: bytes
    scale: tuple[int, int, int]
