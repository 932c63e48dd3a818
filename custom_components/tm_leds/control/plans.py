"""The actions that are one request for each light.

A plan checks a call against one light, and returns the request for it.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from homeassistant.core import ServiceCall

from ..client import Request, requests
from ..const import IDENTIFY_MS
from ..device.target import Target
from ..errors import refusal
from .batch import Batch

type Plan = Callable[[Target, Mapping[str, Any]], Request]

DEFAULT_INTERVAL_MS = 1000


def plan_each(plan: Plan, batch: Batch, targets: Sequence[Target], call: ServiceCall) -> None:
    """Add a request for each light."""
    for target in targets:
        batch.add(target, plan(target, call.data).to(target.zone_id))


def check_range(target: Target, start: int, count: int) -> None:
    """Raise if a light, or the combined light that it is addressed in, lacks some pixels."""
    if start + count > (length := (target.member or target).pixel_count):
        raise refusal("past_end", name=target.line_name, last=start + count - 1, end=length - 1)


def _along_line(target: Target, request: Request, what: str) -> Request:
    """Return a request that a member carries out as its share of a combined light."""
    if place := target.line.unless_whole(target.pixel_count):
        target.check_lines(what)
    return request.along(place)


def _check_whole_string(target: Target) -> None:
    if target.member:
        raise refusal("not_for_combined", name=target.member.name)
    if target.zone:
        raise refusal(
            "whole_string_only", name=target.name, string=target.hub.part_name(target.string, None)
        )


def set_current(target: Target, data: Mapping[str, Any]) -> Request:
    """Set the chips' currents."""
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


def notify(target: Target, data: Mapping[str, Any]) -> Request:
    """Cover a light with a pattern."""
    request = requests.overlay(
        data["pattern"], data["duration"], color=data.get("color"), period_ms=data.get("period")
    )
    return _along_line(target, request, "a chase") if data["pattern"] == "chase" else request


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


def identify(target: Target, data: Mapping[str, Any]) -> Request:
    """Count pixels, mark some, or light a DMX channel."""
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
        request = requests.overlay("count", duration_ms, by_chips=bool(layout))
        return _along_line(target, request, "identify")
    start, count = data["pixel"], data.get("count", 1)
    if layout is None:
        check_range(target, start, count)
        # Side by side, a short member may lack some of the pixels.
        if (count := min(count, target.line.length - start)) <= 0:
            return requests.overlay("mark", duration_ms, color=(0, 0, 0))
    elif start + count > layout.chips:
        last, end = start + count - 1, layout.chips - 1
        raise refusal("past_last_chip", name=target.name, last=last, end=end)
    request = requests.overlay(
        "mark",
        duration_ms,
        color=data.get("color"),
        start=start,
        count=count,
        by_chips=bool(layout),
    )
    return _along_line(target, request, "identify")
