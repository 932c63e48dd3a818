"""Keeps a device's pictures, which it does not keep itself, and its strings' last looks."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, override

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..client import Fields, ReplyError
from ..compat.stored import read_last_looks
from ..const import DOMAIN, LOGGER
from ..looks.saved import read_pictures
from .last_looks import LastLooks

STORAGE_VERSION = 2
# Counted from the first change, so that a run of them is one write and cannot put it off.
SAVE_DELAY_S = 10
# Of the pictures that nothing is known to need, the newest stay: an undo or a script may name them.
SPARE_PICTURES = 1000
SPARE_BYTES = 2_000_000


class ScenePictures(NamedTuple):
    """The ids of the pictures that scenes show: stored ones, and those of `scene.create`."""

    stored: set[int]
    passing: set[int]


def _as_dict(
    strings: dict[str, LastLooks], pictures: dict[int, str], in_scenes: Iterable[int] = ()
) -> dict[str, Any]:
    return {
        "strings": [
            {"string": key, **last.as_dict()}
            for key, last in strings.items()
            if last.is_worth_saving
        ],
        "pictures": [{"id": key, "colors": colors} for key, colors in pictures.items()],
        "in_scenes": sorted(in_scenes),
    }


class _Store(Store[dict[str, Any]]):
    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        if old_major_version == STORAGE_VERSION:
            return old_data
        strings: dict[str, LastLooks] = {}
        pictures: dict[int, str] = {}
        for entry in old_data.get("strings", ()):
            try:
                old = read_last_looks(stored := Fields(entry))
                strings.setdefault(stored.text("string"), LastLooks(lambda: None)).load_old(old)
                pictures |= old.pictures
            except ReplyError as err:
                LOGGER.warning("Ignoring the damaged part of .storage/%s: %s", self.key, err)
        return _as_dict(strings, pictures)


def _store_of(hass: HomeAssistant, entry_id: str) -> _Store:
    return _Store(hass, STORAGE_VERSION, f"{DOMAIN}.{entry_id}.looks")


async def async_remove(hass: HomeAssistant, entry_id: str) -> None:
    """Delete what was stored for an entry."""
    await _store_of(hass, entry_id).async_remove()


class LookStore:
    """`pictures` goes by id, oldest first."""

    def __init__(
        self, hass: HomeAssistant, entry_id: str, scene_pictures: Callable[[], ScenePictures]
    ) -> None:
        self._store = _store_of(hass, entry_id)
        self._scene_pictures = scene_pictures
        self._strings: dict[str, LastLooks] = {}
        # They stay for good, since a scene is not seen while its YAML has a mistake.
        self._in_scenes: set[int] = set()
        self._is_due = False
        self._has_changed = False
        self.pictures: dict[int, str] = {}

    async def async_load(self) -> None:
        """Read the file. What is damaged is left out."""
        if (data := await self._store.async_load()) is None:
            return
        try:
            stored = Fields(data)
            self.pictures |= read_pictures(stored.children("pictures"))
            self._in_scenes = set(stored.integers("in_scenes"))
            for string in stored.children("strings"):
                self.of(string.text("string")).load(string)
        except ReplyError as err:
            LOGGER.warning("Ignoring the damaged part of .storage/%s: %s", self._store.key, err)

    def of(self, string_id: str) -> LastLooks:
        """Return a string's last looks."""
        if string_id not in self._strings:
            self._strings[string_id] = LastLooks(self.async_changed)
        return self._strings[string_id]

    def add(self, picture_id: int, picture: str) -> None:
        """Keep a picture, as the newest."""
        self.pictures.pop(picture_id, None)
        self.pictures[picture_id] = picture

    @callback
    def async_changed(self, _event: object = None) -> None:
        """Save soon."""
        if not self._is_due and (self.pictures or self._has_something()):
            self._is_due = self._has_changed = True
            self._store.async_delay_save(self._needed, SAVE_DELAY_S)

    async def async_flush(self) -> None:
        """Save now, the spare pictures too, for the store that a reload or a restart makes."""
        if self._has_changed:
            self._needed()
            await self._store.async_save(_as_dict(self._strings, self.pictures, self._in_scenes))

    def _has_something(self) -> bool:
        return any(last.is_worth_saving for last in self._strings.values())

    def _needed(self) -> dict[str, Any]:
        """Drop the oldest spare pictures, and return what a power cut must not take."""
        self._is_due = False
        scenes = self._scene_pictures()
        self._in_scenes |= scenes.stored & self.pictures.keys()
        needed = self._in_scenes.union(*(last.picture_ids() for last in self._strings.values()))
        spare = [key for key in reversed(self.pictures) if key not in needed]
        size = 0
        for age, key in enumerate(spare):
            size += len(self.pictures[key])
            if (size > SPARE_BYTES or age >= SPARE_PICTURES) and key not in scenes.passing:
                del self.pictures[key]
        kept = {key: picture for key, picture in self.pictures.items() if key in needed}
        return _as_dict(self._strings, kept, self._in_scenes)
