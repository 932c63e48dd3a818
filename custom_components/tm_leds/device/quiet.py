"""Decides which statuses reach a string's entities: during an effect one comes every second."""

from collections.abc import Callable, Sequence

from homeassistant.core import HomeAssistant, callback

from ..client import Entry, Quiet, Session, Status, String
from ..compat.quiet import QuietEstimate


class QuietString:
    """Calls `notify` when the string's entities have something new to show."""

    # There from the first connection, before which no entity is available.
    readings: Quiet

    def __init__(self, hass: HomeAssistant, string: String, notify: Callable[[], None]) -> None:
        self._hass = hass
        self._string = string
        self._notify = notify
        self._estimate: QuietEstimate | None = None
        self._shown: object = None

    @callback
    def on_connect(self, session: Session) -> None:
        """Take up a new session. The hub then writes every entity."""
        self.stop()
        status = session.statuses[self._string.id]
        if status.quiet is None:
            self._estimate = QuietEstimate(self._hass, self._string, session, self._show)
        self._take(status, status.quiet or Quiet(status.draw_ma, status.limiting, status.fps, 0))

    @callback
    def on_status(self, status: Status, entries: Sequence[Entry]) -> None:
        """Take a status, and those of our requests that it is the answer to."""
        if self._estimate:
            self._estimate.on_status(status, entries)
        else:
            self._show(status, status.quiet or self.readings)

    @callback
    def stop(self) -> None:
        """Let go of the session."""
        if self._estimate:
            self._estimate.stop()
            self._estimate = None

    def _show(self, status: Status, readings: Quiet) -> None:
        if self._take(status, readings):
            self._notify()

    def _take(self, status: Status, readings: Quiet) -> bool:
        self.readings = readings
        # What is left out changes by a command, which brings a new edition, or by a YAML effect.
        lights = [(look.on, look.effect) for look in status.looks.values()]
        before, self._shown = self._shown, (readings, lights, status.problem, status.probe)
        return self._shown != before
