"""Works out a status's `quiet` for firmware before 0.3.0, which does not send it.

Such firmware does not say what a command has changed, nor when a transition ends. It does report
any change within 1.1 s.
"""

from asyncio import TimerHandle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from homeassistant.core import HomeAssistant, callback

from ..client import Entry, Look, Quiet, Request, Session, Status, String

WINDOW_S = 60.5
# Long enough for ESPHome's default transition, and for a whole second of the frame rate.
FOLLOW_S = 2.5
MA_S_MV_PER_UWH = 3600


@dataclass(slots=True)
class _Window:
    began_s: float
    added_s: float
    # The newest status when it began, and when that came.
    first: Status
    first_s: float
    charge_ma_s: float = 0
    frames: float = 0
    has_varied: bool = False
    has_limited: bool = False


class QuietEstimate:
    """Gives `show` each status of one session with its readings, and those of each minute."""

    _window: _Window

    def __init__(
        self,
        hass: HomeAssistant,
        string: String,
        session: Session,
        show: Callable[[Status, Quiet], None],
    ) -> None:
        self._loop = hass.loop
        self._voltage_mv = string.facts.voltage_mv
        self._built_in = session.built_in.get(string.id, {})
        self._show = show
        self._status = status = session.statuses[string.id]
        self._status_s = self._loop.time()
        self._quiet = Quiet(status.draw_ma, status.limiting, status.fps, 0)
        self._follows_until_s = self._status_s + FOLLOW_S
        self._may_follow = True
        self._tinted_s = -inf
        self._window_end: TimerHandle | None = None
        self._transition_end: TimerHandle | None = None
        self._begin_window()

    @callback
    def on_status(self, status: Status, entries: Sequence[Entry]) -> None:
        """Take a status, and those of our requests that it is the answer to."""
        self._add_up()
        before, self._status, self._status_s = self._status, status, self._loop.time()
        self._window.has_varied |= status.draw_ma != before.draw_ma
        self._window.has_limited |= status.limiting
        has_stopped = not status.fps and (before.fps > 0 or status.frames == before.frames)

        if entries or self._is_commanded(before):
            self._await_transition(entries)
            self._follow()
        elif self._status_s < self._follows_until_s:
            self._show_present()
        elif has_stopped and self._may_follow:
            self._may_follow = status.draw_ma == self._quiet.draw_ma
            self._show_present()
        else:
            self._quiet = replace(self._quiet, limiting=self._quiet.limiting or status.limiting)
            self._show(status, self._quiet)

    @callback
    def stop(self) -> None:
        """Cancel the timers."""
        for timer in (self._window_end, self._transition_end):
            if timer:
                timer.cancel()

    def _is_commanded(self, before: Status) -> bool:
        status = self._status
        if _settings(status) != _settings(before):
            return True
        if _lights(status) == _lights(before):
            return False
        if all(not light.effect or light.effect in self._built_in for light in _lights(status)):
            return True
        # A YAML effect may set a colour and a brightness itself, and then keeps on doing so.
        last_s, self._tinted_s = self._tinted_s, self._status_s
        return self._status_s - last_s > WINDOW_S

    def _await_transition(self, entries: Sequence[Entry]) -> None:
        """Only of our own transitions and overlays is the length known."""
        if length_ms := max(map(_length_ms, entries), default=0):
            if self._transition_end:
                self._transition_end.cancel()
            self._transition_end = self._loop.call_later(length_ms / 1000, self._follow)

    def _follow(self) -> None:
        self._follows_until_s = self._loop.time() + FOLLOW_S
        self._may_follow = True
        self._quiet = replace(self._quiet, edition=self._quiet.edition + 1)
        self._show_present()

    def _show_present(self) -> None:
        status = self._status
        self._quiet = Quiet(status.draw_ma, status.limiting, status.fps, self._quiet.edition)
        self._begin_window()
        self._show(status, self._quiet)

    def _show_mean(self) -> None:
        self._add_up()
        window, status = self._window, self._status
        length_s = window.added_s - window.began_s
        draw_ma = window.charge_ma_s / length_s
        if (
            self._voltage_mv
            and window.has_varied
            and self._status_s - window.first_s > WINDOW_S / 2
        ):
            # The device counts energy all the time, where a reading each second may miss a strobe.
            energy_uwh = status.energy_uwh - window.first.energy_uwh
            draw_ma = energy_uwh * MA_S_MV_PER_UWH / self._voltage_mv
            draw_ma /= self._status_s - window.first_s
        self._may_follow = round(draw_ma) == self._quiet.draw_ma
        fps = round(window.frames / length_s, 1)
        self._quiet = Quiet(round(draw_ma), window.has_limited, fps, self._quiet.edition + 1)
        self._begin_window()
        self._show(status, self._quiet)

    def _add_up(self) -> None:
        """A status holds until the next."""
        window, now_s = self._window, self._loop.time()
        window.charge_ma_s += self._status.draw_ma * (now_s - window.added_s)
        window.frames += self._status.fps * (now_s - window.added_s)
        window.added_s = now_s

    def _begin_window(self) -> None:
        now_s = self._loop.time()
        self._window = _Window(
            now_s, now_s, self._status, self._status_s, has_limited=self._status.limiting
        )
        if self._window_end:
            self._window_end.cancel()
        self._window_end = self._loop.call_later(WINDOW_S, self._show_mean)


def _length_ms(entry: Entry) -> int:
    if not isinstance(entry, Request):
        return entry.transition_ms or 0
    length_ms = entry.fields.get("transition") or entry.fields.get("duration")
    return length_ms if isinstance(length_ms, int) else 0


def _lights(status: Status) -> list[Look]:
    return [status.light, *status.looks.values()]


def _settings(status: Status) -> object:
    """Return what no effect changes."""
    lights = [(x.on, x.effect, x.colors, x.settings, x.join) for x in _lights(status)]
    return lights, status.spans, status.current_ua, status.stream
