"""What the client knows about a device."""

from collections.abc import Mapping
from dataclasses import dataclass, field

type Color = tuple[int, int, int]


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
    # Older firmware does not say.
    restores: bool | None = None
    streams: bool = False
    counts_late_refills: bool = False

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


@dataclass(frozen=True, slots=True)
class String:
    """A string, as ESPHome lists it and the component describes it."""

    name: str
    sub_device: str
    effects: tuple[str, ...]
    facts: Facts

    @property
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
class Join:
    """A light's place among those that run one effect."""

    offset: int
    length: int
    # The shared time at which the effect began.
    epoch: int
    # The place is a whole string's. A zone then shows its share of that.
    whole: bool


@dataclass(frozen=True, slots=True)
class Style:
    """A built-in effect's settings. With no colours, it has its own or the light's."""

    colors: tuple[Color, ...]
    speed: int
    size: int
    spacing: int
    reverse: bool
    join: Join | None = None


@dataclass(frozen=True, slots=True)
class BuiltIn:
    """A built-in effect. With no `colors` of its own, it takes the light's."""

    number: int
    about: str
    colors: tuple[Color, ...]
    defaults: Style
    # The names of the settings that mean something to it.
    uses: frozenset[str]
    flashes: bool


@dataclass(frozen=True, slots=True)
class Light:
    """The state of a string's or a zone's light. `effect` counts from 1, and 0 is none."""

    on: bool
    brightness: int
    color: Color
    kelvin: int
    effect: int
    picture: bool
    # None with the effect's defaults.
    style: Style | None = None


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
    """The state of a string. `spans` and `zones` are keyed by zone id."""

    index: int
    revision: int
    light: Light
    spans: Mapping[int, Span]
    zones: Mapping[int, Light]
    current_ua: tuple[int, int, int]
    draw_ma: int
    limiting: bool
    fps: float
    frames: int
    energy_uwh: int
    problem: str | None
    probe: int
    # The pixels outside the zones. None if there are none, and from older firmware.
    rest: Light | None = None
    stream: Stream = Stream()
    # None from older firmware.
    quiet: Quiet | None = None
    # None from older firmware too, and for a string on a DMX bus.
    late_refills: int | None = None

    @property
    def lights(self) -> list[Light]:
        """The states of the string and of each of its parts."""
        return [self.light, *self.zones.values(), *([self.rest] if self.rest else [])]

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
