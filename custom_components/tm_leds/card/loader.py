"""Brings the card to a dashboard that was opened while Home Assistant was starting.

Such a page was sent before our script was added to it, and is not told later. The dashboards'
resources are stored, so they are there from the start. Ours asks for the card until it is served.
"""

from urllib.parse import quote

from aiohttp import web
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.components.lovelace.resources import ResourceStorageCollection
from homeassistant.core import HomeAssistant
from homeassistant.helpers.http import HomeAssistantView

from ..const import DOMAIN

_PATH = f"/{DOMAIN}/card.js"
_PREFIX = "data:text/javascript,/*TM-LEDs-card*/"
# A browser remembers a module that failed, so each attempt has an address of its own.
_SCRIPT = (
    "for (let n = 0; n < 300; n++) "
    f"try {{ await import(location.origin + '{_PATH}?' + n); break; }} "
    "catch { await new Promise((wake) => setTimeout(wake, 2000)); }"
)


class _Redirect(HomeAssistantView):
    """From an address that never changes to that of this release's card."""

    url = _PATH
    name = f"{DOMAIN}:card"
    requires_auth = False

    def __init__(self, target: str) -> None:
        self._target = target

    async def get(self, _request: web.Request) -> web.Response:
        return web.Response(
            status=302, headers={"Location": self._target, "Cache-Control": "no-store"}
        )


async def _async_resources(
    hass: HomeAssistant,
) -> tuple[ResourceStorageCollection | None, list[str]]:
    """Return the resources unless they are kept in YAML, and the ids of ours among them."""
    resources = hass.data[LOVELACE_DATA].resources
    if not isinstance(resources, ResourceStorageCollection):
        return None, []
    # It reads the store, if nothing has yet.
    await resources.async_get_info()
    return resources, [x["id"] for x in resources.async_items() if x["url"].startswith(_PREFIX)]


async def async_add(hass: HomeAssistant, main_url: str) -> None:
    """Add our resource, unless it is there."""
    hass.http.register_view(_Redirect(main_url))
    resources, ours = await _async_resources(hass)
    if resources and not ours:
        await resources.async_create_item({"res_type": "module", "url": _PREFIX + quote(_SCRIPT)})


async def async_remove(hass: HomeAssistant) -> None:
    """Take it out again."""
    resources, ours = await _async_resources(hass) if LOVELACE_DATA in hass.data else (None, [])
    while resources and ours:
        await resources.async_delete_item(ours.pop())
