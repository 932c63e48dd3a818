"""The protocol on one connection."""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from . import clock, packing, pictures, playlists, replies
from .errors import RefusedError, ReplyError
from .fields import Fields
from .frames import FrameReader
from .greeting import Greeting
from .lane import Ask, Lane, Rank
from .look_bytes import Codec
from .models import REST, BuiltIn, Color, Frame, KeptPlaylist, Setting, Status, String
from .requests import Entry, Put, PutPlaylist, Request

# The device answers a watch after this long even if nothing changed, so silence is a dead link.
WATCH_PARK_S = 10.0
# The longest that a device keeps one string waiting for the requests of its others.
_HOLD_MS = 200


class Cause(NamedTuple):
    """What the session is carrying out: the entries, and whatever their sender gave as `tag`."""

    entries: Sequence[Entry] = ()
    tag: object = None


async def _set_clock(ask: Ask) -> None:
    estimate = clock.Estimate()
    while not estimate.is_done:
        sent_ms = clock.now_ms()
        estimate.add(sent_ms, (await ask("clock")).integer("ms"), clock.now_ms())
    await ask(f"clock at={estimate.at_ms} time={estimate.time_ms}")


class Session:
    """One connection to a device. Strings are named by `String.id`.

    `known_pictures` goes by id. Before a status is passed on, the pictures that it names are read
    into it, and a look that is put takes its picture from there.

    Requests fail with UnreachableError once `run` has ended.
    """

    _WATCH = f"watch protocol={replies.PROTOCOL}"
    # Whether a part that is off can be given a picture, and stay off.
    paints_unseen = True
    # Whether pictures and overlays can run along a join, a join can be backwards, and so on.
    has_lines = True

    def __init__(self, greeting: Greeting, known_pictures: dict[int, str] | None = None) -> None:
        self.hello = greeting.hello
        self.device = greeting.device
        self.statuses: dict[str, Status] = {}
        # Effects go by string id and name.
        self.built_in: dict[str, dict[str, BuiltIn]] = {}
        self.settings: Sequence[Setting] = ()
        self.palettes: dict[str, tuple[Color, ...]] = {}
        # Of the status that is being passed on.
        self.cause = Cause()
        self._pictures = {} if known_pictures is None else known_pictures
        self._link = greeting.link
        self._strings = greeting.strings
        self._indexes = {string.id: index for index, string in greeting.strings.items()}
        self._codecs: dict[int, Codec] = {}
        # By string, with the number that its status gave for them.
        self._playlists: dict[int, tuple[int, dict[int, KeptPlaylist]]] = {}
        self._revision = 0
        self._lane = Lane(self._link)
        self._frames = FrameReader(partial(self._lane.call, rank=Rank.PREVIEW))
        self._on_status: Callable[[str], None] = lambda string_id: None

    @property
    def can_play(self) -> bool:
        """Whether the firmware has built-in effects with settings."""
        return True

    async def open(self) -> None:
        """Learn what the strings can do, and their states."""
        if self.can_play:
            await self._learn_effects()
            await _set_clock(self._link.call)
        # One answer holds only as many strings as fit.
        while len(self.statuses) < len(self._indexes):
            if not (changes := await self._watch()):
                raise ReplyError("a string has no status")
            await self._take_all(changes)

    async def run(self, on_status: Callable[[str], None]) -> None:
        """Report changed strings, until cancelled or the link fails."""
        self._on_status = on_status
        reason = "the connection ended"
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._lane.run())
                if self.can_play:
                    tasks.create_task(self._keep_clock())
                while True:
                    changes = await self._watch()
                    await self._lane.take_turn(partial(self._take_all, changes), Rank.STATUS)
        except ExceptionGroup as group:
            reason = str(group.exceptions[0])
            raise group.exceptions[0] from None
        finally:
            self._lane.close(reason)

    async def send(self, string_id: str, entries: Iterable[Entry], tag: object = None) -> None:
        """Change a string. On return, `statuses` holds the result.

        `entries` is read only when its turn has come. One that is refused does not stop the others.
        """

        async def job() -> None:
            self.cause = Cause(list(entries), tag)
            try:
                await self._carry_out(self._indexes[string_id], self.cause.entries)
            finally:
                self.cause = Cause()

        await self._lane.take_turn(job, Rank.COMMAND)

    async def send_together(
        self, entries: Mapping[str, Sequence[Entry]], time_ms: int, tag: object = None
    ) -> dict[str, RefusedError]:
        """Change several strings at one shared time, or with 0 as soon as all have arrived.

        Returns what was refused, by string. On return, `statuses` holds the result.
        """
        return await self._lane.take_turn(
            partial(self._carry_out_together, entries, time_ms, tag), Rank.COMMAND
        )

    async def pixels(self, string_id: str, zone: int | None, count: int) -> list[Color]:
        """Read the `count` colours of a string or zone, before brightness."""
        ask = partial(self._lane.call, rank=Rank.READ)
        request = Request("pixels", {}, zone)
        return pictures.decode(
            await self._read_pixels(ask, self._indexes[string_id], request, count)
        )

    async def frame(self, string_id: str) -> Frame:
        """Read the last frame sent. Commands that wait go before each of its pages."""
        index = self._indexes[string_id]
        return await self._frames.read(index, self._strings[index].facts.pixels)

    async def packet_counts(self, string_id: str) -> dict[str, int]:
        """Read what has become of a stream's packets since the device started."""
        text = Request("stream", {}).encode(self._indexes[string_id])
        reply = await self._lane.call(text, Rank.READ)
        return {key: reply.integer(key) for key in ("shown", "dropped", "malformed")}

    async def _read_list(self, verb: str, string: int | None = None) -> list[Fields]:
        entries, start = [], 1
        while start:
            reply = await self._link.call(Request(verb, {"start": start}).encode(string))
            entries += reply.children(verb)
            # A page that did not move on would be asked for without end.
            start = reply.integer("next") and reply.integer("next", start + 1)
        return entries

    async def _read_settings(self) -> Sequence[Setting]:
        return list(map(replies.read_setting, await self._read_list("settings")))

    async def _learn_effects(self) -> None:
        self.settings = await self._read_settings()
        self.palettes = dict(map(replies.read_palette, await self._read_list("palettes")))
        known: list[dict[str, BuiltIn]] = []
        for index, string in self._strings.items():
            entries = await self._read_list("effects", index)
            effects = dict(replies.read_built_in(each, string, self.settings) for each in entries)
            # Most strings have the same, and then share one copy.
            if effects not in known:
                known.append(effects)
            self.built_in[string.id] = effects = known[known.index(effects)]
            self._codecs[index] = Codec(string.effects, effects, self.settings)

    async def _keep_clock(self) -> None:
        while True:
            await asyncio.sleep(clock.SYNC_INTERVAL_S)
            await _set_clock(partial(self._lane.call, rank=Rank.READ))

    async def _watch(self) -> list[Fields]:
        reply = await self._link.call(f"{self._WATCH} revision={self._revision}", WATCH_PARK_S)
        changes = reply.children("strings")
        # A revision that stood still would have the same changes sent again without end.
        self._revision = reply.integer("revision", self._revision + bool(changes))
        return changes

    async def _take_all(self, changes: Iterable[Fields]) -> None:
        for reply in changes:
            index = reply.integer("string", high=self.hello.strings - 1)
            if string := self._strings.get(index):
                known = self.statuses.get(string.id)
                # Ours has come already, as the answer to a command.
                if known is None or reply.integer("revision") > known.revision:
                    await self._take(index, reply)

    async def _take(self, index: int, reply: Fields) -> None:
        if reply.integer("string") != index:
            raise ReplyError("the answer is about another string")
        string = self._strings[index]
        status = await self._read_status(index, string, reply)
        if status is not None and status != self.statuses.get(string.id):
            self.statuses[string.id] = status
            self._on_status(string.id)

    async def _read_status(self, index: int, string: String, reply: Fields) -> Status | None:
        status = replies.read_status(reply, string, self._codecs[index])
        for part, look in status.looks.items():
            if look.picture and look.picture not in self._pictures:
                zone = None if look.along_string or part == REST else part
                count = status.spans[zone].count if zone else string.facts.pixels
                request = Request("picture", {"id": look.picture}, zone)
                # Another client has painted over it, and a newer status is on its way.
                with suppress(RefusedError):
                    picture = await self._read_pixels(self._link.call, index, request, count)
                    self._pictures[look.picture] = picture
        if not reply.has("lists"):
            return status
        if reply.integer("lists") != self._playlists.get(index, (None,))[0]:
            kept = playlists.read_kept(
                await self._link.call(Request("playlists", {}).encode(index))
            )
            self._playlists[index] = reply.integer("lists"), kept
        return playlists.with_runs(status, self._playlists[index][1])

    @staticmethod
    async def _read_pixels(ask: Ask, index: int, request: Request, count: int) -> str:
        picture = ""
        while (start := len(picture) // 4) < count:
            reply = await ask(f"{request.encode(index)} start={start}")
            picture += reply.colors("colors", 1, count - start)
        return picture

    async def _carry_out(self, index: int, entries: Sequence[Entry]) -> None:
        refusals: list[RefusedError] = []
        for requests in packing.rounds(self._as_requests(index, entries)):
            if reply := await self._send_round(requests, packing.texts(requests, index), refusals):
                await self._take(index, reply)
        if refusals:
            raise as_one(refusals)

    async def _carry_out_together(
        self, entries: Mapping[str, Sequence[Entry]], time_ms: int, tag: object
    ) -> dict[str, RefusedError]:
        """These answers are short and have no status, so all can be due at once."""
        refusals: dict[str, list[RefusedError]] = {string_id: [] for string_id in entries}
        rounds = [
            (string_id, requests)
            for string_id, own in entries.items()
            for requests in packing.rounds(self._as_requests(self._indexes[string_id], own))
        ]
        loop, sendings = asyncio.get_running_loop(), []
        for number, (string_id, requests) in enumerate(rounds, 1):
            index = self._indexes[string_id]
            texts = packing.texts(requests, index, time_ms)
            if not time_ms and len(texts) == 1 and number < len(rounds):
                # The last one, which does not wait, sets these off.
                texts = packing.texts(requests, index, round(clock.now_ms()) + _HOLD_MS)
            sending = self._send_round(requests, texts, refusals[string_id])
            sendings.append(asyncio.Task(sending, loop=loop, eager_start=True))
            # The device puts one long request together at a time.
            if len(texts) > 1:
                await asyncio.wait(sendings[-1:])
        await asyncio.gather(*sendings)
        try:
            for string_id, own in entries.items():
                self.cause, index = Cause(own, tag), self._indexes[string_id]
                (text,) = packing.texts([Request("status", {})], index)
                await self._take(index, await self._link.call(text))
        finally:
            self.cause = Cause()
        return {string_id: as_one(own) for string_id, own in refusals.items() if own}

    async def _send_round(
        self, requests: Sequence[Request], texts: Sequence[str], refusals: list[RefusedError]
    ) -> Fields | None:
        """Return the answer unless all of it was refused, and add what was to `refusals`."""
        try:
            for text in texts:
                reply = await self._link.call(text)
        except RefusedError as err:
            err.zones = tuple(request.zone for request in requests)
            refusals.append(err)
            return None
        if reply.has("refused"):
            refusals.append(error := replies.read_refusal(reply.child("refused")))
            bits = reply.child("refused").integer("entries")
            error.zones = tuple(each.zone for bit, each in enumerate(requests) if bits >> bit & 1)
        return reply

    def _as_requests(self, index: int, entries: Sequence[Entry]) -> Iterable[Request]:
        rests_picture = 0
        for entry in entries:
            if isinstance(entry, Request):
                yield entry
                continue
            if isinstance(entry, PutPlaylist):
                yield playlists.as_request(entry, self._codecs[index])
                continue
            look, colors = entry.look, None
            # A zone that has its share of the rest's picture takes it from there.
            if not (entry.zone and look.along_string and look.picture == rests_picture):
                colors = self._picture_for(index, entry)
            if not entry.zone:
                rests_picture = look.picture if entry.zone == REST else 0
            fields: Mapping[str, int | str | None] = {
                "look": self._codecs[index].encode(look),
                "transition": entry.transition_ms,
                "colors": colors,
            }
            yield Request("look", fields, entry.zone)

    def _picture_for(self, index: int, put: Put) -> str | None:
        """Return a colour for each pixel of a zone or, for the rest too, of the string."""
        string = self._strings[index]
        if (picture := self._pictures.get(put.look.picture)) is None:
            return None
        if (span := self.statuses[string.id].spans.get(put.zone or REST)) is None:
            return pictures.stretched(picture, string.facts.pixels)
        if put.look.along_string:
            return pictures.cut(picture, string.facts.pixels, span)
        return pictures.stretched(picture, span.count)


def as_one(refusals: Sequence[RefusedError]) -> RefusedError:
    """Return the first of some refusals, for the zones of them all."""
    refusals[0].zones = tuple(zone for refusal in refusals for zone in refusal.zones)
    return refusals[0]
