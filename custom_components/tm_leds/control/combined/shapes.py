"""Gives each string the shapes of all the combined lights that it has a part in."""

from collections.abc import Iterable
from dataclasses import replace
from weakref import WeakKeyDictionary

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from ...client import Request, Session, requests
from ...const import LOGGER
from ...device.target import Target
from .definition import combined_entries

_NONE = requests.shapes(())
# By connection and string, the last that was sent. A device writes only what has changed.
_SENT: WeakKeyDictionary[Session, dict[str, Request]] = WeakKeyDictionary()


def lights_on(target: Target) -> dict[str, int]:
    """Return the unique ids of a string's light and its zones', each with its zone's id or 0."""
    hub, string = target.hub, target.string
    zones = {hub.zone_unique_id(zone.id): zone.id for zone in hub.zones.of(string.id)}
    return {Target(hub, string).unique_id: 0, **zones}


async def async_send_shapes(hass: HomeAssistant, members: Iterable[Target]) -> None:
    """Bring the members' strings up to date. A device that is away gets its own on its return."""
    shapes = [definition.shapes() for definition in combined_entries(hass).values()]
    for string in {Target(member.hub, member.string) for member in members}:
        if (session := string.hub.session) is None or not session.has_lines:
            continue
        request = requests.shapes(
            replace(own[light], zone=zone)
            for own in shapes
            for light, zone in lights_on(string).items()
            if light in own
        )
        sent = _SENT.setdefault(session, {})
        if request != sent.get(string.string.id, _NONE):
            sent[string.string.id] = request
            try:
                await string.async_send(request)
            except HomeAssistantError as err:
                LOGGER.warning("%s did not take its positions: %s", string.name, err)
