"""The card's websocket commands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.util.hass_dict import HassKey

from ..client import Span
from ..const import DOMAIN
from ..control.combined import define
from ..control.combined.combined import async_get_combined
from ..control.snapshots import ATTR_SNAPSHOT
from ..device.target import async_get_target
from ..errors import refusal
from .catalogue import list_looks, rename_look
from .facts import Event
from .preview import Previews, Viewer

PREVIEWS: HassKey[Previews] = HassKey(f"{DOMAIN}_previews")


@dataclass(frozen=True, slots=True)
class _Subscription:
    """Home Assistant calls it when the card unsubscribes or its connection closes."""

    viewer: Viewer
    end: Callable[[], None]

    def __call__(self) -> None:
        self.end()


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register the commands."""
    hass.data[PREVIEWS] = Previews(hass)
    for command in _COMMANDS:
        websocket_api.async_register_command(hass, command)


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/preview/subscribe",
        probatio.Required("entity_id"): cv.entity_id,
    }
)
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    number, entity_id = msg["id"], msg["entity_id"]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    try:
        async_get_target(hass, entity_id)
    except ServiceValidationError as err:
        # A light whose device is not set up yet is shown as away until it is.
        if err.translation_key == "not_ours":
            raise

    def send(event: Event) -> None:
        if event.get("light") and not async_get_combined(hass, entity_id):
            # The string's device has the sensor that tells of a stream, for its zones too.
            target = async_get_target(hass, entity_id)
            event = event | {"string": target.hub.light_id(target.string)}
        # The frontend's client does not tell the card the number that it must acknowledge.
        connection.send_event(number, {**event, "subscription": number})

    connection.send_result(number)
    viewer = Viewer(entity_id, send)
    connection.subscriptions[number] = _Subscription(viewer, hass.data[PREVIEWS].async_add(viewer))


@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/preview/ack", probatio.Required("subscription"): int}
)
@callback
def _acknowledge(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    if isinstance(subscription := connection.subscriptions.get(msg["subscription"]), _Subscription):
        subscription.viewer.acknowledge()
    connection.send_result(msg["id"])


@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/snapshot", probatio.Required("entity_id"): cv.entity_id}
)
@callback
def _snapshot(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    """Send a light's entry for a scene. The state that a card has may lag behind its own calls."""
    if not connection.user.permissions.check_entity(entity_id := msg["entity_id"], POLICY_READ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    state = hass.states.get(entity_id)
    if state is None or ATTR_SNAPSHOT not in state.attributes:
        raise refusal("not_loaded", name=entity_id)
    entry = {"state": state.state, ATTR_SNAPSHOT: state.attributes[ATTR_SNAPSHOT]}
    connection.send_result(msg["id"], entry)


@websocket_api.require_admin
@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/combined", probatio.Required("entity_id"): cv.entity_id}
)
@callback
def _combined(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    """Send what a combined light is made of."""
    if (combined := async_get_combined(hass, msg["entity_id"])) is None:
        raise refusal("not_loaded", name=msg["entity_id"])
    connection.send_result(msg["id"], define.as_data(combined))


@websocket_api.require_admin
@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/zone/save",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Optional("zone_id"): int,
        probatio.Required("name"): str,
        probatio.Required("start"): int,
        probatio.Required("count"): int,
        probatio.Optional("reversed", default=False): bool,
    }
)
@websocket_api.async_response
async def _save_zone(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    target = async_get_target(hass, msg["entity_id"])
    zone = (msg["name"], target.string.id, Span(msg["start"], msg["count"], msg["reversed"]))
    if (zone_id := msg.get("zone_id")) is None:
        zone_id = (await target.hub.zones.async_add(*zone)).id
    else:
        await target.hub.zones.async_change(zone_id, *zone)
    connection.send_result(msg["id"], {"zone_id": zone_id})


@websocket_api.require_admin
@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/zone/delete",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Required("zone_id"): int,
    }
)
@websocket_api.async_response
async def _delete_zone(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    await async_get_target(hass, msg["entity_id"]).hub.zones.async_remove(msg["zone_id"])
    connection.send_result(msg["id"])


_COMMANDS = (
    _subscribe,
    _acknowledge,
    _snapshot,
    _combined,
    _save_zone,
    _delete_zone,
    list_looks,
    rename_look,
)
