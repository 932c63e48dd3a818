"""The clock that all devices share, and how far a device's own is from it."""

import math
import time
from dataclasses import dataclass

# A crystal that is 50 ppm off drifts 3 ms in this time.
SYNC_INTERVAL_S = 60.0
MOST_SAMPLES = 16
CLOSE_ENOUGH_MS = 4.0

# It starts from the date, so that it goes on across restarts, and then never steps.
_START_S = time.time() - time.monotonic()


def now_ms() -> float:
    """Return the shared time."""
    return (_START_S + time.monotonic()) * 1000


@dataclass(slots=True)
class Estimate:
    """Narrows down the shared time at which a device's clock read `at_ms`.

    Each reading was taken between its request and its answer. The quickest way there and the
    quickest way back need not be those of one request, so this beats the best round trip.
    """

    at_ms: int | None = None
    samples: int = 0
    earliest_ms: float = -math.inf
    latest_ms: float = math.inf

    def add(self, sent_ms: float, device_ms: int, answered_ms: float) -> None:
        """Take one reading of the device's 32-bit clock."""
        self.at_ms = device_ms if self.at_ms is None else self.at_ms
        since_ms = (device_ms - self.at_ms) % 2**32
        # The device leaves out the fraction.
        self.earliest_ms = max(self.earliest_ms, sent_ms - since_ms - 1)
        self.latest_ms = min(self.latest_ms, answered_ms - since_ms)
        self.samples += 1

    @property
    def is_done(self) -> bool:
        """Whether more readings would add little."""
        return self.samples >= MOST_SAMPLES or self.latest_ms - self.earliest_ms <= CLOSE_ENOUGH_MS

    @property
    def time_ms(self) -> int:
        """The best guess."""
        return round((self.earliest_ms + self.latest_ms) / 2)
