"""What the card needs to know of a light beside its entity's state."""

from functools import lru_cache
from itertools import batched
from typing import Any

from ..client import Layout, Span, Status, requests
from ..control.combined.combined import Combined
from ..device.target import Target

type Event = dict[str, Any]

# The members of a combined light may each have their own. Their frames are brought to this one.
COMBINED_GAMMA = 2.2


def _describe_zones(target: Target, status: Status) -> list[Event]:
    return [
        {
            "id": zone.id,
            "name": zone.name,
            "entity_id": Target(target.hub, target.string, zone).entity_id,
            "start": zone.span.start,
            "count": zone.span.count,
            "reversed": zone.span.reversed,
        }
        for zone in sorted(target.hub.zones.of(target.string.id), key=lambda zone: zone.span.start)
        if zone.id in status.spans
    ]


def _describe_power(target: Target, status: Status) -> Event:
    facts = target.string.facts
    return {
        "draw_ma": status.draw_ma,
        "budget_ma": facts.budget_ma,
        "voltage_mv": facts.voltage_mv,
        "limiting": status.limiting,
        "currents": {
            output: {"ma": status.currents_ma[output], "min_ma": low, "max_ma": high}
            for output, (low, high) in facts.current_limits_ma.items()
        },
    }


@lru_cache(64)
def _describe_layout(layout: Layout | None, span: Span) -> Event:
    """Return the light's gaps as `[start, count]`, and its width if it is rows of a matrix."""
    if layout is None:
        return {"gaps": [], "width": 0}
    gaps = []
    for first, count in batched(layout.gaps, 2, strict=True):
        start, end = max(first, span.start), min(first + count, span.end)
        if start < end:
            gaps.append([span.end - end if span.reversed else start - span.start, end - start])
    is_rows = layout.width and not (span.start % layout.width or span.count % layout.width)
    return {"gaps": gaps, "width": layout.width if is_rows else 0}


def _layout_of(target: Target) -> Event:
    facts = target.string.facts
    return _describe_layout(
        facts.layout, target.zone.span if target.zone else Span(0, facts.pixels)
    )


def describe(target: Target | None) -> Event:
    """Describe a string or a zone. A zone tells nothing of its string."""
    if target is None or (status := target.status) is None:
        return {"light": None, "away": True}
    if target.light is None:
        return {"light": None, "away": False}
    facts, whole = target.string.facts, target.zone is None
    light = {
        "pixels": target.pixel_count,
        **_layout_of(target),
        "tied": facts.tied,
        "gamma": facts.gamma,
        "problem": status.problem,
        "max_paint": requests.MAX_PAINT_COLORS,
        "max_zones": facts.max_zones if whole else 0,
        "zones": _describe_zones(target, status) if whole else [],
        "power": _describe_power(target, status) if whole else None,
    }
    return {"light": light, "away": False}


def describe_combined(combined: Combined, members: list[Target]) -> Event:
    """Describe a combined light by the members that are drawn."""
    if not members:
        return describe(None)
    definition, gaps = combined.definition, []
    for member in members:
        place = definition.places[member.unique_id]
        for start, count in _layout_of(member)["gaps"]:
            first = member.pixel_count - start - count if place.backwards else start
            gaps.append([place.offset + first, count])
    light = {
        "pixels": definition.length,
        "gaps": sorted(gaps),
        "width": 0,
        "tied": all(member.string.facts.tied for member in members),
        "gamma": COMBINED_GAMMA,
        "problem": next(filter(None, (x.connected()[0].problem for x in members)), ""),
        "max_paint": requests.MAX_PAINT_COLORS,
        "max_zones": 0,
        "zones": [],
        "power": None,
    }
    return {"light": light, "away": False}
