"""The first words on a connection, which are the same in every protocol."""

import asyncio
from dataclasses import dataclass, replace

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import APIConnectionError
from aioesphomeapi.model import LightInfo

from . import lane, replies
from .errors import ComponentMissingError, UnreachableError, WrongDeviceError
from .lane import Link
from .models import Device, Facts, String
from .replies import Hello
from .requests import Request

ACTION = "tm_leds"


@dataclass(frozen=True, slots=True)
class Greeting:
    """A device that has said who it is. `strings` goes by their index on this connection."""

    link: Link
    hello: Hello
    device: Device
    strings: dict[int, String]


def normal_mac(mac: str) -> str:
    """Return a MAC address as 12 lower-case digits."""
    return mac.replace(":", "").lower()


async def _describe(link: Link, index: int) -> Facts:
    facts = replies.read_facts(await link.call(Request("describe", {}).encode(index)))
    if facts.layout is None:
        return facts
    gaps: list[int] = []
    start = 0
    while True:
        reply = await link.call(Request("gaps", {"start": start}).encode(index))
        gaps += replies.read_gaps(reply, facts.pixels)
        if not (start := reply.integer("next") and reply.integer("next", start + 1, facts.pixels)):
            return replace(facts, layout=replace(facts.layout, gaps=tuple(gaps)))


async def greet(api: APIClient, expected_mac: str | None) -> Greeting:
    """Learn a connected device's strings."""
    try:
        async with asyncio.timeout(lane.ANSWER_TIMEOUT_S):
            info, entities, actions = await api.device_info_and_list_entities()
    except (APIConnectionError, TimeoutError) as err:
        raise UnreachableError(str(err) or "no list of entities") from err
    mac = info.mac_address.lower()
    if expected_mac is not None and normal_mac(mac) != normal_mac(expected_mac):
        raise WrongDeviceError(info.name, mac)
    for action in actions:
        if action.name == ACTION and [arg.name for arg in action.args] == ["request"]:
            link = Link(api, action)
            break
    else:
        raise ComponentMissingError("the firmware has no tm_leds light")

    hello = replies.read_hello(await link.call("hello"))
    lights = {(e.device_id, e.key): e for e in entities if isinstance(e, LightInfo)}
    sub_devices = {sub.device_id: sub.name for sub in info.devices}
    strings: dict[int, String] = {}
    for index in range(hello.strings):
        facts = await _describe(link, index)
        # An internal light is not listed: its owner keeps it from Home Assistant.
        if light := lights.pop((facts.device_id, facts.key), None):
            # ESPHome heads the list with "None".
            effects = tuple(light.effects[1:])
            sub_device = sub_devices.get(facts.device_id, "")
            strings[index] = String(light.name, sub_device, effects, facts)
    device = Device(
        mac=mac,
        name=info.name,
        friendly_name=info.friendly_name or info.name,
        manufacturer=info.manufacturer,
        model=info.model,
        esphome_version=info.esphome_version,
        strings=tuple(strings.values()),
    )
    return Greeting(link, hello, device, strings)
