"""What Home Assistant keeps of a string's looks, because the device does not."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from homeassistant.components.light import EFFECT_OFF

from .canvas import PAINTING_VERBS, Canvas, gaps
from .client import Color, ReplyError, Span, Status, String, Style, requests
from .client.replies import Fields, read_style
from .client.requests import Request
from .looks import REST, Look, Parts, read_parts, write_parts


class Recall:
    """Follows one string's statuses and the requests sent to it. It sends nothing itself."""

    def __init__(self, string: String, on_change: Callable[[], None]) -> None:
        self._string = string
        self._on_change = on_change
        self._boot = 0
        self._runs: dict[int, list[Span]] = {}
        self.canvas = Canvas(string.facts.pixels)
        # The pixels that a request to each part counts in.
        self.spans: dict[int, Span] = {}
        # As last reported, and as they were when the string last said `mixed`.
        self.parts: Parts = {}
        self.last_mixed: Parts = {}
        # By part and effect: the last settings that had no name.
        self.last_custom: dict[tuple[int, str], Style] = {}
        # The parts whose last picture is on the canvas, those of them that hold it now, and those
        # that would if the device had not restarted.
        self.painted: set[int] = set()
        self._holding: set[int] = set()
        self.lost: set[int] = set()

    @property
    def unread(self) -> set[int]:
        """The parts that show a picture which only the device knows."""
        showing = {part for part, look in self.parts.items() if look.on and look.picture}
        return showing - self._holding

    @property
    def due(self) -> set[int]:
        """The parts to repaint now. Painting would switch the others on, so they wait."""
        return {part for part in self.lost if self.parts[part].on}

    @property
    def is_worth_saving(self) -> bool:
        """A string that is only ever one plain look needs nothing saved."""
        return bool(self.last_mixed or self.last_custom)

    def whole_picture(self, part: int) -> bytes | None:
        """Return a light's R, G, B bytes, if all of it shows a known picture at one brightness."""
        parts = set(self.parts) if part == REST else {part}
        if not parts or not parts <= self._holding:
            return None
        if len({(self.parts[each].on, self.parts[each].brightness) for each in parts}) > 1:
            return None
        return b"".join(map(bytes, self.canvas.read(self.spans[part])))

    def note_custom(self, part: int, effect: str, style: Style) -> None:
        """Take the settings that a light shows."""
        if self.last_custom.get((part, effect)) != style:
            self.last_custom[part, effect] = style
            self._changed()

    def on_connect(self, boot: int, status: Status) -> None:
        """Take a session's first status."""
        if boot == self._boot:
            self.on_status(status, None)
            # They may have been painted over unseen, so those that can be read are read again.
            self._holding -= {part for part, look in self.parts.items() if look.on}
            return
        pictures, self._holding, self._boot = self._holding | self.lost, set(), boot
        restored = {part: replace(look, picture=False) for part, look in self.parts.items()}
        self.parts = restored
        self.on_status(status, None)
        # Any other state is the work of a command, or of `restore_mode`.
        self.lost = {part for part in pictures if self.parts.get(part) == restored[part]}
        if self._string.facts.restores is False:
            self.lost.clear()
        self._changed()

    def on_status(self, status: Status, request: Request | None) -> None:
        """Take a status. `request` is the one to the whole string that it may answer."""
        string, before, runs_before = self._string, self.parts, self._runs
        parts = {zone: Look.of(light, string) for zone, light in status.zones.items()}
        self.spans = {REST: Span(0, string.facts.pixels), **status.spans}
        self._runs = {zone: [span] for zone, span in status.spans.items()}
        if rest := gaps(string.facts.pixels, status.spans.values()):
            self._runs[REST] = rest
            parts = {REST: self._rest(status, request), **parts}
        if parts == before and self._runs == runs_before:
            return
        self.parts = parts
        if status.light.on and status.light.picture:
            self.last_mixed = parts
        # A zone that has moved left its picture behind.
        self.painted -= {
            zone for zone in status.spans if runs_before.get(zone) not in (None, self._runs[zone])
        }
        self._holding = {
            part
            for part in self._holding & parts.keys()
            if parts[part].picture and runs_before.get(part) in (None, self._runs[part])
        }
        self.lost = {
            part
            for part in self.lost & parts.keys()
            if (parts[part].color, parts[part].effect) == (before[part].color, EFFECT_OFF)
            and not parts[part].picture
        }
        self._changed()

    def _rest(self, status: Status, request: Request | None) -> Look:
        if status.rest or not status.zones:
            return Look.of(status.rest or status.light, self._string)
        # Older firmware gives the rest's colour as the string's, but its power and its picture
        # only together with the zones'.
        whole = Look.of(status.light, self._string)
        before = self.parts.get(REST, replace(whole, picture=False))
        verb = request.verb if request else None
        is_switched = verb == "light" or verb in PAINTING_VERBS
        return replace(
            whole,
            on=whole.on and (before.on or is_switched or not status.light.picture),
            picture=whole.picture and (before.picture or verb in PAINTING_VERBS),
        )

    def on_done(self, part: int, request: Request) -> None:
        """Take a request that the device has carried out."""
        reached = {part} if part != REST else set(self.parts)
        if request.verb in PAINTING_VERBS and part in self.spans:
            span = self.canvas.paint(self.spans[part], request)
            for other in reached:
                runs = self._runs[other]
                if span.start <= runs[0].start and runs[-1].end <= span.end:
                    self._hold(other)
            self._changed()
        elif self.lost and request.verb == "light":
            # The colour may be the one that it had, which no status would show.
            named = request.fields["color"], request.fields["effect"]
            if named != (None, None):
                self.lost -= reached
                self._changed()

    def on_read(self, parts: set[int], colors: list[Color]) -> None:
        """Take the pictures of some parts from the whole string's colours."""
        for part in parts:
            for run in self._runs[part]:
                self.canvas.write(Span(run.start, run.count), colors[run.start : run.end])
            self._hold(part)
        self._changed()

    def _hold(self, part: int) -> None:
        if self.parts[part].picture:
            self.painted.add(part)
            self._holding.add(part)

    def _changed(self) -> None:
        if self.is_worth_saving:
            self._on_change()

    def as_dict(self) -> dict[str, Any]:
        """Return what is saved."""
        return {
            "string": self._string.id,
            "boot": self._boot,
            "parts": write_parts(self.parts),
            "last_mixed": write_parts(self.last_mixed),
            "canvas": base64.b64encode(self.canvas.data).decode() if self.painted else "",
            "painted": sorted(self.painted),
            "holding": sorted(self._holding),
            "lost": sorted(self.lost),
            "last_custom": [
                {"part": part, "effect": effect, **requests.style_fields(style)}
                for (part, effect), style in self.last_custom.items()
                if part in self.spans
            ],
        }

    def load(self, saved: Fields) -> None:
        """Read what was saved, or raise ReplyError."""
        self._boot = saved.integer("boot")
        self.parts = read_parts(saved, "parts")
        self.last_mixed = read_parts(saved, "last_mixed")
        if saved.has("last_custom"):
            customs = saved.children("last_custom")
            self.last_custom = {
                (x.integer("part"), x.text("effect")): read_style(x) for x in customs
            }
        try:
            canvas = base64.b64decode(saved.text("canvas"), validate=True)
        except ValueError as err:
            raise ReplyError("canvas is not base64") from err
        # A reflash may have changed the string's length.
        if len(canvas) == len(self.canvas.data):
            self.canvas.data[:] = canvas
            self.painted = set(saved.integers("painted"))
            self._holding = set(saved.integers("holding")) & self.parts.keys()
            self.lost = set(saved.integers("lost")) & self.parts.keys()
