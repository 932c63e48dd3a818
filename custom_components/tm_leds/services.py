"""The actions.

Each one that changes lights has a plan: a function that checks the call against one light and
returns the request for it. Every light is planned before any request is sent, and each string
then gets one.
"""

from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import probatio
from homeassistant.const import Platform
from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_batched_platform_entity_service
from homeassistant.helpers.typing import VolDictType

from . import values
from .client import WHITE, Request, pictures, requests
from .const import DOMAIN, IDENTIFY_MS
from .control import play, play_form, save
from .control.batch import Batch, async_all
from .control.calls import CALLS
from .device.target import Target
from .entity import TmLedsEntity, without_covered_zones
from .errors import refusal
from .esphome_link.twin_calls import async_refuse_twins
from .looks.library import LIBRARY

type Plan = Callable[[Target, Mapping[str, Any]], Request]
type PlanAll = Callable[[Batch, Sequence[Target], ServiceCall], None]
type Run = Callable[
    [list[TmLedsEntity], ServiceCall], Coroutine[Any, Any, EntityServiceResponse | None]
]

_NAME_FIELD: VolDictType = {probatio.Required("name"): cv.string}
DEFAULT_INTERVAL_MS = 1000


def _check_range(target: Target, start: int, count: int) -> None:
    if start + count > target.pixel_count:
        raise refusal(
            "past_end", name=target.name, last=start + count - 1, end=target.pixel_count - 1
        )


def _check_whole_string(target: Target) -> None:
    if target.zone:
        raise refusal("whole_string_only", name=target.name, string=target.hub.label(target.string))


def _set_current(target: Target, data: Mapping[str, Any]) -> Request:
    _check_whole_string(target)
    facts = target.string.facts
    if not (limits := facts.current_limits_ma):
        raise refusal("current_fixed", name=target.name, chipset=facts.chipset)
    if not data or not data.keys() <= limits.keys():
        raise refusal("current_tied" if facts.tied else "current_colors", name=target.name)
    for field, value in data.items():
        low, high = limits[field]
        if not low <= value <= high:
            raise refusal(
                "current_range", name=target.name, field=field, value=value, min=low, max=high
            )
    return requests.current(data)


def _set_pixels(target: Target, data: Mapping[str, Any]) -> Request:
    _check_range(target, data["start"], len(data["colors"]))
    request = requests.paint(data["start"], data["colors"])
    # The device names a picture by its checksum, so one painted whole need not be read back.
    if len(data["colors"]) == target.pixel_count:
        picture = str(request.fields["colors"])
        target.hub.looks.add(pictures.id_of(picture), picture)
    return request


def _gradient(target: Target, data: Mapping[str, Any]) -> Request:
    return requests.gradient(data["colors"])


def _progress(target: Target, data: Mapping[str, Any]) -> Request:
    return requests.progress(data["percent"], data["color"], data.get("background"))


def _notify(target: Target, data: Mapping[str, Any]) -> Request:
    return requests.overlay(
        data["pattern"], data["duration"], color=data.get("color"), period_ms=data.get("period")
    )


def _probe(target: Target, data: Mapping[str, Any]) -> Request:
    _check_whole_string(target)
    if target.string.facts.dmx is None:
        raise refusal("not_dmx", name=target.name, chipset=target.string.facts.chipset)
    channel, last = data["channel"], data.get("last_channel")
    if last is None:
        return requests.probe(channel, data.get("duration", IDENTIFY_MS), None, None)
    if last < channel:
        raise refusal("channel_order", channel=channel, last=last)
    interval_ms = data.get("interval", DEFAULT_INTERVAL_MS)
    # The device ends the probe after the last channel.
    return requests.probe(channel, data.get("duration", requests.MAX_PROBE_MS), last, interval_ms)


def _identify(target: Target, data: Mapping[str, Any]) -> Request:
    if "pixel" in data and "channel" in data:
        raise refusal("pixel_or_channel")
    for field, needed in (
        ("count", "pixel"),
        ("color", "pixel"),
        ("last_channel", "channel"),
        ("interval", "last_channel"),
    ):
        if field in data and needed not in data:
            raise refusal("field_needs", field=field, needed=needed)
    if "channel" in data:
        return _probe(target, data)
    if (duration_ms := data.get("duration", IDENTIFY_MS)) > requests.MAX_OVERLAY_MS:
        high = requests.MAX_OVERLAY_MS // 1000
        raise refusal("out_of_range", name=target.name, field="duration", min=0, max=high)
    if data.get("chips"):
        _check_whole_string(target)
    # With no layout, pixels are chips, and firmware that has no layouts can show them too.
    layout = target.string.facts.layout if data.get("chips") else None
    if "pixel" not in data:
        return requests.overlay("count", duration_ms, by_chips=bool(layout))
    start, count = data["pixel"], data.get("count", 1)
    if layout is None:
        _check_range(target, start, count)
    elif start + count > layout.chips:
        last, end = start + count - 1, layout.chips - 1
        raise refusal("past_last_chip", name=target.name, last=last, end=end)
    return requests.overlay(
        "mark",
        duration_ms,
        color=data.get("color"),
        start=start,
        count=count,
        by_chips=bool(layout),
    )


_period = values.milliseconds(requests.MIN_PERIOD_MS, requests.MAX_PERIOD_MS)
_channel = values.whole_number(1, requests.MAX_DMX_CHANNEL)


def _plan_each(plan: Plan, batch: Batch, targets: Sequence[Target], call: ServiceCall) -> None:
    for target in targets:
        batch.add(target, plan(target, call.data).to(target.zone_id))


async def _async_run(plan_all: PlanAll, lights: list[TmLedsEntity], call: ServiceCall) -> None:
    batch, targets = Batch(call.context), without_covered_zones(lights)
    for target in targets:
        target.check_started()
    plan_all(batch, targets, call)
    batch.raise_first()
    for light in lights:
        light.async_set_context(call.context)
    await call.hass.data[CALLS].async_send(batch)


async def _async_save_look(lights: list[TmLedsEntity], call: ServiceCall) -> None:
    await save.async_save_look(without_covered_zones(lights), call.data["name"], call.context)


async def _async_delete_look(call: ServiceCall) -> None:
    await call.hass.data[LIBRARY].async_delete(call.data["name"], call.context)


async def _async_get_pixels(lights: list[TmLedsEntity], call: ServiceCall) -> EntityServiceResponse:
    read = await async_all(light.target.async_pixels() for light in lights)
    return {
        light.entity_id: {"colors": [list(color) for color in picture]}
        for light, picture in zip(lights, read, strict=True)
    }


@dataclass(frozen=True, slots=True)
class Action:
    """An action on lights. `validators` run after the fields' own."""

    run: Run
    fields: VolDictType
    validators: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = ()
    response: SupportsResponse = SupportsResponse.NONE
    extra: int = probatio.PREVENT_EXTRA


def _planned(plan: Plan, fields: VolDictType) -> Action:
    return Action(partial(_async_run, partial(_plan_each, plan)), fields)


ACTIONS: dict[str, Action] = {
    "set_current": _planned(
        _set_current,
        {probatio.Optional(field): values.milliamps for field in ("red", "green", "blue", "total")},
    ),
    "set_pixels": _planned(
        _set_pixels,
        {
            probatio.Optional("start", default=0): values.whole_number(0),
            probatio.Required("colors"): values.colors(1, requests.MAX_PAINT_COLORS),
        },
    ),
    "gradient": _planned(
        _gradient,
        {
            probatio.Required("colors"): values.colors(
                requests.MIN_GRADIENT_COLORS, requests.MAX_GRADIENT_COLORS
            ),
        },
    ),
    "progress": _planned(
        _progress,
        {
            probatio.Required("percent"): values.percent,
            probatio.Optional("color", default=WHITE): values.color,
            probatio.Optional("background"): values.color,
        },
    ),
    "notify": _planned(
        _notify,
        {
            probatio.Optional("pattern", default="flash"): probatio.All(
                cv.string, str.strip, str.lower, probatio.In(("flash", "pulse", "chase"))
            ),
            probatio.Optional("color"): values.color,
            probatio.Optional("duration", default=5): values.milliseconds(
                0, requests.MAX_OVERLAY_MS
            ),
            probatio.Optional("period"): _period,
        },
    ),
    "identify": _planned(
        _identify,
        {
            probatio.Optional("pixel"): values.whole_number(0),
            probatio.Optional("count"): values.whole_number(1),
            probatio.Optional("chips"): cv.boolean,
            probatio.Optional("color"): values.color,
            probatio.Optional("duration"): values.milliseconds(0, requests.MAX_PROBE_MS),
            probatio.Optional("channel"): _channel,
            probatio.Optional("last_channel"): _channel,
            probatio.Optional("interval"): _period,
        },
    ),
    "get_pixels": Action(_async_get_pixels, {}, response=SupportsResponse.ONLY),
    "play": Action(
        partial(_async_run, play.plan_play),
        play.FIELDS,
        (play.with_order,),
        extra=probatio.ALLOW_EXTRA,
    ),
    "save_look": Action(_async_save_look, _NAME_FIELD),
}


@callback
def _async_register(hass: HomeAssistant, name: str) -> None:
    action = ACTIONS[name]
    schema = probatio.All(
        cv.make_entity_service_schema(action.fields, extra=action.extra),
        partial(async_refuse_twins, hass),
        *action.validators,
    )
    async_register_batched_platform_entity_service(
        hass,
        DOMAIN,
        name,
        entity_domain=Platform.LIGHT,
        func=action.run,
        schema=schema,
        supports_response=action.response,
    )


async def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name in ACTIONS:
        _async_register(hass, name)
    schema = probatio.Schema(_NAME_FIELD)
    hass.services.async_register(DOMAIN, "delete_look", _async_delete_look, schema)
    await play_form.async_setup(hass, partial(_async_register, hass, "play"))
