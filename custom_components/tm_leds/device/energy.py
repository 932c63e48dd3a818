"""Energy totals that never run backwards.

A device counts from zero at each start. Its counter is saved here with its boot id, so Home
Assistant's own downtime loses nothing. Only a total that has been read back from the disk is
shown, so no power cut can take away one that was seen.
"""

import asyncio
from dataclasses import asdict, dataclass
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..client import ReplyError
from ..client.fields import COUNTER_MAX, Fields
from ..const import DOMAIN, LOGGER

STORAGE_VERSION = 1


@dataclass(frozen=True, slots=True)
class _Meter:
    total_uwh: int
    boot: int
    counter_uwh: int


class Energy:
    """The totals of a device's strings, by string id."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._hass = hass
        self._store: Store[dict[str, Any]] = Store(
            hass, STORAGE_VERSION, f"{DOMAIN}.{entry_id}.energy", atomic_writes=True
        )
        self._meters: dict[str, _Meter] = {}
        self._saved: dict[str, _Meter] = {}
        self._saving = asyncio.Lock()

    async def async_load(self) -> None:
        """Read the totals."""
        self._saved = await self._async_read()
        self._meters = dict(self._saved)

    async def _async_read(self) -> dict[str, _Meter]:
        if (data := await self._store.async_load()) is None:
            return {}
        try:
            return {
                meter.text("string"): _Meter(
                    meter.integer("total_uwh", high=COUNTER_MAX),
                    meter.integer("boot"),
                    meter.integer("counter_uwh", high=COUNTER_MAX),
                )
                for meter in Fields(data).children("meters")
            }
        except ReplyError as err:
            LOGGER.warning(
                "Energy totals start again, as .storage/%s is damaged: %s", self._store.key, err
            )
            return {}

    @callback
    def async_count(self, string_id: str, boot: int, counter_uwh: int) -> None:
        """Add what a string has used since its last report."""
        meter = self._meters.get(string_id, _Meter(0, boot, 0))
        before_uwh = meter.counter_uwh if meter.boot == boot else 0
        if counter_uwh >= before_uwh:
            total_uwh = min(meter.total_uwh + counter_uwh - before_uwh, COUNTER_MAX)
            self._meters[string_id] = _Meter(total_uwh, boot, counter_uwh)

    def total_kwh(self, string_id: str) -> float | None:
        """Return a string's saved total."""
        meter = self._saved.get(string_id)
        return None if meter is None else meter.total_uwh / 1e9

    @property
    def has_unsaved_string(self) -> bool:
        """Whether a string is counted that has no total to show yet."""
        return len(self._meters) > len(self._saved)

    async def async_save(self) -> None:
        """Save the totals, if they have changed."""
        async with self._saving:
            if self._meters == self._saved:
                return
            meters = [{"string": key, **asdict(meter)} for key, meter in self._meters.items()]
            await self._store.async_save({"meters": meters})
            # Store puts the write off during shutdown, and only logs one that fails.
            if not self._hass.is_stopping:
                self._saved |= await self._async_read()

    async def async_remove(self) -> None:
        """Delete the totals."""
        await self._store.async_remove()
