"""Decides which statuses reach a string's entities: during an effect one comes every second."""

from collections.abc import Callable
from dataclasses import replace

from homeassistant.core import HomeAssistant, callback

from .client import Quiet, Session, Status, String
from .client.requests import Request
from .quiet_compat import QuietEstimate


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
    def on_status(self, status: Status, request: Request | None) -> None:
        """Take a status. `request` is ours that the device is carrying out, if there is one."""
        if self._estimate:
            self._estimate.on_status(status, request)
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
        lights = [
            replace(light, brightness=0, color=(0, 0, 0), kelvin=0) for light in status.lights
        ]
        before, self._shown = self._shown, (readings, lights, status.problem, status.probe)
        return self._shown != before
