"""What is remembered about a device between restarts."""

from dataclasses import asdict
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from .client import Device, ReplyError
from .client.replies import Fields, read_device
from .const import DOMAIN, LOGGER

STORAGE_VERSION = 1


class Memory:
    """Change an attribute, then call `async_changed`."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(hass, STORAGE_VERSION, f"{DOMAIN}.{entry_id}")
        self._saved = self._empty()
        # As last seen, so that entities exist while the device is away.
        self.device: Device | None = None
        # Ids of the strings that may hold zones from this entry.
        self.zoned: set[str] = set()
        # For each ESPHome light that was hidden, its registry id and that of our light.
        self.twins: dict[str, str] = {}

    @staticmethod
    def _empty() -> dict[str, Any]:
        return {"device": None, "zoned": [], "twins": []}

    async def async_load(self) -> None:
        """Read what was saved. All of it can be learnt again, so damage is not fatal."""
        if (data := await self._store.async_load()) is None:
            return
        try:
            saved = Fields(data)
            self.zoned = set(saved.texts("zoned"))
            self.twins = {twin.text("twin"): twin.text("ours") for twin in saved.children("twins")}
            self.device = read_device(saved.child("device")) if saved.has("device") else None
        except ReplyError as err:
            LOGGER.warning("Ignoring the damaged part of .storage/%s: %s", self._store.key, err)
        self._saved = self._as_dict()

    def _as_dict(self) -> dict[str, Any]:
        return {
            "device": asdict(self.device) if self.device else None,
            "zoned": sorted(self.zoned),
            "twins": [{"twin": twin, "ours": ours} for twin, ours in self.twins.items()],
        }

    @callback
    def async_changed(self) -> None:
        """Save soon, if anything differs."""
        if (data := self._as_dict()) != self._saved:
            self._saved = data
            self._store.async_delay_save(lambda: data)

    async def async_flush(self) -> None:
        """Save now, for the Memory that a reload makes."""
        if (data := self._as_dict()) != self._empty():
            await self._store.async_save(data)

    async def async_remove(self) -> None:
        """Delete what was saved."""
        await self._store.async_remove()
