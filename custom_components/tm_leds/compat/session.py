"""A session with firmware of protocol 1 or 2, which can neither say a snapshot nor take one."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import override

from ..client import (
    REST,
    Entry,
    Fields,
    Greeting,
    Look,
    Put,
    RefusedError,
    Request,
    Session,
    Setting,
    Status,
    String,
    clock,
    pictures,
    replies,
)
from ..client.session import Cause, as_one
from . import statuses
from .rows import Rows
from .styles import SETTINGS, has_content_of

_PAINTING = frozenset({"paint", "gradient", "progress"})
_MOST_STYLES_KEPT = 1024


def make_session(greeting: Greeting, known_pictures: dict[int, str] | None = None) -> Session:
    """Return the session that speaks a device's protocol."""
    is_old = greeting.hello.protocol < replies.PROTOCOL
    return (OldSession if is_old else Session)(greeting, known_pictures)


class OldSession(Session):
    """The device does not know which picture or saved look a part shows, so that is kept here."""

    _WATCH = "watch"
    paints_unseen = False
    has_lines = False

    def __init__(self, greeting: Greeting, known_pictures: dict[int, str] | None) -> None:
        super().__init__(greeting, known_pictures)
        self._styles: dict[int, Fields] = {}
        # By string's index and part: the look that was last put, named or read there.
        self._labels: defaultdict[int, dict[int, Look]] = defaultdict(dict)
        # The parts that we have given a colour, an effect or a picture.
        self._touched: defaultdict[int, set[int]] = defaultdict(set)
        self._whole_verb: str | None = None

    @property
    @override
    def can_play(self) -> bool:
        return self.hello.protocol >= 2

    @override
    async def _read_settings(self) -> Sequence[Setting]:
        return SETTINGS

    @override
    async def _carry_out(self, index: int, entries: Sequence[Entry]) -> None:
        reply, refusals = None, []
        for request in self._row(index, entries):
            try:
                request = request._replace(fields={**request.fields, "share": None, "line": None})
                reply = await self._link.call(request.encode(index))
            except RefusedError as err:
                err.zones = (request.zone,)
                refusals.append(err)
            else:
                self._note(index, request)
        string_id = self._strings[index].id
        status, labels = self.statuses[string_id], self._labels[index]
        for entry in entries:
            for part in status.looks if entry.zone is None else status.looks.keys() & {entry.zone}:
                if isinstance(entry, Put):
                    labels[part] = entry.look
                elif isinstance(entry, Request) and isinstance(
                    saved := entry.fields.get("saved"), int
                ):
                    labels[part] = replace(status.looks[part], saved=saved)
        if reply is None:
            self.statuses[string_id] = self._labelled(index, status)
            self._on_status(string_id)
        else:
            await self._take(index, reply)
        if refusals:
            raise as_one(refusals)

    @override
    async def _carry_out_together(
        self, entries: Mapping[str, Sequence[Entry]], time_ms: int, tag: object
    ) -> dict[str, RefusedError]:
        """The device cannot wait, so we do."""
        await asyncio.sleep(max(time_ms - clock.now_ms(), 0) / 1000)
        refusals = {}
        for string_id, own in entries.items():
            self.cause = Cause(own, tag)
            try:
                await self._carry_out(self._indexes[string_id], own)
            except RefusedError as err:
                refusals[string_id] = err
            finally:
                self.cause = Cause()
        return refusals

    def _row(self, index: int, entries: Sequence[Entry]) -> Iterator[Request]:
        string = self._strings[index]
        built_in, status = self.built_in.get(string.id, {}), self.statuses[string.id]
        # Sending it again would only start its effects again.
        if all(isinstance(x, Put) and (x.zone, x.look) in status.looks.items() for x in entries):
            return
        rows = Rows(string, built_in, status, partial(self._picture_for, index))
        for _, run in groupby(entries, type):
            puts = []
            for entry in run:
                if isinstance(entry, Put):
                    puts.append(entry)
                elif isinstance(entry, Request) and entry.verb != "name":
                    yield entry
            yield from rows.of(puts)

    def _note(self, index: int, request: Request) -> None:
        parts = self.statuses[self._strings[index].id].looks
        reached = set(parts) if request.zone is None else {request.zone}
        if request.zone is None and (request.verb == "light" or request.verb in _PAINTING):
            self._whole_verb = request.verb
        is_content = any(request.fields.get(key) is not None for key in ("color", "effect"))
        if request.verb in _PAINTING or (request.verb in ("light", "play") and is_content):
            self._touched[index] |= reached
            for part in reached:
                self._labels[index].pop(part, None)

    @override
    async def _read_status(self, index: int, string: String, reply: Fields) -> Status | None:
        verb, self._whole_verb = self._whole_verb, None
        if len(self._styles) >= _MOST_STYLES_KEPT:
            self._styles.clear()
        for style_id in statuses.style_ids(reply) - self._styles.keys():
            try:
                self._styles[style_id] = await self._link.call(f"style id={style_id}")
            except RefusedError:
                return None  # The light has changed again, and a newer status is on its way.
        built_in = self.built_in.get(string.id, {})
        status = statuses.read_status(reply, string, built_in, self._styles)
        if status.spans and "rest" not in reply.names():
            before = self.statuses.get(string.id)
            rest = statuses.guess_rest(status, before.looks[REST] if before else None, verb)
            status = replace(status, looks={**status.looks, REST: rest})

        status = self._labelled(index, status)
        # A light that is off reads as black.
        if unread := [p for p, x in status.looks.items() if x.on and x.picture == statuses.UNREAD]:
            request = Request("pixels", {})
            picture = await self._read_pixels(self._link.call, index, request, string.facts.pixels)
            self._pictures[picture_id := pictures.id_of(picture)] = picture
            self._labels[index] |= dict.fromkeys(unread, Look(picture=picture_id))
            status = self._labelled(index, status)
        return status

    def _labelled(self, index: int, status: Status) -> Status:
        labels, looks = self._labels[index], {}
        for part, look in status.looks.items():
            label = labels.get(part)
            if label and label.picture and look.picture:
                look = replace(look, picture=label.picture, along_string=label.along_string)
            if label and (not look.on or _is_shown(label, look)):
                look = replace(look, saved=label.saved)
            else:
                labels.pop(part, None)
            is_plain = not (look.picture or look.effect or part in self._touched[index])
            looks[part] = replace(look, wants_picture=is_plain)

        parts = [looks[part] for part in status.sizes(self._strings[index])]
        is_one = len({(x.saved, x.on, x.level, x.picture, x.along_string) for x in parts}) == 1
        is_several = all(labels.get(part, Look()).share is not None for part in labels)
        names = {look.saved for look in parts}
        saved = names.pop() if len(names) == 1 and (is_one or (labels and is_several)) else 0
        picture = parts[0].picture if is_one else 0
        return replace(
            status, looks=looks, light=replace(status.light, saved=saved, picture=picture)
        )


def _is_shown(label: Look, look: Look) -> bool:
    # A stored look may have settings that its effect does not use.
    used = {name: label.settings.get(name, value) for name, value in look.settings.items()}
    return has_content_of(replace(label, settings=used), look)
