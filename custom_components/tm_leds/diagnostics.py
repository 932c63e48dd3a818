"""What a bug report needs to know about a device."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant

from .const import CONF_ENCRYPTION_KEY
from .hub import TmLedsConfigEntry


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: TmLedsConfigEntry
) -> dict[str, Any]:
    """Return the entry, the strings and their last reports, without the key."""
    diagnostics: dict[str, Any] = {"entry": async_redact_data(entry.data, {CONF_ENCRYPTION_KEY})}
    if entry.state is not ConfigEntryState.LOADED:
        return diagnostics | {"error": entry.reason}
    hub = entry.runtime_data
    session = hub.session
    return diagnostics | {
        "error": None if hub.error is None else repr(hub.error),
        "device": asdict(hub.device),
        "zones": [asdict(zone) for zone in hub.zones.by_id.values()],
        "energy_kwh": {string_id: hub.energy.total_kwh(string_id) for string_id in hub.strings},
        "hello": asdict(session.hello) if session else None,
        "statuses": {key: asdict(s) for key, s in session.statuses.items()} if session else None,
    }
