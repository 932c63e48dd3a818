"""Home Assistant as a test drives it. The ids are those of the harness's standard firmware."""

import json
import string
from datetime import timedelta
from ipaddress import ip_address
from pathlib import Path

import pytest
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.json import json_dumps
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.json import json_loads
from homeassistant.util.yaml import dump, parse_yaml
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

from custom_components import tm_leds
from custom_components.tm_leds.const import DOMAIN
from custom_components.tm_leds.looks.library import LIBRARY, SIGNAL_CHANGED, Library
from tests.harness import eventually

from .link import MAC

EAVES = "light.tm_leds_eaves"
STAIRS = "light.tm_leds_stairs"
FACADE = "light.tm_leds_facade"
TOP, BOTTOM = "light.top", "light.bottom"
ENERGY = "sensor.tm_leds_eaves_energy"
RED_CURRENT = "number.tm_leds_eaves_red_current"

KEY = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8="
OTHER_KEY = "ICEiIyQlJicoKSorLC0uLzAxMjM0NTY3ODk6Ozw9Pj8="
OTHER_MAC = "02:00:00:00:00:01"

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WHITE, BLACK = (255, 255, 255), (0, 0, 0)

HERE = Path(__file__).parent
INTEGRATION = Path(tm_leds.__file__).parent
TRANSLATIONS = json.loads((INTEGRATION / "translations/en.json").read_text())
GARDEN = (HERE / "configs/garden.yaml").read_text()
WITHOUT_COMPONENT = (HERE / "configs/without_component.yaml").read_text()


def make_entry(hass, port, *, key=None, host="127.0.0.1", **options):
    data = {"host": host, "port": port, "encryption_key": key, "node_name": "tm-leds"}
    entry = MockConfigEntry(domain=DOMAIN, title="tm-leds", unique_id=MAC, data=data, **options)
    entry.add_to_hass(hass)
    return entry


async def set_up(hass, port, **options):
    """Add an entry for the firmware or link at `port`, and set it up."""
    entry = make_entry(hass, port, **options)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    return entry


async def reload(hass, entry):
    await hass.config_entries.async_reload(entry.entry_id)
    await hass.async_block_till_done()


async def call(hass, action, entity_id, **data):
    """Run an action, by default one of ours."""
    domain, _, name = action.rpartition(".")
    return await hass.services.async_call(
        domain or DOMAIN,
        name,
        {"entity_id": entity_id, **data},
        blocking=True,
        return_response=name == "get_pixels",
    )


async def turn_on(hass, entity_id, color=None, **data):
    await call(hass, "light.turn_on", entity_id, **data | ({"rgb_color": color} if color else {}))


async def turn_off(hass, entity_id, **data):
    await call(hass, "light.turn_off", entity_id, **data)


async def pixels(hass, entity_id):
    response = await call(hass, "get_pixels", entity_id)
    return [tuple(color) for color in response[entity_id]["colors"]]


def has(hass, entity_id, state=None, **attributes):
    """Return whether an entity has this state, or any available one, and these attributes."""
    found = hass.states.get(entity_id)
    return (
        found is not None
        and (found.state == state if state else found.state != STATE_UNAVAILABLE)
        and all(found.attributes.get(name) == value for name, value in attributes.items())
    )


async def becomes(hass, entity_id, state=None, **attributes):
    await eventually(
        lambda: has(hass, entity_id, state, **attributes),
        describe=lambda: str(hass.states.get(entity_id)),
    )


async def pass_time(hass, seconds):
    """Fire Home Assistant's timers. The client's timeouts fire too, if they are that near."""
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=seconds))
    await hass.async_block_till_done()


def render(template, placeholders):
    """Fill in a translation. A missing placeholder raises."""
    return string.Formatter().vformat(template, (), placeholders or {})


async def refused(key, awaitable):
    """Await something that must raise the translated error `key`, and return its message."""
    with pytest.raises(HomeAssistantError) as caught:
        await awaitable
    assert (caught.value.translation_domain, caught.value.translation_key) == (DOMAIN, key)
    return render(TRANSLATIONS["exceptions"][key]["message"], caught.value.translation_placeholders)


def form_errors(result, texts=TRANSLATIONS["config"]):
    """Return a form's errors, having checked that each can be shown."""
    for key in (errors := result["errors"]).values():
        render(texts["error"][key], result["description_placeholders"])
    return errors


def repairs(hass):
    """Return the description of each of our repairs, by its translation key."""
    found = {}
    for (domain, _), issue in ir.async_get(hass).issues.items():
        if domain == DOMAIN:
            texts = TRANSLATIONS["issues"][issue.translation_key]
            render(texts["title"], issue.translation_placeholders)
            found[issue.translation_key] = render(
                texts["description"], issue.translation_placeholders
            )
    return found


async def zone_flow(hass, entry, subentry_id=None, **fields):
    """Fill in the form that adds a zone or, with `subentry_id`, changes one."""
    flows = hass.config_entries.subentries
    context = {"source": "user"}
    if subentry_id:
        context = {"source": "reconfigure", "subentry_id": subentry_id}
    form = await flows.async_init((entry.entry_id, "zone"), context=context)
    result = await flows.async_configure(form["flow_id"], fields)
    await hass.async_block_till_done()
    return result


async def add_zone(hass, entry, name, start, count, string="0/Stairs", **fields):
    """Add a zone as a user would, and return its subentry's id."""
    before = set(entry.subentries)
    result = await zone_flow(
        hass, entry, name=name, string=string, start=start, count=count, **fields
    )
    assert result["type"] == "create_entry", result
    (subentry_id,) = set(entry.subentries) - before
    return subentry_id


def stairs(bottom, middle, top):
    """Return the pixels of Stairs with the `zones` fixture's parts in these colours."""
    return [bottom] * 5 + [middle] * 10 + [top] * 5


async def snapshot(hass, *entity_ids):
    """Make `scene.saved`."""
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    data = {"scene_id": "saved", "snapshot_entities": list(entity_ids)}
    await hass.services.async_call("scene", "create", data, blocking=True)
    await hass.async_block_till_done()


async def restore(hass, **data):
    await call(hass, "scene.turn_on", "scene.saved", **data)
    await hass.async_block_till_done()


async def apply(hass, entities, **data):
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    await hass.services.async_call("scene", "apply", {"entities": entities, **data}, blocking=True)


def as_stored(hass, *entity_ids):
    """Return a scene's entities as the scene editor saves them, and as they are read again."""
    states = map(hass.states.get, entity_ids)
    entities = {s.entity_id: {**s.attributes, "state": s.state} for s in states}
    return parse_yaml(dump(json_loads(json_dumps(entities))))


async def save(hass, name, light=STAIRS):
    await call(hass, "save_look", light, name=name)


async def ask(hass, action, context=None, **data):
    """Run one of our actions that has no target, and return its response."""
    return await hass.services.async_call(
        DOMAIN, action, data, blocking=True, return_response=True, context=context
    )


async def save_playlist(hass, looks, name="December", **data):
    return await ask(hass, "save_playlist", name=name, looks=looks, **{"transition": 0} | data)


async def delete(hass, name):
    await hass.services.async_call(DOMAIN, "delete_look", {"name": name}, blocking=True)


async def load_looks_again(hass):
    """As a restart of Home Assistant would."""
    hass.data[LIBRARY] = Library(hass)
    await hass.data[LIBRARY].async_load()
    async_dispatcher_send(hass, SIGNAL_CHANGED)


async def reboot(hass, rig, light=STAIRS, text=None):
    """Restart the device, with other firmware if given, and wait until `light` is back."""
    rig.device.stop()
    await becomes(hass, light, STATE_UNAVAILABLE)
    if text:
        rig.reflash(text)
    else:
        rig.start()
    await becomes(hass, light)
    await hass.async_block_till_done()


def lights(hass, platform):
    entities = er.async_get(hass).entities.values()
    return [e for e in entities if (e.domain, e.platform) == ("light", platform)]


def twin(hass, name):
    """Return the registry entry of ESPHome's light for a string."""
    (entity,) = (e for e in lights(hass, "esphome") if e.unique_id.endswith(f"/{name}"))
    return entity


def ours(hass, name):
    (entity,) = (e for e in lights(hass, "tm_leds") if e.unique_id.endswith(f"/{name}"))
    return entity


def announcement(port):
    """Return what an ESP32 with the component advertises. Host firmware has no mDNS."""
    return ZeroconfServiceInfo(
        ip_address=ip_address("127.0.0.1"),
        ip_addresses=[ip_address("127.0.0.1")],
        port=port,
        hostname="tm-leds.local.",
        type="_tm-leds._tcp.local.",
        name="tm-leds._tm-leds._tcp.local.",
        properties={"mac": MAC.replace(":", "")},
    )


async def start_flow(hass, source, data=None):
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": source}, data=data
    )
    await hass.async_block_till_done()
    return result


async def submit(hass, form, **fields):
    result = await hass.config_entries.flow.async_configure(form["flow_id"], fields)
    await hass.async_block_till_done()
    return result


async def set_up_yaml(hass, devices):
    assert await async_setup_component(hass, DOMAIN, {DOMAIN: devices})
    await hass.async_block_till_done()


def fixture(name, version=1):
    """Return something as that version of its format had it."""
    return json.loads((HERE / f"fixtures/{name}_v{version}.json").read_text())
