"""Adding zones, and changing one."""

from itertools import pairwise
from typing import Any, override

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_NAME
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from .client import Span
from .client.requests import MOST_ZONES
from .const import CONF_COUNT, CONF_LAST, CONF_REVERSED, CONF_START, CONF_STRING
from .device.hub import Hub, TmLedsConfigEntry
from .device.zones import Zone, checked_name
from .errors import as_text, refusal

CONF_ZONES = "zones"
CONF_ALTERNATE = "alternate"

# The form's field for each error that has one.
_FIELDS = {
    "zone_name": CONF_NAME,
    "zone_name_taken": CONF_NAME,
    "zone_empty": CONF_START,
    "zone_overlap": CONF_START,
    "zone_order": CONF_LAST,
    "zone_past_end": CONF_LAST,
    "zone_limit": CONF_STRING,
    "zones_too_many": CONF_ZONES,
    "zones_too_short": CONF_ZONES,
}

_PIXEL = selector.NumberSelector(
    selector.NumberSelectorConfig(min=0, step=1, mode=selector.NumberSelectorMode.BOX)
)
_SEVERAL = {
    probatio.Optional(CONF_ZONES, default=1): selector.NumberSelector(
        selector.NumberSelectorConfig(min=1, max=MOST_ZONES, mode=selector.NumberSelectorMode.BOX)
    ),
    probatio.Optional(CONF_ALTERNATE, default=False): selector.BooleanSelector(),
}


class _ZoneSchema(probatio.Schema):
    """Also takes `count` in place of `last`, as scripts that fill the form in may send it."""

    @override
    def __call__(self, data: Any, **options: Any) -> Any:
        if CONF_COUNT in data and CONF_LAST not in data:
            data = dict(data)
            count = _PIXEL(data.pop(CONF_COUNT))
            data[CONF_LAST] = _PIXEL(data.get(CONF_START, 0)) + count - 1
        return super().__call__(data, **options)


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
            probatio.Required(CONF_START, default=0): _PIXEL,
            probatio.Required(CONF_LAST): _PIXEL,
            probatio.Required(CONF_REVERSED, default=False): selector.BooleanSelector(),
        }
    )


def _span(user_input: dict[str, Any]) -> Span:
    first, last = float(user_input[CONF_START]), float(user_input[CONF_LAST])
    if not (first.is_integer() and last.is_integer()):
        raise refusal("zone_empty")
    if last < first:
        raise refusal("zone_order", first=int(first), last=int(last))
    return Span(int(first), int(last - first) + 1, user_input[CONF_REVERSED])


def _split(user_input: dict[str, Any]) -> dict[str, Span]:
    """Return the zones to add, by name. Their lengths differ by one pixel at most."""
    name, whole, number = (
        checked_name(user_input[CONF_NAME]),
        _span(user_input),
        user_input[CONF_ZONES],
    )
    if not float(number).is_integer() or number > whole.count:
        raise refusal("zones_too_short", pixels=whole.count, zones=f"{number:g}")
    if (count := int(number)) == 1:
        return {name: whole}
    edges = [whole.start + index * whole.count // count for index in range(count + 1)]
    return {
        f"{name} {index + 1}": Span(
            start, end - start, whole.reversed != (user_input[CONF_ALTERNATE] and index % 2 == 1)
        )
        for index, (start, end) in enumerate(pairwise(edges))
    }


def _taken(hub: Hub, but: Zone | None) -> str:
    """Return a line of Markdown for each string, with the pixels that its zones have."""
    lines = []
    for string in hub.strings.values():
        ranges = [
            f"{zone.span.start}–{zone.span.end - 1} ({as_text(zone.name)})"
            for zone in sorted(hub.zones.of(string.id), key=lambda zone: zone.span.start)
            if zone != but
        ]
        lines.append(f"- {as_text(hub.label(string))}: {', '.join(ranges) or '–'}")
    return "\n".join(lines)


class ZoneFlow(ConfigSubentryFlow):
    """The flow finishes only once the device has taken the zone."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a zone, or split a range into several."""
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
        errors, placeholders = {}, {"taken": _taken(hub, old)}
        if user_input is not None:
            try:
                string_id = user_input[CONF_STRING]
                if old:
                    name, span = user_input[CONF_NAME], _span(user_input)
                    await hub.zones.async_change(old.id, name, string_id, span)
                    return self.async_abort(reason="reconfigure_successful")
                *others, zone = await hub.zones.async_push(string_id, _split(user_input))
                for other in others:
                    hub.zones.async_keep(other)
                return self.async_create_entry(
                    title=zone.name, data=zone.data, unique_id=str(zone.id)
                )
            except HomeAssistantError as err:
                key = str(err.translation_key)
                errors[_FIELDS.get(key, "base")] = key
                placeholders |= err.translation_placeholders or {}
        saved = {CONF_NAME: old.name, CONF_LAST: old.span.end - 1, **old.data} if old else {}
        schema = _schema(hub).extend({} if old else _SEVERAL)
        schema = self.add_suggested_values_to_schema(schema, user_input or saved)
        return self.async_show_form(
            step_id=step_id,
            data_schema=_ZoneSchema(schema.schema),
            errors=errors,
            description_placeholders=placeholders,
        )
