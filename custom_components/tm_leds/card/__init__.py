"""Serves the dashboard card, and has the frontend load it."""

import hashlib
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from . import loader
from .websocket import async_register_commands

FOLDER = Path(__file__).parent.parent / "frontend"


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for path in sorted(FOLDER.rglob("*")):
        if path.is_file():
            digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:12]


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card's files and its websocket commands."""
    async_register_commands(hass)
    # The modules import each other by relative path, so a version in the folder's name keeps
    # every one of them out of stale caches. A query string would only cover the first.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_fingerprint)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(FOLDER))])
    add_extra_js_url(hass, f"{url}/main.js")
    await loader.async_add(hass, f"{url}/main.js")
