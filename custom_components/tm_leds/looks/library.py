"""The saved looks, which all lights share."""

from collections.abc import Iterable
from itertools import count
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import Unauthorized, UnsupportedStorageVersionError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from ..client import BuiltIn, Color, Look, ReplyError
from ..const import DOMAIN, LOGGER
from ..errors import refusal
from ..names import fold
from .saved import SavedLook

LIBRARY: HassKey[Library] = HassKey(f"{DOMAIN}_library")
SIGNAL_CHANGED = f"{DOMAIN}_library_changed"
STORAGE_VERSION = 1
# 2 added entries with `parts`, beside those of 1.
STORAGE_MINOR_VERSION = 2
# Every light lists every name, in its state and in the entity registry.
MAX_LOOKS = 500

type _Content = tuple[str | None, tuple[Color, ...], int]


def _read_all(entries: Iterable[Any]) -> tuple[dict[str, SavedLook], list[Any]]:
    """Return the looks by folded name, and the entries that cannot be read."""
    looks: dict[str, SavedLook] = {}
    unreadable = []
    for entry in entries:
        try:
            look = SavedLook.read(entry)
        except ReplyError as err:
            LOGGER.warning("Ignoring a damaged look in .storage/%s.saved_looks: %s", DOMAIN, err)
            unreadable.append(entry)
            continue
        # Names that only look alike were once told apart.
        if fold(look.name) in looks:
            names = (f"{look.name} {number}" for number in count(2))
            look = look.renamed(next(name for name in names if fold(name) not in looks))
        looks[fold(look.name)] = look
    return looks, unreadable


class Library:
    """Finds a saved look by its name, its id or its content, and stores them all."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store: Store[dict[str, Any]] = Store(
            hass,
            STORAGE_VERSION,
            f"{DOMAIN}.saved_looks",
            atomic_writes=True,
            minor_version=STORAGE_MINOR_VERSION,
            serialize_in_event_loop=False,
        )
        # By folded name.
        self._looks: dict[str, SavedLook] = {}
        self._by_id: dict[int, SavedLook] = {}
        self._by_content: dict[_Content, list[SavedLook]] = {}
        self._listed: dict[tuple[str, ...], list[str]] = {}
        self._unreadable: list[Any] = []
        self._is_from_later_release = False

    @property
    def names(self) -> list[str]:
        """The names of all the looks."""
        return self.names_beside(())

    async def async_load(self) -> None:
        """Read the store. What cannot be read stays in it."""
        try:
            data = await self._store.async_load()
        except UnsupportedStorageVersionError:
            LOGGER.error("The saved looks are from a later release of TM LEDs; install that again")
            self._is_from_later_release = True
            return
        if data:
            read = self._hass.async_add_executor_job(_read_all, data.get("looks", []))
            self._looks, self._unreadable = await read
            self._index()

    def get(self, name: str) -> SavedLook | None:
        """Return the look with a name."""
        return self._looks.get(fold(name))

    def with_id(self, look_id: int) -> SavedLook | None:
        """Return the look that a device names."""
        return self._by_id.get(look_id)

    def like(self, look: Look, effect: BuiltIn | None) -> SavedLook | None:
        """Return the newest look of one part that has this picture, or this effect and settings."""
        colors = effect.colors_in(look) if effect else ()
        alike = reversed(self._by_content.get((look.effect, colors, look.picture), ()))
        fitting = (x for x in alike if not effect or effect.settings_in(x.lead) == look.settings)
        return next(fitting, None)

    def names_beside(self, effects: tuple[str, ...]) -> list[str]:
        """Return the names that a string with these effects lists. An effect's wins."""
        if effects not in self._listed:
            taken = set(map(fold, effects))
            listed = sorted(self._looks.keys() - taken)
            self._listed[effects] = [self._looks[key].name for key in listed]
        return self._listed[effects]

    async def async_save(self, look: SavedLook, context: Context) -> None:
        """Save a look, in place of any with its name."""
        if self.get(look.name):
            await self._async_check_right(context)
        elif len(self._looks) >= MAX_LOOKS:
            raise refusal("too_many_looks", max=MAX_LOOKS)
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
        await self._async_swap(name, look.renamed(new_name))

    async def _async_check_right(self, context: Context) -> None:
        """All lights share a look, so changing one takes the right to control them all."""
        if context.user_id is not None:
            user = await self._hass.auth.async_get_user(context.user_id)
            if user is None or not user.permissions.access_all_entities(POLICY_CONTROL):
                raise Unauthorized(context=context, permission=POLICY_CONTROL)

    async def _async_swap(self, name: str, look: SavedLook | None) -> None:
        if self._is_from_later_release:
            raise refusal("looks_from_later_release")
        self._looks.pop(fold(name), None)
        if look:
            self._looks[fold(look.name)] = look
        self._index()
        async_dispatcher_send(self._hass, SIGNAL_CHANGED)
        looks = [each.stored for each in self._looks.values()]
        await self._store.async_save({"looks": looks + self._unreadable})

    def _index(self) -> None:
        self._by_id = {look.id: look for look in self._looks.values()}
        self._by_content, self._listed = {}, {}
        for saved in self._looks.values():
            if not saved.has_several_parts:
                look = saved.lead
                key = look.effect, look.colors, look.picture
                self._by_content.setdefault(key, []).append(saved)
