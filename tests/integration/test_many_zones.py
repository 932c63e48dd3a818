"""One form splits a range into several zones."""

import pytest

from .link import changing
from .support import (
    BLACK,
    RED,
    TRANSLATIONS,
    add_zone,
    call,
    form_errors,
    has,
    reload,
    zone_flow,
)

TEXTS = TRANSLATIONS["config_subentries"]["zone"]
STEPS = {"name": " Step ", "string": "0/Stairs", "start": 2, "last": 18, "zones": 5}


@pytest.mark.parametrize("first_reversed", [False, True])
async def test_the_zones_are_named_in_turn_and_every_second_is_reversed(
    hass, rig, link, linked, first_reversed
):
    result = await zone_flow(hass, linked, **STEPS, alternate=True, reversed=first_reversed)
    assert result["type"] == "create_entry"
    assert len(link.sent("zones")) == 1
    await reload(hass, linked)
    for index, (first, count) in enumerate([(2, 3), (5, 3), (8, 4), (12, 3), (15, 4)]):
        is_reversed = first_reversed != bool(index % 2)
        light = f"light.step_{index + 1}"
        assert has(hass, light, first_pixel=first, pixel_count=count, reversed=is_reversed)
    await call(hass, "set_pixels", "light.step_2", colors=[RED])
    await rig["stairs"].shows(
        [RED if x == (5 if first_reversed else 7) else BLACK for x in range(20)]
    )


async def test_they_are_added_all_or_none(hass, link, linked):
    await add_zone(hass, linked, "Landing", 18, 2)
    for change, errors in [
        ({}, {"start": "zone_overlap"}),
        ({"last": 17, "zones": 8}, {"zones": "zones_too_many"}),
        ({"last": 5}, {"zones": "zones_too_short"}),
        ({"last": 17, "zones": 2.5}, {"zones": "zones_too_short"}),
        ({"last": 17, "name": " "}, {"name": "zone_name"}),
        ({"last": 17, "name": "x" * 100}, {"name": "zone_name"}),
    ]:
        assert form_errors(await zone_flow(hass, linked, **STEPS | change), TEXTS) == errors
    assert len(link.sent("zones")) == 1
    link.rewrite = changing("zones", error="overlap")
    result = await zone_flow(hass, linked, **STEPS | {"last": 17})
    assert form_errors(result, TEXTS) == {"base": "refused"}
    assert [zone.title for zone in linked.subentries.values()] == ["Landing"]
