"""Gives the form of `play` a field for each setting that a device describes."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.service import async_set_service_schema
from homeassistant.util.yaml import load_yaml_dict

from ..client import Setting
from ..compat.styles import SETTINGS
from ..const import DOMAIN
from ..device.hub import SIGNAL_SETTINGS

_ACTIONS = Path(__file__).parent.parent / "services.yaml"
_LAST_BEFORE_SETTINGS = "more_colors"


def _field(row: Setting) -> dict[str, Any]:
    selector: dict[str, Any]
    if row.kind == "flag":
        selector = {"boolean": {}}
    elif row.choices:
        selector = {"select": {"options": list(row.choices)}}
    else:
        mode = "box" if row.kind == "pixels" else "slider"
        selector = {"number": {"min": row.low, "max": row.high, "mode": mode}}
    return {"name": row.label, "description": row.about, "selector": selector}


async def async_setup(hass: HomeAssistant, register_again: Callable[[], None]) -> None:
    """Until a device has connected, the form has the settings that all firmware has."""
    form = (await hass.async_add_executor_job(load_yaml_dict, _ACTIONS))["play"]
    rows: dict[str, Setting] = {}

    @callback
    def add(described: Iterable[Setting]) -> None:
        before = dict(rows)
        rows.update((row.name, row) for row in described if row.name not in form["fields"])
        if rows == before:
            return
        fields = {}
        for key, field in form["fields"].items():
            fields[key] = field
            if key == _LAST_BEFORE_SETTINGS:
                fields |= {name: _field(row) for name, row in rows.items()}
        async_set_service_schema(hass, DOMAIN, "play", {**form, "fields": fields})
        # That is what has an open frontend ask for the forms again.
        register_again()

    add(SETTINGS)
    async_dispatcher_connect(hass, SIGNAL_SETTINGS, add)
