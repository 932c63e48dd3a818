"""What is remembered about a device between restarts."""

from dataclasses import asdict, dataclass
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..client import Device, Fields, ReplyError
from ..client.replies import read_device
from ..const import DOMAIN, LOGGER

STORAGE_VERSION = 1
# Each has only added keys, so the one reader takes them all.
STORAGE_MINOR_VERSION = 3


@dataclass(slots=True)
class Twin:
    """An ESPHome light that ours stands in for."""

    # The registry id of our light.
    ours: str
    # Whether ours has been given its area, labels and aliases.
    inherited: bool = False
    # Its entity id, if ours has taken it.
    entity_id: str | None = None
    # When it was replaced, as a timestamp. A registry entry that is older was not saved in time.
    replaced_at: float = 0

    @classmethod
    def read(cls, saved: Fields) -> Twin:
        """Read one that was saved."""
        return cls(
            saved.text("ours"),
            saved.has("inherited") and saved.flag("inherited"),
            saved.text("entity_id") if saved.has("entity_id") else None,
            saved.number("replaced_at", 0, 1e12) if saved.has("replaced_at") else 0,
        )


class Memory:
    """Change an attribute, then call `async_changed`."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(
            hass, STORAGE_VERSION, f"{DOMAIN}.{entry_id}", minor_version=STORAGE_MINOR_VERSION
        )
        self._saved = self._empty()
        # As last seen, so that entities exist while the device is away.
        self.device: Device | None = None
        # Ids of the strings that may hold zones from this entry.
        self.zoned: set[str] = set()
        # By their registry ids.
        self.twins: dict[str, Twin] = {}
        # By device id: the area that each follower was given, and those that the user has placed.
        self.given_areas: dict[str, str] = {}
        self.placed: set[str] = set()

    @staticmethod
    def _empty() -> dict[str, Any]:
        return {"device": None, "zoned": [], "twins": [], "given_areas": [], "placed": []}

    async def async_load(self) -> None:
        """Read what was saved. All of it can be learnt again, so damage is not fatal."""
        if (data := await self._store.async_load()) is None:
            return
        try:
            saved = Fields(data)
            self.zoned = set(saved.texts("zoned"))
            self.twins = {twin.text("twin"): Twin.read(twin) for twin in saved.children("twins")}
            if saved.has("placed"):
                self.placed = set(saved.texts("placed"))
                given = saved.children("given_areas")
                self.given_areas = {area.text("device"): area.text("area") for area in given}
            self.device = read_device(saved.child("device")) if saved.has("device") else None
        except ReplyError as err:
            LOGGER.warning("Ignoring the damaged part of .storage/%s: %s", self._store.key, err)
        self._saved = self._as_dict()

    def _as_dict(self) -> dict[str, Any]:
        return {
            "device": asdict(self.device) if self.device else None,
            "zoned": sorted(self.zoned),
            "twins": [{"twin": key, **asdict(twin)} for key, twin in self.twins.items()],
            "given_areas": [
                {"device": device, "area": area}
                for device, area in sorted(self.given_areas.items())
            ],
            "placed": sorted(self.placed),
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
