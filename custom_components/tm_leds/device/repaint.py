"""Gives a string back the pictures that it says it lacks: after a restart, or a change of zones."""

import asyncio
from collections.abc import Iterator

from ..client import REST, Put, Session, TmLedsError, UnreachableError
from ..const import LOGGER
from .last_looks import LastLooks


class Repaint:
    """For one string on one connection."""

    def __init__(
        self, session: Session, string_id: str, name: str, last: LastLooks, pictures: dict[int, str]
    ) -> None:
        self._session = session
        self._string_id = string_id
        self._name = name
        self._last = last
        self._pictures = pictures
        self._turn = asyncio.Lock()
        self._given_up: set[int] = set()

    @property
    def is_due(self) -> bool:
        """Whether there is anything to paint."""
        return next(self._puts(), None) is not None

    @property
    def hides_state(self) -> bool:
        """Whether a part says that it is a plain colour, where a picture is about to be."""
        looks = self._session.statuses[self._string_id].looks
        return any(not looks[put.zone or REST].picture for put in self._puts())

    async def async_run(self, tag: object = None) -> None:
        """Paint what is due when its turn comes, so that no command before it is undone."""
        async with self._turn:
            if not self.is_due:
                return
            try:
                await self._session.send(self._string_id, self._puts(), tag)
            except UnreachableError:
                return  # The next session tries again.
            except TmLedsError as err:
                LOGGER.warning("Cannot paint the picture of %s again: %s", self._name, err)
                self._given_up |= {put.look.picture for put in self._puts()}

    def _puts(self) -> Iterator[Put]:
        for part, look in self._last.looks.items():
            if (
                look.wants_picture
                and look.picture in self._pictures
                and look.picture not in self._given_up
                and (look.on or self._session.paints_unseen)
            ):
                yield Put(part, look, 0)
