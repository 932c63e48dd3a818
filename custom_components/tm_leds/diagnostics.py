"""What a bug report needs to know about a device."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .const import CONF_ENCRYPTION_KEY
from .control.combined.definition import is_combined
from .device.hub import Hub, TmLedsConfigEntry
from .errors import translated


async def _async_packet_counts(hub: Hub) -> dict[str, dict[str, int]]:
    counts = {}
    # A device that is away is what the rest of the report is about.
    with suppress(HomeAssistantError), translated(hub.entry.title):
        for string in hub.strings.values():
            if string.facts.streams:
                counts[string.id] = await hub.connected_session().packet_counts(string.id)
    return counts


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: TmLedsConfigEntry
) -> dict[str, Any]:
    """Return the entry, the strings and their last reports, without the key."""
    diagnostics: dict[str, Any] = {"entry": async_redact_data(entry.data, {CONF_ENCRYPTION_KEY})}
    if entry.state is not ConfigEntryState.LOADED:
        return diagnostics | {"error": entry.reason}
    if is_combined(entry):
        return diagnostics
    hub = entry.runtime_data
    session = hub.session
    return diagnostics | {
        "error": None if hub.error is None else repr(hub.error),
        "device": asdict(hub.device),
        "zones": [asdict(zone) for zone in hub.zones.by_id.values()],
        "energy_kwh": {string_id: hub.energy.total_kwh(string_id) for string_id in hub.strings},
        "hello": asdict(session.hello) if session else None,
        "statuses": {key: asdict(s) for key, s in session.statuses.items()} if session else None,
        "stream_packets": await _async_packet_counts(hub),
    }
