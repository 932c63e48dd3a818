"""The actions `export_looks` and `import_looks`."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import chain, count
from typing import Any

import probatio
from homeassistant.core import ServiceCall, ServiceResponse
from homeassistant.helpers import config_validation as cv

from .. import names
from ..errors import refusal
from ..looks.library import LIBRARY, MAX_LOOKS, Library, Named
from ..looks.playlist import Playlist
from ..looks.travel import file, reading, tables
from ..looks.travel.file import Arrival
from . import effects
from .save import MAX_NAME_LENGTH, is_effects_name

EXPORT_SCHEMA = probatio.Schema(
    {probatio.Optional("names"): probatio.All(cv.ensure_list, [cv.string])}
)
IMPORT_SCHEMA = probatio.Schema(
    {
        probatio.Required("data"): cv.match_all,
        probatio.Optional("replace", default=False): cv.boolean,
    }
)
# A suffix has to fit behind it.
_MAX_STEM_LENGTH = MAX_NAME_LENGTH - 5


async def async_export(call: ServiceCall) -> ServiceResponse:
    """Return the library, or some of it. A playlist takes its looks along."""
    library, chosen = call.hass.data[LIBRARY], dict[Named, None]()
    for name in call.data.get("names") or library.names:
        if (look := library.find(name)) is None:
            raise refusal("unknown_look", look=name)
        own = (library.get(item.name) for item in look.items) if isinstance(look, Playlist) else ()
        chosen |= dict.fromkeys([*filter(None, own), look])
    looks: Any = await call.hass.async_add_executor_job(list, map(file.write_entry, chosen))
    return {"version": file.VERSION, "looks": looks}


async def async_import(call: ServiceCall) -> ServiceResponse:
    """Add a file's looks, and report on each."""
    hass, library = call.hass, call.hass.data[LIBRARY]
    await library.async_check_right(call.context)
    arrivals = await hass.async_add_executor_job(reading.read, call.data["data"])
    built_in = await hass.async_add_executor_job(tables.built_in)
    known = {names.fold(name): name for name in built_in["effects"]}
    plan = _Import(library, known | effects.effects_in_house(hass), replaces=call.data["replace"])
    # Playlists come last, when it is known what their looks are called here.
    for arrival in sorted(arrivals, key=lambda each: isinstance(each.look, Playlist)):
        plan.add(arrival)
    if plan.looks:
        await library.async_save_all(plan.looks.values())
    report: Any = plan.report
    return report if call.return_response else None


def _content(look: Named) -> dict[str, Any]:
    return {**file.write_entry(look), "name": None}


class _Import:
    """Finds each arrival its name."""

    def __init__(self, library: Library, effects: dict[str, str], *, replaces: bool) -> None:
        self._library = library
        self._effects = effects
        self._replaces = replaces
        self._room = library.room
        # By the file's key, the name that a look has here, or None if it did not come.
        self._names: dict[str, str | None] = {}
        self._claimed: dict[str, Named] = {}
        self.looks: dict[str, Named] = {}
        self.report: dict[str, list[dict[str, Any]]] = {
            "imported": [],
            "changed": [],
            "skipped": [],
        }

    def add(self, arrival: Arrival) -> None:
        stem = names.clean(arrival.name[: 4 * MAX_NAME_LENGTH]) or "Look"
        stem = stem if len(stem) <= MAX_NAME_LENGTH else stem[:_MAX_STEM_LENGTH].strip()
        look, key = arrival.look, names.fold(arrival.key)
        if isinstance(look, Playlist):
            look = self._with_our_names(look, arrival)
        else:
            self._names.setdefault(key, None)
        if look is None:
            self._skip(stem, arrival.reason or "None of its looks is here.")
            return
        name, is_there = self._place(stem, look)
        is_new = not self._library.called(name)
        if is_new and not is_there and not self._room:
            self._skip(stem, f"There is room for only {MAX_LOOKS} looks.")
            return
        if not isinstance(look, Playlist):
            self._names[key] = self._names[key] or name
        self._claimed[names.fold(name)] = look
        if is_there:
            self._skip(stem, f"It is here already, as {name}.")
            return
        self._room -= is_new
        self.looks[name] = replace(look, name=name, stored={**look.stored, "name": name})
        self.report["imported"].append({"name": name, "kept": arrival.kept})
        changes = [f"its name {stem} was taken"] * (name != stem) + arrival.changes
        changes += ["it replaced the one of that name"] * (not is_new)
        if changes:
            self.report["changed"].append({"name": name, "changes": changes})

    def _skip(self, name: str, reason: str) -> None:
        self.report["skipped"].append({"name": name, "reason": reason})

    def _with_our_names(self, playlist: Playlist, arrival: Arrival) -> Playlist | None:
        def name_for(theirs: str) -> str | None:
            if (key := names.fold(theirs)) in self._names:
                return self._names[key]
            saved = self._library.get(theirs)
            return self._effects.get(key) or (saved.name if saved else None)

        missing = {item.name: 0 for item in playlist.items if not name_for(item.name)}
        arrival.changes += (f"{names.clean(name) or 'a look'} was left out" for name in missing)
        return playlist.with_names(name_for)

    def _place(self, stem: str, look: Named) -> tuple[str, bool]:
        """Return the name that it gets, and whether the same look has that already."""
        content = _content(look)
        for name in _candidates(stem, self._effects):
            ours = self._claimed.get(names.fold(name))
            if (other := ours or self._library.called(name)) is None:
                return name, False
            if _content(other) == content:
                return name, True
            if self._replaces and not ours and type(other) is type(look):
                return name, False
        raise AssertionError


def _candidates(stem: str, effects: Container[str]) -> Iterator[str]:
    suffixed = (f"{stem[:_MAX_STEM_LENGTH].strip()} {number}" for number in count(2))
    return (name for name in chain([stem], suffixed) if not is_effects_name(name, effects))
