"""Follows a string's late refills by the minute, and raises a repair while they persist."""

from collections import deque
from datetime import timedelta

from homeassistant.core import HomeAssistant, callback

from .. import issues

INTERVAL = timedelta(minutes=1)
MINUTES_KEPT = 10
# Wi-Fi delays a refill now and then on any board, and an update or a reconnection delays a burst.
LEAST_REFILLS = 30
LEAST_MINUTES = 3


class LateRefills:
    """`shown` is the device's count since it started, as of the last minute or connection."""

    def __init__(self, hass: HomeAssistant, issue_id: str, name: str, device: str) -> None:
        self._hass = hass
        self._issue_id = issue_id
        self._names = name, device
        self._count = 0
        self._minutes = deque([0], MINUTES_KEPT)
        self.shown = 0

    @callback
    def on_connect(self, count: int) -> None:
        """Take a session's first count. There is no telling when those frames were late."""
        self._count = self.shown = count

    @callback
    def on_count(self, count: int) -> None:
        """Take the count of a later status."""
        self._minutes[-1] += max(count - self._count, 0)
        self._count = count

    @callback
    def end_minute(self) -> None:
        """Call it each INTERVAL."""
        self.shown = self._count
        if not any(self._minutes):
            issues.async_clear(self._hass, self._issue_id)
        elif sum(self._minutes) >= LEAST_REFILLS and sum(map(bool, self._minutes)) >= LEAST_MINUTES:
            name, device = self._names
            issues.async_raise(
                self._hass, self._issue_id, "late_refills", name, string=name, device=device
            )
        self._minutes.append(0)
