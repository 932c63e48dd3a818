"""The forms that make and change a combined light."""

from typing import Any

import probatio
from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME, Platform
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowHandler
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from .const import CONF_REVERSED, DOMAIN
from .control.combined import define
from .control.combined.combined import Combined
from .control.combined.define import CONF_ARRANGEMENT, CONF_LIGHTS
from .control.combined.definition import ARRANGEMENTS, END_TO_END, combined_entries

# The form's field for each error that has one.
_FIELDS = {
    "combined_name": CONF_NAME,
    "combined_name_taken": CONF_NAME,
    "combined_not_member": CONF_REVERSED,
}


def _schema(hass: HomeAssistant) -> probatio.Schema:
    combined = [Combined(hass, entry).entity_id for entry in combined_entries(hass)]
    lights = selector.EntitySelectorConfig(
        domain=Platform.LIGHT,
        integration=DOMAIN,
        multiple=True,
        exclude_entities=list(filter(None, combined)),
    )
    arrangements = selector.SelectSelectorConfig(
        options=list(ARRANGEMENTS), translation_key=CONF_ARRANGEMENT
    )
    return probatio.Schema(
        {
            probatio.Required(CONF_NAME): selector.TextSelector(),
            probatio.Required(CONF_LIGHTS): selector.EntitySelector({**lights, "reorder": True}),
            probatio.Optional(CONF_REVERSED): selector.EntitySelector(lights),
            probatio.Required(CONF_ARRANGEMENT, default=END_TO_END): selector.SelectSelector(
                arrangements
            ),
        }
    )


async def _async_step[R: (ConfigFlowResult, SubentryFlowResult)](
    flow: FlowHandler[Any, R, Any], user_input: dict[str, Any] | None, entry: ConfigEntry | None
) -> R:
    hass, errors, placeholders = flow.hass, {}, None
    if user_input is not None:
        try:
            entity_id = await define.async_define(hass, define.SCHEMA(user_input), entry)
            return flow.async_abort(
                reason="combined_changed" if entry else "combined_made",
                description_placeholders={"entity_id": entity_id or ""},
            )
        except HomeAssistantError as err:
            key, placeholders = str(err.translation_key), err.translation_placeholders
            errors[_FIELDS.get(key, CONF_LIGHTS)] = key
    shown = user_input or (define.as_data(Combined(hass, entry)) if entry else {})
    return flow.async_show_form(
        step_id="combined" if entry else "user",
        data_schema=flow.add_suggested_values_to_schema(_schema(hass), shown),
        errors=errors,
        description_placeholders=placeholders,
    )


async def async_step_change(
    flow: ConfigFlow, user_input: dict[str, Any] | None, entry: ConfigEntry
) -> ConfigFlowResult:
    """Change or rename one."""
    return await _async_step(flow, user_input, entry)


class CombinedFlow(ConfigSubentryFlow):
    """It gives the integration's page its button. What it makes belongs to no device."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Make one."""
        return await _async_step(self, user_input, None)
