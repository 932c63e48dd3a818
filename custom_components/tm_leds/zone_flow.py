"""Adding and changing a zone."""

from typing import Any

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_NAME
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from .client import Span
from .const import CONF_COUNT, CONF_REVERSED, CONF_START, CONF_STRING
from .errors import refusal
from .hub import Hub, TmLedsConfigEntry
from .zones import Zone

# The form's field for each error that has one.
_FIELDS = {"zone_name": CONF_NAME, "zone_past_end": CONF_COUNT, "zone_limit": CONF_STRING}


def _pixels(lowest: int) -> selector.NumberSelector:
    return selector.NumberSelector(
        selector.NumberSelectorConfig(min=lowest, step=1, mode=selector.NumberSelectorMode.BOX)
    )


def _schema(hub: Hub) -> probatio.Schema:
    options = [
        selector.SelectOptionDict(
            value=string.id, label=f"{hub.label(string)} (0–{string.facts.pixels - 1})"
        )
        for string in hub.strings.values()
    ]
    return probatio.Schema(
        {
            probatio.Required(CONF_NAME): selector.TextSelector(),
            probatio.Required(CONF_STRING, default=options[0]["value"]): selector.SelectSelector(
                selector.SelectSelectorConfig(options=options)
            ),
            probatio.Required(CONF_START, default=0): _pixels(0),
            probatio.Required(CONF_COUNT): _pixels(1),
            probatio.Required(CONF_REVERSED, default=False): selector.BooleanSelector(),
        }
    )


def _span(user_input: dict[str, Any]) -> Span:
    start, count = float(user_input[CONF_START]), float(user_input[CONF_COUNT])
    if not (start.is_integer() and count.is_integer()):
        raise refusal("zone_empty")
    return Span(int(start), int(count), user_input[CONF_REVERSED])


class ZoneFlow(ConfigSubentryFlow):
    """The flow finishes only once the device has taken the zone."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a zone."""
        return await self._async_step("user", user_input, None)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a zone."""
        zone = Zone.from_subentry(self._get_reconfigure_subentry())
        return await self._async_step("reconfigure", user_input, zone)

    async def _async_step(
        self, step_id: str, user_input: dict[str, Any] | None, old: Zone | None
    ) -> SubentryFlowResult:
        entry: TmLedsConfigEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED or not entry.runtime_data.strings:
            return self.async_abort(reason="no_strings")
        hub = entry.runtime_data
        errors, placeholders = {}, None
        if user_input is not None:
            try:
                asked = user_input[CONF_NAME], user_input[CONF_STRING], _span(user_input)
                if old:
                    await hub.zones.async_change(old.id, *asked)
                    return self.async_abort(reason="reconfigure_successful")
                zone = await hub.zones.async_push(None, *asked)
                return self.async_create_entry(
                    title=zone.name, data=zone.data, unique_id=str(zone.id)
                )
            except HomeAssistantError as err:
                key = str(err.translation_key)
                errors[_FIELDS.get(key, "base")] = key
                placeholders = err.translation_placeholders
        shown = user_input or ({CONF_NAME: old.name, **old.data} if old else {})
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(_schema(hub), shown),
            errors=errors,
            description_placeholders=placeholders,
        )
