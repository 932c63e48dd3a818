"""Saves the pictures and last looks of a device's strings."""

from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from .client import ReplyError, String
from .client.replies import Fields
from .const import DOMAIN, LOGGER
from .recall import Recall

STORAGE_VERSION = 1
# Counted from the last change, so that a run of pictures is one write. Stopping writes at once.
SAVE_DELAY_S = 10


class RecallStore:
    """Load it, then ask it for each string's Recall."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(
            hass, STORAGE_VERSION, f"{DOMAIN}.{entry_id}.looks"
        )
        self._loaded: dict[str, Any] | None = None
        self._recalls: list[Recall] = []
        self._has_changed = False

    async def async_load(self) -> None:
        """Read the file."""
        self._loaded = await self._store.async_load()

    def recall(self, string: String) -> Recall:
        """Return what was saved of a string, and save its changes from now on."""
        recall = Recall(string, self._async_changed)
        try:
            for saved in Fields(self._loaded or {"strings": []}).children("strings"):
                if saved.text("string") == string.id:
                    recall.load(saved)
        except ReplyError as err:
            LOGGER.warning("Ignoring the damaged part of .storage/%s: %s", self._store.key, err)
            recall = Recall(string, self._async_changed)
        self._recalls.append(recall)
        return recall

    def _as_dict(self) -> dict[str, Any]:
        return {"strings": [recall.as_dict() for recall in self._recalls if recall.is_worth_saving]}

    @callback
    def _async_changed(self) -> None:
        self._has_changed = True
        self._store.async_delay_save(self._as_dict, SAVE_DELAY_S)

    async def async_flush(self) -> None:
        """Save now, for the store that a reload makes."""
        if self._has_changed:
            await self._store.async_save(self._as_dict())

    async def async_remove(self) -> None:
        """Delete what was saved."""
        await self._store.async_remove()
