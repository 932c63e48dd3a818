"""The saved looks and the playlists, which all lights share."""

from collections.abc import Iterable, Mapping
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
from .playlist import Playlist
from .saved import SavedLook, former_names

LIBRARY: HassKey[Library] = HassKey(f"{DOMAIN}_library")
SIGNAL_CHANGED = f"{DOMAIN}_library_changed"
STORAGE_VERSION = 1
# 2 added entries with `parts`, beside those of 1. 3 added playlists and former names.
STORAGE_MINOR_VERSION = 3
# Every light lists every name, in its state and in the entity registry.
MAX_LOOKS = 500

_DELETED_KEPT = 100
_KINDS: dict[str, type[Named]] = {"looks": SavedLook, "playlists": Playlist}

type Named = SavedLook | Playlist
type _Content = tuple[str | None, tuple[Color, ...], int]


def _read_all(data: Mapping[str, Any]) -> tuple[dict[str, Named], dict[str, list[Any]]]:
    """Return the looks and playlists by folded name, and the entries that cannot be read."""
    found: dict[str, Named] = {}
    unreadable: dict[str, list[Any]] = {key: [] for key in _KINDS}
    for key, kind in _KINDS.items():
        for entry in data.get(key, []):
            try:
                look = kind.read(entry)
            except ReplyError as err:
                LOGGER.warning(
                    "Ignoring a damaged look in .storage/%s.saved_looks: %s", DOMAIN, err
                )
                unreadable[key].append(entry)
                continue
            # Names that only look alike were once told apart.
            if fold(look.name) in found:
                names = (f"{look.name} {number}" for number in count(2))
                look = look.renamed(next(name for name in names if fold(name) not in found))
            found[fold(look.name)] = look
    return found, unreadable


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
        self._looks: dict[str, Named] = {}
        self._by_former_name: dict[str, Named] = {}
        self._by_id: dict[int, Named] = {}
        self._by_content: dict[_Content, list[SavedLook]] = {}
        self._listed: dict[tuple[str, ...], list[str]] = {}
        self._unreadable: dict[str, list[Any]] = {}
        self._is_from_later_release = False
        # Rises with each change.
        self.revision = 0
        # For devices that were away. One that is only unknown may be another Home Assistant's.
        self.deleted_playlists: list[int] = []

    @property
    def room(self) -> int:
        """How many more it takes."""
        return max(MAX_LOOKS - len(self._looks), 0)

    @property
    def names(self) -> list[str]:
        """The names of all the looks."""
        return self.names_beside(())

    @property
    def newest_name(self) -> str | None:
        """That of the look which was last saved or renamed."""
        looks = (x for x in reversed(self._looks.values()) if isinstance(x, SavedLook))
        return next((look.name for look in looks), None)

    async def async_load(self) -> None:
        """Read the store. What cannot be read stays in it."""
        try:
            data = await self._store.async_load()
        except UnsupportedStorageVersionError:
            LOGGER.error("The saved looks are from a later release of TM LEDs; install that again")
            self._is_from_later_release = True
            return
        if data:
            self._looks, self._unreadable = await self._hass.async_add_executor_job(_read_all, data)
            self.deleted_playlists = data.get("deleted_playlists", [])
            self._index()

    def called(self, name: str) -> Named | None:
        """Return the look or the playlist that has a name now."""
        return self._looks.get(fold(name))

    def find(self, name: str) -> Named | None:
        """The same, or else the one that had it."""
        return self.called(name) or self._by_former_name.get(fold(name))

    def get(self, name: str) -> SavedLook | None:
        """The same, unless that is a playlist."""
        return look if isinstance(look := self.find(name), SavedLook) else None

    def with_id(self, look_id: int) -> Named | None:
        """Return the look or the playlist that a device names."""
        return self._by_id.get(look_id)

    def like(self, look: Look, effect: BuiltIn | None) -> SavedLook | None:
        """Return the newest look of one part that has this picture, or this effect and settings."""
        colors = effect.colors_in(look) if effect else ()
        alike = reversed(self._by_content.get((look.effect, colors, look.picture), ()))
        fitting = (x for x in alike if not effect or effect.settings_in(x.lead) == look.settings)
        return next(fitting, None)

    def names_beside(self, effects: tuple[str, ...]) -> list[str]:
        """Return the names that a string lists behind these effects, with none twice."""
        if effects not in self._listed:
            taken = set(map(fold, effects))
            listed = sorted(self._looks.keys() - taken)
            self._listed[effects] = [self._looks[key].name for key in listed]
        return self._listed[effects]

    async def async_save(self, look: Named, context: Context) -> None:
        """Save a look or a playlist, in place of one of its kind with its name."""
        old = self.called(look.name)
        if old or isinstance(look, Playlist):
            await self.async_check_right(context)
        if old and type(old) is not type(look):
            raise refusal(
                "name_is_playlist" if isinstance(old, Playlist) else "name_is_look", look=old.name
            )
        if not old and not self.room:
            raise refusal("too_many_looks", max=MAX_LOOKS)
        await self.async_save_all([look])

    async def async_save_all(self, looks: Iterable[Named]) -> None:
        """The same for several, unchecked."""
        self._check_writable()
        for look in looks:
            old = self._looks.pop(key := fold(look.name), None)
            if isinstance(old, Playlist) and isinstance(look, Playlist):
                self._looks[key] = look.in_place_of(old)
            else:
                self._looks[key] = look
        await self._async_store()

    async def async_delete(self, name: str, context: Context) -> None:
        """Forget a look or a playlist. A playlist goes with its last look."""
        await self.async_check_right(context)
        self._take(name)
        self._follow(name, None)
        await self._async_store()

    async def async_rename(self, name: str, new_name: str, context: Context) -> None:
        """Give a look or a playlist a name that no other has."""
        await self.async_check_right(context)
        if (other := self.called(new_name)) and other is not self.called(name):
            raise refusal("look_exists", look=other.name)
        self._looks[fold(new_name)] = self._take(name).renamed(new_name)
        self._follow(name, new_name)
        await self._async_store()

    async def async_check_right(self, context: Context) -> None:
        """All lights share a look, so changing one takes the right to control them all."""
        if context.user_id is not None:
            user = await self._hass.auth.async_get_user(context.user_id)
            if user is None or not user.permissions.access_all_entities(POLICY_CONTROL):
                raise Unauthorized(context=context, permission=POLICY_CONTROL)

    def _check_writable(self) -> None:
        if self._is_from_later_release:
            raise refusal("looks_from_later_release")

    def _take(self, name: str) -> Named:
        self._check_writable()
        if (look := self._looks.pop(fold(name), None)) is None:
            raise refusal("unknown_look", look=name)
        return look

    def _follow(self, name: str, new_name: str | None) -> None:
        """Have the playlists follow a look that is renamed or deleted."""
        for key, playlist in list(self._looks.items()):
            if isinstance(playlist, Playlist):
                if changed := playlist.with_names(
                    lambda x: new_name if fold(x) == fold(name) else x
                ):
                    self._looks[key] = changed
                else:
                    del self._looks[key]

    async def _async_store(self) -> None:
        before = [key for key, look in self._by_id.items() if isinstance(look, Playlist)]
        self._index()
        gone = (key for key in before if key not in self._by_id)
        self.deleted_playlists = [*self.deleted_playlists, *gone][-_DELETED_KEPT:]
        async_dispatcher_send(self._hass, SIGNAL_CHANGED)
        data = {
            key: [x.stored for x in self._looks.values() if isinstance(x, kind)]
            + self._unreadable.get(key, [])
            for key, kind in _KINDS.items()
        }
        await self._store.async_save(data | {"deleted_playlists": self.deleted_playlists})

    def _index(self) -> None:
        self.revision += 1
        self._by_id = {look.id: look for look in self._looks.values()}
        self._by_former_name = {
            fold(name): look for look in self._looks.values() for name in former_names(look.stored)
        }
        self._by_content, self._listed = {}, {}
        for saved in self._looks.values():
            if isinstance(saved, SavedLook) and not saved.has_several_parts:
                look = saved.lead
                key = look.effect, look.colors, look.picture
                self._by_content.setdefault(key, []).append(saved)
