"""The actions.

Every light of a call is checked and planned before any request is sent, and each string then gets
one. A combined light stands for its members.
"""

from collections.abc import Callable, Coroutine, Mapping, Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any

import probatio
from homeassistant.const import ATTR_ENTITY_ID, CONF_NAME, Platform
from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import (
    async_register_admin_service,
    async_register_batched_platform_entity_service,
)
from homeassistant.helpers.typing import VolDictType

from . import values
from .client import WHITE, requests
from .combined_light import CombinedLight
from .const import DOMAIN
from .control import painting, plans, play, play_form, save, travel
from .control.batch import Batch, async_all
from .control.calls import CALLS, async_open_groups
from .control.combined import define
from .control.combined.combined import Combined
from .control.playlists import actions as playlists
from .device.target import Target
from .entity import TmLedsEntity
from .esphome_link.twin_calls import async_refuse_twins
from .looks.library import LIBRARY

type Light = TmLedsEntity | CombinedLight
type PlanAll = Callable[[Batch, Sequence[Target], ServiceCall], None]
# Tells a combined light what its members that are away are missing.
type Miss = Callable[[Combined, Mapping[str, Any]], None]
type Validator = Callable[[dict[str, Any]], dict[str, Any]]
type Run = Callable[[list[Light], ServiceCall], Coroutine[Any, Any, EntityServiceResponse | None]]

_NAME_FIELD: VolDictType = {probatio.Required("name"): cv.string}
_PICKERS: VolDictType = {probatio.Optional(field): values.color for field in values.PICKERS}
_gradient = values.colors(requests.MIN_GRADIENT_COLORS, requests.MAX_GRADIENT_COLORS)
_period = values.milliseconds(requests.MIN_PERIOD_MS, requests.MAX_PERIOD_MS)
_channel = values.whole_number(1, requests.MAX_DMX_CHANNEL)


def _targets(lights: list[Light]) -> list[Target]:
    """Each pixel is addressed once: a combined light covers its members, and a string its zones."""
    lights = sorted(lights, key=lambda light: (isinstance(light, TmLedsEntity), light.entity_id))
    targets: dict[tuple[str, int | None], Target] = {}
    for light in lights:
        for target in (
            [light.target] if isinstance(light, TmLedsEntity) else light.combined.members()
        ):
            targets.setdefault((target.string_key, target.zone_id), target)
    return [x for x in targets.values() if not (x.zone and (x.string_key, None) in targets)]


async def _async_run(
    plan_all: PlanAll, miss: Miss | None, lights: list[Light], call: ServiceCall
) -> None:
    wholes = [light.combined for light in lights if isinstance(light, CombinedLight)]
    async with AsyncExitStack() as turns:
        for combined in sorted(wholes, key=lambda combined: combined.definition.id):
            await turns.enter_async_context(combined.turn())
        batch, targets = Batch(call.context), _targets(lights)
        for target in targets:
            target.check_started()
        plan_all(batch, targets, call)
        batch.raise_first()
        if miss:
            for combined in wholes:
                miss(combined, call.data)
        for light in lights:
            light.async_set_context(call.context)
        await call.hass.data[CALLS].async_send(batch)


def _miss_look(combined: Combined, _data: Mapping[str, Any]) -> None:
    combined.miss_look()


async def _async_save_look(lights: list[Light], call: ServiceCall) -> None:
    await save.async_save_look(_targets(lights), call.data["name"], call.context)


async def _async_get_pixels(lights: list[Light], call: ServiceCall) -> EntityServiceResponse:
    sources = (x.target if isinstance(x, TmLedsEntity) else x.combined for x in lights)
    read = await async_all(source.async_pixels() for source in sources)
    return {
        light.entity_id: {"colors": [list(color) for color in picture]}
        for light, picture in zip(lights, read, strict=True)
    }


async def _async_combine(call: ServiceCall) -> ServiceResponse:
    entry = define.entry_called(call.hass, call.data[CONF_NAME])
    entity_id = await define.async_define(call.hass, call.data, entry)
    return {ATTR_ENTITY_ID: entity_id} if call.return_response else None


async def _async_delete_look(call: ServiceCall) -> None:
    await call.hass.data[LIBRARY].async_delete(call.data["name"], call.context)


@dataclass(frozen=True, slots=True)
class Action:
    """An action on lights. `validators` run after the fields' own."""

    run: Run
    fields: VolDictType
    validators: tuple[Validator, ...] = ()
    response: SupportsResponse = SupportsResponse.NONE
    extra: int = probatio.PREVENT_EXTRA


def _planned(plan: plans.Plan, fields: VolDictType) -> Action:
    return Action(partial(_async_run, partial(plans.plan_each, plan), None), fields)


def _painted(painter: painting.Painter, fields: VolDictType, *validators: Validator) -> Action:
    steps = partial(painting.plan_painting, painter), partial(painting.note_missed, painter)
    return Action(partial(_async_run, *steps), fields, validators)


ACTIONS: dict[str, Action] = {
    "set_current": _planned(
        plans.set_current,
        {probatio.Optional(field): values.milliamps for field in ("red", "green", "blue", "total")},
    ),
    "set_pixels": _painted(
        painting.set_pixels,
        {
            probatio.Optional("start", default=0): values.whole_number(0),
            probatio.Optional("colors"): values.colors(1, requests.MAX_PAINT_COLORS),
            probatio.Optional("count"): values.whole_number(1, requests.MAX_PAINT_COLORS),
            **_PICKERS,
        },
        partial(values.with_picked_colors, needed=True),
        painting.with_count,
    ),
    "gradient": _painted(
        painting.gradient,
        {probatio.Optional("colors"): _gradient, **_PICKERS},
        partial(values.with_picked_colors, needed=True),
        lambda data: data | {"colors": _gradient(data["colors"])},
    ),
    "progress": _painted(
        painting.progress,
        {
            probatio.Required("percent"): values.percent,
            probatio.Optional("color", default=WHITE): values.color,
            probatio.Optional("background"): values.color,
        },
    ),
    "notify": _planned(
        plans.notify,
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
        plans.identify,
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
        partial(_async_run, play.plan_play, _miss_look),
        {**play.FIELDS, **_PICKERS},
        (play.with_order, partial(values.with_picked_colors, needed=False)),
        extra=probatio.ALLOW_EXTRA,
    ),
    "next_look": Action(
        partial(_async_run, playlists.plan_next_look, _miss_look),
        {probatio.Optional("back", default=False): cv.boolean},
    ),
    "save_look": Action(_async_save_look, _NAME_FIELD),
}


@callback
def _async_register(hass: HomeAssistant, name: str) -> None:
    action = ACTIONS[name]
    schema = probatio.All(
        cv.make_entity_service_schema(action.fields, extra=action.extra),
        partial(async_refuse_twins, hass),
        partial(async_open_groups, hass),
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
    register, optional = partial(hass.services.async_register, DOMAIN), SupportsResponse.OPTIONAL
    register("delete_look", _async_delete_look, probatio.Schema(_NAME_FIELD))
    register("save_playlist", playlists.async_save_playlist, playlists.SCHEMA, optional)
    register("export_looks", travel.async_export, travel.EXPORT_SCHEMA, SupportsResponse.ONLY)
    register("import_looks", travel.async_import, travel.IMPORT_SCHEMA, optional)
    async_register_admin_service(hass, DOMAIN, "combine", _async_combine, define.SCHEMA, optional)
    await play_form.async_setup(hass, partial(_async_register, hass, "play"))
