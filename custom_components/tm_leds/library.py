"""The saved looks, which all lights share."""

import base64
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized, UnsupportedStorageVersionError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from .client import ReplyError, Style, requests
from .client.replies import Fields, read_colors, read_style
from .const import DOMAIN, LOGGER
from .errors import refusal

LIBRARY: HassKey[Library] = HassKey(f"{DOMAIN}_library")
SIGNAL_CHANGED = f"{DOMAIN}_library_changed"
STORAGE_VERSION = 1
_MOST_PIXELS = 65_535


def fold(name: str) -> str:
    """Return what names are compared by."""
    return name.strip().casefold()


@dataclass(frozen=True, slots=True)
class SavedLook:
    """A built-in effect with all of its settings, colours included; or else a picture."""

    name: str
    effect: str | None = None
    style: Style | None = None
    # R, G, B bytes.
    picture: bytes | None = None

    def stretched(self, count: int) -> bytes:
        """Return the picture for a light of another length. Edges stay sharp."""
        assert self.picture is not None
        own = len(self.picture) // 3
        sources = ((2 * pixel + 1) * own // (2 * count) for pixel in range(count))
        return b"".join(self.picture[3 * source : 3 * source + 3] for source in sources)

    def as_dict(self) -> dict[str, Any]:
        """Return what is stored."""
        if self.picture is not None:
            return {"name": self.name, "colors": base64.b64encode(self.picture).decode()}
        assert self.style is not None
        return {"name": self.name, "effect": self.effect, **requests.style_fields(self.style)}

    @classmethod
    def read(cls, saved: Fields) -> SavedLook:
        """Read what was stored, or raise ReplyError."""
        if saved.has("effect"):
            return cls(saved.text("name"), saved.text("effect"), read_style(saved))
        return cls(saved.text("name"), picture=read_colors(saved, _MOST_PIXELS))


class Library:
    """A light is known to show a saved look by what it shows, so a device keeps no names."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store: Store[dict[str, Any]] = Store(
            hass, STORAGE_VERSION, f"{DOMAIN}.saved_looks", atomic_writes=True
        )
        # By folded name. Of two that are alike, the one used last is last.
        self._looks: dict[str, SavedLook] = {}
        self._unreadable: list[Any] = []
        self._is_from_later_release = False
        # By length: the checksum of each picture, stretched to it.
        self._checksums: dict[int, dict[str, int]] = {}
        self.names: list[str] = []

    async def async_load(self) -> None:
        """Read the store. What cannot be read stays in it."""
        try:
            data = await self._store.async_load()
        except UnsupportedStorageVersionError:
            LOGGER.error("The saved looks are from a later release of TM LEDs; install that again")
            self._is_from_later_release = True
            return
        for entry in (data or {}).get("looks", []):
            try:
                look = SavedLook.read(Fields(entry))
                self._looks[fold(look.name)] = look
            except ReplyError as err:
                LOGGER.warning("Ignoring a damaged look in .storage/%s: %s", self._store.key, err)
                self._unreadable.append(entry)
        self._index()

    def get(self, name: str) -> SavedLook | None:
        """Return the look with a name."""
        return self._looks.get(fold(name))

    def use(self, look: SavedLook) -> None:
        """Prefer its name to those of looks that are alike."""
        self._looks[fold(look.name)] = self._looks.pop(fold(look.name))

    @property
    def has_pictures(self) -> bool:
        """Whether any look is a picture."""
        return any(look.picture for look in self._looks.values())

    def name_of_effect(self, effect: str, style: Style) -> str | None:
        """Return the name of the look that has these settings."""
        return next(
            (x.name for x in self._by_use() if (x.effect, x.style) == (effect, style)), None
        )

    def name_of_picture(self, pixels: bytes) -> str | None:
        """Return the name of the look that gives these pixels."""
        count, checksum = len(pixels) // 3, zlib.crc32(pixels)
        known = self._checksums.setdefault(count, {})
        for look in self._by_use():
            if look.picture and look.name not in known:
                known[look.name] = zlib.crc32(look.stretched(count))
            if known.get(look.name) == checksum:
                return look.name
        return None

    async def async_save(self, look: SavedLook, context: Context) -> None:
        """Save a look, in place of any with its name."""
        if self.get(look.name):
            await self._async_check_right(context)
        await self._async_swap(look.name, look)

    async def async_delete(self, name: str, context: Context) -> None:
        """Forget a look."""
        await self._async_check_right(context)
        if self.get(name) is None:
            raise refusal("unknown_look", look=name)
        await self._async_swap(name, None)

    async def async_rename(self, name: str, new_name: str, context: Context) -> None:
        """Give a look a name that no other has."""
        await self._async_check_right(context)
        if (look := self.get(name)) is None:
            raise refusal("unknown_look", look=name)
        if (other := self.get(new_name)) and other is not look:
            raise refusal("look_exists", look=other.name)
        await self._async_swap(name, replace(look, name=new_name))

    async def _async_check_right(self, context: Context) -> None:
        """All lights share a look, so changing one takes the right to control them all."""
        if context.user_id is not None:
            user = await self._hass.auth.async_get_user(context.user_id)
            if user is None or not user.permissions.access_all_entities(POLICY_CONTROL):
                raise Unauthorized(context=context, permission=POLICY_CONTROL)

    async def _async_swap(self, name: str, look: SavedLook | None) -> None:
        if self._is_from_later_release:
            raise refusal("looks_from_later_release")
        if old := self._looks.pop(fold(name), None):
            for known in self._checksums.values():
                known.pop(old.name, None)
        if look:
            self._looks[fold(look.name)] = look
        self._index()
        async_dispatcher_send(self._hass, SIGNAL_CHANGED)
        looks = [each.as_dict() for each in self._looks.values()]
        await self._store.async_save({"looks": looks + self._unreadable})

    def _by_use(self) -> Iterator[SavedLook]:
        return reversed(self._looks.values())

    @callback
    def _index(self) -> None:
        self.names = [self._looks[key].name for key in sorted(self._looks)]
